"""Plots. Each takes matplotlib axes, or makes them, and returns them. See the "plot" extra."""

from lhdist.plot._deck_plan import deck_plan
from lhdist.plot._exceedance import exceedance, quantiles
from lhdist.plot._labels import percent as percent
from lhdist.plot._labels import quantity_label as quantity_label
from lhdist.plot._levels import design_by_level, errors_by_level
from lhdist.plot._maxima import maxima
from lhdist.plot._ratios import moment_ratios
from lhdist.plot._record import record
from lhdist.plot._return_levels import return_levels
from lhdist.plot._trace import Trace as Trace
from lhdist.plot._trace import samples_of as samples_of
from lhdist.plot._trace import trace_of as trace_of

__all__ = [
    "deck_plan",
    "design_by_level",
    "errors_by_level",
    "exceedance",
    "maxima",
    "moment_ratios",
    "quantiles",
    "record",
    "return_levels",
]
