"""Tell a gauge whose zero jumps from a body that drifts.

The mean over a wave or two hardly moves in a sea. Under a moored body it moves all the time, and
gently. A run-up lifts it for no longer than a wave. Up and down are treated alike.
"""

from typing import NamedTuple

import numpy as np
from scipy import ndimage

from lhdist._lib import Bools, Floats, Ints
from lhdist.waves._screening._robust_scales import RobustScales, block_means
from lhdist.waves._time_series import indices, runs

#: The mean is followed in so many steps to a period.
STEPS = 4
#: In periods. A shorter rise of the mean may be that of a group of steep waves.
SHORTEST = 3
#: In periods. The mean is compared with its median over this time, or over half of the record.
SURROUNDINGS = 400
#: A jump exceeds this many sigma, and this many times the usual departure that lasts as long.
LEAST, UNUSUAL = 0.6, 9.0
#: In periods. It makes most of its way, which is this share, within this time.
MOST_OF_IT, ABRUPT = 0.7, 2
#: A gauge that shows under this share of the usual waves after a jump may hold green water.
STILL = 0.25


class Jumps(NamedTuple):
    """What the mean of a record does."""

    #: The samples where it has jumped away, and the first of each gentler excursion.
    jumped: Ints
    strays: Ints
    #: The highest crest that the jumps hide, above the record's centre.
    crest: float


NO_JUMPS = Jumps(np.empty(0, np.intp), np.empty(0, np.intp), -np.inf)


def mean_jumps(values: Floats, sound: Bools, scales: RobustScales) -> Jumps:
    """The jumps of the mean among the `sound` samples."""
    width = max(round(scales.period / STEPS), 1)
    period = max(round(scales.period / width), 1)
    edges = np.arange(0, values.size, width)
    surface = (block_means(values, sound, edges) - scales.centre) / scales.sigma
    edges, surface = edges[~np.isnan(surface)], surface[~np.isnan(surface)]
    if surface.size < 10 * SHORTEST * period:
        return NO_JUMPS
    box = np.full(period, 1 / period)
    means = ndimage.convolve1d(surface, np.convolve(box, box))
    held = ndimage.median_filter(means, 2 * SHORTEST * period - 1)
    if np.ptp(held) < LEAST:
        return NO_JUMPS
    base = ndimage.median_filter(held, min(SURROUNDINGS * period, held.size // 2) | 1)
    squares = (surface - means) ** 2
    means, held = means - base, held - base
    limit = max(LEAST, UNUSUAL * np.quantile(np.abs(held), 0.68))

    jumped, gentle = np.zeros(means.size, bool), []
    for sign in (1, -1):
        for start, stop in zip(*runs(sign * held > limit / 2), strict=True):
            # Under a group of long waves, the median flips from side to side.
            if stop - start < SHORTEST * period:
                continue
            height = np.max(sign * held[start:stop])
            # High waves move the mean more, by their run-up or their drift force.
            if height < limit * max(np.sqrt(squares[start:stop].mean() / squares.mean()), 1):
                continue
            around = slice(max(start - period, 0), stop + period)
            part, span = means[around], ABRUPT * period
            if np.abs(part[span:] - part[:-span]).max(initial=0) > MOST_OF_IT * height:
                jumped[around] = True
            else:
                gentle.append(start)
    starts, stops = runs(jumped)
    rows = indices(edges[starts], np.minimum(edges[stops - 1] + width, values.size))

    # The waves ride on the jump. Where they stop, it may be water that stays on the gauge.
    tops = (np.fmax.reduceat(np.where(sound, values, np.nan), edges) - scales.centre) / scales.sigma
    riding = tops - ndimage.maximum_filter1d(np.maximum(held, means), 2 * ABRUPT * period + 1)
    bends = np.abs(np.diff(surface, 2, prepend=surface[0], append=surface[-1]))
    still = ndimage.median_filter(bends, SHORTEST * period) < STILL * np.median(bends)
    crest = -np.inf
    for part in map(slice, starts, stops):
        stays = still[part][: (ABRUPT + SHORTEST) * period].any()
        crest = max(crest, (tops if stays else riding)[part].max())
    return Jumps(rows[sound[rows]], edges[sorted(gentle)], scales.sigma * crest)
