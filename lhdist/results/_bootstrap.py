"""The bootstrap."""

import functools
from typing import TYPE_CHECKING, Literal, NamedTuple, TypeAlias, get_args

import attrs
import numpy as np

from lhdist._checks import whole_number
from lhdist._parallel import Workers, run_all
from lhdist._scipy import unfreeze
from lhdist._types import Numbers, Seed
from lhdist.estimators._estimator import Estimator
from lhdist.estimators._family import Family
from lhdist.results._draws import Draw, Draws, FromDistribution, FromSample, Interleaved, entropy_of
from lhdist.results._outcome import Outcome, join, run
from lhdist.results._sample_distribution import sample_distribution
from lhdist.results._statistic import Errors, Statistic, errors_of, value_of, values_of

if TYPE_CHECKING:
    from lhdist.results._result import FitResult

Kind: TypeAlias = Literal["nonparametric", "parametric", "semiparametric"]


class Interval(NamedTuple):
    """A confidence interval."""

    low: Numbers
    high: Numbers


@attrs.frozen(eq=False, repr=False, slots=False)
class Bootstrap:
    fit: "FitResult"
    replicates: "FitResult"
    kind: Kind

    @property
    def nearest_share(self) -> Numbers:
        return np.mean(self.replicates.success & ~self.replicates.exact, axis=0)

    def error(self, statistic: Statistic) -> Errors:
        estimate = value_of(statistic, self.fit)
        return errors_of(values_of(statistic, self.replicates, estimate.shape), estimate)

    def interval(self, statistic: Statistic, confidence_level: float = 0.95) -> Interval:
        estimate = value_of(statistic, self.fit)
        values = values_of(statistic, self.replicates, estimate.shape)
        return Interval(
            *np.nanquantile(
                values, [0.5 - confidence_level / 2, 0.5 + confidence_level / 2], axis=0
            )
        )


def bootstrap(
    fit: "FitResult",
    n_resamples: int,
    kind: Kind,
    rng: Seed,
    workers: Workers,
    progress: bool | None,
) -> Bootstrap:
    if kind not in get_args(Kind):
        raise ValueError(
            f"kind must be one of {', '.join(map(repr, get_args(Kind)))}, got {kind!r}"
        )
    count = whole_number(n_resamples, "n_resamples", least=2)
    replicates = replicate(fit, count, kind, entropy_of(rng), workers, progress)
    return Bootstrap(fit, replicates, kind)


def replicate(
    fit: "FitResult",
    count: int,
    kind: Kind,
    entropy: tuple[int, ...],
    workers: Workers,
    progress: bool | None,
) -> "FitResult":
    """Fits of `count` resamples of each sample, along a new first axis."""
    singles = [fit.select(place) for place in np.ndindex(fit.shape)]
    sets = [
        Draws(_source(single, kind), single.n, count, (*entropy, k))
        for k, single in enumerate(singles)
    ]
    tasks = [
        functools.partial(_fit_chunk, single.estimator, fit._family, draws, chunk)
        for single, draws in zip(singles, sets, strict=True)
        for chunk in draws.chunks()
    ]
    outcome = join(run_all(tasks, workers, progress))
    rows = outcome.rows * len(sets) + np.repeat(np.arange(len(sets)), count)
    index = np.arange(len(sets) * count).reshape(len(sets), count).T.reshape(count, *fit.shape)
    outcome = attrs.evolve(outcome, rows=rows)
    return attrs.evolve(
        fit, estimator=fit.estimator, outcome=outcome, index=index, samples=Interleaved(sets)
    )


def _fit_chunk(estimator: Estimator, family: Family, draws: Draws, chunk: range) -> Outcome:
    return run(estimator, family, draws, np.arange(chunk.start, chunk.stop))


def _source(fit: "FitResult", kind: Kind) -> Draw:
    values = fit.data
    if not fit.success:
        return FromSample(np.full(fit.n, np.nan))
    if kind == "nonparametric":
        return FromSample(values)
    law = fit._law if kind == "parametric" else unfreeze(sample_distribution(values))
    return FromDistribution(*law, fit.n)
