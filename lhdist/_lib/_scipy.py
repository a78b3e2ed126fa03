"""What lhdist needs of scipy.stats beyond its public names and the hooks of a subclass.

None of it is needed to import lhdist, or to fit a sample that is not censored.
"""

import copy
import functools
import os
import pickle
from collections.abc import Callable, Hashable, Sequence
from typing import Any

import numpy as np
from scipy.stats import CensoredData, norm, rv_continuous

from lhdist._lib._types import Floats, Numbers


class Frozen(type(norm())):  # type: ignore[misc]
    """A frozen distribution that holds a copy of its family.

    scipy builds the family anew from the arguments of its own constructor, which drops any
    setting that a subclass added.
    """

    def __init__(self, dist: rv_continuous, *args: Any, **kwds: Any) -> None:
        self.args, self.kwds = args, kwds
        self.dist = copy.copy(dist)
        self.a, self.b = self.dist._get_support(*map(np.asarray, unfreeze(self)[1][:-2]))


class Configurable(rv_continuous):
    """An `rv_continuous` whose settings survive freezing."""

    def freeze(self, *args: Any, **kwds: Any) -> Frozen:
        return Frozen(self, *args, **kwds)

    def _construct_doc(self, *args: Any) -> None:
        # scipy takes the docstring for a format string, in which a plain percent sign is an error.
        if "%(" in (self.__doc__ or ""):
            super()._construct_doc(*args)

    def __setattr__(self, name: str, value: Any) -> None:
        # Solvers are cached by this token: copies share it, and a change of setting renews it.
        if "_identity" not in vars(self) or not (name == "_random_state" or _is_rebuilt(name)):
            super().__setattr__("_identity", os.urandom(16))
        super().__setattr__(name, value)


def _is_rebuilt(name: str) -> bool:
    """Whether scipy sets this attribute again on every copy."""
    return name.startswith("_parse_args") or name in (
        "_cdfvec",
        "_ppfvec",
        "vecentropy",
        "generic_moment",
    )


def scipy_name(dist: rv_continuous) -> str:
    """The name of one of scipy's own families, and nothing for any other."""
    return dist.name if type(dist).__module__.startswith("scipy.stats.") else ""


def identity(dist: rv_continuous) -> Hashable:
    """What solvers are cached by: it changes when one of the family's settings does."""
    if isinstance(dist, Configurable):
        return dist._identity
    if type(dist).__module__ == "scipy.stats._continuous_distns":
        return dist
    settings = [[*v] if isinstance(v, tuple | list) else [v] for v in vars(dist).values()]
    plain = int | float | str | np.ndarray
    return dist, pickle.dumps([[v for v in some if isinstance(v, plain)] for some in settings])


def with_nan(dist: rv_continuous) -> rv_continuous:
    """The family, or a copy, that gives NaN for invalid parameters.

    pyextremes sets `badvalue` to minus infinity on any family it is handed.
    """
    if dist.badvalue != dist.badvalue:
        return dist
    dist = copy.copy(dist)
    vars(dist)["badvalue"] = np.nan
    return dist


def shape_names(dist: rv_continuous) -> tuple[str, ...]:
    return _split(dist.shapes or "")


@functools.cache
def _split(shapes: str) -> tuple[str, ...]:
    return tuple(shapes.replace(",", " ").split())


def unfreeze(frozen: Any) -> tuple[rv_continuous, tuple[Any, ...]]:
    """The family of a frozen distribution, and its (*shapes, loc, scale)."""
    if not isinstance(getattr(frozen, "dist", None), rv_continuous) or not hasattr(frozen, "kwds"):
        raise TypeError(
            f"expected a frozen continuous distribution, such as weibull3(2.0) or fit.dist, "
            f"got {type(frozen).__name__}"
        )
    return with_nan(frozen.dist), parameters(frozen.dist, frozen.args, frozen.kwds)


