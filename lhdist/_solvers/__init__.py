"""Equations in, shapes out. Nothing here knows an estimator."""

from lhdist._solvers._curve import Curve
from lhdist._solvers._equations import Equations
from lhdist._solvers._family import Family, family_of
from lhdist._solvers._likelihood import Likelihood, Summit
from lhdist._solvers._many_shapes import IterativeSolver
from lhdist._solvers._matcher import Match, Matcher, matcher_for
from lhdist._solvers._quantiles import NO_HOOKS, is_tabulated
from lhdist._solvers._roots import find_root, find_root_of_whole, invert, least_squares
from lhdist._solvers._shapes import shape_space
from lhdist._solvers._systems import LHSystem, OrdinarySystem, System, standard_moments
from lhdist._solvers._tabulated import by_table

__all__ = [
    "NO_HOOKS",
    "Curve",
    "Equations",
    "Family",
    "IterativeSolver",
    "LHSystem",
    "Likelihood",
    "Match",
    "Matcher",
    "OrdinarySystem",
    "Summit",
    "System",
    "by_table",
    "family_of",
    "find_root",
    "find_root_of_whole",
    "invert",
    "is_tabulated",
    "least_squares",
    "matcher_for",
    "shape_space",
    "standard_moments",
]
