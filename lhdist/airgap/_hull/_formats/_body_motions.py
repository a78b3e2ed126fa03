"""What the readers of motions share: from the values in a file to the arguments of `Motions`."""

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from lhdist._lib import Bools, Floats, RecordWarning, warn
from lhdist.airgap._hull._axes import checked_angle, checked_position, of_point, turned
from lhdist.airgap._hull._kinematics import MODES, VERTICAL
from lhdist.airgap._hull._transfer import Complexes


def in_global_axes(
    omega: Floats,
    headings: Floats,
    values: Complexes,
    *,
    depth: float,
    center: ArrayLike,
    angle: float,
) -> dict[str, Any]:
    """From the motions of the point `center` along the body's axes, with phases from (0, 0)."""
    position, known = checked_position(center, "center"), np.isfinite(values)
    kept = with_values(omega, np.asarray(known[:, known.any(axis=(0, 2))].all(axis=(0, 1))))
    values = of_point(turned(values[..., kept], checked_angle(angle)), -position)
    place = {"depth": depth, "origin": position, "angle": angle}
    return {"omega": omega[kept], "headings": headings, "values": values, **place}


def with_values(omega: Floats, kept: Bools) -> Bools:
    """Name the frequencies that are not kept, and return those that are."""
    if kept.all():
        return kept
    if kept.sum() < 2:
        raise ValueError(
            f"only {kept.sum()} of the {kept.size} frequencies have all their values; the others "
            "hold NaN or nothing, so the run failed or a part of it is missing"
        )
    lost = omega[~kept]
    names = ", ".join(f"{2 * np.pi / each:.4g} s ({each:.3g} rad/s)" for each in lost[:5])
    more = f" and {lost.size - 5} more" if lost.size > 5 else ""
    warn(
        f"there is no value at the period{'s' * (lost.size > 1)} {names}{more}, so only the other "
        f"{kept.sum()} frequencies are used",
        RecordWarning,
        "missing_frequencies",
    )
    return kept


def six_modes(
    found: dict[int, Complexes], fixed: str | Iterable[str], lacks: Callable[[int], str]
) -> Complexes:
    """Stack the modes that a file has, by their index from 0. `lacks(index)` begins the error."""
    held = [fixed] if isinstance(fixed, str) else list(fixed)
    if unknown := [name for name in held if name not in MODES]:
        raise ValueError(f"fixed must name modes among {', '.join(MODES)}; got {unknown[0]!r}")
    modes: list[Any] = []
    for index, name in enumerate(MODES):
        if index in found and name in held and np.nan_to_num(found[index]).any():
            raise ValueError(f"{name} is given as fixed, but the body moves in it; drop it")
        if index not in found and name in MODES[VERTICAL] and name not in held:
            raise ValueError(
                f"{lacks(index)}. If the body does not move in {name}, say so with "
                f'fixed="{name}", or --fixed {name} in the command'
            )
        modes.append(found.get(index, 0 if name in held else np.nan))
    if not found:
        raise ValueError(f"{lacks(2)}. For a platform that does not move, give no motions")
    return np.stack(np.broadcast_arrays(*modes), axis=1).astype(complex)
