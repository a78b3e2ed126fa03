"""From a file, or a table in memory, to its channels."""

import csv
import os
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias

from lhdist.records._errors import RecordError
from lhdist.records._formats import is_in_memory, read_file, read_in_memory
from lhdist.records._options import Options
from lhdist.records._record import Note, Record
from lhdist.records._settling import settle

if TYPE_CHECKING:
    import pandas
    import xarray

Source: TypeAlias = (
    "str | os.PathLike[str] | pandas.DataFrame | pandas.Series | xarray.Dataset | xarray.DataArray"
)


def read(
    path: Source,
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
    member: str | int | None = None,
    ignore_flags: bool = False,
) -> Record:
    """Read the channels of a file, with their units and their time.

    The formats are text, Excel and ods workbooks, netCDF, HDF5, MATLAB, TDMS, OpenFAST's outb,
    Parquet, npy and npz. Any of them may be packed by zip, gzip, bzip2 or xz. For another format,
    open the file with pandas or xarray and pass the result.

    The format and the layout are detected from the content. An ordinary file needs no option, and
    the error for an ambiguous one names the option that settles it.

    Parameters
    ----------
    path : str, path, pandas.DataFrame or xarray.Dataset
        The file, or the data themselves. A Series or a DataArray is one channel.
    dt : float, optional
        The time step in seconds. It replaces the file's own, with a note if they differ.
    time : str or int, optional
        The time column, by name or by number from 1; ``"none"`` makes every column a channel.
    time_unit : {"ns", "us", "ms", "s", "min", "h", "d"}, optional
        The unit of the time column.
    dates : {"dmy", "mdy"}, optional
        How to read a date such as 01/02/2024.
    missing : float, str or a list of them, optional
        What marks a lost sample, such as -999; ``"*"`` stands for any cell that is not a number.
    decimal : {".", ","}, optional
        The decimal mark. The other of the two may then separate thousands.
    delimiter : str, optional
        The sign between columns, or ``"tab"`` or ``"space"``.
    encoding : str, optional
        The encoding of a text file, such as ``"cp1251"``.
    sheet : str or int, optional
        The sheet of a workbook, by name or by number from 1.
    member : str or int, optional
        The file to read in a zip archive that holds several, by name or by number from 1. A
        pattern with ``*`` and ``?`` must fit one file.
    ignore_flags : bool, optional
        Keep the samples that the file flags as bad or puts outside its valid range, and
        evident marks for lost samples such as 99.00. By default they become NaN, with a note.

    Returns
    -------
    Record
        The channels. Its `notes` tell what was skipped or assumed.

    Raises
    ------
    RecordError
        If the file is missing, damaged or ambiguous, or holds over 500 million values.
    ImportError
        If the format needs a package of the ``files`` extra that is not installed.

    See Also
    --------
    lhdist.analysis.analyze : Read files and give their design values in one call.
    lhdist.waves.screen : Check one channel and cut it into waves.

    Notes
    -----
    What a file says about its own time, units, scale and missing samples is applied once, in the
    same way for every format. A time column comes before a stated time step, and a statement on
    a channel comes before one on its group or on the file. If two statements disagree, a note
    says so. If one cannot be applied, the channel is refused: see `Channel`.

    Nothing in a file is executed or unpickled, and data in memory are never changed.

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
    source = source_name(path)
    notes: list[Note] = []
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
            member=member,
            ignore_flags=ignore_flags,
        )
        if is_in_memory(path):
            return settle(source, read_in_memory(path), options, notes)
        return settle(source, read_file(Path(source), options, notes), options, notes)
    except RecordError as error:
        raise RecordError(f"{source}: {error}") from error.__cause__
    except (OSError, UnicodeError, csv.Error) as error:
        cause = getattr(error, "strerror", None) or error
        raise RecordError(f"{source}: it cannot be read ({cause}); check the file") from error


def source_name(source: Source) -> str:
    """What messages call a source: its path, or its type."""
    if is_in_memory(source):
        return type(source).__name__
    if not isinstance(source, str | os.PathLike):
        raise TypeError(
            "the source must be a path, a pandas DataFrame or an xarray Dataset, "
            f"not a {type(source).__name__}"
        )
    return os.fspath(source)
