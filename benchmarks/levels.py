"""Errors of the rules for the level, and of trimming, on simulated crests."""

import warnings
from collections.abc import Iterator

import numpy as np

from benchmarks import tails
from benchmarks.harness import Table, verdict
from lhdist import LH, weibull3

SAMPLES = 4000
LEVELS = (0, 10, "kurtosis", "auto")


def errors(tail: tails.Tail, x: np.ndarray, method: LH) -> np.ndarray:
    with warnings.catch_warnings(action="ignore"):
        return weibull3.fit(x, method=method, axis=-1).isf(0.001) / tails.quantile(tail, 0.001) - 1


def rmses(tail: tails.Tail, n: int, levels: tuple = LEVELS) -> list[float]:
    x = tails.draw(tail, (SAMPLES, n), seed=2)
    return [100 * np.sqrt(np.mean(errors(tail, x, LH(eta)) ** 2)) for eta in levels]


def run() -> Iterator[Table]:
    yield reference()
    yield others()
    yield clipped()


def reference() -> Table:
    found = {name: rmses(tail, 1000) for name, tail in tails.REFERENCE.items()}
    found["mean"] = np.mean(list(found.values()), axis=0)
    rows = [
        [name, *(f"{e:.1f}" for e in row), f"{row[3] / row[2]:.2f}"] for name, row in found.items()
    ]
    met = verdict(found["mean"][3] <= 0.85 * found["mean"][2])
    return Table(
        "RMSE of the Weibull's x(0.001) from 1000 crests, in percent",
        ["truth", "eta = 0", "eta = 10", "kurtosis", "auto", "auto / kurtosis"],
        rows,
        [f"{SAMPLES} samples a truth. The target for the mean is a ratio of 0.85: {met}."],
    )


def others() -> Table:
    rows = []
    for label, group in (
        ("tuned on", tails.REFERENCE | tails.TUNING),
        ("held out", tails.HELD_OUT),
    ):
        for n in (100, 300, 1000, 4000):
            ratios = {
                k: np.divide(*rmses(tail, n, ("auto", "kurtosis"))) for k, tail in group.items()
            }
            worst = max(ratios, key=ratios.get)
            figures = (f"{v:.2f}" for v in (np.mean(list(ratios.values())), ratios[worst]))
            rows.append(
                [f"{len(group)} {label}", n, *figures, worst, verdict(ratios[worst] <= 1.1)]
            )
    header = ["truths", "n", "mean", "worst", "on", "at most 1.1"]
    return Table("RMSE of auto over that of the kurtosis rule, on many tails", header, rows)


def clipped() -> Table:
    tail, rows = tails.REFERENCE["second order"], []
    x = np.minimum(tails.draw(tail, (SAMPLES, 1000), seed=2), tails.quantile(tail, 0.03))
    for eta, trim_top in ((10, 0), (10, 2), (10, 3), (10, 5), ("auto", 3)):
        error = 100 * errors(tail, x, LH(eta, trim_top))
        target = (
            f"within 4: {verdict(abs(error.mean()) <= 4)}" if (eta, trim_top) == (10, 3) else ""
        )
        rows.append(
            [eta, trim_top, f"{error.mean():.1f}", f"{np.sqrt(np.mean(error**2)):.1f}", target]
        )
    title = "Second-order crests with the top 3% clipped: error of x(0.001), in percent"
    return Table(title, ["eta", "trim_top", "bias", "RMSE", "target"], rows)
