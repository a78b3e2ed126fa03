"""The check that a floating body follows very long waves, and what a failure says of its table.

With the time factor exp(i omega t), the water at the origin has heave 1, roll -i k sin(heading)
and pitch i k cos(heading). Its surge and sway are -i (cos, sin)(heading) / tanh(k depth).
"""

import math

import attrs
import numpy as np

from lhdist._lib import Floats
from lhdist.airgap._hull._transfer import Complexes
from lhdist.waves import wave_number

#: In seconds. The natural periods of heave, roll and pitch lie below this.
_LONG_PERIOD = 90.0
#: In seconds. The natural periods of a soft mooring lie above this.
_MOORING_PERIOD = 55.0
_TOLERANCE = 0.15
#: Away from resonance, no hull tilts this many times as much as the wave.
_GROSS_TILT = 4.0
_DEGREES = math.degrees(1)
_HERTZ = (2 * math.pi) ** 2

_REVERSED = (
    "the time factor is exp(-i omega t), so take the complex conjugate; or the headings say where "
    "the waves come from, so add 180 degrees"
)
_CLOCKWISE = "the headings run clockwise, so change their sign; or the y axis points to starboard"
_FROM_ASTERN = "the headings count from -x, so take 180 minus each; or the x axis points aft"


@attrs.frozen
class _Ratio:
    """A mode over the water's own motion in the longest waves, and how far it may still change."""

    value: complex
    drift: float

    @property
    def is_one(self) -> bool:
        return abs(self.value - 1) <= _TOLERANCE + self.drift

    @property
    def is_settled(self) -> bool:
        return self.drift < 0.25 * abs(self.value)

    @property
    def is_reversed(self) -> bool:
        return self.value.real < -0.8 * abs(self.value)


