"""From a record as it was measured to the waves that can be fitted."""

from collections.abc import Iterator
from typing import Any

import attrs
import numpy as np
from numpy.typing import ArrayLike

from lhdist._types import Bools, Floats, Ints
from lhdist.waves import _faults, _low_pass, _random_sea, _tail
from lhdist.waves._faults import Faults
from lhdist.waves._findings import Finding, Severity, counted
from lhdist.waves._flats import Clipping
from lhdist.waves._record import Record, as_record
from lhdist.waves._stationarity import check_stationarity
from lhdist.waves._zero_crossing import Cut, Waves, cut

#: When faults cost a larger share of the waves, those that are left are no fair sample.
LOST_AT_MOST = 0.5


@attrs.frozen(eq=False, repr=False)
class LeftOut(Waves):
    """The waves that screening left out, with a straight line in place of each bad stretch.

    Attributes
    ----------
    reasons
        For each wave "gap", "false_samples", "stuck" or "calm"; the first of these that applies.
    """

    reasons: tuple[str, ...]


@attrs.frozen(eq=False, repr=False)
class Screening:
    """The result of `screen`.

    Attributes
    ----------
    waves, left_out
        The waves to fit, and the others.
    findings
        What is wrong with the record, the gravest first.
    flagged
        The indices of the false and the stuck samples.
    clipping
        The clipped crests, which are among `waves`; None if there are none.
    """

    waves: Waves
    left_out: LeftOut
    findings: tuple[Finding, ...]
    flagged: Ints
    clipping: Clipping | None = None

    @property
    def mean(self) -> float:
        """The mean of the sound samples, from which crests are measured."""
        return self.waves.mean

    @property
    def std(self) -> float:
        """The standard deviation of the sound samples."""
        return self.waves.std

    @property
    def skewness(self) -> float:
        """The skewness of the sound samples."""
        return self.waves.skewness

    @property
    def usable(self) -> bool:
        """Whether a fit can be trusted at all: no finding is an error."""
        return all(finding.severity < Severity.ERROR for finding in self.findings)

    def __repr__(self) -> str:
        lines = [f"{counted(len(self.waves), 'wave')} kept, {len(self.left_out)} left out"]
        lines += [f"{finding.severity.name.lower()}: {finding}" for finding in self.findings]
        return "\n".join(lines)


def screen(
    elevation: ArrayLike,
    dt: float | None = None,
    *,
    time: ArrayLike | None = None,
    keep: bool = False,
    low_pass: float | None = None,
) -> Screening:
    """Check a measured record, and cut it into the waves that can be fitted.

    Waves that touch a gap, a false sample, a stuck stretch or a long calm at either end are left
    out. Everything else is only reported: a crest that may be real is kept. A clean record gives
    the waves of `zero_crossing`. Defects raise neither errors nor warnings; read `findings`.

    Parameters
    ----------
    elevation
        One channel. NaN and masked values are gaps. Negate it to fit troughs or air gaps.
    dt, time
        The time step, or the time of each sample, in seconds. Give one of them.
    keep
        Keep the flagged waves as they were recorded, and bridge gaps of up to a tenth of a period.
        The findings, and the mean of the sound samples, stay.
    low_pass
        The cutoff of a filter, in hertz, applied once false samples and clipping have been found.

    Examples
    --------
    >>> from lhdist.waves import SeaState, simulate
    >>> elevation = simulate(SeaState(hs=10, tp=12, gamma=3.3), 10_800, 0.25, rng=1)
    >>> elevation[20_000] = -999
    >>> screening = screen(elevation, 0.25)
    >>> [(finding.kind, finding.times) for finding in screening.findings]
    [('false_samples', (5000.0,))]
    >>> screening.left_out.reasons
    ('false_samples',)
    """
    record = as_record(elevation, dt, time)
    if low_pass is not None and record.uneven:
        raise ValueError("a low-pass filter needs even time steps; resample the record, or give dt")
    faults = _faults.find_faults(record)
    if faults is None or not faults.sound.any():
        return _without_signal(record)

    raw = final = _read(record, faults, keep)
    top = raw.clipped(faults, 1)
    findings = list(_check_unfiltered(record, faults, raw))
    if low_pass is not None:
        raw_crests = raw.waves.columns["crests"][raw.kept]
        del raw, final
        final = _read(record, faults, keep, low_pass)
        findings += _tail.check_filter(raw_crests, final.select().crests, low_pass)
    waves = final.select()

    clipping = None
    if top is not None and len(waves) and not _is_no_sea(findings):
        level, times = top
        clipping = Clipping(level, times.size, min(times.size / len(waves), 1.0))
        findings.append(_tail.report_clipped_top(clipping, times))
    if not _is_no_sea(findings):
        findings += _random_sea.check_sampling(waves, record.dt, faults.yardstick)
    findings += _random_sea.check_count(len(waves))
    findings += _check_losses(record, faults, final, keep)
    findings.sort(key=lambda finding: -finding.severity)
    flagged = record.rows(np.union1d(faults.false, faults.stuck))
    return Screening(waves, final.left_out(), tuple(findings), flagged, clipping)


