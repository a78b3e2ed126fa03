"""Sample and population moments, as plain array functions."""

from lhdist.moments._ordinary import sample_moments
from lhdist.moments._sample import lh_moments

__all__ = ["lh_moments", "sample_moments"]
