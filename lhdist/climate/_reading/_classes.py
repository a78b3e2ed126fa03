"""The classes along an axis of a scatter diagram."""

import math
import re
from collections.abc import Sequence

import attrs
import numpy as np

from lhdist._lib import METRES, Floats, RecordWarning, warn
from lhdist.records import SECONDS, plain

_NUMBER = r"(\d+(?:[.,]\d*)?(?:e[-+]?\d+)?|[.,]\d+)"
_SIGNS = str.maketrans(
    dict.fromkeys("\u2010\u2011\u2012\u2013\u2014\u2212~", "-") | {"≤": "<", "≥": ">"}
)
_NAME = r"(?:hs|hm0|h|t(?:[pze]|m?0[12])?)(?![a-z])"
_UNIT = re.compile(r"(?<=\d) ?(m|cm|ft|s|sec)\b")
_FORMS = {
    "number": _NUMBER,
    "between": rf"[(\[\]]?{_NUMBER}(?:-<?|to|;|, |<_?<?|\.\.+){_NUMBER}[)\]\[]?",
    "bracketed": r"[(\[\]]([\d.]+),([\d.]+)[)\]\[]",
    "below": rf"(?:_?<|below|under|upto|lessthan){_NUMBER}",
    "above": rf"(?:_?>|above|over|morethan){_NUMBER}|{_NUMBER}(?:\+|-|<_?|and(?:above|over)|ormore)"
    rf"|[(\[]?{_NUMBER}(?:, ?|-)inf[)\]]?",
}
_UPPER = re.compile(r"(?i)upper|\bmax")
_LOWER = re.compile(r"(?i)lower|\bmin\b")
#: A word that says what the bare numbers of an axis are.
EDGE_WORD = re.compile(r"(?i)upper|\bmax|lower|\bmin\b|\bmid|\bcent(?:er|re)")


@attrs.frozen
class Class:
    """Both ends are the same for a bare number. An open end is infinite."""

    low: float
    high: float
    unit: str = ""
    #: How often the table says that the whole class occurs.
    total: float = 0.0

    @property
    def ends(self) -> tuple[float, float]:
        return self.low, self.high

    @property
    def order(self) -> float:
        ends = [end for end in self.ends if math.isfinite(end)]
        return sum(ends) / len(ends) + 1e-9 * (math.isinf(self.high) - math.isinf(self.low))


def class_of(cell: str) -> Class | None:
    """The class that a label stands for. A total may follow it, behind a bar.

    >>> [class_of(c).ends for c in ("2,5", "0.5 - 1 m", "(4, 6]", "4<T<=5", "10+", "2-3|9%")]
    [(2.5, 2.5), (0.5, 1.0), (4.0, 6.0), (4.0, 5.0), (10.0, inf), (2.0, 3.0)]
    """
    text, _, behind = plain(cell).casefold().translate(_SIGNS).partition("|")
    total = float(found[1].replace(",", ".")) if (found := re.search(_NUMBER, behind)) else 0.0
    unit = found[1] if (found := _UNIT.search(text)) else ""
    text = re.sub(_NAME, "_", _UNIT.sub("", text).replace("=", ""))
    text = re.sub(r"(?<!,)\s+|^_[\s_:]*(?=\d)", "", text.strip())
    for form, pattern in _FORMS.items():
        if found := re.fullmatch(pattern, text):
            ends = [float(end.replace(",", ".")) for end in found.groups() if end]
            low = -math.inf if form == "below" else ends[0]
            high = math.inf if form == "above" else ends[-1]
            return Class(low, high, unit, total) if low <= high else None
    return None


def is_axis(classes: Sequence[Class]) -> bool:
    """Numbers must rise or fall. Ranges must only differ: a pivot table puts 10-11 before 2-3."""
    orders = [each.order for each in classes]
    steps = np.diff(sorted(orders) if all(c.low < c.high for c in classes) else orders)
    return bool((steps > 0).all() or (steps < 0).all())


def is_even(classes: Sequence[Class | None]) -> bool:
    steps = np.diff([each.order if each else np.nan for each in classes])
    return bool(np.allclose(steps, steps[:1], rtol=0.05))


