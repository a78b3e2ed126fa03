"""Simulated sites: hindcasts of any length, and the true return levels from 100,000 years.

Hs is a rising function of a Gaussian process with seasons. Cyclones may come on top of that.
"""

import functools

import attrs
import numpy as np
from numpy.random import Generator
from scipy import optimize, signal, special, stats

from lhdist import waves
from lhdist._lib import Floats, Ints
from lhdist.climate import Climate

HOURS = 8766  # in a year
TRUE_YEARS = 100_000
TZ = waves.SeaState(1, 1).tz  # over Tp


@attrs.frozen
class Weather:
    """A Gaussian process. Times are in hours, and amplitudes in its standard deviations."""

    step: int
    memory: float
    smoothing: float = 0.0
    season: float = 0.0
    between_years: float = 0.0

    def draw(self, years: int, rng: Generator) -> Floats:
        """One value for each step, with a variance of 1."""
        size = HOURS // self.step
        poles = [np.exp(-self.step / hours) for hours in (self.memory, self.smoothing) if hours]
        recursion = np.poly(poles)
        gain = np.linalg.norm(signal.lfilter([1], recursion, np.eye(1, size)[0]))
        noise = rng.standard_normal((years + 1) * size, np.float32)
        values = signal.lfilter([1 / gain], recursion, noise)[size:].reshape(years, size)
        values += self.season * np.cos(2 * np.pi * np.arange(size) / size)
        values += self.between_years * rng.standard_normal((years, 1))
        return values.ravel() / np.sqrt(1 + self.season**2 / 2 + self.between_years**2)

    @functools.lru_cache(maxsize=4)  # noqa: B019
    def highest(self) -> tuple[Ints, Floats]:
        """The steps of `TRUE_YEARS` that can add to a 100-year crest, and their values."""
        rng, steps, values = np.random.default_rng(0), [], []
        for year in range(0, TRUE_YEARS, 200):
            part = self.draw(200, rng)
            high = np.flatnonzero(part > 2.4)
            steps.append(high + year * (HOURS // self.step))
            values.append(part[high])
        return np.concatenate(steps), np.concatenate(values)


@attrs.frozen
class Site:
    """A climate and its crests.

    Hs has a Weibull distribution (shape, location, scale), or with a shape of 0 a lognormal one
    (0, median, deviation). It bends towards `limit`. Cyclones are (number a year, Weibull shape and
    scale of the peak Hs). Tz scatters about a Hs^b for `period` (a, b). With a `depth` the crests
    are Forristall's, and without one Rayleigh's.
    """

    weather: Weather
    heights: tuple[float, float, float]
    period: tuple[float, float] = (4.6, 0.33)
    limit: float = np.inf
    cyclones: tuple[float, float, float] | None = None
    depth: float | None = None

    def crests(self, sea: waves.SeaState | Climate) -> object:
        if self.depth is None:
            return stats.rayleigh(scale=sea.hs / 4)
        return waves.forristall(sea.hs, 0.834 * sea.tp, self.depth)

    def hindcast(self, years: int, rng: Generator) -> Climate:
        values = self.weather.draw(years, rng)
        return self._climate(np.arange(values.size), values, years, rng)

    def true_levels(self, periods: tuple[float, ...]) -> Floats:
        """The crests that one storm exceeds in each period, by counting over `TRUE_YEARS`."""
        seas = self._climate(*self.weather.highest(), TRUE_YEARS, np.random.default_rng(1), True)
        starts = np.flatnonzero(np.diff(seas.time, prepend=-np.inf) > 49 * 3600)
        crests, waves_in_row = self.crests(seas), seas.durations / (TZ * seas.tp)

        @functools.cache
        def rate(crest: float) -> float:
            counts = np.add.reduceat(waves_in_row * crests.sf(crest), starts)
            return -np.expm1(-counts).sum() / TRUE_YEARS

        ends = 0.3 * seas.hs.max(), 1.6 * seas.hs.max()
        return np.array(
            [optimize.brentq(lambda x, r=r: np.log(r * rate(x)), *ends, xtol=1e-3) for r in periods]
        )

    def _climate(
        self, steps: Ints, values: Floats, years: int, rng: Generator, only_high: bool = False
    ) -> Climate:
        shape, location, scale = self.heights
        if shape:
            hs = location + scale * (-special.log_ndtr(-values)) ** (1 / shape)
        else:
            hs = location * np.exp(scale * values)
        if self.cyclones:
            steps, hs = self._with_cyclones(steps, hs, years, rng)
        hs = hs / (1 + (hs / self.limit) ** 4) ** 0.25
        if only_high:  # a sea of under 60% of the 100-year Hs adds nothing to the 100-year crest
            high = hs > 0.6 * np.partition(hs, -years // 50)[-years // 50]
            steps, hs = steps[high], hs[high]
        factor, power = self.period
        tz = factor * hs**power * rng.lognormal(0, 0.07, hs.size)
        tp = np.maximum(tz, 3.1 * np.sqrt(hs)) / TZ  # no steeper than real seas
        step = 3600.0 * self.weather.step
        return Climate(hs, tp, time=step * steps, durations=step, years=years)

    def _with_cyclones(
        self, steps: Ints, hs: Floats, years: int, rng: Generator
    ) -> tuple[Ints, Floats]:
        rate, shape, scale = self.cyclones
        count, step = rng.poisson(rate * years), self.weather.step
        near = np.arange(-24 // step, 24 // step + 1)
        middles = rng.integers(near.size, years * (HOURS // step) - near.size, (count, 1))
        widths = rng.uniform(6, 14, (count, 1)) / step
        more = scale * rng.weibull(shape, (count, 1)) * np.exp(-0.5 * (near / widths) ** 2)
        steps, hs = np.append(steps, middles + near), np.append(hs, more)
        order = np.argsort(steps, kind="stable")
        steps, first = np.unique(steps[order], return_index=True)
        return steps, np.maximum.reduceat(hs[order], first)


_ATLANTIC = Weather(step=3, memory=50, smoothing=6, season=0.9, between_years=0.1)
_STEADY = Weather(step=3, memory=36)
#: The default fit and its interval were chosen on these sites, the interval also on more like them.
TUNING = {
    "Weibull 0.95": Site(_STEADY, (0.95, 0.3, 0.9)),
    "Weibull 1.1": Site(_ATLANTIC, (1.1, 0.4, 1.3), depth=80),
    "Weibull 1.255": Site(_STEADY, (1.255, 0.6, 2.0)),
    "Weibull 1.45": Site(_ATLANTIC, (1.45, 0.7, 2.6), depth=np.inf),
    "Weibull 1.7": Site(_ATLANTIC, (1.7, 0.5, 2.2)),
    "Weibull 2.2": Site(_STEADY, (2.2, 0.4, 1.5), period=(6.0, 0.2)),
    "lognormal 0.4": Site(_STEADY, (0, 1.8, 0.4)),
    "lognormal 0.55": Site(_ATLANTIC, (0, 1.0, 0.55)),
    "bounded, 1.3": Site(_ATLANTIC, (1.3, 0.4, 1.7), limit=10),
    "bounded, lognormal": Site(_STEADY, (0, 1.3, 0.55), limit=11),
    "0.15 cyclones a year": Site(_STEADY, (1.3, 0.3, 1.2), cyclones=(0.15, 2.5, 10)),
    "0.3 cyclones a year": Site(_STEADY, (1.5, 0.3, 1.0), cyclones=(0.3, 1.5, 6)),
    "0.5 cyclones a year": Site(_STEADY, (1.4, 0.3, 0.9), cyclones=(0.5, 1.8, 6)),
    "2 cyclones a year": Site(_ATLANTIC, (1.5, 0.4, 1.1), cyclones=(2, 1.5, 4)),
}

_HOURLY = Weather(step=1, memory=30, smoothing=4, season=0.6, between_years=0.15)
_SLOW = Weather(step=3, memory=80, season=1.3)
#: Nothing was chosen on these.
UNSEEN = {
    "Weibull 0.85, hourly": Site(_HOURLY, (0.85, 0.3, 0.6)),
    "Weibull 1.05": Site(_SLOW, (1.05, 0.4, 1.1), period=(4.2, 0.36)),
    "Weibull 1.35, hourly": Site(_HOURLY, (1.35, 0.6, 2.2), depth=120),
    "Weibull 1.55": Site(_SLOW, (1.55, 0.8, 2.9), depth=np.inf),
    "Weibull 1.9, hourly": Site(_HOURLY, (1.9, 0.6, 1.7), period=(5.5, 0.25)),
    "lognormal 0.47, hourly": Site(_HOURLY, (0, 1.5, 0.47)),
    "bounded, 1.15": Site(_SLOW, (1.15, 0.3, 1.4), limit=11, depth=60),
    "1 cyclone a year": Site(_SLOW, (1.6, 0.4, 1.2), cyclones=(1, 2.0, 5.5)),
    "0.2 cyclones a year": Site(_SLOW, (1.5, 0.4, 1.1), cyclones=(0.2, 2.2, 8)),
}
