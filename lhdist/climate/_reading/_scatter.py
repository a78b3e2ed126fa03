"""What the axes and the cells of a scatter matrix mean."""

import re
from typing import NamedTuple

import numpy as np

from lhdist._lib import Floats, RecordWarning, warn
from lhdist.climate._climate import GAMMA
from lhdist.climate._reading._classes import EDGE_WORD, Axis
from lhdist.climate._reading._matrix import Matrix
from lhdist.climate._reading._names import ANY_PERIOD, HS, PERIODS, SHARE, chosen_period
from lhdist.climate._reading._seas import Seas, as_shares, is_possible, peak_periods, steepness
from lhdist.records import RecordError, Sheet

_WORD = re.compile(r"[^\W_]+(?:-1,?0)?|[(\[][^)\]]*[)\]]")
_LONGEST_NAME = 6
_OTHER_QUANTITY = re.compile(
    r"(?i)wind(?!\W?(?:sea|wave))|u10|speed|current|(?<!omni)(?<!omni-)(?<!all )dir|sector|month"
    r"|hmax|heading|\b[km]wh?\b|\bpower\b|cumulative|exceedance"
)
_OTHER_UNIT = re.compile(r"(?i)(?<![\d.])(?<!\d )\b(?:ft|feet|cm|hz|rad/s)\b")
_EDGES_IN_TITLE = re.compile(
    r"(?i)(?=.*\b(?:class|bins?\b|interval)).*?(upper|lower) (?:\w+ )?(?:limit|edge|bound)"
)


class _Name(NamedTuple):
    #: "hs", one of the periods, or "period".
    quantity: str
    unit: str


class _Reading(NamedTuple):
    #: Of each cell.
    hs: Floats
    tp: Floats
    heights: Axis
    words: str


def read_scatter(sheet: Sheet, matrix: Matrix, period: str | None, gamma: float | None) -> Seas:
    source, near = sheet.source, _names([*matrix.corner, *matrix.beside, *matrix.over])
    names = near + _names(matrix.titles)
    _refuse_other_matrices(source, matrix, has_units=any(name.unit for name in names))
    stated = _periods(near) or _periods(names)
    subject = "it holds" if names else "its columns hold (its rows are taken for Hs)"
    kind = chosen_period(source, stated * (len(stated) == 1), period, subject)
    gammas = np.full(matrix.cells.size, GAMMA if gamma is None else gamma)

    hs_in_rows, weights = _has_hs_in_rows(matrix), matrix.cells.ravel()
    reading, turned = (
        _reading(matrix, names, kind, gammas, hs_in_rows=way)
        for way in (hs_in_rows is not False, hs_in_rows is False)
    )
    if turned and _is_likely(turned, weights) and not (reading and _is_likely(reading, weights)):
        if hs_in_rows is None:
            raise RecordError(
                f"{source}: with Hs in its rows, its seas cannot exist; if the rows are the "
                f"periods, write {kind.title()}/Hs in its corner"
            )
        reading = turned
        warn(
            f"{source}: its names suggest the other way round, but its seas can only exist with "
            f"Hs in its {'columns' if hs_in_rows else 'rows'}, so it was read that way",
            RecordWarning,
            "turned_matrix",
        )
    if reading is None:
        raise RecordError(f"{source}: an axis has a wrong unit; give Hs in m, and the period in s")
    reading.heights.warn_if_open(source, reading.hs.max())
    if lost := reading.heights.lost_top():
        warn(
            f"{source}: its totals show seas with Hs near {lost.order:g}, but their cells are all "
            "rounded to 0, so the highest seas are lacking; export the table with more digits",
            RecordWarning,
            "rounded_away",
        )
    signs = matrix.unit + " ".join(matrix.corner)
    size = 0.01 if "%" in signs else 0.001 if "‰" in signs else 1.0
    shares, what = as_shares(sheet, weights, size, counts=True)
    cells = np.flatnonzero(weights)

    def where(cell: int) -> str:
        row, column = divmod(int(cells[cell]), len(matrix.labels))
        return f"{source}, {sheet.word} {matrix.lines[row]}, below {matrix.labels[column]!r}"

    words = f"A scatter diagram. {reading.words} Each is taken at its middle. The cells are {what}."
    hs, tp = reading.hs[cells], reading.tp[cells]
    return Seas(source, hs, tp, gammas[cells], where, words, shares[cells])


