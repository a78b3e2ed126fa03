"""The reader of text tables."""

from lhdist.records._text._encoding import decoded
from lhdist.records._text._reader import read_table, read_text

__all__ = ["decoded", "read_table", "read_text"]
