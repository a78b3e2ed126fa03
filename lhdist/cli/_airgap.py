"""`lhdist airgap`: its options, and the methods for one fixed point side by side."""

import argparse
import json
import math
import sys
from typing import Any

from lhdist import airgap
from lhdist._lib import collected
from lhdist.cli import _airgap_deck as deck
from lhdist.cli._airgap_options import WAMIT_NEEDS, check_effect, given
from lhdist.waves import SeaState

_THREE_HOURS = 10800.0


def add_parser(commands: Any) -> None:
    parser = commands.add_parser(
        "airgap",
        usage="%(prog)s --hs M --tp S [options]\n"
        "       %(prog)s [--motions FILE] --points FILE --seas FILE... [options]\n"
        "       %(prog)s --demo [options]",
        help="predict the air gap at one point, or over the deck of a moving platform",
        description="With --hs and --tp, predict the largest surface elevation in a storm at one "
        'fixed point, by each method of Sweetman, "Practical airgap prediction for offshore '
        'structures". With --points, find the margin at each point of a deck: for return periods, '
        "and in the worst sea and heading. The exit status does not depend on the margins.",
        allow_abbrev=False,
    )
    parser.set_defaults(run=run)
    add = parser.add_argument
    add("--air-gap", type=float, metavar="M", help="height of the deck above still water")
    add("--fractile", type=float, default=0.9, metavar="P", help="of the maximum (default 0.9)")
    add("--json", action="store_true", help="print JSON, with every intermediate value")

    sea = parser.add_argument_group("sea state")
    add = sea.add_argument
    add("--hs", type=float, metavar="M", help="significant wave height")
    add("--tp", type=float, metavar="S", help="peak period")
    add("--gamma", type=float, help="JONSWAP peak factor (default 3.3)")
    add("--cutoff", type=float, help="for Stokes, in peak frequencies (default 3)")
    add = sea.add_mutually_exclusive_group().add_argument
    add("--duration", type=float, metavar="S", help="of the storm (default 10800)")
    add("--waves", type=float, metavar="N", help="number of waves, in place of --duration")

    response = parser.add_argument_group("first-order response at one point")
    add = response.add_mutually_exclusive_group().add_argument
    add("--sigma", type=float, metavar="M", help="its standard deviation")
    add("--wamit", metavar="FILE", help="field-point output (.6p) in WAMIT's layout")

    add = parser.add_argument_group("with --wamit, at the file's scale").add_argument
    add("--point", type=int, metavar="N", help="number of the field point")
    add("--position", type=float, nargs=2, metavar=("X", "Y"), help="of that point, in metres")
    add("--frequency", choices=("period", "omega", "hz"), help="what the first column holds")
    add("--depth", type=float, metavar="M", help="water depth of the run, or inf")
    text = "one; for a deck, any (default all)"
    add("--heading", type=float, nargs="+", action="extend", metavar="DEG", help=text)
    add("--scale", type=float, help="Froude-scale the file: 45 takes a 1:45 model to full size")
    deck.add_options(parser)


def run(args: argparse.Namespace) -> int:
    whole_deck = bool(given(args, "demo", "points", "motions", "seas"))
    check_effect(args, whole_deck=whole_deck, one_point=not whole_deck)
    if whole_deck:
        return deck.run(args)
    _check(args)
    with collected() as caught:
        report = _predict(args)
    report["warnings"] = list(dict.fromkeys(map(str, caught)))
    print(json.dumps(report, indent=2, allow_nan=False) if args.json else _as_text(report))
    for message in report["warnings"]:
        print(f"warning: {message}", file=sys.stderr)
    return 0


def _check(args: argparse.Namespace) -> None:
    if args.hs is None or args.tp is None:
        raise ValueError(
            "--hs and --tp are required for one point; for a whole deck give --points and --seas, "
            "or try --demo"
        )
    if args.air_gap is not None and not 0 < args.air_gap < math.inf:
        raise ValueError(f"--air-gap must be a positive height in metres, got {args.air_gap:g}")
    if not 0 < args.fractile < 1:
        raise ValueError(f"--fractile must lie between 0 and 1, such as 0.9; got {args.fractile:g}")
    check_effect(args, no_wamit=args.wamit is None)
    if args.wamit is None:
        return
    if missing := [f"--{name}" for name in WAMIT_NEEDS if getattr(args, name) is None]:
        raise ValueError(
            f"--wamit also needs {', '.join(missing)}; take them from the diffraction run's input"
        )
    if args.heading is not None and len(args.heading) > 1:
        raise ValueError("--wamit takes one --heading; for several, give --points and --surface")


