"""A wave train that comes round again, as wave makers and simulators make it.

A sum of evenly spaced frequencies repeats its groups after one over their spacing. The waves in the
groups may come back at another phase, so it is the envelope of the autocorrelation that is read.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy import fft, ndimage

from lhdist._lib import Bools, Floats
from lhdist.waves._time_series import runs

#: In waves. No resonance remembers its phase for long after this, but a repeat does for ever.
MEMORY = 50
#: A repeat makes up this share of what the usual correlation lacks of being perfect,
LEAST_GAIN = 0.4
#: and a random sea would do as well at one lag with a chance of exp(-SURPRISE).
SURPRISE = 16.0
#: In waves. A shorter overlap proves nothing, and its copies change no fit.
FEWEST = 20
#: Rounding and the ends of the record make a higher correlation meaningless.
PERFECT = 0.995
#: A record that correlates this well at most lags holds little else than one tone.
STEADY = 0.98
#: The period is the shortest lag that has this share of the correlation of its multiple.
AS_GOOD = 0.9
#: In waves. The record is brought to one size over this time, so that ramps and storms count alike.
LEVELLED = 8
#: In waves. Whether a part of the record takes part in the repeat is judged over this time, or
#: over a longer one if noise makes the passes unlike.
COMPARED = 30
#: Runs in several wave trains may be joined in one record, and each may repeat.
MOST_REPEATS = 20


class Repeat(NamedTuple):
    """The steps from `start` to `stop` hold one train, which comes again after `period` steps."""

    start: float
    stop: float
    period: float


def find_repeats(series: Floats, per_wave: float) -> list[Repeat]:
    """The repeats in an even `series` of changes, with NaN for gaps and `per_wave` steps a wave."""
    known = ~np.isnan(series)
    series = np.where(known, series, 0.0)
    power = ndimage.uniform_filter1d(series**2, math.ceil(LEVELLED * per_wave))
    if not power.any():
        return []
    series /= np.sqrt(power + 0.01 * power.mean())
    series[known] -= series[known].mean()

    repeats: list[Repeat] = []
    while len(repeats) < MOST_REPEATS and (period := _period(series, known, per_wave)):
        found = _parts_that_repeat(series, known, period, per_wave)
        if not found:
            break
        for start, stop, _ in found:
            copies = slice(round(start + period), round(stop))
            series[copies], known[copies] = 0.0, False
        repeats += found
    return repeats


def _period(series: Floats, known: Bools, per_wave: float) -> float | None:
    """The shortest lag after which the series is more like itself than chance allows."""
    if not series.any():
        return None
    correlation, pairs = _autocorrelation(series, known)
    # A steady tone, such as a hum or regular waves, correlates at every lag.
    usual = np.median(correlation[pairs > pairs[0] / 4])
    gain = (correlation - usual) / max(1 - usual, 1 - STEADY)
    # Bartlett's formula: the steps that make one independent value, from the shorter lags.
    reach = np.minimum(np.arange(series.size) // 2, round(2 * MEMORY * per_wave))
    squares = np.maximum(gain**2, (1 - usual) * correlation**2) * (pairs / pairs[0]) ** 2
    memory = np.maximum(2 * np.cumsum(squares)[reach] - 1, 1)
    gain = gain.clip(0, PERFECT)
    surprise = (1 - pairs / memory) * np.log1p(-(gain**2))
    found = (surprise > SURPRISE) & (gain > LEAST_GAIN) & (pairs > FEWEST * per_wave)
    found[: round(min(MEMORY * per_wave, pairs[0] / 3))] = False
    if not found.any():
        return None

    best = np.argmax(surprise * found)
    # The first run of high correlation is the one about lag 0.
    starts, stops = runs(gain >= AS_GOOD * gain[best])
    if starts.size < 2 or starts[1] > best:
        return None
    best = starts[1] + np.argmax(correlation[starts[1] : stops[1]])
    before, top, after = correlation.take([best - 1, best, best + 1], mode="clip")
    bend = 2 * top - before - after
    return float(best + (np.clip((after - before) / (2 * bend), -1, 1) if bend > 0 else 0))


def _autocorrelation(series: Floats, known: Bools) -> tuple[Floats, Floats]:
    """At each lag, the envelope of the correlation between the known pairs, and their number."""
    n = series.size
    size = fft.next_fast_len(2 * n, real=True)
    products = 2 * np.abs(fft.ifft(np.abs(fft.rfft(series, size)) ** 2, size)[:n])
    if known.all():
        energy, pairs = np.cumsum(series**2), np.arange(n, 0.0, -1)
        early, late = energy[::-1], energy[-1] - np.append(0, energy[:-1])
    else:
        squares, mask = fft.rfft([series**2, known], size)
        energy, pairs = fft.irfft([squares * mask.conj(), np.abs(mask) ** 2], size)
        early, late, pairs = np.roll(energy[::-1], 1)[:n], energy[:n], pairs[:n]
    return np.minimum(products / np.sqrt(np.maximum(early * late, 1)), 1), pairs


def _parts_that_repeat(
    series: Floats, known: Bools, period: float, per_wave: float
) -> list[Repeat]:
    """Where the series follows what it did one period before, or nothing says otherwise."""
    n, lag = series.size, round(period)
    analytic = 2 * fft.ifft(fft.rfft(series), n) * known
    products = analytic[lag:] * analytic[:-lag].conj()
    if not products.any():
        return []
    along = (products * np.exp(-1j * np.angle(products.sum()))).real
    likeness = along.sum() / np.abs(products).sum()
    # Above zero where the two are at least half as alike as on the whole.
    excess = along - np.abs(products) * likeness / 2
    width = math.ceil(COMPARED * per_wave / likeness**3)
    starts, stops = runs(ndimage.uniform_filter1d(excess, width) > -1e-9)
    # Where another train begins, a whole period is unlike the one before. Less is a disturbance.
    joined = np.flatnonzero(starts[1:] - stops[:-1] < period / 2)
    starts, stops = np.delete(starts, joined + 1), np.delete(stops, joined)
    return [
        Repeat(start, stop + lag, period)
        for start, stop in zip(starts.tolist(), stops.tolist(), strict=True)
        if excess[start:stop].sum() > 0 and stop - start >= min(2 * width, excess.size / 2)
    ]
