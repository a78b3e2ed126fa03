"""The `Distribution` base class, and the families."""

from lhdist.distributions._distribution import Distribution
from lhdist.distributions._hermite import Hermite, hermite
from lhdist.distributions._quadratic_weibull import QuadraticWeibull, quadratic_weibull
from lhdist.distributions._rayleigh_stokes import RayleighStokes, rayleigh_stokes
from lhdist.distributions._weibull3 import Weibull3, weibull3

__all__ = [
    "Distribution",
    "Hermite",
    "QuadraticWeibull",
    "RayleighStokes",
    "Weibull3",
    "hermite",
    "quadratic_weibull",
    "rayleigh_stokes",
    "weibull3",
]
