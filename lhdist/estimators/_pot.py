"""Peaks over a threshold."""

import bisect
import numbers

import attrs
import numpy as np

from lhdist._lib import Floats
from lhdist._solvers import Family
from lhdist.estimators._estimator import Estimate, Estimator, changed
from lhdist.estimators._lh import LMoments

#: The values below the threshold are kept as this many quantiles.
_BODY_KNOTS = 33

_TIED = "the values above the threshold are all equal; raise the rate"


@attrs.frozen(repr=False)
class POT(Estimator):
    """Peaks over a threshold: fits only the largest values of the sample.

    The parameters describe those peaks alone. Probabilities, maxima and intervals refer to all
    waves.

    Parameters
    ----------
    rate : float
        The share of the sample that is fitted: 0.1 for the largest tenth. The threshold is the
        largest value that is left out.
    method : Estimator, optional
        How the peaks are fitted. By default by L-moments.
    excesses : bool, optional
        Fits the excesses over the threshold, as textbooks do for the exponential and the
        generalised Pareto distribution. `loc` is then held at each sample's threshold. Do not use
        ``floc=0`` for this: it would start the distribution at zero, far below the peaks.

    See Also
    --------
    LH : Weighs the tail more, without a threshold.

    Notes
    -----
    Above the threshold, the probability of exceedance is that of the fitted distribution times
    the share that was fitted. Below it, the result keeps 33 quantiles of the sample itself.

    Examples
    --------
    >>> from scipy import stats
    >>> import lhdist
    >>> crests = lhdist.weibull3.rvs(2.0, scale=5.0, size=1000, random_state=1)  # simulated
    >>> fit = lhdist.fit(stats.genpareto, crests, method=POT(0.1, excesses=True))
    >>> print(f"threshold {fit.params['loc']:.1f} m, once in 1000 waves {fit.isf(0.001):.1f} m")
    threshold 7.6 m, once in 1000 waves 13.0 m
    """

    rate: float
    method: Estimator = attrs.field(factory=LMoments)
    excesses: bool = attrs.field(default=False, kw_only=True)

    def __repr__(self) -> str:
        excesses = ", excesses=True" if self.excesses else ""
        return f"{type(self).__name__}(rate={self.rate!r}, method={self.method!r}{excesses})"

    def __attrs_post_init__(self) -> None:
        if isinstance(self.rate, bool) or not (
            isinstance(self.rate, numbers.Real) and 0 < self.rate <= 1
        ):
            raise ValueError(
                f"rate is the share to fit, above 0 and at most 1, got {self.rate!r}; "
                "for the largest 30%, pass 0.3"
            )
        if not isinstance(self.method, Estimator) or isinstance(self.method, POT):
            raise TypeError(
                f"method must be another estimator, such as LMoments(), got {self.method!r}"
            )

    def estimate(self, family: Family, samples: Floats) -> Estimate:
        n = samples.shape[1]
        rest = n - self._count(n)
        body = samples[:, np.linspace(0, max(rest - 1, 0), _BODY_KNOTS).round().astype(int)]
        threshold = body[:, -1:] if self.excesses else 0.0
        peaks = samples[:, rest:] - threshold
        # Estimators are promised rows that vary; what comes of the others is discarded.
        tied = peaks[:, 0] == peaks[:, -1]
        peaks[tied] = np.arange(n - rest)
        found = self.method.checked_estimate(self._of_peaks(family), peaks)
        if self.excesses and np.any(family.ppf(0.05, *found.params.T[:-2]) < 0):
            raise ValueError(
                f"{family.name} has values below its location, so it cannot describe excesses; "
                "leave out excesses=True, or fit expon, genpareto or weibull3"
            )
        found.params[:, -2:-1] += threshold
        found.params[tied] = np.nan
        return attrs.evolve(
            found,
            failure=_TIED if tied[np.isnan(found.params[:, -1]).argmax()] else found.failure,
            body=np.column_stack([np.full(len(body), 1 - rest / n), body]),
        )

    def min_size(self, family: Family) -> int:
        least = self.method.min_size(self._of_peaks(family))
        return bisect.bisect_left(range(int(least / self.rate) + 2), least, key=self._count)

    def explain_too_short(self, family: Family, n: int) -> str:
        return (
            f"{self!r} keeps {self._count(n)} of {n} values, but needs at least "
            f"{self.method.min_size(self._of_peaks(family))}; raise the rate, or give more data"
        )

    def at_level(self, eta: int | None) -> "POT":
        return changed(self, method=self.method.at_level(eta))

    def cautious(self, errors: float) -> "POT":
        return self._with(self.method.cautious(errors))

    def optimistic(self, errors: float) -> "POT":
        return self._with(self.method.optimistic(errors))

    def _with(self, method: Estimator) -> "POT":
        return self if method is self.method else changed(self, method=method)

    def _count(self, n: int) -> int:
        return int(self.rate * n + 0.5)

    def _of_peaks(self, family: Family) -> Family:
        if not self.excesses:
            return family
        if "loc" in family.fixed:
            raise ValueError("excesses=True holds loc at the threshold already; leave out floc")
        if family.free == ("loc",):
            raise ValueError(
                "excesses=True holds loc, so there is nothing to fit; free a parameter"
            )
        return Family(family.dist, {**family.fixed, "loc": 0.0})
