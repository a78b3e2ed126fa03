"""The seas of a site: lists, scatter diagrams and hindcasts."""

from lhdist.climate._by_storms import rayleigh_storms as rayleigh_storms
from lhdist.climate._climate import Climate
from lhdist.climate._clock import YEAR as YEAR
from lhdist.climate._reading import IMPOSSIBLE_STEEPNESS as IMPOSSIBLE_STEEPNESS
from lhdist.climate._reading import read
from lhdist.climate._storm_levels import StormLongTerm

__all__ = ["Climate", "StormLongTerm", "read"]
