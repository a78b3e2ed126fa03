"""What the model tests of a deck add to its check: intervals, and limits to their use."""

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
from scipy import special

from lhdist._lib import Floats, Ints, RangeWarning, warn
from lhdist.airgap._deck._deck import Calibration, Deck
from lhdist.airgap._deck._relative import DeckWaves
from lhdist.airgap._deck._upwell import Drops

#: A sea with more than so many times the tested steepness is much steeper.
_STEEPER = 1.2
#: Of a test's maximum.
_NOTABLE_OFFSET = 0.01


def probed(deck: Deck) -> Ints:
    return np.flatnonzero([len(tests) for tests in deck.tests])


def named(deck: Deck, points: Iterable[int]) -> str:
    names = [deck.names[index] for index in points]
    return (
        ", ".join(names) if len(names) < 7 else f"{', '.join(names[:5])} and {len(names) - 5} more"
    )


def intervals(
    deck: Deck, found: dict[str, Any], rerun: Callable[[Ints, Floats], list[Floats]], drops: Drops
) -> dict[str, Any]:
    """Fields of a `DeckCheck`. `rerun` gives the upwells of some points with other factors."""
    points = np.flatnonzero([any(test.interval for test in tests) for tests in deck.tests])
    if not points.size:
        return {}
    factors: Floats = np.array([np.max([*map(_ends, deck.tests[i])], axis=0) for i in points])
    heights = {None: found["quantile"], **found["return_levels"]}
    alone, both = {}, dict(found.get("intervals", {}))
    for years, others in zip(heights, rerun(points.repeat(2), factors.ravel()), strict=True):
        # Where the deck rises more than the water, a larger factor gives a smaller upwell.
        three = np.sort([heights[years][points], others[::2], others[1::2]], axis=0)
        ends = np.full((2, len(deck)), np.nan)
        ends[:, points] = three[[0, 2]]
        alone[years] = tuple(ends)
        if years in both:  # independent errors add as squares, on each side, on a log scale
            rise = heights[years] - drops.mean
            errors = np.hypot(*np.log((np.array([both[years], ends]) - drops.mean) / rise))
            wider = drops.mean + rise * np.exp(errors * [[-1], [1]])
            both[years] = tuple(np.where(np.isnan(ends), both[years], wider))
    return {"test_intervals": alone, "intervals": both}


def _ends(test: Calibration) -> Floats:
    """The 95% interval of the factor that this test leaves its point with."""
    stretch = special.ndtri(0.975) / special.ndtri(0.5 + test.confidence / 2)
    rises = np.subtract(test.interval or (test.asymmetry,) * 2, test.asymmetry)
    return np.maximum(test.asymmetry + stretch * rises, test.untested)


def warn_of_use(deck: Deck, waves: DeckWaves, drops: Drops, steepness: Floats) -> None:
    """`steepness` is that of the governing seas, at each of the `probed` points."""
    points = probed(deck)
    models = {(test.moving, test.computed_surface) for tests in deck.tests for test in tests}
    if models != {(waves.motions is not None, waves.surface is not None)}:
        warn(
            "the tests' factors were found with other motions or another surface than this check "
            "has, so they do not hold here; give calibrate and check_deck the same ones",
            RangeWarning,
            "other_model",
        )
    tested = np.array([max(test.sea.steepness for test in deck.tests[i]) for i in points])
    if (steeper := steepness > _STEEPER * tested).any():
        worst = np.argmax(steepness / tested)
        warn(
            f"at {named(deck, points[steeper])}, the governing sea is much steeper than the tested "
            f"one: Hs / Lp is {steepness[worst]:.3f} against {tested[worst]:.3f}. Steeper seas "
            "need a larger factor, so the margin may be too large; add a test in such a sea",
            RangeWarning,
            "steeper_than_test",
        )
    highest = [max(deck.tests[i], key=lambda test: test.asymmetry) for i in points]
    raised = np.array([test.asymmetry > test.untested for test in highest])
    has_offset = np.array([test.offset > _NOTABLE_OFFSET * test.maximum for test in highest])
    mean, slow = np.array([drops.mean, drops.slow])[:, points] > 0
    if (twice := raised & (slow | (mean & has_offset))).any():
        warn(
            f"the factor from a test holds the tilt that the model had, so at "
            f"{named(deck, points[twice])} the given inclination may count twice, which errs on "
            "the safe side; give only the inclination that the test lacked",
            RangeWarning,
            "tilt_counted_twice",
        )
