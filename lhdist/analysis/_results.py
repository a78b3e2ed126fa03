"""What an analysis gives."""

import math
from collections.abc import Mapping
from pathlib import PurePath
from typing import Any

import attrs

from lhdist._blend import Blend
from lhdist._lib import collected
from lhdist._version import __version__
from lhdist.analysis._deck import Deck, Verdict, worst
from lhdist.analysis._design import DesignValue, interval_of, per_wave, with_intervals
from lhdist.analysis._realisation import LeftOutWave
from lhdist.analysis._settings import Settings
from lhdist.analysis._wave_train._correction import Correction
from lhdist.distributions import weibull3
from lhdist.estimators import DEFAULT_ETAS
from lhdist.plot import Trace
from lhdist.results import Bootstrap, FitResult, maxima, sweep
from lhdist.waves import Finding, Severity


@attrs.frozen(eq=False, repr=False, kw_only=True)
class _Channel:
    files: tuple[str, ...]
    name: str
    findings: tuple[Finding, ...]
    traces: tuple[Trace, ...]

    @property
    def file(self) -> str:
        """The file, or those that were pooled, joined by " + "."""
        return " + ".join(self.files)

    @property
    def warnings(self) -> tuple[str, ...]:
        """The messages of the findings that are warnings."""
        return tuple(f.message for f in self.findings if f.severity == Severity.WARNING)

    def _identity(self) -> dict[str, Any]:
        return {"file": self.file, "files": list(self.files), "name": self.name}

    def _remarks(self) -> dict[str, Any]:
        findings = [
            {
                "kind": finding.kind,
                "severity": finding.severity.name.lower(),
                "message": finding.message,
                "times": list(finding.times),
            }
            for finding in self.findings
        ]
        return {"findings": findings, "warnings": list(self.warnings)}


