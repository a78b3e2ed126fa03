"""The options of `lhdist airgap` that have no effect in some situation, and what becomes of them.

The tests try every option in several situations: it must change a number, or be named.
"""

import argparse
from typing import Any, NamedTuple

from lhdist._lib import RangeWarning, warn

WAMIT_NEEDS = ("point", "position", "frequency", "depth")
_WAMIT = (*WAMIT_NEEDS, "heading", "scale")
_ONE_POINT = ("sigma", "wamit", "point", "position", "scale", "waves", "cutoff")
#: What a user states of a diffraction run, and of its motions alone.
OF_RUN = ("frequency", "depth", "center", "angle")
OF_MOTIONS = ("length", "body", "fixed", "rotations", "phase", "phase_at", "directions", "axes")
_ANY_USE = ("run", "air_gap", "fractile", "json", "hs", "tp", "gamma", "duration")


class _Idle(NamedTuple):
    """Options without effect. They only get a warning where a release gave a right result."""

    options: tuple[str, ...]
    message: str
    refused: bool = True
    all_others: bool = False


_SITUATIONS = {
    "one_point": _Idle(
        (*_ANY_USE, *_ONE_POINT, *_WAMIT),
        "cannot be used without --points FILE or --demo",
        all_others=True,
    ),
    "no_wamit": _Idle(_WAMIT, "can only be used with --wamit FILE"),
    "no_stokes": _Idle(
        ("cutoff",), "has no effect with --sigma, which leaves out the Stokes method", refused=False
    ),
    "whole_deck": _Idle(_ONE_POINT, "cannot be used for a whole deck"),
    "no_points_file": _Idle(("points_sheet",), "cannot be used without --points FILE"),
    "seas_file": _Idle(("hs", "tp"), "cannot be used with --seas, which gives the sea states"),
    "no_seas_file": _Idle(("period",), "cannot be used without --seas FILE"),
    "no_workbook": _Idle(("sheet",), "cannot be used without a workbook for it"),
    "no_return_periods": _Idle(
        ("years",),
        "needs each sea's share of time; add a column share to --seas, or give a scatter diagram "
        "or a hindcast",
    ),
    "no_hindcast": _Idle(
        ("threshold", "distribution", "method", "eta"),
        "cannot be used without a hindcast, which is a table of --seas with a clock",
    ),
    "no_test": _Idle(("test_gamma", "test_spreading"), "cannot be used without --test"),
    "no_level": _Idle(("eta",), "can only be used with --method lh"),
    "demo_hull": _Idle(("motions", "surface"), "cannot be used with --demo"),
    "no_motions_file": _Idle(
        (*OF_MOTIONS, "motions_sheet"),
        "cannot be used without a WAMIT file or a table for --motions",
    ),
    "no_surface_file": _Idle(("radiated",), "cannot be used without --surface FILE"),
    "no_run": _Idle(OF_RUN, "cannot be used without a file for --motions or --surface"),
    "no_hull": _Idle(("mirror",), "cannot be used without --motions or --surface"),
    "no_motions": _Idle(
        ("radiated",), "has no effect on a fixed platform, which radiates no waves", refused=False
    ),
    "no_directions": _Idle(
        ("heading", "spreading", "test_spreading"),
        "has no effect on a fixed platform in the undisturbed wave, where all directions are alike",
        refused=False,
    ),
    "nothing_to_mirror": _Idle(
        ("mirror",), "has no effect, since it adds no heading to the computed ones", refused=False
    ),
}


def given(args: argparse.Namespace, *names: str) -> dict[str, Any]:
    return {name: getattr(args, name) for name in names if getattr(args, name) is not None}


def check_effect(args: argparse.Namespace, **situations: bool) -> None:
    """Refuse, or warn of, the given options that have no effect in the situations that hold."""
    for idle in (_SITUATIONS[name] for name, holds in situations.items() if holds):
        flags = [
            f"--{name.replace('_', '-')}"
            for name in given(args, *vars(args))
            if (name in idle.options) != idle.all_others
        ]
        if flags and idle.refused:
            raise ValueError(f"{', '.join(flags)} {idle.message}")
        for flag in flags:
            warn(f"{flag} {idle.message}", RangeWarning, "no_effect")
