"""A simulated platform for the demo and the examples."""

import numpy as np

from lhdist.airgap._hull._kinematics import MODES, VERTICAL
from lhdist.airgap._hull._motions import Motions
from lhdist.waves import GRAVITY

_COLUMNS = [(x, y) for x in (-34.0, 34.0) for y in (-30.0, 30.0)]
_PONTOON_STRIPS = [(x, y) for x in map(float, range(-45, 46, 10)) for y in (-30.0, 30.0)]
#: In metres below still water: the foot of the columns, and the middle of the pontoons.
_COLUMN_DEPTH, _PONTOON_DEPTH = 14.0, 19.0
#: Natural periods of heave, roll and pitch in seconds, and the share of critical damping.
_PERIODS, _DAMPING = np.array([22.0, 30.0, 28.0]), 0.06
#: The share of the mass and added mass that the waves accelerate.
_PONTOON_MASS = 0.85


def example_motions() -> Motions:
    """Simulate the motions of a semi-submersible, for trying the methods out.

    The platform has four columns on two pontoons, and a deck of about 90 by 70 m. The model
    adds up the undisturbed wave's pressure on the columns and its acceleration at the
    pontoons. It is of no real platform, and must not be used for design.

    Returns
    -------
    Motions
        Heave, roll and pitch in deep water, at every 15 degrees.

    Examples
    --------
    >>> example_motions()
    <Motions: headings 0 to 345 in steps of 15; 120 frequencies from 0.04 to 2 rad/s>
    """
    omega, headings = np.geomspace(0.04, 2, 120), np.arange(0, 360, 15)
    k = omega**2 / GRAVITY
    directions = np.array([f(np.radians(headings)) for f in (np.cos, np.sin)])

    def load(places: list[tuple[float, float]], depth: float) -> np.ndarray:
        """The mean rise and tilt of the water at the places, by heading, mode and frequency."""
        x, y = np.transpose(places)
        levers = np.array([np.ones_like(x), y, -x])
        waves = np.exp(-k * depth - 1j * k * (np.array(places) @ directions).T[..., None])
        return levers / np.sum(levers**2, axis=1, keepdims=True) @ waves

    tuning = omega * _PERIODS[:, None] / (2 * np.pi)
    inertia = _PONTOON_MASS * tuning[0] ** 2
    forcing = load(_COLUMNS, _COLUMN_DEPTH) - inertia * load(_PONTOON_STRIPS, _PONTOON_DEPTH)
    values = np.full((headings.size, len(MODES), omega.size), np.nan, dtype=complex)
    values[:, VERTICAL] = forcing / (1 - tuning**2 + 2j * _DAMPING * tuning)
    return Motions(omega, headings, values)
