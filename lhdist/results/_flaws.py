"""What can be wrong with a fit, and how that is told."""

import enum
from collections.abc import Iterator
from typing import TypeAlias

import attrs
import numpy as np
from scipy.stats import rv_continuous

from lhdist._samples import HAS_INFINITY, HAS_NAN, NOT_NUMERIC
from lhdist._types import Bools, Floats, Ints, Numbers
from lhdist._warnings import quiet

#: With more of the mass than this folded back, the papers' equations no longer describe the law.
_FOLD_LIMIT = 1e-3


class Flaw(enum.Enum):
    """The first six leave no fit at all."""

    NOT_NUMERIC = NOT_NUMERIC
    NAN = HAS_NAN
    INFINITE = HAS_INFINITY
    SHORT = "the sample is too short for the estimator"
    CONSTANT = "the sample is constant, as from a dead probe; no distribution can be fitted to it"
    FAILED = "the estimator found no valid parameters"
    INEXACT = "no member of the family matches the sample, so the fit is the nearest member"
    FOLDED = f"the fitted curve folds back on more than {_FOLD_LIMIT:g} of the mass"
    BOUNDED = "the fitted upper bound lies below an observed value"


@attrs.frozen(eq=False)
class Note:
    """Which fits have a flaw, and the details for one of them."""

    flags: Bools
    example: int = 0
    detail: str = ""


Flaws: TypeAlias = dict[Flaw, Note]


def unusable(block: Floats, least: int) -> Iterator[tuple[Flaw, Numbers]]:
    """The sorted rows that no estimator gets to see, the most telling reason first."""
    yield Flaw.NAN, np.isnan(block[:, -1:]).any(-1)
    yield Flaw.INFINITE, np.isinf(block).any(-1) | np.isinf(block[:, -1:] - block[:, :1]).any(-1)
    yield Flaw.SHORT, np.full(len(block), block.shape[1] < least)
    yield Flaw.CONSTANT, (block[:, -1:] == block[:, :1]).any(-1)


@quiet
def doubts(dist: rv_continuous, params: Floats, top: Floats) -> Flaws:
    """Flaws of fits that may solve their equations, given the largest value of each sample."""
    *shapes, loc, scale = params.T
    flaws = {}
    if hasattr(dist, "_fold") and (flags := (mass := dist._fold(*shapes)) > _FOLD_LIMIT).any():
        first = int(flags.argmax())
        detail = (
            f"the fitted curve is not monotone: it folds back on {mass[first]:.2g} of the mass, "
            f"more than the {_FOLD_LIMIT:g} that its equations allow for; choose another family"
        )
        flaws[Flaw.FOLDED] = Note(flags, first, detail)
    high = dist._get_support(*shapes)[1]
    if isinstance(high, float) and high == np.inf:
        return flaws
    bound = loc + scale * high
    if (flags := bound < top - 1e-9 * scale).any():
        first = int(flags.argmax())
        detail = (
            f"the fitted upper bound {bound[first]:.5g} lies below the observed {top[first]:.5g}, "
            "so the fit understates the tail; choose another family or a higher eta"
        )
        flaws[Flaw.BOUNDED] = Note(flags, first, detail)
    return flaws


def describe(flaws: Flaws, index: Ints) -> str:
    """The flaws of the fits `index` in words; for a batch, with counts and places."""
    lines = []
    for flaw in Flaw:
        if flaw not in flaws or not (found := flaws[flaw].flags[index]).any():
            continue
        note = flaws[flaw]
        example = _places(index == note.example) if note.detail else ""
        if not index.ndim:
            lines.append(note.detail if example else flaw.value)
            continue
        detail = f" (at {example}, {note.detail})" if example else ""
        lines.append(
            f"{found.sum()} of {index.size} fits, at {_places(found)}: {flaw.value}{detail}"
        )
    return ". ".join(lines)


def _places(flags: Bools) -> str:
    places = [str(p[0] if len(p) == 1 else tuple(p)) for p in np.argwhere(flags)[:6].tolist()]
    return ", ".join(places[:5] + ["..."] * (len(places) > 5))
