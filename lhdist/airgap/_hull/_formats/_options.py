"""What a user states of a file of motions, and how messages name it."""

import math
from collections.abc import Collection, Mapping
from typing import Any

import numpy as np

_FLAGS = {"sheet": "motions-sheet"}


def spelled(options: Mapping[str, Any]) -> str:
    """As in Python and in the command: phase="lag" (--phase lag). None stands for any value."""
    keywords, flags = [], []
    for name, value in options.items():
        keywords.append(f'{name}="{value}"' if value else f"{name}=")
        flags.append(f"--{_FLAGS.get(name, name).replace('_', '-')} {value or ''}".strip())
    return f"{', '.join(keywords)} ({' '.join(flags)})"


def refuse_others(options: Mapping[str, Any], takes: Collection[str], kind: str) -> None:
    """Raise for an option that means nothing for this kind of file."""
    if others := [name for name in options if name not in takes]:
        raise ValueError(f"{kind}, so {spelled(dict.fromkeys(others))} cannot be used with it")


def refuse_contradiction(options: Mapping[str, Any], source: object, **stated: Any) -> None:
    """Raise for an option that differs from what the file states, beyond its rounding."""
    for name, fact in stated.items():
        if name in options and not _is_same(options[name], fact):
            raise ValueError(
                f"{source} states {name} {_shown(fact)}, but {_shown(options[name])} was given; "
                f"leave out {spelled({name: None})}"
            )


def _is_same(given: Any, fact: Any) -> bool:
    if isinstance(fact, str):
        return bool(given == fact)
    pairs = zip(np.ravel(given), np.ravel(fact), strict=False)
    return all(math.isclose(a, b, rel_tol=1e-3, abs_tol=1e-3) for a, b in pairs)


def _shown(value: Any) -> str:
    return value if isinstance(value, str) else " ".join(f"{each:g}" for each in np.ravel(value))
