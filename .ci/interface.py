"""Checks that a program written against a release still works.

``python .ci/interface.py COMMIT...`` describes the public interface of those commits and of the
working tree, each in a process of its own, and lists what the working tree has lost or changed.
"""

import argparse
import contextlib
import importlib
import inspect
import io
import itertools
import json
import os
import pkgutil
import subprocess
import sys
import tempfile
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any
from unittest import mock

import attrs
import numpy as np

ROOT = Path(__file__).resolve().parent.parent

#: Calls whose JSON and CSV keys are compared. Between them they fill every part of the output.
COMMANDS = (
    "demo --resamples 100 --csv out.csv",
    "analyze sea.txt sea.txt --pool --dt 0.5 --air-gap 3 --eta 5 --resamples 100 --csv out.csv",
    "analyze sea.txt missing.txt --dt 0.5 --resamples 0 --csv out.csv",
    "analyze peaks.txt --peaks --resamples 100 --csv out.csv",
    "airgap --hs 14 --tp 13.5 --air-gap 17",
    "airgap --demo --csv out.csv",
    "airgap --points deck.csv --seas seas.csv --csv out.csv",
)

TABLES = {
    "deck.csv": "name,x,y,air_gap\nbow,40,0,12\nstern,-40,0,20\n",
    "seas.csv": "hs,tp,share\n2,8,0.9\n6,11,0.09\n12,14,0.0001\n",
}

#: Defaults that have become None, for "not given". `meanings` checks that they act as before.
NOT_GIVEN = {"lhdist.airgap.read_motions": ("frequency", "length", "depth", "center")}

#: A value other than the default for each setting that can be changed alone.
CHANGES = {
    **{"peaks": True, "quantity": "gaps", "start": 1.0, "end": 9.0, "low_pass": 1.0},
    **{"screen": False, "keep_flagged": True, "unit": "mm", "scale": 60.0, "pool": True},
    **{"method": "lh", "distribution": "gumbel_r", "eta": 10, "trim_top": 2, "duration": 600.0},
    **{"fractile": 0.5, "air_gap": 9.0, "incident": "wave", "resamples": 0, "confidence": 0.9},
    "seed": 1,
}

#: The ways in which a program makes a changed copy of an object.
COPIES = {
    "evolve": lambda value, change: attrs.evolve(value, **change),
    "to_dict": lambda value, change: type(value)(**value.to_dict() | change),
    "JSON": lambda value, change: type(value)(**json.loads(json.dumps(value.to_dict())) | change),
}


def signature(function: Any) -> list[tuple[str, str, str | None]]:
    """Each parameter's name, kind and default. Defaults that are not plain values count alike."""

    def default(value: Any) -> str | None:
        if value is inspect.Parameter.empty:
            return None
        return repr(value) if isinstance(value, int | float | str | None) else "..."

    parameters = inspect.signature(function).parameters.values()
    return [(p.name, p.kind.name, default(p.default)) for p in parameters]


def names() -> Iterator[tuple[str, Any]]:
    package = importlib.import_module("lhdist")
    public = [m.name for m in pkgutil.iter_modules(package.__path__) if m.name[0] != "_"]
    for module in [package, *(importlib.import_module(f"lhdist.{name}") for name in public)]:
        for name in module.__all__:
            path, value = f"{module.__name__}.{name}", getattr(module, name)
            is_class = inspect.isclass(value)
            # Only lhdist makes a result that has private fields.
            private = is_class and any(a.name[0] == "_" and a.init for a in fields(value))
            has_arguments = inspect.isfunction(value) or (
                is_class and not private and not issubclass(value, BaseException)
            )
            yield path, signature(value) if has_arguments else None
            for member in (m for m in dir(value) if is_class and m[0] != "_"):
                own = getattr(value, member)
                is_ours = inspect.isfunction(own) and own.__module__.startswith("lhdist")
                yield f"{path}.{member}", signature(own) if is_ours else None
            yield from ((f"{path}.{a.name}", None) for a in fields(value) if a.name[0] != "_")


