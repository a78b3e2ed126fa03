"""What attributes, single variables and remarks say about a series: its time, unit and scale.

They are searched from the series outwards: its own attributes, then each group around it, and
then the file. The nearest statement holds.
"""

import datetime
import functools
import math
import re
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import attrs
import numpy as np

from lhdist.records._contents import Array, Coding, Place, Tree
from lhdist.records._labels import SECONDS, is_unit, name_parts, split_epoch, split_label, time_unit
from lhdist.records._options import PASS_DT
from lhdist.records._record import Note
from lhdist.records._settling._attributes import numbers_of, own_unit, text_of, texts_of
from lhdist.records._settling._packing import UnusableError, unpacked
from lhdist.records._timestamps import seconds_since_1970

#: Two steps that differ by less than this share are one step, rounded in two ways.
SAME_STEP = 0.01

_SAMPLING = ("sample", "sampling", "scan")
#: What a name means, once it is in lower case and without spaces or underscores.
_MEANINGS = {
    name: meaning
    for meaning, names in {
        "step": ["dt", "deltat", "timestep", "tstep", "wfincrement"]
        + [first + second for first in _SAMPLING for second in ("interval", "period")],
        "rate": ["fs", "fsamp", "srate"]
        + [first + second for first in _SAMPLING for second in ("rate", "frequency", "freq")],
        "axis step": ["delta", "deltax"],
        "axis unit": ["xunit", "xunits", "wfxunitstring"],
        "start": ["start", "t0", "tstart", "starttime", "timestart", "wfstartoffset"],
        "date": ["wfstarttime"],
        "delay": ["filterdelay"],
        "mark": ["missing", "missingvalue", "badflag", "fillvalue", "nodata", "nodatavalue"],
        "factor": ["scalefactor"],
        "slope": ["scale", "slope", "multiplier", "scalingfactor"],
        "gain": ["gain"],
        "offset": ["addoffset"],
        "intercept": ["offset", "intercept"],
        "unit": ["unit", "units", "yunit", "yunits", "unitstring"],
    }.items()
    for name in names
}
_CODING = ("mark", "factor", "slope", "gain", "offset", "intercept")
#: In a remark, these words before or after a name do not narrow it to some channels.
_FILLERS = frozenset({"the", "data", "output", "time", "logging", "acquisition"})
_HERTZ = {"hz": 1.0, "hertz": 1.0, "khz": 1e3, "mhz": math.nan}  # milli or mega
_HERTZ |= dict.fromkeys(("1/s", "s-1", "s^-1", "sps", "s/s", "samples/s", "samples/sec"), 1.0)
_QUANTITY = re.compile(r"\s*([-+]?\d*[.,]?\d+\.?(?:[eE][-+]?\d+)?)\s*\[?([^\d\s\]][^\]]*)?\]?\s*")
_RATE_IN_NAME = re.compile(r"\d+(?:\.\d+)? ?k?Hz")
#: LabVIEW dates a waveform that has only a relative time to the start of 1904.
_LABVIEW_ZERO = seconds_since_1970("1904-01-01") or 0.0
_YEAR = 3.2e7
#: A step or a start beyond this is a fill value.
_LARGEST = 1e20


@attrs.frozen(eq=False)
class Statement:
    meaning: str
    value: Any
    unit: str
    #: Where it stands, for messages.
    source: str
    #: If it concerns only some series, the parts of their names: "xyz" in xyzSampleRate.
    owner: frozenset[str]
    #: The length of the place that it is attached to.
    depth: int
    #: The name under which the file has it.
    name: str = ""
    #: True for a variable or a line of text, which is less sure to be meant so than an attribute.
    is_informal: bool = False


@attrs.frozen
class Step:
    #: NaN if it cannot be applied.
    seconds: float
    source: str = attrs.field(eq=False)
    depth: int = attrs.field(default=0, eq=False)
    fault: str = ""
    is_informal: bool = attrs.field(default=False, eq=False)


