"""Motions of a hull and the surface around it, and where they come from."""

from lhdist.airgap._hull._capytaine import solve_diffraction
from lhdist.airgap._hull._diffraction import Diffraction
from lhdist.airgap._hull._example import example_motions
from lhdist.airgap._hull._formats._read import read_diffraction, read_motions
from lhdist.airgap._hull._formats._wamit import read_surface, read_wamit
from lhdist.airgap._hull._kinematics import (
    absolute_elevation,
    air_gap,
    deck_motion,
    relative_elevation,
    relative_from_air_gap,
)
from lhdist.airgap._hull._motions import Motions
from lhdist.airgap._hull._surface import Surface
from lhdist.airgap._hull._transfer import TransferFunction

__all__ = [
    "Diffraction",
    "Motions",
    "Surface",
    "TransferFunction",
    "absolute_elevation",
    "air_gap",
    "deck_motion",
    "example_motions",
    "read_diffraction",
    "read_motions",
    "read_surface",
    "read_wamit",
    "relative_elevation",
    "relative_from_air_gap",
    "solve_diffraction",
]
