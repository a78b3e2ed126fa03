"""WAMIT's listing (.out), which states the depth, the unit length and where each body is."""

import math
import re
from pathlib import Path

import attrs
import numpy as np

from lhdist._lib import RecordWarning, warn, whole_number
from lhdist.airgap._hull._formats._wamit_table import WamitTable, fortran_numbers
from lhdist.waves import GRAVITY

_PLACE = ("XBODY", "YBODY", "ZBODY", "PHIBODY")
_PERIOD = re.compile(r"\s*Wave period(?: \(sec\))? *= *(\S+)", re.IGNORECASE)
_HEADING = re.compile(r"\s*Wave Heading \(deg\) *: *(\S+)\s*$", re.IGNORECASE)
#: At the top, each period of the run stands with the time at which it was solved.
_SOLVED = re.compile(r"^\s*(\d*\.\d+)\s+\d\d:\d\d:\d\d\s", re.MULTILINE)
#: In metres. WAMIT has no units, so gravity tells which of these the run used.
_UNITS = (1.0, 0.3048)


@attrs.frozen(eq=False)
class Listing:
    """The motions, and the facts of the run in metres. A place is (x, y, z, angle)."""

    table: WamitTable
    depth: float
    length: float
    places: list[tuple[float, float, float, float]]

    def place(self, body: int | None) -> tuple[float, ...]:
        number, count = 1 if body is None else whole_number(body, "body", 1), len(self.places)
        if number > count:
            raise ValueError(f"{self.table.path} has no body {number}; its last is body {count}")
        if number > 1 and self.table.number.max() > 6 * count:
            raise ValueError(
                f"{self.table.path} has more than six modes for a body, so those of body {number} "
                "cannot be found; give them as a table of RAOs"
            )
        return self.places[number - 1]


def is_listing(text: str) -> bool:
    return bool(re.search(r"WAMIT\s+Version|Length scale:|Wave period \(sec\) *=", text))


def read_listing(path: Path, text: str) -> Listing:
    def stated(label: str) -> list[float]:
        cells = re.findall(rf"\b{label}\s*[:=]\s*(\S+)", text, re.IGNORECASE)
        numbers = fortran_numbers([re.sub("(?i)^infinite", "inf", cell) for cell in cells])
        if not numbers or np.isnan(numbers).any():
            raise ValueError(
                f"{path} does not give a number for {label!r}, as WAMIT's listing does; give the "
                "whole .out file, or the run's .4"
            )
        return numbers

    gravity = stated("Gravity")[0]
    unit = next((unit for unit in _UNITS if abs(gravity * unit / GRAVITY - 1) < 0.03), None)
    if unit is None:
        raise ValueError(f"{path} has a gravity of {gravity:g}; run WAMIT in metres or in feet")
    places = [
        (x * unit, y * unit, z * unit, angle)
        for x, y, z, angle in zip(*map(stated, _PLACE), strict=False)
    ]
    depth = stated("Water depth")[0] * unit
    table = _motions(path, text)
    planned = sum(float(period) > 0 for period in _SOLVED.findall(text))
    if (found := np.unique(table.omega).size) < planned:
        warn(
            f"{path} has the motions of {found} of the run's {planned} periods; was it cut short?",
            RecordWarning,
            "missing_frequencies",
        )
    return Listing(
        table, depth if depth > 0 else math.inf, stated("Length scale")[0] * unit, places
    )


def _motions(path: Path, text: str) -> WamitTable:
    rows = []
    period = heading = math.nan
    is_motions = False
    for number, line in enumerate(text.splitlines(), start=1):
        if "Wave" in line and (match := _PERIOD.match(line)):
            period, is_motions = (fortran_numbers([match[1]]) or [math.nan])[0], False
        elif "RESPONSE AMPLITUDE OPERATORS" in line:
            heading, is_motions = math.nan, True
        elif not is_motions or not (cells := line.split()) or "Mod[RAO" in line:
            continue
        elif match := _HEADING.match(line):
            heading = (fortran_numbers([match[1]]) or [math.nan])[0]
        elif not cells[0].isdigit():  # the title of other results
            is_motions = False
        elif len(row := fortran_numbers(cells)) == 3 and period > 0 and math.isfinite(heading):
            rows.append([period, heading, *row])
        else:
            raise ValueError(
                f"{path}, line {number}: expected a mode, a modulus and a phase under a wave "
                f"period and a heading, got {line.strip()[:100]!r}; was the file cut or edited?"
            )
    if not rows:
        raise ValueError(
            f"{path} has no RESPONSE AMPLITUDE OPERATORS; run WAMIT with the motions switched on "
            "(option 4 in its force control file)"
        )
    periods, headings, modes, modulus, phase = np.array(rows).T
    with np.errstate(invalid="ignore"):
        values = modulus * np.exp(1j * np.radians(phase))
    return WamitTable(2 * np.pi / periods, headings, modes, values, values, path, frozenset())
