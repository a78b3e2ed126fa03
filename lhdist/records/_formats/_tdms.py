"""National Instruments' TDMS files."""

import contextlib
import io
import logging
import re
import struct
from collections.abc import Iterator
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from lhdist._lib import require
from lhdist.records._contents import Array, Tree
from lhdist.records._errors import check_size
from lhdist.records._formats._format import Format, starts_with
from lhdist.records._options import Options
from lhdist.records._record import Note

_SIGNATURE = b"TDSm"
_LEAD_IN = 28
_BIG_ENDIAN = 1 << 6
#: npTDMS applies these. For any other it returns the raw numbers.
_KNOWN_SCALES = frozenset(
    {"Linear", "Polynomial", "Table", "Add", "Subtract", "AdvancedAPI"}
    | {"RTD", "Strain", "Thermistor", "Thermocouple"}
)
_SCALE_TYPE = re.compile(r"NI_Scale\[\d+\]_Scale_Type")
_LOGGERS = ("nptdms.reader", "nptdms.tdms_segment", "nptdms.base_segment")


def _read(path: Path, options: Options, notes: list[Note]) -> Tree:
    nptdms = require("nptdms", "files", "Reading TDMS")
    # Given a path, npTDMS would trust an index file beside it, which may be out of date.
    with path.open("rb") as whole, _silenced():
        intact, complete = _intact_part(whole, path.stat().st_size)
        with nptdms.TdmsFile.open(intact) as file:
            channels = [(group, channel) for group in file.groups() for channel in group.channels()]
            check_size(sum(len(channel) for _, channel in channels), len(channels))
            if not complete:
                if all(len(channel) < 2 for _, channel in channels):
                    raise ValueError("the samples are missing")
                notes.append(
                    Note(
                        "cut_short",
                        "The file was cut short, as by a crash: its intact samples were read.",
                    )
                )
            lengths = _common_lengths(file, [channel for _, channel in channels])
            arrays = [
                _array(channel, group, file, length)
                for (group, channel), length in zip(channels, lengths, strict=True)
                if len(channel)
            ]
            groups = {(group.name,): group.properties for group in file.groups()}
            return Tree(arrays, {(): file.properties, **groups})


@contextlib.contextmanager
def _silenced() -> Iterator[None]:
    """npTDMS prints its own warnings of a file that was cut short."""

    def drop(message: logging.LogRecord) -> bool:
        return False

    for name in _LOGGERS:
        logging.getLogger(name).addFilter(drop)
    try:
        yield
    finally:
        for name in _LOGGERS:
            logging.getLogger(name).removeFilter(drop)


def _intact_part(file: BinaryIO, size: int) -> tuple[BinaryIO, bool]:
    """The file without what follows its last segment, and whether it ends as it should."""
    end = 0
    while end < size:
        file.seek(end)
        lead_in = file.read(_LEAD_IN)
        if len(lead_in) < _LEAD_IN or not lead_in.startswith(_SIGNATURE):
            check_size(end / 8)
            file.seek(0)
            return io.BytesIO(file.read(end)), False
        form = ">Q" if lead_in[4] & _BIG_ENDIAN else "<Q"
        end += _LEAD_IN + struct.unpack_from(form, lead_in, 12)[0]
    file.seek(0)
    return file, end == size


def _common_lengths(file: Any, channels: list[Any]) -> list[int]:
    """Channels that would be equally long but for a cut remain so, to share their time."""
    statuses = file.file_status.channel_statuses or {}
    planned = [
        len(channel)
        + (s.expected_length - s.read_length if (s := statuses.get(channel.path)) else 0)
        for channel in channels
    ]
    longest: dict[int, int] = {}
    for length, channel in zip(planned, channels, strict=True):
        longest[length] = max(longest.get(length, 0), len(channel))
    return [longest[length] for length in planned]


def _array(channel: Any, group: Any, file: Any, length: int) -> Array:
    place, properties = (group.name, channel.name), channel.properties
    scale = _unknown_scale(properties, group.properties, file.properties)
    if not scale:
        try:
            values = channel[:]
        except KeyError as error:
            scale = f"one that lacks the property {error}"
    if scale:
        fault = (
            f"the file stores it raw, with a scale that cannot be applied ({scale}); "
            "export the channel scaled, or use a linear, polynomial or table scale"
        )
        return Array(place, np.full(length, np.nan), properties, fault=fault)
    if len(values) < length and values.dtype.kind in "fiuM":
        gap = np.datetime64("NaT", "us") if values.dtype.kind == "M" else np.nan
        values = np.append(values, np.full(length - len(values), gap))
    return Array(place, values, properties)


def _unknown_scale(*levels: dict[str, Any]) -> str:
    """The type of the nearest scale that is still to be applied, if npTDMS does not know it."""
    for properties in levels:
        types = [str(value) for name, value in properties.items() if _SCALE_TYPE.fullmatch(name)]
        applied = properties.get("NI_Scaling_Status") == "scaled"
        if types and not applied and properties.get("NI_Number_Of_Scales") != 0:
            return next((kind for kind in types if kind not in _KNOWN_SCALES), "")
    return ""


TDMS = Format("TDMS", starts_with(_SIGNATURE), _read)