def fields(value: Any) -> tuple[Any, ...]:
    return attrs.fields(value) if inspect.isclass(value) and attrs.has(value) else ()


def flags(main: Any) -> Iterator[tuple[str, Any]]:
    parser = argparse.ArgumentParser
    with mock.patch.object(parser, "parse_args", autospec=True, side_effect=SystemExit) as parse:
        main([])
    waiting = [parse.call_args.args[0]]
    while waiting:
        command = waiting.pop()
        for action in command._actions:
            choices = action.choices or ()
            waiting += choices.values() if isinstance(choices, dict) else ()
            for flag in action.option_strings or ["(positional)"]:
                yield f"{command.prog} {flag}", "switch" if action.nargs == 0 else "value"
                yield from ((f"{command.prog} {flag} {choice}", None) for choice in choices)
                if not action.required:
                    yield f"{command.prog} without {flag}", None


def keys(path: str, value: Any) -> Iterator[tuple[str, Any]]:
    yield path, None
    if value is not None:
        kind = "number" if type(value) in (int, float) else type(value).__name__
        yield f"{path} as a {kind}", None
    if isinstance(value, dict):
        for key, item in value.items():
            yield from keys(f"{path}.{key}", item)
    elif isinstance(value, list):
        for item in value:
            yield from keys(f"{path}[]", item)


def outputs(main: Any) -> Iterator[tuple[str, Any]]:
    import lhdist

    sea = lhdist.waves.simulate(lhdist.waves.SeaState(4, 8), duration=3600, dt=0.5, rng=1)
    sea[1000], sea[3000:3050] = 40, np.nan
    peaks = np.random.default_rng(1).gumbel(10, size=200)
    np.savetxt("sea.txt", np.column_stack([sea, 0 * sea]), header="wave dead", comments="")
    np.savetxt("peaks.txt", peaks)
    for name, table in TABLES.items():
        Path(name).write_text(table)
    for command in COMMANDS:
        with (
            contextlib.redirect_stdout(text := io.StringIO()),
            contextlib.redirect_stderr(io.StringIO()),
        ):
            status = main([*command.split(), "--json"])
        if status == 2:  # a release that is older than this command
            continue
        yield f"exit status of {command}", status
        yield from keys(f"JSON of {command}: ", json.loads(text.getvalue()))
        if "--csv" in command:
            header = Path("out.csv").read_text("utf-8-sig").splitlines()[0].split(",")
            yield from ((f"CSV of {command}: {name}", i) for i, name in enumerate(header))
    method = lhdist.LH(2)
    for result in (
        lhdist.weibull3.fit(peaks, method=method),
        lhdist.compare(peaks, lhdist.weibull3, method, n_resamples=9),
        lhdist.monte_carlo(lhdist.weibull3(2), 50, method, lambda f: f[0], n_samples=9),
    ):
        yield from keys(f"{type(result).__name__}.to_dict()", result.to_dict())


def copies(kind: Any, changes: dict[str, Any]) -> Iterator[tuple[str, Any]]:
    """The changed copies that can be made. No signature shows which values go together."""
    singles = [{}, *({name: value} for name, value in changes.items())]
    for given, change, way in itertools.product(singles, singles, COPIES):
        with contextlib.suppress(TypeError, ValueError):
            made = COPIES[way](kind(**given), change).to_dict()
            kept = {name: made[name] for name in given | change}
            yield f"{kind.__name__}(**{given}) with {change} by {way}", repr(kept)


