"""Running an estimator over samples, and noting all that went wrong."""

import enum
from collections.abc import Iterator, Sequence

import attrs
import numpy as np

from lhdist._samples import HAS_NAN, NOT_NUMERIC, Samples
from lhdist._types import Bools, Floats, Ints
from lhdist._warnings import quiet
from lhdist.estimators._estimator import Estimate, Estimator, concatenate
from lhdist.estimators._family import Family

#: A fold with more of the mass than this makes the papers' equations a poor account of the law.
FOLD_LIMIT = 1e-3


class Flaw(enum.Enum):
    """What can be wrong with a fit. The first six leave no fit at all."""

    NOT_NUMERIC = NOT_NUMERIC
    NAN = HAS_NAN
    INFINITE = "the sample contains an infinite value; remove it"
    SHORT = "the sample is too short for the estimator"
    CONSTANT = "the sample is constant, as from a dead probe; no distribution can be fitted to it"
    FAILED = "the estimator found no valid parameters"
    INEXACT = "no member of the family matches the sample, so the fit is the nearest member"
    FOLDED = f"the fitted curve folds back on more than {FOLD_LIMIT:g} of the mass"
    BOUNDED = "the fitted upper bound lies below an observed value"


@attrs.frozen(eq=False)
class Outcome:
    """Fits in a flat row, with one entry for each in every array."""

    estimate: Estimate
    rows: Ints  #: the sample that each was fitted to
    n: Ints
    top: Floats  #: that sample's largest value
    #: Which fits have a flaw, and the details of the first of them.
    flaws: dict[Flaw, tuple[Bools, str]]


@quiet
def run(
    estimator: Estimator, family: Family, samples: Samples, rows: Ints, each: int = 1
) -> Outcome:
    """Fit the samples `rows`. An estimator that sweeps gives `each` fits for every sample."""
    least, count = estimator.min_size(family), len(rows)
    n, top = np.empty(count, np.intp), np.full(count, np.nan)
    passed: list[Ints] = []
    flaws: dict[Flaw, tuple[Bools, str]] = {}

    def sound_blocks() -> Iterator[Floats]:
        for positions, block in samples.blocks(rows):
            n[positions] = block.shape[1]
            spread = block[:, -1:] - block[:, :1]
            if block.shape[1] < least or not (spread.min() > 0 and spread.max() < np.inf):
                sound = np.ones(len(block), bool)
                for flaw, flags in _unusable(block, least):
                    flaws.setdefault(flaw, (np.zeros(count, bool), ""))[0][positions] = (
                        flags & sound
                    )
                    sound &= ~flags
                positions, block = positions[sound], block[sound]
            if len(block):
                top[positions] = block[:, -1]
                passed.append(positions)
                yield block

    parts = list(estimator._estimate_blocks(family, sound_blocks()))
    flaws = {
        flaw: (np.repeat(flags, each), "") for flaw, (flags, _) in flaws.items() if flags.any()
    }
    if each > 1:
        rows, n, top = (np.repeat(a, each) for a in (rows, n, top))
    if Flaw.SHORT in flaws:
        flags = flaws[Flaw.SHORT][0]
        flaws[Flaw.SHORT] = flags, estimator._too_short(family, n[flags.argmax()])
    if len(passed) == 1 and len(passed[0]) == count:
        estimate = concatenate(parts)
    else:
        estimate = _in_place(parts, passed, count, each, len(family.names))
    return Outcome(estimate, rows, n, top, flaws | _flaws_of(estimate, top))


def _unusable(block: Floats, least: int) -> Iterator[tuple[Flaw, Bools]]:
    yield Flaw.NAN, np.isnan(block[:, -1:]).any(-1)
    yield Flaw.INFINITE, np.isinf(block[:, -1:] - block[:, :1]).any(-1) | np.isinf(block).any(-1)
    yield Flaw.SHORT, np.full(len(block), block.shape[1] < least)
    yield Flaw.CONSTANT, (block[:, -1:] == block[:, :1]).any(-1)


