"""A channel's peaks beside the incident crests of the same time, and that sea's crest model."""

import math
from collections.abc import Sequence
from typing import Any

import attrs
import numpy as np

from lhdist._lib import Floats, Ints
from lhdist.analysis._pooling import counted_once
from lhdist.analysis._realisation import Realisation
from lhdist.analysis._settings import Settings
from lhdist.analysis._wave_train._matching import Match, WaveTrain, match
from lhdist.waves import forristall

#: Waves in a block of time. A group of high waves is shorter, so most groups stay whole.
BLOCK_WAVES = 15

#: Fewer shared waves than this make too few blocks for a slope.
FEWEST_SHARED = 100


class NoCorrectionError(ValueError):
    """The cause, for a finding of the given kind."""

    def __init__(self, message: str, kind: str = "not_corrected") -> None:
        super().__init__(message)
        self.kind = kind


@attrs.frozen(eq=False)
class IncidentSea:
    """Incident crests, with the Hs, T1 and Tz of their sea, all at full scale."""

    crests: Floats
    hs: float
    t1: float
    tz: float

    def model(self, settings: Settings) -> Any:
        """Forristall's crests for this sea."""
        depth = math.inf if settings.depth is None else settings.depth
        return forristall(self.hs, self.t1, depth, short_crested=settings.short_crested)


@attrs.frozen(eq=False)
class Pairing:
    """The block of time of each of a channel's peaks, and of each crest of `sea`."""

    sea: IncidentSea
    peak_blocks: Ints
    crest_blocks: Ints
    #: For each of the channel's realisations.
    incidents: tuple[Realisation, ...]
    matches: tuple[Match, ...]


def sea_of(incidents: Sequence[Realisation]) -> IncidentSea:
    """The sea of whole incident records."""
    runs = counted_once(incidents)
    return _joined([_sea(part, part.peaks, _train(part).waves.std) for part in runs])


def pair(parts: Sequence[Realisation], incidents: Sequence[Realisation]) -> Pairing:
    """Set each realisation of a channel beside its own incident record."""
    seas, peak_blocks, crest_blocks, used, matches = [], [], [], [], []
    for part in counted_once(parts):
        incident, found = _partner(part, incidents, named=len(parts) > 1)
        own, train = _train(part), _train(incident)
        period = train.period or own.period
        of_peaks = _blocks(train, own.counted - found.lag, period)
        of_crests = _blocks(train, train.counted, period)
        shared = train.shares(own, found.lag) & np.isin(of_crests, of_peaks)
        seas.append(_sea(incident, incident.peaks[shared], train.std_during(own, found.lag)))
        # Runs in one wave train share its blocks, and so are drawn together.
        place = incidents.index(incident)
        peak_blocks.append(place + len(incidents) * of_peaks)
        crest_blocks.append(place + len(incidents) * of_crests[shared])
        used.append(incident)
        matches.append(found)
    sea = _joined(seas)
    if sea.crests.size < FEWEST_SHARED:
        raise NoCorrectionError(
            f"the channel shares only {sea.crests.size} waves with the incident wave, and "
            f"{FEWEST_SHARED} are needed; use a longer record, or pool several"
        )
    return Pairing(
        sea, np.concatenate(peak_blocks), np.concatenate(crest_blocks), tuple(used), tuple(matches)
    )


def _partner(
    part: Realisation, incidents: Sequence[Realisation], named: bool
) -> tuple[Realisation, Match]:
    """The incident record in the same file, or else the one that the channel follows best."""
    candidates = [one for one in incidents if one.place == part.place] or incidents
    usable = [one for one in candidates if one.error is None]
    if not usable:
        raise NoCorrectionError(f"the incident wave cannot be used: {candidates[0].error}")
    matches = [(one, match(_train(part), _train(one))) for one in usable]
    incident, found = max(matches, key=lambda pair: (pair[1].same_train, pair[1].correlation))
    if not found.same_train:
        raise NoCorrectionError(
            f"{part.file if named else 'this channel'} does not show the same wave train as "
            f"{incident.name}: their correlation is only {found.correlation:.2f} at the best "
            "lag; check that both were recorded in the same waves",
            "other_wave_train",
        )
    return incident, found


def _train(part: Realisation) -> WaveTrain:
    if part.train is None:
        raise NoCorrectionError(
            f"the time of {part.name} in {part.file} runs backwards or jumps far, so its waves "
            "cannot be matched; give the time step with --dt"
        )
    return part.train


def _blocks(incident: WaveTrain, times: Floats, period: float | None) -> Ints:
    """Number blocks of equal length that fill the incident record, and go on beyond its ends.

    In a train that repeats they fill one period, so a wave has the same block in every pass.
    """
    waves = incident.waves
    span = period or waves.starts[-1] + waves.periods[-1] - waves.starts[0]
    length = span / max(round(span / (BLOCK_WAVES * waves.tz)), 1)
    since = times - waves.starts[0]
    return np.floor((since % period if period else since) / length).astype(np.intp)


def _sea(incident: Realisation, crests: Floats, std: float) -> IncidentSea:
    train, convert = _train(incident), incident.conversion
    if not convert.is_length:
        raise NoCorrectionError(
            f"the incident wave must be a length, but {incident.name} is in {incident.unit}; "
            "name a wave probe with --incident"
        )
    periods = convert.periods * train.mean_period, convert.periods * train.waves.tz
    return IncidentSea(crests, 4 * convert.values * std, *periods)


def _joined(seas: Sequence[IncidentSea]) -> IncidentSea:
    """The sea whose spectrum is the mean of theirs over time."""
    count, hs, t1, tz = np.transpose([(s.crests.size, s.hs, s.t1, s.tz) for s in seas])
    energy = count * tz * hs**2
    return IncidentSea(
        np.concatenate([sea.crests for sea in seas]),
        hs=math.sqrt(energy.sum() / (count @ tz)),
        t1=float(energy.sum() / (energy / t1).sum()),
        tz=float(count @ tz / count.sum()),
    )
