"""Read the files that basins, buoys and solvers export."""

from lhdist.records._errors import RecordError
from lhdist.records._formats import is_in_memory as is_in_memory
from lhdist.records._formats import members_like as members_like
from lhdist.records._labels import likely_first as likely_first
from lhdist.records._read import read
from lhdist.records._read import source_name as source_name
from lhdist.records._record import Channel, Note, Record

__all__ = ["Channel", "Note", "Record", "RecordError", "read"]