@attrs.frozen(eq=False, repr=False, kw_only=True)
class ChannelResult(_Channel):
    """The design values of one channel.

    Values are in `unit` and measured from the record's mean. Lengths and periods are at full
    scale. Findings, left-out waves and traces keep the clock and the unit of the file. What needs
    a record in time is None for a list of peaks.

    Parameters
    ----------
    files : tuple of str
        The file, or the files that were pooled.
    name : str
        The name of the channel.
    findings : tuple of lhdist.waves.Finding
        What screening and the analysis found, the most serious first.
    traces : tuple of Trace
        The record of each file, thinned for `lhdist.plot.record`.
    unit : str
        The unit of the values; "m" for every length.
    settings : Settings
        The choices that were used for this channel.
    mean, std, skewness : float
        The mean, standard deviation and skewness of the record's good samples.
    tz : float
        The mean period of the waves that were fitted, in seconds.
    waves_in_duration : float
        The duration divided by `tz`.
    left_out : tuple of LeftOutWave
        The waves that screening left out.
    fit : lhdist.FitResult
        The fitted distribution of the peaks, for any further statistic.
    bootstrap : Bootstrap or None
        Its resamples, for any further interval.
    most_probable_maximum, expected_maximum, quantile_maximum : DesignValue
        The mode, the mean and the fractile of the largest peak in the duration.
    return_levels : dict of DesignValue
        The peak that one wave exceeds with the probabilities 0.1, 0.01, 0.001 and 0.0001.
    deck : Deck or None
        The comparison with the deck. None without a deck, or if the channel is not a length.
    corrected : Correction or None
        The maxima corrected for the wave train, if the channel follows an incident wave.
    is_incident : bool
        Whether this channel is the incident wave.
    forristall : frozen distribution or None
        For the incident wave, Forristall's crests of its sea state.
    """

    unit: str
    settings: Settings
    mean: float | None
    std: float | None
    skewness: float | None
    tz: float | None
    waves_in_duration: float | None
    left_out: tuple[LeftOutWave, ...]
    fit: FitResult
    bootstrap: Bootstrap | None
    most_probable_maximum: DesignValue | None
    expected_maximum: DesignValue | None
    quantile_maximum: DesignValue | None
    return_levels: dict[float, DesignValue]
    deck: Deck | None
    corrected: Correction | None = None
    is_incident: bool = False
    forristall: Any = None

    @property
    def n_waves(self) -> int:
        """The number of peaks that were fitted."""
        return self.fit.n

    @property
    def observed_maximum(self) -> float:
        """The largest peak that was fitted."""
        return float(self.fit.data[-1])

    @property
    def references(self) -> dict[str, Any]:
        """Frozen distributions to compare the peaks with, by name.

        "Rayleigh" is that of a linear, narrow-banded sea with the channel's standard deviation.
        The incident wave also has "Forristall". A list of peaks has none.
        """
        if self.std is None:
            return {}
        amplitudes = 2 if self.settings.quantity == "heights" else 1
        rayleigh = {"Rayleigh": weibull3(2.0, scale=amplitudes * math.sqrt(2) * self.std)}
        return rayleigh | ({"Forristall": self.forristall} if self.forristall else {})

    @property
    def rayleigh_ratio(self) -> float | None:
        """The expected maximum divided by Rayleigh's. Above 1, the response is not linear."""
        if self.expected_maximum is None:
            return None
        linear = maxima(self.references["Rayleigh"], self.waves_in_duration or 1).mean()
        return float(self.expected_maximum.value / linear)

    @property
    def components(self) -> tuple[Any, ...]:
        """What each fit in the blend says, as `lhdist.Blend.explain` gives it; else empty."""
        blend = self.settings.estimator
        with collected():
            return blend.explain(self.fit.data) if isinstance(blend, Blend) else ()

    def _component_rows(self) -> list[dict[str, Any]]:
        n, fractile = self.waves_in_duration, self.settings.fractile
        return [
            {
                "distribution": part.family.name,
                "estimator": repr(part.estimator),
                "eta": part.eta,
                "weight": float(part.weight),
                "x_0.001": _finite(part.fit.isf(0.001)),
                "quantile_maximum": n and _finite(part.fit.isf(per_wave(n, fractile))),
            }
            for part in self.components
        ]

    def sweep(self) -> FitResult:
        """Fit the same peaks at each level of LH-moments.

        Returns
        -------
        lhdist.FitResult
            A batch with one fit for each level from 0 to 30, and for a higher level that was used.
        """
        trim_top = self.settings.trim_top
        room = self.n_waves - trim_top - len(self.fit) - 1
        used = {self.fit.eta} if self.settings.method == "lh" else set()
        etas = sorted({eta for eta in DEFAULT_ETAS if eta < room} | used)
        with collected():
            return sweep(self.settings.distribution, self.fit.data, etas, trim_top=trim_top)

    def to_dict(self) -> dict[str, Any]:
        """Give plain values for JSON.

        Returns
        -------
        dict
            One entry of "channels" in the JSON of the command.
        """
        fit = self.fit
        errors = ("kurtosis_error", "rmse", "tail_rmse")
        designs = ("most_probable_maximum", "expected_maximum", "quantile_maximum")
        return {
            **self._identity(),
            "unit": self.unit,
            **{name: _finite(getattr(self, name)) for name in ("mean", "std", "skewness")},
            "n_waves": self.n_waves,
            "tz": self.tz,
            "waves_in_duration": self.waves_in_duration,
            "method": self.settings.to_dict()["method"],
            "distribution": self.settings.distribution.name,
            "eta": fit.eta,
            "params": fit.params,
            "exact": fit.exact,
            "components": self._component_rows(),
            **{name: _finite(getattr(fit.diagnostics, name)) for name in errors},
            "observed_maximum": self.observed_maximum,
            **with_intervals({name: getattr(self, name) for name in designs}),
            "rayleigh_ratio": self.rayleigh_ratio,
            "corrected": self.corrected and self.corrected.to_dict(),
            "return_levels": [
                {"probability": probability, "value": level.value, "interval": interval_of(level)}
                for probability, level in self.return_levels.items()
            ],
            "deck": self.deck and self.deck.to_dict(),
            "left_out": [attrs.asdict(wave) for wave in self.left_out],
            **self._remarks(),
        }

    def __repr__(self) -> str:
        level = f"x(0.001) = {self.return_levels[0.001].value:.4g} {self.unit}".rstrip()
        return f"<ChannelResult {self.name}: {self.n_waves} waves, eta={self.fit.eta}, {level}>"


@attrs.frozen(eq=False, repr=False, kw_only=True)
class Failure(_Channel):
    """A channel that gave no result.

    Parameters
    ----------
    files : tuple of str
        The file, or the files that were pooled.
    name : str
        The name of the channel.
    findings : tuple of lhdist.waves.Finding
        What screening and the analysis found, the most serious first.
    traces : tuple of Trace
        The record of each file, thinned for `lhdist.plot.record`.
    """

    @property
    def error(self) -> str:
        """The cause and the way out."""
        return next(f.message for f in self.findings if f.severity == Severity.ERROR)

    def to_dict(self) -> dict[str, Any]:
        """Give plain values for JSON.

        Returns
        -------
        dict
            One entry of "failures" in the JSON of the command.
        """
        return {**self._identity(), "error": self.error, **self._remarks()}

    def __repr__(self) -> str:
        return f"<Failure {self.name}: {self.error}>"


