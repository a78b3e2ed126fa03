"""From one channel of one file to its peaks at full scale."""

from collections.abc import Iterator

import attrs
import numpy as np

from lhdist._lib import Floats, quiet
from lhdist.analysis._datum import Datum, datum_of
from lhdist.analysis._settings import Settings
from lhdist.analysis._units import Conversion, conversion
from lhdist.analysis._wave_train._matching import WaveTrain, wave_train
from lhdist.plot import Trace, samples_of, trace_of
from lhdist.records import Channel, Record
from lhdist.waves import Finding, Screening, Severity, peaks_once, screen, unscreened

#: No record this short is worth cutting into waves.
FEWEST_SAMPLES = 60

#: Peaks of successive waves correlate by 0.6 at most; samples of a record by more than this.
RECORD_LIKE = 0.85

#: So many peaks that share the largest value are unlikely to tie by chance.
CLIPPED_TIES = 3

#: Peaks stand apart if the step to them is this many times the range of all the rest.
APART = 2.0

#: In seconds. Positive values with a time step in this range are statistics of sea states.
SEA_STATE_STEPS = (600.0, 43_200.0)

#: The reader's notes on a channel that are no reason to think its crests too low. Screening judges
#: the gaps that some of them leave.
_HARMLESS_NOTES = frozenset(
    {"lost_samples", "possible_mark", "bad_samples", "suspect_samples", "scaled_counts"}
    | {"absent_flags", "unclear_flags", "possible_time", "time_not_used"}
)


@attrs.frozen
class LeftOutWave:
    """A wave that screening left out of the fit.

    Parameters
    ----------
    file : str
        The file that holds it.
    time : float
        The time of its peak, in seconds on the file's clock.
    reason : str
        The kind of the finding that caused it, such as "gap".
    """

    file: str
    time: float
    reason: str


@attrs.frozen(eq=False, kw_only=True)
class Realisation:
    """The peaks of one channel of one file. A finding that is an error makes it unusable."""

    file: str
    #: The place of the file among the sources, whose names may repeat.
    place: int
    name: str
    is_incident: bool
    settings: Settings
    conversion: Conversion
    findings: tuple[Finding, ...]
    peaks: Floats = attrs.field(factory=lambda: np.empty(0))
    #: These four are None for a list of peaks.
    tz: float | None = None
    mean: float | None = None
    std: float | None = None
    skewness: float | None = None
    datum: Datum | None = None
    left_out: tuple[LeftOutWave, ...] = ()
    trace: Trace | None = None
    #: Kept only if it is to be compared with other records.
    train: WaveTrain | None = None

    @property
    def unit(self) -> str:
        return self.conversion.unit

    @property
    def error(self) -> str | None:
        return next((f.message for f in self.findings if f.severity == Severity.ERROR), None)


def realisation_of(
    record: Record, place: int, channel: Channel, settings: Settings, is_incident: bool = False
) -> Realisation:
    convert = conversion(channel.unit or settings.unit or "", settings, is_incident)
    blank = Realisation(
        file=record.source,
        place=place,
        name=channel.name,
        is_incident=is_incident,
        settings=settings,
        conversion=convert,
        findings=(*_from_notes(record, channel, settings), *convert.findings),
    )
    try:
        if channel.refusal:
            raise ValueError(channel.refusal)
        return (_from_peaks if settings.peaks else _from_record)(blank, channel)
    except ValueError as error:
        refusal = Finding("refused", Severity.ERROR, str(error))
        return attrs.evolve(blank, findings=(refusal, *blank.findings))


def _from_notes(record: Record, channel: Channel, settings: Settings) -> Iterator[Finding]:
    """What the reader has noted of this channel."""
    # A gap is measured downwards.
    harmless = _HARMLESS_NOTES | ({"downwards"} if settings.quantity == "gaps" else set())
    for note in () if channel.refusal else record.full_notes:
        if note.channel and note.channel in (channel.name, *channel.aliases):
            kind = "reading" if note.kind in harmless else "reading_in_doubt"
            yield Finding(kind, Severity.WARNING, note.message)


def _from_record(blank: Realisation, channel: Channel) -> Realisation:
    settings, convert = blank.settings, blank.conversion
    values, time = _window(channel, settings)
    sign = -1 if settings.quantity in ("troughs", "gaps") else 1
    upright = values if sign > 0 else -values
    if settings.screen:
        screening = screen(
            upright, time=time, keep=settings.keep_flagged, low_pass=settings.low_pass
        )
    else:
        screening = unscreened(upright, time, settings.low_pass)
    waves, left_out = screening.waves, screening.left_out
    findings = [*_remedied(screening, settings.trim_top), *blank.findings]
    if sea_states := _as_sea_states(values, time):
        # Slow swings, such as tides, can still be fitted for a duration that is long enough.
        if not convert.periods * waves.tz <= settings.duration:
            refusal = attrs.evolve(sea_states, severity=Severity.ERROR)
            return attrs.evolve(blank, findings=(refusal, *blank.findings))
        findings.insert(0, sea_states)
    if sign < 0 and screening.findings:
        message = (
            "the record was turned upside down, so a crest in these messages is a trough in it"
        )
        findings.append(Finding("inverted", Severity.NOTE, message))

    compared = settings.pool or settings.incident is not None
    datum = None
    if settings.has_deck and convert.is_length and len(waves):
        datum = datum_of(sign * waves.mean, waves.std, convert.values, settings)
        findings += datum.findings
    return attrs.evolve(
        blank,
        findings=tuple(findings),
        peaks=convert.values * (waves.heights if settings.quantity == "heights" else waves.crests),
        tz=convert.periods * waves.tz,
        mean=convert.values * sign * waves.mean,
        std=convert.values * waves.std,
        skewness=sign * waves.skewness,
        datum=datum,
        left_out=tuple(
            LeftOutWave(blank.file, time, reason)
            for time, reason in zip(left_out.times.tolist(), left_out.reasons, strict=True)
        ),
        trace=trace_of(
            values, time, screening, sign, channel.unit or settings.unit or "", blank.file
        ),
        train=wave_train(upright, time, screening) if compared else None,
    )


