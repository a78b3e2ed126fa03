"""The margins belong to the platform and the site, not to the axes or the order of the tables."""

import attrs
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lhdist.airgap import Deck, Motions, check_deck
from lhdist.climate import Climate
from lhdist.waves import wave_number


@attrs.frozen
class Problem:
    motions: Motions
    deck: Deck
    site: Climate
    mean_inclination: tuple | float
    slow_inclination: tuple | float
    spreading: float | None
    half: bool

    def margins(self, years=(100, 10_000)):
        options = attrs.asdict(self, recurse=False) | {"years": years}
        site, motions, deck, half = map(options.pop, ("site", "motions", "deck", "half"))
        check = check_deck(site, motions.mirrored() if half else motions, deck, **options)
        found = [check.margin, *map(check.margin_at, years), check.yearly_rate]
        found += [end for ends in check.intervals.values() for end in ends]
        return np.transpose(found)[np.argsort(check.names)]

    def mapped(self, matrix, shift):
        """Each position p becomes matrix p + shift, where the matrix turns or mirrors."""
        old, sign = self.motions, round(np.linalg.det(matrix))

        def along(angles):
            return np.array([np.cos(np.radians(angles)), np.sin(np.radians(angles))])

        def turned(angles):
            return (
                None if angles is None else np.degrees(np.arctan2(*(matrix @ along(angles))[::-1]))
            )

        space = np.block([[matrix, np.zeros((2, 1))], [0, 0, 1]])
        rotations = sign * space @ old.values[:, 3:]
        # The new (0, 0) is another point of the body, and the wave comes to it at another time.
        translations = space @ old.values[:, :3] + np.cross(rotations, [*-shift, 0], 1, axisc=1)
        headings = turned(old.headings).round(9)
        lag = np.outer(shift @ along(headings), wave_number(old.omega))[:, None]
        values = np.hstack([translations, rotations]) * np.exp(-1j * lag)
        place = {"origin": matrix @ old.origin + shift, "angle": turned(old.angle)}
        tilt = self.mean_inclination
        return attrs.evolve(
            self,
            motions=Motions(old.omega, headings, values, **place),
            deck=attrs.evolve(self.deck, points=self.deck.points @ matrix.T + shift),
            site=attrs.evolve(self.site, headings=turned(self.site.headings)),
            mean_inclination=(sign * tilt[0], tilt[1]) if np.ndim(tilt) else tilt,
        )

    def shuffled(self, rng):
        def mixed(table, *names):
            columns = {n: np.asarray(v) for n in names if (v := getattr(table, n)) is not None}
            order = rng.permutation(len(columns[names[0]]))
            return attrs.evolve(table, **{name: each[order] for name, each in columns.items()})

        columns = ("hs", "tp", "gamma", "shares", "headings")
        return attrs.evolve(
            self,
            motions=mixed(self.motions, "headings", "values"),
            deck=mixed(self.deck, "points", "air_gap", "names", "asymmetry"),
            site=self.site if self.site.years else mixed(self.site, *columns),
        )


def random_problem(semi, rng):
    half, own_headings, spread, signed = rng.random(4) < 0.5
    kept = (semi.headings % 30 == 0) | (semi.headings % 180 == 15) | (semi.headings % 180 == 165)
    values = np.nan_to_num(semi.values[kept])
    if half:
        values = values[: 1 + len(values) // 2]
    else:  # a hull with no symmetry
        values = values * (1 + rng.uniform(-0.3, 0.3, (len(values), 6, 1)) * (semi.omega > 0.3))
    hs = np.array([3.0, 6, 9, 12, 14, 24])
    site = Climate(
        hs,
        4.4 * hs**0.5,
        rng.uniform(1, 5, 6),
        shares=[0.9, 0.09, 1e-3, 1e-4, 1e-5, 1e-12],
        headings=30 * rng.integers(12, size=6) if own_headings else None,
    )
    deck = Deck(
        rng.uniform(-45, 45, (3, 2)), rng.uniform(9, 14, 3), asymmetry=1 + rng.random(3) / 2
    )
    mean, slow = (tuple(each) if signed else each[0] for each in rng.uniform(-3, 3, (2, 2)))
    motions = Motions(semi.omega, semi.headings[kept][: len(values)], values)
    return Problem(motions, deck, site, mean, slow, 2 if spread else None, half)


@settings(max_examples=12)
@given(st.integers(0, 10_000))
def test_moving_turning_mirroring_and_reordering_change_no_margin(semi, seed):
    rng = np.random.default_rng(seed)
    problem = random_problem(semi, rng)
    angle = rng.uniform(0, 2 * np.pi)
    turn = np.array([[np.cos(angle), -np.sin(angle)], [np.sin(angle), np.cos(angle)]])
    other = problem.mapped(turn * [1, rng.choice([-1, 1])], rng.uniform(-200, 200, 2))
    np.testing.assert_allclose(other.shuffled(rng).margins(), problem.margins(), 1e-6, 1e-7)


@pytest.mark.parametrize("own_headings", [False, True])
def test_nor_do_they_change_the_intervals_of_a_hindcast(semi, rng, own_headings):
    hs = 0.5 + 2 * rng.weibull(1.5, 5000)
    headings = rng.uniform(0, 360, hs.size) if own_headings else None
    site = Climate(hs, np.ceil(5 * hs**0.5), time=21600 * np.arange(hs.size), headings=headings)
    problem = attrs.evolve(random_problem(semi, rng), site=site)
    other = problem.mapped(np.array([[0.6, 0.8], [0.8, -0.6]]), np.array([70, -120])).shuffled(rng)
    np.testing.assert_allclose(other.margins([20]), problem.margins([20]), 1e-4, 1e-7)
