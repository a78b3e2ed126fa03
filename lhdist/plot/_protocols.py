"""What the plots need to know of an analysis, and of the return levels of a hindcast."""

from collections.abc import Mapping, Sequence
from typing import Any, Protocol, runtime_checkable

from numpy.typing import ArrayLike

from lhdist._lib import Floats, Numbers
from lhdist.plot._trace import Trace
from lhdist.results import Bootstrap, FitResult


class Value(Protocol):
    """A design value."""

    @property
    def value(self) -> float: ...
    @property
    def interval(self) -> tuple[float, float] | None: ...


class Deck(Protocol):
    """Heights above still water."""

    @property
    def air_gap(self) -> float: ...
    @property
    def mean_offset(self) -> float: ...


class Choices(Protocol):
    """The settings that show in a label."""

    @property
    def quantity(self) -> str: ...
    @property
    def peaks(self) -> bool: ...
    @property
    def air_gap(self) -> float | None: ...
    @property
    def fractile(self) -> float: ...
    @property
    def confidence(self) -> float: ...


class Maxima(Protocol):
    """The maxima in the duration. A list of peaks has none."""

    @property
    def expected_maximum(self) -> Value | None: ...
    @property
    def quantile_maximum(self) -> Value | None: ...


@runtime_checkable
class Recorded(Protocol):
    """A channel, with or without a result."""

    @property
    def name(self) -> str: ...
    @property
    def traces(self) -> Sequence[Trace]: ...


@runtime_checkable
class Fitted(Maxima, Protocol):
    """A channel's result."""

    @property
    def fit(self) -> FitResult: ...
    @property
    def bootstrap(self) -> Bootstrap | None: ...
    @property
    def unit(self) -> str: ...
    @property
    def settings(self) -> Choices: ...
    @property
    def deck(self) -> Deck | None: ...
    @property
    def waves_in_duration(self) -> float | None: ...
    @property
    def return_levels(self) -> Mapping[float, Value]: ...
    @property
    def corrected(self) -> Maxima | None: ...
    @property
    def references(self) -> Mapping[str, Any]: ...
    def sweep(self) -> FitResult: ...


class Campaign(Protocol):
    """The results of several channels."""

    @property
    def channels(self) -> Sequence[Fitted]: ...
    def title(self, channel: Any) -> str: ...


class Storms(Protocol):
    """The return levels of a hindcast."""

    @property
    def years(self) -> float: ...
    @property
    def shape(self) -> tuple[int, ...]: ...
    def select(self, point: Any) -> "Storms": ...
    def return_level(self, years: ArrayLike) -> Numbers: ...
    def interval(self, years: ArrayLike) -> tuple[Numbers, Numbers]: ...
    def most_probable(self, *, fitted: bool = False) -> tuple[Floats, Floats]: ...
