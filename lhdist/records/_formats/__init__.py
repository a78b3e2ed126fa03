"""The readers of binary files and of tables in memory, and the choice between all readers."""

from lhdist.records._formats._detection import members_like, opened, read_file
from lhdist.records._formats._heaps import check_heaps
from lhdist.records._formats._in_memory import is_in_memory, read_in_memory
from lhdist.records._formats._workbooks import WORKBOOK, may_show_percent, sheet_text

__all__ = [
    "WORKBOOK",
    "check_heaps",
    "is_in_memory",
    "may_show_percent",
    "members_like",
    "opened",
    "read_file",
    "read_in_memory",
    "sheet_text",
]