def _read_transfer(args: argparse.Namespace) -> airgap.TransferFunction:
    transfer = airgap.read_wamit(
        args.wamit,
        point=args.point,
        position=args.position,
        frequency=args.frequency,
        depth=args.depth,
        heading=args.heading and args.heading[0],
    )
    return transfer if args.scale is None else transfer.froude_scaled(args.scale)


def _predict(args: argparse.Namespace) -> dict[str, Any]:
    sea = SeaState(args.hs, args.tp, **given(args, "gamma"))
    duration = _THREE_HOURS if args.duration is None else args.duration
    if args.wamit is None:
        transfer = None
        source = "undisturbed wave" if args.sigma is None else "as given"
        sigma = sea.sigma if args.sigma is None else args.sigma
        response = airgap.LinearResponse(sigma, sea.n_waves(duration))
    else:
        transfer = _read_transfer(args)
        source = f"point {args.point} of {args.wamit}"
        response = airgap.LinearResponse.from_transfer(sea, transfer, duration)
    if args.waves is not None:
        response = airgap.LinearResponse(response.sigma, args.waves)

    predictions: dict[str, airgap.Prediction] = {
        "first_order": airgap.first_order(response),
        "narrow_band": airgap.narrow_band(sea, response),
        "statistical_correction": airgap.statistical_correction(sea, response),
    }
    if args.sigma is None:
        predictions["stokes_second_order"] = airgap.stokes_second_order(
            sea, transfer, n_waves=response.n_waves, **given(args, "cutoff")
        )
    check_effect(args, no_stokes=args.sigma is not None)

    methods = {}
    for name, prediction in predictions.items():
        values = prediction.to_dict() | {"quantile": float(prediction.quantile(args.fractile))}
        for margin, level in (("margin", "expected_maximum"), ("quantile_margin", "quantile")):
            values[margin] = None if args.air_gap is None else args.air_gap - values[level]
        methods[name] = values
    statistics = ("hs", "tp", "gamma", "tz", "steepness", "skewness", "kurtosis")
    return {
        "sea": {name: getattr(sea, name) for name in statistics},
        "response": {"source": source, "sigma": response.sigma, "n_waves": response.n_waves},
        "air_gap": args.air_gap,
        "fractile": args.fractile,
        "methods": methods,
    }


def _as_text(report: dict[str, Any]) -> str:
    lines = [
        "Sea state  Hs {hs:g} m, Tp {tp:g} s, gamma {gamma:g}, Tz {tz:.2f} s".format(
            **report["sea"]
        ),
        "           steepness {steepness:.4f}, skewness {skewness:.3f}, "
        "kurtosis {kurtosis:.3f}".format(**report["sea"]),
        "Response   sigma {sigma:.4g} m, {n_waves:.0f} waves ({source})".format(
            **report["response"]
        ),
    ]
    percent = f"{100 * report['fractile']:g}%"
    columns = {"expected_maximum": "expected", "quantile": percent}
    if report["air_gap"] is not None:
        lines.append(f"Deck       {report['air_gap']:g} m above still water")
        columns |= {"margin": "margin", "quantile_margin": f"{percent} margin"}

    digits = 2 if report["sea"]["hs"] >= 1 else 4  # a model-scale sea needs more than centimetres
    lines += ["", f"{'Maximum, m':<24}" + "".join(f"{title:>13}" for title in columns.values())]
    for name, values in report["methods"].items():
        cells = "".join(f"{values[key]:>13.{digits}f}" for key in columns)
        lines.append(f"{name.replace('_', ' ').capitalize():<24}{cells}")

    lines.append("")
    if stokes := report["methods"].get("stokes_second_order"):
        check = stokes["saddlepoint_maximum"]
        lines.append(
            f"Check on the Stokes method: its saddlepoint maximum is {check:.{digits}f} m."
        )
    else:
        lines.append("Stokes second order needs the response's phase: give --wamit, not --sigma.")
    if report["air_gap"] is not None:
        lines.append("A negative margin means that the water reaches the deck.")
    lines.append("These are early-design estimates: they leave out deck motion and run-up.")
    return "\n".join(lines)
