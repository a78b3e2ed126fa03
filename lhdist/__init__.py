"""Wave crest and air-gap extremes by LH-moments, in the style of scipy.stats.

>>> from lhdist import LH, weibull3
>>> crests = weibull3.rvs(2.0, scale=5.0, size=1000, random_state=1)  # simulated
>>> fit = weibull3.fit(crests, method=LH(eta=10))
>>> print(f"{fit.expected_maximum(1000):.0f} m")
13 m
"""

import importlib
from types import ModuleType

from lhdist._blend import Blend
from lhdist._lib import FitWarning, LhdistWarning, RangeWarning, RecordWarning
from lhdist._version import __version__
from lhdist.distributions import (
    Distribution,
    Hermite,
    QuadraticWeibull,
    RayleighStokes,
    Weibull3,
    hermite,
    quadratic_weibull,
    rayleigh_stokes,
    weibull3,
)
from lhdist.estimators import LH, MLE, POT, Estimate, Estimator, Family, LMoments, MoM
from lhdist.moments import lh_moments, sample_moments
from lhdist.results import FitResult, fit, gumbel, long_term, maxima, sample_distribution, sweep
from lhdist.studies import compare, monte_carlo

__all__ = [
    "LH",
    "MLE",
    "POT",
    "Blend",
    "Distribution",
    "Estimate",
    "Estimator",
    "Family",
    "FitResult",
    "FitWarning",
    "Hermite",
    "LMoments",
    "LhdistWarning",
    "MoM",
    "QuadraticWeibull",
    "RangeWarning",
    "RayleighStokes",
    "RecordWarning",
    "Weibull3",
    "__version__",
    "compare",
    "fit",
    "gumbel",
    "hermite",
    "lh_moments",
    "long_term",
    "maxima",
    "monte_carlo",
    "quadratic_weibull",
    "rayleigh_stokes",
    "sample_distribution",
    "sample_moments",
    "sweep",
    "weibull3",
]

#: Imported on first use, which keeps `import lhdist` quick.
_ON_DEMAND = ("airgap", "analysis", "climate", "plot", "records", "report", "testing", "waves")


def __getattr__(name: str) -> ModuleType:
    if name in _ON_DEMAND:
        return importlib.import_module(f"lhdist.{name}")
    raise AttributeError(f"module 'lhdist' has no attribute {name!r}")
