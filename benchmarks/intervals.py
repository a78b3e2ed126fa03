"""Coverage of the default intervals, and the size of the test of fit, on simulated samples."""

import os
import subprocess
import sys
import tempfile
import warnings
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from benchmarks import tails
from benchmarks.harness import Table
from lhdist import LH, Blend, Estimator, hermite, quadratic_weibull, rayleigh_stokes, weibull3

TRUTHS = {
    "Weibull, c = 1.8": weibull3(1.8),
    "Weibull, c = 1": weibull3(1.0),
    "Rayleigh-Stokes, b = 0.05": rayleigh_stokes(0.05),
    "quadratic Weibull, probe R1": quadratic_weibull(-0.161 / 1.915, 1.469),
    "quadratic Weibull, b = 0.05, c = 2": quadratic_weibull(0.05, 2),
    "Hermite, c3 = 0.05, c4 = 0.02": hermite(0.05, 0.02),
}
RESAMPLES = 199
TAIL_SAMPLES, TRUE_SAMPLES, TEST_SAMPLES = 100, 300, 400
TRUE_CASES = [(1000, 0), (1000, 10), (100, 0), (100, 10), (100, 30), (100, "auto")]
TEST_CASES = [(1000, 10), (100, 0)]
SIZES = (250, 1000)
#: The blend's intervals are set beside those of this commit, which is read from the clone's git.
RELEASE = "46f5722"


def run() -> Iterator[Table]:
    with warnings.catch_warnings(action="ignore"):
        yield wrong_family()
        yield true_family()
        yield size_of_test()


def ends(tail: tails.Tail, n: int, method: Estimator, seed: int) -> np.ndarray:
    """The intervals of the 90% maximum of 1000 waves, as shares of the truth."""
    x, p = tails.draw(tail, (TAIL_SAMPLES, n), seed), tails.top_of(1000)
    resampled = weibull3.fit(x, method=method, axis=-1).bootstrap(RESAMPLES, rng=1, progress=False)
    return np.array(resampled.interval(lambda f: f.isf(p))) / tails.quantile(tail, p)


def groups() -> dict[str, dict[str, tails.Tail]]:
    unseen = tails.random_tails(48, seed=tails.TUNING_SEED + 2)
    return {"48 named, tuned on": tails.NAMED, "48 random, unseen": unseen}


def all_ends(method: Estimator) -> np.ndarray:
    """The `ends` by size, group, tail, side and sample."""
    cases = [list(enumerate(group.values())) for group in groups().values()]
    return np.array([[[ends(t, n, method, k) for k, t in case] for case in cases] for n in SIZES])


def ends_of_release() -> np.ndarray:
    """`all_ends` of the release's blend, from another process."""
    root = Path(__file__).parent.parent
    with tempfile.TemporaryDirectory() as folder:
        code, found = Path(folder, "release.zip"), Path(folder, "ends.npy")
        packed = subprocess.run(["git", "archive", "-o", code, RELEASE, "lhdist"], cwd=root)
        if packed.returncode:
            raise OSError(f"commit {RELEASE} is missing; run this in a full clone")
        path = {"PYTHONPATH": os.pathsep.join(map(str, (code, root)))}
        command = [sys.executable, "-P", "-Wignore", "-m", "benchmarks.intervals", found]
        subprocess.run(command, env=os.environ | path, check=True)
        return np.load(found)


def score(found: np.ndarray) -> float:
    """The mean width, plus 40 times the mean distance by which intervals miss the truth."""
    low, high = np.swapaxes(found, 0, 1)
    return np.mean(high - low + 40 * (np.maximum(low - 1, 0) + np.maximum(1 - high, 0)))


def summary(found: np.ndarray, release: np.ndarray, names: list[str]) -> list[str]:
    low, high = np.swapaxes(found, 0, 1)
    sides = [100 * np.mean(missed, axis=-1) for missed in (~(high >= 1), low > 1)]
    figures = *(side.mean() for side in sides), 100 * np.mean(high - low)
    return [
        *(f"{figure:.1f}" for figure in figures),
        f"{score(found):.2f}",
        f"{score(found) / score(release):.2f}",
        *(f"{names[side.argmax()]}: {side.max():.0f}" for side in sides),
    ]


def wrong_family() -> Table:
    found = {
        "Blend()": all_ends(Blend()),
        f"Blend() at {RELEASE}": (release := ends_of_release()),
        'LH("auto")': all_ends(LH("auto")),
    }
    rows = [
        [n, label, method, *summary(every[i, j], release[i, j], list(group))]
        for i, n in enumerate(SIZES)
        for j, (label, group) in enumerate(groups().items())
        for method, every in found.items()
    ]
    header = ["n", "tails", "estimator", "too low", "too high", "width", "score", "ratio"]
    notes = [
        f"The family is the Weibull, which is wrong for most of the tails. {TAIL_SAMPLES} samples "
        f"a tail with {RESAMPLES} resamples each. Too low means that the whole interval lies below "
        "the truth, which is the unsafe side. A share of 3 over 48 tails has a standard error of "
        "0.25, and one of 10 on one tail has 3. The score is the width plus 40 times the distance "
        "by which the interval misses the truth, both as shares of the truth; less is better. The "
        f"ratio is that to the score at {RELEASE}."
    ]
    title = "95% intervals of the 90% maximum of 1000 waves on simulated tails, in percent"
    return Table(title, [*header, "worst tail, too low", "too high"], rows, notes)


def fit_of(name: str, n: int, eta: int | str, count: int) -> tuple:
    truth, rng = TRUTHS[name], np.random.default_rng([n, *str((name, eta)).encode()])
    return truth.dist.fit(truth.rvs((count, n), random_state=rng), method=LH(eta), axis=-1), rng


def coverage(name: str, n: int, eta: int | str) -> str:
    fit, rng = fit_of(name, n, eta, TRUE_SAMPLES)
    low, high = fit.bootstrap(RESAMPLES, rng=rng, progress=False).interval(lambda f: f.isf(0.001))
    true = TRUTHS[name].isf(0.001)
    return f"{100 * np.mean((low <= true) & (true <= high)):.1f} ({100 * np.mean(high < true):.1f})"


def rejections(name: str, n: int, eta: int) -> str:
    fit, rng = fit_of(name, n, eta, TEST_SAMPLES)
    return f"{100 * np.mean(fit.goodness_of_fit(RESAMPLES, rng=rng).pvalue <= 0.05):.1f}"


def headings(cases: list) -> list[str]:
    return ["truth", *(f"n = {n}, eta = {eta}" for n, eta in cases)]


def true_family() -> Table:
    rows = [[name, *(coverage(name, *case) for case in TRUE_CASES)] for name in TRUTHS]
    notes = [
        f"{TRUE_SAMPLES} samples a case with {RESAMPLES} resamples each, so a standard error of "
        "1.3. In brackets: how often the whole interval is too low. Level 30 with 100 values "
        "also gives a warning, since tails heavier than these can make it fail."
    ]
    title = "Coverage of 95% intervals for x(0.001) when the family is true, in percent"
    return Table(title, headings(TRUE_CASES), rows, notes)


def size_of_test() -> Table:
    rows = [[name, *(rejections(name, *case) for case in TEST_CASES)] for name in TRUTHS]
    notes = [f"{TEST_SAMPLES} samples with {RESAMPLES} resamples each, so a standard error of 1.1."]
    title = "True models rejected by the test of fit at a p-value of 5%, in percent"
    return Table(title, headings(TEST_CASES), rows, notes)


if __name__ == "__main__":
    np.save(sys.argv[1], all_ends(Blend()))
