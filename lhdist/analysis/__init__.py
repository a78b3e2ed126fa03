"""The main job: from records to crests, fits, design values and a verdict on the deck."""

from lhdist.analysis._analyze import analyze
from lhdist.analysis._deck import Deck, Verdict
from lhdist.analysis._design import PROBABILITIES as PROBABILITIES
from lhdist.analysis._design import DesignValue
from lhdist.analysis._realisation import LeftOutWave
from lhdist.analysis._results import Analysis, ChannelResult, Failure, Source
from lhdist.analysis._settings import FAMILIES as FAMILIES
from lhdist.analysis._settings import Settings
from lhdist.analysis._simulated import simulated_test
from lhdist.analysis._sources import some_names as some_names
from lhdist.analysis._wave_train._correction import Correction
from lhdist.plot import Trace

__all__ = [
    "Analysis",
    "ChannelResult",
    "Correction",
    "Deck",
    "DesignValue",
    "Failure",
    "LeftOutWave",
    "Settings",
    "Source",
    "Trace",
    "Verdict",
    "analyze",
    "simulated_test",
]
