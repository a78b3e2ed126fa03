"""A statistic of a whole batch, such as the difference of two probes, over many replicates."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

import attrs
import numpy as np

from lhdist._lib import Bools, Floats, Ints, collected, quiet
from lhdist.results._statistic import Statistic, evaluate, is_by_fit, refuse_nan

if TYPE_CHECKING:
    from lhdist.results._result import FitResult

#: Solvers that stop when a whole batch has converged move a result by less than this share.
_NOISE = 1e-6


@attrs.frozen(eq=False)
class Joint:
    """A statistic that several fits of a batch enter, and its value for the batch itself.

    Its methods take replicates of the batch along a first axis, and call it once for each.
    """

    statistic: Statistic
    fit: FitResult
    estimate: Floats

    def values(self, replicates: FitResult) -> Floats:
        """The statistic of each replicate, with NaN for those in which a fit is lost."""
        return self._at(replicates, range(replicates.shape[0]))

    def influence(self, left_out: FitResult, shares: Floats) -> tuple[Floats, Floats, int]:
        """The jackknives of all samples, each about its own mean; their shares; all their size."""
        moves, weights = [], []
        for sample in self._samples():
            values = self._at(left_out, (sample * k for k in range(len(shares))))
            weights.append(shares[:, sample][:, 0])
            moves.append(values - np.average(values, 0, weights[-1]))
        all_shares = np.concatenate(weights)
        return np.concatenate(moves), all_shares, round(all_shares.sum())

    @quiet
    def reach(self, far: FitResult) -> Floats:
        """The two values that an interval must reach.

        `far` holds the batch itself, the fits of its stretched samples, and then those with
        margins. Chance is independent between samples, but a margin allows for a bias that they
        may share.
        """
        samples, kinds = self._samples(), range(far.shape[0])
        common = self._at(far, kinds)
        alone = np.array([self._at(far, (sample * k for k in kinds)) for sample in samples])
        ends = []
        for side in (-1, 1):
            moves = np.nan_to_num(side * (alone - common[0])).reshape(len(samples), len(kinds), -1)
            # No end lies beyond that for which every sample takes its worst fit.
            worst, which = np.unique(moves.argmax(1).T, axis=0, return_inverse=True)
            limits = side * (self._at(far, np.tensordot(worst, samples, 1)) - common[0])
            limit = limits.reshape(len(worst), -1)[which.ravel(), np.arange(which.size)]
            by_chance = np.fmin(np.hypot.reduce(moves.max(1)), np.fmax(limit, moves.max((0, 1))))
            ends.append(self.estimate + side * by_chance.reshape(self.estimate.shape))
        ends += [*common[2:]]
        return np.array([np.fmin.reduce(ends), np.fmax.reduce(ends)])

    def _samples(self) -> Bools:
        """For each sample, the fits that are of it. Those of a sweep share one."""
        rows = self.fit._rows
        return np.equal.outer(np.unique(rows[self.fit.success]), rows)

    def _at(self, replicates: FitResult, choices: Iterable[int | Ints]) -> Floats:
        """The statistic for batches in which each fit comes from the replicate that is chosen."""
        found, values = replicates.success | ~self.fit.success, []
        shape = self.estimate.shape
        with collected():
            for choice in choices:
                place = (choice, *np.indices(self.fit.shape, sparse=True))
                if found[place].all():
                    values.append(evaluate(self.statistic, replicates.select(place), shape))
                    refuse_nan(values[-1], ~np.isnan(self.estimate), "some of the replicates")
                else:
                    values.append(np.full(shape, np.nan))
        return np.array(values)


def joint_of(
    statistic: Statistic, fit: FitResult, estimate: Floats, replicates: FitResult
) -> Joint | None:
    """None if the statistic gives values for each fit that depend on that fit alone."""
    if is_by_fit(estimate, fit) and not _mixes(statistic, replicates, estimate.shape):
        refuse_nan(estimate, fit.success, "the fit itself")
        return None
    if np.all(fit.success):
        refuse_nan(estimate, True, "the batch itself")
    elif np.isnan(estimate).all() or not np.any(fit.success):
        raise ValueError(
            "the statistic rests on samples that have no fit; leave them out with "
            "fit.select(fit.success)"
        )
    return Joint(statistic, fit, estimate)


@quiet
def _mixes(statistic: Statistic, replicates: FitResult, size: tuple[int, ...]) -> bool:
    """Whether the values of one fit change with another fit. Their shape cannot tell.

    Two replicates are shuffled together, once for each binary digit of a fit's place, so that any
    two fits are parted at least once.
    """
    shape = replicates.shape[1:]
    places = np.arange(np.prod(shape, dtype=int)).reshape(shape)
    if places.size < 2:
        return False
    order = np.argsort(~replicates.success, axis=0, kind="stable")[:2]
    pair = np.take_along_axis(replicates._index, order, 0)

    def at(index: Ints) -> Floats:
        return evaluate(statistic, replicates._arranged(index), size)

    with collected():
        first, second = map(at, pair)
        # A large constant in the statistic must not hide the moves.
        moves = np.fmax.reduce(np.abs(first - second), None, initial=0)
        noise = np.fmin(_NOISE * np.abs(first), np.fmax(moves / 100, 1e-12 * np.abs(first)))
        for digit in range((places.size - 1).bit_length()):
            taken = (places >> digit) % 2 == 1
            mixed, wanted = at(np.where(taken, pair[1], pair[0])), np.where(taken, second, first)
            if ((np.abs(mixed - wanted) > noise) | (np.isnan(mixed) != np.isnan(wanted))).any():
                return True
    return False