@attrs.frozen
class Timing:
    """What the file states of a series' time, apart from any column of times."""

    #: The nearest first.
    steps: tuple[Step, ...] = ()
    start: float = 0.0
    #: The date of a time of zero, in seconds since 1970.
    epoch: float | None = None
    #: The unit of the series' axis, and whether that is no time, such as metres along a riser.
    axis_unit: str = ""
    other_axis: bool = False


class Statements:
    """All that a file of arrays states."""

    def __init__(self, tree: Tree) -> None:
        self._tree = tree
        self._variables: dict[Place, list[Array]] = {}
        for array in tree.arrays:
            if array.values.size == 1:
                self._variables.setdefault(array.place[:-1], []).append(array)
        self._of_groups: dict[Place, list[Statement]] = {}

    def about(self, array: Array) -> list[Statement]:
        """Those that concern `array`, the nearest first."""
        found = list(from_attributes(array.attributes, "the attribute {!r}", len(array.place)))
        for depth in range(len(array.place) - 1, -1, -1) if array.place else ():
            found += self._of_group(array.place[:depth])
        parts = set(name_parts("".join(array.place[-1:])))
        found = [statement for statement in found if statement.owner <= parts]
        return sorted(found, key=lambda statement: (-statement.depth, not statement.owner))

    def _of_group(self, group: Place) -> list[Statement]:
        if group not in self._of_groups:
            depth, whose = len(group), f"of the group {'/'.join(group)}" if group else "of the file"
            variables = self._variables.get(group, [])
            values = {"".join(array.place[-1:]): _single(array) for array in variables}
            units = {"".join(array.place[-1:]): own_unit(array) for array in variables}
            whose = whose.replace("{", "{{").replace("}", "}}")
            found = [
                *_informal(from_attributes(values, f"the variable {{!r}} {whose}", depth, units)),
                *from_attributes(
                    self._tree.groups.get(group, {}), f"the attribute {{!r}} {whose}", depth
                ),
            ]
            if group and _RATE_IN_NAME.fullmatch(group[-1]):
                source = f"the name of the group {group[-1]}"
                found.append(Statement("rate", group[-1], "", source, frozenset(), depth))
            self._of_groups[group] = found
        return self._of_groups[group]


def from_remarks(remarks: Iterable[tuple[str, str]]) -> list[Statement]:
    """The statements among the remarks of a text file."""
    found = (s for remark in remarks for s in from_attributes(dict([remark]), "the remark {!r}", 0))
    kinds = ("step", "rate", "axis step", "axis unit", "unit", *_CODING)
    return _informal(s for s in found if s.meaning in kinds and s.owner <= _FILLERS)


def _informal(statements: Iterable[Statement]) -> list[Statement]:
    return [attrs.evolve(statement, is_informal=True) for statement in statements]


def from_attributes(
    attributes: Mapping[str, Any], source: str, depth: int, units: Mapping[str, str] = {}
) -> Iterator[Statement]:
    """The statements among named values. `source` has a place for the name."""
    meant = {name: found for name in attributes if (found := _meaning(name))}
    # As dt_unit beside dt.
    beside = {owner: name for name, (meaning, owner, _) in meant.items() if meaning == "unit"}
    for name, (meaning, owner, unit) in meant.items():
        value = attributes[name]
        if meaning == "unit" and isinstance(value, Mapping):
            for key, text in value.items():
                parts = frozenset(name_parts(str(key)))
                yield Statement("unit of", (str(key), text), "", source.format(name), parts, depth)
            continue
        other = beside.get(frozenset(name_parts(name)))
        unit = units.get(name) or unit or (text_of(attributes[other]) if other else "")
        yield Statement(meaning, value, unit, source.format(name), owner, depth, name)