def _reading(
    matrix: Matrix, names: list[_Name], kind: str, gammas: Floats, *, hs_in_rows: bool
) -> _Reading | None:
    """The matrix one way round; None if the units do not allow that."""
    values, words = [], []
    for axis, of_hs, texts in (
        (matrix.rows, hs_in_rows, matrix.beside),
        (matrix.columns, not hs_in_rows, matrix.over),
    ):
        units = [name.unit for name in names if name.unit and (name.quantity == "hs") == of_hs]
        if (size := axis.size("".join(units[:1]), of_hs=of_hs)) is None:
            return None
        middles, how = axis.middles(_edge_word(matrix, texts, of_hs=of_hs))
        values.append(middles * size)
        words.append(f"{'Hs' if of_hs else kind.title()}, in {how}")
    rows, columns = (each.ravel() for each in np.meshgrid(*values, indexing="ij"))
    hs, seconds = (rows, columns) if hs_in_rows else (columns, rows)
    return _Reading(
        hs,
        peak_periods(seconds, kind, gammas),
        matrix.rows if hs_in_rows else matrix.columns,
        f"Its rows are {words[0]}. Its columns are {words[1]}.",
    )


def _edge_word(matrix: Matrix, texts: list[str], *, of_hs: bool) -> str:
    """Such as "upper": at the axis or its name, or else anywhere in the corner or in a title."""
    parts = [part for text in matrix.corner for part in re.split(r"[/\\]", text)]
    own = [part for part in parts if {n.quantity == "hs" for n in _names([part])} == {of_hs}]
    titles = [found[1] for title in matrix.titles if (found := _EDGES_IN_TITLE.match(title))]
    found = EDGE_WORD.search(" ".join([*texts, *own, *parts, *titles]))
    return found[0] if found else ""


def _refuse_other_matrices(source: str, matrix: Matrix, *, has_units: bool) -> None:
    near = " ".join(matrix.corner + matrix.beside + matrix.over)
    if found := _OTHER_QUANTITY.search(near):
        raise RecordError(
            f"{source}: it speaks of {found[0]!r}, so it seems to be no scatter diagram of Hs and "
            "a period; if it is one, write only Hs/Tp, Hs/Tz or Hs/Te at its axes"
        )
    if matrix.rows.is_cumulative(matrix.cells) or matrix.columns.is_cumulative(matrix.cells.T):
        raise RecordError(
            f"{source}: its cells seem to add up from class to class; give each its own share"
        )
    has_units |= bool(matrix.rows.unit or matrix.columns.unit)
    if not has_units and (found := _OTHER_UNIT.search(" ".join([near, *matrix.titles]))):
        raise RecordError(
            f"{source}: it speaks of {found[0]}, but its axes state no unit; write them in its "
            "corner, as in Hs [ft] / Tp [s]"
        )


def _names(texts: list[str]) -> list[_Name]:
    """Hs and the periods that the texts name, in order.

    >>> [tuple(name) for name in _names(["Wave height Hs (ft) \\\\ peak period", "Tz<4"])]
    [('hs', 'ft'), ('tp', ''), ('tz', '')]
    """
    found: list[_Name] = []
    for text in texts:
        words = _WORD.findall(re.sub(r"\(([HT]\w+)\)|(?<=[HT])_", r"\1", text.replace("(", " (")))
        start = 0
        while start < len(words):
            stop, name = _name_at(words, start)
            found += [name] if name else []
            start = stop
    return found


def _name_at(words: list[str], start: int) -> tuple[int, _Name | None]:
    """The longest name that starts at a word, and where it ends."""
    for stop in range(min(len(words), start + _LONGEST_NAME), start, -1):
        label = " ".join(words[start:stop])
        for quantity in (HS, *PERIODS, ANY_PERIOD):
            found = quantity.match(label)
            if found and found[0] < 2 and label.casefold() != "per":
                following = "".join(words[stop : stop + 1])
                other = following[:1] in "[(" and _OTHER_UNIT.search(following)
                of_cells = SHARE.match(found[1]) or SHARE.size(found[1])  # as in Hs/Tp (%)
                unit = "" if of_cells else found[1]
                return stop, _Name(quantity.name, unit or (other[0] if other else ""))
    return start + 1, None


def _periods(names: list[_Name]) -> list[str]:
    return list(dict.fromkeys(n.quantity for n in names if n.quantity not in ("hs", "period")))


def _has_hs_in_rows(matrix: Matrix) -> bool | None:
    """By the names: the first in the corner is that of the rows. None if they do not tell."""
    corner, beside, over = map(_names, (matrix.corner, matrix.beside, matrix.over))
    if beside:
        return beside[0].quantity == "hs"
    if over and len({name.quantity == "hs" for name in over}) == 1:
        return over[0].quantity != "hs"
    return corner[0].quantity == "hs" if corner else None


def _is_likely(reading: _Reading, weights: Floats) -> bool:
    """Whether nearly all the seas can exist, and some are as steep and high as in a wind."""
    hs, tp = reading.hs, reading.tp
    possible = is_possible(hs, tp) & (weights > 0)
    if not weights[possible].sum() > 0.9 * weights.sum():
        return False
    return bool(steepness(hs, tp)[possible].max() > 0.01 and hs[possible].max() > 1)
