"""What can be wrong with a fit, and how that is told."""

import enum
from typing import NamedTuple, TypeAlias

import numpy as np

from lhdist._lib import HAS_INFINITY, HAS_NAN, NOT_NUMERIC, Bools, Ints

#: With more of the mass than this folded back, the papers' equations no longer describe the fit.
FOLD_LIMIT = 1e-3


class Flaw(enum.Enum):
    """The gravest come first, and the first six leave no fit at all."""

    NOT_NUMERIC = NOT_NUMERIC
    NAN = HAS_NAN
    INFINITE = HAS_INFINITY
    SHORT = "the sample is too short for the estimator"
    CONSTANT = "the sample is constant, as from a dead probe; no distribution can be fitted to it"
    FAILED = "the estimator found no valid parameters"
    INEXACT = "the fit is not exact, but only the nearest that the estimator found"
    FOLDED = f"the fitted curve folds back on more than {FOLD_LIMIT:g} of the mass"
    BOUNDED = "the fitted upper bound lies below an observed value"
    UNCOVERED = "the fixed location leaves over a tenth of the values below the support"
    ASTRAY = "the fixed location lies far below the threshold, which distorts the tail"
    TOO_LOW = "the fit lies far below the largest value of its sample"
    APART = "the fit lies far from the upper tenth of its sample"
    HEAVY = (
        "the tail is so heavy that its mean may not exist, and then LH-moments understate it; "
        "pass trim_top=1, or fit by MLE()"
    )
    CLIPPED = "the largest values are equal, as in a clipped record, which makes the fit too low"
    NEAREST = "the family cannot match the sample exactly, so this is only the nearest fit"
    # It comes last, since either of the two above explains it.
    TOO_HIGH = "the fit lies far above the largest value of its sample"

    @property
    def kind(self) -> str:
        return self.name.lower()


#: What is said of one fit, with its numbers.
DETAILS = {
    Flaw.FOLDED: "the fitted curve is not monotone: it folds back on {:.2g} of the mass, more than "
    f"the {FOLD_LIMIT:g} that its equations allow for; choose another family",
    Flaw.BOUNDED: "the fitted upper bound {:.5g} lies below the observed {:.5g}, so the fit "
    "understates the tail; choose another family or a higher eta",
    Flaw.UNCOVERED: "over a tenth of the values lie below the fitted lower bound {:.5g}, which "
    "distorts the tail; lower floc, or leave it free",
    Flaw.ASTRAY: "the location is fixed at {:.5g}, but the fitted peaks start at the threshold "
    "{:.5g}, so the tail is wrong; leave out floc, and pass POT(rate, excesses=True) to fit the "
    "excesses over the threshold",
    Flaw.APART: "by the fit, a tenth of the values exceed {:.5g}, but in the sample they exceed "
    "{:.5g}; check the fixed parameters, or choose another family or estimator",
    Flaw.TOO_LOW: "the fit expects a largest value near {:.5g}, but the sample reaches {:.5g}, so "
    "the fit understates the tail, or that value is false; check it, raise eta, or choose another "
    "family",
    Flaw.TOO_HIGH: "the fit expects a largest value near {:.5g}, but the sample only reaches "
    "{:.5g}, so the fit overstates the tail, or the top is clipped; raise eta, choose another "
    "family, or set trim_top",
}


class Affected(NamedTuple):
    """Which fits have a flaw, and the details for one of them."""

    flags: Bools
    example: int = 0
    detail: str = ""


Flaws: TypeAlias = dict[Flaw, Affected]


def gravest_kind(flaws: Flaws) -> str:
    """The kind of a warning that tells of all these. So a mild flaw never hides a grave one."""
    return next(flaw.kind for flaw in Flaw if flaw in flaws and flaws[flaw].flags.any())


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
