"""scipy's own `fit` as an estimator."""

import functools
import math
from collections.abc import Callable
from typing import Any

import attrs
import numpy as np
from scipy import optimize
from scipy.stats import rv_continuous

from lhdist._scipy import Configurable, negative_log_likelihood, sample_of
from lhdist._types import Floats
from lhdist.estimators._estimator import Estimate, Estimator
from lhdist.estimators._family import Family
from lhdist.estimators._likelihood import NO_MAXIMUM, at_pole, starting_params


@attrs.frozen(repr=False)
class ScipyFit(Estimator):
    """scipy's "MLE" or "MM", which take one sample at a time."""

    method: str
    guesses: tuple[float, ...] = ()
    keywords: dict[str, Any] = attrs.field(factory=dict, hash=False)

    def estimate(self, family: Family, samples: Floats) -> Estimate:
        params = np.array([self.fit_one(family, sample) for sample in samples], float)
        # An upper bound that has run to the largest value would pass for a result, and is unsafe.
        pinned = at_pole(family, params, samples, end=1) & (self.method == "MLE")
        return Estimate(params, ~pinned, message=NO_MAXIMUM)

    def fit_one(self, family: Family, data: Any) -> tuple[float, ...]:
        dist = family.dist
        fixed = {f"f{name}": value for name, value in family.fixed.items()}
        keywords = {"method": self.method, **fixed, **self.keywords}
        if not isinstance(dist, Configurable):
            return dist.fit(data, *self.guesses, **keywords)

        values, censored = sample_of(data)

        def search(start: Floats) -> tuple[float, ...]:
            *shapes, loc, scale = start
            sizes = dict(
                zip(
                    family.names,
                    [*np.maximum(np.abs(shapes), 0.5), values.std(), scale],
                    strict=True,
                )
            )
            optimizer = functools.partial(
                _simplex, steps=[sizes[name] / 10 for name in family.free]
            )
            defaults = {"loc": loc, "scale": scale, "optimizer": optimizer}
            guesses = *self.guesses, *shapes[len(self.guesses) :]
            return rv_continuous.fit(dist, data, *guesses, **defaults | keywords)

        if not censored:
            return search(starting_params(family, values[None])[0])
        # Censored values pile up like a bound, and a start that takes them for one may stay there.
        trim_top = min(math.ceil(100 * censored), len(values) // 4)
        starts = (starting_params(family, values[None], trim)[0] for trim in (0, trim_top, None))
        return min(
            map(search, starts), key=lambda params: negative_log_likelihood(dist, params, data)
        )

    def __repr__(self) -> str:
        return f"scipy's {self.method}"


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
