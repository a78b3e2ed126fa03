"""The table that WAMIT and HAMS write for motions, forces and field points alike."""

import collections
import functools
import math
import os
import re
from pathlib import Path
from typing import Literal, TypeAlias

import attrs
import numpy as np

from lhdist._lib import Floats
from lhdist.airgap._hull._transfer import Complexes

FrequencyKind: TypeAlias = Literal["period", "omega"]

_COLUMNS = ("frequency", "heading", "point or mode", "modulus", "phase", "real", "imaginary")
#: A frequency, a point, and two numbers for each of six modes.
_RADIATION_COLUMNS = 14
#: Fortran may write D for E, and leaves the letter out before an exponent of three digits.
_EXPONENT = re.compile(r"(?<=[\d.])(?:[dD]|(?=[+-]\d{3}$))")

#: Surge, sway, roll and pitch, which are a quarter of a period out of phase with a long wave.
_SIDEWAYS_MODES = (1, 2, 4, 5)
#: No wave or motion is this many times the incident amplitude at most frequencies.
_LEAST_FORCE = 10.0
#: The first ten bodies, or as many points, are enough to tell which they are.
_MOST_MODES = 60


@attrs.frozen(eq=False)
class WamitTable:
    """The rows of a file for finite frequencies. Each field but the last two is a column."""

    omega: Floats
    heading: Floats
    number: Floats
    values: Complexes
    polar: Complexes
    path: Path
    points_with_radiation: frozenset[float]

    @functools.cached_property
    def _rows(self) -> dict[tuple[float, float], list[int]]:
        """The rows of each heading and number, by rising frequency."""
        rows = collections.defaultdict(list)
        headings, numbers = self.heading.tolist(), self.number.tolist()
        for row in np.argsort(self.omega).tolist():
            rows[headings[row], numbers[row]].append(row)
        return rows

    @functools.cached_property
    def frequencies(self) -> dict[float, Floats]:
        """The frequencies of each heading, in rising order."""
        return {h: np.unique(self.omega[self.heading == h]) for h in np.unique(self.heading)}

    def grid(self) -> tuple[Floats, Floats]:
        """The headings, and the frequencies that all of them share."""
        omega = np.unique(self.omega)
        for heading, own in self.frequencies.items():
            if own.size != omega.size:
                raise ValueError(
                    f"heading {heading:g} has {own.size} of the file's {omega.size} frequencies; "
                    "was the file cut short, or joined from several runs?"
                )
        return np.unique(self.heading), omega

    def select(self, heading: float, number: float, noun: str) -> Complexes:
        """The values of one point or mode, at all the heading's frequencies in rising order."""
        own, omega = self._rows[heading, number], self.frequencies[heading]
        if not np.array_equal(self.omega[own], omega):
            raise ValueError(
                f"{noun} {number:g} has {len(own)} rows for the file's {omega.size} frequencies at "
                f"heading {heading:g}, so some are missing or repeated; was the file cut short, "
                "or joined from several runs?"
            )
        values, polar = self.values[own], self.polar[own]
        finite = np.isfinite([values, polar]).all(axis=0)
        if not np.allclose(polar[finite], values[finite], rtol=0.01, atol=1e-3):
            raise ValueError(
                f"at {noun} {number:g}, modulus and phase disagree with the real and imaginary "
                f"parts; the columns must be {', '.join(_COLUMNS)}, with the phase in degrees"
            )
        return np.where(finite, values, np.nan)

    def content(self) -> Literal["field points", "motions", "forces", "unknown"]:
        """What the numbers describe, as far as they show it.

        In long waves the water at every point rises with the incident wave. Of a body's modes,
        only heave does.
        """
        numbers = np.unique(self.number)[:_MOST_MODES]
        if numbers[0] < 0:  # no point has such a number
            return "motions"
        modulus = np.nan_to_num(abs(self.values), posinf=0).astype(float)
        longest = self.omega == self.omega[np.isfinite(self.values)].min(initial=self.omega.max())
        rows = [self.number == number for number in numbers]
        rises = np.array(
            [np.any(own) and np.all(abs(self.values[own] - 1) < 0.3) for own in rows & longest]
        )
        least, typical = np.transpose([np.quantile(modulus[own], [0.1, 0.6]) for own in rows])
        mode = (numbers - 1) % 6 + 1
        others = np.sum(mode != 3)
        if others and rises[mode != 3].sum() >= max(min(others, 2), others / 3):
            return "field points"
        if np.mean(typical > _LEAST_FORCE) > 0.25:
            return "forces"
        # A radian for each metre of wave would be an enormous rotation.
        small_rotations = np.sum(mode > 3) > 2 and np.mean(typical[mode > 3] < 0.1) > 0.7
        # In waves along a symmetric hull, sway, roll and yaw vanish.
        along = self.heading % 180 == 0
        even, odd = (modulus[along & (self.number % 2 == parity)] for parity in (0, 1))
        symmetric = numbers.size > 5 and even.size and odd.size and even.max() < 1e-4 * odd.max()
        # Short waves leave a body at rest, but not the water.
        still = least[mode != 3] if others else least
        at_rest = numbers[-1] <= 6 and not rises[mode != 3].any() and np.all(still < 0.1)
        if small_rotations or symmetric or at_rest or self._sideways(modulus):
            return "motions"
        return "unknown"

    def _sideways(self, modulus: Floats) -> bool:
        """Whether phases stay at 90 degrees in long waves. A point's phase grows with frequency."""
        omega = np.unique(self.omega)
        long = self.omega <= max(1.6 * omega[0], omega[:3][-1])
        rows = long & np.isin(self.number % 6, _SIDEWAYS_MODES) & (modulus > 1e-7)
        square = abs(self.values[rows].real) < math.sin(math.radians(15)) * modulus[rows]
        return bool(omega.size > 2 and square.size > 2 and square.mean() > 0.7)


