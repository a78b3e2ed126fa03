"""The words and rounded numbers that the text and the page share."""

import math
from collections.abc import Callable, Iterator
from typing import Any, TypeAlias

from lhdist._lib import counted
from lhdist.analysis import Analysis, ChannelResult, DesignValue, Failure, Verdict, some_names
from lhdist.plot import percent, quantity_label
from lhdist.records import likely_first

Row: TypeAlias = tuple[str, ...]

_HEADLINES = {
    Verdict.CLEAR: "The deck is clear",
    Verdict.UNVERIFIED: "Clearance is not verified",
    Verdict.MARGINAL: "Clearance is marginal",
    Verdict.REACHED: "The water reaches the deck",
}

#: A fitted tail says nothing about chances smaller than this.
_SMALLEST_CHANCE = 1e-9

#: Of more causes of failure than this, those of the channels that most likely are waves are given.
_MOST_CAUSES = 20

_STRETCHES = ("gap", "false_waves", "stuck", "mean_jump")


def headline(analysis: Analysis) -> str | None:
    """The verdict in a few words, with what an incomplete analysis leaves open."""
    if analysis.verdict is None:
        return None
    words = _HEADLINES[analysis.verdict]
    skipped = sum(not (channel.deck or channel.is_incident) for channel in analysis.channels)
    if not any(channel.deck for channel in analysis.channels):
        return f"{words}: no channel could be compared with the deck."
    if skipped:
        words += f"; {counted(skipped, 'channel')} could not be compared with it"
    return f"{words}." if analysis.complete else f"{words}; {shortfall(analysis)}."


def grounds(analysis: Analysis) -> list[tuple[str, str]]:
    """The channels that decide the verdict, grouped by their reason."""
    names: dict[str, list[str]] = {}
    for c in analysis.channels:
        if c.deck and c.deck.reason and c.deck.verdict is analysis.verdict:
            names.setdefault(c.deck.reason, []).append(analysis.title(c))
    return [(some_names(group), reason) for reason, group in names.items()]


def basis(analysis: Analysis) -> str:
    """What all the numbers rest on."""
    settings = analysis.settings
    sentences = []
    if not settings.peaks:
        scale = f" at full scale (1:{settings.scale:g})" if (settings.scale or 1) != 1 else ""
        sentences.append(
            f"Maxima are for {settings.duration:g} s{scale} of the recorded sea state."
        )
    if not settings.peaks and settings.quantity != "heights":
        sentences.append("They are measured from each record's mean.")
    if settings.air_gap is not None:
        datum = "the zero of the peaks" if settings.peaks else "still water"
        sentences.append(f"The deck is {settings.air_gap:g} m above {datum}.")
    elif settings.has_deck:
        sentences.append("Each channel's mean is taken as its gap to the deck.")
    if settings.resamples:
        sentences.append(
            f"Intervals are from {settings.resamples} resamples. They show how far the result "
            "may be off by chance, and do not cover errors of the test itself."
        )
    if any(channel.corrected for channel in analysis.channels):
        sentences.append(
            "Corrected values are for a wave train whose highest crests are as Forristall's "
            "model expects. A correction can make a verdict worse, but never better."
        )
    return " ".join(sentences)


def shortfall(analysis: Analysis) -> str:
    """Such as "1 of 3 channels gave no result"."""
    failed, unread = len(analysis.failures), sum(bool(source.error) for source in analysis.files)
    parts = [
        f"{count} of {counted(total, noun)} gave no result"
        for count, total, noun in (
            (unread, len(analysis.files), "file"),
            (failed, failed + len(analysis.channels), "channel"),
        )
        if count
    ]
    return " and ".join(parts)


def refusals(analysis: Analysis) -> list[tuple[str, str]]:
    """What gave no result, grouped by the cause."""
    names: dict[str, list[str]] = {}
    for failure in analysis.failures:
        names.setdefault(failure.error, []).append(analysis.title(failure))
    unread = [
        (source.file, source.error.removeprefix(f"{source.file}: "))
        for source in analysis.files
        if source.error
    ]
    causes = list(names)
    if len(causes) > _MOST_CAUSES:
        cause_of = {name: cause for cause in causes for name in names[cause]}
        causes = list(dict.fromkeys(map(cause_of.__getitem__, likely_first(cause_of))))
    groups = [(some_names(names[cause]), cause) for cause in causes[:_MOST_CAUSES]]
    if more := len(analysis.failures) - sum(len(names[cause]) for cause in causes[:_MOST_CAUSES]):
        advice = "--json and --csv give every cause; choose fewer channels with --channel"
        groups.append((counted(more, "more channel"), advice))
    return unread + groups