def check_long_waves(
    omega: Floats, headings: Floats, values: Complexes, depth: float
) -> tuple[bool, str | None]:
    """Whether the table is seen to reach the limit, and what is wrong with it, if anything.

    A table that stops near the natural periods shows only its gross faults. A fault's first
    sentence says what is seen, and the others what may cause it.
    """
    values, omega = values[..., omega > 0], omega[omega > 0]
    if omega.size < 2:
        return False, None
    k, deep = wave_number(omega, depth), wave_number(omega, math.inf)
    cos, sin = (f(np.radians(headings))[:, None] for f in (np.cos, np.sin))
    orbit = -1j * k / deep
    water = ((cos, orbit), (sin, orbit), (np.ones_like(cos), 1), (sin, -1j * k), (cos, 1j * k))
    curves = [_fitted(values[:, mode] / size, part) for mode, (part, size) in enumerate(water)]
    surge, sway, heave, roll, pitch = (_limit(curve, omega) for curve in curves)
    tilts = {name: r for name, r in (("roll", roll), ("pitch", pitch)) if r is not None}
    very_long = omega[0] < 2 * math.pi / _LONG_PERIOD
    floats = heave is not None and abs(heave.value) > 0.85 and heave.drift < 0.01
    is_long = (very_long or floats) and all(ratio.is_settled for ratio in tilts.values())

    if fault := _layout_fault(headings, values, k) or _heave_fault(curves[2], heave, very_long):
        return False, fault
    for curve, slide, tilt in ((curves[0], surge, pitch), (curves[1], sway, roll)):
        if curve is None or slide is None or abs(abs(slide.value) - 1) < 2 * _TOLERANCE:
            continue
        # The depth changes the water's orbit and its slope by one factor.
        if floats and tilt and tilt.value.real > 0 and abs(slide.value / tilt.value - 1) < 0.1:
            if fault := _depth_fault(abs(slide.value) * k[0], deep[0], depth):
                return False, fault
            continue
        # A mooring resonates, and tilts the body as it does so. Only shorter waves can be judged.
        if (slow := omega < 2 * math.pi / _MOORING_PERIOD).any():
            free = omega > 2.5 * omega[abs(curve[slow]).argmax()]
            return check_long_waves(omega[free], headings, values[..., free], depth)
    typical = [float(np.median(abs(c[: (c.size + 1) // 2]))) for c in curves[3:] if c is not None]
    if is_long and not any(ratio.is_one for ratio in tilts.values()):
        typical = [abs(ratio.value) for ratio in tilts.values()]
        if typical and abs(np.mean(typical) - 1) > _TOLERANCE:
            return False, _size_fault(float(np.mean(typical)), exact=True)
    elif typical and min(typical) > _GROSS_TILT:
        return False, _size_fault(float(np.mean(typical)), exact=False)

    # Near resonance a rotation alone may be reversed, but not together with its translation.
    reversed_ = {
        name: tilts[name].is_reversed and (is_long or (slide is not None and slide.is_reversed))
        for name, slide in (("roll", sway), ("pitch", surge))
        if name in tilts
    }
    if any(reversed_.values()):
        causes = {"roll": _CLOCKWISE, "pitch": _FROM_ASTERN}
        names = [name for name, wrong in reversed_.items() if wrong]
        both = len(names) == len(reversed_)
        verb = "have" if len(names) > 1 else "has"
        return False, (
            f"{' and '.join(names)} {verb} the opposite sign to the wave's slope. Probably "
            f"{_REVERSED if both else causes[names[0]]}"
        )
    for name, ratio in tilts.items():
        if is_long and not ratio.is_one:
            return False, (
                f"{name} is {_polar(ratio.value)} times the wave's slope, where a free body has 1. "
                "Check that heading 0 travels along +x, and the phases. A stiff mooring or a very "
                "long natural period can also cause this"
            )
    return is_long and heave is not None and heave.is_one, None


def _layout_fault(headings: Floats, values: Complexes, k: Floats) -> str | None:
    if headings.size > 2 and 1 < abs(headings).max() < 6.3 and np.any(headings % 0.25):
        return "the headings are all below 6.3, so they seem to be in radians; give degrees"
    tilts = values[:, 3:5]
    if tilts.any() and np.array_equal(tilts, abs(tilts)):
        return "roll and pitch have no phases; give each value as modulus * exp(1j * phase)"
    # In waves along one axis, the body tilts about the other.
    angles = np.radians(headings)
    along = abs(np.column_stack([np.cos(angles), np.sin(angles)])) > 0.95
    wrong, right = (abs(tilts[..., 0][modes]).sum() for modes in (along, along[:, ::-1]))
    if wrong > max(2 * right, 0.3 * k[0] * along.sum()):
        return (
            "the body rolls where it should pitch, or the reverse. Probably the headings count "
            "from the y axis, as on a compass; heading 0 must travel along +x, and 90 along +y"
        )
    return None


def _depth_fault(k: float, deep: float, given: float) -> str | None:
    found = math.atanh(deep / k) / k if k > 1.1 * deep else math.inf
    if found == given:
        return None
    return (
        f"the body moves as in {f'about {found:.0f} m of' if found < math.inf else 'deep'} water, "
        f"but the depth is given as {given:g}. Give the run's depth with depth=, or --depth"
    )


def _fitted(mode: Complexes, part: Floats) -> Complexes | None:
    """The least-squares ratio over the headings, unless the mode is held or no wave drives it."""
    if not np.any(abs(mode) > 1e-9) or abs(part).max() < 0.1:
        return None
    return (mode * part).sum(axis=0) / np.sum(part**2)


def _limit(curve: Complexes | None, omega: Floats) -> _Ratio | None:
    """The drift is the change to zero frequency, on a straight line in omega^2 that ends nearby."""
    if curve is None:
        return None
    near, far = np.searchsorted(omega, [1.2 * omega[0], 2 * omega[0]])
    other = max(1, min(near, far - 1))
    drift = abs(curve[other] - curve[0]) / (min(omega[other] / omega[0], 2) ** 2 - 1)
    return _Ratio(complex(curve[0]), float(drift))


def _heave_fault(curve: Complexes | None, heave: _Ratio | None, very_long: bool) -> str | None:
    if curve is None or heave is None:
        return None
    found = f"heave is {_polar(heave.value)} in the longest waves, where a free body has 1"
    if abs(curve[-1] - 1) < _TOLERANCE and abs(heave.value) < 0.5:
        return (
            f"{found}, but it is 1 in the shortest. The frequencies seem to be periods, or the "
            'periods frequencies: check frequency="period" or "omega" (--frequency)'
        )
    is_settled = very_long or (abs(heave.value) > 0.85 and heave.drift < 0.05 * abs(heave.value))
    if (heave.is_one or not is_settled) and abs(curve).max() > 0.1:
        return None
    if abs(abs(heave.value) - 1) > _TOLERANCE:
        return (
            f"{found}. Translations must be in metres for each metre of wave amplitude. Tension "
            "legs also hold heave down, and then nothing is wrong"
        )
    if heave.is_reversed:
        return f"{found}. Probably the z axis points down; it must point up"
    return f"{found}. Phases must count from the wave's crest at the origin"


def _size_fault(size: float, *, exact: bool) -> str:
    found = f"the rotations are {'' if exact else 'about '}{size:.3g} times the wave's slope"
    degrees = f"they are in degrees, so divide them by {_DEGREES:.1f}"
    length = "the run's unit length is not the one given (length=, or --length)"
    if not exact:
        return f"{found}. Probably {degrees}, or {length}"
    if abs(size / _DEGREES - 1) < _TOLERANCE:
        return f"{found}. Probably {degrees} (unless the run's unit length is about {size:.0f} m)"
    if abs(size / _HERTZ - 1) < _TOLERANCE:
        return f"{found}. Probably the frequencies are in Hz, not rad/s; or {length}"
    return (
        f"{found}. Probably {length}: it would be about {size:.3g} times as large. Also check the "
        "depth. A stiff mooring or a very long natural period can also cause this"
    )


def _polar(value: complex) -> str:
    return f"{abs(value):.3g} at {round(math.degrees(np.angle(value)))} degrees"
