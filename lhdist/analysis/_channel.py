"""From the realisations of one channel to its result."""

import contextlib
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from lhdist._lib import collected
from lhdist.analysis import _design
from lhdist.analysis._deck import assess, check_scale, doubts
from lhdist.analysis._pooling import pooled
from lhdist.analysis._realisation import Realisation
from lhdist.analysis._results import ChannelResult, Failure
from lhdist.analysis._settings import Settings
from lhdist.analysis._wave_train._correction import Correction, check_cover, check_slope, correct
from lhdist.analysis._wave_train._incident import IncidentSea, pair, sea_of
from lhdist.analysis._wave_train._reference import check_crests
from lhdist.results import Bootstrap, FitResult, fit
from lhdist.waves import Finding, Severity

Designs = dict[Any, _design.DesignValue]


def conclude(
    parts: Sequence[Realisation], n_files: int, incidents: Sequence[Realisation]
) -> ChannelResult | Failure:
    """The result for `parts`, which were to come from `n_files` files."""
    sample = pooled(parts, n_files)
    settings, findings = sample.settings, list(sample.findings)
    identity: dict[str, Any] = {
        "files": tuple(part.file for part in parts),
        "name": sample.name,
        "traces": tuple(part.trace for part in parts if part.trace),
    }
    if sample.error:
        return Failure(**identity, findings=_gravest_first(findings))
    try:
        n = _waves_in_duration(sample, settings)
        result, bootstrap, designs = _fit(sample, n, findings)
    except ValueError as error:
        refusal = Finding("refused", Severity.ERROR, str(error))
        return Failure(**identity, findings=_gravest_first([*sample.findings, refusal]))
    findings += check_scale(sample, settings)

    model = corrected = None
    if sample.is_incident:
        with _optional(findings, "Forristall's crests cannot be shown"):
            model = _checked_model(sea_of(parts), settings, findings)
    elif incidents:
        with _optional(findings, "there is no correction for the wave train"):
            corrected = _correct(sample, designs, parts, incidents, findings)
    ordered = _gravest_first(findings)
    return ChannelResult(
        **identity,
        findings=ordered,
        unit=sample.unit,
        settings=settings,
        mean=sample.mean,
        std=sample.std,
        skewness=sample.skewness,
        tz=sample.tz,
        waves_in_duration=n,
        left_out=sample.left_out,
        fit=result,
        bootstrap=bootstrap,
        most_probable_maximum=designs.get("most_probable"),
        expected_maximum=designs.get("expected"),
        quantile_maximum=designs.get("quantile"),
        return_levels={probability: designs[probability] for probability in _design.PROBABILITIES},
        deck=assess(sample, designs, corrected.quantile_maximum if corrected else None, n, ordered),
        corrected=corrected,
        is_incident=sample.is_incident,
        forristall=model,
    )


def _fit(
    sample: Realisation, n: float | None, findings: list[Finding]
) -> tuple[FitResult, Bootstrap | None, Designs]:
    settings = sample.settings
    statistics: dict[Any, _design.Statistic] = {
        probability: _design.return_level(probability) for probability in _design.PROBABILITIES
    }
    if n is not None:
        statistics |= _design.maxima_statistics(n, settings.fractile)
    with collected() as caught:
        result = fit(settings.distribution, sample.peaks, method=settings.estimator)
        bootstrap = None
        if settings.resamples:
            bootstrap = result.bootstrap(settings.resamples, rng=int(settings.seed), progress=False)
        designs = _design.estimate(statistics, result, bootstrap, settings.confidence)
        if sample.datum is not None:
            designs["chance"] = _design.chance_of_exceeding(
                sample.datum.level, result, bootstrap, settings.confidence
            )
    if any((f.kind, f.severity) == ("clipped_top", Severity.WARNING) for f in findings):
        caught = [warning for warning in caught if warning.kind != "clipped"]
    findings += _design.check_fit(result, bootstrap, caught, n, settings)
    return result, bootstrap, designs


def _correct(
    sample: Realisation,
    designs: Mapping[Any, _design.DesignValue],
    parts: Sequence[Realisation],
    incidents: Sequence[Realisation],
    findings: list[Finding],
) -> Correction:
    pairing = pair(parts, incidents)
    findings += check_cover(pairing)
    model = _checked_model(pairing.sea, sample.settings, findings)
    if faults := doubts(finding for part in pairing.incidents for finding in part.findings):
        message = (
            f"the incident wave has warnings of its own ({faults}), so the corrected values may "
            "be wrong; analyse that channel and read them"
        )
        findings.append(Finding("incident_in_doubt", Severity.WARNING, message))
    corrected = correct(sample, designs, pairing, model, sample.settings)
    findings += check_slope(corrected)
    return corrected


def _checked_model(sea: IncidentSea, settings: Settings, findings: list[Finding]) -> Any:
    """Forristall's crests for the sea, with what speaks against them added to `findings`."""
    with collected() as caught:
        model = sea.model(settings)
    findings += [
        Finding("incident_in_doubt", Severity.WARNING, f"for the incident wave, {warning}")
        for warning in caught
    ]
    findings += check_crests(sea.crests, model)
    return model


@contextlib.contextmanager
def _optional(findings: list[Finding], lack: str) -> Iterator[None]:
    """Make a refusal a warning, since the plain values stand without this part."""
    try:
        yield
    except ValueError as error:
        kind = getattr(error, "kind", "not_corrected")
        findings.append(Finding(kind, Severity.WARNING, f"{lack}, because {error}"))


def _waves_in_duration(sample: Realisation, settings: Settings) -> float | None:
    """From the mean period, which neither gaps, left-out waves nor pooling change."""
    if sample.tz is None:
        return None
    if settings.duration < sample.tz:
        raise ValueError(
            f"the duration of {settings.duration:g} s is shorter than one wave, "
            f"{sample.tz:.3g} s; give --duration in seconds at full scale"
        )
    return float(settings.duration / sample.tz)


def _gravest_first(findings: Iterable[Finding]) -> tuple[Finding, ...]:
    return tuple(sorted(findings, key=lambda finding: -finding.severity))
