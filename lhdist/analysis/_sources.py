"""From files to the realisations of their channels, grouped as they are to be fitted."""

import copy
import fnmatch
import os
from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Sequence
from pathlib import PurePath
from typing import Any, NamedTuple, TypeAlias

import attrs

from lhdist.analysis._realisation import Realisation, realisation_of
from lhdist.analysis._results import Source
from lhdist.analysis._settings import Settings
from lhdist.records import (
    Channel,
    Record,
    RecordError,
    is_in_memory,
    likely_first,
    members_like,
    read,
    source_name,
)
from lhdist.waves import Finding, Severity

#: A path, a record, or an object of pandas or xarray, which need not be installed.
Readable: TypeAlias = str | os.PathLike[str] | Record | Any
Keys: TypeAlias = Sequence[str | int]

#: A list of more names than the first number shows only as many as the second.
MOST_NAMES, SOME_NAMES = 50, 30

#: If all files fail, the error gives so many causes after the first.
_MORE_ERRORS = 4

_NO_RANDOM_SEA = ("regular_waves", "solitary_wave")


class Group(NamedTuple):
    """The realisations that are fitted together, and how many files should have given one."""

    parts: list[Realisation]
    n_files: int


class Campaign(NamedTuple):
    """All files, the selected channels in them, and every record of the incident wave."""

    files: list[Source]
    groups: list[Group]
    incidents: list[Realisation]


@attrs.frozen
class _Opened:
    """What is kept of a file. It is small, so that one file at a time is in memory."""

    place: int
    source: Source
    #: The selected channels, with None in the place of the incident wave.
    parts: list[Realisation | None]
    #: The incident wave alone. Its window depends on the other files, so it is cut last.
    incident: Record | None
    #: That selected channels are missing, which is an error unless the file is a calibration.
    lack: RecordError | None


def listed(sources: Readable | Iterable[Readable], read_options: dict[str, Any]) -> list[Readable]:
    found = list(sources) if isinstance(sources, Iterable) and not _is_one(sources) else [sources]
    if not found:
        raise ValueError("there is nothing to analyse; give at least one path or Record")
    for source in found:
        if not _is_one(source):
            raise TypeError(
                "a source is a path, a Record, a pandas DataFrame or an xarray Dataset, not a "
                f"{type(source).__name__}; wrap an array as "
                'Record("name", (Channel("wave", "m", values, dt=dt),))'
            )
        if isinstance(source, Record) and read_options:
            raise ValueError(
                f"{', '.join(read_options)} cannot act on a Record, which is read already; "
                "pass the path instead"
            )
    return found


def _is_one(source: object) -> bool:
    return isinstance(source, str | os.PathLike | Record) or is_in_memory(source)


class _File(NamedTuple):
    """A source, or one of the files in it if it is an archive."""

    name: str
    source: Readable
    options: dict[str, Any]

    def read(self) -> Record:
        if isinstance(self.source, Record):
            return self.source
        try:
            return attrs.evolve(read(self.source, **self.options), source=self.name)
        except RecordError as error:
            cause = str(error).removeprefix(f"{source_name(self.source)}: ")
            raise RecordError(f"{self.name}: {cause}") from error.__cause__


def _files(sources: Sequence[Readable], options: dict[str, Any]) -> Iterator[_File]:
    for number, source in enumerate(sources, 1):
        name = source.source if isinstance(source, Record) else source_name(source)
        if is_in_memory(source) and len(sources) > 1:
            name = f"{name} {number}"
        on_disk = isinstance(source, str | os.PathLike)
        if on_disk and "member" in options and (inner := members_like(name, options["member"])):
            yield from (_File(f"{name}/{n}", source, options | {"member": n}) for n in inner)
        else:
            yield _File(name, source, options)


def gather(
    sources: Sequence[Readable], keys: Keys, settings: Settings, read_options: dict[str, Any]
) -> Campaign:
    """Read each source. One that fails is noted, unless all do."""
    opened: list[_Opened] = []
    errors: dict[int, Exception] = {}
    given = list(_files(sources, read_options))
    for place, one in enumerate(given):
        try:
            opened.append(_open(one.read(), place, keys, settings))
        except (RecordError, ImportError) as error:
            errors[place] = error
    # If some files lack the incident wave, those that have it are calibrations. They are made
    # without the model, so they may lack selected channels.
    calibrated = any(file.incident is None for file in opened)
    if not calibrated:
        errors |= {file.place: file.lack for file in opened if file.lack}
        opened = [file for file in opened if not file.lack]
    if not opened:
        first, *others = (errors[place] for place in sorted(errors))
        more = f". {len(others) - _MORE_ERRORS} more files fail" * (len(others) > _MORE_ERRORS)
        shown = ". ".join(map(str, (first, *others[:_MORE_ERRORS])))
        raise RecordError(shown + more) if others else first

    files = {file.place: file.source for file in opened}
    files |= {place: _unread(given[place].name, error) for place, error in errors.items()}
    incidents = {
        file.place: _incident_wave(file.incident, file.place, settings, calibrated)
        for file in opened
        if file.incident
    }
    if settings.incident is not None and not incidents:
        raise _no_incident(files.values(), settings)
    groups = _grouped(opened, incidents, len(files), settings.pool)
    return Campaign([files[place] for place in sorted(files)], groups, list(incidents.values()))


