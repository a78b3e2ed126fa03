"""The numbers of a table of RAOs on a grid of headings and frequencies, as they are written.

A wide table has a pair of columns for each mode. A long one has a column that names the mode.
"""

import re
from collections.abc import Iterator

import attrs
import numpy as np

from lhdist._lib import DEGREES, Floats, Ints
from lhdist.airgap._hull._formats._rao_layout import tidied
from lhdist.airgap._hull._kinematics import MODES
from lhdist.airgap._hull._transfer import Complexes
from lhdist.records import Quantity, RecordError, StrictTable, TableSource, open_sheet

#: The value of `frequency` or `rotations` that each unit means.
_FREQUENCY_UNITS = {
    **dict.fromkeys(("s", "sec", "secs", "seconds"), "period"),
    **dict.fromkeys(("rad/s", "rad/sec"), "omega"),
    **dict.fromkeys(("hz", "1/s"), "hz"),
}
_ROTATION_UNITS = {
    **dict.fromkeys(("deg/m", "°/m", "degrees/m", "deg", "°", "degrees"), "deg/m"),
    **dict.fromkeys(("rad/m", "rad"), "rad/m"),
    **dict.fromkeys(("deg/ft", "°/ft"), "deg/ft"),
    **dict.fromkeys(("deg/deg", "rad/rad"), "slope"),
}
_RATIOS = ("", "-", "1", "m", "m/m", "ft/ft")
_MODE_NAMES = [
    f"(?:{name}|{axis})"
    for name, axis in zip(MODES, ["x", "y", "z", "rx", "ry", "rz"], strict=True)
]
_PARTS = {
    "amplitude": "(?:a|amp|ampl|amplitude|mod|modulus|mag|magnitude|abs|rao)",
    "phase": "(?:p|ph|pha|phi|phase(?:angle)?|(?:phase)?(?:lag|lead))",
    "real": "(?:re|real)",
    "imaginary": "(?:im|imag|imaginary)",
}
#: A unit that is a part of a name, as in roll_amplitude_deg_m.
_PER_METRE = "(?:(?:m|deg|rad)(?:per)?m)?"
#: What programs write for a missing value, with either sign.
_MARKS = (999, 999.9, 999.99, 9999, 9999.9, 9999.99, 99999)
_EXPECTED = (
    'a table of RAOs has one row of names, such as "period, heading, heave amplitude, heave '
    'phase, roll amplitude, ...", or "period, heading, mode, amplitude, phase"'
)


def _columns() -> Iterator[Quantity]:
    frequency_units = dict.fromkeys(_FREQUENCY_UNITS, 1.0)
    for name, spelling in {
        "period": "(?:wave|rao)?periods?|per|t|wp",
        "omega": "omega|ω|w|wfr|(?:wave)?(?:omega|freq|frequency)rad(?:per)?s|angularfrequency",
        "frequency": "(?:wave|rao)?(?:frequency|freq)|f",
        "hz": "wfh",
    }.items():
        yield Quantity(name, (spelling,), frequency_units)
    yield Quantity("heading", ("(?:wave|rao)?(?:heading|direction|dir|head)|beta|β",), DEGREES)
    yield Quantity("mode", ("mode|dof|motion",), None)
    sizes = dict.fromkeys((*_RATIOS[1:], *_ROTATION_UNITS), 1.0)
    for part, words in _PARTS.items():
        units = DEGREES if part == "phase" else sizes
        yield Quantity(part, (f"(?:rao)?{words}{_PER_METRE}",), units)
        for name, mode in zip(MODES, _MODE_NAMES, strict=True):
            named = f"(?:rao)?(?:{mode}(?:rao)?{words}|{words}{mode}){_PER_METRE}"
            alone = [f"{mode}{_PER_METRE}"] * (part == "amplitude")
            yield Quantity(f"{name} {part}", (named, *alone), units)


_COLUMNS = tuple(_columns())


@attrs.frozen(eq=False)
class RaoNumbers:
    """Each mode's values by heading and frequency, and the conventions that the header states."""

    source: str
    frequencies: Floats
    headings: Floats
    modes: dict[int, Complexes]
    stated: dict[str, str]


def read_raos(source: TableSource, sheet: str | int | None, frequency: str | None) -> RaoNumbers:
    table = tidied(open_sheet(source, sheet, "--motions-sheet"), _COLUMNS).table(_COLUMNS)
    written, kind = _frequencies(table, frequency)
    degrees = table.numbers("heading").round(3)
    found = list(_modes(table))
    used = np.flatnonzero(written > 0)
    frequencies, headings = np.unique(written[used]), np.unique(degrees[used])
    places = np.searchsorted(headings, degrees) * frequencies.size
    places += np.searchsorted(frequencies, written)
    modes = {}
    for mode, own, values in found:
        rows = np.intersect1d(own, used)
        grid = np.full((headings.size, frequencies.size), np.nan, dtype=complex)
        grid.flat[places[rows]] = values[rows]
        if (differ := rows[abs(grid.flat[places[rows]] - values[rows]) > 0]).size:
            raise table.error(
                differ[0],
                f"{table.where(rows[places[rows] == places[differ[0]]][-1])} gives another "
                f"{MODES[mode]} at this heading and period; keep one body, draught and speed",
            )
        if np.isfinite(grid).any():
            modes[mode] = grid
    stated = {"frequency": kind, "rotations": _rotations(table), "phase": _phase(table)}
    stated = {name: value for name, value in stated.items() if value}
    table.warn_of_unused(known="period, frequency, heading, mode, and amplitudes and phases")
    return RaoNumbers(table.source, frequencies, headings, modes, stated)


