"""The shape that every binary format has."""

from collections.abc import Callable
from pathlib import Path
from typing import TypeAlias

import attrs

from lhdist.records._contents import Contents
from lhdist.records._options import Options
from lhdist.records._record import Note

Recogniser: TypeAlias = Callable[[Path, bytes], bool]


@attrs.frozen
class Format:
    """To add a format, write a module that makes one of these, and list it in `_detection`."""

    name: str
    #: Whether a file is of this format, given its path and its first bytes.
    recognises: Recogniser
    #: Calls `check_size` before it loads anything, and adds to the notes what it skips. Any
    #: exception but a `RecordError` is taken to mean that the file is damaged.
    read: Callable[[Path, Options, list[Note]], Contents]


def starts_with(*signatures: bytes) -> Recogniser:
    return lambda path, head: head.startswith(signatures)
