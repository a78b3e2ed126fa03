"""The reader of text tables."""

from lhdist.records._text._cells import plain
from lhdist.records._text._encoding import decoded
from lhdist.records._text._reader import read_table, read_text

__all__ = ["decoded", "plain", "read_table", "read_text"]