def between(*edges: Sequence[Class]) -> list[Class] | None:
    """The classes that several lines of labels give, if those are their edges and middles."""
    ends = np.array([[each.ends for each in line] for line in edges], dtype=float)
    low, high = ends.min(axis=(0, 2)), ends.max(axis=(0, 2))
    order = np.argsort(low)
    gaps = np.abs(low[order][1:] - high[order][:-1])
    if low.size > 1 and (high > low).all() and (gaps <= 0.25 * (high - low)[order][1:]).all():
        return [Class(*ends) for ends in zip(low.tolist(), high.tolist(), strict=True)]
    return None


@attrs.frozen(eq=False)
class Axis:
    classes: Sequence[Class]
    #: How often each class occurs.
    weights: Floats

    def middles(self, name: str) -> tuple[Floats, str]:
        """The middle of each class, and in words what its labels were. `name` may say so."""
        order = np.argsort([each.order for each in self.classes])
        low, high = np.array([each.ends for each in self.classes], dtype=float)[order].T
        words = "by their edges" if 2 * (high > low).sum() > low.size else "by their middles"
        bare = (low == high).all() and low.size > 1
        # No sea has a height or a period of 0, so such a class is named by its lower edge.
        from_zero = low[0] == 0 and self.weights[order[0]] > 0 and is_even(self.classes)
        if low.size > 1 and (np.isinf(low).all() or (bare and _UPPER.search(name))):
            low, words = np.append(-np.inf, high[:-1]), "by their upper edges"
        elif low.size > 1 and (
            np.isinf(high).all() or (bare and (from_zero or _LOWER.search(name)))
        ):
            high, words = np.append(low[1:], 2 * low[-1] - low[-2]), "by their lower edges"
        words = f"{low.size} classes {words}"
        if np.isinf(low[0]):
            low[0] = max(0, high[0] - self._width(low[1:], high[1:]))
        if np.isinf(high[-1]):
            high[-1] = low[-1] + self._width(-high[-2::-1], -low[-2::-1])
        return ((low + high) / 2)[np.argsort(order)], words

    @staticmethod
    def _width(low: Floats, high: Floats) -> float:
        """That of the first class, which an open one beside it is given too."""
        widths = [*(high - low)[:1], *np.diff(low[:2]), 1.0]
        return next(width for width in widths if 0 < width < math.inf)

    def is_cumulative(self, cells: Floats) -> bool:
        """Whether the rows of `cells` hold all that is below their class, or all that is above."""
        steps = np.diff(cells[np.argsort([each.order for each in self.classes])], axis=0)
        if all(math.isinf(each.high) for each in self.classes):
            steps = -steps
        is_whole = np.isclose(cells.sum(), [1, 100, 1000], rtol=0.02).any()
        return bool(len(steps) > 2 and steps.any() and (steps >= 0).all() and not is_whole)

    def lost_top(self) -> Class | None:
        """The highest class whose total says that it occurs, if all its cells are 0."""
        pairs = zip(self.classes, self.weights, strict=True)
        occurring = [(each, weight) for each, weight in pairs if weight or each.total]
        top, weight = max(occurring, key=lambda pair: pair[0].order, default=(None, 0))
        return None if weight else top

    def warn_if_open(self, source: str, highest: float) -> None:
        """Of Hs, whose `highest` class may have no upper edge."""
        tops = [
            c.low
            for c, w in zip(self.classes, self.weights, strict=True)
            if w > 0 and math.isinf(c.high)
        ]
        if len(tops) == 1:
            warn(
                f"{source}: the class of Hs above {tops[0]:g} is open, and was taken as "
                f"{highest:.4g}; its seas may be higher, so close it if you know its end",
                RecordWarning,
                "open_class",
            )

    @property
    def unit(self) -> str:
        """That which the labels state."""
        return next((each.unit for each in self.classes if each.unit), "")

    def size(self, stated: str, *, of_hs: bool) -> float | None:
        """That of the unit, which the axis's name has `stated`, or the labels do."""
        unit = stated or self.unit
        return (METRES if of_hs else SECONDS).get(unit.casefold()) if unit.strip("-") else 1.0
