"""The error that a bad file gives."""


class RecordError(ValueError):
    """A file cannot be read, can be read in more than one way, or lacks the channel asked for."""
