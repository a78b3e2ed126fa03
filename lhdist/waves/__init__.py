"""Sea states, simulated seas, and the way from a measured record to its waves."""

from lhdist.waves._sea_state import SeaState
from lhdist.waves._simulation import simulate
from lhdist.waves._zero_crossing import Waves, zero_crossing

__all__ = ["SeaState", "Waves", "simulate", "zero_crossing"]
