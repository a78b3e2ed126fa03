"""Fits, and all that is derived from them."""

from lhdist.results._bootstrap import Bootstrap, Interval
from lhdist.results._diagnostics import Diagnostics
from lhdist.results._fit import fit, sweep
from lhdist.results._goodness import GoodnessOfFit
from lhdist.results._maxima import gumbel, maxima
from lhdist.results._result import FitResult
from lhdist.results._sample_distribution import sample_distribution
from lhdist.results._statistic import Errors

__all__ = [
    "Bootstrap",
    "Diagnostics",
    "Errors",
    "FitResult",
    "GoodnessOfFit",
    "Interval",
    "fit",
    "gumbel",
    "maxima",
    "sample_distribution",
    "sweep",
]
