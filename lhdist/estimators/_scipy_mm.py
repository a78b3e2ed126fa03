"""scipy's ``method="MM"`` as an estimator."""

import functools
from collections.abc import Callable, Mapping
from typing import Any

import attrs
import numpy as np
from scipy import optimize, stats

from lhdist._lib import Configurable, Floats
from lhdist._solvers import Family, Likelihood
from lhdist.estimators._estimator import Estimate, Estimator
from lhdist.estimators._mle import scipy_fit, with_guesses

_NO_MATCH = (
    "scipy's search ended without matching the sample's moments; fit by MoM(), which solves for "
    "them or names the bound that they pass"
)


@attrs.frozen(repr=False)
class ScipyMM(Estimator):
    """scipy returns where its search ended, so whether that solves anything is checked here."""

    start: Mapping[str, float] = attrs.field(factory=dict, hash=False)
    optimizer: Callable[..., Any] | str | None = None

    def __repr__(self) -> str:
        return "scipy's MM"

    def estimate(self, family: Family, samples: Floats) -> Estimate:
        params = np.array([self._search(family, values) for values in samples])
        exact = [_matches(family, *pair) for pair in zip(params, samples, strict=True)]
        return Estimate(params, np.array(exact), message=_NO_MATCH, kind="inexact")

    def _search(self, family: Family, values: Floats) -> Floats:
        start, optimizer = self.start, self.optimizer
        if isinstance(family.dist, Configurable):
            start = with_guesses(family, Likelihood(family, values).start(), start)
            sizes = {name: max(abs(value), 0.5) for name, value in start.items()}
            sizes |= {"loc": values.std(), "scale": start["scale"]}
            steps = [sizes[name] / 10 for name in family.free]
            optimizer = optimizer or functools.partial(_simplex, steps=steps)
        options = {"optimizer": optimizer} if optimizer else {}
        return scipy_fit(family, values, start, method="MM", **options)


def _matches(family: Family, params: Floats, values: Floats) -> bool:
    """Whether as many moments as there are free parameters agree, in standard units."""
    count = min(len(family.free), 4)
    model = np.ravel(family.dist.stats(*params, moments="mvsk"[:count]))
    sample = [values.mean(), values.var(), stats.skew(values), stats.kurtosis(values)][:count]
    return bool(
        np.all(np.abs(model - sample) < 0.05 * np.array([values.std(), values.var(), 1, 1])[:count])
    )


def _simplex(cost: Callable[..., float], start: Any, args: Any, disp: int, steps: Any) -> Floats:
    """scipy's default search with steps to suit the data; its own stall at a start near zero."""
    point, corners = np.array(start, float), np.eye(len(start) + 1, len(start), -1)
    for _ in range(2):
        point += steps * optimize.fmin(
            lambda move, origin: cost(origin + steps * move, *args),
            corners[0],
            (point,),
            ftol=np.inf,
            maxfun=400 * len(start),
            initial_simplex=corners,
            disp=disp,
        )
    return point
