"""Loose arrays and keywords, turned into a `Climate` and a `Deck`."""

from collections.abc import Iterable
from typing import Any

import attrs
import numpy as np
from numpy.typing import ArrayLike

from lhdist._lib import Ints, RangeWarning, warn
from lhdist.airgap._deck._deck import Deck
from lhdist.climate import IMPOSSIBLE_STEEPNESS, Climate
from lhdist.waves import SeaState, warn_if_breaking

_BREAKING_HEIGHT = 0.78  # of the depth
_LEAST_ASYMMETRY = 0.8


class _Default(float):
    """A number that the caller did not give, and that a `Climate` or a `Deck` overrules."""


DURATION, ASYMMETRY = _Default(10800), _Default(1.2)


def as_climate(seas: Climate | SeaState | Iterable[SeaState], **keywords: Any) -> Climate:
    if isinstance(seas, Climate):
        return _completed(seas, keywords)
    return Climate.from_seas(seas, **keywords)


def as_deck(points: Deck | ArrayLike, **keywords: Any) -> Deck:
    if not isinstance(points, Deck):
        deck = Deck(points, **keywords)
    elif points.stated.any() or any(points.tests) or np.any(points.asymmetry != ASYMMETRY):
        deck = _completed(points, keywords)
    else:  # nobody chose its factors
        deck = attrs.evolve(points, asymmetry=keywords.pop("asymmetry"), stated=None)
        deck = _completed(deck, keywords)
    if (least := deck.asymmetry.min()) < _LEAST_ASYMMETRY:
        warn(
            f"an asymmetry of {least:g} lowers the crests; for 20% higher crests give 1.2",
            RangeWarning,
            "low_asymmetry",
        )
    return deck


def _completed(value: Any, keywords: dict[str, Any]) -> Any:
    """A keyword may add what the object lacks, but not contradict it."""
    added = {}
    for name, given in keywords.items():
        if given is None or isinstance(given, _Default):
            continue
        if (own := getattr(value, name)) is None:
            added[name] = given
        elif np.shape(given) not in ((), np.shape(own)) or np.any(np.asarray(own) != given):
            kind = type(value).__name__
            raise ValueError(
                f"the {kind} has its own {name}, which differs from the one given; "
                f"set it where the {kind} is made or read"
            )
    return attrs.evolve(value, **added) if added else value


def check_seas(site: Climate, rows: Ints, depth: float) -> None:
    """Raise if one of these seas cannot exist."""
    if (sea := _steepest(site, rows)).steepness > IMPOSSIBLE_STEEPNESS:
        raise ValueError(
            f"the sea with Hs {sea.hs:g} m and Tp {sea.tp:g} s is too steep to exist: "
            f"Hs / Lp is {sea.steepness:.3f}, and real seas stop near 1/15. Check the order "
            "and the units of Hs and Tp, or leave this sea out"
        )
    if (highest := site.hs[rows].max()) > _BREAKING_HEIGHT * depth:
        raise ValueError(
            f"a sea with Hs {highest:g} m cannot exist in {depth:g} m of water; check the depth "
            "and the scale"
        )


def warn_if_steep(site: Climate, rows: Ints) -> None:
    warn_if_breaking(_steepest(site, rows))


def _steepest(site: Climate, rows: Ints) -> SeaState:
    return site[rows[np.argmax(site.hs[rows] / site.tp[rows] ** 2)]]
