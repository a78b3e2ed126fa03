"""The checks of a measured record, and the choice of the waves that can be fitted."""

from lhdist.waves._screening._findings import HARMLESS, Finding, Severity
from lhdist.waves._screening._random_sea import TOO_FEW, check_count
from lhdist.waves._screening._repetition import peaks_once
from lhdist.waves._screening._screen import Screening, screen, unscreened

__all__ = [
    "HARMLESS",
    "TOO_FEW",
    "Finding",
    "Screening",
    "Severity",
    "check_count",
    "peaks_once",
    "screen",
    "unscreened",
]
