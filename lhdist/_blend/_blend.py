"""The estimator that averages the tails of several fits."""

from __future__ import annotations

import functools
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import attrs
import numpy as np
from numpy.typing import ArrayLike
from scipy.stats import rv_continuous

from lhdist._blend._checks import checked_at_start, checked_for_clipping, with_failures
from lhdist._blend._components import FEWEST, Component, as_components, default_components, trimmed
from lhdist._blend._margin import WithMargin
from lhdist._blend._quantile_match import match_for
from lhdist._blend._tail import COMPARED, START, average, heaviest_level, quantiles_of, weights_of
from lhdist._lib import Floats, collected, quiet, whole_number
from lhdist.distributions import weibull3
from lhdist.estimators import LH, Estimate, Estimator, Family
from lhdist.results import FitResult, fit


class ComponentFit(NamedTuple):
    """What one component says of a sample; see `Blend.explain` for the fields."""

    family: rv_continuous
    estimator: Estimator
    eta: int | None
    weight: float
    fit: FitResult

    def __repr__(self) -> str:
        return f"ComponentFit(weight={self.weight:.3f}, fit={self.fit!r})"


@attrs.frozen(repr=False, init=False)
class Blend(Estimator):
    r"""Averages the tails of several LH fits, for the most accurate extreme values.

    No family and level is best for all crests. A fit of the whole sample scatters least, but it
    is wrong if the largest crests behave differently from the rest. A fit at a high level follows
    the largest crests, but scatters more. The blend averages both kinds, and trusts the first kind
    only as far as it agrees with the second. The result is an ordinary fit of the family that you
    ask for.

    Parameters
    ----------
    components : sequence of tuple, optional
        Your own fits to average, each as ``(family, estimator, weight)``. The weights need not sum
        to 1. A fourth entry gives a component a tolerance, so that it loses weight when it
        disagrees with the components that have none; see Notes. By default the components depend
        on the size of the sample.
    trim_top : int, optional
        For records cut off by the deck or by the probe's range, as in `LH`. It is passed on to all
        components.

    Raises
    ------
    TypeError
        If a component does not have the form above.
    ValueError
        If a weight is negative, no component has a weight and no tolerance, or `trim_top` cannot
        be passed on to a component.

    See Also
    --------
    LH : One family at one level.
    Blend.explain : What each component says of a sample.
    Blend.cautious, Blend.optimistic : The margins that intervals add.

    Notes
    -----
    Let :math:`x_k(p)` be the value that component k exceeds with probability p. The blend's is

    .. math:: x(p) = \frac{\sum_k w_k x_k(p)}{\sum_k w_k}, \qquad
        w_k = v_k \exp\left(-\frac{g_k^2}{t_k^2}\right)

    .. math:: g_k = \frac{x_k(0.001) - r(0.001)}{r(0.001) - r(0.1)}

    Here :math:`v_k` is the component's weight and :math:`t_k` its tolerance. The reference r is
    the weighted mean of the components without a tolerance, which keep their weights.

    For n values, let m be :math:`\sqrt{n}`. The default components are these, with no level
    above n / 4:

    ================  =====  ======  ======================
    family            level  weight  tolerance
    ================  =====  ======  ======================
    Weibull           0      0.20    :math:`4.5 / \sqrt{n}`
    Rayleigh-Stokes   2      0.30    :math:`4.5 / \sqrt{n}`
    Weibull           m / 4  0.23    :math:`4.5 / \sqrt{n}`
    Rayleigh          2 m    0.20
    Rayleigh-Stokes   4 m    0.07
    ================  =====  ======  ======================

    With `trim_top`, high levels would still weigh the clipped values. The last three rows then give
    way to a Weibull at m / 4 and a Rayleigh-Stokes at m / 2, with weights of 0.12 and no
    tolerance, and m is 32 at most. All these numbers were tuned on simulated crests.

    Each level is rounded to a power of two. In the middle half of the way between two powers, on a
    log scale, both are fitted, and the weight passes evenly from one to the other. So the result
    does not jump as the sample grows.

    A family with three free parameters is passed through x(0.0001), x(0.001) and x(0.1). With
    fewer it passes through as many of these, and with four also through x(0.5). So the design
    values hardly depend on the family. At 0.1 and 0.5 the blend takes the sample's own value, kept
    within the range of the components' values. If the family cannot bend enough, as the Weibull
    cannot for crests limited by breaking, the fit keeps the two rarest values and is not `exact`.
    Nor is a fit with fewer parameters that misses x(0.1) by a quarter of the rise to x(0.0001),
    or a fit without `trim_top` of a sample whose ten largest values are equal.

    The fit describes the highest tenth of the values, and may be poor for the rest. Its `eta` is
    the level with the most weight. It tends to be too low for tails that are heavier than the
    exponential, and its intervals allow for that.

    Examples
    --------
    >>> from lhdist import LH, rayleigh_stokes, weibull3
    >>> crests = rayleigh_stokes.rvs(0.1, scale=3, size=1000, random_state=3)  # simulated
    >>> fit = weibull3.fit(crests, method=Blend())
    >>> print(f"{fit.isf(0.001):.1f} m")
    14.9 m

    A blend of your own:

    >>> own = Blend([(weibull3, LH(10), 2), (rayleigh_stokes, LH(30), 1)])
    >>> print(f"{weibull3.fit(crests, method=own).isf(0.001):.1f} m")
    14.9 m
    """

    components: tuple[Component, ...] | None
    trim_top: int = attrs.field(kw_only=True)

    def __init__(
        self, components: Iterable[tuple[Any, ...]] | None = None, *, trim_top: int = 0
    ) -> None:
        self.__attrs_init__(as_components(components), trim_top=whole_number(trim_top, "trim_top"))  # type: ignore[attr-defined]
        self._components(FEWEST + self.trim_top)  # refuses what cannot be trimmed

    def __repr__(self) -> str:
        settings = [repr(list(self.components))] if self.components else []
        settings += [f"trim_top={self.trim_top}"] if self.trim_top else []
        return f"{type(self).__name__}({', '.join(settings)})"

    @quiet
    def estimate(self, family: Family, samples: Floats) -> Estimate:
        match = match_for(family)
        probabilities = np.union1d(match.probabilities, [START, COMPARED])
        parts = [part for part in self._components(samples.shape[1]) if part.weight]
        estimates, tails = zip(*(_said(p, samples, probabilities) for p in parts), strict=True)
        fitted = dict(zip(probabilities.tolist(), np.stack(tails, axis=1), strict=True))
        weights = weights_of(parts, fitted[START], fitted[COMPARED])
        blended = [average(samples, p, fitted[p], weights) for p in match.probabilities.tolist()]
        trim_top = max(estimate.trim_top for estimate in estimates)
        start = functools.partial(LH(0, trim_top).checked_estimate, family, samples)
        found = match(family, np.transpose(blended), start)
        if START not in match.probabilities:
            common = average(samples, START, fitted[START], weights)
            found = checked_at_start(family, found, common, blended[0] - common)
        found = with_failures(found, parts, estimates)
        found = found if trim_top else checked_for_clipping(found, samples)
        return attrs.evolve(found, eta=heaviest_level(estimates, weights), trim_top=trim_top)

    def min_size(self, family: Family) -> int:
        if self.components is None:
            return max(FEWEST + self.trim_top, len(family.free))
        needs = [part.estimator.min_size(Family(part.family)) for part in self._components(0)]
        return max(*needs, len(family.free))

    def explain_too_short(self, family: Family, n: int) -> str:
        for part in self._components(n) if self.components else ():
            if n < part.estimator.min_size(own := Family(part.family)):
                return f"in the blend, {part.estimator.explain_too_short(own, n)}"
        return Estimator.explain_too_short(self, family, n)

    def at_level(self, eta: int | None) -> Blend:
        if self.components is None:
            return self
        settled = [p._replace(estimator=p.estimator.at_level(eta)) for p in self.components]
        return attrs.evolve(self, components=settled)

    def cautious(self, errors: float) -> Estimator:
        r"""The blend with a margin for a tail that is heavier than the sample can show.

        Intervals reach as far as its fit. The margin grows as the sample gets shorter, and as the
        crests rise above Rayleigh's, since little is known of how strongly non-linear crests go on.

        Parameters
        ----------
        errors : float
            How cautious to be, as a number z of standard errors: 1.96 for a 95% interval.

        Returns
        -------
        Estimator
            One that gives the blend's fit, raised by the margin.

        Notes
        -----
        Let R be the blend's rise from x(0.1) to x(0.0001). For n values, R is multiplied by

        .. math:: \exp\left(u \, \frac{z}{1.96} \left(\frac{1000}{n}\right)^{1/3}\right)

        Let E be how far x(0.0001) lies above that of a Rayleigh distribution fitted by L-moments,
        as a share of R, plus :math:`0.2 \ln(1000 / n)`. Then u is 0.25 up to E = -0.1, 0.6 at 0.4
        and 0.45 from 0.9 on, with straight lines between. The share by which the rise grows is two
        thirds as large at x(0.001), and zero at x(0.1). With `trim_top` = t, n counts as
        n / (1 + 2 t). The numbers were tuned on simulated crests.
        """
        return WithMargin(self, errors)

    def optimistic(self, errors: float) -> Estimator:
        """The blend with a margin for a tail that is lighter than the sample can show.

        Parameters
        ----------
        errors : float
            How far to go, as a number z of standard errors: 1.96 for a 95% interval.

        Returns
        -------
        Estimator
            One that gives the blend's fit, with each rise above x(0.1) multiplied by the factor of
            `cautious` for u = -0.31.
        """
        return WithMargin(self, -errors)

    def explain(self, data: ArrayLike) -> tuple[ComponentFit, ...]:
        """What each component says of one sample, and how much it counts.

        The default blend also lists the Weibull by the papers' own rule, ``LH("kurtosis")``, with
        a weight of 0. A component that is not exact gives no warning; see its fit's `message`.

        Parameters
        ----------
        data : array_like
            The sample, such as ``fit.data``.

        Returns
        -------
        tuple of named tuples
            One for each component, with its `family`, its `estimator`, its level `eta`, its
            `weight` for this sample, and its `fit`, which is a `FitResult`. The weights sum to 1.

        Raises
        ------
        ValueError
            If the sample cannot be fitted.

        Examples
        --------
        >>> from lhdist import rayleigh_stokes
        >>> crests = rayleigh_stokes.rvs(0.1, scale=3, size=1000, random_state=3)  # simulated
        >>> for part in Blend().explain(crests)[:2]:
        ...     print(part.family.name, part.eta, f"{part.weight:.2f} {part.fit.isf(0.001):.1f}")
        weibull3 0 0.24 14.7
        rayleigh_stokes 2 0.23 15.3
        """
        with collected():
            values = fit(weibull3, data, method=self).data
            parts = self._components(len(values))
            fits = [fit(part.family, values, method=part.estimator) for part in parts]
        start, compared = np.array([one.isf([START, COMPARED]) for one in fits]).T[..., None]
        weights = weights_of(parts, start, compared)[:, 0].tolist()
        return tuple(
            ComponentFit(part.family, part.estimator, one.eta, weight, one)  # type: ignore[arg-type]
            for part, one, weight in zip(parts, fits, weights, strict=True)
        )

    def _components(self, n: int) -> Sequence[Component]:
        if self.components is None:
            return default_components(n, self.trim_top)
        return [trimmed(part, self.trim_top) for part in self.components]


def _said(part: Component, samples: Floats, probabilities: Floats) -> tuple[Estimate, Floats]:
    """A component's estimate, and its quantiles by probability and sample."""
    family = Family(part.family)
    estimate = part.estimator.checked_estimate(family, samples)
    if estimate.body is not None:
        raise ValueError(
            f"{part.estimator!r} fits only the peaks, so it cannot be a component of a blend; use "
            "LH at a high level, which also looks at the top"
        )
    return estimate, quantiles_of(family, estimate, probabilities)