@attrs.frozen
class Source:
    """One file of an analysis.

    Parameters
    ----------
    file : str
        Its path.
    columns : tuple of str
        The names of all its columns.
    notes : tuple of str
        What the reader skipped or assumed.
    error : str or None
        Why the file was not used, if it was not.
    """

    file: str
    columns: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    error: str | None = None

    def to_dict(self) -> dict[str, Any]:
        """Give plain values for JSON.

        Returns
        -------
        dict
            One entry of "files" in the JSON of the command.
        """
        return attrs.asdict(self) | {"columns": list(self.columns), "notes": list(self.notes)}


@attrs.frozen(eq=False, repr=False)
class Analysis:
    """The result of `analyze`.

    ``analysis[name]`` is the `ChannelResult` of the channel with that name.

    Parameters
    ----------
    channels : tuple of ChannelResult
        The channels that gave a result.
    failures : tuple of Failure
        The channels that gave none.
    files : tuple of Source
        Every file, whether or not it could be read.
    settings : Settings
        The choices of the analysis.
    read_options : dict
        The options that were given for reading the files.
    """

    channels: tuple[ChannelResult, ...]
    failures: tuple[Failure, ...]
    files: tuple[Source, ...]
    settings: Settings
    read_options: Mapping[str, Any] = attrs.field(factory=dict)

    @property
    def complete(self) -> bool:
        """Whether every file was read and every channel gave a result."""
        return not self.failures and not any(source.error for source in self.files)

    @property
    def verdict(self) -> Verdict | None:
        """The worst verdict of the channels. It is never "clear" if the analysis is incomplete."""
        if not self.settings.has_deck or self.settings.peaks:
            return None
        verdicts = [c.deck.verdict for c in self.channels if c.deck and c.deck.verdict]
        return worst(verdicts if verdicts and self.complete else [*verdicts, Verdict.UNVERIFIED])

    def title(self, channel: ChannelResult | Failure) -> str:
        """Name a channel so that it differs from those of other files.

        Parameters
        ----------
        channel : ChannelResult or Failure
            One of `channels` or `failures`.

        Returns
        -------
        str
            Its name, after that of its file if the analysis covers several files apart.
        """
        files = {source.file for source in self.files}
        namesakes = {c.files for c in self.channels + self.failures if c.name == channel.name}
        if len(files) == 1 or (self.settings.pool and len(namesakes) == 1):
            return channel.name
        short = len({PurePath(file).name for file in files}) == len(files)
        names = (PurePath(file).name if short else file for file in channel.files)
        return f"{' + '.join(names)}: {channel.name}"

    def __getitem__(self, name: str) -> ChannelResult:
        found = [c for c in self.channels if c.name.casefold() == name.casefold()]
        if len(found) == 1:
            return found[0]
        if found:
            raise KeyError(f"{len(found)} channels are named {name!r}; pick one from `channels`")
        for failure in self.failures:
            if failure.name.casefold() == name.casefold():
                raise KeyError(f"{name!r} gave no result: {failure.error}")
        raise KeyError(f"there is no {name!r} among {[c.name for c in self.channels]}")

    # Or else Python would iterate by passing numbers to `__getitem__`.
    __iter__ = None

    def to_dict(self) -> dict[str, Any]:
        """Give plain values for JSON.

        Returns
        -------
        dict
            What ``lhdist analyze --json`` prints.
        """
        return {
            "version": __version__,
            "verdict": self.verdict and self.verdict.value,
            "channels": [channel.to_dict() for channel in self.channels],
            "failures": [failure.to_dict() for failure in self.failures],
            "files": [source.to_dict() for source in self.files],
            "settings": self.settings.to_dict(),
            "read_options": dict(self.read_options),
        }

    def __repr__(self) -> str:
        errors = [f"<Unread: {source.error}>" for source in self.files if source.error]
        return "\n".join([*map(repr, self.channels + self.failures), *errors])


def _finite(value: float | None) -> float | None:
    return float(value) if value is not None and math.isfinite(value) else None
