"""Rules that choose the level of LH-moments from the sample."""

from collections.abc import Iterable, Iterator

import numpy as np

from lhdist._types import Floats
from lhdist.estimators._estimator import Estimate
from lhdist.estimators._family import Family
from lhdist.estimators._matching import Matcher, summaries


class KurtosisRule:
    """The papers' rule: the least relative error of LH-kurtosis (Xiao eq. 35).

    A family that fits its LH-kurtosis is judged by the next ratio.
    """

    def levels(self, etas: tuple[int, ...]) -> tuple[int, ...]:
        return tuple(sorted(set(etas)))

    def choose(
        self, family: Family, matcher: Matcher, blocks: Iterable[Floats]
    ) -> Iterator[Estimate]:
        system = matcher.system
        for moments in summaries(blocks, system.of_samples, len(system.etas)):
            match = matcher.match(family, moments)
            with np.errstate(all="ignore"):
                sample, model = (m[..., -1] / m[..., 1] for m in (match.sample, match.model))
                error = np.abs(model / sample - 1)
            usable = np.isfinite(match.params[..., -1]) & ~np.isnan(error)
            error = np.where(usable, np.minimum(error, 1e300), np.inf)
            yield matcher.estimate(family, match, error.argmin(-1))


RULES = {"kurtosis": KurtosisRule()}
