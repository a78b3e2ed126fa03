"""The strict reader of tables, such as those of deck points and of sea states.

A table is not a record: every row is used, or named in a warning, or refuses the table with its
line and cell. `open_sheet` gives the cells of any source, and `Sheet.table` finds its columns.
"""

from lhdist.records._tables._clock import read_clock
from lhdist.records._tables._quantity import Quantity
from lhdist.records._tables._sheet import Sheet
from lhdist.records._tables._sources import TableSource, open_sheet
from lhdist.records._tables._table import StrictTable

__all__ = ["Quantity", "Sheet", "StrictTable", "TableSource", "open_sheet", "read_clock"]
