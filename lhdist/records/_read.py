"""Open a file of any supported format."""

import csv
import os
from collections.abc import Callable, Iterable
from pathlib import Path

from lhdist.records._assembly import assemble
from lhdist.records._errors import RecordError
from lhdist.records._excel import read_excel
from lhdist.records._hdf5 import read_hdf5
from lhdist.records._matlab import read_matlab
from lhdist.records._npy import read_npy
from lhdist.records._options import Options
from lhdist.records._record import Record
from lhdist.records._table import Table
from lhdist.records._tdms import read_tdms
from lhdist.records._text import read_text

Reader = Callable[[Path, Options, list[str]], list[Table]]

#: Offset, signature, name and reader. HDF5 comes first, since MATLAB 7.3 has both signatures.
_FORMATS: tuple[tuple[int, bytes, str, Reader], ...] = (
    *((offset, b"\x89HDF\r\n\x1a\n", "HDF5", read_hdf5) for offset in (0, 512, 1024, 2048)),
    (0, b"MATLAB 5", "MATLAB", read_matlab),
    (0, b"MATLAB 7.3", "MATLAB", read_hdf5),
    (0, b"TDSm", "TDMS", read_tdms),
    (0, b"\x93NUMPY", "npy", read_npy),
    (0, b"PK\x03\x04", "Excel", read_excel),
    (0, b"\xd0\xcf\x11\xe0", "Excel", read_excel),
)


def read(
    path: str | os.PathLike[str],
    *,
    dt: float | None = None,
    time: str | int | None = None,
    time_unit: str | None = None,
    dates: str | None = None,
    missing: float | str | Iterable[float | str] | None = None,
    decimal: str | None = None,
    delimiter: str | None = None,
    encoding: str | None = None,
    sheet: str | int | None = None,
) -> Record:
    """Read the channels of a text, Excel, MATLAB, HDF5, TDMS or npy file.

    The format and layout are detected from the content. An ordinary file needs no option, and
    the error for an ambiguous one names the option that settles it. Nothing in a file is
    executed or unpickled.

    Parameters
    ----------
    path : str or path
    dt : float, optional
        The time step in seconds. It replaces the file's own, with a note if they differ.
    time : str or int, optional
        The time column, by name or by number from 1; ``"none"`` makes every column a channel.
    time_unit : {"ns", "us", "ms", "s", "min", "h", "d"}, optional
        The unit of the time column.
    dates : {"dmy", "mdy"}, optional
        How to read a date such as 01/02/2024.
    missing : float, str or a list of them, optional
        What marks a lost sample, such as -999; ``"*"`` stands for any cell that is no number.
    decimal : {".", ","}, optional
        The decimal mark. The other of the two may then separate thousands.
    delimiter : str, optional
        The sign between columns, or ``"tab"`` or ``"space"``.
    encoding : str, optional
        The encoding of a text file, such as ``"cp1251"``.
    sheet : str or int, optional
        The sheet of a workbook, by name or by number from 1.

    Returns
    -------
    Record
        Its `notes` tell what was skipped or assumed.

    Raises
    ------
    RecordError
        If the file is missing, damaged or ambiguous, or holds over 500 million values.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "test.csv")
    ...     _ = path.write_text("Time [ms];Wave [m]\\n0;0,12\\n50;\\n100;-0,31\\n")
    ...     record = read(path)
    >>> record.dt, record["wave"].unit, record["wave"].values.tolist()
    (0.05, 'm', [0.12, nan, -0.31])
    """
    source = os.fspath(path)
    notes: list[str] = []
    try:
        options = Options(
            dt=dt,
            time=time,
            time_unit=time_unit,
            dates=dates,
            missing=missing,
            decimal=decimal,
            delimiter=delimiter,
            encoding=encoding,
            sheet=sheet,
        )
        return assemble(source, _tables(Path(source), options, notes), options, notes)
    except RecordError as error:
        raise RecordError(f"{source}: {error}") from error.__cause__
    except (OSError, UnicodeError, csv.Error) as error:
        cause = getattr(error, "strerror", None) or error
        raise RecordError(f"{source}: it cannot be read ({cause}); check the file") from error


def _tables(path: Path, options: Options, notes: list[str]) -> list[Table]:
    if not path.exists():
        raise RecordError("there is no such file; check the name and the folder")
    if not path.is_file():
        what = "a folder" if path.is_dir() else "a pipe or a device"
        raise RecordError(f"it is {what}; name a file")
    with path.open("rb") as file:
        head = file.read(4096)
    if not head:
        raise RecordError("it is empty; check that the export finished")
    for offset, signature, name, reader in _FORMATS:
        if head.startswith(signature, offset):
            return _read_binary(name, reader, path, options, notes)
    if path.suffix.lower() == ".mat" and b"\0" in head[:4]:  # version 4 has no signature
        return _read_binary("MATLAB", read_matlab, path, options, notes)
    return read_text(path, options, notes)


def _read_binary(
    name: str, reader: Reader, path: Path, options: Options, notes: list[str]
) -> list[Table]:
    try:
        return reader(path, options, notes)
    except (RecordError, ImportError, KeyboardInterrupt, SystemExit):
        raise
    except MemoryError as error:
        raise RecordError("it is damaged, or too large for this computer's memory") from error
    except BaseException as error:  # each library fails in its own way, and Rust's panics are these
        raise RecordError(
            f"it cannot be read as {name}, and may be damaged or cut short ({error}); "
            "copy or export it again"
        ) from error
