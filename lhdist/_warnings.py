"""The warnings that lhdist gives."""

import sys
import warnings
from types import FrameType


class LhdistWarning(UserWarning):
    """Base class of every warning from lhdist."""


class FitWarning(LhdistWarning):
    """A fit is not exact, failed for some samples, or contradicts its data."""


class RecordWarning(LhdistWarning):
    """A record has a defect that may affect the result."""


class RangeWarning(LhdistWarning):
    """A model is used outside the range where it holds."""


def warn(message: str, category: type[LhdistWarning]) -> None:
    """Warn, pointing at the first caller outside lhdist."""
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame is not None and _is_library(frame):
        frame = frame.f_back
        level += 1
    warnings.warn(message, category, stacklevel=level)


def _is_library(frame: FrameType) -> bool:
    return frame.f_globals.get("__name__", "").partition(".")[0] == "lhdist"
