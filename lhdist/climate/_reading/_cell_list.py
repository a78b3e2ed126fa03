"""A scatter diagram with one row for each cell, whose classes are ranges or pairs of edges."""

import itertools
import math
import re

import attrs
import numpy as np

from lhdist.climate._reading._classes import Axis, class_of
from lhdist.climate._reading._names import ANY_PERIOD, EDGE, HS, PERIODS
from lhdist.records import RecordError, StrictTable

#: Only beside classes do these surely say how often a sea occurs. pandas leaves 0 or no name.
_COUNT = re.compile(r"(?i)freq(?:uency)?|n|number|size|0|")
_CELLS_JUDGED = 20


def with_middles(table: StrictTable) -> tuple[StrictTable, list[int]]:
    """The table with the middle of each class, and the places of the columns that gave classes.

    Without shares it stays as it is: in a list of design seas, "12-15" is a range to search.
    """
    found = {
        quantity.name: given
        for quantity in (HS, *PERIODS, ANY_PERIOD)
        if (given := _ranges(table, quantity.name) or _edges(table, quantity.name))
    }
    labels = list(table.labels)
    if found and "share" not in table and _COUNT.fullmatch(labels[-1]):
        labels[-1] = "count"
    if not found or "share" not in attrs.evolve(table, labels=labels):
        return table, []
    columns = {}
    for name, (places, cells) in found.items():
        classes = {cell: class_of(cell) for cell in cells}
        if unread := [row for row, cell in enumerate(cells) if classes[cell] is None]:
            message = f"{name} is {cells[unread[0]]!r}, which is no class such as 2-3; correct it"
            raise table.error(unread[0], message)
        distinct = list(dict.fromkeys(filter(None, classes.values())))
        closed = sorted(each.ends for each in distinct if math.isfinite(each.high - each.low))
        if any(below[1] > above[0] for below, above in itertools.pairwise(closed)):
            raise RecordError(
                f"{table.source}: the ranges of {name} overlap, so they are no classes of a "
                "scatter diagram; give one row for each value that is to be tried"
            )
        axis = Axis(distinct, np.ones(len(distinct)))
        middles = dict(zip(distinct, axis.middles("")[0].tolist(), strict=True))
        values = np.array([middles[each] for cell in cells if (each := classes[cell])])
        if name == "hs":
            axis.warn_if_open(table.source, values.max())
        for place in places:
            labels[place] = ""
        label = EDGE.sub("", table.labels[places[0]]).strip("_ ")
        stated = (table.known[name].match(label) or (0, ""))[1]
        labels[places[0]] = f"{label} [{axis.unit}]" if axis.unit and not stated else label
        columns[places[0]] = attrs.evolve(table.column(places[0]), values=values, cells=())
    changed = attrs.evolve(table, labels=labels, column=lambda p: columns.get(p) or table.column(p))
    return changed, [place for places, _ in found.values() for place in places]


def _ranges(table: StrictTable, name: str) -> tuple[list[int], list[str]] | None:
    """The place and the cells of a column that holds mostly ranges, such as "(1, 2]"."""
    if len(places := table.places(name)) != 1:
        return None
    cells = table.column(places[0]).cells
    some = [class_of(cell) for cell in cells[:: len(cells) // _CELLS_JUDGED + 1]]
    if 2 * sum(each.low < each.high for each in some if each) > len(some):
        return places, table.text(places[0])
    return None


def _edges(table: StrictTable, name: str) -> tuple[list[int], list[str]] | None:
    """The places of a lower and an upper edge, and their ranges, unless a middle is given too."""
    edges: list[tuple[bool, int]] = []
    for place, label in enumerate(table.labels):
        if table.known[name].match(EDGE.sub("", label)):
            if not (edge := EDGE.search(label)):
                return None
            edges.append((not edge["low"], place))
    if [is_upper for is_upper, _ in sorted(edges)] != [False, True]:
        return None
    places = [place for _, place in sorted(edges)]
    return places, [f"{low}-{high}" for low, high in zip(*map(table.text, places), strict=True)]
