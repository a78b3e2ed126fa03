"""`lhdist airgap` for a whole deck: every point, heading and sea."""

import argparse
import json
import sys
from collections.abc import Iterator
from typing import Any

import numpy as np

from lhdist import airgap, climate
from lhdist._blend import Blend
from lhdist._lib import collected, printable
from lhdist.analysis import Settings
from lhdist.cli import _airgap_motions as hull
from lhdist.cli._airgap_options import check_effect, given
from lhdist.cli._analyze import check_outputs
from lhdist.estimators import LH, MLE
from lhdist.report import DeckReport
from lhdist.waves import SeaState

_WORKBOOKS = (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")
_DEMO_AIR_GAP = 16.6


def add_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("a whole deck, fixed or floating").add_argument
    add("--demo", action="store_true", default=None, help="try it on a simulated platform")
    add("--points", metavar="FILE", help="table of x, y and, if known, name, air_gap, asymmetry")
    add(
        "--seas",
        nargs="+",
        action="extend",
        metavar="FILE",
        help="a list of sea states, a scatter diagram, or a hindcast in one file or several",
    )
    add(
        "--period",
        type=str.lower,
        choices=("tp", "tz", "te"),
        help="which period --seas holds, if it does not say; a matrix's rows are then Hs",
    )
    add("--sheet", metavar="NAME", help="of the workbook; that of --seas if both are workbooks")
    add("--points-sheet", metavar="NAME", help="of the workbook of --points")
    add("--asymmetry", type=float, metavar="FACTOR", help="on the surface (default 1.2)")
    add("--spreading", type=float, metavar="N", help="exponent of cos^N (default: long-crested)")
    for kind in ("mean", "slow"):
        text = "one angle in the worst direction, or roll and pitch (default 0)"
        add(f"--{kind}-inclination", type=float, nargs="+", metavar="DEG", help=text)
    text = "return periods (default 100 10000)"
    add("--years", type=float, nargs="+", action="extend", metavar="R", help=text)
    hull.add_options(parser)

    add = parser.add_argument_group("asymmetry factors from model tests").add_argument
    add(
        "--test",
        nargs=4,
        action="append",
        metavar=("RESULTS.json", "HS", "TP", "HEADING"),
        help="the JSON of lhdist analyze, and the tested sea at full scale; repeatable",
    )
    add("--test-gamma", type=float, metavar="GAMMA", help="of the tested seas (default: --gamma)")
    text = "of the tested seas (default: long-crested)"
    add("--test-spreading", type=float, metavar="N", help=text)

    add = parser.add_argument_group("the fit to the storms of a hindcast").add_argument
    add("--threshold", type=float, metavar="M", help="Hs of a storm (default: the 95%% point)")
    add("--distribution", metavar="NAME", help="as in lhdist analyze, such as genpareto")
    add("--method", type=str.lower, choices=("blend", "lh", "mle"), help="the estimator")
    add("--eta", type=int, metavar="N", help="the level of --method lh (default 0)")

    add = parser.add_argument_group("the output for a whole deck").add_argument
    add("--csv", metavar="FILE.csv", help="also write the table")
    add("--report", metavar="FILE.html", help="also write a printable page with plans of the deck")


def run(args: argparse.Namespace) -> int:
    files = given(args, "motions", "surface", "points", "seas")
    files = {role: np.ravel(paths).tolist() for role, paths in files.items() if paths != "none"}
    files["tests"] = list(dict.fromkeys(path for path, *_ in args.test or ()))
    check_outputs(args.csv, args.report, [path for paths in files.values() for path in paths])
    with collected() as caught:
        check = _check(args)
    report = DeckReport(check, files=files, warnings=caught, simulated=bool(args.demo))

    # The files come first, so that a reader who closes the pipe early still gets them.
    try:
        if args.csv is not None:
            report.write_csv(args.csv)
        if args.report is not None:
            report.write_html(args.report)
    finally:
        as_json = args.json and json.dumps(report.to_dict(), indent=2, allow_nan=False)
        print(as_json or report.as_text(), flush=True)
        for message in report.warnings:
            print(f"warning: {printable(message)}", file=sys.stderr)
    return 0


def _check(args: argparse.Namespace) -> airgap.DeckCheck:
    points_sheet, seas_sheet = _sheets(args)
    check_effect(
        args,
        no_points_file=args.points is None,
        seas_file=args.seas is not None,
        no_seas_file=args.seas is None,
        no_test=args.test is None,
        no_workbook=args.seas is None and seas_sheet is not None,
    )
    deck, site = _deck(args, points_sheet), _site(args, seas_sheet)
    motions, surface = hull.read_hull(args, deck.points)
    check_effect(
        args,
        no_return_periods=site.time is None and site.shares is None,
        no_hindcast=site.time is None,
        no_level=args.method in ("blend", "mle"),
        no_motions=motions is None,
        no_directions=motions is None and surface is None,
    )
    for path, sea, heading in _tests(args):
        deck = airgap.calibrate(
            deck, motions, path, sea, heading, surface=surface, spreading=args.test_spreading
        )
    options = given(args, "fractile", "spreading", "years", "threshold") | _fit(args)
    for name, angles in given(args, "mean_inclination", "slow_inclination").items():
        options[name] = np.squeeze(angles).tolist()
    return airgap.check_deck(site, motions, deck, headings=args.heading, surface=surface, **options)


def _tests(args: argparse.Namespace) -> Iterator[tuple[str, SeaState, float]]:
    shape = given(args, "gamma") if args.test_gamma is None else {"gamma": args.test_gamma}
    for path, *words in args.test or ():
        try:
            hs, tp, heading = map(float, words)
        except ValueError:
            raise ValueError(
                "--test takes a file and then three numbers: Hs, Tp and the heading; "
                f"got {path} {' '.join(words)}"
            ) from None
        yield path, SeaState(hs, tp, **shape), heading


def _sheets(args: argparse.Namespace) -> tuple[str | None, str | None]:
    """Of the points and of the seas. --sheet serves the one workbook, or else the seas."""
    tables = (args.points or "", *(args.seas or ()))
    points, *seas = (name.lower().endswith(_WORKBOOKS) for name in tables)
    if points and not any(seas) and args.points_sheet is None:
        return args.sheet, None
    return args.points_sheet, args.sheet


def _deck(args: argparse.Namespace, sheet: str | None) -> airgap.Deck:
    options = given(args, "air_gap", "asymmetry")
    if args.points is not None:
        return airgap.read_deck(args.points, sheet=sheet, **options)
    if not args.demo:
        raise ValueError(
            "give the deck points with --points FILE, a table with the columns x and y"
        )
    along = {"bow": 45, "fore": 22, "mid": 0, "aft": -22, "stern": -45}
    across = {"port": 35, "centre": 0, "starboard": -35}
    points = {f"{a} {b}": (x, y) for a, x in along.items() for b, y in across.items()}
    options = {"air_gap": _DEMO_AIR_GAP} | options
    return airgap.Deck(list(points.values()), names=list(points), **options)


def _site(args: argparse.Namespace, sheet: str | None) -> climate.Climate:
    options = given(args, "gamma", "duration")
    if args.seas is not None:
        return climate.read(args.seas, period=args.period, sheet=sheet, **options)
    if args.hs is not None and args.tp is not None:
        sea = SeaState(args.hs, args.tp, **given(args, "gamma"))
        return climate.Climate.from_seas(sea, duration=args.duration)
    if not args.demo or given(args, "hs", "tp"):
        raise ValueError("give the sea states with --seas FILE, or one with --hs and --tp")
    # An invented climate: a Weibull distribution of Hs, with three periods at each height.
    hs = np.repeat(np.arange(1, 17), 3)
    factor, part = np.tile([(2.8, 3.2, 3.6), (0.3, 0.5, 0.2)], 16)
    time = np.exp(-(((hs - 0.5) / 2.2) ** 1.5)) - np.exp(-(((hs + 0.5) / 2.2) ** 1.5))
    return climate.Climate(hs, np.round(2 + factor * np.sqrt(hs), 1), shares=time * part, **options)


def _fit(args: argparse.Namespace) -> dict[str, Any]:
    """The family and the estimator for the storms, as far as they were chosen."""
    fit: dict[str, Any] = {}
    if args.distribution is not None:
        fit["family"] = Settings(distribution=args.distribution).distribution
    if args.method in ("blend", "mle"):
        fit["method"] = Blend() if args.method == "blend" else MLE()
    elif given(args, "method", "eta"):
        fit["method"] = LH(args.eta or 0)
    return fit
