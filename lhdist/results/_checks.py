"""The checks of a sample before its fit, and of every fit against its own sample."""

import functools
import math
from collections.abc import Iterator, Sequence

import numpy as np
from scipy import special
from scipy.stats import rv_continuous

from lhdist._lib import (
    Floats,
    Ints,
    Numbers,
    column,
    columns,
    defines,
    every,
    hook_of,
    some,
    support_of,
)
from lhdist._solvers import Family, is_tabulated
from lhdist.estimators import Estimate, Estimator
from lhdist.results._flaws import DETAILS, FOLD_LIMIT, Affected, Flaw, Flaws

#: A fit is at odds with the largest value if it gives so high or so low a one less than this
#: chance, and also misses it by this share of the way from the median to that value.
_UNLIKELY, _GROSS = 1e-4, 0.1

#: Quantiles that grow as this power of the return period are near to having no mean, as at 1.
_HEAVY = 0.75

#: An estimate's message tells of the first of these that any of its fits has.
_NOT_EXACT = Flaw.CLIPPED, Flaw.INEXACT, Flaw.NEAREST


def unusable(method: Estimator, family: Family, block: Floats) -> Flaws:
    """The sorted rows that no estimator gets to see, each with its most telling reason."""
    count, n = block.shape
    short = n < method.min_size(family)
    if not short and every(
        ((spread := column(block, -1) - column(block, 0)) > 0) & (spread < np.inf)
    ):
        return {}
    spread = block[:, -1:] - block[:, :1]
    reasons = {
        Flaw.NAN: np.isnan(block[:, -1:]).any(-1),
        Flaw.INFINITE: np.isinf(block).any(-1) | np.isinf(spread).any(-1),
        Flaw.SHORT: np.full(count, short),
        Flaw.CONSTANT: (spread == 0).any(-1),
    }
    flaws, rest = {}, np.ones(count, bool)
    for flaw, flags in reasons.items():
        if (flags := flags & rest).any():
            detail = method.explain_too_short(family, n) if flaw is Flaw.SHORT else ""
            flaws[flaw], rest = Affected(flags, int(flags.argmax()), detail), rest & ~flags
    return flaws


def doubts(family: Family, estimate: Estimate, block: Floats, hidden: int = 0) -> Flaws:
    """The last check. `hidden` values at the top are known to be censored."""
    flaws: Flaws = {}
    for finding in _findings(family, estimate, block, hidden):
        if some(finding[1]):
            flaw, (flags, *values) = finding[0], np.broadcast_arrays(*finding[1:], estimate.exact)
            first = int(flags.argmax())
            detail = DETAILS.get(flaw, "").format(*(v[first] for v in values))
            if flaw is Flaw.FAILED:
                detail = estimate.failure
            elif flaw in _NOT_EXACT and flaws.keys().isdisjoint(_NOT_EXACT):
                detail = estimate.message
            flaws[flaw] = Affected(flags.copy(), first, detail)
    return flaws


def _findings(
    family: Family, estimate: Estimate, block: Floats, hidden: int
) -> Iterator[tuple[Numbers, ...]]:
    """Each flaw that may apply, with the fits that have it and the numbers for its message."""
    dist, params, size = family.dist, estimate.params, block.shape[1]
    *shapes, loc, scale = columns(params)
    n = size if estimate.body is None else round(estimate.body[0, 0] * size)
    marks = block.take(_ranks(size, n), 1)
    if 1 < len(block) < len(params):  # a sweep has several fits for each sample
        marks = marks.repeat(len(params) // len(block), 0)
    threshold, low_tenth, median, high_tenth, top = (
        marks.tolist()[0] if len(block) == 1 else marks.T
    )

    if not every(estimate.exact) or some(scale != scale):
        yield Flaw.FAILED, scale != scale
        inexact = (scale == scale) & ~estimate.exact
        clipped, nearest = (inexact & (estimate.kind == kind) for kind in ("clipped", "nearest"))
        yield from zip(_NOT_EXACT, (clipped, inexact & ~(clipped | nearest), nearest), strict=True)
    if fold := hook_of(dist, "_fold"):
        mass = fold(*shapes)
        yield Flaw.FOLDED, mass > FOLD_LIMIT, mass
    low, high = support_of(dist, shapes)
    if peak := hook_of(dist, "_peak"):
        high = peak(*shapes)
    standard_top = (top - loc) / scale
    if some(bounded := high < standard_top - 1e-9):
        yield Flaw.BOUNDED, bounded, loc + scale * high, top
    if "loc" in family.fixed:
        bound = loc + scale * low
        yield Flaw.UNCOVERED, bound > low_tenth, bound
        yield (
            Flaw.ASTRAY,
            (threshold - bound > (median - threshold) / 2) & (n < size),
            loc,
            threshold,
        )

    margin = _GROSS * (top - median)
    # Twice as many values as the trimming is meant for may be clipped.
    rare, usual, common = _chances(n, hidden or math.ceil(estimate.trim_top * n / 50))
    if _may_be_at_odds(dist, shapes, standard_top, rare, common):
        chances = np.array([[rare], [usual], [common]])
        highest, expected, lowest = loc + scale * family.isf(chances, *shapes)
        yield Flaw.TOO_LOW, (highest < top - margin) & ~bounded, expected, top
        yield Flaw.TOO_HIGH, lowest > top + margin, expected, top
    # A level may leave all but the very top aside, and so may trimming and censoring.
    fits_all = estimate.eta is None and n >= 30 and not (hidden or estimate.trim_top)
    if fits_all and _may_be_at_odds(dist, shapes, (high_tenth - loc) / scale, 0.005, 0.6):
        highest, expected, lowest = loc + scale * family.isf(
            np.array([[0.005], [0.1], [0.6]]), *shapes
        )
        yield (
            Flaw.APART,
            (high_tenth > highest + margin) | (high_tenth < lowest - margin),
            expected,
            high_tenth,
        )
    by_all_moments = estimate.eta is not None and not estimate.trim_top
    if by_all_moments and some(far_out := top - median > 30 * (high_tenth - median)):
        middle, far, further = family.isf(np.array([[0.5], [1e-6], [1e-9]]), *shapes)
        yield Flaw.HEAVY, far_out & (further - middle > 1e3**_HEAVY * (far - middle))


@functools.lru_cache(maxsize=1024)
def _ranks(size: int, n: int) -> Ints:
    """Of the value below the largest n, and of their lower tenth, median, upper tenth and top."""
    return np.maximum(size - 1 - np.array([n, n - 1 - n // 10, n // 2, n // 10, 0]), 0)


@functools.lru_cache(maxsize=1024)
def _chances(n: int, hidden: int) -> tuple[float, float, float]:
    """The chance that one value exceeds the largest of n: its least, its median and its most."""
    most = special.betainccinv(hidden + 1, n - hidden, _UNLIKELY) if hidden < n else 1.0
    return _UNLIKELY / n, -math.expm1(-math.log(2) / n), float(most)


def _may_be_at_odds(
    dist: rv_continuous, shapes: Sequence[Numbers], x: Numbers, rare: float, common: float
) -> bool:
    """A quick look, by the function that is quick for the family, which clears nearly all fits."""
    if not defines(dist, "_sf", "_cdf") or is_tabulated(dist):
        return True
    try:
        chance = hook_of(dist, "_sf")(x, *shapes)
    except (TypeError, ValueError, IndexError, ArithmeticError):
        return True  # the hook cannot take plain numbers, or a value beyond its support
    return not every((rare < chance) & (chance < common))
