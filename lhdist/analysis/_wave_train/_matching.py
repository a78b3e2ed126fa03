"""The waves of a record in time, and whether two records hold the same ones."""

import functools
import math
from typing import Any, NamedTuple

import attrs
import numpy as np
from scipy import fft

from lhdist._lib import Bools, Floats
from lhdist.waves import Screening, Waves

#: A record is kept with about this many samples per wave, and compared with this many.
KEPT_SAMPLES, COMPARED_SAMPLES = 24, 6

#: The spectrum counts up to this multiple of 1 / Tz. Above it there is more noise than sea.
HIGHEST_HARMONIC = 5

#: A weaker correlation leaves two records no luck in common.
LEAST_CORRELATION = 0.4
#: Unrelated records exceed this multiple of their usual squared correlation at one lag in 3e6.
BEYOND_CHANCE = 15.0

#: A record whose clock spans more waves than this has jumped, and would not fit the memory.
MOST_WAVES = 1_000_000


@attrs.frozen(eq=False, slots=False)
class WaveTrain:
    """The sound waves, and the surface at a coarser step, in the file's own terms."""

    #: With their copies, if the train repeats.
    waves: Waves
    #: The times of the peaks that are fitted, and the time after which the train comes again.
    counted: Floats
    period: float | None
    time: Floats
    surface: Floats
    step: float

    @property
    def span(self) -> float:
        return float(self.time[-1] - self.time[0])

    def holds(self, times: Floats) -> Bools:
        """Whether each time lies within a sound wave."""
        wave = np.searchsorted(self.waves.starts, times, "right") - 1
        return (wave >= 0) & (times - self.waves.starts[wave] <= self.waves.periods[wave])

    def shares(self, other: "WaveTrain", lag: float) -> Bools:
        """Which of the counted waves `other`, whose clock is `lag` ahead, has in any pass."""
        times = self.counted + lag
        if (period := self.period or other.period) is None:
            return other.holds(times)
        first = other.time[0] + (times - other.time[0]) % period
        passes = first[:, None] + np.arange(0, other.span, period)
        return np.count_nonzero(other.holds(passes), axis=1) > 0

    def sampled(self, step: float) -> Floats:
        """The surface at even steps from the first sample on, with 0 outside the waves."""
        times = self.time[0] + step * np.arange(self.span / step)
        return np.where(self.holds(times), np.interp(times, self.time, self.surface), 0.0)

    @functools.cached_property
    def mean_period(self) -> float:
        """T1, which is m0 / m1 of the spectrum in hertz."""
        surface = self.sampled(self.step)
        size = fft.next_fast_len(surface.size, real=True)
        power, hertz = np.abs(fft.rfft(surface, size)) ** 2, fft.rfftfreq(size, self.step)
        power[hertz > HIGHEST_HARMONIC / self.waves.tz] = 0
        return float(power.sum() / (power @ hertz))

    def std_during(self, other: "WaveTrain", lag: float) -> float:
        """The standard deviation while `other`, whose clock is `lag` ahead, has waves too."""
        own = self.holds(self.time)
        squares = self.surface[own] ** 2
        shared = squares[other.holds(self.time[own] + lag)]
        # As a ratio, since the coarser step takes a little off the variance.
        return self.waves.std * math.sqrt(shared.mean() / squares.mean())


def wave_train(values: Floats, time: Floats, screening: Screening) -> WaveTrain | None:
    """The train that was cut from `values`. None if the time runs back or jumps far."""
    waves = _with_copies(screening)
    if len(waves) == 0 or not (time[1:] >= time[:-1]).all():
        return None
    if time[-1] - time[0] > MOST_WAVES * waves.tz:
        return None
    first, last = time.searchsorted([waves.starts, waves.starts + waves.periods])
    per_wave = np.mean(last - first)
    width = max(int(per_wave / KEPT_SAMPLES), 1)
    count = values.size // width
    times, means = (x[: count * width].reshape(count, width).mean(1) for x in (time, values))
    # A false sample may share its mean with the edge of a good wave.
    surface = np.nan_to_num(means - waves.mean).clip(waves.troughs.min(), waves.crests.max())
    step = float(waves.tz * width / per_wave)
    return WaveTrain(waves, screening.waves.times, screening.repeat_period, times, surface, step)


def _with_copies(screening: Screening) -> Waves:
    kept, out = screening.waves, screening.left_out
    if screening.repeat_period is None:
        return kept
    copies = np.array(out.reasons, str) == "repeat"
    order = np.argsort(np.append(kept.starts, out.starts[copies]))
    names = ("crests", "troughs", "times", "starts", "periods")
    columns: dict[str, Any] = {
        name: np.append(getattr(kept, name), getattr(out, name)[copies])[order] for name in names
    }
    return attrs.evolve(kept, **columns)


class Match(NamedTuple):
    """How a record follows the incident wave: `lag` seconds later, by the two files' clocks."""

    lag: float
    correlation: float
    same_train: bool


def match(response: WaveTrain, incident: WaveTrain) -> Match:
    """Find the lag at the peak of the envelope of the cross-correlation.

    The envelope ignores a shift of phase, which a hull or a distance between the probes causes.
    """
    step = max(incident.waves.tz, response.span / MOST_WAVES) / COMPARED_SAMPLES
    late, early = response.sampled(step), incident.sampled(step)
    size = fft.next_fast_len(late.size + early.size, real=True)
    cross = fft.rfft(late, size) * fft.rfft(early, size).conj()
    envelope = 2 * np.abs(fft.ifft(cross, size))
    peak = int(envelope.argmax())
    shift = peak if peak < late.size else peak - size

    pairs = np.count_nonzero(late) * np.count_nonzero(early)
    late, early = late[max(shift, 0) :], early[max(-shift, 0) :]
    late, early = late[: early.size], early[: late.size]
    both = (late != 0) & (early != 0)
    if not both.any():
        return Match(0.0, 0.0, False)
    before, top, after = envelope.take([peak - 1, peak, peak + 1], mode="wrap")
    correlation = min(top / (np.linalg.norm(late[both]) * np.linalg.norm(early[both])), 1.0)
    by_chance = envelope @ envelope * both.sum() / pairs
    between = (after - before) / (2 * (2 * top - before - after))
    return Match(
        float(response.time[0] - incident.time[0] + step * (shift + between)),
        float(correlation),
        bool(correlation >= LEAST_CORRELATION and top**2 > BEYOND_CHANCE * by_chance),
    )
