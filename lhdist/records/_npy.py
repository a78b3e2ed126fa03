"""numpy's own files."""

import math
from pathlib import Path

import numpy as np

from lhdist.records._arrays import Array, to_tables
from lhdist.records._errors import RecordError, check_size
from lhdist.records._options import Options
from lhdist.records._table import Table


def read_npy(path: Path, options: Options, notes: list[str]) -> list[Table]:
    npy = np.lib.format
    with path.open("rb") as file:
        old = npy.read_magic(file) == (1, 0)
        shape, _, dtype = (npy.read_array_header_1_0 if old else npy.read_array_header_2_0)(file)
        if dtype.hasobject:
            raise RecordError("it holds pickled objects, which could run code; save plain numbers")
        check_size(math.prod(shape) * max(1, dtype.itemsize / 8))
        file.seek(0)
        return to_tables([Array((), npy.read_array(file, allow_pickle=False))], notes)
