"""Where a record goes flat: a probe that is stuck, or one that has met its limit."""

import math

import attrs
import numpy as np

from lhdist._lib import Bools, Floats, Ints
from lhdist.waves._screening._robust_scales import SMALLEST, RobustScales
from lhdist.waves._time_series import LARGEST, runs

#: A hold of a quarter period can hide a third of a crest. Fewer readings tie by chance.
STUCK_PERIODS = 0.25
STUCK_SAMPLES = 5
#: Ties of a quantised record begin and end with a step of fewer quanta than this.
TIE_QUANTA = 8.0
#: In periods. No quantised sea rests this long, however gently it comes and goes.
DEAD_PERIODS = 5.0
#: A value that fewer samples exceed is the probe's limit: a few may be undetected spikes.
STRAYS = 3
#: A stay at the limit is stuck if it outlasts a period and is this many times the usual stay.
LIMIT_STAY = 20.0

#: Crests pile up when the highest span at most this share of what the next ones span,
PILE_SPAN = 0.3
#: and a tail that thins out would give such a pile less often than this.
PILE_CHANCE = 1e-9
#: In sigma. A deeper pile is no noise on a limit, but a few wave groups of like height.
PILE_DEPTH = 0.2
#: This many equal readings make a flat crest; two may straddle a round one.
FLAT_SAMPLES = 3


@attrs.frozen
class Clipping:
    """The crests that a probe's limit, or a deck, has cut off.

    Attributes
    ----------
    level
        The height of the lowest of them, measured from the mean.
    count, share
        How many of the waves kept are clipped, as a number and as a fraction.
    """

    level: float
    count: int
    share: float

    @property
    def trim_top(self) -> int:
        """The `trim_top` to give to `LH`: one per percent of clipped crests, and at least 2."""
        return max(2, round(100 * self.share))


def stuck_stretches(values: Floats, scales: RobustScales) -> tuple[Ints, Ints]:
    """The runs of equal samples that neither quantisation nor clipping explains."""
    starts, stops = runs(values[1:] == values[:-1])
    stops = stops + 1
    long = stops - starts >= max(STUCK_SAMPLES * scales.hold, STUCK_PERIODS * scales.period)
    if not long.any():
        return starts[long], stops[long]
    periods = (stops - starts) / scales.period
    stuck = long & (periods > DEAD_PERIODS)
    stuck[long] |= _is_sharp(values, starts[long], stops[long], scales)

    ordered = values[~np.isnan(values)]
    strays = min(STRAYS, ordered.size - 1)
    ordered.partition([strays, -1 - strays])
    for at_limit in (values[starts] <= ordered[strays], values[starts] >= ordered[-1 - strays]):
        stays = periods[at_limit]
        usual = np.median(stays) if stays.size > STRAYS else 0.0
        stuck[at_limit] &= stays > max(1.0, LIMIT_STAY * usual)
    return starts[stuck], stops[stuck]


def clip_level(peaks: Floats, plateau: Bools, scales: RobustScales) -> float | None:
    """The lowest of the clipped `peaks`, if any are. `plateau` marks those that are flat."""
    falling = np.sort(peaks)[::-1]
    for strays in range(min(STRAYS, peaks.size)):
        if (level := _pile(falling[strays:], scales)) is not None:
            return level
    return float(falling[0]) if peaks.size and plateau[peaks == falling[0]].any() else None


def plateaus(values: Floats, level: float, scales: RobustScales) -> Ints:
    """Where the record rests on `level` in a way that a round, quantised crest would not."""
    starts, stops = runs(values == level)
    long = stops - starts >= FLAT_SAMPLES * scales.hold
    return starts[long][_is_sharp(values, starts[long], stops[long], scales)]


def resolution(values: Floats, height: float, scales: RobustScales) -> float:
    """The step between readings near `height`. Significant digits make it grow with each decade."""
    if not SMALLEST < abs(height) <= LARGEST:
        return scales.quantum
    foot = 10.0 ** (math.ceil(math.log10(abs(height))) - 1)
    sizes = np.abs(values)
    readings = np.unique(np.append(sizes[(sizes > foot) & (sizes <= 10 * foot)], foot))
    return max(scales.quantum, np.diff(readings).min(initial=foot / 10))


def _is_sharp(values: Floats, starts: Ints, stops: Ints, scales: RobustScales) -> Bools:
    before, after = values[np.maximum(starts - 1, 0)], values[np.minimum(stops, values.size - 1)]
    edge = np.fmax(np.abs(values[starts] - before), np.abs(values[starts] - after))
    sharp = edge > TIE_QUANTA * scales.quantum
    decades = np.ceil(np.log10(np.maximum(np.abs(values[starts]), SMALLEST)))
    for decade in np.unique(decades[sharp]):
        within = decades == decade
        sharp[within] = edge[within] > TIE_QUANTA * resolution(values, 10**decade / 2, scales)
    return sharp


def _pile(falling: Floats, scales: RobustScales) -> float | None:
    """The foot of a pile of peaks at the top, which noise on a clipped record does not hide."""
    count = np.arange(2, falling.size * 3 // 4)
    foot = falling[count - 1]
    span = falling[0] - foot + scales.quantum
    span_below = foot - falling[np.minimum(3 * count + 5, falling.size - 1)]
    piled = (span < PILE_SPAN * span_below) & (falling[0] - foot < PILE_DEPTH * scales.sigma)
    if not piled.any():
        return None
    # In an exponential tail, each peak of the pile lies this near its foot with about this chance.
    log_chance = (count[piled] - 1) * np.log(span[piled] / span_below[piled])
    best = np.argmin(log_chance)
    return float(foot[piled][best]) if log_chance[best] < math.log(PILE_CHANCE) else None