@functools.lru_cache(maxsize=4096)
def _meaning(label: str) -> tuple[str, frozenset[str], str] | None:
    """What a name states, of which series, and in which unit.

    >>> _meaning("xyzSampleRate"), _meaning("dt_ms"), _meaning("width")
    (('rate', frozenset({'xyz'}), ''), ('step', frozenset(), 'ms'), None)
    """
    if label == "T0":
        return None  # a wave period
    name, unit = split_label(label)
    parts = name_parts(re.sub(r"(?i)_?(k?hz)$", lambda match: f" {match[1].lower()}", name))
    if len(parts) > 1 and not unit and (parts[-1] in SECONDS or parts[-1] in _HERTZ):
        unit = parts.pop()
        parts = parts[:-1] if parts[-1] == "in" else parts
    if parts[-1:] in (["unit"], ["units"]) and "".join(parts) not in _MEANINGS:
        return "unit", frozenset(parts[:-1]), ""
    for length in range(min(len(parts), 4), 0, -1):
        for first in range(len(parts) - length + 1):
            if meaning := _MEANINGS.get("".join(parts[first : first + length])):
                return meaning, frozenset(parts[:first] + parts[first + length :]), unit
    return None


def timing_of(statements: list[Statement]) -> Timing:
    axis = next((text_of(s.value) for s in statements if s.meaning == "axis unit"), "")
    axis = axis.strip("()[]")
    if axis and time_unit("", axis) not in SECONDS and axis != "-" and is_unit(axis):
        return Timing(axis_unit=axis, other_axis=True)
    # "delta" alone could be anything. Beside the start or the unit of an axis, it is the step.
    has_axis = any(s.meaning in ("axis unit", "start") for s in statements)
    kinds = ("step", "rate", "axis step") if has_axis else ("step", "rate")
    steps = [step for s in statements if s.meaning in kinds and (step := _step(s, axis))]
    start, epoch = _start(statements, axis)
    return Timing(tuple(steps), start, epoch, axis)


def differ(one: float, other: float) -> bool:
    return not abs(one / other - 1) < SAME_STEP


def note_conflicts(used: Step, others: Iterable[Step], notes: list[Note]) -> None:
    for other in others:
        if not other.fault and differ(other.seconds, used.seconds):
            notes.append(
                Note(
                    "step_conflict",
                    f"The time step is {used.seconds:.6g} s according to {used.source}, but "
                    f"{other.seconds:.6g} s according to {other.source}. The first was used.",
                )
            )


def coding_of(statements: list[Statement], own_depth: int | None = None) -> Coding:
    """The marks and the scale, but for those that `unpacked` finds among a series' attributes."""
    own: dict[str, tuple[float, str]] = {}
    outer: dict[str, tuple[float, str]] = {}
    for s in statements:
        if s.meaning in _CODING and (quantity := _quantity(s)):
            # "missing: 12" counts the lost samples, and "missing value: 99" marks them.
            is_count = s.meaning == "mark" and quantity[0] >= 0 and "value" not in s.name.lower()
            if s.depth == own_depth:
                own.setdefault(s.meaning, (quantity[0], s.source))
            elif not is_count:
                outer.setdefault(s.meaning, (quantity[0], s.source))
    marks = (outer["mark"][0],) if "mark" in outer and "mark" not in own else ()
    if "factor" in own or "offset" in own:
        return Coding(marks)
    factor, source = own.get("slope") or own.get("gain") or outer.get("factor") or (1.0, "")
    offset = (own.get("intercept") or outer.get("offset") or (0.0, ""))[0]
    if 0 < abs(factor) < 1 and (own.keys() & {"slope", "gain"}) != {"gain"}:
        return Coding(marks, factor, offset, source)
    # A logger may multiply or divide by a gain, or by a scale of 1000. On a group or on the file,
    # a scale factor of 50 is that of the model.
    unclear = factor != 1 and own.keys() & {"slope", "gain"}
    return Coding(marks, math.nan, 0.0, source) if unclear else Coding(marks)


def unit_of(place: Place, statements: list[Statement], *, alone: bool) -> list[str]:
    """The stated unit, or one for each column. A group's serves only a series that is `alone`."""
    name, depth = "".join(place[-1:]), len(place)
    for statement in statements:
        if statement.meaning == "unit of" and statement.value[0] == name:
            return texts_of(statement.value[1])
        general = statement.depth == depth or (alone and statement.depth == depth - 1)
        applies = statement.owner == set(name_parts(name)) if statement.owner else general
        if statement.meaning == "unit" and applies and any(units := texts_of(statement.value)):
            return units
    return []


