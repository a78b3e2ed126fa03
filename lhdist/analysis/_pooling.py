"""Realisations of one sea as one sample. A single file is a pool of one."""

import math
from collections.abc import Iterator, Sequence

import attrs
import numpy as np

from lhdist.analysis._realisation import Realisation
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
#: A run is compared with so many that follow it, which bounds the work for a large pool.
COMPARED_RUNS = 10


def pooled(parts: Sequence[Realisation], n_files: int) -> Realisation:
    """One sample from `parts`, each peak measured from the mean of its own record."""
    peaks = np.concatenate([part.peaks for part in parts])
    findings = [finding for part in parts for finding in _own_findings(part, len(parts) > 1)]
    findings += _check_kinship(parts)
    if len(parts) < n_files:
        message = (
            f"only {len(parts)} of the {n_files} files give a channel of this name; "
            "channels are pooled by name, so give a probe the same one in every file"
        )
        findings.append(Finding("partly_pooled", Severity.WARNING, message))
    if all(finding.severity < Severity.ERROR for finding in findings):
        findings += [*_check_likeness(parts), *_check_repeats(parts)]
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


def _own_findings(part: Realisation, among_others: bool) -> Iterator[Finding]:
    for finding in part.findings:
        # Pooling is the remedy for these, and the pool is counted as a whole.
        short = finding.kind == "few_waves" or (
            finding.kind == "too_few_waves" and 0 < part.peaks.size < TOO_FEW
        )
        if not among_others:
            yield finding
        elif not short:
            yield attrs.evolve(finding, message=f"{part.file}: {finding.message}")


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


def _check_repeats(parts: Sequence[Realisation]) -> list[Finding]:
    runs = [(part.file, part.train) for part in parts if part.train]
    for place, (file, train) in enumerate(runs, 1):
        for other_file, other in runs[place : place + COMPARED_RUNS]:
            found = match(train, other)
            if found.same_train and found.correlation > REPEATED:
                message = (
                    f"{file} and {other_file} were recorded in the same wave train, which makes "
                    "the intervals too narrow; pool only runs in different waves"
                )
                return [Finding("repeated_wave_train", Severity.WARNING, message)]
    return []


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
