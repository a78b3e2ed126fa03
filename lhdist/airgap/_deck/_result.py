"""The result of a deck check."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import attrs
import numpy as np

from lhdist._lib import Bools, Floats, Ints
from lhdist.airgap._deck._deck import Deck
from lhdist.climate import Climate
from lhdist.waves import SeaState

if TYPE_CHECKING:
    from lhdist.climate import StormLongTerm

RUN_UP = "run-up on columns"


@attrs.frozen(eq=False, kw_only=True, repr=False)
class DeckCheck:
    """The margins at each point of a deck. `check_deck` makes it.

    Each array has one value for each point. Heights are in metres.

    Parameters
    ----------
    names : tuple of str
        The names of the points.
    points : ndarray
        Their (x, y).
    air_gap : ndarray or None
        The height of the deck above still water, if it was given.
    asymmetry : ndarray
        The asymmetry factor that was used.
    quantile : ndarray
        The chosen fractile of the largest upwell, in the sea and heading where it is highest.
    expected_maximum, sigma : ndarray
        Of the upwell in that case.
    sea : ndarray of int
        The index of that sea in `seas`.
    heading : ndarray or None
        That heading in degrees. None for a fixed platform in the undisturbed wave.
    seas : tuple of SeaState, or Climate
        The seas as given.
    shares : ndarray or None
        Their shares of all time, if they were given.
    return_levels : dict
        For each return period in years, the upwell at each point. Empty without shares or a
        hindcast.
    yearly_rate : ndarray or None
        How many sea states in a year reach the deck, or how many storms of a hindcast.
    settings : dict
        The other inputs, as plain numbers.
    left_out : tuple of str
        The effects that the result does not include.
    is_lower_bound : dict
        For each return period, True at each point if the table of seas is too short for it. The
        return level is then at least the one given.
    intervals : dict
        For each return period, the low and the high end of the return level's 95% confidence
        interval, with the errors of the storms and of the model tests. Empty without a hindcast.
    by_threshold : dict
        For each return period, the return levels that other storm thresholds give, by the
        threshold's Hs. Empty without a hindcast.
    storms : lhdist.climate.StormLongTerm or None
        The storms of a hindcast with their fit, for other return periods and for plots.
    warnings : tuple of str
        The warnings that the check gave.
    deck : Deck or None
        The deck that was checked, with its model tests.
    test_intervals : dict
        For each return period, and for the worst sea under None, the ends of the upwell's 95%
        interval from the model tests alone. They are NaN at a point without such an interval.
    """

    names: tuple[str, ...]
    points: Floats
    air_gap: Floats | None
    asymmetry: Floats
    quantile: Floats
    expected_maximum: Floats
    sigma: Floats
    sea: Ints
    heading: Floats | None
    seas: tuple[SeaState, ...] | Climate
    shares: Floats | None
    return_levels: dict[float, Floats]
    yearly_rate: Floats | None
    settings: dict[str, Any]
    left_out: tuple[str, ...]
    is_lower_bound: dict[float, Bools] = attrs.field(factory=dict)
    intervals: dict[float, tuple[Floats, Floats]] = attrs.field(factory=dict)
    by_threshold: dict[float, dict[float, Floats]] = attrs.field(factory=dict)
    storms: StormLongTerm | None = None
    warnings: tuple[str, ...] = ()
    deck: Deck | None = None
    test_intervals: dict[float | None, tuple[Floats, Floats]] = attrs.field(factory=dict)

    def __repr__(self) -> str:
        years = next(iter(self.return_levels), None)
        worst, kind = self.order_at(years)[0], "" if years is None else f"{years:,g}-year "
        height = self.upwell_at(years)[worst]
        bound = years is not None and np.any(self.is_lower_bound.get(years))
        found = f"highest {kind}upwell {'at least ' * int(bound)}{height:.2f}"
        if self.air_gap is not None:
            margin = self.air_gap[worst] - height
            found = f"smallest {kind}margin {'at most ' * int(bound)}{margin:.2f}"
        return f"<DeckCheck: {len(self.names)} point(s), {found} m at {self.names[worst]}>"

    @property
    def margin(self) -> Floats | None:
        """The air gap minus `quantile`. Below 0, the water reaches the deck in the worst sea."""
        return self.margin_at(None)

    @property
    def order(self) -> Ints:
        """The indices of the points, from the smallest `margin` or the highest `quantile` on."""
        return self.order_at(None)

    def upwell_at(self, years: float | None) -> Floats:
        """Give the upwell of a return period.

        Parameters
        ----------
        years : float or None
            One of the check's return periods. None is the worst single sea.

        Returns
        -------
        ndarray
            In metres, at each point.

        Raises
        ------
        ValueError
            If the check has no value for `years`.
        """
        if years is not None and years not in self.return_levels:
            raise ValueError(
                f"the check has no {years:g}-year value; give check_deck shares or a hindcast, "
                f"and years={years:g}"
            )
        return self.quantile if years is None else self.return_levels[years]

    def margin_at(self, years: float | None) -> Floats | None:
        """Give the air gap minus the upwell of a return period.

        Parameters
        ----------
        years : float or None
            As in `upwell_at`.

        Returns
        -------
        ndarray or None
            In metres, at each point. None without an air gap.
        """
        return None if self.air_gap is None else self.air_gap - self.upwell_at(years)

    def order_at(self, years: float | None) -> Ints:
        """Sort the points by their margin for a return period, or else by their upwell.

        Parameters
        ----------
        years : float or None
            As in `upwell_at`.

        Returns
        -------
        ndarray of int
            The indices of the points, from the worst on.
        """
        margins = self.margin_at(years)
        scores = -self.upwell_at(years) if margins is None else margins
        # Rounded, so that of two mirrored points the first leads on every computer.
        return np.argsort(scores.round(6), kind="stable")

    def to_dict(self) -> dict[str, Any]:
        """Give the check as plain numbers, lists and text, ready for JSON.

        Returns
        -------
        dict
            With "settings", "left_out", "hindcast", "points", and the name of the worst point:
            "worst" in a single sea, and "worst_by_return_period".
        """

        def point(index: int) -> dict[str, Any]:
            def at(values: Floats | Bools | None) -> float | None:
                return None if values is None else float(values[index])

            def from_tests(years: float | None) -> list[float] | None:
                ends = [float(end[index]) for end in self.test_intervals.get(years, ())]
                return ends if ends and np.isfinite(ends).all() else None

            tests = self.deck.tests[index] if self.deck else ()
            sea, gap = self.seas[self.sea[index]], at(self.air_gap)
            arrays = ("air_gap", "asymmetry", "margin", "quantile", "expected_maximum", "sigma")
            return {
                "name": self.names[index],
                "x": at(self.points[:, 0]),
                "y": at(self.points[:, 1]),
                **{name: at(getattr(self, name)) for name in arrays},
                "hs": sea.hs,
                "tp": sea.tp,
                "gamma": sea.gamma,
                "heading": at(self.heading),
                "yearly_rate": at(self.yearly_rate),
                "tests": [test.to_dict() for test in tests],
                "test_interval": from_tests(None),
                "left_out": [] if tests else [RUN_UP],
                "return_levels": [
                    {
                        "years": years,
                        "level": at(levels),
                        "margin": None if gap is None else at(gap - levels),
                        "interval": [at(end) for end in self.intervals.get(years, ())] or None,
                        "test_interval": from_tests(years),
                        "is_lower_bound": bool(at(self.is_lower_bound.get(years))),
                        "by_threshold": [
                            {"threshold": hs, "level": at(other)}
                            for hs, other in self.by_threshold.get(years, {}).items()
                        ],
                    }
                    for years, levels in self.return_levels.items()
                ],
            }

        return {
            "settings": dict(self.settings),
            "left_out": list(self.left_out),
            "hindcast": None if self.storms is None else self.storms.to_dict(),
            "worst_by_return_period": [
                {"years": years, "name": self.names[self.order_at(years)[0]]}
                for years in self.return_levels
            ],
            "worst": self.names[self.order[0]],
            "points": [point(index) for index in range(len(self.names))],
        }
