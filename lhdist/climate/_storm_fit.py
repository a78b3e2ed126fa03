"""The fit to the storms' most probable maxima, and the yearly rates that follow from it."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import attrs
import numpy as np
from scipy import special, stats

from lhdist._lib import Floats, Numbers, collected, quiet
from lhdist._solvers import find_root_of_whole
from lhdist.climate._storms import StormMaxima
from lhdist.distributions import weibull3
from lhdist.estimators import LH
from lhdist.results import fit

#: The mean over a fit is the trapezoid rule in the log-odds of the probability of exceedance.
CHANCES = special.expit(-np.arange(-6, 28, 0.4))
WEIGHTS = CHANCES * (1 - CHANCES) / np.sum(CHANCES * (1 - CHANCES))

#: The default's numbers were chosen on the `TUNING` sites of benchmarks/storm_sites.py.
_WEIBULL_WEIGHT, _TOLERANCE = 0.6, 0.6
#: A few cyclones lift the top by too little for the fit to follow, but the interval must allow for
#: them. It does so more and more between these lifts.
_HINT = (0.1, 0.3)
#: Between these probabilities of exceedance, the default passes from the fit to the storms' own.
_BODY = (0.03, 0.12)


@attrs.frozen
class Choice:
    """The family and the estimator. With neither, it is the default blend."""

    family: Any = None
    method: Any = None

    @classmethod
    def of(cls, family: Any, method: Any) -> Choice:
        if family is None and method is None:
            return cls()
        return cls(weibull3 if family is None else family, LH(0) if method is None else method)

    def to_dict(self) -> dict[str, str]:
        if self.family is None:
            return {"family": "weibull3, rayleigh and expon", "method": "the blend for storms"}
        return {"family": self.family.name, "method": str(self.method)}

    def heights(self, storms: Floats) -> Floats:
        """What the fit to each sample of sorted storms exceeds with the `CHANCES`."""
        if self.family is None:
            return _blended(storms)
        return _fitted(self.family, self.method, storms, CHANCES)


def _fitted(family: Any, method: Any, storms: Floats, chances: Floats) -> Floats:
    found = fit(family, storms.squeeze(), method=method, axis=-1)  # a lone fit's warning is plainer
    heights = found.isf(chances.reshape(-1, *(1,) * len(found.shape)))
    return np.moveaxis(heights, 0, -1).reshape(*storms.shape[:-1], -1)


def _part(family: Any, k: int, storms: Floats) -> Floats:
    """A fit at eta = k sqrt(n), for the `CHANCES` and then for 0.1 and 1 / n."""
    n = storms.shape[-1]
    method = LH(min(round(k * math.sqrt(n)), n // 2))
    with collected():  # no part has to suit all the storms
        return _fitted(family, method, storms, np.append(CHANCES, [0.1, 1 / n]))


@quiet
def _two_fits(storms: Floats) -> tuple[Floats, Floats, Floats]:
    """The fit to all storms, that to the largest, and how far the second lies above the first.

    Storms of a second kind, such as cyclones, make that lift large.
    """
    whole, top = _part(weibull3, 0, storms), _part(stats.expon, 3, storms)
    lift = (top[..., -1:] - whole[..., -1:]) / (whole[..., -1:] - whole[..., -2:-1])
    return whole, top, np.fmax(lift, 0)


def second_kind(storms: Floats) -> Floats:
    """From 0 to 1, how much the largest of each sample of storms hint at a second kind."""
    return np.interp(_two_fits(storms)[2][..., 0], _HINT, [0, 1])


@quiet
def _blended(storms: Floats) -> Floats:
    n, (whole, top, lift) = storms.shape[-1], _two_fits(storms)
    trust = np.exp(-((lift / _TOLERANCE) ** 4))
    usual = _WEIBULL_WEIGHT * whole + (1 - _WEIBULL_WEIGHT) * _part(stats.rayleigh, 1, storms)
    fitted = (top + trust * (usual - top))[..., :-2]

    below, part = np.divmod(np.clip((1 - CHANCES) * n - 0.5, 0, n - 1.001), 1)
    low, high = (storms[..., below.astype(np.intp) + step] for step in (0, 1))
    own = np.interp(np.log(CHANCES), np.log(_BODY), [0, 1])
    return fitted + own * (low + part * (high - low) - fitted)


@attrs.frozen(eq=False)
class StormFit:
    """Fitted storms. The last two axes are the headings, which have `weights`, and the storms.

    The storms of `fitted` are those that the fit exceeds with the `CHANCES`.
    """

    fitted: StormMaxima
    weights: Floats
    per_year: float

    @classmethod
    def of(cls, storms: StormMaxima, weights: Floats, years: float, choice: Choice) -> StormFit:
        heights = np.maximum(choice.heights(np.sort(storms.most_probable)), 1e-30)
        per_year = storms.most_probable.shape[-1] / years
        return cls(storms._replace(most_probable=heights), weights, per_year)

    @classmethod
    def joined(cls, parts: Sequence[StormFit]) -> StormFit:
        return attrs.evolve(parts[0], fitted=joined([part.fitted for part in parts]))

    @property
    def success(self) -> bool:
        return all(np.isfinite(each).all() for each in self.fitted)

    @quiet
    def rate(self, height: Numbers) -> Floats:
        most_probable, log_waves, power = self.fitted
        ratio = np.expand_dims(height, (-1, -2)) / most_probable
        chance = -np.expm1(-np.exp(log_waves * (1 - ratio**power)))
        return self.per_year * (chance @ WEIGHTS @ self.weights)

    @quiet
    def level(self, years: float) -> Floats:
        def excess(log_height: Floats) -> Floats:
            return np.log(np.maximum(years * self.rate(np.exp(log_height)), 1e-300))

        near = self.fitted.most_probable[..., np.searchsorted(-CHANCES, -1 / years / self.per_year)]
        low, high = np.log(near.min(axis=-1) / 4), np.log(near.max(axis=-1) * 8)
        return np.exp(find_root_of_whole(excess, low, high, 1e-8))


def joined(parts: Sequence[StormMaxima]) -> StormMaxima:
    return StormMaxima(*map(np.concatenate, zip(*parts, strict=True)))
