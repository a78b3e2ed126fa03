"""The fits that a blend averages: the user's own, or the default ones."""

import functools
import math
import numbers
from collections.abc import Iterable
from typing import Any, NamedTuple

from scipy import stats

from lhdist.distributions import rayleigh_stokes, weibull3
from lhdist.estimators import LH, Estimator, LMoments

#: The fewest values, besides those for `trim_top`, that the default components need.
FEWEST = 8


class Component(NamedTuple):
    """One of the fits that a blend averages; see `Blend` for the fields."""

    family: stats.rv_continuous
    estimator: Estimator
    weight: float
    tolerance: float = math.inf

    def __repr__(self) -> str:
        tolerance = f", {self.tolerance:g}" if self.tolerance < math.inf else ""
        return f"({self.family.name}, {self.estimator!r}, {self.weight:g}{tolerance})"


@functools.lru_cache(maxsize=256)
def default_components(n: int, trim_top: int) -> tuple[Component, ...]:
    """The components for n values. Their numbers were tuned on `benchmarks/tails.py`."""
    root, tolerance = math.sqrt(n), 4.5 / math.sqrt(n)
    rows = [(weibull3, 0.0, 0.2, tolerance), (rayleigh_stokes, 2.0, 0.3, tolerance)]
    if trim_top:
        # Higher levels would weigh the clipped values in spite of the trimming.
        root = min(root, 32)
        rows += [(weibull3, root / 4, 0.12, math.inf), (rayleigh_stokes, root / 2, 0.12, math.inf)]
    else:
        rows += [
            (weibull3, root / 4, 0.23, tolerance),
            (stats.rayleigh, 2 * root, 0.2, math.inf),
            (rayleigh_stokes, 4 * root, 0.07, math.inf),
        ]
    parts = [
        Component(family, LH(eta, trim_top), weight * share, allowed)
        for family, level, weight, allowed in rows
        for eta, share in _powers_of_two(min(level, (n - trim_top) / 4))
    ]
    return (*parts, Component(weibull3, LH("kurtosis", trim_top), 0.0))


def _powers_of_two(level: float) -> list[tuple[int, float]]:
    """The powers of two that stand for a level, with shares that change without a jump.

    Each new level costs a table, so a few levels serve all sizes of sample.
    """
    if not level:
        return [(0, 1.0)]
    power, beyond = divmod(math.log2(max(level, 1)), 1)
    upper = min(max(2 * beyond - 0.5, 0.0), 1.0)
    shares = [(2 ** int(power), 1 - upper), (2 ** int(power + 1), upper)]
    return [(eta, share) for eta, share in shares if share]


def as_components(given: Iterable[Any] | None) -> tuple[Component, ...] | None:
    """The user's components, checked."""
    if given is None:
        return None
    if not isinstance(given, Iterable) or isinstance(given, str):
        raise TypeError(
            "components must be a list such as [(weibull3, LH(10), 0.5), (rayleigh_stokes, "
            f"LH(30), 0.5)], got {given!r}; give trim_top by name"
        )
    components = tuple(map(_as_component, given))
    if not any(part.weight and part.tolerance == math.inf for part in components):
        raise ValueError("a blend needs a component with a weight above 0 and no tolerance")
    return components


def _as_component(entry: Any) -> Component:
    if not (
        isinstance(entry, tuple | list)
        and len(entry) in (3, 4)
        and isinstance(entry[0], stats.rv_continuous)
        and isinstance(entry[1], Estimator)
    ):
        raise TypeError(
            "each component must be (family, estimator, weight), such as (weibull3, LH(10), 0.5), "
            f"and may have a tolerance after these; got {entry!r}"
        )
    family, estimator, weight, tolerance = Component(*entry)
    if not (isinstance(weight, numbers.Real) and 0 <= float(weight) < math.inf):
        raise ValueError(f"a weight must be a finite number from 0, got {weight!r}")
    if not (isinstance(tolerance, numbers.Real) and float(tolerance) > 0):
        raise ValueError(f"a tolerance must be a number above 0, got {tolerance!r}")
    return Component(family, estimator, float(weight), float(tolerance))


def trimmed(component: Component, trim_top: int) -> Component:
    """The component with the blend's `trim_top`, if that is above 0."""
    estimator: Any = component.estimator
    if trim_top in (0, getattr(estimator, "trim_top", 0)):
        return component
    # A user's subclass of LH must not be swapped for a plain one.
    if type(estimator) not in (LH, LMoments) or estimator.trim_top:
        raise ValueError(
            f"trim_top={trim_top} cannot be passed on to {estimator!r}; leave it out of Blend, "
            "and give it to each LH among the components"
        )
    return component._replace(estimator=LH(estimator.eta, trim_top, etas=estimator.etas))