def _in_place(
    parts: list[Estimate], passed: list[Ints], count: int, each: int, size: int
) -> Estimate:
    """The estimates in the order of the samples, with NaN for those that were not fitted."""
    if not parts:
        return Estimate(np.full((count * each, size), np.nan), np.zeros(count * each, bool))
    where = (np.concatenate(passed)[:, None] * each + np.arange(each)).ravel()
    estimate = concatenate(parts)

    def spread(values: np.ndarray | None, fill: float) -> np.ndarray | None:
        if values is None:
            return None
        full = np.full((count * each, *values.shape[1:]), fill, values.dtype)
        full[where] = values
        return full

    fills = {"params": np.nan, "exact": False, "eta": -1, "_body": np.nan}
    arrays = {k.lstrip("_"): spread(getattr(estimate, k), fill) for k, fill in fills.items()}
    return attrs.evolve(estimate, **arrays)  # type: ignore[arg-type]


def _flaws_of(estimate: Estimate, top: Floats) -> dict[Flaw, tuple[Bools, str]]:
    if estimate.exact.all() and np.isfinite(estimate.params.sum()):
        return {}
    success = np.isfinite(estimate.params).all(-1)
    found = {
        Flaw.FAILED: (~success & ~np.isnan(top), estimate.failure),
        Flaw.INEXACT: (success & ~estimate.exact, estimate.message),
    }
    return {flaw: entry for flaw, entry in found.items() if entry[0].any()}


@quiet
def note_doubts(family: Family, outcome: Outcome) -> None:
    """Add to the flaws those fits that solve their equations but should not be trusted."""
    *shapes, loc, scale = outcome.estimate.params.T
    dist = family.dist
    if hasattr(dist, "_fold") and (flags := (mass := dist._fold(*shapes)) > FOLD_LIMIT).any():
        outcome.flaws[Flaw.FOLDED] = (
            flags,
            f"the fitted curve is not monotone: it folds back on {mass[flags][0]:.2g} of the mass, "
            f"more than the {FOLD_LIMIT:g} up to which its equations hold; choose another family",
        )
    high = dist._get_support(*shapes)[1]
    if isinstance(high, float) and high == np.inf:
        return
    bound = loc + scale * high
    if (flags := bound < outcome.top - 1e-9 * scale).any():
        outcome.flaws[Flaw.BOUNDED] = (
            flags,
            f"the fitted upper bound {bound[flags][0]:.5g} lies below the observed "
            f"{outcome.top[flags][0]:.5g}, so the fit understates the tail; choose another family "
            "or a higher eta",
        )


def join(outcomes: Sequence[Outcome]) -> Outcome:
    """One outcome from several, in order."""
    flaws = {}
    for flaw in Flaw:
        if entries := [o.flaws[flaw] for o in outcomes if flaw in o.flaws]:
            flags = [o.flaws.get(flaw, (np.zeros(len(o.n), bool),))[0] for o in outcomes]
            flaws[flaw] = np.concatenate(flags), entries[0][1]
    rows, n, top = (np.concatenate([getattr(o, k) for o in outcomes]) for k in ("rows", "n", "top"))
    return Outcome(concatenate([o.estimate for o in outcomes]), rows, n, top, flaws)


def describe(flaws: dict[Flaw, tuple[Bools, str]], index: Ints) -> str:
    """The flaws of the fits `index` in words; for a batch, with counts and places."""
    lines = []
    for flaw in Flaw if flaws else ():
        if flaw not in flaws or not (here := flaws[flaw][0][index]).any():
            continue
        flags, detail = flaws[flaw]
        is_first = np.extract(here, index)[0] == flags.argmax()
        if index.ndim == 0:
            lines.append(detail if detail and is_first else flaw.value)
            continue
        places = [str(p[0] if len(p) == 1 else tuple(p)) for p in np.argwhere(here)[:6].tolist()]
        listed = ", ".join(places[:5] + ["..."] * (len(places) > 5))
        example = f" (in the first, {detail})" if detail and is_first else ""
        lines.append(f"{here.sum()} of {index.size} fits, at {listed}: {flaw.value}{example}")
    return ". ".join(lines)
