"""The way through several files and their channels."""

import inspect
import os
from collections import Counter
from collections.abc import Hashable, Iterable
from typing import Any, TypeAlias

import attrs

from lhdist.analysis._channel import conclude
from lhdist.analysis._realisation import Realisation, realisation_of
from lhdist.analysis._results import Analysis, ChannelResult, Failure, Source
from lhdist.analysis._settings import Settings
from lhdist.records import Record, RecordError, read
from lhdist.waves import Finding, Severity

Readable: TypeAlias = str | os.PathLike[str] | Record

READ_OPTIONS = tuple(inspect.signature(read).parameters)[1:]

_NO_RANDOM_SEA = ("regular_waves", "solitary_wave")


def analyze(
    sources: Readable | Iterable[Readable],
    channels: str | int | Iterable[str | int] = (),
    **options: Any,
) -> Analysis:
    """Screen, cut and fit each channel, and give its design values with their intervals.

    A channel or a file that fails does not stop the others: see `Analysis.complete`. There are
    no Python warnings; each result has its own `warnings` and `findings`.

    Parameters
    ----------
    sources : path, Record, or several
    channels : name, pattern, number, or several
        As `Record.select` takes them. By default all.
    **options
        The attributes of `Settings`, and the options of `lhdist.records.read`.

    Raises
    ------
    ValueError
        If an option is bad, or if not one file can be read and has the channels.

    Examples
    --------
    >>> from lhdist.analysis import simulated_test
    >>> probe = analyze(simulated_test(), "incident", eta=10, air_gap=25)["incident"]
    >>> low, high = probe.expected_maximum.interval
    >>> print(low < probe.expected_maximum.value < high, probe.deck.verdict)
    True clear
    """
    known = (*attrs.fields_dict(Settings), *READ_OPTIONS)
    if unknown := [name for name in options if name not in known]:
        raise TypeError(f"unknown option {unknown[0]}; the options are {', '.join(known)}")
    given = {name: options.pop(name, None) for name in READ_OPTIONS}
    read_options = {name: value for name, value in given.items() if value is not None}
    settings = Settings(**options)
    keys = (
        (channels,)
        if isinstance(channels, str) or not isinstance(channels, Iterable)
        else (*channels,)
    )

    files: list[Source] = []
    errors: list[Exception] = []
    groups: dict[Hashable, list[Realisation]] = {}
    for place, source in enumerate(_listed(sources, read_options)):
        try:
            file, parts = _open(source, keys, settings, read_options)
        except (RecordError, ImportError) as error:
            name = source.source if isinstance(source, Record) else os.fspath(source)
            message = str(error) if isinstance(error, RecordError) else f"{name}: {error}"
            files.append(Source(name, error=message))
            errors.append(error)
            continue
        files.append(file)
        seen: Counter[str] = Counter()
        for part in parts:
            seen[name := part.name.casefold()] += 1
            groups.setdefault((name, seen[name], settings.pool or place), []).append(part)
    if len(errors) == len(files):
        raise errors[0] if len(errors) == 1 else RecordError(". ".join(map(str, errors)))

    n_files = len(files) if settings.pool else 1
    outcomes = [conclude(parts, n_files, settings) for parts in groups.values()]
    return Analysis(
        tuple(outcome for outcome in outcomes if isinstance(outcome, ChannelResult)),
        tuple(outcome for outcome in outcomes if isinstance(outcome, Failure)),
        tuple(files),
        settings,
        read_options,
    )


def _listed(sources: Readable | Iterable[Readable], read_options: dict[str, Any]) -> list[Readable]:
    several = isinstance(sources, Iterable) and not isinstance(sources, str | Record)
    listed: list[Any] = list(sources) if several else [sources]  # type: ignore[arg-type]
    if not listed:
        raise ValueError("there is nothing to analyse; give at least one path or Record")
    for source in listed:
        if not isinstance(source, str | os.PathLike | Record):
            raise TypeError(
                f"a source is a path or a Record, not a {type(source).__name__}; wrap an array as "
                'Record("name", (Channel("wave", "m", values, dt=dt),))'
            )
        if isinstance(source, Record) and read_options:
            raise ValueError(
                f"{', '.join(read_options)} cannot act on a Record, which is read already; "
                "pass the path instead"
            )
    return listed


def _open(
    source: Readable, keys: tuple[str | int, ...], settings: Settings, read_options: dict[str, Any]
) -> tuple[Source, list[Realisation]]:
    """Keep only what is small, so that one file at a time is in memory."""
    record = source if isinstance(source, Record) else read(source, **read_options)
    if not record.channels:
        raise RecordError(f"{record.source}: it has no channels")
    parts = [realisation_of(record, channel, settings) for channel in record.select(*keys)]
    file = Source(record.source, record.columns or record.names, record.notes)
    return file, _with_shared_doubt(parts)


def _with_shared_doubt(parts: list[Realisation]) -> list[Realisation]:
    """Noise and ringing can make one channel of a test in regular waves look random."""
    no_sea = [part for part in parts if any(f.kind in _NO_RANDOM_SEA for f in part.findings)]
    if not no_sea:
        return parts
    doubt = Finding(
        "no_sea_elsewhere",
        Severity.WARNING,
        f"{no_sea[0].name} in the same file is no random sea, so this channel may be none "
        "either; inspect the record before using the fit",
    )
    return [p if p in no_sea else attrs.evolve(p, findings=(doubt, *p.findings)) for p in parts]
