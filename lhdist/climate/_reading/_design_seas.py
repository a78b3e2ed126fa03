"""The tables of design seas in a metocean report, as lists with one row for each sea."""

import itertools
import re

import attrs
import numpy as np

from lhdist.climate._reading._classes import class_of
from lhdist.climate._reading._names import ANY_PERIOD, HS, PERIODS
from lhdist.records import Column, Sheet, StrictTable

#: Of a table whose seas stand side by side.
_MOST_ROWS = 30
#: In the name of one of several periods that go with a height, as in "Tp (P5)" or "TpL".
_WHICH = re.compile(
    r"(?i)[_ ]*\(?(?:(?<![a-z])(?:(?:min|max|mean|low|high|upper|median)\w*|p\d\d?\b|\d\d? ?%)"
    r"|(?<=\bt[pz])[lh]\b)(?:-\w+)?\)?"
)


def turned(sheet: Sheet) -> Sheet:
    """The seas may stand side by side, with a row for Hs and one for the period."""
    rows = [] if sheet.stored else list(itertools.islice(sheet.rows(), _MOST_ROWS + 1))
    names = [_WHICH.sub("", cells[0]) for _, cells in rows if any(map(class_of, cells[1:]))]
    has_period = any(quantity.match(name) for quantity in (*PERIODS, ANY_PERIOD) for name in names)
    if len(rows) > _MOST_ROWS or not (has_period and any(map(HS.match, names))):
        return sheet
    filled = [cells for _, cells in rows if any(cells[1:])]
    if sheet.delimiter == " " and len(set(map(len, filled))) > 1:
        return sheet
    sheet.warn_of_skipped([(line, cells[0]) for line, cells in rows if not any(cells[1:])])
    lines = list(map("\t".join, itertools.zip_longest(*filled, fillvalue="")))
    return attrs.evolve(sheet, lines=lines, delimiter="\t", is_turned=True)


def with_each_period(table: StrictTable) -> tuple[StrictTable, list[int]]:
    """A row for each of a sea's periods, such as a low, a mean and a high Tp, and their places."""
    bare = [_WHICH.sub("", label) for label in table.labels]
    for quantity in PERIODS:
        places = [place for place, label in enumerate(bare) if quantity.match(label)]
        if len(places) > 1 and all(bare[place] != table.labels[place] for place in places):
            break
    else:
        return table, []
    if "share" in table or any(q.name in table for q in PERIODS if q is not quantity):
        return table, []
    renamed = attrs.evolve(table, labels=bare)
    periods = [renamed.numbers(quantity.name, place=place, empty=True) for place in places]
    rows = np.repeat(np.arange(len(table)), len(places))

    def column(place: int) -> Column:
        own = table.column(place)
        if place in places:
            return attrs.evolve(own, values=np.column_stack(periods).ravel(), cells=())
        values = own.values[rows] if isinstance(own.values, np.ndarray) else own.values
        cells = tuple(cell for cell in own.cells for _ in places)
        return attrs.evolve(own, values=values, cells=cells)

    labels = ["" if place in places else label for place, label in enumerate(table.labels)]
    labels[places[0]] = quantity.name.title()
    return attrs.evolve(table, labels=labels, lines=table.lines[rows], column=column), places
