"""Simulated crest distributions with known quantiles, each a function of a standard exponential E.

The first four are the reference tails. The rule for the level was tuned on those and on `TUNING`,
and never on `HELD_OUT`.
"""

from collections.abc import Callable

import numpy as np
from scipy import special, stats

from lhdist import quadratic_weibull

Tail = Callable[[np.ndarray], np.ndarray]


def rayleigh(e: np.ndarray) -> np.ndarray:
    return np.sqrt(2 * e)


def of(frozen: object) -> Tail:
    return lambda e: frozen.isf(np.exp(-e))


def normal(e: np.ndarray) -> np.ndarray:
    return -special.ndtri_exp(-e)


def run_up(gain: float, start: float) -> Tail:
    return lambda e: rayleigh(e) + gain * np.maximum(e - start, 0)


def limited(limit: float, slope: float) -> Tail:
    return lambda e: np.minimum(rayleigh(e), limit) + slope * np.maximum(rayleigh(e) - limit, 0)


def mixture(share: float, ratio: float) -> Tail:
    x = np.linspace(0, 9 * ratio, 4001)
    hazard = -np.log((1 - share) * np.exp(-(x**2) / 2) + share * np.exp(-((x / ratio) ** 2) / 2))
    return lambda e: np.interp(e, hazard, x)


def broad_band(small: float) -> Tail:
    """Rayleigh crests among which a share are ripples."""
    x = np.linspace(0, 9, 4001)
    hazard = -np.log((1 - small) * np.exp(-(x**2) / 2) + small * np.exp(-x / 0.2))
    return lambda e: np.interp(e, hazard, x)


REFERENCE: dict[str, Tail] = {
    "linear": rayleigh,
    "second order": lambda e: rayleigh(e) + 0.2 * e,
    "breaking": of(quadratic_weibull.from_coefficients(alpha=1.915, beta=-0.161, kappa=1.469)),
    "run-up": run_up(0.6, 2),
}

TUNING: dict[str, Tail] = {
    "Weibull 0.8": lambda e: e**1.25,
    "exponential": lambda e: e,
    "Weibull 3.5": lambda e: e ** (1 / 3.5),
    "strong second order": lambda e: rayleigh(e) + 0.8 * e,
    "third order": lambda e: rayleigh(e) + 0.03 * rayleigh(e) ** 3,
    "mild breaking": lambda e: rayleigh(e) - 0.12 * e,
    "saturating": lambda e: 4 * np.tanh(rayleigh(e) / 4),
    "hard saturating": lambda e: 2.5 * np.tanh(rayleigh(e) / 2.5),
    "bent at 2": limited(2, 0.5),
    "bent at 2.6": limited(2.6, 0.3),
    "early run-up": run_up(0.5, 0.7),
    "mild run-up": run_up(0.2, 2),
    "late run-up": run_up(0.8, 3.5),
    "5% at twice the size": mixture(0.05, 2),
    "30% at 1.5 times": mixture(0.3, 1.5),
    "15% ripples": broad_band(0.15),
    "lognormal 0.25": lambda e: np.exp(0.25 * normal(e)),
    "lognormal 0.6": lambda e: np.exp(0.6 * normal(e)),
    "gamma 3": of(stats.gamma(3)),
    "Gumbel": of(stats.gumbel_r(3)),
    "half-normal": of(stats.halfnorm()),
    "normal": lambda e: 4 + normal(e),
    "Pareto 0.15": of(stats.genpareto(0.15)),
    "Pareto -0.2": of(stats.genpareto(-0.2)),
    "GEV, bounded": of(stats.genextreme(0.2, 3)),
    "log-logistic 6": of(stats.fisk(6)),
}

HELD_OUT: dict[str, Tail] = {
    "Weibull 1.3": lambda e: e ** (1 / 1.3),
    "probe A3": of(quadratic_weibull.from_coefficients(alpha=1.728, beta=-0.136, kappa=1.735)),
    "probe R2": of(quadratic_weibull.from_coefficients(alpha=1.627, beta=-0.108, kappa=1.612)),
    "shallow water": lambda e: rayleigh(e) / (1 + 0.15 * rayleigh(e)),
    "bent at 1.5": limited(1.5, 0.6),
    "strong run-up": run_up(1.2, 2.5),
    "quadratic run-up": lambda e: rayleigh(e) + 0.05 * e**2,
    "run-up, then breaking": lambda e: rayleigh(e) + 1.5 * np.tanh(np.maximum(e - 1.5, 0) / 2),
    "1% at three times": mixture(0.01, 3),
    "30% ripples": broad_band(0.3),
    "Rice 2": of(stats.rice(2)),
    "lognormal 0.4": lambda e: np.exp(0.4 * normal(e)),
    "gamma 8": of(stats.gamma(8)),
    "GEV, heavy": of(stats.genextreme(-0.1, 3)),
    "logistic": of(stats.logistic(8)),
    "beta (2, 5)": of(stats.beta(2, 5)),
    "half-t 8": lambda e: stats.t.isf(np.exp(-e) / 2, 8),
    "uniform": lambda e: -np.expm1(-e),
}


def draw(tail: Tail, shape: tuple[int, int], seed: int) -> np.ndarray:
    """Samples along the rows, through a fine table since some quantile functions are slow."""
    root = np.linspace(1e-3, 5, 5001)
    e = np.random.default_rng(seed).standard_exponential(shape)
    return np.interp(np.sqrt(e), root, tail(root**2))


def quantile(tail: Tail, exceedance: float) -> float:
    return float(tail(-np.log([exceedance]))[0])
