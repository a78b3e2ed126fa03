"""The bootstrap."""

import numbers
from functools import cached_property
from typing import TYPE_CHECKING, get_args

import attrs
import numpy as np
from scipy import special

from lhdist._lib import FitWarning, Floats, Numbers, Seed, Workers, warn, whole_number
from lhdist._resampling import Errors, Interval, errors_of, interval_of
from lhdist.results._joint import joint_of
from lhdist.results._replicates import Kind, far_fits, jackknife, resample
from lhdist.results._statistic import Statistic, evaluate_named, values_of

if TYPE_CHECKING:
    from lhdist.results._result import FitResult

#: A level above the sample's size over this leaves the fit to so few values that intervals fail.
_FEWEST_VALUES = 6


@attrs.frozen(eq=False, repr=False, slots=False)
class Bootstrap:
    """Fits of resamples, which give intervals and errors. `FitResult.bootstrap` makes it.

    A statistic is any function of a `FitResult` that returns a number, or an array, list or dict
    of numbers. For a batch it may give values for each fit, or values of the whole batch, such as
    the difference of two probes.

    Parameters
    ----------
    fit : FitResult
        The fit of the sample itself.
    replicates : FitResult
        A batch, with the resamples along its first axis. Each was fitted as the sample was: with
        the same fixed parameters, and with its own choice of level. A resample that the family
        cannot match exactly keeps its closest fit.
    kind : str
        What the resamples were drawn from.

    See Also
    --------
    FitResult.bootstrap : Draws and fits the resamples.

    Examples
    --------
    >>> from lhdist import LH, weibull3
    >>> crests = weibull3.rvs(2.0, scale=5.0, size=1000, random_state=1)
    >>> resampled = weibull3.fit(crests, method=LH(eta=10)).bootstrap(2000, rng=1)
    >>> low, high = resampled.interval(lambda f: f.expected_maximum(1000))
    >>> print(f"{low:.0f} to {high:.0f} m")
    12 to 15 m
    """

    fit: "FitResult"
    replicates: "FitResult"
    kind: Kind

    @property
    def nearest_share(self) -> Numbers:
        """The share of resamples that the family cannot match exactly, from 0 to 1."""
        return np.mean(self.replicates.success & ~self.replicates.exact, axis=0)

    @property
    def failed_share(self) -> Numbers:
        """The share of resamples that have no fit, and so count in no interval or error."""
        return np.mean(~self.replicates.success, axis=0)

    def error(self, statistic: Statistic) -> Errors:
        r"""How far the resamples' statistic scatters about that of the fit.

        Parameters
        ----------
        statistic : callable
            A function of a `FitResult`, such as ``lambda f: f.isf(0.001)``.

        Returns
        -------
        Errors
            With `bias`, `variance` and `rmse`, in the unit of the statistic.

        Raises
        ------
        ValueError
            If the statistic is NaN for a fit.

        See Also
        --------
        interval : It also allows for errors that resamples cannot show.

        Notes
        -----
        With :math:`T` the statistic of the fit and :math:`T_b` that of resample b of B,

        .. math:: \text{bias} = \bar{T}_b - T, \qquad
            \text{variance} = \frac{\sum_b (T_b - \bar{T}_b)^2}{B - 1}, \qquad
            \text{rmse} = \sqrt{\text{bias}^2 + \text{variance}}

        Examples
        --------
        >>> from lhdist import LH, weibull3
        >>> crests = weibull3.rvs(2.0, scale=5.0, size=1000, random_state=1)
        >>> resampled = weibull3.fit(crests, method=LH(eta=10)).bootstrap(2000, rng=1)
        >>> print(f"{resampled.error(lambda f: f.isf(0.001)).rmse:.1f} m")
        0.4 m
        """
        estimate, named = evaluate_named(statistic, self.fit)
        if joint := joint_of(statistic, self.fit, estimate, self.replicates):
            errors = errors_of(joint.values(self.replicates), estimate)
        else:
            errors = errors_of(values_of(statistic, self.replicates, estimate.shape), estimate)
        return Errors(*map(named, (errors.bias, errors.variance)))

    def interval(self, statistic: Statistic, confidence_level: float = 0.95) -> Interval:
        r"""A confidence interval for the statistic.

        Resamples never hold a crest above the largest one, so they alone give intervals that are
        too low, which is the unsafe side. The interval therefore also reaches the value that a
        heavier tail would give. With few waves it is much longer on that side.

        Parameters
        ----------
        statistic : callable
            A function of a `FitResult`, such as ``lambda f: f.isf(0.001)``. It may join the fits
            of a batch, as ``lambda f: np.diff(f.isf(0.001))`` does; see Notes.
        confidence_level : float, optional
            Between 0 and 1.

        Returns
        -------
        Interval
            The ends `low` and `high`, in the unit of the statistic.

        Raises
        ------
        ValueError
            If the statistic is NaN for a fit, or `confidence_level` is out of range.

        Warns
        -----
        FitWarning
            If there are too few resamples, or if the level of an LH fit is above a sixth of the
            number of values.

        See Also
        --------
        error : The bias and variance of the resamples.
        Blend.cautious : The margin that a blend adds.

        Notes
        -----
        Let z be the normal quantile of the confidence level, 1.96 for 95%. The interval is the
        shortest that holds the estimate and all of these:

        1. The percentile interval of the resamples.
        2. Their bias-corrected and accelerated (BCa) interval. Its acceleration comes from a
           jackknife at 64 ranks. In place of z it has Student's t, with Satterthwaite's degrees
           of freedom, since at high levels a few values carry the estimate.
        3. The fit of the sample with a stretched top. Let the largest :math:`k = \sqrt{n}` values
           lie above the next one by S in all. The i-th largest is raised until it lies above that
           one by at least

           .. math:: \frac{S}{G_k^{-1}(\Phi(-z))} \sum_{j=i}^{k} \frac{1}{j}

           where :math:`G_k` is the gamma distribution of shape k. This is an exponential tail at
           the upper confidence limit of its scale.
        4. The fits by ``cautious(z)`` and ``optimistic(z)``, for an estimator that asks for a
           margin, as `Blend` does.

        A statistic of a whole batch is told from one of each fit by trying it, not by its shape.
        The jackknife and the fits of 3 and 4 then change one sample at a time, and the moves of
        the statistic add as squares. The interval also reaches the value with the margins of 4 in
        all samples at once, since they may share a bias.

        The samples of a batch are resampled independently, which is right for runs in different
        waves. Probes in the same waves rise and fall together, so the interval of their difference
        is wider than it need be, and that of their sum or mean is too narrow. The fits of a
        `sweep` share their resamples.

        References
        ----------
        Efron, "Better Bootstrap Confidence Intervals".

        Examples
        --------
        >>> from lhdist import LH, weibull3
        >>> crests = weibull3.rvs(2.0, scale=5.0, size=100, random_state=1)
        >>> fit = weibull3.fit(crests, method=LH(eta=4))
        >>> low, high = fit.bootstrap(2000, rng=1).interval(lambda f: f.isf(0.001))
        >>> print(f"{fit.isf(0.001):.0f} m, from {low:.0f} to {high:.0f} m")
        12 m, from 10 to 17 m
        """
        if not (isinstance(confidence_level, numbers.Real) and 0 < confidence_level < 1):
            raise ValueError(
                f"confidence_level must lie between 0 and 1, such as 0.95, got {confidence_level!r}"
            )
        tail = (1 - confidence_level) / 2
        if (self.replicates.shape[0] + 1) * tail < 1 - 1e-9:
            warn(
                f"{self.replicates.shape[0]} resamples are too few for a {confidence_level:.1%} "
                f"interval, which comes out too narrow; use at least {round(10 / tail)}",
                FitWarning,
                "few_resamples",
            )
        _check_level(self.fit)
        estimate, named = evaluate_named(statistic, self.fit)
        joint = joint_of(statistic, self.fit, estimate, self.replicates)
        if (key := (tail, bool(joint))) not in self._far_fits:
            errors = -float(special.ndtri(tail))
            self._far_fits[key] = far_fits(self.fit, errors, with_itself=bool(joint))
        (left_out, shares), far, n = self._jackknife, self._far_fits[key], self.fit.n
        if joint:
            values, reach = joint.values(self.replicates), joint.reach(far)
            influence, shares, n = joint.influence(left_out, shares)
        else:
            values, influence, reach = (
                values_of(statistic, fits, estimate.shape)
                for fits in (self.replicates, left_out, far)
            )
        ends = interval_of(values, estimate, influence, shares, reach, n, tail)
        return Interval(*map(named, ends))

    @cached_property
    def _jackknife(self) -> tuple["FitResult", Floats]:
        return jackknife(self.fit)

    @cached_property
    def _far_fits(self) -> dict[tuple[float, bool], "FitResult"]:
        """The fits that an interval must reach, for each confidence that has been asked for."""
        return {}

    def __repr__(self) -> str:
        return (
            f"Bootstrap({self.replicates.shape[0]} {self.kind} resamples of {self.fit!r}, "
            f"not exact {np.sum(self.nearest_share) / max(np.size(self.nearest_share), 1):.1%})"
        )


