"""Every sea of a site at every heading that it can have: the worst case, and the return levels."""

from __future__ import annotations

from typing import Any

import attrs
import numpy as np

from lhdist import climate
from lhdist._lib import Floats, Ints, collected, warn
from lhdist.airgap._deck._directions import Directions
from lhdist.airgap._deck._inputs import warn_if_steep
from lhdist.airgap._deck._moments import CASES_AT_ONCE, DeckMoments
from lhdist.airgap._deck._table_sum import sum_over_table
from lhdist.airgap._deck._upwell import Drops, upwell_of
from lhdist.airgap._point._prediction import gaussian_maximum
from lhdist.waves import GRAVITY

#: A sea that cannot reach this share of any result is too low for its faults to matter.
_OF_CONCERN = 0.5
#: In sigma. The chance of a higher crest would be too small for a float.
_RAREST = 30.0
#: The warnings of a table that lacks seas. More seas could only raise a return level.
_TOO_SHORT = ("table_too_low", "table_too_high")


@attrs.frozen(eq=False)
class Cases:
    """The methods give fields of a `DeckCheck`. `rows` are the seas of `site` that occur."""

    site: climate.Climate
    rows: Ints
    ways: Directions
    drops: Drops
    moments: DeckMoments

    def worst(self, fractile: float) -> dict[str, Any]:
        """At each point, the case in which that fractile of the largest upwell is highest."""
        site, rows, moments = self.site, self.rows, self.moments

        def worst_of(rows: Ints) -> tuple[Floats, Ints, Ints, Floats, Floats]:
            sigma, frequency = moments.at(rows, slice(None))
            n_waves = site.duration * frequency
            with collected():  # too few waves are of concern only in the case that governs
                height = sigma * gaussian_maximum(n_waves, fractile)
            # Rounded, so that of two mirrored headings the first governs on every computer.
            case = height.reshape(-1, height.shape[-1]).round(9).argmax(axis=0)
            row, column = np.divmod(case, moments.n_headings)
            index = (row, column, np.arange(case.size))
            return height[index], rows[row], column, sigma[index], n_waves[index]

        # Most seas are too low to beat the highest one at any period.
        rows = self._reaching(worst_of(rows[[site.hs[rows].argmax()]])[0], fractile)
        step = max(1, CASES_AT_ONCE // (moments.n_headings * moments.n_points))
        parts = np.array([worst_of(rows[i : i + step]) for i in range(0, rows.size, step)])
        best = parts[:, 0].round(9).argmax(axis=0)
        _, row, column, sigma, n_waves = parts[best, :, np.arange(best.size)].T
        sea = row.astype(np.intp)
        largest = upwell_of(sigma, n_waves, self.drops, np.nan, site.duration, site.hs[sea])
        return {
            "quantile": largest.quantile(fractile),
            "expected_maximum": largest.expected_maximum,
            "sigma": sigma,
            "sea": sea,
            "heading": self.ways.angle(sea, column.astype(np.intp)),
        }

    def by_table(
        self, periods: list[float], air_gap: Floats | None, progress: bool | None
    ) -> dict[str, Any]:
        total = sum_over_table(
            self.site, self.rows, self.moments, self.ways.weights, self.drops, progress
        )
        levels, is_bound = {}, {}
        for years in periods:
            with collected() as caught:
                levels[years] = total.return_level(years)
            is_short = any(each.kind in _TOO_SHORT for each in caught)
            is_bound[years] = np.full(self.moments.n_points, is_short)
            for each in caught:
                warn(str(each), type(each), each.kind)
        return {
            "return_levels": levels,
            "is_lower_bound": is_bound,
            "yearly_rate": None if air_gap is None else total.rate(air_gap),
        }

    def storms(self, progress: bool | None, **fit: Any) -> climate.StormLongTerm:
        def response(rows: Ints, points: slice) -> tuple[Floats, Floats]:
            sigma, frequency = self.moments.at(rows, points)
            return sigma, 1 / frequency

        return climate.rayleigh_storms(
            self.site,
            response,
            self.moments.n_points,
            self.ways.weights,
            mean=self.drops.mean,
            slow=self.drops.slow,
            progress=progress,
            **fit,
        )

    def by_storms(
        self, periods: list[float], air_gap: Floats | None, progress: bool | None, **fit: Any
    ) -> dict[str, Any]:
        storms = self.storms(progress, **fit)
        return {
            "storms": storms,
            "return_levels": {years: storms.return_level(years) for years in periods},
            "is_lower_bound": {years: np.zeros(self.moments.n_points, bool) for years in periods},
            "intervals": {years: tuple(storms.interval(years)) for years in periods},
            "by_threshold": {years: storms.by_threshold(years) for years in periods},
            "yearly_rate": None if air_gap is None else storms.rate(air_gap),
        }

    def heights(
        self, fractile: float, periods: list[float], progress: bool | None, **fit: Any
    ) -> list[Floats]:
        """Only the upwells: of the worst sea, and then of each return period."""
        found = [self.worst(fractile)["quantile"]]
        if self.site.time is not None:
            storms = self.storms(progress, other_thresholds=False, **fit)
            found += list(np.asarray(storms.return_level(periods)))
        elif periods:
            found += self.by_table(periods, None, progress)["return_levels"].values()
        return found

    def steepness(self, found: dict[str, Any], point: int, fractile: float) -> float:
        """The largest Hs / Lp that governs a point: in its worst sea, or at a return level.

        That of a return level is a mean over the seas, by how often they exceed it.
        """
        site, steepness = self.site, [self.site[found["sea"][point]].steepness]
        times = site.durations if site.shares is None else site.shares
        for heights in found["return_levels"].values():
            lowest = self.drops.removed(np.minimum(heights, found["quantile"]))
            rows = self._reaching(_OF_CONCERN * lowest, fractile)
            sigma, frequency = self.moments.at(rows, slice(point, point + 1))
            ratio = np.minimum(self.drops.removed(heights)[point] / sigma, _RAREST)
            rates = (frequency * np.exp(-(ratio**2) / 2))[..., 0] @ self.ways.weights
            lengths = GRAVITY * site.tp[rows] ** 2 / (2 * np.pi)
            steepness.append(np.average(site.hs[rows] / lengths, weights=times[rows] * rates))
        return max(steepness)

    def warn_of_faults(self, results: list[Floats], fractile: float) -> None:
        """Warn of steep seas and of sparse frequencies, where they may bear on these upwells."""
        lowest = self.drops.removed(np.min(results, axis=0))
        rows = self._reaching(_OF_CONCERN * lowest, fractile)
        warn_if_steep(self.site, rows)
        self.moments.warn_if_sparse(rows)

    def _reaching(self, heights: Floats, fractile: float) -> Ints:
        """The rows in which the wave-frequency upwell could reach the height of some point."""
        least_hs = np.min(heights / self.moments.reach(self.site.duration, fractile))
        return self.rows[self.site.hs[self.rows] >= least_hs]