def _as_sea_states(values: Floats, time: Floats) -> Finding | None:
    """A finding if the values look like a hindcast or a buoy's summaries."""
    shortest, longest = SEA_STATE_STEPS
    if time[-1] - time[0] < shortest * (time.size - 1) / 2 or (values < 0).any():
        return None
    steps = np.diff(time[~np.isnan(values)])
    if not (steps.size and 0.99 * shortest < (step := np.median(steps)) <= longest):
        return None
    message = (
        f"positive values {step:.0f} s apart are no record of waves, and look like sea states, "
        "such as Hs or a period; for the air gap in these seas use `lhdist airgap --seas FILE`, "
        "and in Python lhdist.climate.read"
    )
    return Finding("sea_states", Severity.WARNING, message)


def _window(channel: Channel, settings: Settings) -> tuple[Floats, Floats]:
    values, time = samples_of(channel)
    if values.size < FEWEST_SAMPLES:
        raise ValueError(
            f"the record is too short: {values.size} samples hold too few waves for a fit; "
            "use a longer record, or --peaks if the values are peaks already"
        )
    if settings.start is None and settings.end is None:
        return values, time
    start = -np.inf if settings.start is None else _since(channel.origin, settings.start)
    end = np.inf if settings.end is None else _since(channel.origin, settings.end)
    inside = (time >= start) & (time <= end)
    if (count := np.count_nonzero(inside)) < FEWEST_SAMPLES:
        raise ValueError(
            f"the window is too short: it holds {count} samples of a record that runs from "
            f"{time.min():.12g} to {time.max():.12g} s; give --start and --end on that clock"
        )
    return values[inside], time[inside]


def _since(origin: float, time: float) -> float:
    """A time from the origin, given either so or on the file's own clock, whichever is nearer."""
    return min(time, time - origin, key=abs)


def _remedied(screening: Screening, trim_top: int) -> list[Finding]:
    """The findings, with a clipped top made a note if the fit is trimmed enough."""
    clipping = screening.clipping
    if clipping is None or trim_top < clipping.trim_top:
        return list(screening.findings)
    message = (
        f"the top is clipped in {clipping.share:.1%} of the waves, which --trim-top {trim_top} "
        "allows for; the tail above that level is extrapolated"
    )
    return [
        Finding("clipped_top", Severity.NOTE, message, finding.times)
        if (finding.kind, finding.severity) == ("clipped_top", Severity.WARNING)
        else finding
        for finding in screening.findings
    ]


def _from_peaks(blank: Realisation, channel: Channel) -> Realisation:
    settings, convert = blank.settings, blank.conversion
    values: Floats = np.ma.filled(np.ma.asarray(channel.values, float), np.nan)
    peaks = values[~np.isnan(values)]
    empty, findings = values.size - peaks.size, []
    if settings.screen:
        peaks, repeats = peaks_once(peaks)
        findings += [*filter(None, [repeats]), *_check_peaks(peaks, channel, settings)]
    findings += blank.findings
    if empty:
        message = f"{empty} of the {values.size} cells are empty, and are skipped"
        findings.append(Finding("empty_cells", Severity.NOTE, message))
    datum = Datum(settings.air_gap, 0.0) if settings.air_gap and convert.is_length else None
    return attrs.evolve(blank, findings=tuple(findings), peaks=convert.values * peaks, datum=datum)


@quiet
def _check_peaks(peaks: Floats, channel: Channel, settings: Settings) -> list[Finding]:
    if peaks.size < 2 or not np.ptp(peaks):
        return []
    findings = []
    if (ties := np.count_nonzero(peaks == peaks.max())) >= CLIPPED_TIES and not settings.trim_top:
        message = (
            f"{ties} peaks share the largest value, {peaks.max():.4g}, so the top may be clipped, "
            "which makes the fit too low; give --trim-top with one for each percent of the peaks "
            "that are clipped, and at least 2"
        )
        findings.append(Finding("clipped_top", Severity.WARNING, message))
    steps = np.diff(peaks)
    is_sorted = steps.min() >= 0 or steps.max() <= 0
    if not is_sorted and 1 - np.mean(steps**2) / (2 * peaks.var()) > RECORD_LIKE:
        message = (
            "each value is close to the one before, so these look like samples of a record, "
            "not like peaks; leave out --peaks if this is a record"
        )
        is_timed = channel.time is not None or channel.dt is not None
        sea_states = _as_sea_states(*samples_of(channel)) if is_timed else None
        findings.append(sea_states or Finding("not_peaks", Severity.WARNING, message))
    if (strays := _strays(peaks)).size:
        message = (
            f"the values from {strays[0]:.4g} to {strays[-1]:.4g} ({strays.size} of {peaks.size}) "
            "lie far from all the others: they are kept, and distort the fit if they are false; "
            "correct them, or name a mark for lost samples with --missing"
        )
        findings.append(Finding("suspect_crests", Severity.WARNING, message))
    return findings


def _strays(peaks: Floats) -> Floats:
    """The smaller group on either side of the widest step, if it stands apart."""
    ordered = np.sort(peaks)
    steps = np.diff(ordered)
    strays, rest = sorted(np.split(ordered, [steps.argmax() + 1]), key=len)
    return strays if steps.max() > APART * np.ptp(rest) else strays[:0]
