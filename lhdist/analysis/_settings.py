"""The choices of an analysis, checked before any file is opened."""

import math
import numbers
from collections.abc import Callable
from typing import Any, Literal, TypeAlias, get_args

import attrs
import numpy as np
from scipy import stats

from lhdist._blend import Blend
from lhdist._lib import whole_number
from lhdist.distributions import hermite, quadratic_weibull, rayleigh_stokes, weibull3
from lhdist.estimators import LH

Quantity: TypeAlias = Literal["crests", "troughs", "heights", "gaps"]
Level: TypeAlias = int | Literal["auto", "kurtosis"]

FAMILIES = {
    "weibull3": weibull3,
    "rayleigh_stokes": rayleigh_stokes,
    "quadratic_weibull": quadratic_weibull,
    "hermite": hermite,
}

THREE_HOURS = 10_800.0

#: From fewer resamples the ends of an interval are mostly chance.
FEWEST_RESAMPLES = 100

#: The settings that act on a record in time, and so mean nothing for a list of peaks.
_OF_A_RECORD = (
    *("quantity", "start", "end", "low_pass", "keep_flagged"),
    *("duration", "fractile", "incident"),
)

METHODS = ("blend", "lh")


class _Implied(str):
    """A method that nobody asked for, which so gives way when settings are copied and changed."""

    __slots__ = ()


def _family(distribution: Any) -> Any:
    found = distribution
    if isinstance(distribution, str):
        name = distribution.lower().replace("-", "_")
        found = FAMILIES.get(name) or getattr(stats, name, None)
    if not isinstance(found, stats.rv_continuous):
        raise ValueError(
            f"{spelled('distribution')} must be {', '.join(FAMILIES)}, or a continuous "
            f"distribution of scipy.stats such as genextreme; got {distribution!r}"
        )
    return found


def spelled(setting: str) -> str:
    """A setting as Python and as the command line spell it."""
    return f"{setting} (--{setting.replace('_', '-')})"