def _single(array: Array) -> Any:
    """A variable of one value. A fill value states nothing."""
    stored = array.values.ravel()[0]
    try:
        value = unpacked(array)[0].ravel()[0] if array.values.dtype.kind in "fiu" else stored
    except UnusableError:
        return None
    return stored if value == stored else value


def _quantity(statement: Statement) -> tuple[float, str] | None:
    """The number and the unit of a statement such as 0.25 or "250 ms"."""
    value = statement.value
    if text := text_of(value):
        match = _QUANTITY.fullmatch(text)
        return match and (float(match[1].replace(",", ".")), (match[2] or statement.unit).strip())
    if isinstance(value, np.timedelta64):
        return float(value / np.timedelta64(1, "s")), "s"
    if isinstance(value, datetime.timedelta):
        return value.total_seconds(), "s"
    numbers = numbers_of(value)
    # By way of its digits, as it may have 32 bits.
    return (float(str(numbers[0])), statement.unit) if numbers.size == 1 else None


def _step(statement: Statement, axis_unit: str) -> Step | None:
    if not (quantity := _quantity(statement)) or not 1 / _LARGEST < quantity[0] < _LARGEST:
        return None
    number, unit = quantity
    if statement.meaning != "rate":
        unit = unit or axis_unit
    unit = unit.strip("-")
    hertz = _HERTZ.get(unit.casefold().replace(" ", ""), math.nan)
    seconds = SECONDS.get(time_unit("", unit), math.nan)
    if not unit:
        hertz, seconds = (1.0, math.nan) if statement.meaning == "rate" else (math.nan, 1.0)
    # The unit says more than the name: some loggers give a "sample rate" in milliseconds.
    step = 1 / (number * hertz) if hertz > 0 else float(f"{number * seconds:.15g}")
    if step > 0:
        return Step(step, statement.source, statement.depth, is_informal=statement.is_informal)
    fault = f"{statement.source} gives the time step in the unknown unit {unit!r}; {PASS_DT}"
    return Step(math.nan, statement.source, statement.depth, fault)


def _start(statements: list[Statement], axis_unit: str) -> tuple[float, float | None]:
    """The time of the first sample, and the date from which that time counts."""
    nearest: dict[str, float] = {}
    for statement in statements:
        if statement.meaning not in ("start", "date", "delay"):
            continue
        if (date := _date(statement)) is not None:
            relative = abs(date - _LABVIEW_ZERO) < _YEAR
            nearest.setdefault("lead" if relative else "date", date - relative * _LABVIEW_ZERO)
        elif (quantity := _quantity(statement)) and abs(quantity[0]) < _LARGEST:
            unit = time_unit("", quantity[1] or axis_unit) or "s"
            if unit in SECONDS and statement.meaning != "date":
                nearest.setdefault(statement.meaning, quantity[0] * SECONDS[unit])
    start = nearest.get("start", 0.0) + nearest.get("lead", 0.0) - nearest.get("delay", 0.0)
    return start, nearest.get("date")


def _date(statement: Statement) -> float | None:
    """In seconds since 1970."""
    value = statement.value
    if isinstance(value, np.datetime64):
        since = (value.astype("M8[us]") - np.datetime64(0, "s")) / np.timedelta64(1, "s")
        return None if np.isnan(since) else float(since)
    if (epoch := seconds_since_1970(split_epoch(statement.unit)[1])) is not None:
        quantity, unit = _quantity(statement), time_unit("", statement.unit)
        if not quantity or not abs(quantity[0]) < _LARGEST or unit not in SECONDS:
            return None
        return epoch + quantity[0] * SECONDS[unit]
    return seconds_since_1970(str(value) if hasattr(value, "isoformat") else text_of(value))
