"""Which reader a file gets."""

import contextlib
import os
import tempfile
from collections.abc import Iterator
from pathlib import Path

from lhdist.records._contents import Contents
from lhdist.records._errors import RecordError
from lhdist.records._formats._archives import ARCHIVE_SIGNATURES, fitting, members, unpack
from lhdist.records._formats._format import Format
from lhdist.records._formats._hdf5 import HDF5
from lhdist.records._formats._matlab import MATLAB
from lhdist.records._formats._netcdf import NETCDF
from lhdist.records._formats._numpy import NPY, NPZ
from lhdist.records._formats._openfast import OPENFAST
from lhdist.records._formats._parquet import PARQUET
from lhdist.records._formats._tdms import TDMS
from lhdist.records._formats._unread import refuse_by_signature, refuse_if_known
from lhdist.records._formats._workbooks import WORKBOOK
from lhdist.records._options import Options
from lhdist.records._record import Note
from lhdist.records._text import read_text

#: The first that recognises a file reads it. netCDF-4 is HDF5 too, and a workbook is a zip archive.
FORMATS = (NETCDF, HDF5, TDMS, PARQUET, NPY, NPZ, WORKBOOK, OPENFAST, MATLAB)

_HEAD = 4096
_DEEPEST_PACKING = 3


def read_file(path: Path, options: Options, notes: list[Note]) -> Contents:
    with opened(path, options) as (inner, known):
        return (known.read if known else read_text)(inner, options, notes)


@contextlib.contextmanager
def opened(
    path: Path, options: Options, *, has_member: bool = True, depth: int = 0
) -> Iterator[tuple[Path, Format | None]]:
    """The unpacked file and its format, None for text. A failure to read it gets a plain message.

    `has_member` says whether the caller has an option to choose a file of an archive.
    """
    head = _head(path)
    for known in FORMATS:
        with _or_damaged(known.name):
            if known.recognises(path, head):
                yield path, known
                return
    if head.startswith(ARCHIVE_SIGNATURES):
        if depth == _DEEPEST_PACKING:
            raise RecordError("it is an archive within archives; unpack it")
        with tempfile.TemporaryDirectory(prefix="lhdist-") as folder:
            with _or_damaged("an archive"):
                if not has_member and len(members(path, head)) > 1:
                    raise RecordError("it is a zip archive of several files; unpack it")
                inner = unpack(path, head, Path(folder), options)
            with opened(inner, options, has_member=has_member, depth=depth + 1) as found:
                yield found
        return
    refuse_by_signature(head)
    try:
        yield path, None
    except RecordError:
        refuse_if_known(path, head)
        raise


def members_like(path: str | os.PathLike[str], pattern: str | int | None) -> list[str]:
    """The files of a zip archive that a pattern fits, in the archive's order.

    None for any other file or key, and for a damaged archive: `read` then says what is wrong.
    """
    path = Path(path)
    try:
        with _or_damaged("an archive"):
            head = _head(path)
            found = fitting(members(path, head), pattern)
            return [] if found and any(f.recognises(path, head) for f in FORMATS) else found
    except RecordError:
        return []


def _head(path: Path) -> bytes:
    if not path.is_file():
        if not path.exists():
            raise RecordError("there is no such file; check the name and the folder")
        refuse_if_known(path, b"")
        what = "a folder" if path.is_dir() else "a pipe or a device"
        raise RecordError(f"it is {what}; name a file")
    with path.open("rb") as file:
        head = file.read(_HEAD)
    if not head:
        raise RecordError("it is empty; check that the export finished")
    return head


@contextlib.contextmanager
def _or_damaged(name: str) -> Iterator[None]:
    try:
        yield
    except (RecordError, ImportError, KeyboardInterrupt, SystemExit):
        raise
    except MemoryError as error:
        raise RecordError("it is damaged, or too large for this computer's memory") from error
    except BaseException as error:  # each library fails in its own way, and Rust's panics are these
        raise RecordError(
            f"it cannot be read as {name}, and may be damaged or cut short ({error}); "
            "copy or export it again"
        ) from error
