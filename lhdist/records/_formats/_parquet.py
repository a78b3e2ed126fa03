"""Parquet tables."""

import ast
import json
import re
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lhdist._lib import require
from lhdist.records._contents import Array, Role, Tree
from lhdist.records._errors import RecordError, check_size
from lhdist.records._formats._format import Format
from lhdist.records._formats._in_memory import index_role, name_of
from lhdist.records._options import Options
from lhdist.records._record import Note

#: pandas counts its periods from 1970. For each frequency: numpy's unit, and how many make one.
_PERIODS = {
    **{code: (code, 1) for code in ("ns", "us", "ms", "s", "h", "D", "M", "Y")},
    **{"N": ("ns", 1), "U": ("us", 1), "L": ("ms", 1), "S": ("s", 1), "H": ("h", 1)},
    **{"min": ("m", 1), "T": ("m", 1), "W": ("D", 7), "Q": ("M", 3), "A": ("Y", 1)},
}


def _read(path: Path, options: Options, notes: list[Note]) -> Tree:
    parquet = require("pyarrow.parquet", "files", "Reading Parquet")
    with path.open("rb") as stream:
        file = parquet.ParquetFile(stream)
        groups = [file.metadata.row_group(n) for n in range(file.metadata.num_row_groups)]
        chunks = [group.column(n) for group in groups for n in range(group.num_columns)]
        size = sum(max(chunk.num_values, chunk.total_uncompressed_size / 16) for chunk in chunks)
        check_size(size, file.metadata.num_columns)
        table = file.read().flatten()

    stated = _texts(table.schema.metadata)
    # pandas stores a DataFrame's index as a column, and its `attrs` as JSON.
    of_pandas = json.loads(stated.pop("pandas", "{}"))
    index = of_pandas.get("index_columns", [])
    stated |= of_pandas.get("attributes") or json.loads(stated.pop("PANDAS_ATTRS", "{}"))
    types = {c.get("field_name"): str(c.get("numpy_type")) for c in of_pandas.get("columns", [])}
    header_rows = len(of_pandas.get("column_indexes", []))
    arrays = []
    for ticks in (level for level in index if isinstance(level, dict)):  # stored as a rule only
        values = ticks["start"] + ticks["step"] * np.arange(table.num_rows)
        if kind := index_role(label := str(ticks["name"] or ""), values):
            arrays.append(Array((label,), values, role=kind))
    for field, column in zip(table.schema, table.columns, strict=True):
        name, values, role = field.name, _values(column), Role.UNKNOWN
        if period := re.fullmatch(r"period\[\d*([A-Za-z]+).*", types.get(name, "")):
            values = _dates(values, period[1], name)
        if name not in index and header_rows > 1:
            name = _joined(name)
        elif name in index:
            name = "" if name.startswith("__index_level_") else name
            if (found := index_role(name, values)) is None:
                continue
            role = found
        arrays.append(Array((name,), values, _texts(field.metadata), role=role))
    return Tree(arrays, {(): stated})


def _dates(counts: NDArray[Any], frequency: str, name: str) -> NDArray[Any]:
    """Dates for pandas' periods. Those of weeks, quarters and years may be off by part of one."""
    if frequency not in _PERIODS:
        raise RecordError(
            f"the periods of {name!r} have the frequency {frequency}, which is no fixed time; "
            "save them as dates, with to_timestamp()"
        )
    unit, size = _PERIODS[frequency]
    return (counts * size).astype(f"M8[{unit}]").astype("M8[ns]" if unit == "ns" else "M8[us]")


def _joined(name: str) -> str:
    """pandas writes a header of several rows as the text of a tuple."""
    try:
        return name_of(ast.literal_eval(name))
    except (ValueError, SyntaxError):
        return name


def _values(column: Any) -> NDArray[Any]:
    arrow = require("pyarrow", "files", "Reading Parquet")
    if isinstance(column.type, arrow.BaseExtensionType):
        column = column.cast(column.type.storage_type)
    kind = column.type.value_type if arrow.types.is_dictionary(column.type) else column.type
    if arrow.types.is_decimal(kind):
        kind = arrow.float64()
    elif arrow.types.is_time(kind):
        kind = arrow.string()
    elif arrow.types.is_nested(kind):
        return np.empty(len(column), bool)  # skipped with a note, as no real numbers
    return column.cast(kind).to_numpy()


def _texts(metadata: dict[bytes, bytes] | None) -> dict[str, Any]:
    items = (metadata or {}).items()
    return {name.decode(errors="replace"): text.decode(errors="replace") for name, text in items}


def _recognises(path: Path, head: bytes) -> bool:
    return head.startswith(b"PAR1\x15")  # the fifth byte tells it from a text header


PARQUET = Format("Parquet", _recognises, _read)
