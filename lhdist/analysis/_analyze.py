"""`analyze`, the way from files to design values."""

import functools
import inspect
from collections.abc import Callable, Iterable
from typing import Any, Literal, ParamSpec

import attrs
from scipy.stats import rv_continuous

from lhdist._blend import Blend
from lhdist.analysis._channel import conclude
from lhdist.analysis._results import Analysis, ChannelResult, Failure
from lhdist.analysis._settings import THREE_HOURS, Level, Quantity, Settings
from lhdist.analysis._sources import Readable, gather, listed
from lhdist.records import read

_P = ParamSpec("_P")

READ_OPTIONS = tuple(inspect.signature(read).parameters)[1:]


def _listing_its_options(function: Callable[_P, Analysis]) -> Callable[_P, Analysis]:
    """Answer a misspelled keyword with the right ones, as Python does only from 3.13."""
    known = tuple(inspect.signature(function).parameters)

    @functools.wraps(function)
    def wrapper(*args: _P.args, **options: _P.kwargs) -> Analysis:
        if unknown := [name for name in options if name not in known]:
            raise TypeError(f"unknown option {unknown[0]}; the options are {', '.join(known[2:])}")
        return function(*args, **options)

    return wrapper


@_listing_its_options
def analyze(
    sources: Readable | Iterable[Readable],
    channels: str | int | Iterable[str | int] = (),
    *,
    peaks: bool = False,
    quantity: Quantity = "crests",
    start: float | None = None,
    end: float | None = None,
    low_pass: float | None = None,
    screen: bool = True,
    keep_flagged: bool = False,
    unit: str | None = None,
    scale: float | None = None,
    pool: bool = False,
    method: Literal["blend", "lh"] | Blend | None = None,
    distribution: str | rv_continuous | None = None,
    eta: Level | None = None,
    trim_top: int = 0,
    duration: float = THREE_HOURS,
    fractile: float = 0.9,
    air_gap: float | None = None,
    still_water: float | Literal["mean"] | None = None,
    incident: str | int | None = None,
    depth: float | None = None,
    short_crested: bool = False,
    resamples: int = 1000,
    confidence: float = 0.95,
    seed: int = 0,
    dt: float | None = None,
    time: str | int | None = None,
    time_unit: str | None = None,
    dates: str | None = None,
    missing: float | str | Iterable[float | str] | None = None,
    decimal: str | None = None,
    delimiter: str | None = None,
    encoding: str | None = None,
    sheet: str | int | None = None,
    member: str | int | None = None,
    ignore_flags: bool = False,
    default_method: str | None = None,
) -> Analysis:
    """Give the design maxima of measured records, and say whether they clear the deck.

    Each channel is screened for faults, cut into waves and fitted. A channel or a file that fails
    does not stop the others: see `Analysis.complete`. There are no Python warnings; each result
    has its own `warnings` and `findings`.

    Options that point into a file are at model scale, in the file's own clock and unit. Options
    that state the design case are at full scale, in metres and seconds, as are all results.

    Parameters
    ----------
    sources : path, Record, pandas.DataFrame or xarray.Dataset, or a list of them
        The files or data to analyse.
    channels : str or int, or a list of them, optional
        The channels to analyse, by name, by a pattern such as ``"RW*"``, or by number from 1.
        The default is all.
    peaks : bool, optional
        Whether the channels hold peaks, not a record in time. Peaks give return levels, but no
        maxima in a duration and no verdict.
    quantity : {"crests", "troughs", "heights", "gaps"}, optional
        What to fit. With "gaps" a channel is the distance from the deck down to the water, and
        the loss of gap in each wave is fitted.
    start, end : float, optional
        The part of the record to use, in seconds on the file's clock. If that clock is a date,
        seconds from the start of the record serve too.
    low_pass : float, optional
        The cutoff of a filter against noise, in hertz on the file's clock.
    screen : bool, optional
        Whether to check the record for faults. Without the checks, no deck is called clear.
    keep_flagged : bool, optional
        Whether to keep the waves that the checks flag.
    unit : str, optional
        The unit of the channels for which the file gives none, such as ``"mm"``.
    scale : float, optional
        The Froude scale: 60 for a 1:60 model. Lengths grow by it, and periods by its square root.
    pool : bool, optional
        Whether the files are runs in one sea state. Channels of one name are then fitted together.
    method : {"blend", "lh"} or lhdist.Blend, optional
        How to fit: by `lhdist.Blend`, which averages several fits, or by `lhdist.LH` at one level.
        The default is "blend", but it is "lh" if `distribution`, `eta` or `peaks` is given.
    distribution : str or scipy.stats.rv_continuous, optional
        The family to fit, or its name. The default is `lhdist.weibull3`.
    eta : int, "auto" or "kurtosis", optional
        The level of the LH-moments, or the rule that chooses it. The default is "auto".
    trim_top : int, optional
        For a record with a clipped top: about one for each percent of waves that are clipped.
    duration : float, optional
        The length of the storm in seconds, at full scale.
    fractile : float, optional
        The probability with which the storm's maximum stays below `quantile_maximum`. The verdict
        rests on that value.
    air_gap : float, optional
        The height of the deck above still water in metres, at full scale.
    still_water : float or "mean", optional
        What the channels read in still water, in the file's unit. By default a mean level above
        zero is taken off the margin, and one below zero is not added to it.
    incident : str or int, optional
        The channel that holds the undisturbed wave. The other channels are then also corrected
        for the luck of the wave train: see `Correction`. It may be in a calibration file among
        `sources`. Write ``"FILE:CHANNEL"`` if other files have a channel of the same name.
    depth : float, optional
        The water depth in metres at full scale, for `incident`. The default is deep water.
    short_crested : bool, optional
        Whether the incident waves spread over several directions.
    resamples : int, optional
        The number of bootstrap resamples: at least 100, or 0 for no intervals.
    confidence : float, optional
        The confidence of the two-sided intervals.
    seed : int, optional
        The seed of the resamples. Each channel starts from it.
    dt, time, time_unit, dates, missing, decimal, delimiter, encoding, sheet : optional
        How to read the files, as in `lhdist.records.read`. An ordinary file needs none of these.
    member : str or int, optional
        The file to read in each zip archive, by name or by number from 1. With a pattern such as
        ``"*"`` or ``"run*.csv"``, each file that it fits is analysed as if it were listed alone.
    ignore_flags : bool, optional
        Keep the samples that a file itself flags or marks as bad.
    default_method : str, optional
        Only so that ``analyze(path, **settings.to_dict())`` works; see `Settings.to_dict`.

    Returns
    -------
    Analysis
        The result of each channel, and the verdict.

    Raises
    ------
    ValueError
        If an option is bad, if no file can be read and has the channels, or if no file has the
        `incident` channel.

    See Also
    --------
    lhdist.report.as_text : The result as the command prints it.
    lhdist.report.write_html : The result as a page with plots.

    Examples
    --------
    >>> from lhdist.analysis import simulated_test
    >>> analysis = analyze(simulated_test(), "under-deck", incident="incident", air_gap=25)
    >>> probe = analysis["under-deck"]
    >>> print(f"{probe.corrected.quantile_maximum.value:.0f} m, {probe.deck.verdict}")
    18 m, clear
    """
    given = dict(locals())
    settings = Settings(**{name: given[name] for name in attrs.fields_dict(Settings)})
    read_options: dict[str, Any] = {
        n: given[n] for n in READ_OPTIONS if given[n] is not None and given[n] is not False
    }
    several = isinstance(channels, Iterable) and not isinstance(channels, str)
    keys: Any = (*channels,) if several else (channels,)  # type: ignore[misc]

    files, groups, incidents = gather(listed(sources, read_options), keys, settings, read_options)
    outcomes = [conclude(parts, n_files, incidents) for parts, n_files in groups]
    return Analysis(
        tuple(outcome for outcome in outcomes if isinstance(outcome, ChannelResult)),
        tuple(outcome for outcome in outcomes if isinstance(outcome, Failure)),
        tuple(files),
        settings,
        read_options,
    )
