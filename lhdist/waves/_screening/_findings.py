"""What screening has to say about a record."""

import enum
from collections.abc import Iterable

import attrs
import numpy as np

from lhdist._lib import Floats

#: Warnings that are no reason to think a margin too large. Every other one bars "clear".
HARMLESS = frozenset(
    {"gap", "false_samples", "stuck", "mean_jump", "calm_lead_in", "calm_tail", "time_backwards"}
    | {"repeated_times", "suspect_crests", "suspect_troughs"}
    | {"repeating_waves", "repeated_wave_train"}
    | {"reading", "unit_assumed", "mean_offset", "partly_pooled", "nearest_member"}
    # The correction for the wave train never improves a verdict, so its faults cannot either.
    | {"not_corrected", "other_wave_train", "incident_departs", "incident_in_doubt", "weak_slope"}
)

#: A message names this many times; `Finding.times` holds them all.
TIMES_SHOWN = 8


class Severity(enum.IntEnum):  # numpydoc ignore=PR01
    """How much a finding matters.

    The members compare in this order: ``NOTE < WARNING < ERROR``.

    Attributes
    ----------
    NOTE
        Worth knowing; the numbers stand.
    WARNING
        The numbers may be affected: read the message before using them.
    ERROR
        No fit to these waves should be trusted.

    Examples
    --------
    >>> Severity.WARNING < Severity.ERROR
    True
    """

    NOTE = 1
    WARNING = 2
    ERROR = 3


def _as_times(times: Iterable[float]) -> tuple[float, ...]:
    return tuple(map(float, times))


@attrs.frozen
class Finding:
    """One thing that is wrong with a record, or worth knowing about it.

    Parameters
    ----------
    kind : str
        A stable name for programs, such as "gap". The manual's page on screening lists them.
    severity : Severity
        How much it matters.
    message : str
        The cause, what was done and the remedy, in plain words.
    times : sequence of float, optional
        When each occurrence begins, in seconds. Empty for what concerns the whole record.

    See Also
    --------
    screen : Check a record, and list its findings.
    """

    kind: str
    severity: Severity
    message: str
    times: tuple[float, ...] = attrs.field(default=(), converter=_as_times)

    def __str__(self) -> str:
        return self.message


def seconds(time: float) -> str:
    """A time to the hundredth of a second, never with an exponent."""
    return np.format_float_positional(time, precision=2, trim="-")


def listed(times: Floats) -> str:
    """Such as "at 12.5, 80 s"."""
    more = f" and {times.size - TIMES_SHOWN} more" if times.size > TIMES_SHOWN else ""
    return f"at {', '.join(map(seconds, times[:TIMES_SHOWN]))} s{more}"
