"""From a file's unit and scale to those of the results."""

import math

import attrs

from lhdist._lib import DEGREES, METRES
from lhdist.analysis._settings import Settings
from lhdist.waves import Finding, Severity


@attrs.frozen
class Conversion:
    """What a channel's values and periods are multiplied by, and the unit that results."""

    values: float
    periods: float
    unit: str
    is_length: bool
    findings: tuple[Finding, ...] = ()


def conversion(unit: str, settings: Settings, is_incident: bool) -> Conversion:
    """Lengths go to metres at full scale. Nothing else is ever scaled, except time."""
    scale = settings.scale or 1.0
    periods = math.sqrt(scale)
    if metres := METRES.get(unit.casefold()):
        message = f"the file's {unit} are converted to metres"
        notes = () if metres == 1 else (Finding("unit_converted", Severity.NOTE, message),)
        return Conversion(metres * scale, periods, "m", True, notes)
    if unit:
        return Conversion(1.0, periods, unit, False, _not_a_length(unit, settings))
    if scale == 1 and settings.air_gap is None and not is_incident:
        return Conversion(1.0, periods, "", True)
    message = "the file gives no unit, so metres are assumed; confirm or correct that with --unit"
    return Conversion(
        scale, periods, "m", True, (Finding("unit_assumed", Severity.WARNING, message),)
    )


def _not_a_length(unit: str, settings: Settings) -> tuple[Finding, ...]:
    no_length = f"the unit {unit!r} is not a known length (m, dm, cm, mm, ft or in)"
    findings = []
    if (settings.scale or 1) != 1 and unit.casefold() not in DEGREES:
        message = (
            f"{no_length}, so the values stay at model scale and only the periods are scaled; "
            "apply the quantity's own Froude factor"
        )
        findings.append(Finding("not_scaled", Severity.WARNING, message))
    if settings.has_deck:
        message = f"{no_length}, so the channel is not compared with the deck"
        findings.append(Finding("not_compared", Severity.WARNING, message))
    return tuple(findings)
