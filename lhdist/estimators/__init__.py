"""Estimators, which turn samples into parameters, and the protocol for writing your own."""

from lhdist._solvers import Family
from lhdist.estimators._estimator import Estimate, Estimator
from lhdist.estimators._estimator import in_batch as in_batch
from lhdist.estimators._lh import DEFAULT_ETAS as DEFAULT_ETAS
from lhdist.estimators._lh import LH, LMoments
from lhdist.estimators._lh import at_levels as at_levels
from lhdist.estimators._mle import MLE
from lhdist.estimators._mle import GuidedMLE as GuidedMLE
from lhdist.estimators._mom import MoM
from lhdist.estimators._pot import POT
from lhdist.estimators._scipy_mm import ScipyMM as ScipyMM

__all__ = ["LH", "MLE", "POT", "Estimate", "Estimator", "Family", "LMoments", "MoM"]
