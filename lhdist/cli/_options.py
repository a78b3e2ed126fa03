"""The options of `analyze` and `demo`. Their defaults and checks are those of the library."""

import argparse
from typing import Any

from lhdist.analysis import FAMILIES, Settings
from lhdist.cli._reading import add_file_options

_DEFAULT = Settings()


def add_reading(parser: argparse.ArgumentParser) -> None:
    add_file_options(parser)
    add = _group(parser, "what the files hold")
    add("--peaks", action="store_true", help="peaks, not a record: gives return levels only")
    add("--unit", help="the unit if the file gives none, such as m or mm")
    add("--scale", type=float, help="Froude scale: 60 takes a 1:60 model to full size")
    add("--pool", action="store_true", help="the files are runs in one sea: fit them together")


def add_analysis(parser: argparse.ArgumentParser) -> None:
    add = _group(parser, "record (on the file's own clock and in its unit, so at model scale)")
    add("--channel", action="append", metavar="NAME", help="name, pattern or number; repeatable")
    add(
        "--quantity",
        choices=("crests", "troughs", "heights", "gaps"),
        metavar="WHAT",
        help="crests (default), troughs, heights, or gaps for channels that read the distance "
        "from the deck to the water",
    )
    add("--start", type=float, metavar="S", help="leave out what comes before this time")
    add("--end", type=float, metavar="S", help="leave out what comes after this time")
    add("--low-pass", type=float, metavar="HZ", help="cutoff of a filter against noise")
    add(
        "--still-water",
        type=_number_or_word,
        metavar="VALUE",
        help="the reading in still water, or mean",
    )
    add("--keep-flagged", action="store_true", help="keep the waves that screening flags")
    add("--no-screen", action="store_false", dest="screen", help="do not check the record")

    add = _group(parser, "design case (at full scale)")
    add("--air-gap", type=float, metavar="M", help="height of the deck above still water")
    add(
        "--duration", type=float, metavar="S", help=_with_default("length of the storm", "duration")
    )
    add(
        "--fractile",
        type=float,
        metavar="P",
        help=_with_default("fractile of the design maximum", "fractile"),
    )

    add = _group(parser, "correction for the wave train")
    add(
        "--incident",
        metavar="CHANNEL",
        help="the undisturbed wave, in the same file or in a calibration file that is also "
        "listed; FILE:CHANNEL if the name alone is not enough",
    )
    add("--depth", type=float, metavar="M", help="water depth at full scale (default deep water)")
    add("--short-crested", action="store_true", help="the waves spread over several directions")

    add = _group(parser, "fit")
    add(
        "--method",
        type=str.lower,
        choices=("blend", "lh"),
        help="blend averages several fits, and lh fits at one level; the default is blend, "
        "but lh if --eta, --distribution or --peaks is given",
    )
    families = f"{', '.join(FAMILIES)}, or one of scipy.stats (default weibull3)"
    add("--distribution", metavar="NAME", help=families)
    add("--eta", type=_number_or_word, help="level: a whole number, auto (default) or kurtosis")
    add("--trim-top", type=int, metavar="N", help="for a clipped top: one per percent clipped")
    add("--resamples", type=int, metavar="N", help=_with_default("0 for no intervals", "resamples"))
    add(
        "--confidence",
        type=float,
        metavar="P",
        help=_with_default("confidence of the intervals", "confidence"),
    )
    add("--seed", type=int, metavar="N", help=_with_default("seed of the resamples", "seed"))

    add = _group(parser, "output")
    add("--json", action="store_true", help="print strict JSON in place of text")
    add("--csv", metavar="FILE.csv", help="also write the table")
    add("--report", metavar="FILE.html", help="also write a printable page with plots")


def _group(parser: argparse.ArgumentParser, title: str) -> Any:
    """Options that are absent from the result unless they are given."""
    return parser.add_argument_group(title, argument_default=argparse.SUPPRESS).add_argument


def _with_default(text: str, setting: str) -> str:
    return f"{text} (default {getattr(_DEFAULT, setting):g})"


def _number_or_word(text: str) -> float | str:
    for kind in (int, float):
        try:
            return kind(text)
        except ValueError:
            continue
    return text.lower()
