"""Asymmetry factors from a model test."""

from collections import Counter
from collections.abc import Callable, Iterator
from typing import Any

import attrs
import numpy as np
from numpy.typing import ArrayLike

from lhdist._lib import Floats, RangeWarning, RecordWarning, collected, warn
from lhdist.airgap._deck._deck import Calibration, Deck
from lhdist.airgap._deck._probes import Probe, Results, read_results
from lhdist.airgap._deck._upwell import Upwell, upwell
from lhdist.airgap._hull._motions import Motions
from lhdist.airgap._hull._surface import Surface
from lhdist.waves import SeaState

#: The variance at three factors gives its parabola.
_NODES = (1.2, 2.0, 3.0)
#: No water climbs so high; a factor above this comes from a wrong unit, scale or sea.
_LARGEST_FACTOR = 6.0
#: Outside these, a factor is possible but more likely a mistake.
_USUAL_FACTORS = (0.5, 3.0)
_OF_PROBE = ("record", "maximum", "corrected", "offset")
_OF_RESULTS = ("source", "duration", "fractile", "confidence")


def calibrate(
    deck: Deck,
    motions: Motions | None,
    analysis: Any,
    sea: SeaState,
    heading: float,
    *,
    surface: Surface | None = None,
    spreading: float | None = None,
) -> Deck:
    """Find the asymmetry factor of each point that had a probe in a model test.

    A probe that is fixed to the deck measures the upwell itself, with its run-up. A test can raise
    a point's factor. To allow a lower one, give the `Deck` that factor; the test still raises it
    to its own. For several tests, pass the result to the next call.

    Parameters
    ----------
    deck : Deck
        Its points match the probes by name, in upper or lower case.
    motions : Motions or None
        Those of the tested platform, at full scale. None is a fixed platform.
    analysis : lhdist.analysis.Analysis, dict, str or path
        The crests or the gaps of a test in one sea: the result of `lhdist.analysis.analyze`, its
        dict, or the file that ``lhdist analyze --json`` wrote.
    sea : lhdist.waves.SeaState
        The tested sea, at full scale.
    heading : float
        The direction in which its waves travelled, in degrees. The motions must have it.
    surface : Surface, optional
        The computed surface, if `check_deck` will get one.
    spreading : float, optional
        The exponent n of the tested sea's cos^n spreading. The default is a long-crested sea.

    Returns
    -------
    Deck
        With the factors to use in ``asymmetry``, and each `Calibration` in ``tests``.

    Raises
    ------
    ValueError
        If the results are of troughs or heights, or have no maxima; if a point's probe is not a
        length, or is at another scale than the sea; or if the motions lack the heading.

    Warns
    -----
    RecordWarning
        Of a probe that has no point, no result, no interval or no unit, or that is in doubt.
    RangeWarning
        If no factor gives a probe's maximum, or only an unlikely one; and as `upwell` does.

    See Also
    --------
    check_deck : Find the margins, with the tests' intervals in theirs.

    Notes
    -----
    The factor is the one with which `upwell` gives the probe's ``quantile_maximum``, for the
    duration and the fractile of the analysis. The variance is a quadratic in the factor, and the
    larger root is taken. The ends of the probe's interval give those of the factor.

    A maximum that was corrected for the wave train is used only where it is the higher one. A mean
    level that the analysis took off its margin is added. The factor also holds the slow motions
    of the test. It serves at every heading, and in seas about as steep as the tested one.

    Examples
    --------
    >>> from lhdist.analysis import analyze, simulated_test
    >>> analysis = analyze(simulated_test(), "run-up")
    >>> deck = Deck([(0, 0), (30, 25)], air_gap=24, names=["centre", "run-up"])
    >>> calibrate(deck, None, analysis, SeaState(hs=12, tp=13.5), 180).asymmetry.round(1)
    array([1.2, 1.8])
    """
    if not isinstance(deck, Deck) or not isinstance(sea, SeaState) or np.ndim(heading):
        raise TypeError(
            "calibrate takes a Deck, whose names match the probes, and the one SeaState and the "
            "one heading of the test"
        )
    results = read_results(analysis, sea)

    def predicted(points: Floats, factors: ArrayLike) -> Upwell:
        return upwell(
            sea, motions, points, heading, surface, factors, spreading, duration=results.duration
        )

    tests, used = [list(each) for each in deck.tests], deck.asymmetry.copy()
    with collected() as caught:
        predicted(deck.points, deck.asymmetry)  # for its errors and warnings
        _warn_of_results(results, spreading)
        for index, probe in _matches(deck, results):
            if not (factors := _factors(probe, deck.points[index], predicted, results)):
                continue
            test = Calibration(
                asymmetry=factors[0],
                interval=(factors[1], factors[2]) if probe.interval else None,
                untested=tests[index][0].untested if tests[index] else float(used[index]),
                sea=sea,
                heading=float(heading),
                spreading=spreading,
                moving=motions is not None,
                computed_surface=surface is not None,
                **{name: getattr(probe, name) for name in _OF_PROBE},
                **{name: getattr(results, name) for name in _OF_RESULTS},
            )
            tests[index].append(test)
            used[index] = max(used[index], test.asymmetry)
    messages = {str(each): each for each in caught}
    for message, each in messages.items():
        warn(message, type(each), each.kind)
    warnings = (*deck.warnings, *messages)
    return attrs.evolve(deck, asymmetry=used, tests=tests, warnings=warnings)