@attrs.frozen(kw_only=True)
class Settings:
    """The choices of an analysis, checked before any file is opened.

    `analyze` describes each of them. After the checks, `method`, `distribution` and `eta` hold
    the values that are used, also when they were not given.

    Parameters
    ----------
    peaks, quantity, start, end, low_pass, screen, keep_flagged, unit, scale, pool : optional
        What the files hold, and which part of it is used.
    method, distribution, eta, trim_top : optional
        How the peaks are fitted.
    duration, fractile, air_gap, still_water : optional
        The design case.
    incident, depth, short_crested : optional
        The incident wave, for the correction for the wave train.
    resamples, confidence, seed : optional
        How the intervals are made.
    default_method : optional
        Only for the way back from `to_dict`. It is None after the checks.

    Raises
    ------
    ValueError
        If a value is bad, or two values do not go together.

    Examples
    --------
    >>> Settings().estimator, Settings(eta=10).estimator
    (Blend(), LH(eta=10))
    """

    peaks: bool = False
    quantity: Quantity = "crests"
    start: float | None = None
    end: float | None = None
    low_pass: float | None = None
    screen: bool = True
    keep_flagged: bool = False
    unit: str | None = None
    scale: float | None = None
    pool: bool = False
    method: Any = None
    distribution: Any = None
    eta: Any = None
    trim_top: int = 0
    duration: float = THREE_HOURS
    fractile: float = 0.9
    air_gap: float | None = None
    still_water: float | Literal["mean"] | None = None
    incident: str | int | None = None
    depth: float | None = None
    short_crested: bool = False
    resamples: int = 1000
    confidence: float = 0.95
    seed: int = 0
    default_method: str | None = attrs.field(default=None, repr=False)

    def __attrs_post_init__(self) -> None:
        for name, value in attrs.asdict(self, recurse=False).items():
            if isinstance(value, np.generic):  # or single precision would spread to the results
                object.__setattr__(self, name, value.item())
        if self.depth == math.inf:  # which JSON cannot hold
            object.__setattr__(self, "depth", None)
        for name in ("duration", "fractile"):  # `to_dict` has None for these if they have no use
            if getattr(self, name) is None:
                object.__setattr__(self, name, attrs.fields_dict(Settings)[name].default)
        self._settle_fit()
        self._check_values()
        self._check_combination()

    @property
    def estimator(self) -> LH | Blend:
        """The estimator that `method`, `eta` and `trim_top` describe."""
        if isinstance(self.method, Blend):
            return self.method
        return LH(self.eta, self.trim_top) if self.method == "lh" else Blend(trim_top=self.trim_top)

    @property
    def has_deck(self) -> bool:
        """Whether lengths are compared with a deck."""
        return self.air_gap is not None or self.quantity == "gaps"

    def to_dict(self) -> dict[str, Any]:
        """Give plain values for JSON.

        Returns
        -------
        dict
            The settings by name, with the names of the method and of the distribution. They may be
            changed and passed to `Settings` or `analyze` again. "default_method" is "blend" if
            that method is only the default, so that it still gives way to an `eta`.
        """
        method = "lh" if self.method == "lh" else "blend"
        default = method if isinstance(self.method, _Implied) else None
        names = {
            "method": method,
            "default_method": default,
            "distribution": self.distribution.name,
        }
        values = attrs.asdict(self, recurse=False) | names
        return values | {"duration": None, "fractile": None} if self.peaks else values

    def _settle_fit(self) -> None:
        """Choose the method by what was given, and then fill in what was not."""
        family = weibull3 if self.distribution is None else _family(self.distribution)
        eta, method = "auto" if self.eta is None else self.eta, self.method
        if isinstance(method, str) and method == self.default_method:
            method = _Implied(method)
        if method is None:
            plain = self.eta is None and self.distribution is None and not self.peaks
            method = _Implied("blend") if plain else "lh"
        elif isinstance(method, _Implied) and (
            eta != "auto" or family.name != weibull3.name or self.peaks
        ):
            method = "lh"
        if not (isinstance(method, Blend) or method in METHODS):
            raise ValueError(
                f"{spelled('method')} must be blend or lh, or in Python a Blend; got {method!r}. "
                f"For one level of LH-moments, give {spelled('eta')}"
            )
        if method != "lh" and eta != "auto":
            raise ValueError(
                f"a blend has its own levels; leave out {spelled('eta')} or {spelled('method')}"
            )
        if isinstance(method, Blend):
            if self.trim_top not in (0, method.trim_top):
                raise ValueError(f"give trim_top to the blend: Blend(trim_top={self.trim_top})")
            object.__setattr__(self, "trim_top", method.trim_top)
        settled = {"method": method, "default_method": None, "distribution": family, "eta": eta}
        for name, value in settled.items():
            object.__setattr__(self, name, value)

    def _check_values(self) -> None:
        if self.quantity not in get_args(Quantity):
            raise ValueError(
                f"{spelled('quantity')} must be one of {', '.join(get_args(Quantity))}; "
                f"got {self.quantity!r}"
            )
        LH(self.eta, self.trim_top)
        whole_number(self.seed, spelled("seed"))
        if 0 < whole_number(self.resamples, spelled("resamples")) < FEWEST_RESAMPLES:
            raise ValueError(
                f"{spelled('resamples')} must be at least {FEWEST_RESAMPLES}, or 0 for no "
                f"intervals; got {self.resamples}"
            )
        for name in ("start", "end"):
            self._require(name, "a time in seconds")
        self._require("low_pass", "a positive frequency in hertz", lambda x: x > 0)
        self._require("scale", "at least 1, such as 60 for a 1:60 model", lambda x: x >= 1)
        self._require("duration", "a positive number of seconds", lambda x: x > 0)
        self._require("air_gap", "a positive height in metres", lambda x: x > 0)
        self._require("fractile", "between 0 and 1, such as 0.9", lambda x: 0 < x < 1)
        self._require("confidence", "from 0.5 to below 1, such as 0.95", lambda x: 0.5 <= x < 1)
        self._require("depth", "a positive number of metres", lambda x: x > 0)
        if isinstance(self.incident, bool) or not isinstance(self.incident, str | int | None):
            raise ValueError(
                f"{spelled('incident')} must be the name or the number of a channel; "
                f"got {self.incident!r}"
            )
        if self.still_water != "mean":
            self._require("still_water", 'a reading in the file\'s unit, or "mean"')

    def _require(
        self, name: str, wanted: str, holds: Callable[[Any], bool] = math.isfinite
    ) -> None:
        value = getattr(self, name)
        if value is None and attrs.fields_dict(Settings)[name].default is None:
            return
        if not (isinstance(value, numbers.Real) and math.isfinite(value) and holds(value)):
            raise ValueError(f"{spelled(name)} must be {wanted}; got {value!r}")

    def _check_combination(self) -> None:
        if self.start is not None and self.end is not None and self.start >= self.end:
            raise ValueError(f"{spelled('start')} must come before {spelled('end')}")
        if self.air_gap is not None and self.quantity in ("troughs", "heights"):
            raise ValueError(
                f"{self.quantity} cannot be compared with a deck; leave out {spelled('air_gap')}"
            )
        if self.still_water is not None and (self.air_gap is None or self.peaks):
            raise ValueError(
                f"{spelled('still_water')} is the level from which {spelled('air_gap')} is "
                "measured, so it needs an air gap, and a record in time"
            )
        if self.incident is not None and self.quantity in ("troughs", "heights"):
            raise ValueError(
                f"the correction for the wave train is made for crests and gaps, not for "
                f"{self.quantity}; leave out {spelled('incident')}"
            )
        for name in ("depth", "short_crested") if self.incident is None else ():
            if getattr(self, name):
                raise ValueError(
                    f"{spelled(name)} describes the incident wave; name that channel with "
                    f"{spelled('incident')}"
                )
        fields = attrs.fields_dict(Settings)
        for name in _OF_A_RECORD if self.peaks else ():
            if getattr(self, name) != fields[name].default:
                raise ValueError(
                    f"{spelled(name)} needs a record in time, and {spelled('peaks')} says that "
                    "there is none; leave out one of them"
                )
