"""The files of other programs, and the way from them to `Motions` and `Surface`."""
