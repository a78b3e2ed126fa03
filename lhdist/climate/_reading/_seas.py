"""The seas of a table as it states them, and which of them can be used."""

import math
import re
from collections.abc import Callable

import attrs
import numpy as np

from lhdist._lib import Bools, Floats, RecordWarning, collected, counted, quiet, warn
from lhdist.records import RecordError, Sheet
from lhdist.waves import GRAVITY, SeaState

#: Of Hs / Lp. Measured seas stop near 1/15, and a single regular wave breaks at 1/7.
IMPOSSIBLE_STEEPNESS = 1 / 10
#: In metres and seconds. The highest sea on record had an Hs of 20 m.
_HIGHEST, _LONGEST = 40.0, 50.0
#: A sea lower than this part of the highest is taken to govern nowhere.
_HARMLESS = 0.5
#: If more of a hindcast or a scatter diagram than this is impossible, it was misread.
_MOST_IMPOSSIBLE = 0.1
#: The seas above this quantile of Hs may lack a value this much more often, or in a few rows.
_STORMY, _MORE_LOST, _FEW = 0.99, 0.15, 10
#: What archives write for a missing value: nines, the end of a type, or a huge number.
_MARK = re.compile(r"-9|-?(?:99+(?:\.9+)?|3276[78]|65535|2\.14748e\+09|[\d.]+e\+[23]\d+)")
#: The sum of rounded shares may be off by this part.
_ROUNDING, _KEPT_AS_IT_IS = 0.02, 1e-3
_TOTALS = {100: "percent", 1000: "per mille", 8766: "hours a year"}
_GAMMAS = 300


@attrs.frozen(eq=False)
class Seas:
    """One value for each row or cell, with NaN where it is missing."""

    source: str
    hs: Floats
    tp: Floats
    gamma: Floats
    #: The file and the line of a row.
    where: Callable[[int], str]
    #: Completes "A hindcast of ...", or is the whole description of another table.
    description: str
    shares: Floats | None = None
    headings: Floats | None = None
    time: Floats | None = None


def without_marks(values: Floats, size: float, *, least: float, most: float) -> Floats:
    """NaN for marks such as 99.00. `values` were multiplied by `size`; 99 cm is no mark."""
    odd = np.unique(values[(values < least) | (values > most)])
    marks = [value for value in odd[-1000:].tolist() if _MARK.fullmatch(f"{value / size:g}")]
    return np.where(np.isin(values, marks), np.nan, values)


def heights(values: Floats, size: float = 1.0) -> Floats:
    return without_marks(values, size, least=0, most=_HIGHEST)


def periods(values: Floats, size: float = 1.0) -> Floats:
    return without_marks(values, size, least=0, most=_LONGEST)


def peak_periods(seconds: Floats, kind: str, gamma: Floats) -> Floats:
    """Tp of a JONSWAP sea from its Tz, Te or Tm01."""
    if kind == "tp":
        return seconds
    gammas = np.unique(gamma[gamma > 0])
    if gammas.size > _GAMMAS:
        gammas = np.geomspace(gammas[0], gammas[-1], 10 * _GAMMAS if kind == "tz" else _GAMMAS)
    with collected() as caught:
        ratios = [_part_of_tp(SeaState(1, 1, each), kind) for each in gammas]
    for warning in caught[:1]:
        warn(str(warning), type(warning), warning.kind)
    return seconds / np.interp(gamma, gammas, ratios) if ratios else seconds


def _part_of_tp(sea: SeaState, kind: str) -> float:
    if kind == "tz":
        return sea.tz
    x = np.geomspace(0.3, 100, 2000)
    energy = x * sea.spectrum(x * sea.peak_frequency)  # per step of ln x
    return float(
        np.average(1 / x, weights=energy) if kind == "te" else 1 / np.average(x, weights=energy)
    )


@quiet
def steepness(hs: Floats, tp: Floats) -> Floats:
    return 2 * math.pi * hs / (GRAVITY * tp**2)


def is_possible(hs: Floats, tp: Floats) -> Bools:
    within = (hs > 0) & (hs <= _HIGHEST) & (tp > 0) & (tp <= _LONGEST)
    return within & (steepness(hs, tp) <= IMPOSSIBLE_STEEPNESS)


def as_shares(sheet: Sheet, weights: Floats, size: float, *, counts: bool) -> tuple[Floats, str]:
    """The shares of all time, and in words what the `weights` were.

    `size` is the share that a weight of 1 stands for, or 1 if the table does not say. The sum then
    tells; if it is no usual one, the weights must be `counts`.
    """
    source, total = sheet.source, float(np.nansum(weights))
    if not total > 0:
        raise RecordError(f"{source}: its shares of time are all 0; fill them in")
    if size == 0.01 and total <= 1 + _ROUNDING:
        size = _size_of_percent(sheet, total)
    whole = not np.nansum(weights % 1)
    usual = [n for n in _TOTALS if abs(total / n - 1) <= _ROUNDING]
    if size == 1 and total > 1 + _ROUNDING and (usual or counts):
        if not (usual or whole or any(abs(total / 10**n - 1) <= _ROUNDING for n in range(4, 7))):
            warn(
                f"{source}: its numbers sum to {total:.6g}, and were taken as parts of all time; "
                "check that they say how often each sea occurs, in the whole year",
                RecordWarning,
                "unusual_total",
            )
        what = _TOTALS[usual[0]] if usual else "counts"
        return weights / total, f"{what}, divided by their sum of {total:,.6g}"
    what = _TOTALS.get(round(1 / size), "shares of all time")
    if total * size > 1 + _ROUNDING:
        raise RecordError(
            f"{source}: the shares sum to {total:.6g}, but {what} cannot sum to more than "
            f"{1 / size:g}; state their unit, as in share [%], or name them count"
        )
    shares = weights / total if total * size > 1 + _KEPT_AS_IT_IS else weights * size
    return shares, f"{what}, which sum to {total:,.6g}"


