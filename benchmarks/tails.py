"""Simulated crest distributions with known quantiles, each a function of a standard exponential E.

The first four are the reference tails. The rule for the level was tuned on those and on `TUNING`.
The blend and the intervals were tuned on those too, and on `random_tails` with the seed
`TUNING_SEED`. `HELD_OUT` is held out from the rule. For the blend it is only nearly so: its weights
also had to limit the error on "run-up, then breaking", and the limit of its margin was chosen with
all named tails in view. Intervals are scored on random tails of a seed that nothing was tuned on.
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

NAMED = REFERENCE | TUNING | HELD_OUT

TUNING_SEED = 1

#: The roots of E at which tails are tabulated: chances from 1 down to 1e-11.
_ROOTS = np.linspace(1e-3, 5, 5001)


def random_tails(count: int, seed: int) -> dict[str, Tail]:
    """Tails of twelve kinds in turn, with random settings."""
    rng = np.random.default_rng(seed)
    tails = {}
    for i in range(count):
        kinds = _kinds(rng)
        kind = list(kinds)[i % len(kinds)]
        tails[f"{kind} #{i}"] = _tabulated(kinds[kind]())
    return tails


def _kinds(rng: np.random.Generator) -> dict[str, Callable[[], Tail]]:
    between = rng.uniform

    def sea() -> Tail:
        """Second-order crests, half of the time with ripples among them."""
        steepness = between(0, 0.12)
        linear = broad_band(between(0, 0.3)) if between() < 0.5 else rayleigh
        return lambda e: (z := linear(e)) + steepness * z**2

    def bent(slope: float, start: float, tail: Tail) -> Tail:
        """The same crests, but growing `slope` times as fast from E = `start` on."""
        knee, width = tail(np.array([start])), between(0.02, 0.4)
        return lambda e: (x := tail(e)) + (slope - 1) * width * np.logaddexp(0, (x - knee) / width)

    def saturating(limit: float, power: float, tail: Tail) -> Tail:
        return lambda e: (x := tail(e)) / (1 + (x / limit) ** power) ** (1 / power)

    def polynomial(second: float, third: float) -> Tail:
        return lambda e: (z := rayleigh(e)) + second * z**2 + third * z**3

    def wandering() -> Tail:
        """Crests whose growth against Rayleigh's changes at random from one height to the next."""
        slopes = np.interp(_ROOTS, np.linspace(0, 5, 9), rng.normal(0, 0.25, 9).cumsum())
        return lambda e: np.interp(np.sqrt(e), _ROOTS, np.exp(slopes).cumsum() / 700)

    def textbook(*choices: object) -> Tail:
        return of(choices[rng.integers(len(choices))])

    return {
        "Weibull": lambda: of(stats.weibull_min(np.exp(between(-0.45, 1.4)))),
        "sea": sea,
        "polynomial": lambda: polynomial(between(0, 0.6) ** 2, between(0, 0.2) ** 2),
        "run-up": lambda: bent(between(1.3, 4), between(0.5, 4), sea()),
        "breaking": lambda: bent(between(0.25, 0.8), between(0.7, 4), sea()),
        "saturating": lambda: saturating(between(2.5, 8), between(1, 4), sea()),
        "run-up, then breaking": lambda: bent(
            between(0.3, 0.7), between(3, 6), bent(between(1.3, 3), between(0.5, 2.5), sea())
        ),
        "two seas": lambda: mixture(np.exp(between(-4.6, -0.7)), between(1.2, 2.5)),
        "quadratic Weibull": lambda: of(quadratic_weibull(between(-0.08, 0.05), between(1.5, 2.2))),
        "wandering": wandering,
        "light textbook": lambda: textbook(
            stats.genextreme(between(0.05, 0.3), 3),
            stats.genpareto(between(-0.7, -0.05)),
            stats.beta(between(1.2, 3), between(1.5, 9)),
            stats.chi(between(1, 6)),
        ),
        "heavy textbook": lambda: textbook(
            stats.lognorm(between(0.15, 0.8)),
            stats.gamma(between(1.5, 10)),
            stats.genextreme(between(-0.2, 0.05), 3),
            stats.genpareto(between(0, 0.22)),
            stats.fisk(between(5, 14)),
        ),
    }


def _tabulated(tail: Tail) -> Tail:
    values = tail(_ROOTS**2)
    return lambda e: np.interp(np.sqrt(e), _ROOTS, values)


def draw(tail: Tail, shape: tuple[int, int], seed: int) -> np.ndarray:
    """Samples along the rows, through a fine table since some quantile functions are slow."""
    return _tabulated(tail)(np.random.default_rng(seed).standard_exponential(shape))


def quantile(tail: Tail, exceedance: float) -> float:
    return float(tail(-np.log([exceedance]))[0])


def top_of(waves: int, fractile: float = 0.9) -> float:
    """The probability of exceedance of the 90% maximum of so many waves."""
    return float(-np.expm1(np.log(fractile) / waves))
