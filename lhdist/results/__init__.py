"""Fits, and all that is derived from them."""

from lhdist._resampling import Errors, Interval
from lhdist.results._bootstrap import Bootstrap
from lhdist.results._diagnostics import Diagnostics
from lhdist.results._fit import fit, sweep
from lhdist.results._goodness import GoodnessOfFit
from lhdist.results._long_term import LongTerm
from lhdist.results._long_term import checked_heights as checked_heights
from lhdist.results._long_term import checked_periods as checked_periods
from lhdist.results._long_term import table_ends as table_ends
from lhdist.results._maxima import gumbel, maxima
from lhdist.results._maxima import wave_count as wave_count
from lhdist.results._result import FitResult
from lhdist.results._result import fits_of as fits_of
from lhdist.results._result import given_fit as given_fit
from lhdist.results._sample_distribution import sample_distribution
from lhdist.results._scatter import YEAR as YEAR
from lhdist.results._scatter import checked_shares as checked_shares
from lhdist.results._scatter import long_term
from lhdist.results._scatter import long_term_by_point as long_term_by_point
from lhdist.results._sea_maxima import Maxima
from lhdist.results._sea_maxima import are_crests as are_crests
from lhdist.results._sea_maxima import checked_maxima as checked_maxima
from lhdist.results._sea_maxima import duration_of as duration_of
from lhdist.results._sea_maxima import is_maxima as is_maxima
from lhdist.results._sea_maxima import waves_of as waves_of
from lhdist.results._spliced import Spliced as Spliced
from lhdist.results._statistic import Statistic as Statistic
from lhdist.results._statistic import value_of as value_of
from lhdist.results._statistic import values_of as values_of

__all__ = [
    "Bootstrap",
    "Diagnostics",
    "Errors",
    "FitResult",
    "GoodnessOfFit",
    "Interval",
    "LongTerm",
    "Maxima",
    "fit",
    "gumbel",
    "long_term",
    "maxima",
    "sample_distribution",
    "sweep",
]