def remarks(channel: ChannelResult | Failure) -> list[tuple[str, str]]:
    return [(finding.severity.name.lower(), finding.message) for finding in channel.findings]


def facts(channel: ChannelResult) -> Iterator[Row]:
    """The record and the fit, as labelled lines."""
    fit, settings, unit = channel.fit, channel.settings, f" {channel.unit}".rstrip()
    if channel.tz is None:
        yield "Peaks", str(channel.n_waves)
    else:
        mean = _rounding(channel)(channel.mean or 0.0)
        yield (
            "Record",
            f"mean {mean}{unit}, standard deviation {channel.std:.4g}{unit}, "
            f"skewness {channel.skewness:z.3f}",
        )
        # A bad stretch counts as one wave, however many it hides.
        least = "at least " * any(wave.reason in _STRETCHES for wave in channel.left_out)
        left_out = f", {least}{len(channel.left_out)} left out" if channel.left_out else ""
        pool = f" from {len(channel.files)} files" if len(channel.files) > 1 else ""
        yield (
            "Waves",
            f"{channel.n_waves} fitted{pool}{left_out}, Tz {channel.tz:.4g} s, "
            f"{channel.waves_in_duration:.0f} in {settings.duration:g} s",
        )
    rule = f" ({settings.eta})" if isinstance(settings.eta, str) else ""
    trim = f", top trimmed by {settings.trim_top}" if settings.trim_top else ""
    how = "by a blend of fits, for the highest 10% of the peaks"
    if settings.method == "lh":
        how = f"at level eta = {fit.eta}{rule}"
    yield "Fit", f"{settings.distribution.name} {how}{trim}"
    yield "Parameters", ", ".join(f"{name} = {value:.5g}" for name, value in fit.params.items())
    errors = fit.diagnostics
    kurtosis, rmse, tail = (
        form.format(error, unit=unit) if math.isfinite(error) else "-"
        for form, error in (
            ("{:.1%}", errors.kurtosis_error),
            ("{:.3g}{unit}", errors.rmse),
            ("{:.3g}{unit}", errors.tail_rmse),
        )
    )
    yield "Errors of fit", f"LH-kurtosis {kurtosis}, RMSE {rmse}, tail RMSE {tail}"
    if ratio := channel.rayleigh_ratio:
        yield "Over Rayleigh", f"the expected maximum is {ratio:.2f} times that of a linear sea"
    if corrected := channel.corrected:
        luck = corrected.incident_maximum / corrected.reference_maximum - 1
        lags = ", ".join(f"{lag:z.1f}" for lag in corrected.lags)
        scale = "full" if settings.scale in (None, 1) else "model"
        yield (
            "Wave train",
            f"the {percent(settings.fractile)} maximum of {corrected.incident} is {abs(luck):.1%} "
            f"{'above' if luck > 0 else 'below'} Forristall's for Hs {corrected.hs:.4g} m and "
            f"T1 {corrected.t1:.4g} s; slope {corrected.slope:.2f}, correlation "
            f"{corrected.correlation:.2f}, lag {lags} s at {scale} scale",
        )


