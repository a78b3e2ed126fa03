"""The warnings that lhdist gives, and those of numpy that it expects."""

import contextlib
import functools
import inspect
import threading
import warnings
from collections.abc import Callable, Iterator
from contextvars import ContextVar
from types import FrameType
from typing import Any, ParamSpec, TypeVar

import numpy as np

_P = ParamSpec("_P")
_R = TypeVar("_R")

_collected: ContextVar[list["LhdistWarning"]] = ContextVar("collected")


class LhdistWarning(UserWarning):
    """Base class of every warning from lhdist.

    Attributes
    ----------
    kind : str
        A short code of the cause, or "" if it has none. Decide by this, since the words may change.
    """

    kind: str = ""


class FitWarning(LhdistWarning):
    """A fit is not exact, failed for some samples, or contradicts its data."""


class RecordWarning(LhdistWarning):
    """A record has a defect that may affect the result."""


class RangeWarning(LhdistWarning):
    """A model is used outside the range where it holds."""


def warn(message: str, category: type[LhdistWarning], kind: str = "") -> None:
    """Warn, pointing at the first caller outside lhdist."""
    warning = category(message)
    warning.kind = kind
    if (kept := _collected.get(None)) is not None:
        kept.append(warning)
        return
    frame: FrameType | None = inspect.currentframe()
    level = 1
    while frame is not None and _is_library(frame):
        frame = frame.f_back
        level += 1
    warnings.warn(warning, stacklevel=level)


def _is_library(frame: FrameType) -> bool:
    """numpy's frames are those of `quiet`."""
    return frame.f_globals.get("__name__", "").partition(".")[0] in ("lhdist", "numpy")


@contextlib.contextmanager
def collected() -> Iterator[list[LhdistWarning]]:
    """Keep lhdist's warnings in this thread in a list, and do not give them.

    `warnings.catch_warnings` is no way to do this: it swaps the filters of all threads.
    """
    token = _collected.set([])
    try:
        yield _collected.get()
    finally:
        _collected.reset(token)


class _OneThread(threading.local):
    """A filter's pattern that matches no message, until a thread sets its own `match`."""

    match: Any = ().count


@contextlib.contextmanager
def silenced(category: type[Warning] = Warning) -> Iterator[None]:
    """Ignore another package's warnings in this thread, and leave all other filters alone."""
    pattern, filters = _OneThread(), warnings.filters
    entry = ("ignore", pattern, category, None, 0)
    pattern.match = id
    filters.insert(0, entry)  # type: ignore[attr-defined]
    try:
        yield
    finally:
        del pattern.match
        with contextlib.suppress(ValueError):
            filters.remove(entry)  # type: ignore[attr-defined]


def quiet(function: Callable[_P, _R]) -> Callable[_P, _R]:
    """Silence numpy in a function that means to make infinities and NaN, and deals with them.

    Before numpy 2, `errstate` as a decorator is safe in neither recursion nor threads.
    """
    if int(np.__version__[0]) > 1:
        return np.errstate(all="ignore")(function)

    @functools.wraps(function)
    def wrapper(*args: _P.args, **kwargs: _P.kwargs) -> _R:
        with np.errstate(all="ignore"):
            return function(*args, **kwargs)

    return wrapper