def _unread(name: str, error: Exception) -> Source:
    return Source(name, error=str(error) if isinstance(error, RecordError) else f"{name}: {error}")


def _open(record: Record, place: int, keys: Keys, settings: Settings) -> _Opened:
    if not record.channels:
        raise RecordError(f"{record.source}: it has no channels")
    incident, lack = _find_incident(record, settings.incident), None
    try:
        selected = record.select(*keys)
    except RecordError as error:
        absent = {str(key).casefold() for key in keys if key not in record}
        if incident is not None:
            lack = RecordError(str(error))
        elif settings.incident is None or absent != {str(settings.incident).casefold()}:
            raise
        present = [key for key in keys if key in record]
        selected = record.select(*present) if present else ()
    parts = [
        None if channel is incident else realisation_of(record, place, channel, settings)
        for channel in selected
    ]
    file = Source(record.source, record.columns or record.names, record.notes)
    # A copy, since the values may be a view that keeps the whole file in memory.
    alone = None
    if incident is not None:
        alone = Record(record.source, (copy.deepcopy(incident),), full_notes=record.full_notes)
    return _Opened(place, file, parts, alone, lack)


def _find_incident(record: Record, key: str | int | None) -> Channel | None:
    """The channel that `key` names, which may be FILE:CHANNEL."""
    if key is None:
        return None
    if key not in record:
        file, _, key = str(key).rpartition(":")
        names = (record.source, PurePath(record.source).name)
        if not (any(file == n or fnmatch.fnmatch(n, file) for n in names) and key in record):
            return None
    return record[key]


def _no_incident(files: Iterable[Source], settings: Settings) -> RecordError:
    held = (file.error or f"{file.file} has {some_names(file.columns)}" for file in files)
    return RecordError(
        f"no file has the incident channel {settings.incident!r}; if the incident wave has a "
        f"calibration file of its own, list that file too. {'. '.join(held)}"
    )


def some_names(names: Sequence[str]) -> str:
    """All the names, or of very many those that most likely are waves."""
    if len(names) <= MOST_NAMES:
        return ", ".join(names)
    return f"{', '.join(likely_first(names)[:SOME_NAMES])} and {len(names) - SOME_NAMES} more"


def _incident_wave(
    record: Record, place: int, settings: Settings, calibration: bool
) -> Realisation:
    """The incident wave is an elevation, whatever the other channels are."""
    own = settings
    if settings.quantity != "crests":
        own = attrs.evolve(own, quantity="crests", still_water=None)
    notes = []
    if calibration and (settings.start, settings.end) != (None, None):
        own = attrs.evolve(own, start=None, end=None)
        message = "--start and --end do not apply to a calibration, which has its own clock"
        notes.append(Finding("whole_calibration", Severity.NOTE, message))
    part = realisation_of(record, place, record.channels[0], own, is_incident=True)
    return attrs.evolve(part, findings=(*part.findings, *notes))


def _grouped(
    opened: Sequence[_Opened], incidents: dict[int, Realisation], n_files: int, pool: bool
) -> list[Group]:
    groups: dict[Hashable, list[Realisation]] = {}
    for file in opened:
        seen: Counter[tuple[str, bool]] = Counter()
        for part in _with_shared_doubt([part or incidents[file.place] for part in file.parts]):
            seen[name := (part.name.casefold(), part.is_incident)] += 1
            groups.setdefault((name, seen[name], None if pool else file.place), []).append(part)
    if not pool:
        return [Group(parts, 1) for parts in groups.values()]
    # A channel that is only in the calibrations, or only in the tests, is missing nowhere.
    calibrations = set(incidents) if len(incidents) < len(opened) else set()
    n_of_kind = {True: len(calibrations), False: n_files - len(calibrations)}
    return [
        Group(parts, sum(n_of_kind[kind] for kind in {p.place in calibrations for p in parts}))
        for parts in groups.values()
    ]


def _with_shared_doubt(parts: list[Realisation]) -> list[Realisation]:
    """Noise and ringing can make one channel of a test in regular waves look random."""
    no_sea = [part for part in parts if any(f.kind in _NO_RANDOM_SEA for f in part.findings)]
    if not no_sea:
        return parts
    doubt = Finding(
        "no_sea_elsewhere",
        Severity.WARNING,
        f"{no_sea[0].name} in the same file is no random sea, so this channel may not be one "
        "either; look at the record before you use the fit",
    )
    return [p if p in no_sea else attrs.evolve(p, findings=(doubt, *p.findings)) for p in parts]
