"""Open a file."""

import os
import re
from pathlib import Path

import numpy as np

from lhdist._extras import require
from lhdist.records._errors import RecordError
from lhdist.records._record import Channel, Record


def read(
    path: str | os.PathLike[str],
    *,
    dt: float | None = None,
    time: str | int | None = None,
    time_unit: str | None = None,
    dates: str | None = None,
    missing: float | str | None = None,
    decimal: str | None = None,
    delimiter: str | None = None,
    encoding: str | None = None,
    sheet: str | int | None = None,
) -> Record:
    """Read the channels of a plain table, or of an HDF5 file with the rate in its group's name."""
    if not Path(path).is_file():
        raise RecordError(f"{path}: there is no such file")
    content = Path(path).read_bytes()
    if content.startswith(b"\x89HDF"):
        with require("h5py", "files", "Reading HDF5").File(path) as file:
            label, group = next(iter(file.items()))
            dt = dt or 1 / float(label.split()[0])
            labels, table = list(group), np.array([data[()] for data in group.values()])
    else:
        lines = [s for s in content.decode().splitlines() if s.strip() and s[0] != "#"]
        start = next(i for i, s in enumerate(lines) if re.match(r"\s*[-\d]|USGS", s))
        mark = delimiter or next((c for c in "\t," if c in lines[start]), None)
        table = np.genfromtxt(lines[start:], delimiter=mark, ndmin=2).T
        labels = lines[start - 1].split(mark) if start else [""] * len(table)
    parts = [[*label.strip(" ]").split("["), ""] for label in labels]
    names = [part[0].strip() for part in parts]
    clock = next((i for i, name in enumerate(names) if name.lower() == "time"), None)
    if not any(names) and len(table) > 1 and (np.diff(table[0]) > 0).all():
        clock = 0
    times = None if dt is None else dt * np.arange(table.shape[1], dtype=float)
    if clock is not None and dt is None:
        times, dt = table[clock], float(np.median(np.diff(table[clock])))
    kept = [i for i in range(len(table)) if i != clock and (names[i] or not any(names))]
    channels = tuple(
        Channel(names[i] or f"channel {n}", parts[i][1], table[i], times, dt)
        for n, i in enumerate(kept, 1)
    )
    return Record(str(path), channels, times, dt, tuple(names))