def _frequencies(table: StrictTable, wanted: str | None) -> tuple[Floats, str]:
    """One of the columns that give the frequency, and its kind if it states one. A limit is 0."""
    kinds = {}
    for name, kind in (("frequency", ""), ("hz", "hz"), ("omega", "omega"), ("period", "period")):
        if name in table:
            table.size(name)  # refuses any other unit
            kinds[_FREQUENCY_UNITS.get(table.unit(name).casefold(), kind)] = name
    if not kinds:
        raise RecordError(f"{table.source} has no column period or frequency; {_EXPECTED}")
    kind = next(kind for kind in (wanted, "period", "omega", "hz", "") if kind in kinds)
    name = kinds[kind]
    cells = tuple(re.sub("(?i)^inf(inity)?$", "0", cell) for cell in table.text(name))
    finite = attrs.evolve(table.column(table.place(name)), values=None, cells=cells)
    written = attrs.evolve(table, column=lambda _: finite).numbers(name)
    if (written < 0).any():
        raise table.error(int(written.argmin()), f"{name} is negative; correct it")
    return written, kind


def _modes(table: StrictTable) -> Iterator[tuple[int, Ints, Complexes]]:
    """Each mode, the rows that hold it, and the values of all rows."""
    if "mode" not in table:
        for mode, name in enumerate(MODES):
            if any(f"{name} {part}" in table for part in _PARTS):
                yield mode, np.arange(len(table)), _values(table, f"{name} ")
        return
    cells, values = np.array(table.text("mode")), _values(table, "")
    rows = np.full(len(table), -1)
    for cell in set(cells):
        for mode, name in enumerate(_MODE_NAMES):
            if re.fullmatch(rf"(?i){name}|{mode + 1}([.,]0*)?", cell):
                rows[cells == cell] = mode
    if (rows < 0).any():
        row = int(rows.argmin())
        raise table.error(row, f"'{cells[row]}' is no mode; write {', '.join(MODES)}, or 1 to 6")
    for mode in range(len(MODES)):
        yield mode, np.flatnonzero(rows == mode), values


def _values(table: StrictTable, mode: str) -> Complexes:
    def size(part: str) -> Floats:
        values = table.numbers(table.place(mode + part), empty=True)
        return np.where(np.isin(abs(values), _MARKS), np.nan, values)

    if f"{mode}amplitude" in table and f"{mode}phase" in table:
        phase = size("phase") * table.size(f"{mode}phase")
        return np.asarray(size("amplitude") * np.exp(1j * np.radians(phase)))
    if f"{mode}real" in table and f"{mode}imaginary" in table:
        return size("real") + 1j * size("imaginary")
    raise RecordError(
        f"{table.source} needs the columns {mode}amplitude and {mode}phase, or {mode}real and "
        f"{mode}imaginary; {_EXPECTED}"
    )


def _rotations(table: StrictTable) -> str:
    """The unit that the header gives the rotations. Refuse one that no motion can have."""
    kinds = set()
    for name in table.known:
        mode, _, part = name.rpartition(" ")
        if part in _PARTS and part != "phase" and name in table:
            # A long table has one column for both: "m/m or deg/m".
            for unit in re.split(r"\s*(?:[,;|]|\bor\b)\s*", table.unit(name).casefold()):
                if unit in _ROTATION_UNITS and mode not in MODES[:3]:
                    kinds.add(_ROTATION_UNITS[unit])
                elif unit not in _RATIOS:
                    raise RecordError(
                        f"{table.source}: {name} is in {unit!r}; give displacement RAOs, for each "
                        "metre of wave amplitude, such as m/m or deg/m"
                    )
    if len(kinds) > 1:
        raise RecordError(f"{table.source} has rotations in {' and '.join(sorted(kinds))}; use one")
    return "".join(kinds)


def _phase(table: StrictTable) -> str:
    """Whether the header calls the phases leads or lags. Refuse radians that it does not state."""
    names = [name for name in table.known if name.endswith("phase") and name in table]
    bare = [table.numbers(name, empty=True) for name in names if not table.unit(name)]
    if bare and 1 < np.nan_to_num(np.abs(bare)).max() < 6.3:
        raise RecordError(
            f"{table.source}: all phases are below 6.3, so they seem to be in radians; write "
            "[rad] or [deg] after the name of each"
        )
    labels = " ".join(table.labels[table.place(name)] for name in names)
    if len(kinds := set(re.findall("lag|lead", labels.casefold()))) > 1:
        raise RecordError(f"{table.source} has both leads and lags; use one kind of phase")
    return "".join(kinds)