def parameters(dist: rv_continuous, args: Sequence[Any], named: dict[str, Any]) -> tuple[Any, ...]:
    """The (*shapes, loc, scale) that these arguments give."""
    names = (*shape_names(dist), "loc", "scale")
    given = {"loc": 0, "scale": 1} | dict(zip(names, args, strict=False)) | named
    if len(args) > len(names) or given.keys() != set(names) or named.keys() & names[: len(args)]:
        raise TypeError(
            f"{dist.name} takes {', '.join(names)}, each once, and only the last two may be left "
            f"out; got {len(args)} by position and {', '.join(named) or 'none'} by name"
        )
    return tuple(given[name] for name in names)


def sample_of(data: CensoredData) -> Floats:
    """The sorted values, with the censored ones at their limits."""
    return np.sort(data._uncensor())


def parts_of(data: CensoredData) -> tuple[Floats, Floats]:
    """The sorted values that are known, and a row of two bounds for each of the others."""
    left, right = np.full((len(data._left), 2), -np.inf), np.full((len(data._right), 2), np.inf)
    left[:, 1], right[:, 0] = data._left, data._right
    return np.sort(data._uncensored), np.concatenate([left, right, data._interval])


def own_fit(dist: rv_continuous) -> Callable[..., tuple[float, ...]]:
    """scipy's `fit` of the family. That of lhdist's families leads back to lhdist."""
    return (
        functools.partial(rv_continuous.fit, dist) if isinstance(dist, Configurable) else dist.fit
    )


def defines(dist: rv_continuous, *hooks: str) -> bool:
    """Whether the family has one of these hooks of its own, and not one derived numerically."""
    cls: type = type(dist)
    return _defines(cls, hooks)


@functools.lru_cache(maxsize=1024)
def _defines(cls: type, hooks: tuple[str, ...]) -> bool:
    methods = ((getattr(cls, hook), getattr(rv_continuous, hook)) for hook in hooks)
    return any(own is not base and not hasattr(own, "is_derived") for own, base in methods)


def hook_of(dist: rv_continuous, name: str) -> Any:
    """One of the optional hooks that lhdist adds to scipy's, or None."""
    return getattr(dist, name, None)


def allows(dist: rv_continuous, shapes: Sequence[Numbers] | Floats) -> Numbers:
    """Whether the family has these shapes."""
    allowed = dist._argcheck(*shapes) if len(shapes) else np.True_
    return allowed if type(allowed) is np.bool_ else np.not_equal(allowed, 0)


def support_of(dist: rv_continuous, shapes: Sequence[Numbers] | Floats) -> tuple[Numbers, Numbers]:
    """The bounds of the support for loc 0 and scale 1."""
    return dist._get_support(*shapes)


def whole_shapes(dist: rv_continuous) -> list[str]:
    """The shapes that scipy says are whole numbers."""
    ranges: list[Any] = getattr(dist, "_shape_info", list)() if scipy_name(dist) else []
    return [shape.name for shape in ranges if getattr(shape, "integrality", False)]


def shape_info(name: str, bounds: tuple[float, float]) -> Any:
    """A shape's open range, in the form in which scipy's own tools ask a family for it."""
    from scipy.stats._distn_infrastructure import _ShapeInfo

    return _ShapeInfo(name, False, bounds, (False, False))


def unchecked(dist: rv_continuous, method: str, x: Floats, shapes: Sequence[Floats]) -> Floats:
    """A method for loc 0 and scale 1, without the checks that take most of scipy's time.

    The caller knows that the shapes are allowed, and that x lies inside the method's domain.
    """
    # scipy hands its hooks flat arrays of one length, and some rely on that.
    flat = np.empty((1 + len(shapes), *np.broadcast(x, *shapes).shape))
    for i, values in enumerate((x, *shapes)):
        flat[i] = values
    hook = getattr(dist, "_" + method)
    return np.asarray(hook(*flat.reshape(len(flat), -1))).reshape(flat.shape[1:])
