"""The long-term sum over a table of seas, with cases that are nearly alike taken together."""

import functools

import numpy as np

from lhdist._lib import Floats, Ints, run_all
from lhdist.airgap._deck._moments import CASES_AT_ONCE, DeckMoments
from lhdist.airgap._deck._upwell import Drops, upwell_of
from lhdist.climate import Climate
from lhdist.results import LongTerm, long_term_by_point, table_ends

#: Fewer cases than this are summed as they are, since merging would save little.
_FEW_CASES = 5000
#: Of ln(sigma) and ln(frequency). Merging within these moves a return level by under 3e-5 of it.
_SIGMA_STEP, _FREQUENCY_STEP = 0.003, 0.1


def sum_over_table(
    site: Climate,
    rows: Ints,
    moments: DeckMoments,
    weights: Floats,
    drops: Drops,
    progress: bool | None,
) -> LongTerm:
    """A case is one sea at one heading; `weights` divides a sea's share among its headings."""
    assert site.shares is not None
    shares, hs = site.shares, site.hs
    rows = rows[np.argsort(hs[rows], kind="stable")]
    ends = table_ends(hs[rows])

    def cases(rows: Ints, points: slice) -> tuple[Floats, Floats, Floats]:
        sigma, frequency = (v.reshape(-1, v.shape[-1]) for v in moments.at(rows, points))
        return np.outer(shares[rows], weights).reshape(-1, 1), sigma, frequency

    def merged_at(point: int) -> Floats:
        found = []
        # The ends of the table stay apart, since they tell whether it is long enough.
        for end, group in groups:
            parts = np.array_split(group, 1 + group.size * weights.size // CASES_AT_ONCE)
            each = [_merged(*cases(part, slice(point, point + 1))) for part in parts]
            merged = _merged(*np.hstack(each))
            found.append([*merged, np.full_like(merged[0], hs[group[0 if end < 0 else -1]])])
        return np.hstack(found)

    if rows.size * weights.size < _FEW_CASES:
        heights = np.repeat(hs[rows], weights.size)[:, None]
        share, sigma, frequency, heights = np.broadcast_arrays(*cases(rows, slice(None)), heights)
    else:
        groups = [(end, rows[ends == end]) for end in np.unique(ends)]
        tasks = [functools.partial(merged_at, point) for point in range(moments.n_points)]
        share, sigma, frequency, heights = _padded(run_all(tasks, 1, progress))
    maxima = upwell_of(sigma, site.duration * frequency, drops, np.nan, site.duration, heights)
    return long_term_by_point(maxima, share, site.duration, heights)


def _merged(share: Floats, sigma: Floats, frequency: Floats) -> Floats:
    """Cases in one narrow class of sigma and frequency become one, with their mean values."""
    share, sigma, frequency = share.ravel(), sigma.ravel(), frequency.ravel()
    row, column = (
        np.floor(np.log(values) / step).astype(np.intp)
        for values, step in ((sigma, _SIGMA_STEP), (frequency, _FREQUENCY_STEP))
    )
    classes = row * (np.ptp(column) + 1) + column
    classes -= classes.min()
    weighted = (share, share * sigma, share * frequency)
    sums: Floats = np.array([np.bincount(classes, each) for each in weighted], float)
    sums = sums[:, sums.all(axis=0)]
    sums[1:] /= sums[0]
    return sums


def _padded(by_point: list[Floats]) -> Floats:
    """One array with the points last. Cases with a share of 0 fill up the shorter ones."""
    table = np.empty((4, max(cases.shape[1] for cases in by_point), len(by_point)))
    for point, cases in enumerate(by_point):
        table[..., point] = cases[:, -1:] * [[0], [1], [1], [1]]
        table[:, : cases.shape[1], point] = cases
    return table
