"""Channels, and the record that holds them."""

import operator
import re
from collections.abc import Iterator

import attrs

from lhdist._lib import Floats
from lhdist.records._errors import MAX_LISTED, RecordError, some_of
from lhdist.records._labels import likely_first

#: Of very many channels, a message lists this many.
_LIKELY_LISTED = 20


@attrs.frozen
class Note:
    """Something that was skipped or assumed in reading.

    Parameters
    ----------
    kind : str
        A short code of the cause, such as "lost_samples". Decide by this, since the words may
        change.
    message : str
        What happened, and what to do if that is wrong.
    channel : str, optional
        The name or an alias of the channels that it concerns, or "" for the file as a whole.

    See Also
    --------
    Record : Its `full_notes` are of this class.

    Examples
    --------
    >>> print(Note("downwards", "'z' is positive downwards.", "z"))
    'z' is positive downwards.
    """

    kind: str
    message: str
    channel: str = ""

    def __str__(self) -> str:
        return self.message


@attrs.frozen(eq=False, repr=False)
class Channel:
    """One measured quantity.

    Parameters
    ----------
    name, unit : str
        As the file gives them. The unit is "" if the file gives none.
    values : ndarray
        The samples in that unit, with NaN for those that are missing.
    time : ndarray, optional
        The time of each sample in seconds, which may be uneven or repeat. None if unknown.
    dt : float, optional
        The typical time step in seconds. None if unknown.
    origin : float, optional
        If `time` counts from a far date such as 1970, the time at which the record starts.
        Otherwise 0. An analysis gives the times of events from here.
    auxiliary : bool, optional
        True for a coordinate, a bound, a quality flag or a part of the date. Such a channel is
        analysed only if it is asked for.
    refusal : str, optional
        Why the file's numbers could not be used, and what to do. `values` is then all NaN.
    aliases : tuple of str, optional
        Other names by which the channel can be chosen.

    See Also
    --------
    Record : The channels of one file.

    Examples
    --------
    >>> import numpy as np
    >>> Channel("wave", "m", np.zeros(9), dt=0.25)
    <Channel wave [m]: 9 samples, dt=0.25 s>
    """

    name: str
    unit: str
    values: Floats
    time: Floats | None = None
    dt: float | None = None
    origin: float = attrs.field(default=0.0, kw_only=True)
    auxiliary: bool = attrs.field(default=False, kw_only=True)
    refusal: str = attrs.field(default="", kw_only=True)
    aliases: tuple[str, ...] = attrs.field(default=(), kw_only=True)

    def __repr__(self) -> str:
        unit = f" [{self.unit}]" if self.unit else ""
        step = "" if self.dt is None else f", dt={self.dt:.6g} s"
        state = ", refused" if self.refusal else ", auxiliary" if self.auxiliary else ""
        return f"<Channel {self.name}{unit}: {len(self.values)} samples{step}{state}>"