def _titled(results: Results, *names: str) -> str:
    where = f" in {results.source}" if results.source else ""
    return f"the probe{'s' * (len(names) > 1)} {', '.join(names)}{where}"


def _warn_of_results(results: Results, spreading: float | None) -> None:
    title = results.source or "the test"
    for cause in results.lost:
        warn(
            f"a part of {title} has no result, and gives no factor; {cause}",
            RecordWarning,
            "lost_probe",
        )
    if results.short_crested and spreading is None:
        warn(
            f"{title} was analysed as short-crested, but its factors are for a long-crested sea; "
            "give its spreading (--test-spreading)",
            RangeWarning,
            "other_sea",
        )


def _matches(deck: Deck, results: Results) -> Iterator[tuple[int, Probe]]:
    """Each probe that has a point, with the index of that point."""
    # A calibration of the waves may have a channel of the same name as a probe on the model.
    on_model = Counter(probe.name for probe in results.probes if not probe.is_incident)
    plain = [name.strip().casefold() for name in deck.names]
    strays: dict[str, None] = {}
    for probe in results.probes:
        places = [i for i, name in enumerate(deck.names) if name == probe.name]
        places = places or [i for i, name in enumerate(plain) if name == probe.name.casefold()]
        title = _titled(results, probe.name)
        if probe.is_incident and (on_model[probe.name] or not places):
            continue
        if not places:
            strays[probe.name] = None
            continue
        if len(places) > 1:
            raise ValueError(f"{title} fits {len(places)} points; give each point its own name")
        if probe.refusal:
            raise ValueError(f"{title} {probe.refusal}")
        remarks = dict(probe.remarks)
        if probe.is_incident:
            remarks["probe_in_doubt"] = "is the incident wave, and so is not fixed to the deck"
        if (count := on_model[probe.name]) > 1:
            remarks["several_runs"] = (
                f"has {count} results. All are taken for the one stated sea, and the highest "
                "governs; analyse runs in one sea with --pool, and each other sea apart"
            )
        for kind, remark in remarks.items():
            warn(f"{title} {remark}", RecordWarning, kind)
        yield places[0], probe
    if strays:
        warn(
            f"the deck has no point for {_titled(results, *strays)}; a probe is used only if a "
            f"point has its name, such as {deck.names[0]}",
            RecordWarning,
            "probe_without_point",
        )


def _factors(
    probe: Probe, point: Floats, predicted: Callable[[Floats, ArrayLike], Upwell], results: Results
) -> list[float]:
    """Those of the maximum and of its interval's ends, or none if the maximum is out of reach."""
    heights = np.maximum([probe.maximum, *(probe.interval or ())], 0)
    with collected():
        parabola = np.polyfit(_NODES, np.square(predicted(np.tile(point, (3, 1)), _NODES).sigma), 2)
        vertex, factors = -parabola[1] / (2 * parabola[0]), np.full(heights.size, _NODES[0])
        # The number of waves depends on the factor too, so this takes a few steps.
        for _ in range(30):
            last, found = factors, predicted(np.tile(point, (factors.size, 1)), factors)
            lack = found.sigma**2 * ((heights / found.quantile(results.fractile)) ** 2 - 1)
            excess = (last - vertex) ** 2 + lack / parabola[0]
            factors = np.maximum(vertex + np.sqrt(np.maximum(excess, 0)), 0.01)
            if np.allclose(factors, last, rtol=1e-8):
                break

    title = f"{_titled(results, probe.name)} has a maximum of {probe.maximum:.3g} m"
    advice = "check its unit and scale, its point's place, and the test's sea and heading"
    if factors[0] > _LARGEST_FACTOR:
        raise ValueError(f"{title}, which needs the factor {factors[0]:.3g}; {advice}")
    if excess[0] < 0 or factors[0] <= 0.01:
        message = f"{title}, which is lower than any factor gives, so it is not used; {advice}"
        warn(message, RangeWarning, "no_factor")
        return []
    if not _USUAL_FACTORS[0] < factors[0] < _USUAL_FACTORS[1]:
        message = f"{title}, which gives the unlikely factor {factors[0]:.3g}; {advice}"
        warn(message, RangeWarning, "unlikely_factor")
    return factors.tolist()