def design_table(channel: ChannelResult) -> list[Row]:
    """A header, then a label, value and interval for each design value."""
    settings, number, deck = channel.settings, _rounding(channel), channel.deck
    fractile = percent(settings.fractile)
    rows: list[tuple[str, DesignValue | None, Callable[[float], str]]] = [
        ("Observed maximum", DesignValue(channel.observed_maximum), number),
        ("Most probable maximum", channel.most_probable_maximum, number),
        ("Expected maximum", channel.expected_maximum, number),
        (f"{fractile} maximum", channel.quantile_maximum, number),
    ]
    if corrected := channel.corrected:
        rows += [
            ("Corrected expected maximum", corrected.expected_maximum, number),
            (f"Corrected {fractile} maximum", corrected.quantile_maximum, number),
        ]
    for probability, level in channel.return_levels.items():
        rows.append((f"x({probability:g}), once in {1 / probability:.0f}", level, number))
    if deck:
        gaps = settings.quantity == "gaps"
        margin = "Gap left at" if gaps else "Margin over"
        rows += [
            (
                "Mean gap to the deck" if gaps else "Height of the deck",
                DesignValue(deck.level),
                number,
            ),
            (f"{margin} the expected maximum", deck.margin, number),
            (f"{margin} the {fractile} maximum", deck.quantile_margin, number),
            (f"{margin} the corrected {fractile}", deck.corrected_margin, number),
            ("Chance of reaching it, per wave", deck.chance_per_wave, _chance),
            (
                f"Chance of reaching it in {settings.duration:g} s",
                deck.chance_per_duration,
                _chance,
            ),
        ]
    title = quantity_label(channel)
    header = (title[0].upper() + title[1:], "value", f"{percent(settings.confidence)} interval")
    body = [(label, form(d.value), _span(d, form)) for label, d, form in rows if d]
    return [row if settings.resamples else row[:2] for row in (header, *body)]


def components_table(channel: ChannelResult) -> list[Row]:
    """A header, then each fit in a blend, and the blend itself. Empty for other methods."""
    parts, number = channel.to_dict()["components"], _rounding(channel)
    if not parts:
        return []

    def row(label: str, weight: float, *values: float | None) -> Row:
        return label, f"{weight:.0%}", *("-" if x is None else number(x) for x in values)

    maximum = channel.quantile_maximum
    rows = [
        ("Fits in the blend", "weight", "x(0.001)", f"{percent(channel.settings.fractile)} max"),
        *(row(_named(p), p["weight"], p["x_0.001"], p["quantile_maximum"]) for p in parts),
        row("Blend", 1, channel.return_levels[0.001].value, maximum.value if maximum else None),
    ]
    return rows if maximum else [row[:3] for row in rows]


def _named(component: dict[str, Any]) -> str:
    name, estimator = component["distribution"], component["estimator"]
    if not estimator.startswith("LH("):
        return f"{name}, {estimator}"
    rules = {"'auto'": " (auto)", "'kurtosis'": " (papers' rule)"}
    rule = next((words for key, words in rules.items() if key in estimator), "")
    return f"{name}, eta = {component['eta']}{rule}"


def summary(analysis: Analysis) -> list[Row]:
    """A header, then one row for each channel with a result. Empty columns are left out."""
    settings = analysis.settings
    design = "x(0.001)" if settings.peaks else f"{percent(settings.fractile)} max"
    header = ["Channel", "unit", "peaks" if settings.peaks else "waves", "eta", "observed"]
    header += ["expected", design, f"{percent(settings.confidence)} interval"]
    header += ["corrected", "margin", "verdict", "warnings"]
    rows = []
    for c in analysis.channels:
        number, maximum = _rounding(c), c.quantile_maximum or c.return_levels[0.001]
        margin = c.deck and c.deck.quantile_margin
        rows.append(
            (
                analysis.title(c),
                c.unit,
                str(c.n_waves),
                str(c.fit.eta) if settings.method == "lh" else "",
                number(c.observed_maximum),
                number(c.expected_maximum.value) if c.expected_maximum else "",
                number(maximum.value),
                _span(maximum, number),
                number(c.corrected.quantile_maximum.value) if c.corrected else "",
                number(margin.value) if margin else "",
                (c.deck and c.deck.verdict) or "",
                str(len(c.warnings) or ""),
            )
        )
    columns = [column for column in zip(header, *rows, strict=True) if any(column[1:])]
    return list(zip(*columns, strict=True))


def _rounding(channel: ChannelResult) -> Callable[[float], str]:
    """One number of decimals for all of a channel's values: four digits of its largest peak."""
    size = max(abs(channel.observed_maximum), abs(channel.fit.data[0]))
    decimals = 3 - math.floor(math.log10(size))
    form = f"z.{max(decimals, 0)}f" if -6 < decimals < 8 else ".3e"
    return lambda value: format(value, form)


def _chance(chance: float) -> str:
    if chance < _SMALLEST_CHANCE:
        return f"<{_SMALLEST_CHANCE:.0e}"
    return f"{chance:.1e}" if chance < 0.001 else f"{chance:#.2g}"


def _span(design: DesignValue, form: Callable[[float], str]) -> str:
    return " to ".join(map(form, design.interval or ()))
