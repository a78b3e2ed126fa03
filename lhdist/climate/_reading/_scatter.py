"""What the axes and the cells of a scatter matrix mean."""

import re
from typing import NamedTuple

import numpy as np

from lhdist._lib import Floats, RecordWarning, warn
from lhdist.climate._climate import GAMMA
from lhdist.climate._reading._classes import Axis
from lhdist.climate._reading._matrix import Matrix
from lhdist.climate._reading._names import ANY_PERIOD, HS, PERIODS, chosen_period
from lhdist.climate._reading._seas import Seas, as_shares, is_possible, peak_periods, steepness
from lhdist.records import RecordError

_WORD = re.compile(r"[^\W_]+(?:-1,?0)?|[(\[][^)\]]*[)\]]")
_LONGEST_NAME = 6
_OTHER_QUANTITY = re.compile(r"(?i)wind(?!\W?sea)|u10|speed|current|dir|sector|month|hmax|heading")
_OTHER_UNIT = re.compile(r"(?i)\b(?:ft|feet|cm|hz|rad/s)\b")
_NO_SHARES = re.compile(r"(?i)\b[km]wh?\b|\bpower\b|cumulative|exceedance")


class _Name(NamedTuple):
    #: "hs", one of the periods, or "period".
    quantity: str
    unit: str


def read_scatter(
    source: str, word: str, matrix: Matrix, period: str | None, gamma: float | None
) -> Seas:
    """`word` is what the source calls a row."""
    near = [*matrix.corner, *matrix.beside, *matrix.over]
    _refuse_other_matrices(source, matrix, near)
    names = _names(near)
    everywhere = names + _names(matrix.titles)
    stated = _periods(names) or _periods(everywhere)
    subject = "it holds, and so not which axis is Hs: the rows are taken for it"
    subject = "its classes are of" if everywhere else subject
    kind = chosen_period(source, stated * (len(stated) == 1), period, subject)
    gammas = np.full(matrix.cells.size, GAMMA if gamma is None else gamma)

    def reading(hs_in_rows: bool) -> tuple[Floats, Floats, str]:
        """Hs and Tp of each cell, and the axes in words."""
        axes = (
            Axis(matrix.rows, matrix.cells.sum(axis=1)),
            Axis(matrix.columns, matrix.cells.sum(axis=0)),
        )
        values, words = [], []
        for axis, of_hs, side in zip(
            axes, (hs_in_rows, not hs_in_rows), (matrix.beside, matrix.over), strict=True
        ):
            units = [n.unit for n in everywhere if (n.quantity == "hs") == of_hs and n.unit]
            if (size := axis.size("".join(units[:1]), of_hs=of_hs)) is None:
                return np.nan * gammas, np.nan * gammas, "".join(units[:1])
            middles, how = axis.middles(" ".join(matrix.corner + side))
            values.append(middles * size)
            words.append(f"{'Hs' if of_hs else kind.title()} ({len(middles)} classes, {how})")
        hs, seconds = (
            each.ravel() for each in np.meshgrid(*values, indexing="ij")[:: 1 if hs_in_rows else -1]
        )
        return (
            hs,
            peak_periods(seconds, kind, gammas),
            f"Its rows are {words[0]} and its columns {words[1]}",
        )

    weights = matrix.cells.ravel()
    hs_in_rows = _has_hs_in_rows(matrix)
    hs, tp, axes = reading(hs_in_rows is not False)
    if not _is_likely(hs, tp, weights) and _is_likely(
        *(turned := reading(hs_in_rows is False))[:2], weights
    ):
        if hs_in_rows is None:
            raise RecordError(
                f"{source}: with Hs in its rows, its seas cannot exist; if the rows are the "
                f"periods, write {kind.title()}/Hs in its corner"
            )
        (hs, tp, axes), hs_in_rows = turned, not hs_in_rows
        warn(
            f"{source}: its names suggest the other way round, but only with Hs in its "
            f"{'rows' if hs_in_rows else 'columns'} can its seas exist, so it was read so",
            RecordWarning,
            "turned_matrix",
        )
    if np.isnan(hs).all():
        raise RecordError(
            f"{source}: an axis has the unit {axes!r}; give Hs in m and the period in s"
        )
    heights = Axis(
        *(
            (matrix.rows, matrix.cells.sum(axis=1))
            if hs_in_rows is not False
            else (matrix.columns, matrix.cells.sum(axis=0))
        )
    )
    if (edge := heights.open_top()) is not None:
        warn(
            f"{source}: the class of Hs above {edge:g} is open, and was taken as "
            f"{hs.max():.4g} m; its seas may be higher, so close it if you know its end",
            RecordWarning,
            "open_class",
        )
    signs = matrix.unit + " ".join(matrix.corner)
    size = 0.01 if "%" in signs else 0.001 if "‰" in signs else 1.0
    shares, what = as_shares(source, weights, size, counts=True)
    cells = np.flatnonzero(weights)

    def where(cell: int) -> str:
        row, column = divmod(int(cells[cell]), len(matrix.columns))
        label = matrix.labels[column].replace(", ", ",")
        return f"{source}, {word} {matrix.lines[row]} below {label!r}"

    words = f"A scatter diagram. {axes}. Each class is taken at its middle. Its cells are {what}."
    return Seas(source, hs[cells], tp[cells], gammas[cells], where, words, shares[cells])


def _refuse_other_matrices(source: str, matrix: Matrix, near: list[str]) -> None:
    text = " ".join(near)
    if found := _OTHER_QUANTITY.search(
        " ".join(matrix.corner + matrix.beside)
    ) or _NO_SHARES.search(text):
        raise RecordError(
            f"{source}: it speaks of {found[0]!r}, so it seems to be no scatter diagram of Hs and "
            "a period; if it is one, write Hs/Tp, Hs/Tz or Hs/Te alone in its corner"
        )
    cells = matrix.cells
    steps = [np.diff(cells, axis=axis) for axis in (0, 1) if cells.shape[axis] > 3]
    if any(step.any() and ((step >= 0).all() or (step <= 0).all()) for step in steps) and (
        cells.sum() > 1.5 * cells.max()
        and min(cells.shape) > 3
        and np.isclose(cells.max(), [1, 100], rtol=0.01).any()
    ):
        raise RecordError(
            f"{source}: its cells seem to be cumulative; give each class its own share"
        )
    stated = " ".join(name.unit for name in _names(near + matrix.titles))
    stated += "".join(each.unit for each in (*matrix.rows, *matrix.columns))
    if not stated.strip() and (found := _OTHER_UNIT.search(" ".join(near + matrix.titles))):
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
                return stop, _Name(quantity.name, found[1] or (other[0] if other else ""))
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


def _is_likely(hs: Floats, tp: Floats, weights: Floats) -> bool:
    """Whether nearly all the seas can exist, and some are as steep and high as in a wind."""
    possible = is_possible(hs, tp) & (weights > 0)
    if not weights[possible].sum() > 0.9 * weights.sum():
        return False
    return bool(steepness(hs, tp)[possible].max() > 0.01 and hs[possible].max() > 1)
