"""The return levels of a hindcast, with its storms."""

from typing import TYPE_CHECKING

import numpy as np

from lhdist._lib import collected
from lhdist.plot._axes import DATA, DECK, DOTS, FAINT, FIT, axes, finish
from lhdist.plot._labels import with_unit
from lhdist.plot._protocols import Storms

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def return_levels(
    storms: Storms,
    ax: "Axes | None" = None,
    *,
    point: int | tuple[int, ...] | None = None,
    air_gap: float | None = None,
    longest: float = 10_000,
    unit: str = "m",
) -> "Axes":
    """Draw the return level and its 95% interval against the return period, with the storms.

    The dots are the storms' most probable maxima, and should follow the dashed line, which was
    fitted to them. The return level lies higher, since a storm's real maximum scatters.

    Parameters
    ----------
    storms : lhdist.climate.StormLongTerm
        From `lhdist.climate.Climate.long_term`, or the `storms` of a deck check.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on. By default a new figure is made.
    point : int or tuple of int, optional
        The index of the point, if there are several.
    air_gap : float, optional
        The height at which to draw the deck.
    longest : float, optional
        The longest return period to show, in years.
    unit : str, optional
        Of the heights, for the label.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    Raises
    ------
    TypeError
        If the result is not that of a hindcast.
    ValueError
        If there are several points and none is chosen.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> from scipy import stats
    >>> from lhdist.climate import Climate
    >>> hs = 2 * np.random.default_rng(0).weibull(1.4, 5 * 1461)  # simulated
    >>> site = Climate(hs, tp=10, time=21600 * np.arange(hs.size))
    >>> crests = site.long_term(lambda sea: stats.rayleigh(scale=sea.sigma))
    >>> return_levels(crests, Figure().subplots(), air_gap=14).get_xlabel()
    'return period (years)'
    """
    if not hasattr(storms, "most_probable"):
        raise TypeError(
            "only a hindcast has storms to draw; pass the result of its long_term, or the storms "
            f"of its deck check; got {type(storms).__name__}"
        )
    if point is None and np.prod(storms.shape) > 1:
        raise ValueError(f"the points have the shape {storms.shape}; choose one with point=")
    storms = storms.select(() if point is None else point)
    observed, heights = storms.most_probable()
    shortest = 4 * observed[-1]
    periods = np.geomspace(shortest, max(longest, 1.2 * observed[0]), 30)
    with collected():  # the picture itself shows how far the record reaches
        levels, (low, high) = storms.return_level(periods), storms.interval(periods)
    along, fitted = storms.most_probable(fitted=True)
    fitted = np.interp(np.log(periods), np.log(along[::-1]), fitted[::-1])

    ax = axes(ax)
    ax.plot(periods, levels, color=FIT, label="return level")
    ax.fill_between(periods, low, high, color=FIT, alpha=0.18, linewidth=0, label="95% interval")
    label = f"most probable maxima of {observed.size} storms in {storms.years:.1f} years"
    shown = observed >= shortest
    ax.plot(observed[shown], heights[shown], color=DATA, label=label, **DOTS)
    ax.plot(periods, fitted, "--", color=FAINT, linewidth=1.2, label="fit to them", zorder=1.5)
    if air_gap is not None:
        ax.axhline(air_gap, color=DECK, label="deck")
    ax.set(xscale="log", xlim=periods[[0, -1]])
    ax.xaxis.set_major_formatter("{x:,g}")
    return finish(ax, "return period (years)", with_unit("height", unit), loc="best")
