"""Parquet tables."""

import json
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lhdist._lib import require
from lhdist.records._contents import Array, Role, Tree
from lhdist.records._errors import check_size
from lhdist.records._formats._format import Format
from lhdist.records._formats._in_memory import index_role
from lhdist.records._options import Options
from lhdist.records._record import Note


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
    arrays = []
    for ticks in (level for level in index if isinstance(level, dict)):  # stored as a rule only
        values = ticks["start"] + ticks["step"] * np.arange(table.num_rows)
        if kind := index_role(label := str(ticks["name"] or ""), values):
            arrays.append(Array((label,), values, role=kind))
    for field, column in zip(table.schema, table.columns, strict=True):
        name, values, role = field.name, _values(column), Role.UNKNOWN
        if name in index:
            name = "" if name.startswith("__index_level_") else name
            if (found := index_role(name, values)) is None:
                continue
            role = found
        arrays.append(Array((name,), values, _texts(field.metadata), role=role))
    return Tree(arrays, {(): stated})


def _values(column: Any) -> NDArray[Any]:
    arrow = require("pyarrow", "files", "Reading Parquet")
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
