"""The correction of a channel's maxima for the luck of the wave train."""

import math
from collections.abc import Iterator, Mapping
from typing import Any

import attrs
import numpy as np
from scipy import special

from lhdist._lib import Floats, Ints, collected, rows_per_block
from lhdist.analysis._design import DesignValue, per_wave, with_intervals
from lhdist.analysis._realisation import Realisation
from lhdist.analysis._settings import Settings
from lhdist.analysis._wave_train._incident import NoCorrectionError, Pairing
from lhdist.analysis._wave_train._reference import allowance
from lhdist.results import fit, maxima
from lhdist.waves import Finding, Severity

#: Enough to make the noise of the slope small beside its error. The seed is fixed, so that the
#: corrected values depend on the records alone.
RESAMPLES, SEED = 200, 0

#: A few wave groups decide a maximum, so the regression is as good as one on so many points.
GROUPS = 8

#: The standard error of Forristall's value for simulated second-order seas.
SECOND_ORDER_ERROR = 0.003
#: A fit tends to be too low for a tail that is steeper than the incident wave's. This is that
#: error for each unit of slope above 1. All three were set on simulated tests.
STEEPER_ERROR = 0.03

#: A note tells if the incident record covers less than this share of the channel's waves.
WELL_COVERED = 0.9
#: A warning tells of a slope below this.
WEAK_SLOPE = 0.2


@attrs.frozen(kw_only=True)
class Correction:
    r"""A channel's maxima, corrected for the luck of the wave train.

    The highest waves of one test are higher or lower than is usual for its sea state, and every
    probe shares that luck. The incident wave shows the luck, so it can be taken out.

    Parameters
    ----------
    expected_maximum, quantile_maximum : DesignValue
        The corrected mean and fractile of the largest peak in the duration.
    slope : float
        The percent by which the channel's `quantile_maximum` rises for each percent of the
        incident wave's. The expected maximum has a slope of its own.
    incident : str
        The name of the incident channel.
    incident_maximum, reference_maximum : float
        The same fractile in metres, of the incident crests and of Forristall's.
    hs, t1 : float
        The significant height in metres and the mean period in seconds of the incident wave,
        at full scale.
    lags : tuple of float
        For each of the channel's files, the time of a wave in this channel minus its time in
        the incident channel. It is in seconds on the clocks of the files, so at model scale if
        the records were scaled.
    correlation : float
        The correlation of the two records at that lag; the lowest, if files were pooled.

    See Also
    --------
    analyze : Gives corrections when it is called with `incident`.
    lhdist.waves.forristall : The reference.

    Notes
    -----
    The same design value is fitted in the same way to the channel (:math:`R`) and to the incident
    crests of the same time (:math:`I`). With :math:`F` that value for Forristall's crests, the
    corrected value is

    .. math:: \log C = \log R - s \, (\log I - \log F).

    This carries Sweetman's regression over to the fitted tail. The slope :math:`s` is the
    regression of :math:`\log R` on :math:`\log I` over 200 resamples, which draw the same blocks
    of about 15 waves from both records. A few wave groups decide a maximum, so a weak regression
    is mostly chance. With :math:`r^2` the share of variance that it explains and
    :math:`\nu = 8`, the slope is therefore multiplied by :math:`\nu r^2 / (\nu r^2 + 1 - r^2)`,
    and it is never negative.

    The interval starts from the plain one, on a log scale. Each side keeps the share of its width
    that the incident wave does not explain, and grows with the error of the slope. Two standard
    errors, found in simulated tests, are added to that: :math:`0.003 \, s` for Forristall's value,
    and :math:`0.03 \, r^2 (s - 1)` upwards for a slope above 1, since fits tend to be too low under
    run-up.

    Real crests often stand above Forristall's, and the correction takes that height away. So the
    upper end is then raised as if the true :math:`F` were 5% higher. It is raised further if the
    highest tenth of the incident crests allows more: by the upper confidence limit of their excess
    over the model, times :math:`F` over their mean. If they stand below the model, the lower end
    is lowered by their shortfall times the same ratio.

    References
    ----------
    B. Sweetman, "Practical airgap prediction for offshore structures".
    """

    expected_maximum: DesignValue
    quantile_maximum: DesignValue
    slope: float
    incident: str
    incident_maximum: float
    reference_maximum: float
    hs: float
    t1: float
    lags: tuple[float, ...]
    correlation: float

    def to_dict(self) -> dict[str, Any]:
        """Give plain values for JSON.

        Returns
        -------
        dict
            The attributes by name, with the two intervals under "intervals".
        """
        values = attrs.asdict(self, recurse=False)
        designs = {name: values.pop(name) for name in ("expected_maximum", "quantile_maximum")}
        return with_intervals(designs) | values | {"lags": list(self.lags)}


def correct(
    sample: Realisation,
    designs: Mapping[Any, DesignValue],
    pairing: Pairing,
    model: Any,
    settings: Settings,
) -> Correction:
    """Correct the plain `designs` of `sample`, given Forristall's `model` of the incident sea."""
    sea = pairing.sea
    peak_blocks, crest_blocks, draws = _draw_blocks(pairing)
    responses = _log_maxima(sample.peaks, peak_blocks, draws, sample.tz or math.nan, settings)
    incidents = _log_maxima(sea.crests, crest_blocks, draws, sea.tz, settings)
    n = settings.duration / sea.tz
    references = [maxima(model, n).mean(), model.isf(per_wave(n, settings.fractile))]
    errors = float(special.ndtri((1 + settings.confidence) / 2))
    (expected, _), (quantile, slope) = (
        _corrected(
            designs[name], y, x, reference, errors, allowance(sea.crests, model, reference, errors)
        )
        for name, y, x, reference in zip(
            ("expected", "quantile"), responses, incidents, references, strict=True
        )
    )
    return Correction(
        expected_maximum=expected,
        quantile_maximum=quantile,
        slope=slope,
        incident=pairing.incidents[0].name,
        incident_maximum=math.exp(incidents[1, 0]),
        reference_maximum=float(references[1]),
        hs=sea.hs,
        t1=sea.t1,
        lags=tuple(found.lag for found in pairing.matches),
        correlation=min(found.correlation for found in pairing.matches),
    )


