"""A deck check with the factor from one model test, against the truth of many simulated tests."""

import functools
from collections.abc import Iterator

import numpy as np

from benchmarks.harness import Table
from lhdist import airgap
from lhdist._lib import collected
from lhdist.analysis import analyze
from lhdist.records import Channel, Record
from lhdist.waves import GRAVITY, SeaState, simulate

TESTED = SeaState(hs=12, tp=13.5)
SEAS = {
    "the tested one": TESTED,
    "higher, as steep": SeaState(15, 15.1),
    "lower, as steep": SeaState(9.5, 12),
    "48% steeper": SeaState(14, 12),
}
POINT, HEADING, DURATION, DT = (40, 30), 180, 10_800, 0.4
PROBES = ("run-up by velocity", "run-up above 7 m", "no run-up")

#: So many tests are analysed, and each sea's truth is read from the maxima of so many others.
TESTS, TRUTH_TESTS = 200, 2000


def run() -> Iterator[Table]:
    motions = airgap.example_motions()
    transfer = airgap.relative_transfer(motions, POINT, HEADING)
    measured = functools.partial(_measured, transfer)
    guess = airgap.Deck([POINT] * len(PROBES), names=PROBES)

    decks = []
    for seed in range(TRUTH_TESTS, TRUTH_TESTS + TESTS):
        probes = zip(PROBES, measured(TESTED, seed), strict=True)
        record = Record("test", tuple(Channel(name, "m", x, dt=DT) for name, x in probes))
        analysis = analyze(record, air_gap=30, still_water=0)
        with collected():
            decks.append(airgap.calibrate(guess, motions, analysis, TESTED, HEADING))

    rows = []
    for title, sea in SEAS.items():
        maxima = [measured(sea, seed).max(axis=1) for seed in range(TRUTH_TESTS)]
        truth = np.quantile(maxima, 0.9, axis=0)
        with collected():
            plain, *checks = (
                airgap.check_deck(sea, motions, deck, headings=HEADING) for deck in (guess, *decks)
            )
        errors = np.array([check.quantile for check in checks]) / truth - 1
        low, high = np.moveaxis([check.test_intervals[None] for check in checks], 1, 0)
        fixed, rmse = plain.quantile / truth - 1, np.sqrt(np.mean(errors**2, axis=0))
        warned = np.mean([len(c.warnings) > len(c.deck.warnings) for c in checks])
        rows += [
            [
                *(probe, title, f"{truth[i]:.1f} m", f"{fixed[i]:+.1%}"),
                *(
                    f"{errors[:, i].mean():+.1%}",
                    f"{rmse[i]:.1%}",
                    f"{rmse[i] / abs(fixed[i]):.2f}",
                ),
                *(f"{np.mean(miss[:, i]):.1%}" for miss in (high < truth, low > truth)),
                f"{warned:.0%}",
            ]
            for i, probe in enumerate(PROBES)
        ]
    yield Table(
        "The 90% maximum in another sea, with the factor from one model test",
        [
            *("probe", "sea", "truth", "error of 1.2", "bias with the test", "RMSE with the test"),
            *("over the error of 1.2", "interval too low", "too high", "warned"),
        ],
        sorted(rows, key=lambda row: PROBES.index(row[0])),
        [
            f"{TESTS} simulated tests of three hours, with Hs {TESTED.hs:g} m and Tp "
            f"{TESTED.tp:g} s, at a corner of the example platform in head seas. The waves are of "
            f"second order. Each truth is from {TRUTH_TESTS} other tests. Run-up by velocity is "
            "twice the velocity head of the oncoming water. The other run-up adds 40% of the rise "
            "above a fixed height, so it does not scale with the sea. Without run-up the true "
            "factor is below 1.2, and neither a test nor its interval may go below that."
        ],
    )


def _measured(transfer: airgap.TransferFunction, sea: SeaState, seed: int) -> np.ndarray:
    """A row for each of `PROBES`, from still water."""
    upwell = simulate(sea, DURATION, DT, rng=seed, transfer=transfer)
    velocity = simulate(sea, DURATION, DT, order=1, rng=seed, transfer=lambda omega: omega)
    run_ups = (np.maximum(velocity, 0) ** 2 / GRAVITY, 0.4 * np.maximum(upwell - 7, 0), 0)
    return np.array([upwell + run_up for run_up in run_ups])
