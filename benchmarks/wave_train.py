"""Intervals, and the correction for the wave train, on simulated tests whose truth is known."""

import functools
from collections.abc import Iterator

import numpy as np

from benchmarks.harness import Table
from lhdist.analysis import analyze
from lhdist.records import Channel, Record
from lhdist.waves import SeaState, simulate, wave_number

SEA = SeaState(hs=12, tp=13.5)
DURATION, DT, FRACTILE = 10_800, 0.25, 0.9

#: So many tests are analysed, and the truth is read from the maxima of so many others.
TESTS, TRUTH_TESTS = 400, 5000

#: The last two are in the same waves as the others, before those are scaled to Hs.
PROBES = (
    *("incident", "amplified", "floating", "run-up", "resonant"),
    *("incident, free Hs", "run-up, free Hs"),
)
#: The amplified probe of another wave train.
UNRELATED = "unrelated"

#: Seas with higher crests than Forristall's have the second-order part times these factors.
STEEPER, STEEPER_TESTS = (1.0, 1.2, 1.4, 1.9), 200


def run() -> Iterator[Table]:
    maxima = np.array([[_probes(k, f).max(axis=1) for f in STEEPER] for k in range(TRUTH_TESTS)])
    seeds = range(20 * TRUTH_TESTS, 20 * TRUTH_TESTS + TESTS)
    yield from tables([_analyzed(seed) for seed in seeds], maxima[:, 0])
    tests = [[_corrected(seed, f) for seed in seeds[:STEEPER_TESTS]] for f in STEEPER]
    yield steeper_table(tests, maxima)


def _transfer(omega: np.ndarray) -> list[np.ndarray]:
    """Of the incident wave, and of the amplified, floating and resonant probes."""
    k = wave_number(omega)
    short = omega**4 / (omega**4 + SEA.peak_frequency**4)
    # A semi-submersible: the forces on its columns and pontoons cancel at a period of 20 s.
    force = (1 - (omega * 20 / (2 * np.pi)) ** 2) * np.exp(-20 * k)
    heave = force * _oscillator(omega, period=22, damping=0.2)
    resonant = np.exp(-40j * k) * _oscillator(omega, period=8, damping=0.1)
    return [np.ones_like(omega), 1 + 0.35 * short, 1 - heave, resonant]


def _oscillator(omega: np.ndarray, period: float, damping: float) -> np.ndarray:
    ratio = omega * period / (2 * np.pi)
    return 1 / (1 - ratio**2 + 2j * damping * ratio)


def _run_up(amplified: np.ndarray) -> np.ndarray:
    return amplified + 0.08 * np.maximum(amplified - 5, 0) ** 2


@functools.lru_cache(maxsize=2)
def _orders(seed: int) -> tuple[np.ndarray, np.ndarray]:
    linear = simulate(SEA, DURATION, DT, order=1, rng=seed, transfer=_transfer)
    return linear, simulate(SEA, DURATION, DT, rng=seed) - linear[0]


def _probes(seed: int, steeper: float = 1.0) -> np.ndarray:
    """A row for each of `PROBES`. The wave train is scaled to Hs, as a basin does."""
    linear, second = _orders(seed)
    stokes = steeper * second
    gain = SEA.sigma / linear[0].std()
    incident, amplified, floating = gain * linear[:3] + gain**2 * stokes
    scaled = [incident, amplified, floating, _run_up(amplified), gain * linear[3]]
    probes = np.array([*scaled, linear[0] + stokes, _run_up(linear[1] + stokes)])
    return probes - probes.mean(axis=1, keepdims=True)


def _analyzed(seed: int) -> dict[str, dict]:
    """The JSON of each probe of one test, with the default settings."""
    probes = {**dict(zip(PROBES, _probes(seed), strict=True)), UNRELATED: _probes(seed + 1)[1]}
    record = Record("test", tuple(Channel(k, "m", v, dt=DT) for k, v in probes.items()))
    scaled = [name for name in probes if "free" not in name]
    analyses = analyze(record, scaled, incident="incident"), analyze(record, "*free*")
    return {c.name: c.to_dict() for analysis in analyses for c in analysis.channels}


def _corrected(seed: int, steeper: float) -> dict[str, dict]:
    probes = zip(PROBES, _probes(seed, steeper), strict=True)
    record = Record("test", tuple(Channel(k, "m", v, dt=DT) for k, v in probes))
    return {c.name: c.to_dict() for c in analyze(record, PROBES[1:4], incident="incident").channels}


