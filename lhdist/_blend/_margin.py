"""The blend with a margin for a tail that is heavier or lighter than the sample can show."""

import math

import attrs
import numpy as np
from scipy import stats

from lhdist._blend._quantile_match import match_for
from lhdist._blend._tail import START, quantiles_of
from lhdist._lib import Floats, quiet
from lhdist.estimators import LH, Estimate, Estimator, Family

#: The margin is sized at this probability of exceedance, which is that of a 90% maximum.
_DESIGN = 1e-4

#: The logarithm of the true rise over the fitted one, at the ends of a 95% interval from 1000
#: values. The upper end depends on the excess over Rayleigh's crests. Tuned on
#: `benchmarks/tails.py`.
_LOWER = 0.31
_EXCESS, _UPPER = (-0.1, 0.4, 0.9), (0.25, 0.6, 0.45)


@attrs.frozen
class WithMargin(Estimator):
    """The fit by `method` with the margin of `Blend.cautious`, or of `optimistic` if errors < 0."""

    method: Estimator
    errors: float

    def min_size(self, family: Family) -> int:
        return self.method.min_size(family)

    @quiet
    def estimate(self, family: Family, samples: Floats) -> Estimate:
        found, match = self.method.checked_estimate(family, samples), match_for(family)
        start, design = quantiles_of(family, found, np.array([START, _DESIGN]))
        quantiles = quantiles_of(family, found, match.probabilities)
        # A trimmed fit sees as little of the top as the fit of a much shorter sample.
        shortness = 1000 * (1 + 2 * found.trim_top) / samples.shape[1]
        size = self.errors / 1.96 * shortness ** (1 / 3)
        if size < 0:
            # The whole tail is scaled, since few families could bend down as far as the other way.
            shares = math.expm1(size * _LOWER) * (match.probabilities < START)[:, None]
        else:
            rayleigh = Family(stats.rayleigh)
            linear = LH(0, found.trim_top).checked_estimate(rayleigh, samples)
            above = design - quantiles_of(rayleigh, linear, np.array([_DESIGN]))[0]
            excess = above / (design - start) + 0.2 * math.log(shortness)
            reach = np.maximum(np.log(match.probabilities / START) / np.log(_DESIGN / START), 0)
            shares = np.outer(reach, np.expm1(size * np.interp(excess, _EXCESS, _UPPER)))
        moved = match(family, (quantiles + shares * (quantiles - start)).T, lambda: found)
        return attrs.evolve(moved, eta=found.eta, trim_top=found.trim_top)
