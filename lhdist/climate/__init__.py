"""The seas of a site: lists, scatter diagrams and hindcasts."""

from lhdist.climate._climate import Climate
from lhdist.climate._clock import YEAR as YEAR

__all__ = ["Climate"]