def check_cover(pairing: Pairing) -> Iterator[Finding]:
    """Report an incident record that is much shorter than the channel's."""
    if (share := np.isin(pairing.peak_blocks, pairing.crest_blocks).mean()) < WELL_COVERED:
        yield Finding(
            "partly_corrected",
            Severity.NOTE,
            f"the incident record covers only {share:.0%} of this channel's waves, so the "
            "correction takes out only a part of the luck",
        )


def check_slope(corrected: Correction) -> Iterator[Finding]:
    """Report a channel whose highest peaks hardly follow those of the incident wave."""
    if corrected.slope < WEAK_SLOPE:
        yield Finding(
            "weak_slope",
            Severity.WARNING,
            f"the highest peaks of this channel hardly follow those of {corrected.incident} (the "
            f"slope is {corrected.slope:.2f}), so the corrected values are nearly the plain ones "
            "and still hold the luck of the wave train; pool runs in other wave trains",
        )


def _draw_blocks(pairing: Pairing) -> tuple[Ints, Ints, Ints]:
    """Both sets of blocks numbered from 0, and how often each resample draws each block.

    The first row is the record itself. Blocks with and without incident crests are drawn apart,
    so that each resample holds about as many waves of both as the records do.
    """
    labels = np.union1d(pairing.peak_blocks, pairing.crest_blocks)
    shared = np.isin(labels, pairing.crest_blocks)
    draws, rng = np.ones((1 + RESAMPLES, labels.size), np.intp), np.random.default_rng(SEED)
    for kind in (shared, ~shared):
        if count := np.count_nonzero(kind):
            draws[1:, kind] = rng.multinomial(count, np.full(count, 1 / count), RESAMPLES)
    return (
        labels.searchsorted(pairing.peak_blocks),
        labels.searchsorted(pairing.crest_blocks),
        draws,
    )


def _log_maxima(peaks: Floats, blocks: Ints, draws: Ints, tz: float, settings: Settings) -> Floats:
    """The logarithms of the expected maximum and of the fractile, for each row of `draws`."""
    n, step = settings.duration / tz, 16 * rows_per_block(peaks.size)
    found = []
    # A resample without an exact fit counts with its nearest one, as in any bootstrap.
    with collected(), np.errstate(all="ignore"):
        for start in range(0, len(draws), step):
            samples = _resampled(peaks, blocks, draws[start : start + step])
            fits = fit(settings.distribution, samples, method=settings.estimator, axis=-1)
            found.append(
                np.log([fits.expected_maximum(n), fits.isf(per_wave(n, settings.fractile))])
            )
    return np.hstack(found)


def _resampled(peaks: Floats, blocks: Ints, draws: Ints) -> Floats:
    """Rows of the peaks in the drawn blocks, all as long as the sample, which makes them a batch.

    The length is evened out among the smallest peaks, so every high level is exceeded as often
    as in the drawn time.
    """
    order = np.argsort(peaks)[::-1]
    above = np.minimum(np.cumsum(draws[:, blocks[order]], axis=1), peaks.size)
    above[:, -1] = peaks.size
    copies = np.diff(above, prepend=0)
    return np.repeat(np.tile(peaks[order], len(draws)), copies.ravel()).reshape(len(draws), -1)


def _corrected(
    plain: DesignValue,
    responses: Floats,
    incidents: Floats,
    reference: float,
    errors: float,
    allowed: tuple[float, float],
) -> tuple[DesignValue, float]:
    """The corrected value and its slope, from the logarithms for the record and its resamples.

    The interval spans so many standard `errors`, and what is `allowed` for the `reference`.
    """
    luck, responses, incidents = incidents[0] - math.log(reference), responses[1:], incidents[1:]
    fitted = np.isfinite(responses + incidents)
    if not (fitted.mean() > 0.5 and math.isfinite(luck) and min(plain.interval or [1]) > 0):
        raise NoCorrectionError(
            "the fits to resamples give no usable maxima; choose another --distribution or --eta"
        )
    (of_incident, shared), (_, of_response) = np.cov(incidents[fitted], responses[fitted])
    explained = min(max(shared, 0) ** 2 / (of_incident * of_response), 1.0)
    trust = GROUPS * explained / (GROUPS * explained + 1 - explained)
    slope = float(trust * max(shared, 0) / of_incident)
    value = plain.value * math.exp(-slope * luck)
    if plain.interval is None:
        return DesignValue(value), slope

    # What a weak regression seems to explain is mostly chance, and must not narrow the interval.
    unexplained = (1 - explained) / max(trust, 1 - explained)
    left = unexplained * (1 + trust**2 * luck**2 / of_incident / GROUPS)
    sides = math.sqrt(left) * np.log(np.divide(plain.interval, plain.value))
    steeper = STEEPER_ERROR * explained * max(slope - 1, 0)
    of_models = errors * np.hypot(slope * SECOND_ORDER_ERROR, [0, steeper])
    below, above = np.hypot(sides, of_models) + slope * np.array(allowed)
    return DesignValue(value, value * math.exp(-below), value * math.exp(above)), slope
