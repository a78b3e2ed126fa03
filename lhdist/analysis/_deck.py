"""The chance of reaching the deck, the margin, and the verdict."""

import enum
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import attrs
import numpy as np

from lhdist.analysis._design import DesignValue, chance_in, mapped, with_intervals
from lhdist.analysis._realisation import Realisation
from lhdist.analysis._settings import Settings
from lhdist.waves import HARMLESS, Finding, Severity

#: In seconds. No storm at full scale has so short a Tz.
MODEL_PERIOD = 3.0
#: A deck this many times as high as the largest crest of such a sea is at another scale.
FAR_ABOVE = 3.0


class Verdict(enum.StrEnum):  # numpydoc ignore=PR01
    """What can be said of the deck, from the best to the worst.

    The members equal the strings "clear", "unverified", "marginal" and "reached". The verdict rests
    on the interval of `ChannelResult.quantile_maximum`. With a correction for the wave train, it is
    the worse of the plain and the corrected verdict.

    Attributes
    ----------
    CLEAR
        The whole interval lies below the deck.
    UNVERIFIED
        The numbers lie below the deck, but there is no interval, or they may be too low.
    MARGINAL
        The deck lies within the interval.
    REACHED
        The whole interval lies above the deck, or a recorded wave reached the deck.
    """

    CLEAR = "clear"
    UNVERIFIED = "unverified"
    MARGINAL = "marginal"
    REACHED = "reached"


def worst(verdicts: Iterable[Verdict]) -> Verdict | None:
    return max(verdicts, key=list(Verdict).index, default=None)


@attrs.frozen(kw_only=True)
class Deck:
    """One channel compared with the deck. Lengths are in metres at full scale.

    What needs a duration is None for a list of peaks.

    Parameters
    ----------
    air_gap : float
        The height of the deck above still water.
    mean_offset : float
        The height of the record's mean level above still water, as far as it is counted.
    n_reached : int
        How many of the recorded waves reach the deck.
    chance_per_wave, chance_per_duration : DesignValue
        The chance that one wave reaches the deck, and that at least one in the duration does.
    margin, quantile_margin : DesignValue
        The gap that is left above the expected maximum, and above the maximum at the fractile.
    verdict : Verdict
        What can be said of the deck at this channel.
    reason : str
        What the verdict rests on.
    corrected_margin : DesignValue or None
        The gap that is left above the corrected maximum at the fractile, if there is one.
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
    corrected_margin: DesignValue | None = None

    @property
    def level(self) -> float:
        """The height of the deck above the mean level, from which peaks are measured."""
        return self.air_gap - self.mean_offset

    def to_dict(self) -> dict[str, Any]:
        """Give plain values for JSON.

        Returns
        -------
        dict
            The attributes by name, with their intervals under "intervals".
        """
        margins = ("margin", "quantile_margin", "corrected_margin")
        names = ("chance_per_wave", "chance_per_duration", *margins)
        return {
            "air_gap": self.air_gap,
            "mean_offset": self.mean_offset,
            "n_reached": self.n_reached,
            **with_intervals({name: getattr(self, name) for name in names}),
            "verdict": self.verdict and self.verdict.value,
            "reason": self.reason,
        }


def check_scale(sample: Realisation, settings: Settings) -> Iterator[Finding]:
    """Report a record at model scale for which no scale was given."""
    if settings.scale is not None or sample.tz is None or sample.tz >= MODEL_PERIOD:
        return
    mismatch = sample.datum is not None and sample.datum.level > FAR_ABOVE * sample.peaks.max()
    yield Finding(
        "model_scale",
        Severity.WARNING if mismatch else Severity.NOTE,
        f"a Tz of {sample.tz:.3g} s looks like model scale, but the duration"
        f"{' and the deck are' if sample.datum else ' is'} applied to the record without scaling; "
        "give --scale, or --scale 1 if no scaling is wanted",
    )


def assess(
    sample: Realisation,
    designs: dict[Any, DesignValue],
    corrected: DesignValue | None,
    n: float | None,
    findings: Sequence[Finding],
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

    def margin_over(maximum: DesignValue) -> DesignValue:
        return mapped(maximum, lambda height: level - height)

    settings = sample.settings
    basis = f"{100 * settings.fractile:g}% maximum in {settings.duration:g} s"
    maxima = {f"the {basis}": designs["quantile"], f"the corrected {basis}": corrected}
    judged = [
        _judge(margin_over(maximum), name, deck.n_reached, findings, settings.confidence)
        for name, maximum in maxima.items()
        if maximum
    ]
    verdict, reason = max(judged, key=lambda pair: list(Verdict).index(pair[0]))
    return attrs.evolve(
        deck,
        chance_per_duration=mapped(per_wave, lambda chance: chance_in(n, chance)),
        margin=margin_over(designs["expected"]),
        quantile_margin=margin_over(designs["quantile"]),
        corrected_margin=corrected and margin_over(corrected),
        verdict=verdict,
        reason=reason,
    )


def doubts(findings: Iterable[Finding]) -> str:
    """The kinds of the warnings that say a result may be too low, in words."""
    warned = dict.fromkeys(f.kind for f in findings if f.severity >= Severity.WARNING)
    return ", ".join(kind.replace("_", " ") for kind in warned if kind not in HARMLESS)


def _judge(
    margin: DesignValue, basis: str, n_reached: int, findings: Sequence[Finding], confidence: float
) -> tuple[Verdict, str]:
    interval = f"{100 * confidence:g}% interval of {basis}"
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
    if kinds := doubts(findings):
        return Verdict.UNVERIFIED, f"{below}, but it may be too low: {kinds}"
    warned = any(finding.severity >= Severity.WARNING for finding in findings)
    return Verdict.CLEAR, below + ("; read the warnings" if warned else "")
