"""Maximum likelihood."""

import contextlib
import itertools
import math
from collections.abc import Mapping
from typing import Any, ClassVar

import attrs
import numpy as np
from scipy.stats import CensoredData, rv_continuous

from lhdist._lib import Configurable, Floats, own_fit, quiet, silenced, support_of
from lhdist._solvers import Family, Likelihood, Summit, shape_space
from lhdist.estimators._estimator import Estimate, Estimator

_NO_MAXIMUM = (
    "the likelihood has no maximum inside the family for this sample, so the fit is where the "
    "search ended; fit by LMoments(), or fix a parameter"
)
_LEFT_OUT = (
    "the fit leaves out the values at or below the fixed location, {} in all, because {} has no "
    "likelihood there; lower floc, or fit by LMoments()"
)


@attrs.frozen
class MLE(Estimator):
    """Maximum likelihood, which ``method="MLE"`` and the default of `fit` also give.

    The smallest values steer the likelihood as much as the largest, so use it for comparison, for
    annual maxima and for censored data. For the tail of wave crests, prefer `Blend` or `LH`.

    See Also
    --------
    LMoments : The fit from which the search starts.

    Notes
    -----
    The search takes Newton's steps from the L-moment fit, and goes on with a simplex where the
    likelihood has corners. If the likelihood then falls away on all sides, that is the result.
    If not, scipy's own fit is tried too, and the higher likelihood wins. Where scipy solves a
    family's equations without a search, as for the normal distribution, that solution is used.

    A pole is no maximum. There the likelihood grows without bound, as for a Weibull with c < 1
    whose location runs to the smallest value. A true maximum wins over a pole. If there is none,
    the fit has ``exact=False``. So has a fit that leaves out values, as scipy does, because they
    lie at or below a fixed location, where the density is zero.

    Examples
    --------
    >>> from scipy import stats
    >>> import lhdist
    >>> loc, scale = lhdist.fit(stats.norm, [1.0, 2.0, 3.0, 6.0], method=MLE())
    >>> print(f"{loc:.4f} {scale**2:.4f}")
    3.0000 3.5000
    """

    #: scipy's starting values, by the names of the parameters, and its optimizer.
    _guidance: ClassVar[tuple[Mapping[str, float], Any]] = {}, None

    @quiet
    def estimate(self, family: Family, samples: Floats | CensoredData) -> Estimate:
        with silenced():
            if isinstance(samples, CensoredData):
                summits, lost = [self._search(family, samples)], np.zeros(1, int)
            else:
                rows = _above_bound(family, samples)
                summits = [self._standardised(family, values) for values in rows]
                lost = samples.shape[1] - np.array([len(values) for values in rows])
        params = np.array([s.params if s.cost < np.inf else np.nan * s.params for s in summits])
        exact = np.array([summit.is_maximum for summit in summits]) & (lost == 0)
        first = (~exact & ~np.isnan(params[:, -1])).argmax()
        return Estimate(
            params,
            exact,
            message=_LEFT_OUT.format(lost[first], family.name) if lost[first] else _NO_MAXIMUM,
            failure=f"no parameters of {family.name} were found with a support that covers all "
            "values; check that the fixed parameters allow the smallest and the largest",
            kind="inexact",
        )

    def _standardised(self, family: Family, values: Floats) -> Summit:
        """An offset would round the location, and scipy's solvers expect numbers of order one."""
        middle, spread = values[len(values) // 2], values[-1] - values[0]
        offset = middle if abs(middle) > 1e3 * spread and "loc" in family.free else 0.0
        unit = 1.0 if 0.1 < spread < 1e4 else 2.0 ** np.round(np.log2(spread))
        if any(self._guidance) or (offset, unit) == (0, 1):
            return self._search(family, values)
        fixed = {k: v / unit if k in ("loc", "scale") else v for k, v in family.fixed.items()}
        summit = self._search(Family(family.dist, fixed), (values - offset) / unit)
        summit.params[-2:] = summit.params[-2:] * unit + [offset, 0]
        return summit

    def _search(self, family: Family, data: Floats | CensoredData) -> Summit:
        likelihood, (guesses, optimizer) = Likelihood(family, data), self._guidance
        if optimizer is not None:
            start = with_guesses(family, likelihood.start(), guesses)
            return likelihood.summit(scipy_fit(family, data, start, optimizer=optimizer))
        if (solved := _without_search(family, data)) is not None:
            summit = likelihood.summit(solved)
            if summit.is_maximum and summit.cost < np.inf:
                return summit
        summits = [likelihood.climb(first := likelihood.start())]
        if isinstance(data, CensoredData):
            # Censored values pile up like a bound, and a start that takes them for one stays there.
            trim_top = min(math.ceil(100 * data.num_censored() / len(data)), len(data) // 4)
            summits.append(likelihood.climb(likelihood.start(trim_top)))
            if not all(summit.is_alone for summit in summits):
                summits.append(likelihood.climb(likelihood.start(None)))
        if guesses:
            guessed = np.array([*with_guesses(family, first, guesses).values()])
            summits.append(likelihood.climb(guessed))
        best = min(summits, key=_rank)
        if best.is_alone and not guesses:
            return best
        with contextlib.suppress(ValueError, ArithmeticError, RuntimeError):
            theirs = likelihood.summit(scipy_fit(family, data, guesses))
            if _rank(theirs) < _rank(best):
                best = min(best, likelihood.climb(theirs.params), key=_rank)
        return best


@attrs.frozen(repr=False)
class GuidedMLE(MLE):
    """``method="MLE"`` with scipy's starting values, for a further search, or its optimizer."""

    _guidance: tuple[Mapping[str, float], Any] = attrs.field(hash=False)  # type: ignore[misc]

    def __repr__(self) -> str:
        return "MLE()"


def _above_bound(family: Family, samples: Floats) -> list[Floats]:
    """Each row without the values to which a fixed location leaves no density, whatever the fit."""
    if samples[:, 0].min() > (loc := family.fixed.get("loc", -np.inf)):
        return list(samples)
    space = shape_space(family)
    shapes = list(space.shapes(space.trials()[0]))
    if support_of(family.dist, shapes)[0] != 0:
        return list(samples)
    keeps_bound = 0 < family.dist.pdf(0, *shapes) < np.inf
    rows = (row[row.searchsorted(loc, "left" if keeps_bound else "right") :] for row in samples)
    return [
        kept if len(set(kept)) > len(family.free) else row
        for kept, row in zip(rows, samples, strict=True)
    ]


def _rank(summit: Summit) -> tuple[bool, bool, float]:
    return summit.cost == np.inf, summit.is_pole, summit.cost


def with_guesses(family: Family, params: Floats, guesses: Mapping[str, float]) -> dict[str, float]:
    """Starting values by name: the fixed ones, else the user's guesses, else `params`."""
    return {**dict(zip(family.names, params, strict=True)), **guesses, **family.fixed}


def scipy_fit(family: Family, data: Any, start: Mapping[str, float], **options: Any) -> Floats:
    """scipy's own fit, from the starting values that are given."""
    shapes = [start[name] for name in itertools.takewhile(start.__contains__, family.names[:-2])]
    placed = {name: start[name] for name in ("loc", "scale") if name in start}
    fixed = {f"f{name}": value for name, value in family.fixed.items()}
    return np.array(own_fit(family.dist)(data, *shapes, **placed, **fixed, **options), float)


def _without_search(family: Family, data: Any) -> Floats | None:
    """The family's own fit, if that needs no optimizer."""

    def refuse(*_: Any, **__: Any) -> None:
        raise NotImplementedError

    if isinstance(family.dist, Configurable) or type(family.dist).fit is rv_continuous.fit:
        return None
    with contextlib.suppress(ValueError, ArithmeticError, RuntimeError, TypeError):
        return scipy_fit(family, data, {}, optimizer=refuse)
    return None
