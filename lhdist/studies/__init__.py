"""Comparisons of families and estimators."""

from lhdist.studies._comparison import Comparison, compare
from lhdist.studies._monte_carlo import Study, monte_carlo

__all__ = ["Comparison", "Study", "compare", "monte_carlo"]
