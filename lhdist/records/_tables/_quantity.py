"""What a column of a table may be called, and in which units it may be."""

import re
from collections.abc import Iterator, Mapping

import attrs

from lhdist.records._labels import split_label
from lhdist.records._text._cells import plain

#: The ranks of a name that fits only without its brackets start here.
_DOUBTFUL = 100
_SIGNS = str.maketrans({"%": " percent ", "‰": " permille "})
_ENDS_IN_BRACKETS = re.compile(r"(.+?) *\(([^()]+)\)")
_ENDS_IN_WORD = re.compile(r"(.+?)(?: in |[_ ,/]+)([^_ ,/]+)")


@attrs.frozen(eq=False)
class Quantity:
    """A column that a table may have.

    >>> gap = Quantity("air_gap", ("airgap|gap", "clearance"), {"m": 1, "mm": 0.001})
    >>> gap.match("Air gap (mm)"), gap.match("clearance_m"), gap.match("remark")
    ((0, 'mm'), (1, 'm'), None)
    """

    name: str
    #: Patterns for a name in lower case, with only its letters and digits. The best come first.
    spellings: tuple[str, ...]
    #: The size of each unit, under its spellings in lower case. None for a column of text.
    units: Mapping[str, float] | None = attrs.Factory(dict)
    #: True if it never reaches 1000 in its base unit, so that 2,500 there is 2.5.
    is_small: bool = False

    def match(self, label: str) -> tuple[int, str] | None:
        """How well a label fits, with 0 the best, and the unit that it states."""
        for name, unit, doubt in self._readings(label):
            words = re.findall(r"[^\W_]+", plain(name).translate(_SIGNS).casefold())
            # A long name may stand beside its symbol, as in "Peak period, Tp".
            halves = [("".join(words[:n]), "".join(words[n:])) for n in range(1, len(words))]
            forms = [("".join(words),), *(pair for pair in halves if len(pair[0] + pair[1]) > 4)]
            for rank, pattern in enumerate(self.spellings):
                if any(all(re.fullmatch(pattern, part) for part in form) for form in forms):
                    return rank + doubt, unit
        return None

    def size(self, unit: str) -> float | None:
        """None for a unit that does not suit it."""
        unit = unit.casefold().strip()
        return 1.0 if unit in ("", "-", "1") else (self.units or {}).get(unit.rstrip("."))

    def _readings(self, label: str) -> Iterator[tuple[str, str, int]]:
        name, unit = split_label(label)
        yield name, unit, 0
        if (found := _ENDS_IN_WORD.fullmatch(name)) and found[2].casefold() in (self.units or ()):
            yield found[1], unit or found[2], 0
        if found := _ENDS_IN_BRACKETS.fullmatch(name):
            fits = self.size(found[2]) is not None
            yield found[1], unit if unit and not fits else found[2], 0 if fits else _DOUBTFUL
        if unit:
            yield f"{name} {unit}", unit, 0
