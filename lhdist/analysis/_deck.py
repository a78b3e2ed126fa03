"""The chance of reaching the deck, the margin, and the verdict."""

import enum
from collections.abc import Iterable, Iterator
from typing import Any

import attrs
import numpy as np

from lhdist.analysis._design import DesignValue, chance_in, mapped
from lhdist.analysis._realisation import Realisation
from lhdist.analysis._settings import Settings
from lhdist.waves import Finding, Severity

#: Warnings that are no reason to think a margin too large. Every other one bars "clear".
HARMLESS = frozenset(
    {"gap", "false_samples", "stuck", "calm_lead_in", "calm_tail", "time_backwards"}
    | {"repeated_times", "suspect_crests", "suspect_troughs"}
    | {"reading", "unit_assumed", "mean_offset", "partly_pooled", "nearest_member"}
)

#: In seconds. No storm at full scale has so short a Tz.
MODEL_PERIOD = 3.0
#: A deck this many times as high as the largest crest of such a sea is at another scale.
FAR_ABOVE = 3.0


class Verdict(enum.StrEnum):
    """What can be said of the deck, from the best to the worst."""

    #: The whole interval of the design maximum lies below the deck.
    CLEAR = "clear"
    #: The numbers lie below the deck, but something bars trust in them.
    UNVERIFIED = "unverified"
    #: The deck lies within that interval.
    MARGINAL = "marginal"
    #: The whole interval lies above the deck, or a recorded wave reached it.
    REACHED = "reached"


def worst(verdicts: Iterable[Verdict]) -> Verdict | None:
    return max(verdicts, key=list(Verdict).index, default=None)


@attrs.frozen(kw_only=True)
class Deck:
    """One channel against the deck. What needs a duration is None for a list of peaks.

    Attributes
    ----------
    air_gap, mean_offset
        The heights above still water of the deck, and of the mean as far as it is counted.
    n_reached
        How many of the recorded waves reach the deck.
    chance_per_wave, chance_per_duration
        That a wave reaches the deck, and that at least one in the duration does.
    margin, quantile_margin
        The gap that is left above the expected maximum, and above the one at the fractile.
    verdict, reason
        The verdict, and what it rests on.
    """

    air_gap: float
    mean_offset: float
    n_reached: int
    chance_per_wave: DesignValue
    chance_per_duration: DesignValue | None = None
    margin: DesignValue | None = None
    quantile_margin: DesignValue | None = None
    verdict: Verdict | None = None
    reason: str | None = None

    @property
    def level(self) -> float:
        """The deck's height above the mean, which is where peaks are measured from."""
        return self.air_gap - self.mean_offset

    def to_dict(self) -> dict[str, Any]:
        """Plain values for JSON."""
        names = ("chance_per_wave", "chance_per_duration", "margin", "quantile_margin")
        return {
            "air_gap": self.air_gap,
            "mean_offset": self.mean_offset,
            "n_reached": self.n_reached,
            **with_intervals({name: getattr(self, name) for name in names}),
            "verdict": self.verdict and self.verdict.value,
            "reason": self.reason,
        }


def with_intervals(designs: dict[str, DesignValue | None]) -> dict[str, Any]:
    """Each value under its name, and its interval under the same name in "intervals"."""
    return {
        **{name: design and design.value for name, design in designs.items()},
        "intervals": {name: interval_of(design) for name, design in designs.items()},
    }


def interval_of(design: DesignValue | None) -> list[float] | None:
    return list(design.interval) if design and design.interval else None


def check_scale(sample: Realisation, settings: Settings) -> Iterator[Finding]:
    """Report a record at model scale for which no scale was given."""
    if settings.scale is not None or sample.tz is None or sample.tz >= MODEL_PERIOD:
        return
    mismatch = sample.datum is not None and sample.datum.level > FAR_ABOVE * sample.peaks.max()
    yield Finding(
        "model_scale",
        Severity.WARNING if mismatch else Severity.NOTE,
        f"a Tz of {sample.tz:.3g} s looks like model scale, yet the duration"
        f"{' and the deck are' if sample.datum else ' is'} applied to the record as it is; "
        "give --scale, or --scale 1 if that is meant",
    )


def assess(
    sample: Realisation,
    designs: dict[Any, DesignValue],
    n: float | None,
    findings: Iterable[Finding],
    settings: Settings,
) -> Deck | None:
    """Compare the design values for a duration of n waves with the deck, if there is one."""
    if sample.datum is None:
        return None
    level, per_wave = sample.datum.level, designs["chance"]
    deck = Deck(
        air_gap=float(sample.datum.air_gap),
        mean_offset=float(sample.datum.offset),
        n_reached=int(np.count_nonzero(sample.peaks >= level)),
        chance_per_wave=per_wave,
    )
    if n is None:
        return deck
    margin = mapped(designs["quantile"], lambda maximum: level - maximum)
    verdict, reason = _judge(margin, deck.n_reached, findings, settings)
    return attrs.evolve(
        deck,
        chance_per_duration=mapped(per_wave, lambda chance: chance_in(n, chance)),
        margin=mapped(designs["expected"], lambda maximum: level - maximum),
        quantile_margin=margin,
        verdict=verdict,
        reason=reason,
    )


def _judge(
    margin: DesignValue, n_reached: int, findings: Iterable[Finding], settings: Settings
) -> tuple[Verdict, str]:
    basis = f"the {100 * settings.fractile:g}% maximum in {settings.duration:g} s"
    interval = f"{100 * settings.confidence:g}% interval of {basis}"
    if n_reached:
        count = "a recorded wave reaches" if n_reached == 1 else f"{n_reached} recorded waves reach"
        return Verdict.REACHED, f"{count} the deck"
    if margin.interval is None:
        if margin.value <= 0:
            return Verdict.REACHED, f"{basis} lies above the deck"
        return Verdict.UNVERIFIED, f"{basis} lies below the deck, but has no interval (--resamples)"
    low, high = margin.interval
    if max(high, margin.value) <= 0:
        return Verdict.REACHED, f"the whole {interval} lies above the deck"
    if min(low, margin.value) <= 0:
        return Verdict.MARGINAL, f"the deck lies within the {interval}"
    below = f"the whole {interval} lies below the deck"
    warned = [finding.kind for finding in findings if finding.severity >= Severity.WARNING]
    if doubts := [kind.replace("_", " ") for kind in dict.fromkeys(warned) if kind not in HARMLESS]:
        return Verdict.UNVERIFIED, f"{below}, but it may be too low: {', '.join(doubts)}"
    return Verdict.CLEAR, below + ("; read the warnings" if warned else "")
