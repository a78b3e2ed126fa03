"""Read the files that basins, buoys and solvers export."""

from lhdist.records._errors import RecordError
from lhdist.records._read import read
from lhdist.records._record import Channel, Record

__all__ = ["Channel", "Record", "RecordError", "read"]
