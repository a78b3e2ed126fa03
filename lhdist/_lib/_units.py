"""The units of length and of angle that files state, under each spelling in lower case."""

import math


def _by_spelling(units: dict[float, str]) -> dict[str, float]:
    return {spelling: size for size, spellings in units.items() for spelling in spellings.split()}


#: Metres per unit.
METRES = _by_spelling(
    {
        1.0: "m meter meters metre metres",
        0.1: "dm",
        0.01: "cm centimeter centimeters centimetre centimetres",
        0.001: "mm millimeter millimeters millimetre millimetres",
        0.3048: "ft foot feet",
        0.0254: "in inch inches",
    }
)
#: Degrees per unit.
DEGREES = _by_spelling({1.0: "deg degree degrees °", math.degrees(1): "rad radian radians"})