@attrs.frozen(eq=False, repr=False)
class Record:
    """The channels of one file.

    ``record[key]`` is one channel, by name in any letter case or by number from 1.

    Parameters
    ----------
    source : str
        The file's path.
    channels : tuple of Channel
        The columns of numbers, without the time and without a row index.
    time : ndarray, optional
        The times in seconds that all channels share. None if they are unknown, or if the
        channels differ in them. Each channel has its own `time` in any case.
    dt : float, optional
        The typical step of `time`, in seconds.
    columns : tuple of str, optional
        The names of all the file's columns.
    notes : tuple of str, optional
        What was skipped or assumed in reading. Show these to the user.
    labels : dict, optional
        For a table of up to 2000 rows that is read with ``time="none"``, the cells of each column
        as text, by the column's name.
    full_notes : tuple of Note, optional
        The same notes, each with its kind and its channel.

    See Also
    --------
    read : Make a record from a file.

    Examples
    --------
    >>> import numpy as np
    >>> record = Record("test.csv", tuple(Channel(n, "m", np.zeros(9)) for n in ("RW1", "RW2")))
    >>> record["rw2"]
    <Channel RW2 [m]: 9 samples>
    >>> [channel.name for channel in record.select(2, "rw*")]
    ['RW2', 'RW1']
    """

    source: str
    channels: tuple[Channel, ...]
    time: Floats | None = None
    dt: float | None = None
    columns: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    labels: dict[str, tuple[str, ...]] = attrs.field(factory=dict, kw_only=True)
    full_notes: tuple[Note, ...] = attrs.field(default=(), kw_only=True)

    @property
    def names(self) -> tuple[str, ...]:
        """The names of the channels."""
        return tuple(channel.name for channel in self.channels)

    def select(self, *keys: str | int) -> tuple[Channel, ...]:
        """Choose channels by name, pattern or number.

        Parameters
        ----------
        *keys : str or int
            A name in any letter case, a pattern with ``*`` and ``?``, or a number from 1. A
            string of digits is a number unless a channel has that name. A pattern chooses
            auxiliary channels only if it fits no others. No keys are the same as ``"*"``.

        Returns
        -------
        tuple of Channel
            Each channel once, in the order asked.

        Raises
        ------
        RecordError
            If a key fits no channel. The message lists the channels.
        """
        if not keys:
            return _measured(self.channels)
        return tuple(dict.fromkeys(channel for key in keys for channel in self._find(key)))

    def __getitem__(self, key: str | int) -> Channel:
        first, *others = self._find(key)
        if others:
            raise RecordError(
                f"{self.source}: {key!r} fits {len(others) + 1} channels; "
                f"choose one by its number: {self._listing((first, *others))}"
            )
        return first

    def __contains__(self, key: str | int | Channel) -> bool:
        return key in self.channels if isinstance(key, Channel) else bool(self._matches(key))

    def __iter__(self) -> Iterator[Channel]:
        return iter(self.channels)

    def __len__(self) -> int:
        return len(self.channels)

    def __repr__(self) -> str:
        step = "" if self.dt is None else f", dt={self.dt:.6g} s"
        return f"<Record {self.source}{step}: {self._listing(self.channels)}>"

    def _find(self, key: str | int) -> tuple[Channel, ...]:
        if found := self._matches(key):
            return found
        shown = key if isinstance(key, str) else operator.index(key)
        raise RecordError(
            f"{self.source}: there is no channel {shown!r}; "
            f"the channels are {self._listing(self.channels, str(key))}"
        )

    def _matches(self, key: str | int) -> tuple[Channel, ...]:
        if not isinstance(key, str):
            number = operator.index(key)
            return self.channels[number - 1 : number] if number >= 1 else ()
        key = key.strip()
        if exact := tuple(channel for channel in self.channels if channel.name == key):
            return exact
        # Not fnmatch: square brackets hold a unit here, not a set of characters.
        pattern = re.escape(key.casefold()).replace(r"\*", ".*").replace(r"\?", ".")
        for spellings in (_spellings, operator.attrgetter("aliases")):
            if found := tuple(
                channel
                for channel in self.channels
                if any(re.fullmatch(pattern, name.casefold()) for name in spellings(channel))
            ):
                return _measured(found)
        return self._matches(int(key)) if key.isdecimal() else ()

    def _listing(self, channels: tuple[Channel, ...], sought: str = "") -> str:
        """The channels with their numbers. Of very many, those that are most likely meant."""
        wanted = set(channels)
        listed = [(n, channel) for n, channel in enumerate(self.channels, 1) if channel in wanted]
        many = len(listed) > MAX_LISTED
        if many:
            ranks = {name: rank for rank, name in enumerate(likely_first(self.names))}
            part = sought.casefold().strip("*?")
            listed.sort(
                key=lambda item: (
                    part not in item[1].name.casefold(),
                    item[1].auxiliary,
                    ranks[item[1].name],
                )
            )
        entries = [f"{number}: {channel.name}" for number, channel in listed]
        return some_of(entries, _LIKELY_LISTED if many else MAX_LISTED)


def _measured(channels: tuple[Channel, ...]) -> tuple[Channel, ...]:
    return tuple(channel for channel in channels if not channel.auxiliary) or channels


def _spellings(channel: Channel) -> Iterator[str]:
    """The name alone, without its group, and with its unit as a header writes it."""
    yield channel.name
    yield channel.name.rpartition("/")[2]
    for form in ("{}[{}]", "{} [{}]", "{}({})", "{} ({})") if channel.unit else ():
        yield form.format(channel.name, channel.unit)
