"""The maxima of all probes against the deck."""

from typing import TYPE_CHECKING

import numpy as np

from lhdist.analysis import Analysis, ChannelResult
from lhdist.plot._axes import DATA, DECK, FIT, SECOND, above, axes, finish
from lhdist.plot._names import literal, percent, quantity, titled, with_unit

if TYPE_CHECKING:
    from matplotlib.axes import Axes

#: Longer names keep their end, where the channel is.
LONGEST_NAME = 32


def maxima(analysis: Analysis, ax: "Axes | None" = None) -> "Axes":
    """Draw each channel's observed and design maxima, with their intervals, against the deck.

    One axis holds one unit: the channels compared with the deck are drawn, or else those in the
    commonest unit. With a deck, heights are above still water. Peaks show x(0.001).
    """
    channels, settings = drawn(analysis), analysis.settings
    if not channels:
        raise ValueError("no channel gave a result, so there is nothing to draw; see `failures`")
    ax = axes(ax, size=(7, 1.4 + 0.45 * len(channels)))
    rows = np.arange(len(channels))
    offsets = np.array([c.deck.mean_offset if c.deck else 0.0 for c in channels])

    observed = offsets + [c.observed_maximum for c in channels]
    ax.plot(observed, rows, "x", color=DATA, label="observed", zorder=4)
    series = {
        "expected": [c.expected_maximum for c in channels],
        f"{percent(settings.fractile)} maximum": [c.quantile_maximum for c in channels],
    }
    if settings.peaks:
        series = {"x(0.001)": [c.return_levels[0.001] for c in channels]}
    styles = ((FIT, "o", -0.2), (SECOND, "s", 0.2))
    for (label, designs), (colour, marker, shift) in zip(series.items(), styles, strict=False):
        value, low, high = (
            offsets + np.array([(d.value, d.low, d.high) for d in designs if d], float).T
        )
        ax.plot(value, rows + shift, marker, color=colour, markersize=5, label=label)
        if settings.resamples:
            ax.hlines(rows + shift, low, high, color=colour)
    if decks := [c.deck.air_gap for c in channels if c.deck]:
        ax.vlines(decks, rows - 0.5, rows + 0.5, color=DECK, linewidth=2, label="deck")

    names = [_shortened(title) for title, _ in titled(analysis, channels)]
    ax.set_yticks(rows, [literal(name) for name in names])
    ax.set_ylim(len(channels) - 0.5, -0.5)
    label = "height above still water" if decks and not settings.peaks else quantity(channels[0])
    label = with_unit(
        quantity(channels[0]) if settings.air_gap is None else label, channels[0].unit
    )
    bars = f"; bars are {percent(settings.confidence)} intervals" if settings.resamples else ""
    return finish(ax, label + bars, "", **above(4))


def drawn(analysis: Analysis) -> list[ChannelResult]:
    """The channels that share an axis."""
    channels = [c for c in analysis.channels if c.deck] or analysis.channels
    units = [channel.unit for channel in channels]
    return [channel for channel in channels if channel.unit == max(units, key=units.count)]


def _shortened(name: str) -> str:
    return name if len(name) <= LONGEST_NAME else "…" + name[1 - LONGEST_NAME :]
