"""Strategies that turn samples into parameters."""

from lhdist.estimators._estimator import Estimate, Estimator
from lhdist.estimators._family import Family
from lhdist.estimators._lh import LH, LMoments
from lhdist.estimators._likelihood import MLE
from lhdist.estimators._moments import MoM
from lhdist.estimators._threshold import POT

__all__ = ["LH", "MLE", "POT", "Estimate", "Estimator", "Family", "LMoments", "MoM"]
