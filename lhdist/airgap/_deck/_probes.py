"""What a deck check can use of the results of `lhdist analyze`, from any release."""

import json
import math
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import attrs

from lhdist.waves import HARMLESS, SeaState

#: No probe in a sea has so many times its Tz, or so small a share of it.
_OTHER_PERIODS = 3.0
#: In sigma. A mean this far above still water moves a design crest by about 1%.
_NOTABLE_OFFSET = 0.05
#: Of Hs, between the stated sea and the incident wave.
_OTHER_SEA = 0.1


@attrs.frozen(kw_only=True)
class Probe:
    """One channel. `maximum` and its `interval` are heights above still water, in metres.

    A channel with a `refusal` cannot be compared with a point. `remarks` are warnings by kind.
    """

    name: str
    record: str
    is_incident: bool
    maximum: float
    interval: tuple[float, float] | None
    corrected: bool
    offset: float
    refusal: str | None
    remarks: dict[str, str]


@attrs.frozen
class Results:
    """`lost` says of each channel and file without a result what went wrong."""

    source: str
    probes: list[Probe]
    lost: list[str]
    short_crested: bool
    duration: float
    fractile: float
    confidence: float


def read_results(analysis: Any, sea: SeaState) -> Results:
    """From an `Analysis`, its dict or the path of its JSON."""
    source = os.fspath(analysis) if isinstance(analysis, str | os.PathLike) else ""
    if not (source or isinstance(analysis, Mapping) or hasattr(analysis, "to_dict")):
        raise TypeError(
            "analysis must be the result of lhdist.analysis.analyze, its dict, or the path of "
            f"its JSON; got {type(analysis).__name__}"
        )
    title = source or "the analysis"
    try:
        if source:
            analysis = json.loads(Path(source).read_bytes())
        found = analysis.to_dict() if hasattr(analysis, "to_dict") else analysis
        settings, channels = found["settings"], found["channels"]
        lost = [f"{each['name']}: {each['error']}" for each in found["failures"]]
        lost += [each["error"] for each in found["files"] if each["error"]]
        if not (refusal := _refusal(settings, channels, lost)):
            incident = {each["corrected"]["incident"] for each in channels if each.get("corrected")}
            probes = [_probe(each, {*incident, settings.get("incident")}, sea) for each in channels]
            case = {name: float(settings[name]) for name in ("duration", "fractile", "confidence")}
            return Results(source, probes, lost, bool(settings.get("short_crested")), **case)
    except (ValueError, LookupError, TypeError, AttributeError) as error:
        raise ValueError(
            f"{title} is not a whole result of lhdist analyze; write one with "
            "lhdist analyze FILE --json > results.json"
        ) from error
    raise ValueError(f"{title} {refusal}")


def _refusal(settings: Mapping[str, Any], channels: list[Any], lost: list[str]) -> str | None:
    if settings["quantity"] not in ("crests", "gaps"):
        return (
            f"is of {settings['quantity']}, which say nothing of the upwell; analyse the "
            "quantity crests, or gaps"
        )
    if not channels:
        return "has no maxima, since no channel gave a result" + "".join(f"; {x}" for x in lost)
    if any(each["quantile_maximum"] is None for each in channels):
        return "has no maxima, since it is of a list of peaks; analyse the records in time"
    return None


def _probe(channel: Mapping[str, Any], incident: set[Any], sea: SeaState) -> Probe:
    # The correction for the wave train may raise a factor, but never lower one.
    designs = [channel, *filter(None, [channel.get("corrected")])]
    chosen = max(designs, key=lambda each: each["quantile_maximum"])
    offset = max(channel["deck"]["mean_offset"], 0.0) if channel["deck"] else 0.0
    maximum, interval = chosen["quantile_maximum"] + offset, None
    if ends := chosen["intervals"]["quantile_maximum"]:
        high = max(each["intervals"]["quantile_maximum"][1] for each in designs)
        interval = (ends[0] + offset, high + offset)
    if not all(map(math.isfinite, (maximum, *(interval or ())))):
        raise ValueError("a maximum is not finite")
    return Probe(
        name=str(channel["name"]),
        record=channel["file"],
        is_incident=channel["name"] in incident and len(designs) == 1,
        maximum=maximum,
        interval=interval,
        corrected=chosen is not channel,
        offset=offset,
        refusal=_not_comparable(channel, sea),
        remarks=_remarks(channel, sea),
    )


def _not_comparable(channel: Mapping[str, Any], sea: SeaState) -> str | None:
    if channel["unit"] not in ("m", ""):
        return f"has the unit {channel['unit']!r}, which is not a length"
    if any(each["kind"] == "model_scale" for each in channel["findings"]):
        return (
            f"has a Tz of {channel['tz']:.3g} s, which looks like model scale; analyse it with "
            "--scale, and give the sea at full scale"
        )
    if not 1 / _OTHER_PERIODS < channel["tz"] / sea.tz < _OTHER_PERIODS:
        return (
            f"has a Tz of {channel['tz']:.3g} s, which cannot come from a sea with Tp {sea.tp:g} "
            "s; give Hs and Tp at full scale, and check the --scale of the analysis"
        )
    return None


def _remarks(channel: Mapping[str, Any], sea: SeaState) -> dict[str, str]:
    deck, corrected = channel["deck"] or {}, channel.get("corrected") or {"hs": sea.hs}
    warned = {each["kind"]: 0 for each in channel["findings"] if each["severity"] != "note"}
    doubts = ", ".join(kind.replace("_", " ") for kind in warned if kind not in HARMLESS)
    has_interval = channel["intervals"]["quantile_maximum"] is not None
    remarks = {}
    if doubts or (has_interval and deck.get("verdict") == "unverified"):
        remarks["probe_in_doubt"] = (
            f"is in doubt ({doubts or 'its verdict is unverified'}), so its factor may be too "
            "low; read the warnings of its analysis"
        )
    if not has_interval:
        remarks["no_interval"] = (
            "has no interval, so the margins' intervals leave out its error; analyse it with "
            "--resamples 1000"
        )
    if not channel["unit"] or "unit_assumed" in warned:
        remarks["unit_assumed"] = "has no unit, so metres are assumed; analyse it with --unit"
    mean = deck.get("mean_offset", channel["mean"])
    if mean > _NOTABLE_OFFSET * channel["std"] and (not deck or "mean_offset" in warned):
        remarks["mean_offset"] = (
            f"has a mean level of {mean:.3g} m, which its factor "
            f"{'includes' if deck else 'leaves out'}; to say where still water is, analyse it "
            "with --air-gap and --still-water"
        )
    if abs(corrected["hs"] / sea.hs - 1) > _OTHER_SEA:
        remarks["other_sea"] = (
            f"was measured in an incident wave with Hs {corrected['hs']:.3g} m, but its factor is "
            f"for Hs {sea.hs:g} m; give the sea of the test"
        )
    return remarks
