"""The way of a fit: sorted samples, the usable ones, the estimator, the checks."""

import functools
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from lhdist._lib import Floats, Ints, Load, Samples, Workers, quiet, run_all
from lhdist.estimators import LH, Estimate, Estimator, Family, at_levels, in_batch
from lhdist.results._checks import doubts, unusable
from lhdist.results._flaws import Affected, Flaws


class Outcome(NamedTuple):
    """Fits in a flat row, with one entry for each in every array."""

    estimate: Estimate
    n: Ints | int  #: one number if the samples have one length
    flaws: Flaws


class Fitter(NamedTuple):
    """What is fitted and how. A sweep gives a fit at each of `levels` for every sample."""

    family: Family
    method: Estimator
    levels: tuple[int, ...] = ()

    @property
    def each(self) -> int:
        return len(self.levels) or 1

    @quiet
    def __call__(self, block: Floats) -> Outcome:
        """Fit sorted samples of one length."""
        family, method, levels = self
        if flaws := unusable(method, family, block):
            return self._without(flaws, block)
        if levels and isinstance(method, LH):
            estimate = at_levels(levels, method.trim_top, family, block)
        else:
            estimate = method.checked_estimate(family, block)
        n = block.shape[1]
        return Outcome(estimate, n, doubts(family, estimate, block))

    def _without(self, flaws: Flaws, block: Floats) -> Outcome:
        """The samples that have these flaws get no fit, and the others stand."""
        refused = np.any([note.flags for note in flaws.values()], axis=0)
        rest = [] if refused.all() else [(np.flatnonzero(~refused), self(block[~refused]))]
        outcome = self.gather(rest, len(block))
        for flaw, (flags, example, detail) in flaws.items():
            outcome.flaws[flaw] = Affected(flags.repeat(self.each), example * self.each, detail)
        return outcome._replace(n=block.shape[1])

    def gather(self, parts: Sequence[tuple[Ints, Outcome]], count: int) -> Outcome:
        """One outcome for `count` samples, from parts with their positions. The rest is blank."""
        size, flaws = count * self.each, {}
        arrays: dict[str, Any] = {
            "params": np.full((size, len(self.family.names)), np.nan),
            "exact": np.zeros(size, bool),
        }
        n, trim_top = np.zeros(size, np.intp), 0
        for positions, (estimate, lengths, found) in parts:
            places = (positions[:, None] * self.each + np.arange(self.each)).ravel()
            n[places], trim_top = lengths, max(trim_top, estimate.trim_top)
            for name, blank in (("params", 0), ("exact", 0), ("eta", -1), ("body", np.nan)):
                if (values := getattr(estimate, name)) is not None:
                    if name not in arrays:
                        arrays[name] = np.full((size, *values.shape[1:]), blank)
                    arrays[name][places] = values
            for flaw, note in found.items():
                if flaw not in flaws:
                    flaws[flaw] = Affected(np.zeros(size, bool), places[note.example], note.detail)
                flaws[flaw].flags[places] = note.flags
        return Outcome(Estimate(**arrays, trim_top=trim_top), n, flaws)


def run(
    work: Sequence[tuple[Samples, Sequence[Fitter]]], workers: Workers, progress: bool | None
) -> list[list[Outcome]]:
    """Fit each set of samples by each of its fitters. A block is sorted or drawn only once."""
    plans = [samples.blocks(np.arange(samples.count)) for samples, _ in work]
    tasks = [
        functools.partial(_fit_block, load, fitters)
        for plan, (_, fitters) in zip(plans, work, strict=True)
        for _, load in plan
    ]
    results, outcomes = iter(run_all(tasks, workers, progress)), []
    for plan, (samples, fitters) in zip(plans, work, strict=True):
        blocks = [(positions, next(results)) for positions, _ in plan]
        outcomes.append(
            [
                fitter.gather([(positions, found[i]) for positions, found in blocks], samples.count)
                for i, fitter in enumerate(fitters)
            ]
        )
    return outcomes


def _fit_block(load: Load, fitters: Sequence[Fitter]) -> list[Outcome]:
    block = load()
    with in_batch():
        return [fitter(block) for fitter in fitters]
