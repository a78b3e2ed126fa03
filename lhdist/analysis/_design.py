"""Design values of a fit, with their intervals."""

import math
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from typing import Any, TypeAlias, TypeVar

import attrs
import numpy as np

from lhdist._lib import LhdistWarning, Numbers
from lhdist.analysis._settings import Settings
from lhdist.distributions import weibull3
from lhdist.results import Bootstrap, FitResult
from lhdist.waves import Finding, Severity

Statistic: TypeAlias = Callable[[FitResult], Numbers]
_Key = TypeVar("_Key", bound=Hashable)

#: The probabilities of exceedance per wave at which return levels are given.
PROBABILITIES = (0.1, 0.01, 0.001, 0.0001)

#: A fit is in doubt if it gives the largest peak of its own sample a smaller chance than this.
UNLIKELY = 0.01

#: A duration with this many times the waves of the sample rests on the family's shape alone.
FAR_BEYOND = 20.0

#: When more of the resamples than this have no exact fit, the interval is lopsided.
MANY_NEAREST = 0.5

#: The root of -log(chance), in which quantiles are about linear, for chances from 0.99 to 2e-16.
_RARITIES = np.linspace(0.1, 6.0, 30)


@attrs.frozen
class DesignValue:
    """An estimate with its confidence interval.

    ``float(design)`` gives the value.

    Parameters
    ----------
    value : float
        The estimate.
    low, high : float or None
        The ends of its interval. They are None if the analysis had no resamples.
    """

    value: float
    low: float | None = None
    high: float | None = None

    @property
    def interval(self) -> tuple[float, float] | None:
        """The pair (low, high), or None without an interval."""
        return None if self.low is None or self.high is None else (self.low, self.high)

    def __float__(self) -> float:
        return self.value


def with_intervals(designs: dict[str, DesignValue | None]) -> dict[str, Any]:
    """Each value under its name, and its interval under the same name in "intervals"."""
    return {
        **{name: design and design.value for name, design in designs.items()},
        "intervals": {name: interval_of(design) for name, design in designs.items()},
    }


def interval_of(design: DesignValue | None) -> list[float] | None:
    return list(design.interval) if design and design.interval else None


def mapped(design: DesignValue, monotone: Callable[[float], float]) -> DesignValue:
    """A rising or falling function of a value, with the interval that follows."""
    return DesignValue(monotone(design.value), *sorted(map(monotone, design.interval or ())))


def per_wave(n: float, fractile: float) -> float:
    """The chance that one wave exceeds that fractile of the largest of n."""
    return -math.expm1(math.log(fractile) / n)


def maxima_statistics(n: float, fractile: float) -> dict[str, Statistic]:
    """Statistics of the largest of n waves."""
    return {
        "most_probable": lambda fit: fit.most_probable_maximum(n),
        "expected": lambda fit: fit.expected_maximum(n),
        "quantile": lambda fit: fit.isf(per_wave(n, fractile)),
    }


def return_level(probability: float) -> Statistic:
    return lambda fit: fit.isf(probability)


def chance_of_exceeding(
    level: float, fit: FitResult, bootstrap: Bootstrap | None, confidence: float
) -> DesignValue:
    """The chance per peak, with the interval that agrees with those of the quantiles.

    Its ends are the chances at which the band of the quantiles meets the level. An interval of
    the chance itself, which is very skewed, would fall short of them.
    """
    chance = float(fit.sf(level))
    if bootstrap is None:
        return DesignValue(chance)
    lower, upper = bootstrap.interval(lambda fit: fit.isf(np.exp(-(_RARITIES**2))), confidence)
    # Where the band wavers, or ends short of the level, the interval errs on the wide side.
    most = np.interp(level, np.fmin.accumulate(lower[::-1])[::-1], _RARITIES, right=np.inf)
    least = np.interp(level, np.fmax.accumulate(upper), _RARITIES, left=0.0)
    low, high = math.exp(-(most**2)), math.exp(-(least**2))
    return DesignValue(chance, min(low, chance), max(high, chance))


def chance_in(n: float, chance: float) -> float:
    """The chance that at least one of n waves does what each does with the given chance."""
    return 1.0 if chance >= 1 else abs(math.expm1(n * math.log1p(-chance)))


def estimate(
    statistics: Mapping[_Key, Statistic],
    fit: FitResult,
    bootstrap: Bootstrap | None,
    confidence: float,
) -> dict[_Key, DesignValue]:
    def all_of(fit: FitResult) -> list[Any]:
        return [statistic(fit) for statistic in statistics.values()]

    rows = np.array([all_of(fit), *(bootstrap.interval(all_of, confidence) if bootstrap else ())])
    if not np.isfinite(rows).all():
        raise ValueError("the design values are not finite; choose another --distribution or --eta")
    return {key: DesignValue(*row) for key, row in zip(statistics, rows.T.tolist(), strict=True)}


def check_fit(
    fit: FitResult,
    bootstrap: Bootstrap | None,
    warned: Iterable[LhdistWarning],
    n: float | None,
    settings: Settings,
) -> Iterator[Finding]:
    """Report what speaks against the design values for n waves, and what the fit `warned` of."""
    findings = dict.fromkeys(_as_finding(warning, settings) for warning in warned)
    yield from findings
    top = float(fit.data[-1])
    chance = chance_in(fit.n, float(fit.sf(top)))
    if chance < UNLIKELY and all(finding.kind != "unlikely_maximum" for finding in findings):
        yield Finding(
            "unlikely_maximum",
            Severity.WARNING,
            f"the fit gives the largest peak, {top:.4g}, a chance of only {chance:.2g} in "
            f"{fit.n} waves: either that peak is false, or the fit is too low; look at it in the "
            "record, and compare with a high --eta or another --distribution",
        )
    if n is not None and n > FAR_BEYOND * fit.n:
        yield Finding(
            "far_extrapolation",
            Severity.WARNING,
            f"the duration holds {n / fit.n:.0f} times the waves of the record, so the maxima "
            "depend more on the choice of distribution than on the data; "
            + ("give --scale if this is a model, or " if settings.scale is None else "")
            + "pool more runs",
        )
    if bootstrap and bootstrap.nearest_share > MANY_NEAREST:
        yield Finding(
            "nearest_resamples",
            Severity.NOTE,
            f"{bootstrap.nearest_share:.0%} of the resamples have no exact fit; each of them "
            "keeps its nearest fit",
        )


def _as_finding(warning: LhdistWarning, settings: Settings) -> Finding:
    message = str(warning)
    if warning.kind in ("bounded", "too_low"):
        return Finding("unlikely_maximum", Severity.WARNING, message)
    # Beyond the Weibull's range lie only tails that are lighter than that of its nearest fit.
    if not (warning.kind == "nearest" and settings.distribution is weibull3):
        return Finding("doubtful_fit", Severity.WARNING, message)
    # The nearest fit to a blend still has the blend's own design values.
    severity = Severity.WARNING if settings.method == "lh" else Severity.NOTE
    return Finding("nearest_member", severity, message)
