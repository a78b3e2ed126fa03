"""The air gap of a fixed or floating platform, from seas, diffraction results or a model test.

`upwell` and `check_deck` treat a whole deck, and `calibrate` brings a model test into them. The
methods for one point, and the equation numbers throughout, are those of Sweetman, "Practical airgap
prediction for offshore structures". Lengths are in metres and times in seconds.
"""

from lhdist.airgap._deck._calibrate import calibrate
from lhdist.airgap._deck._check import check_deck
from lhdist.airgap._deck._deck import Calibration, Deck
from lhdist.airgap._deck._reader import read_deck
from lhdist.airgap._deck._relative import relative_transfer
from lhdist.airgap._deck._result import DeckCheck
from lhdist.airgap._deck._upwell import Upwell, upwell
from lhdist.airgap._hull import (
    Diffraction,
    Motions,
    Surface,
    TransferFunction,
    absolute_elevation,
    air_gap,
    deck_motion,
    example_motions,
    read_diffraction,
    read_motions,
    read_surface,
    read_wamit,
    relative_elevation,
    relative_from_air_gap,
    solve_diffraction,
)
from lhdist.airgap._point._corrections import first_order, narrow_band, statistical_correction
from lhdist.airgap._point._model_test import from_model_test
from lhdist.airgap._point._prediction import Prediction, gaussian_maximum
from lhdist.airgap._point._response import LinearResponse
from lhdist.airgap._point._stokes import stokes_second_order

__all__ = [
    "Calibration",
    "Deck",
    "DeckCheck",
    "Diffraction",
    "LinearResponse",
    "Motions",
    "Prediction",
    "Surface",
    "TransferFunction",
    "Upwell",
    "absolute_elevation",
    "air_gap",
    "calibrate",
    "check_deck",
    "deck_motion",
    "example_motions",
    "first_order",
    "from_model_test",
    "gaussian_maximum",
    "narrow_band",
    "read_deck",
    "read_diffraction",
    "read_motions",
    "read_surface",
    "read_wamit",
    "relative_elevation",
    "relative_from_air_gap",
    "relative_transfer",
    "solve_diffraction",
    "statistical_correction",
    "stokes_second_order",
    "upwell",
]
