"""Which options of `lhdist airgap` were given, and what happens to those that do not apply."""

import argparse
from typing import Any

from lhdist._lib import RangeWarning, warn


def given(args: argparse.Namespace, *names: str) -> dict[str, Any]:
    return {name: getattr(args, name) for name in names if getattr(args, name) is not None}


def refuse(args: argparse.Namespace, names: tuple[str, ...], when: str) -> None:
    """Raise for options that would have no effect."""
    if flags := _flags(args, names):
        raise ValueError(f"{', '.join(flags)} cannot be used {when}")


def no_effect(args: argparse.Namespace, names: tuple[str, ...], when: str) -> None:
    """Only warn of such options, where a release took them and gave a right result."""
    for flag in _flags(args, names):
        warn(f"{flag} has no effect {when}", RangeWarning, "no_effect")


def _flags(args: argparse.Namespace, names: tuple[str, ...]) -> list[str]:
    return [f"--{name.replace('_', '-')}" for name in given(args, *names)]
