"""Sea states, crest models, simulated seas, and the waves of a measured record."""

from lhdist.waves._crest_models import forristall, tayfun
from lhdist.waves._dispersion import wave_number
from lhdist.waves._low_pass import low_pass
from lhdist.waves._screening import HARMLESS as HARMLESS
from lhdist.waves._screening import TOO_FEW as TOO_FEW
from lhdist.waves._screening import Finding, Screening, Severity, screen
from lhdist.waves._screening import check_count as check_count
from lhdist.waves._screening import peaks_once as peaks_once
from lhdist.waves._screening import unscreened as unscreened
from lhdist.waves._sea_state import GRAVITY as GRAVITY
from lhdist.waves._sea_state import SeaState
from lhdist.waves._sea_state import check_cutoff as check_cutoff
from lhdist.waves._sea_state import warn_if_breaking as warn_if_breaking
from lhdist.waves._simulation import simulate
from lhdist.waves._zero_crossing import Waves, zero_crossing

__all__ = [
    "Finding",
    "Screening",
    "SeaState",
    "Severity",
    "Waves",
    "forristall",
    "low_pass",
    "screen",
    "simulate",
    "tayfun",
    "wave_number",
    "zero_crossing",
]
