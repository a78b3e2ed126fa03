"""Coverage of the default intervals, and the size of the test of fit, on simulated samples."""

import warnings
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from itertools import product

import numpy as np

from benchmarks.harness import Table, verdict
from lhdist import LH, hermite, quadratic_weibull, rayleigh_stokes, weibull3

TRUTHS = {
    "Weibull, c = 1.8": weibull3(1.8),
    "Rayleigh-Stokes, b = 0.05": rayleigh_stokes(0.05),
    "quadratic Weibull, probe R1": quadratic_weibull(-0.161 / 1.915, 1.469),
    "quadratic Weibull, b = 0.05, c = 2": quadratic_weibull(0.05, 2),
    "Hermite, c3 = 0.05, c4 = 0.02": hermite(0.05, 0.02),
}
SAMPLES, RESAMPLES = 1000, 500
TEST_SAMPLES, TEST_RESAMPLES = 4000, 199
COVERAGE_CASES = [(1000, 0), (1000, 10), (1000, "auto"), (100, 0), (100, 10), (100, "auto")]
TEST_CASES = [(1000, 0), (1000, 10), (100, 0)]


def fits(name: str, n: int, eta: int | str, count: int) -> Iterator:
    """Fits of all samples, in batches that keep their replicates small."""
    truth, rng = TRUTHS[name], np.random.default_rng([n, *str((name, eta)).encode()])
    warnings.simplefilter("ignore")
    for _ in range(count // 100):
        yield truth.dist.fit(truth.rvs((100, n), random_state=rng), method=LH(eta), axis=-1), rng


def misses(case: tuple) -> np.ndarray:
    """The shares of intervals that lie above and below the truth."""
    name, (n, eta) = case
    low, high = np.hstack(
        [
            fit.bootstrap(RESAMPLES, rng=rng, progress=False).interval(lambda f: f.isf(0.001))
            for fit, rng in fits(name, n, eta, SAMPLES)
        ]
    )
    true = TRUTHS[name].isf(0.001)
    return np.mean([low > true, ~(high >= true)], axis=-1)


def rejections(case: tuple) -> float:
    name, (n, eta) = case
    tests = (
        fit.goodness_of_fit(TEST_RESAMPLES, rng=rng)
        for fit, rng in fits(name, n, eta, TEST_SAMPLES)
    )
    return np.mean([test.pvalue <= 0.05 for test in tests])


def run() -> Iterator[Table]:
    yield coverage()
    yield size_of_test()


def over_truths(measure: object, cases: list) -> np.ndarray:
    with ProcessPoolExecutor() as pool:
        found = np.array(list(pool.map(measure, product(TRUTHS, cases))))
    return found.reshape(len(TRUTHS), len(cases), *found.shape[1:])


def headings(cases: list) -> list[str]:
    return [f"n = {n}, eta = {eta}" for n, eta in cases]


def coverage() -> Table:
    rows = []
    for name, row in zip(TRUTHS, over_truths(misses, COVERAGE_CASES), strict=True):
        covered = 1 - row.sum(-1)
        met = ((covered[:2] >= 0.92) & (covered[:2] <= 0.98)).all()
        cells = [
            f"{100 * c:.1f} ({100 * low:.1f})" for c, low in zip(covered, row[:, 1], strict=True)
        ]
        rows.append([name, *cells, verdict(met)])
    notes = [
        f"{SAMPLES} samples a case with {RESAMPLES} resamples each, so a standard error of 0.7. "
        "In brackets: how often the whole interval is too low, the unsafe side. "
        "The target is 92 to 98 in the first two columns."
    ]
    title = "Coverage of 95% intervals for x(0.001), in percent"
    return Table(title, ["truth", *headings(COVERAGE_CASES), "target"], rows, notes)


def size_of_test() -> Table:
    rows = [
        [
            name,
            *(f"{100 * share:.1f}" for share in row),
            verdict(((row >= 0.03) & (row <= 0.07)).all()),
        ]
        for name, row in zip(TRUTHS, over_truths(rejections, TEST_CASES), strict=True)
    ]
    notes = [
        f"{TEST_SAMPLES} samples a case with {TEST_RESAMPLES} resamples each, so a standard error "
        "of 0.35. The target is 3 to 7."
    ]
    title = "True models rejected by the test of fit at the 5% level, in percent"
    return Table(title, ["truth", *headings(TEST_CASES), "target"], rows, notes)
