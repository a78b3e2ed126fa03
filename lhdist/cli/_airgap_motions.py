"""The options of `lhdist airgap` that give the motions of the hull and the surface around it."""

import argparse
from pathlib import Path
from typing import Any

from lhdist import airgap

_WAMIT_ONLY = ("length", "body", "center", "fixed")
#: Besides these, --frequency and --depth are read. They also serve the command's other use.
OPTIONS = ("motions", "surface", "mirror", "radiated", *_WAMIT_ONLY)
_NETCDF = (b"\x89HDF", b"CDF")


def add_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("the hull of a whole deck").add_argument
    add("--motions", metavar="FILE", help="WAMIT's .4, or results that lhdist saved (.nc)")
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
    add("--length", type=float, metavar="M", help="the run's unit length, ULEN (default 1)")
    add("--body", type=int, metavar="N", help="which body, if the run has several")
    add("--center", type=float, nargs=3, metavar=("X", "Y", "Z"), help="that body's origin")
    add("--fixed", nargs="+", metavar="MODE", help="modes that it does not move in, such as roll")


def read_hull(
    args: argparse.Namespace, points: Any
) -> tuple[airgap.Motions | None, airgap.Surface | None]:
    """The motions, which are simulated with --demo, and the surface; mirrored as asked."""
    motions = surface = None
    run = _given(args, "frequency", "depth")
    has_field_points = args.surface not in (None, "none")
    is_wamit = args.motions is not None and not _is_netcdf(args.motions)
    if not is_wamit:
        unused = _WAMIT_ONLY if has_field_points else (*_WAMIT_ONLY, *run)
        _refuse(args, unused, "without a WAMIT file for --motions")
    if not has_field_points:
        _refuse(args, ("radiated",), "without --surface FILE")

    if args.demo:
        _refuse(args, ("motions", "surface"), "with --demo")
        motions = airgap.example_motions()
    elif is_wamit:
        motions = airgap.read_motions(args.motions, **run, **_given(args, *_WAMIT_ONLY))
    elif args.motions is not None:
        stored = airgap.Diffraction.load(args.motions)
        motions, surface = stored.motions, None if args.surface == "none" else stored.surface
    if has_field_points:
        surface = airgap.read_surface(args.surface, points, **run, **_given(args, "radiated"))
    if motions is None and surface is None:
        _refuse(args, ("mirror",), "without --motions or --surface")
    for plane in {None: (), "both": ("xz", "yz")}.get(args.mirror, (args.mirror,)):
        motions, surface = motions and motions.mirrored(plane), surface and surface.mirrored(plane)
    return motions, surface


def _is_netcdf(path: str) -> bool:
    if not Path(path).is_file():
        raise ValueError(f"{path} is not a file; check the name and the folder")
    with Path(path).open("rb") as file:
        return file.read(4).startswith(_NETCDF)


def _given(args: argparse.Namespace, *names: str) -> dict[str, Any]:
    return {name: getattr(args, name) for name in names if getattr(args, name) is not None}


def _refuse(args: argparse.Namespace, names: tuple[str, ...], when: str) -> None:
    if flags := [f"--{name.replace('_', '-')}" for name in _given(args, *names)]:
        raise ValueError(f"{', '.join(flags)} cannot be used {when}")
