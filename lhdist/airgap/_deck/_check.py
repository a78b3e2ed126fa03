"""The air-gap check of a whole deck, over all seas and headings."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from lhdist._lib import Floats, Ints, collected, warn
from lhdist.airgap._deck import _tested
from lhdist.airgap._deck._cases import Cases
from lhdist.airgap._deck._deck import Deck
from lhdist.airgap._deck._directions import directions
from lhdist.airgap._deck._inputs import ASYMMETRY, DURATION, as_climate, as_deck, check_seas
from lhdist.airgap._deck._moments import DeckMoments
from lhdist.airgap._deck._relative import DeckWaves
from lhdist.airgap._deck._result import RUN_UP, DeckCheck
from lhdist.airgap._deck._upwell import Drops
from lhdist.airgap._hull._motions import Motions
from lhdist.airgap._hull._surface import Surface
from lhdist.climate import Climate
from lhdist.waves import SeaState


def check_deck(
    seas: Climate | SeaState | Iterable[SeaState],
    motions: Motions | None,
    points: Deck | ArrayLike,
    air_gap: ArrayLike | None = None,
    *,
    names: Sequence[str] | None = None,
    headings: ArrayLike | None = None,
    sea_headings: ArrayLike | None = None,
    shares: ArrayLike | None = None,
    years: ArrayLike = (100, 10_000),
    fractile: float = 0.9,
    surface: Surface | None = None,
    asymmetry: ArrayLike = ASYMMETRY,
    spreading: float | None = None,
    duration: float = DURATION,
    mean_inclination: ArrayLike = 0.0,
    slow_inclination: ArrayLike = 0.0,
    family: Any = None,
    method: Any = None,
    threshold: float | None = None,
    progress: bool | None = None,
) -> DeckCheck:
    """Find the margin at each point of a deck: for return periods, and in the worst sea.

    Parameters
    ----------
    seas : lhdist.climate.Climate, SeaState or sequence of SeaState
        A list such as a contour, a scatter diagram, or a hindcast; see `lhdist.climate.read`. A
        `Climate` brings its own `sea_headings`, `shares` and `duration`.
    motions : Motions or None
        None is a fixed platform.
    points : Deck or array_like
        One row of (x, y) in metres for each point. A `Deck` brings its own `air_gap`, `names`
        and `asymmetry`; see `read_deck` and `calibrate`.
    air_gap : array_like, optional
        The height of the deck above still water in metres: one value, or one for each point.
    names : sequence of str, optional
        The names of the points. By default they are numbered from 1.
    headings : array_like, optional
        Every sea is tried at each of these, in degrees. The default is all those of the tables.
    sea_headings : array_like, optional
        One heading for each sea, in place of `headings`.
    shares : array_like, optional
        Each sea's share of all time, for the long-term values. A sea with a share of 0 is left
        out altogether. By default, all directions are equally likely. Chosen `headings`, and
        those of a table that does not cover the circle, get equal parts.
    years : array_like
        The return periods of the long-term values.
    fractile : float
        Of the largest upwell in one sea state.
    surface : Surface, optional
        As in `upwell`.
    asymmetry : array_like
        As in `upwell`.
    spreading : float, optional
        As in `upwell`.
    duration : float
        Of one sea state, in seconds.
    mean_inclination, slow_inclination : float or (float, float)
        As in `upwell`, in degrees. They apply in every sea.
    family, method : optional
        For a hindcast: the distribution and the estimator that are fitted to its storms, as in
        `lhdist.climate.Climate.long_term`.
    threshold : float, optional
        For a hindcast: the Hs in metres above which a storm begins.
    progress : bool, optional
        Whether to show progress. By default, long work shows it in a terminal or a notebook.

    Returns
    -------
    DeckCheck
        With `return_levels`, `margin`, `sea` and `heading` for each point.

    Raises
    ------
    ValueError
        As `upwell` and `lhdist.long_term` do, and if a keyword contradicts the `Climate` or the
        `Deck`.

    Warns
    -----
    RangeWarning
        As `upwell` and `lhdist.long_term` do, and if the headings are left to the tables and
        are more than 45 degrees apart. Seas far too low to matter give no warning. With a model
        test, also if the governing sea is over 20% steeper than the tested one.

    See Also
    --------
    upwell : The method, with the results of every case.
    lhdist.report.DeckReport : The result as text, a table or a page.
    lhdist.plot.deck_plan : A picture of the result.

    Notes
    -----
    With shares, the return levels are the sum of `lhdist.long_term`. Where that warns that the
    table lacks higher or lower seas, ``is_lower_bound`` is set.

    With a hindcast they come from a fit to its storms, and have intervals. Each storm keeps one
    heading. If the hindcast has headings, each row takes the nearest computed one instead.

    With a model test, the check is repeated with the ends of each factor's interval. That gives
    ``test_intervals``. A hindcast's ``intervals`` add this error to the storms' as squares.

    Examples
    --------
    >>> from lhdist import airgap
    >>> seas = [SeaState(12, 11.5), SeaState(14, 13.5), SeaState(13, 16)]
    >>> check = check_deck(seas, airgap.example_motions(), [(45, 35), (0, 0)], air_gap=14)
    >>> check.margin.round(1), check.sea
    (array([-1.8, -0.6]), array([1, 1]))
    >>> site = Climate(hs=[8, 12, 16], tp=[11, 13, 15], shares=[0.01, 1e-4, 1e-7])
    >>> deck = Deck([(45, 35), (0, 0)], air_gap=16)
    >>> check_deck(site, airgap.example_motions(), deck, years=100).margin_at(100).round(1)
    array([2.5, 2.9])
    """
    if not 0 < fractile < 1:
        raise ValueError(f"fractile must lie between 0 and 1, such as 0.9; got {fractile:g}")
    if not isinstance(seas, Climate):
        seas = (seas,) if isinstance(seas, SeaState) else tuple(seas)
    periods = [float(each) for each in np.ravel(years)]
    tilts = {"mean_inclination": mean_inclination, "slow_inclination": slow_inclination}
    fit = {"family": family, "method": method, "threshold": threshold}
    fit = {name: value for name, value in fit.items() if value is not None}

    with collected() as caught:
        site = as_climate(seas, shares=shares, headings=sea_headings, duration=duration)
        deck = as_deck(points, air_gap=air_gap, names=names, asymmetry=asymmetry)
        if fit and site.time is None:
            raise ValueError(
                f"only the storms of a hindcast are fitted; leave out {' and '.join(fit)}"
            )
        rows = np.arange(len(site)) if site.shares is None else np.flatnonzero(site.shares)
        waves = DeckWaves(motions, surface, deck.points)
        check_seas(site, rows, waves.depth)
        ways = directions([table.headings for table in waves.tables], site, rows, headings)

        def cases_of(waves: DeckWaves, factors: Floats) -> Cases:
            drops = Drops.of(waves.on_hull, mean_inclination, slow_inclination)
            moments = DeckMoments(waves, site, ways.angles, factors, spreading, ways.own)
            return Cases(site, rows, ways, drops, moments)

        def rerun(points: Ints, factors: Floats) -> list[Floats]:
            with collected():
                others = cases_of(DeckWaves(motions, surface, deck.points[points]), factors)
                return others.heights(fractile, [*found["return_levels"]], progress, **fit)

        cases = cases_of(waves, deck.asymmetry)
        found = cases.worst(fractile)
        found |= {"return_levels": {}, "yearly_rate": None}
        if site.time is not None:
            found |= cases.by_storms(periods, deck.air_gap, progress, **fit)
        elif site.shares is not None:
            found |= cases.by_table(periods, deck.air_gap, progress)
        cases.warn_of_faults([found["quantile"], *found["return_levels"].values()], fractile)
        if any(deck.tests):
            found |= _tested.intervals(deck, found, rerun, cases.drops)
            steepness = [cases.steepness(found, point, fractile) for point in _tested.probed(deck)]
            _tested.warn_of_use(deck, waves, cases.drops, np.array(steepness))
    if not waves.tables:
        found["heading"] = None
    messages = {str(each): each for each in caught}
    for message, each in messages.items():
        warn(message, type(each), each.kind)

    return DeckCheck(
        names=deck.names,
        points=deck.points,
        air_gap=deck.air_gap,
        asymmetry=deck.asymmetry,
        deck=deck,
        seas=seas,
        shares=None if site.shares is None else site.shares.copy(),
        settings={
            "moving": motions is not None,
            "follows_long_waves": motions and motions.follows_long_waves,
            "surface": "undisturbed" if surface is None else "computed",
            "depth": waves.depth if waves.depth < np.inf else None,
            "n_seas": int(rows.size),
            "total_share": None if site.shares is None else float(site.shares.sum()),
            "description": site.description,
            "headings": ways.angles.tolist() if waves.tables else None,
            "headings_by_sea": site.headings is not None,
            "headings_rounded_by": ways.rounded_by,
            "spreading": spreading,
            "duration": site.duration,
            "fractile": fractile,
            **{name: np.asarray(tilt, dtype=float).tolist() for name, tilt in tilts.items()},
        },
        left_out=_left_out(waves, cases.drops, deck),
        warnings=tuple(dict.fromkeys([*deck.warnings, *messages])),
        **found,
    )


def _left_out(waves: DeckWaves, drops: Drops, deck: Deck) -> tuple[str, ...]:
    moving, surface = waves.motions is not None, waves.surface
    bare = [index for index, tests in enumerate(deck.tests) if not tests]
    where = f" at the points without a probe ({_tested.named(deck, bare)})" * any(deck.tests)
    effects = {
        "the platform's motions": not moving,
        "diffraction by the hull": surface is None,
        "the waves that the hull radiates": moving and not (surface and surface.radiated),
        "mean inclination": moving and not np.any(drops.mean),
        "slow inclination": moving and not np.any(drops.slow),
        "slow heave and set-down": moving,
        f"{RUN_UP}{where}": bool(bare),
        "non-linear waves beyond the asymmetry factor": True,
        "current": True,
        "tide and storm surge": True,
    }
    return tuple(effect for effect, is_left_out in effects.items() if is_left_out)