def meanings() -> Iterator[tuple[str, Any]]:
    """What calls give that leave out the arguments in `NOT_GIVEN`."""
    from lhdist import airgap

    if not hasattr(airgap, "read_motions"):
        return
    rows = itertools.product((5, 10, 20), (0, 90, 180, 270), range(1, 7))
    np.savetxt("hull.4", [(*row, 0.01, 0, 0.01, 0) for row in rows], "%g")
    with warnings.catch_warnings(action="ignore"):
        motions = airgap.read_motions("hull.4")
    numbers = np.round([*motions.omega, motions.depth, *motions.values[0, 0].real], 9)
    yield "lhdist.airgap.read_motions(path)", repr(numbers.tolist())


def describe() -> dict[str, Any]:
    from lhdist import analysis, cli, records

    found = dict([*names(), *flags(cli.main), *outputs(cli.main), *meanings()])
    found.update(copies(analysis.Settings, CHANGES))
    # A setting whose default is None, for "not given", must still read as it did.
    settings = analysis.Settings()
    found["lhdist.analysis.Settings"] = [
        (name, kind, repr(getattr(getattr(settings, name), "name", getattr(settings, name))))
        for name, kind, _ in signature(analysis.Settings)
    ]
    # `analyze` takes all of these by name, whether or not its signature shows them.
    accepted = inspect.signature(analysis.analyze).parameters
    takes_all = any(p.kind is p.VAR_KEYWORD for p in accepted.values())
    for name, *_ in [*signature(analysis.Settings), *signature(records.read)[1:]]:
        if takes_all or name in accepted:
            found[f"lhdist.analysis.analyze({name}=)"] = None
    return found


def broken_calls(
    old: list[list[Any]], new: list[list[Any]], spared: tuple[str, ...]
) -> Iterator[str]:
    """What could stop a call that the old signature allowed, or change its meaning."""
    now = {name: (place, kind, default) for place, (name, kind, default) in enumerate(new)}
    for place, (name, kind, default) in enumerate(old):
        if kind.startswith("VAR_"):
            if kind == "VAR_POSITIONAL" and not (new[place:] and new[place][1] == kind):
                yield f"*{name} is gone"
        elif name not in now:
            yield f"{name} is gone"
        elif kind != "KEYWORD_ONLY" and now[name][:2] != (place, kind):
            yield f"{name} is no longer argument {place + 1}"
        elif default is not None and now[name][2] not in (default, name in spared and "None"):
            yield f"the default of {name} was {default}, and is {now[name][2]}"
    for name in now.keys() - {name for name, *_ in old}:
        if now[name][2] is None and not now[name][1].startswith("VAR_"):
            yield f"{name} is new, and has no default"


def breaks(old: dict[str, Any], new: dict[str, Any]) -> Iterator[str]:
    for path, before in old.items():
        if path not in new:
            yield f"{path} is gone"
        elif isinstance(before, list) and isinstance(new[path], list):
            problems = broken_calls(before, new[path], NOT_GIVEN.get(path, ()))
            yield from (f"{path}: {problem}" for problem in problems)
        elif before is not None and before != new[path]:
            yield f"{path} was {before}, and is {new[path]}"


def described(tree: Path) -> dict[str, Any]:
    environment = {**os.environ, "PYTHONPATH": str(tree)}
    command = [sys.executable, str(Path(__file__).resolve())]
    with tempfile.TemporaryDirectory() as folder:
        return json.loads(subprocess.check_output(command, cwd=folder, env=environment))


def compare(releases: list[str]) -> int:
    now, broken = described(ROOT), False
    for release in releases:
        with tempfile.TemporaryDirectory() as old:
            archive = subprocess.check_output(["git", "archive", release, "lhdist"], cwd=ROOT)
            subprocess.run(["tar", "-x", "-C", old], input=archive, check=True)
            before = described(Path(old))
        problems = list(breaks(before, now))
        print(*problems, f"{len(problems)} breaks in {len(before)} parts of {release}", sep="\n")
        broken |= bool(problems)
    return broken


if __name__ == "__main__":
    sys.exit(compare(sys.argv[1:]) if sys.argv[1:] else print(json.dumps(describe())))