def _size_of_percent(sheet: Sheet, total: float) -> float:
    """Of percentages that sum to 1 or less. A spreadsheet stores 0.01 where it shows 1%."""
    is_whole = total >= 1 - _ROUNDING
    message = (
        f"{sheet.source}: its percentages sum to {total:.4g}, so they may be fractions that a "
        "spreadsheet shows as percent"
    )
    if sheet.may_show_percent and not is_whole:
        raise RecordError(f"{message}; give them as fractions, and leave the % out of their name")
    if sheet.may_show_percent:
        return 1.0
    if is_whole:
        message += ". They were read as 1% of all time; if they are fractions, leave out the %"
        warn(message, RecordWarning, "unusual_total")
    return 0.01


def usable(seas: Seas) -> tuple[Bools, Bools]:
    """The rows that can be used, and those that count as time. The others are named."""
    hs, tp = seas.hs, seas.tp
    occurs = np.ones(hs.size, bool) if seas.shares is None else seas.shares != 0
    lacks = np.isnan(tp) if seas.headings is None else np.isnan(tp + seas.headings)
    lacks |= (tp == 0) & (seas.time is not None)  # a buoy's mark
    missing = np.isnan(hs) | (lacks & (hs != 0))
    good = is_possible(hs, tp) & ~missing
    impossible = ~good & ~missing & occurs
    highest = hs[good & occurs].max(initial=0)

    weights = np.where(missing, 0, 1 if seas.shares is None else seas.shares)
    many = weights[impossible & (hs != 0)].sum() > _MOST_IMPOSSIBLE * weights.sum()
    many &= seas.shares is not None or seas.time is not None
    if impossible.any():
        row = int(np.argmax(np.where(impossible, np.abs(hs), -1)))
        if many or abs(hs[row]) >= _HARMLESS * highest:
            why = f"; {impossible.sum():,} seas are like it" if impossible.sum() > 1 else ""
            why += "" if many else "; it could govern, so it cannot be left out"
            raise RecordError(
                f"{seas.where(row)}: {_fault(hs[row], tp[row])}{why}. Check that Hs is in metres "
                "and the period in seconds, and which is which. Another unit goes into the name, "
                "as in hs [ft]" + ("" if many else ". If the sea is wrong, delete it")
            )
    if not highest:
        raise RecordError(f"{seas.source}: no row has both a height and a period; fill them in")
    if (lost := missing & occurs & (hs > highest)).any():
        row = int(np.argmax(np.where(lost, hs, 0)))
        raise RecordError(
            f"{seas.where(row)}: the highest sea, with Hs {hs[row]:g} m, has no "
            f"{'heading' if tp[row] > 0 else 'period'}; fill it in"
        )
    if seas.time is not None:
        _refuse_lost_storms(seas, missing)
    _warn_of_rows(seas, missing & occurs, "a missing value", "missing_seas")
    _warn_of_rows(seas, impossible, "values that no sea can have", "impossible_seas")
    return good, ~missing


def _refuse_lost_storms(seas: Seas, missing: Bools) -> None:
    """Gaps at random do no harm, but an instrument may lose the period in the highest seas."""
    known = seas.hs > 0
    high = seas.hs >= (limit := np.quantile(seas.hs[known], _STORMY))
    lost = missing & high
    if lost.sum() >= _FEW and missing[high].mean() > missing[known].mean() + _MORE_LOST:
        raise RecordError(
            f"{seas.where(int(lost.argmax()))}: a value is missing here, and in {lost.sum():,} of "
            f"the {high.sum():,} seas with Hs from {limit:.3g} m up. Without them the return "
            "levels would be too low; fill them in"
        )


def _fault(hs: float, tp: float) -> str:
    sea = f"the sea with Hs {hs:g} m and Tp {tp:.4g} s"
    if hs <= 0 or not tp > 0:
        return f"{sea} cannot exist, since both must be positive"
    if hs > _HIGHEST or tp > _LONGEST:
        return f"{sea} is too {'high' if hs > _HIGHEST else 'long'} to exist"
    ratio = steepness(np.array(hs), np.array(tp))
    return f"{sea} is too steep to exist: Hs / Lp is {ratio:.3g}, and real seas stop near 1/15"


def _warn_of_rows(seas: Seas, rows: Bools, cause: str, kind: str) -> None:
    if not rows.any():
        return
    line = seas.where(int(rows.argmax())).removeprefix(f"{seas.source}, ")
    top = np.fmax.reduce(seas.hs[rows])
    warn(
        f"{seas.source}: left out {counted(int(rows.sum()), 'sea state')} with {cause}, "
        f"{'the first ' * int(rows.sum() > 1)}in {line}"
        + (f"; the highest has Hs {top:.3g} m" if top > 0 else ""),
        RecordWarning,
        kind,
    )
