"""Whether the waves are those of a random sea, well sampled and enough for a fit."""

from collections.abc import Iterator

import numpy as np

from lhdist._lib import counted
from lhdist.waves._screening._bridging import BridgedWaves
from lhdist.waves._screening._faults import Faults
from lhdist.waves._screening._findings import Finding, Severity, seconds
from lhdist.waves._screening._robust_scales import SWING, RobustScales
from lhdist.waves._zero_crossing import Waves

#: In sigma. White noise steps by 1.41, and a wave of five samples by about this much.
NOISE_STEP = 1.15
#: In periods. A sea has hardly any wave this short; noise on a crossing makes many.
RIPPLE_PERIOD = 0.1
#: False waves in this share move a design crest by about 1%.
RIPPLE_SHARE = 0.05
#: In sigma. Noise with steps this large hides the usual period, and with it the ripples.
JAGGED_STEP = 0.4
#: A cutoff this many times the waves' frequency keeps their third harmonic.
CUTOFF_HARMONIC = 6
#: With fewer samples per wave, the highest sample lies on average over 2.5% below the crest.
COARSE_SAMPLES = 8

#: The quartiles of regular waves' periods lie within this ratio,
REGULAR_PERIODS = 1.04
#: and either those of their crests lie within this one (Rayleigh's are 2.2 apart),
REGULAR_CRESTS = 1.2
#: or the changes from crest to crest add up to fewer mean crests than this: no wave groups.
REGULAR_CHANGE = 4.0
#: Fewer waves than this may be alike by chance.
REGULAR_WAVES = 8
#: In sigma. A solitary crest is at least this high, and outweighs all others in squares.
SOLITARY = 3.0

#: No tail can be fitted to fewer waves than this.
TOO_FEW = 30
#: Even in a broad sea, more than this share of the waves makes a full swing.
LARGE_SHARE = 1 / 3
#: The error of a design crest is about 13% from 100 waves, and 9% from this many.
FEW = 200


def check_character(bridged: BridgedWaves, faults: Faults) -> Finding | None:
    """Say why the record is no random sea, if it is none."""
    scales, waves = faults.scales, bridged.select(~bridged.touched["calm"])
    if scales.step > NOISE_STEP * scales.sigma:
        return Finding(
            "only_noise",
            Severity.ERROR,
            "the record is no random sea: successive samples are almost unrelated, as in pure "
            "noise or with under five samples per wave; check the probe, or give --peaks if "
            "the values are peaks already",
        )
    # A solitary crest need not belong to a whole wave.
    highest = bridged.values.max(where=faults.sound, initial=-np.inf) - bridged.mean
    others = waves.crests[waves.crests < highest]
    if highest > SOLITARY * waves.std and highest > np.linalg.norm(others):
        return Finding(
            "solitary_wave",
            Severity.ERROR,
            f"the record is no random sea: one crest, of {highest:.3g}, outweighs all the others "
            "together, as with a solitary wave or a single impact; read off that maximum "
            "instead of fitting a distribution",
        )
    if (period := _regular_period(waves)) is not None:
        return Finding(
            "regular_waves",
            Severity.ERROR,
            f"the record is no random sea: it holds regular waves of period {seconds(period)} s, "
            "whose crests have no tail to extrapolate; use a test in irregular waves",
        )
    return None


def check_sampling(
    waves: Waves, dt: float, scales: RobustScales, filtered: bool
) -> Iterator[Finding]:
    """Report noise that makes false waves, and steps too long to catch the crests."""
    period = scales.period * dt
    ripples = np.count_nonzero(waves.periods < RIPPLE_PERIOD * period)
    many = ripples > max(RIPPLE_SHARE * len(waves), 2)
    jagged = scales.step > JAGGED_STEP * scales.sigma and not scales.smooth
    if many or (jagged and not filtered):
        evidence = (
            f"{ripples} of {len(waves)} waves last under a tenth of the usual period"
            if many
            else "the record zigzags from sample to sample"
        )
        cutoff = min(CUTOFF_HARMONIC / period, 0.4 / dt)
        yield Finding(
            "noise",
            Severity.WARNING,
            f"noise makes false crossings: {evidence}, which inflates the number of waves and "
            f"distorts the fit; filter the record, for instance with --low-pass {cutoff:.2g}",
        )
    if waves.tz < COARSE_SAMPLES * dt and scales.period < COARSE_SAMPLES:
        loss = 1 - np.sinc(dt / waves.tz)
        yield Finding(
            "coarse_sampling",
            Severity.WARNING,
            f"with {waves.tz / dt:.1f} samples per wave the crests fall between samples and read "
            f"about {loss:.0%} too low, steep ones more; use a record with a shorter time step",
        )


def check_length(count: int, scales: RobustScales, repeats: bool) -> Iterator[Finding]:
    """Report too few waves, or too few that are more than ripples."""
    if count >= TOO_FEW and scales.swings < TOO_FEW * LARGE_SHARE:
        yield Finding(
            "too_few_waves",
            Severity.ERROR,
            f"the record makes only {counted(scales.swings, 'full swing')} about its mean, and "
            f"the rest of its {count} waves are ripples on a slower motion; remove any drift, or "
            "use a longer record",
        )
    else:
        yield from check_count(count, repeats=repeats)


def check_count(
    count: int, noun: str = "wave", fewest: int = TOO_FEW, few: int = FEW, repeats: bool = False
) -> Iterator[Finding]:
    """Report a sample that is too small for a fit, or for a good one."""
    remedy = "use a longer record, or pool several"
    if repeats:
        remedy = "use a wave train that takes longer to repeat, or pool runs in different ones"
    if count < fewest:
        yield Finding(
            "too_few_waves",
            Severity.ERROR,
            f"the record is too short: it gives {counted(count, noun)}, and a fit needs at least "
            f"{fewest}; {remedy}",
        )
    elif count < few:
        yield Finding(
            "few_waves",
            Severity.WARNING,
            f"only {counted(count, noun)}: from fewer than {few} the design values are uncertain "
            f"by 10% or more, and their intervals too narrow; {remedy}",
        )


def _regular_period(waves: Waves) -> float | None:
    # Counting from one large crest to the next passes over the ripples that noise makes.
    large = waves.crests > SWING * waves.std
    crests, periods = waves.crests[large], np.diff(waves.starts[large])
    if crests.size < REGULAR_WAVES:
        return None
    short, period, long = np.quantile(periods, [0.25, 0.5, 0.75])
    low, high = np.quantile(crests, [0.25, 0.75])
    no_groups = np.abs(np.diff(crests)).sum() < REGULAR_CHANGE * crests.mean()
    alike = high < REGULAR_CRESTS * low
    return float(period) if long < REGULAR_PERIODS * short and (alike or no_groups) else None
