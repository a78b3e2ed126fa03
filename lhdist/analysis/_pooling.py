"""Realisations of one sea as one sample. A single file is a pool of one."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence

import attrs
import numpy as np

from lhdist._lib import Floats, quiet
from lhdist.analysis._realisation import LeftOutWave, Realisation
from lhdist.analysis._wave_train._matching import match
from lhdist.waves import TOO_FEW, Finding, Severity, check_count

#: Annual maxima are often this few. Below `TOO_FEW` they get a warning.
FEWEST_PEAKS = 10

#: Realisations are unlike if their mean peaks or periods differ by this ratio beyond chance,
UNLIKE = 1.1
#: which is this many times the root of one over the count: waves come in groups.
CHANCE = 3.0

#: A test that is repeated in the same waves correlates with the first run by more than this.
REPEATED = 0.8
#: To bound the work for a large pool, a run is compared with so many just before it,
COMPARED_RUNS = 10
#: and with so many of the other earlier ones: those whose peaks at these quantiles are most alike.
LIKEST_RUNS, QUANTILES = 3, (0.3, 0.5, 0.7, 0.8, 0.9, 0.95, 0.98, 0.99, 1.0)


def counted_once(parts: Sequence[Realisation]) -> list[Realisation]:
    """The runs, with each wave that several of them hold left in only one."""
    runs = list(parts)
    tails = np.array([_tail(part.peaks) for part in parts])
    for late in range(len(runs)):
        first = max(late - COMPARED_RUNS, 0)
        likest = np.argsort(np.var(tails[:first] - tails[late], axis=1))[:LIKEST_RUNS]
        for early in (*likest, *range(first, late)):
            # The run with the highest peak stays whole, since that peak may have reached the deck.
            low, high = sorted((late, early), key=lambda n: runs[n].peaks.max(initial=-np.inf))
            runs[low] = _without_waves_of(runs[high], runs[low])
    return runs


@quiet
def _tail(peaks: Floats) -> Floats:
    """As logarithms, so that another gain only adds a constant."""
    return np.log(np.quantile(peaks if peaks.size else [np.nan], QUANTILES))


def _without_waves_of(other: Realisation, part: Realisation) -> Realisation:
    # A mere copy of a file is refused later.
    if not (part.train and other.train and part.peaks.size) or np.array_equal(
        part.peaks, other.peaks
    ):
        return part
    found = match(other.train, part.train)
    if not (found.same_train and found.correlation > REPEATED):
        return part
    shared, times = part.train.shares(other.train, found.lag), part.train.counted
    message = (
        f"this run was recorded in the same wave train as {other.file}: each wave is counted "
        f"once, which leaves out {shared.sum()} of its {shared.size}; pool runs in different waves"
    )
    copies = (LeftOutWave(part.file, time, "repeat") for time in times[shared].tolist())
    return attrs.evolve(
        part,
        peaks=part.peaks[~shared],
        train=attrs.evolve(part.train, counted=times[~shared]),
        left_out=(*part.left_out, *copies),
        findings=(*part.findings, Finding("repeated_wave_train", Severity.WARNING, message)),
    )


def pooled(parts: Sequence[Realisation], n_files: int) -> Realisation:
    """One sample from `parts`, each peak measured from the mean of its own record."""
    parts = counted_once(parts)
    peaks = np.concatenate([part.peaks for part in parts])
    findings = [*_own_findings(parts), *_check_kinship(parts)]
    if len(parts) < n_files:
        message = (
            f"only {len(parts)} of the {n_files} files give a channel of this name; "
            "channels are pooled by name, so give a probe the same one in every file"
        )
        findings.append(Finding("partly_pooled", Severity.WARNING, message))
    if all(finding.severity < Severity.ERROR for finding in findings):
        findings += _check_likeness(parts)
        if parts[0].tz is None:
            findings += check_count(peaks.size, "peak", FEWEST_PEAKS, TOO_FEW)
        elif not any(finding.kind == "few_waves" for finding in findings):
            findings += check_count(peaks.size)
    whole = attrs.evolve(
        parts[0],
        findings=tuple(findings),
        peaks=peaks,
        left_out=tuple(wave for part in parts for wave in part.left_out),
    )
    parts = [part for part in parts if part.peaks.size]
    if len(parts) == 0 or any(part.tz is None for part in parts):
        return whole

    counts = np.array([part.peaks.size for part in parts])
    tz, mean, std, skewness = np.array([(p.tz, p.mean, p.std, p.skewness) for p in parts], float).T
    shares = counts * tz / (counts @ tz)
    pooled_std = math.sqrt(shares @ std**2)
    datums = [part.datum for part in parts if part.datum]
    return attrs.evolve(
        whole,
        tz=float(counts @ tz / counts.sum()),
        mean=float(shares @ mean),
        std=pooled_std,
        skewness=float(shares @ (skewness * (std / (pooled_std or math.nan)) ** 3)),
        datum=min(datums, key=lambda datum: datum.level, default=None),
    )


def _own_findings(parts: Sequence[Realisation]) -> Iterator[Finding]:
    """The findings of each run. One that several runs have word for word is given once."""
    if len(parts) == 1:
        yield from parts[0].findings
        return
    files: defaultdict[Finding, list[str]] = defaultdict(list)
    for part in parts:
        # Pooling is the remedy for these, and the pool is counted as a whole.
        short = {"few_waves", "too_few_waves"} if 0 < part.peaks.size < TOO_FEW else {"few_waves"}
        for finding in part.findings:
            if finding.kind not in short:
                files[finding].append(part.file)
    for finding, names in files.items():
        where = f"all {len(parts)} files" if len(names) == len(parts) else ", ".join(names)
        yield attrs.evolve(finding, message=f"{where}: {finding.message}")


def _check_kinship(parts: Sequence[Realisation]) -> Iterator[Finding]:
    seen: dict[bytes, Realisation] = {}
    for part in parts:
        if part.unit != parts[0].unit:
            yield Finding(
                "refused",
                Severity.ERROR,
                f"the unit is {parts[0].unit or 'not given'} in {parts[0].file} but "
                f"{part.unit or 'not given'} in {part.file}; give a missing one with --unit, "
                "or leave out --pool",
            )
        twin = seen.setdefault(part.peaks.tobytes(), part)
        if twin is not part and part.peaks.size:
            yield Finding(
                "refused",
                Severity.ERROR,
                f"{twin.file} and {part.file} hold the same waves, which would narrow the "
                "intervals falsely; name each run once",
            )


def _check_likeness(parts: Sequence[Realisation]) -> Iterator[Finding]:
    parts = [part for part in parts if part.peaks.size]
    if len(parts) < 2:
        return
    for what, sizes in (
        ("mean peak", np.array([abs(part.peaks.mean()) for part in parts])),
        ("Tz", np.array([part.tz or 1.0 for part in parts])),
    ):
        low, high = parts[sizes.argmin()], parts[sizes.argmax()]
        chance = CHANCE * math.sqrt(1 / low.peaks.size + 1 / high.peaks.size)
        if sizes.max() > max(UNLIKE, 1 + chance) * sizes.min():
            yield Finding(
                "unlike_realisations",
                Severity.WARNING,
                f"the {what} is {sizes.min():.4g} in {low.file} but {sizes.max():.4g} in "
                f"{high.file}, so these may not be one sea; analyse them without --pool",
            )
