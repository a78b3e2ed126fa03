"""From a record as it was measured to the waves that can be fitted."""

from __future__ import annotations

import attrs
import numpy as np
from numpy.typing import ArrayLike

from lhdist._lib import Floats, Ints, counted
from lhdist.waves._low_pass import low_pass
from lhdist.waves._screening._bridging import LeftOut, cut_bridged
from lhdist.waves._screening._faults import find_faults
from lhdist.waves._screening._findings import Finding, Severity
from lhdist.waves._screening._flats import Clipping
from lhdist.waves._screening._losses import report_losses
from lhdist.waves._screening._random_sea import check_character, check_length, check_sampling
from lhdist.waves._screening._repetition import repetition_of
from lhdist.waves._screening._stationarity import check_stationarity
from lhdist.waves._screening._tail import (
    check_bottom,
    check_filter,
    check_jumps,
    check_lost_crests,
    check_suspects,
    clipped_peaks,
    report_clipped_top,
)
from lhdist.waves._time_series import LARGEST, TimeSeries, as_time_series
from lhdist.waves._zero_crossing import Waves, zero_crossing


@attrs.frozen(eq=False, repr=False)
class Screening:
    """The waves of a record that can be fitted, and what was found wrong with it.

    Parameters
    ----------
    waves : Waves
        The waves to fit.
    left_out : Waves
        The other waves, with a straight line in place of each bad stretch. Their `reasons` give
        the cause for each: "gap", "false_samples", "false_waves", "stuck", "mean_jump", "calm" or
        "repeat".
    findings : tuple of Finding
        What is wrong with the record, the most serious first.
    flagged : ndarray of int
        The indices of the samples that are false or stuck, or where the mean level has jumped.
    clipping : object, optional
        None unless crests are clipped. Then it has their lowest `level` above the mean, their
        `count` and `share`, and the `trim_top` to give to `lhdist.LH`. They are among `waves`.
    repeat_period : float, optional
        The time in seconds after which the wave train comes again, if it does. Each of its waves
        is in `waves` once, and the copies are in `left_out`.

    See Also
    --------
    screen : The function that makes this result.
    """

    waves: Waves
    left_out: LeftOut
    findings: tuple[Finding, ...]
    flagged: Ints
    clipping: Clipping | None = None
    repeat_period: float | None = None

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
    r"""Check a measured record, and cut it into the waves that can be fitted.

    Waves that touch a gap, a false sample, a stuck stretch, a jump of the mean level or a long calm
    at either end are left out. If the wave train repeats, each wave counts once. Everything else is
    only reported: a crest that may be real is kept. A clean record gives the waves of
    `zero_crossing`. Defects raise neither errors nor warnings; read `findings`.

    Parameters
    ----------
    elevation : array_like
        One channel, in any unit. NaN and masked values are gaps. Negate it to fit troughs or air
        gaps.
    dt : float, optional
        The time step in seconds. Give this or `time`.
    time : array_like, optional
        The time of each sample in seconds. Missing rows are gaps.
    keep : bool, optional
        Keep the flagged waves as they were recorded, and bridge gaps of up to a tenth of a period.
        The findings, and the mean of the sound samples, stay. Repeated waves still count once.
    low_pass : float, optional
        The cutoff of a filter, in hertz, applied once false samples and clipping have been found.

    Returns
    -------
    Screening
        The waves to fit, those left out, and the findings.

    Raises
    ------
    ValueError
        If `elevation` is no series of numbers, if the time base is missing or does not increase,
        or if a filter is asked for and the time steps are uneven.

    See Also
    --------
    zero_crossing : Cut a record into waves without any check.
    lhdist.records.read : Read the channels of a file.

    Notes
    -----
    Every limit is a multiple of the record's own period, of its usual step between samples, or
    of its robust standard deviation

    .. math:: \sigma = (x_{0.95} - x_{0.05}) / 3.29,

    where :math:`x_p` is the sample's quantile. So no rule depends on the unit or on the model
    scale. The manual's page on screening gives each rule.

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
    record = as_time_series(elevation, dt, time)
    if low_pass is not None and record.uneven:
        raise ValueError("a low-pass filter needs even time steps; resample the record, or give dt")
    faults = find_faults(record)
    if faults is None or not faults.sound.any():
        return _without_signal(record)
    scales = faults.scales

    # A filter would blind these checks, so they read the samples as they were recorded.
    bridged = cut_bridged(record, faults, keep)
    no_sea = check_character(bridged, faults)
    repetition = None if no_sea else repetition_of(record, faults)
    once = repetition.counted_once(bridged) if repetition else bridged
    clipped = clipped_peaks(record.values, once, scales, sign=1)
    # Where the rate changes, a jump is judged by the steps of the slowest stretch.
    slowest = max((step / record.dt for _, step in record.rates), default=1.0)
    widest = attrs.evolve(scales, step=slowest * scales.step)
    of_a_sea = [*check_bottom(record.values, once, scales), *check_suspects(once, widest)]

    findings: list[Finding] = []
    if low_pass is not None:
        unfiltered = bridged.select(bridged.sound)
        del bridged, once
        bridged = cut_bridged(record, faults, keep, low_pass)
        no_sea = no_sea or check_character(bridged, faults)
        findings += check_filter(unfiltered, bridged.select(bridged.sound), low_pass)
        repetition = None if no_sea else repetition
        once = repetition.counted_once(bridged) if repetition else bridged
    waves = once.select(once.kept)
    if repetition:
        findings.append(repetition.report(once))

    clipping = None
    if no_sea:
        # By a sea's standards such a record has many defects, which would only hide this one.
        findings.append(no_sea)
    else:
        if clipped and len(waves):
            level, times = clipped
            clipping = Clipping(level, times.size, min(times.size / len(waves), 1.0))
            findings.append(report_clipped_top(clipping, times))
        findings += of_a_sea
        findings += check_stationarity(record, faults.sound, faults.active, scales)
        findings += check_sampling(waves, record.dt, scales, filtered=low_pass is not None)
    findings += check_length(len(waves), scales, repeats=repetition is not None)
    findings += report_losses(record, faults, once, keep)
    findings += check_lost_crests(once)
    if not keep:
        findings += check_jumps(faults, waves)

    findings.sort(key=lambda finding: -finding.severity)
    flagged = record.rows(faults.flagged)
    period = repetition.period if repetition else None
    return Screening(waves, once.left_out(), tuple(findings), flagged, clipping, period)


def unscreened(values: Floats, time: Floats, cutoff: float | None) -> Screening:
    """What stands in for `screen` when a record is taken on trust."""
    if cutoff is not None:
        dt = float(time[-1] - time[0]) / (time.size - 1)
        if not np.allclose(np.diff(time), dt, rtol=0.5, atol=0):
            raise ValueError("a low-pass filter needs even time steps; give --dt")
        values = low_pass(values, dt, cutoff)
    finding = Finding(
        "not_screened",
        Severity.WARNING,
        "the record was not screened: false samples, a clipped top or regular waves would pass "
        "unnoticed",
    )
    return _with_all_kept(zero_crossing(values, time=time), finding)


def _without_signal(record: TimeSeries) -> Screening:
    present = np.abs(record.values) <= LARGEST
    cause = "does not move from sample to sample"
    if not present.any():
        cause = "holds no numbers" if np.isnan(record.values).all() else "holds only fill values"
    remedy = "check the probe, or choose another channel"
    if present.any() and not (present[1:] & present[:-1]).any():
        cause = "has a gap after every sample"
        remedy = "give --peaks if the values are peaks, or remove the empty rows"
    finding = Finding("no_signal", Severity.ERROR, f"the record {cause}; {remedy}")
    none = np.empty(0)
    waves = Waves(none, none, none, none, none, *record.moments(record.values, present))
    return _with_all_kept(waves, finding)


def _with_all_kept(waves: Waves, finding: Finding) -> Screening:
    none = np.empty(0)
    left_out = LeftOut(none, none, none, none, none, waves.mean, waves.std, waves.skewness, ())
    return Screening(waves, left_out, (finding,), np.empty(0, np.intp))
