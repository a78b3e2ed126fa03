"""Fitting again: to resamples, to the sample less one value, and to other tails."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Literal, TypeAlias

import attrs
import numpy as np

from lhdist._lib import Floats, Ints, Load, Samples, Seed, Workers
from lhdist._resampling import (
    Draw,
    Draws,
    FromDistribution,
    FromQuantiles,
    FromSample,
    LeftOut,
    Stretched,
    entropy_of,
)
from lhdist.estimators import Estimator
from lhdist.results._outcome import Fitter, run
from lhdist.results._sample_distribution import sample_distribution

if TYPE_CHECKING:
    from lhdist.results._result import FitResult

Kind: TypeAlias = Literal["nonparametric", "parametric", "semiparametric"]


def resample(
    fit: "FitResult", count: int, kind: Kind, rng: Seed, workers: Workers, progress: bool | None
) -> "FitResult":
    """Fits of `count` resamples of each sample, along a new first axis."""
    entropy = entropy_of(rng)
    # Fits of one sample, as in a sweep, share their draws, so that they can be compared.
    work = [
        (Draws(_source(one, kind), one.n, count, (*entropy, int(one._rows))), one.estimator)
        for one in _singles(fit)
    ]
    return _refit(fit, work, count, workers, progress)


def jackknife(fit: "FitResult") -> tuple["FitResult", Floats]:
    """Fits without one value, along a new first axis, and how many values each stands for.

    They keep the fit's level: a jump to another one is no measure of a value's influence.
    """
    work = [(LeftOut(one.data), one.estimator.at_level(one.eta)) for one in _singles(fit)]
    shares = np.transpose([samples.shares for samples, _ in work])
    return _refit(fit, work, LeftOut.count, 1, False), shares.reshape(LeftOut.count, *fit.shape)


def far_fits(fit: "FitResult", errors: float, *, with_itself: bool = False) -> "FitResult":
    """The fits that an interval of so many standard errors must reach, along a new first axis.

    The first is that of the stretched sample. Those with the estimator's own margins follow.
    `with_itself` puts the fit itself before them all.
    """
    work, margins = [], []
    for one in _singles(fit):
        values, method = one.data, one.estimator
        work += [(Stretched(values, 0), method)] * with_itself
        work.append((Stretched(values, errors), method.at_level(one.eta)))
        margins = [
            m for m in (method.cautious(errors), method.optimistic(errors)) if m is not method
        ]
        work += [(Stretched(values, 0), margin) for margin in margins]
    return _refit(fit, work, with_itself + 1 + len(margins), 1, False)


def _singles(fit: "FitResult") -> list["FitResult"]:
    return [fit.select(place) for place in np.ndindex(fit.shape)]


def _source(fit: "FitResult", kind: Kind) -> Draw:
    values = fit.data
    if not fit.success:
        return FromSample(np.full(fit.n, np.nan))
    if kind == "nonparametric":
        return FromSample(values)
    if kind == "parametric":
        return FromDistribution(*fit._law, fit.n)
    return FromQuantiles(sample_distribution(values).dist._isf, fit.n)


def _refit(
    fit: "FitResult",
    work: Sequence[tuple[Samples, Estimator]],
    count: int,
    workers: Workers,
    progress: bool | None,
) -> "FitResult":
    """One result from `count` fits for each fit of the batch, in sets of equal size."""
    family, size = fit._fitter.family, work[0][0].count if work else count
    places = np.arange(len(work) * size).reshape(len(work), size)
    outcomes = run(
        [(samples, [Fitter(family, method)]) for samples, method in work], workers, progress
    )
    parts = [(rows, outcome) for rows, [outcome] in zip(places, outcomes, strict=True)]
    outcome = Fitter(family, fit.estimator).gather(parts, places.size)
    index = places.reshape(-1, count).T.reshape(count, *fit.shape)
    return fit._of(fit._fitter, outcome, index, _Chain([s for s, _ in work], size))


@attrs.frozen(eq=False)
class _Chain:
    """Sets of `each` samples, end to end."""

    sets: Sequence[Samples]
    each: int

    @property
    def count(self) -> int:
        return len(self.sets) * self.each

    def blocks(self, rows: Ints) -> list[tuple[Ints, Load]]:
        which, inner = np.divmod(rows, self.each)
        groups = ((self.sets[k], np.flatnonzero(which == k)) for k in np.unique(which))
        return [
            (places[positions], load)
            for samples, places in groups
            for positions, load in samples.blocks(inner[places])
        ]