def is_numeric_output(text: str) -> bool:
    """Whether a text has no names above its numbers, or holds each value twice, as WAMIT's does."""
    lines = text[:100_000].strip().splitlines()
    rows = [fortran_numbers(line.split()) for line in lines]
    twice = [
        math.isclose(row[3], math.hypot(*row[5:]), rel_tol=0.01, abs_tol=1e-3)
        for row in rows
        if len(row) == len(_COLUMNS) and math.isfinite(sum(row))
    ]
    return any(rows[:1]) or "WAMIT Numeric Output" in text[:200] or 2 * sum(twice) > len(twice)


def read_table(path: str | os.PathLike[str], frequency: FrequencyKind, text: str) -> WamitTable:
    """Read the numeric rows, without the header and the limits of zero and infinite frequency."""
    if frequency not in ("period", "omega"):
        raise ValueError(
            f'frequency must be "period" (s) or "omega" (rad/s), got {frequency!r}; '
            "it says what the file's first column holds"
        )
    source = Path(path)
    rows: list[list[float]] = []
    radiating = set()
    for number, line in enumerate(text.splitlines(), start=1):
        cells = line.split()
        if not cells or (not rows and cells[0][0] not in "+-.0123456789"):
            continue
        row = fortran_numbers(cells)
        if any(first <= 0 or first == math.inf for first in row[:1] or fortran_numbers(cells[:1])):
            continue  # a limit, whose other cells may hold anything
        if len(row) == _RADIATION_COLUMNS and row[1].is_integer():
            radiating.add(row[1])
        elif len(row) == len(_COLUMNS) and math.isfinite(sum(row[:3])):
            rows.append(row)
        else:
            raise ValueError(
                f"{source}, line {number}: expected {len(_COLUMNS)} numbers "
                f"({', '.join(_COLUMNS)}), got {line.strip()[:100]!r}; the file must be numeric "
                "output in WAMIT's layout: a .4 for motions, or a .6p for field points. Any other "
                "table of RAOs needs a header that names each column"
            )
    if not rows:
        raise ValueError(f"{source} has no rows for a finite frequency; is it a .4 or .6p file?")
    first, heading, numbers, modulus, phase, real, imaginary = np.array(rows).T
    with np.errstate(invalid="ignore"):
        values, polar = real + 1j * imaginary, modulus * np.exp(1j * np.radians(phase))
    omega = 2 * np.pi / first if frequency == "period" else first
    return WamitTable(omega, heading, numbers, values, polar, source, frozenset(radiating))


def fortran_numbers(cells: list[str]) -> list[float]:
    """The cells as numbers, or nothing if one of them is not. Stars stand for a lost value."""
    try:
        return [float(cell) for cell in cells]
    except ValueError:
        try:
            return [float(_EXPONENT.sub("E", cell.strip("*") or "nan")) for cell in cells]
        except ValueError:
            return []
