"""Read the files that basins, buoys and solvers export."""

from lhdist.records._contents import Column as Column
from lhdist.records._errors import RecordError
from lhdist.records._formats import check_heaps as check_heaps
from lhdist.records._formats import is_in_memory as is_in_memory
from lhdist.records._formats import members_like as members_like
from lhdist.records._labels import SECONDS as SECONDS
from lhdist.records._labels import likely_first as likely_first
from lhdist.records._read import read
from lhdist.records._read import source_name as source_name
from lhdist.records._record import Channel, Note, Record
from lhdist.records._tables import Quantity as Quantity
from lhdist.records._tables import Sheet as Sheet
from lhdist.records._tables import StrictTable as StrictTable
from lhdist.records._tables import TableSource as TableSource
from lhdist.records._tables import open_sheet as open_sheet
from lhdist.records._tables import read_clock as read_clock
from lhdist.records._text import decoded as decoded
from lhdist.records._text import plain as plain

__all__ = ["Channel", "Note", "Record", "RecordError", "read"]