@attrs.frozen(eq=False)
class _Reading:
    """A record cut into waves, with the faults that each wave touches."""

    values: Floats
    moments: dict[str, Any]
    waves: Cut
    touched: dict[str, Bools]
    kept: Bools

    @property
    def sound(self) -> Bools:
        return ~np.logical_or.reduce(list(self.touched.values()))

    def select(self, which: Bools | None = None) -> Waves:
        return Waves(**self._fields(self.kept if which is None else which))

    def left_out(self) -> LeftOut:
        out, kinds = ~self.kept, list(self.touched)
        first = np.argmax([touched[out] for touched in self.touched.values()], axis=0)
        return LeftOut(**self._fields(out), reasons=tuple(kinds[kind] for kind in first))

    def clipped(self, faults: Faults, sign: int) -> tuple[float, Floats] | None:
        mean = self.moments["mean"]
        return _tail.find_clipping(
            self.values, self.waves, self.sound, mean, faults.yardstick, sign
        )

    def _fields(self, which: Bools) -> dict[str, Any]:
        return {name: column[which] for name, column in self.waves.columns.items()} | self.moments


def _read(record: Record, faults: Faults, keep: bool, cutoff: float | None = None) -> _Reading:
    """Cut the record with its faults bridged, so that they neither make waves nor hide them."""
    values = record.values.copy()
    values[np.abs(values) > _faults.LARGEST] = np.nan
    long_gaps = _faults.long_gaps(record, faults)
    if not keep:
        values[faults.false] = values[faults.stuck] = np.nan
    if cutoff is not None:
        _faults.bridge(values)
        values[long_gaps] = np.nan
        values = _low_pass.low_pass(values, record.dt, cutoff)
    _faults.bridge(values)

    mean, std, skewness = record.moments(values, faults.sound)
    waves = cut(record, values, mean)
    touched = {
        "gap": waves.holds(faults.gap),
        "false_samples": waves.holds(faults.false),
        "stuck": waves.holds(faults.stuck),
        "calm": waves.holds(faults.calm),
    }
    out = waves.holds(long_gaps) if keep else np.logical_or.reduce(list(touched.values()))
    return _Reading(values, {"mean": mean, "std": std, "skewness": skewness}, waves, touched, ~out)


def _check_unfiltered(record: Record, faults: Faults, raw: _Reading) -> Iterator[Finding]:
    """The checks that a filter would blind."""
    yardstick, mean = faults.yardstick, raw.moments["mean"]
    highest = raw.values.max(where=faults.sound, initial=-np.inf) - mean
    if verdict := _random_sea.check_character(raw.select(raw.sound), highest, yardstick):
        yield verdict
        return
    if bottom := raw.clipped(faults, -1):
        yield _tail.report_clipped_bottom(*bottom)
    yield from _tail.check_suspects(record, raw.values, raw.waves, raw.sound, mean, yardstick)
    yield from check_stationarity(record, faults.blocks, yardstick.sigma)


def _check_losses(record: Record, faults: Faults, final: _Reading, keep: bool) -> Iterator[Finding]:
    """What was left out, and whether the rest still stands for the sea."""
    fates = {kind: _fate(kind, touched, final.kept) for kind, touched in final.touched.items()}
    yield from _faults.report_faults(record, faults, fates)
    yield from _faults.report_calm(record, faults, keep)
    yield from _faults.report_clock(record)

    lost = ~final.kept & ~final.touched["calm"]
    yield from _tail.check_lost_crests(final.waves, final.kept, lost)
    count, total = np.count_nonzero(lost), np.count_nonzero(lost | final.kept)
    if count > LOST_AT_MOST * total:
        yield Finding(
            "mostly_left_out",
            Severity.ERROR,
            f"{count} of {total} waves are left out, and since faults hit long waves most, the "
            "rest are no fair sample; repair the record, or choose a sound part with --start and "
            "--end (--keep-flagged bridges short gaps)",
        )


def _fate(kind: str, touched: Bools, kept: Bools) -> str:
    out, stay = int(np.sum(touched & ~kept)), int(np.sum(touched & kept))
    if stay:
        return f"{counted(stay, 'such wave')} kept on request" + f", {out} left out" * bool(out)
    if not out:
        return "no whole wave is affected"
    option = "keeps those with gaps under a tenth of a period" if kind == "gap" else "keeps them"
    return f"{counted(out, 'wave')} left out (--keep-flagged {option})"


def _is_no_sea(findings: list[Finding]) -> bool:
    return any(f.kind in ("only_noise", "solitary_wave", "regular_waves") for f in findings)


def _without_signal(record: Record) -> Screening:
    present = np.abs(record.values) <= _faults.LARGEST
    mean, std, skewness = record.moments(record.values, present)
    none = np.empty(0)
    fields = (none, none, none, none, none, mean, std, skewness)
    cause = "does not move from sample to sample" if present.any() else "holds no numbers"
    finding = Finding(
        "no_signal",
        Severity.ERROR,
        f"the record {cause}; check the probe, or choose another channel",
    )
    return Screening(Waves(*fields), LeftOut(*fields, ()), (finding,), np.empty(0, np.intp))