def bootstrap(
    fit: "FitResult", count: int, kind: Kind, rng: Seed, workers: Workers, progress: bool | None
) -> Bootstrap:
    if kind not in get_args(Kind):
        raise ValueError(
            f"kind must be one of {', '.join(map(repr, get_args(Kind)))}, got {kind!r}"
        )
    replicates = resample(fit, whole_number(count, "n_resamples", 2), kind, rng, workers, progress)
    if failed := np.sum(~replicates.success & fit.success):
        warn(
            f"{failed} of {replicates._index.size} resamples have no fit and are left out of "
            "intervals and errors; replicates.message tells why",
            FitWarning,
            "failed_resamples",
        )
    return Bootstrap(fit, replicates, kind)


def _check_level(fit: "FitResult") -> None:
    """Warn of a level that is too high for intervals, unless the estimator adds a margin."""
    if fit.eta is None or fit.estimator.cautious(1.0) is not fit.estimator:
        return
    etas, sizes = np.ravel(fit.eta), np.ravel(fit.n)
    if (high := etas * _FEWEST_VALUES > sizes).any():
        eta, n = etas[high][0], sizes[high][0]
        warn(
            f"at eta={eta} the fit rests on the largest few of {n} values, so its interval may be "
            f"too low if the tail is heavy; lower eta to {n // _FEWEST_VALUES} or less, or fit by "
            "Blend()",
            FitWarning,
            "high_level",
        )
