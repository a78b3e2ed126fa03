"""Whether the highest crests, which decide a fit, can be believed."""

import math
from collections.abc import Iterator

import attrs
import numpy as np
from scipy import special

from lhdist._lib import Floats, counted
from lhdist.waves._screening._bridging import BridgedWaves
from lhdist.waves._screening._false_samples import suspect_samples
from lhdist.waves._screening._faults import Faults
from lhdist.waves._screening._findings import Finding, Severity, listed
from lhdist.waves._screening._flats import Clipping, clip_level, plateaus, resolution
from lhdist.waves._screening._robust_scales import RobustScales
from lhdist.waves._zero_crossing import Waves

#: With a larger share of the crests clipped, too little of the tail is left to extrapolate.
CLIPPED_AT_MOST = 0.2
#: The share of the crests that counts as high.
HIGH = 0.05
#: Faults seek out the high crests if they would hit so many by chance less often than this.
LOST_CHANCE = 1e-3
#: A filter that takes more than this share off the high crests removes waves, not only noise.
FILTER_LOSS = 0.05


def clipped_peaks(
    recorded: Floats, bridged: BridgedWaves, scales: RobustScales, sign: int
) -> tuple[float, Floats] | None:
    """The level and the times of clipped crests; with a `sign` of -1, of clipped troughs."""
    values, waves, use = bridged.values, bridged.waves, bridged.sound
    peaks = sign * waves.columns["crests" if sign > 0 else "troughs"][use]
    if not peaks.size:
        return None
    top = np.flatnonzero(use)[np.argmax(peaks)]
    wave = values[waves.first[top] : waves.last[top] + 1]
    limit = wave.max() if sign > 0 else wave.min()
    flat = waves.holds(plateaus(recorded, limit, scales))[use]
    # The resolution at the top takes long to find, and can only speak against clipping.
    if clip_level(peaks, flat, scales) is None:
        return None
    coarse = attrs.evolve(scales, quantum=resolution(recorded, limit, scales))
    level = clip_level(peaks, flat, coarse)
    return None if level is None else (sign * level, waves.columns["times"][use][peaks >= level])


def report_clipped_top(clipping: Clipping, times: Floats) -> Finding:
    """Describe a clipped top and its remedy."""
    hopeless = clipping.share > CLIPPED_AT_MOST
    remedy = (
        "too little of the tail is left to fit; use a probe with a wider range"
        if hopeless
        else f"fit with --trim-top {clipping.trim_top}, or LH(eta, trim_top={clipping.trim_top})"
    )
    return Finding(
        "clipped_top",
        Severity.ERROR if hopeless else Severity.WARNING,
        f"the top is clipped at {clipping.level:.4g} above the mean in "
        f"{counted(clipping.count, 'wave')} ({clipping.share:.1%}), which are kept and make a "
        f"plain fit too low; {remedy}",
        times,
    )


def check_bottom(
    recorded: Floats, bridged: BridgedWaves, scales: RobustScales
) -> Iterator[Finding]:
    """Report troughs that are cut off."""
    if (clipped := clipped_peaks(recorded, bridged, scales, sign=-1)) is None:
        return
    level, times = clipped
    yield Finding(
        "clipped_bottom",
        Severity.WARNING,
        f"the bottom is clipped at {-level:.4g} below the mean in {counted(times.size, 'wave')}, "
        "as when a probe runs dry: the waves are kept, but troughs and heights are too small, "
        "and the mean from which crests are measured is raised; check it against still water",
        times,
    )


def check_suspects(bridged: BridgedWaves, scales: RobustScales) -> Iterator[Finding]:
    """Report the waves whose crest or trough is odd, but not odd enough to be left out."""
    suspects = suspect_samples(bridged.values, scales)
    waves, sides = bridged.waves, np.sign(bridged.values[suspects] - bridged.mean)
    for kind, peak, sign in (("suspect_crests", "crest", 1), ("suspect_troughs", "trough", -1)):
        odd = bridged.sound & waves.holds(suspects[sides == sign])
        if odd.any():
            times, peaks = waves.columns["times"][odd], waves.columns[peak + "s"][odd]
            yield Finding(
                kind,
                Severity.WARNING,
                f"{counted(times.size, 'wave')} with an unusually abrupt or extreme {peak}, "
                f"as far out as {sign * np.abs(peaks).max():.4g}, {listed(times)}: kept, since "
                "breaking and run-up look the same; inspect the record there, and remove the "
                "samples if they are false",
                times,
            )


def check_lost_crests(bridged: BridgedWaves) -> Iterator[Finding]:
    """Report if the waves left out are the highest, as when a probe fails in steep crests."""
    waves, kept, lost = bridged.waves, bridged.kept, bridged.lost
    crests = waves.columns["crests"]
    if not (kept.any() and lost.any()):
        return
    high = crests >= np.quantile(crests[kept | lost], 1 - HIGH)
    hits = np.count_nonzero(lost & high)
    # Long waves are both higher and easier to hit.
    lengths = waves.last - waves.first
    chance = max(HIGH, lengths[kept & high].sum() / lengths[kept].sum())
    too_many = special.bdtrc(hits - 1, np.count_nonzero(lost), chance) < LOST_CHANCE
    if too_many or crests[lost].max() > crests[kept].max():
        times = waves.columns["times"][lost & high]
        yield Finding(
            "high_crests_left_out",
            Severity.WARNING,
            f"the waves left out include {hits} of the highest {HIGH:.0%}, whose good samples "
            f"reach {crests[lost].max():.4g} against {crests[kept].max():.4g} in the waves kept, "
            f"{listed(times)}: the fit may be too low; inspect the record there, and compare "
            "with --keep-flagged",
            times,
        )


def check_jumps(faults: Faults, waves: Waves) -> Iterator[Finding]:
    """Report if a jump of the mean hides the highest crest, as when that crest caused it."""
    crest = faults.jumps.crest + faults.scales.centre - waves.mean
    if crest > waves.crests.max(initial=0) > 0:
        yield Finding(
            "high_crests_left_out",
            Severity.WARNING,
            f"where the mean level jumps, the water may have reached {crest:.4g}, against "
            f"{waves.crests.max():.4g} in the waves kept: if a wave struck the gauge, or green "
            "water stayed on it, the fit is too low; inspect the record there, and compare with "
            "--keep-flagged",
        )


def check_filter(unfiltered: Waves, filtered: Waves, cutoff: float) -> Iterator[Finding]:
    """Report what a filter has taken off the highest crests."""
    count = min(len(unfiltered), math.ceil(HIGH * len(filtered)))
    if not count:
        return
    before, after = np.sort(unfiltered.crests)[-count:], np.sort(filtered.crests)[-count:]
    loss, top_loss = 1 - after.sum() / before.sum(), 1 - after[-1] / before[-1]
    severe = loss > FILTER_LOSS or top_loss > 2 * FILTER_LOSS
    yield Finding(
        "low_pass",
        Severity.WARNING if severe else Severity.NOTE,
        f"the filter at {cutoff:.4g} Hz changes the highest crest by {-top_loss:+.1%} and the "
        f"highest {HIGH:.0%} by {-loss:+.1%}"
        + ("; unless that much is noise, raise --low-pass" if severe else ""),
    )