def _truths(maxima: np.ndarray) -> dict[str, float]:
    # The mean of the neighbouring quantiles is steadier than the fractile alone.
    fractiles = np.quantile(maxima, np.linspace(FRACTILE - 0.02, FRACTILE + 0.02, 21), axis=0)
    return dict(zip(PROBES, fractiles.mean(axis=0), strict=True))


def steeper_table(seas: list[list[dict[str, dict]]], maxima: np.ndarray) -> Table:
    rows = []
    for k, tests in enumerate(seas):
        truths = _truths(maxima[:, k])
        model = np.mean([test["amplified"]["corrected"]["reference_maximum"] for test in tests])
        for name in PROBES[1:4]:
            _, low, high = _errors([test[name]["corrected"] for test in tests], truths[name])
            kinds = [{finding["kind"] for finding in test[name]["findings"]} for test in tests]
            silent = np.array(["incident_departs" not in found for found in kinds])
            shares = (high < 0, (high < 0) & silent, low > 0, ~silent, high - low)
            excess = truths["incident"] / model - 1
            rows.append((f"{excess:.1%}", name, *(f"{share.mean():.1%}" for share in shares)))
    return Table(
        "The corrected 95% interval when the true crests stand above Forristall's",
        ("above by", "probe", "too low", "without a warning", "too high", "warned", "width"),
        rows,
        [
            f"{len(seas[0])} tests for each sea, whose second-order part is made larger. The first "
            "column is for the true 90% maximum of the incident wave."
        ],
    )


def tables(tests: list[dict[str, dict]], maxima: np.ndarray) -> Iterator[Table]:
    truths = _truths(maxima)
    truths[UNRELATED] = truths["amplified"]
    errors, coverage = [], []
    for name, truth in truths.items():
        results = [test[name] for test in tests]
        corrections = [result["corrected"] for result in results if result["corrected"]]
        plain = _errors(results, truth)
        corrected = _errors([result["corrected"] or result for result in results], truth)
        coverage.append(
            (name, *_coverage(plain), *(_coverage(corrected) if corrections else "---"))
        )
        if name != "incident" and "free" not in name:
            before, after = (np.sqrt(np.mean(e[0] ** 2)) for e in (plain, corrected))
            slope = f"{np.mean([c['slope'] for c in corrections]):.2f}" if corrections else "-"
            share = f"{len(corrections) / len(tests):.0%}"
            errors.append(
                (name, share, slope, f"{before:.1%}", f"{after:.1%}", f"{after / before:.2f}")
            )

    kinds = [{finding["kind"] for finding in test["incident"]["findings"]} for test in tests]
    yield Table(
        f"The correction for the wave train, in {len(tests)} simulated tests",
        ("probe", "tests corrected", "mean slope", "RMSE, plain", "RMSE, corrected", "ratio"),
        errors,
        [
            f"Each test is three hours of a second-order sea, scaled to Hs {SEA.hs:g} m, with Tp "
            f"{SEA.tp:g} s and default settings. The errors are those of the 90% maximum. Its true "
            f"value is read from the largest crests of {len(maxima)} other tests. The floating "
            "probe moves with a semi-submersible. The resonant one is 40 m away and has a natural "
            "period of 8 s. The unrelated one is in other waves. "
            f"In {np.mean(['incident_departs' in found for found in kinds]):.1%} of the tests, a "
            "false warning said that the incident crests differ from Forristall's."
        ],
    )
    yield Table(
        "The 95% interval of the 90% maximum in those tests",
        (
            "probe",
            *("plain: covers", "wholly below", "width"),
            *("corrected: covers", "wholly below", "width"),
        ),
        coverage,
        [
            "The crests come in groups, as at sea. With free Hs, the waves are not scaled, so each "
            "test's Hs scatters by chance too. The width is the mean, as a share of the truth. "
            f"A coverage of 95% has a standard error of {np.sqrt(0.95 * 0.05 / len(tests)):.1%}."
        ],
    )


def _errors(results: list[dict], truth: float) -> np.ndarray:
    """Relative errors: a row for the value, and one for each end of its interval."""
    rows = [(r["quantile_maximum"], *r["intervals"]["quantile_maximum"]) for r in results]
    return np.transpose(rows) / truth - 1


def _coverage(errors: np.ndarray) -> list[str]:
    _, low, high = errors
    shares = ((low <= 0) & (high >= 0), high < 0, high - low)
    return [f"{share.mean():.1%}" for share in shares]
