"""The options of `lhdist airgap` that give the motions of the hull and the surface around it."""

import argparse
from pathlib import Path
from typing import Any

from lhdist import airgap
from lhdist.cli._airgap_options import OF_MOTIONS, OF_RUN, check_effect, given


def add_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("the hull of a whole deck").add_argument
    add(
        "--motions",
        metavar="FILE",
        help="WAMIT's .out or .4, Capytaine's .nc, results that lhdist saved, or a table of RAOs",
    )
    add(
        "--mirror",
        nargs="?",
        const="xz",
        choices=("xz", "yz", "both"),
        help="add the headings of a symmetric hull; the default xz mirrors port and starboard",
    )
    add(
        "--surface",
        metavar="FILE",
        help="WAMIT's .6p at the same points, or none for the undisturbed wave",
    )
    add("--radiated", action="store_true", default=None, help="the .6p includes the radiated waves")
    add("--length", type=float, metavar="M", help="the unit length of a .4, ULEN (default 1)")
    add("--body", type=int, metavar="N", help="which body, if the run has several")
    add("--center", type=float, nargs=3, metavar=("X", "Y", "Z"), help="that body's origin")
    add("--angle", type=float, metavar="DEG", help="how far it is turned, from +x towards +y")
    add("--fixed", nargs="+", metavar="MODE", help="modes that it does not move in, such as roll")

    add = parser.add_argument_group("the conventions of a table of RAOs").add_argument
    add("--phase", choices=("lead", "lag"), help="what a positive phase means")
    add(
        "--directions",
        choices=("to", "from", "to-clockwise", "from-clockwise"),
        help="whether a heading says where the waves go to or come from, and its sense from +x",
    )
    add(
        "--rotations",
        choices=("deg/m", "rad/m", "deg/ft", "slope"),
        help="the unit of roll, pitch and yaw, unless the header gives it",
    )
    add("--axes", choices=("z-up", "z-down", "x-aft"), help="of the modes (default z-up)")
    add("--phase-at", choices=("center", "origin"), help="with --center: whose wave has phase 0")
    add("--motions-sheet", metavar="NAME", help="of the workbook of --motions")


def read_hull(
    args: argparse.Namespace, points: Any
) -> tuple[airgap.Motions | None, airgap.Surface | None]:
    """The motions, which are simulated with --demo, and the surface; mirrored as asked."""
    motions = surface = None
    options = given(args, *OF_RUN, *OF_MOTIONS, "radiated")
    has_field_points = args.surface not in (None, "none")
    check_effect(
        args,
        demo_hull=bool(args.demo),
        no_motions_file=args.motions is None,
        no_surface_file=not has_field_points,
        no_run=args.motions is None and not has_field_points,
    )
    if args.demo:
        motions = airgap.example_motions()
    elif args.motions is not None:
        if not Path(args.motions).is_file():
            raise ValueError(f"{args.motions} is not a file; check the name and the folder")
        options |= {"surface": args.surface, "points": points} if has_field_points else {}
        run = airgap.read_diffraction(args.motions, sheet=args.motions_sheet, **options)
        motions, surface = run.motions, None if args.surface == "none" else run.surface
    elif has_field_points:
        surface = airgap.read_surface(args.surface, points, **options)
    check_effect(args, no_hull=motions is None and surface is None)
    computed = _count(motions, surface)
    for plane in {None: (), "both": ("xz", "yz")}.get(args.mirror, (args.mirror,)):
        motions, surface = motions and motions.mirrored(plane), surface and surface.mirrored(plane)
    check_effect(args, nothing_to_mirror=_count(motions, surface) <= computed)
    return motions, surface


def _count(*tables: airgap.Motions | airgap.Surface | None) -> int:
    """The directions in the tables, of which one may hold both 0 and 360."""
    return sum(len(set(table.headings.round(3) % 360)) for table in tables if table)
