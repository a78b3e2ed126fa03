"""A plan of the deck, coloured by the margin at each point."""

from typing import TYPE_CHECKING

import numpy as np

from lhdist.plot._axes import DATA, FAINT, above, axes, finish
from lhdist.plot._labels import literal, percent

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from lhdist.airgap import DeckCheck

#: With more points, their numbers and arrows would hide each other.
_MOST_LABELLED = 40


def deck_plan(
    check: "DeckCheck", ax: "Axes | None" = None, *, years: float | None = None
) -> "Axes":
    """Draw the deck points from above, coloured by their margin.

    Red points with a dark edge are reached by the water. Without an air gap, the colour gives
    the upwell. Up to 40 points also show their value, and an arrow for the direction of the
    waves that govern. The labels say "at most" or "at least" if the table of seas is too short
    for the return period.

    Parameters
    ----------
    check : lhdist.airgap.DeckCheck
        The result of `lhdist.airgap.check_deck`.
    ax : matplotlib.axes.Axes, optional
        By default a new figure is made.
    years : float, optional
        Show the long-term value of this return period, in place of the worst sea state.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    Raises
    ------
    ValueError
        If `check` has no value for `years`.
    """
    upwell, margins, worst = (
        check.upwell_at(years),
        check.margin_at(years),
        check.order_at(years)[0],
    )
    ax = axes(ax)
    case = f"{percent(check.settings['fractile'])} maximum" if years is None else f"{years:,g}-year"
    if margins is None:
        values, title, bound = upwell, f"upwell, {case}", "at least "
        colours = {"cmap": "YlOrBr", "vmin": upwell.min() - 0.5, "vmax": upwell.max()}
    else:
        values, title, bound = margins, f"margin, {case}", "at most "
        reach = 1.15 * max(abs(values).max(), 0.1)
        colours = {"cmap": "RdBu", "vmin": -reach, "vmax": reach}
    if years is None or not np.any(check.is_lower_bound.get(years)):
        bound = ""
    else:
        title += f", {bound.strip()}"

    x, y = check.points.T
    size = min(260, 30_000 / x.size)
    reached = (values < 0) & (check.air_gap is not None)
    edges = {
        "edgecolors": np.where(reached, DATA, FAINT),
        "linewidths": np.where(reached, 1.3, 0.5),
    }
    dots = ax.scatter(x, y, size, values, zorder=3, **colours, **edges)  # type: ignore[arg-type]
    ax.figure.colorbar(dots, ax=ax, label=f"{title} [m]", shrink=0.85)
    name = literal(f"worst point: {check.names[worst]}, {bound}{values[worst]:.2f} m")
    ax.plot(x[worst], y[worst], "P", color="black", mec="white", ms=9, zorder=4, label=name)
    if x.size <= _MOST_LABELLED:
        _label(ax, check, values, arrows=years is None)
    ax.set_aspect("equal", adjustable="datalim")
    # An equal aspect may take margins away again, and an axis would then hide a minus sign.
    room = 0.1 * max(np.ptp(x), np.ptp(y), 1)
    ax.update_datalim([*(check.points - room), *(check.points + room)])
    ax.margins(0)
    return finish(ax, "x, forward [m]", "y, to port [m]", **above(1))


def _label(ax: "Axes", check: "DeckCheck", values: np.ndarray, *, arrows: bool) -> None:
    text = {"textcoords": "offset points", "ha": "center", "va": "center", "fontsize": "small"}
    for index, point in enumerate(check.points):
        below = -16
        if arrows and check.heading is not None:
            angle = np.radians(check.heading[index])
            tail = -30 * np.array([np.cos(angle), np.sin(angle)])
            arrow = {"arrowstyle": "->", "color": FAINT, "shrinkB": 9}
            ax.annotate("", point, tail, textcoords="offset points", arrowprops=arrow)
            below = 16 if tail[1] < -1 else -16
        ax.annotate(f"{values[index]:.1f}", point, (0, below), **text)  # type: ignore[arg-type]
