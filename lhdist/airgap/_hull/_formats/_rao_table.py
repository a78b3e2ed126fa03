"""A plain table of RAOs, in the conventions that its user states."""

import itertools
import math
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from lhdist._lib import Floats, RecordWarning, collected, warn
from lhdist.airgap._hull._axes import checked_position, incident
from lhdist.airgap._hull._formats._body_motions import in_global_axes, six_modes
from lhdist.airgap._hull._formats._options import refuse_contradiction, spelled
from lhdist.airgap._hull._formats._rao_numbers import RaoNumbers, read_raos
from lhdist.airgap._hull._kinematics import MODES
from lhdist.airgap._hull._motions import Motions
from lhdist.airgap._hull._transfer import Complexes, checked_depth
from lhdist.waves import wave_number

#: To rad/m. A slope is also multiplied by the wave number.
_ROTATIONS = {"deg/m": math.pi / 180, "rad/m": 1, "deg/ft": math.pi / 180 / 0.3048, "slope": 1}
#: The start and the sense that give the direction of travel, from the bow towards port.
_DIRECTIONS = {"to": (0, 1), "from": (180, 1), "to-clockwise": (0, -1), "from-clockwise": (180, -1)}
_AXES = {"z-up": (1, 1, 1), "z-down": (1, -1, -1), "x-aft": (-1, -1, 1)}
_CONVENTIONS = {
    "frequency": ("period", "omega", "hz"),
    "rotations": tuple(_ROTATIONS),
    "phase": ("lead", "lag"),
    "directions": tuple(_DIRECTIONS),
    "axes": tuple(_AXES),
    "phase_at": ("center", "origin"),
}
OPTIONS = (*_CONVENTIONS, "depth", "center", "angle", "fixed", "sheet")

#: How many conventions may be wrong at once, for the check to find them.
_MOST_CHANGES = 3


def table_motions(
    source: Any,
    *,
    depth: float = math.inf,
    center: ArrayLike = (0, 0, 0),
    angle: float = 0.0,
    fixed: str | Iterable[str] = (),
    sheet: str | int | None = None,
    **given: str,
) -> Motions:
    for name, value in given.items():
        if value not in _CONVENTIONS[name]:
            raise ValueError(f"{name} must be {' or '.join(_CONVENTIONS[name])}; got {value!r}")
    table = read_raos(source, sheet, given.get("frequency"))
    refuse_contradiction(given, f"the header of {table.source}", **table.stated)
    values = six_modes(table.modes, fixed, lambda mode: f"{table.source} has no {MODES[mode]}")
    position = checked_position(center, "center")
    idle = {"axes": "z-up"}
    idle |= {} if position[:2].any() else {"phase_at": "origin"}
    idle |= {} if np.nan_to_num(values[:, 3:]).any() else {"rotations": "rad/m"}
    used = idle | given | table.stated
    if lacking := [name for name in _CONVENTIONS if name not in used]:
        choices = (
            f"{spelled({name: None})} as {' or '.join(_CONVENTIONS[name])}" for name in lacking
        )
        raise ValueError(
            f"{table.source} does not state all its conventions; take them from the program that "
            f"wrote it, and give {'; '.join(choices)}"
        )

    def motions(**changes: str) -> Motions:
        omega, headings, ours = _converted(
            table, values, checked_depth(depth), position, **used | changes
        )
        return Motions(
            **in_global_axes(omega, headings, ours, depth=depth, center=position, angle=angle)
        )

    with collected() as caught:
        result = motions()
    for warning in caught:
        message = str(warning)
        if warning.kind == "long_waves":
            free = {name: used[name] for name in _CONVENTIONS if name not in table.stated}
            if mends := _mends(motions, free):
                message = (
                    f"{message.partition('. ')[0]}. They pass it with {', or with '.join(mends)}"
                )
                if len(mends) > 1:
                    message += ". Long waves cannot tell these apart; see the program's manual"
        warn(message, RecordWarning, warning.kind)
    return result


def _converted(
    table: RaoNumbers, values: Complexes, depth: float, center: Floats, **used: str
) -> tuple[Floats, Floats, Complexes]:
    """Frequencies, headings and values in our conventions, each in rising order."""
    written = table.frequencies
    omega = {"period": 2 * np.pi / written, "omega": written, "hz": 2 * np.pi * written}[
        used["frequency"]
    ]
    start, sense = _DIRECTIONS[used["directions"]]
    headings = start + sense * table.headings
    if used["directions"] != "to":
        headings %= 360
    k = wave_number(omega, depth)
    signs = np.tile(_AXES[used["axes"]], 2)[:, None]
    ours = (values if used["phase"] == "lead" else values.conj()) * signs
    ours[:, 3:] *= _ROTATIONS[used["rotations"]] * (k if used["rotations"] == "slope" else 1)
    if used["phase_at"] == "center":
        ours *= incident(center, headings, k)
    rows, columns = np.argsort(headings), np.argsort(omega)
    return omega[columns], headings[rows], ours[rows][..., columns]


def _mends(motions: Callable[..., Motions], used: dict[str, str]) -> list[str]:
    """The fewest changes of the conventions with which the long-wave check finds no fault."""
    others = [(name, value) for name in used for value in _CONVENTIONS[name] if value != used[name]]
    for count in range(1, _MOST_CHANGES + 1):
        results = []
        for changes in map(dict, itertools.combinations(others, count)):
            if len(changes) == count:
                with collected():
                    results.append((changes, motions(**changes).follows_long_waves))
        # With other frequencies, the check may find no fault only because it sees no long waves.
        mends = [changes for changes, passed in results if passed] or [
            changes for changes, passed in results if passed is None and "frequency" not in changes
        ]
        if mends:
            return [spelled(changes) for changes in mends[:_MOST_CHANGES]]
    return []
