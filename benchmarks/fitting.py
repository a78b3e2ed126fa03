"""Speed and memory of fits."""

import subprocess
import sys
import warnings
from collections.abc import Iterator
from functools import partial

import numpy as np
from scipy import stats

import lhdist
from benchmarks.harness import Table, best_times, megabytes, peak_memory, peer, seconds, verdict
from lhdist import LH, LMoments, quadratic_weibull, rayleigh_stokes, weibull3

FIRST_CALL = """
import time, numpy, lhdist
crests = numpy.random.default_rng(1).weibull(2, 1000)
start = time.perf_counter()
lhdist.weibull3.fit(crests, method=lhdist.LH({!r}))
print(time.perf_counter() - start)
"""


class LogLogistic(lhdist.Distribution):
    """A user's family, with nothing but a quantile function."""

    def _ppf(self, p: np.ndarray, k: np.ndarray) -> np.ndarray:
        return (p / (1 - p)) ** (1 / k)


def crests(*shape: int) -> np.ndarray:
    """Simulated second-order crests."""
    return rayleigh_stokes.rvs(0.05, size=shape, random_state=np.random.default_rng(1))


def run() -> Iterator[Table]:
    with warnings.catch_warnings(action="ignore"):
        yield one_fit()
        yield batch()
        yield growth()


def one_fit() -> Table:
    x, rows = crests(1000), []

    def against(label: str, ours: partial, name: str, theirs: partial, least: float = 0) -> None:
        mine, other = best_times(ours, theirs, rounds=3 if name.startswith("Lmo") else 9)
        target = f"at least {least}: {verdict(other / mine >= least)}" if least else ""
        ratio = f"{other / mine:,.0f}" if other > 20 * mine else f"{other / mine:.2g}"
        rows.append([label, seconds(mine), name, seconds(other), ratio, target])

    def ours(dist: stats.rv_continuous, method: object) -> partial:
        return partial(lhdist.fit, dist, x, method=method)

    level_0, level_10 = ours(weibull3, LMoments()), ours(weibull3, LH(10))
    if distr := peer("lmoments3.distr"):
        against("Weibull, L-moments", level_0, "lmoments3", partial(distr.wei.lmom_fit, x), 10)
        gev = ours(stats.genextreme, LMoments())
        against("GEV, L-moments", gev, "lmoments3", partial(distr.gev.lmom_fit, x))
        kappa = ours(stats.kappa4, LMoments())
        against("kappa, L-moments", kappa, "lmoments3", partial(distr.kap.lmom_fit, x))
    if qats := peer("qats.stats.weibull"):
        against("Weibull, L-moments", level_0, "qats pwm", partial(qats.pwm, x))
        against("Weibull, moments", ours(weibull3, lhdist.MoM()), "qats msm", partial(qats.msm, x))
    if peer("lmo"):
        for label, dist, theirs, least in (
            ("Weibull", weibull3, stats.weibull_min, 1000),
            ("GEV", stats.genextreme, stats.genextreme, 100),
            ("a user's log-logistic", LogLogistic(), stats.fisk, 100),
        ):
            l_fit = partial(theirs.l_fit, x, trim=(10, 0))
            against(f"{label}, eta = 10", ours(dist, LH(10)), "Lmo l_fit", l_fit, least)
    mle = partial(stats.weibull_min.fit, x)
    against("Weibull, eta = 10", level_10, "scipy MLE", mle)
    against("Weibull, MLE()", ours(weibull3, lhdist.MLE()), "scipy MLE", mle)

    single, swept, auto, quadratic = best_times(
        level_10,
        partial(lhdist.sweep, weibull3, x),
        ours(weibull3, LH("auto")),
        ours(quadratic_weibull, LH(10)),
    )
    notes = [
        f"A sweep of 31 levels takes {seconds(swept)}, or {swept / single:.1f} single fits "
        f"(at most 10: {verdict(swept <= 10 * single)}). "
        f'"auto" takes {seconds(auto)}, and a quadratic Weibull at eta = 10 {seconds(quadratic)}.',
        f"The first call in a process builds the weights and tables: {first_call(10)} at eta = 10, "
        f'and {first_call("auto")} with "auto".',
    ]
    header = ["fit", "lhdist", "peer", "its time", "times faster", "target"]
    return Table("One fit of 1000 values", header, rows, notes)


def first_call(eta: object) -> str:
    command = [sys.executable, "-c", FIRST_CALL.format(eta)]
    return seconds(min(float(subprocess.check_output(command)) for _ in range(3)))


def batch() -> Table:
    x, rows = crests(20_000, 1000), []
    for label, dist, most in (
        ("Weibull", weibull3, 1.25),
        ("Rayleigh-Stokes", rayleigh_stokes, 1.25),
        ("quadratic Weibull", quadratic_weibull, 2),
        ("GEV", stats.genextreme, 3),
        ("a user's log-logistic", LogLogistic(), 3),
    ):
        job = partial(lhdist.fit, dist, x, method=LH(10), axis=-1)
        mine, sort = best_times(job, partial(np.sort, x))
        target = f"at most {most}: {verdict(mine <= most * sort)}"
        memory = megabytes(peak_memory(job))
        rows.append([label, seconds(mine), seconds(sort), f"{mine / sort:.2f}", target, memory])
    header = ["family", "lhdist", "np.sort", "ratio", "target", "extra memory"]
    notes = [f"The data take {megabytes(x.nbytes)}."]
    return Table("A batch of 20,000 samples of 1000 at eta = 10, one thread", header, rows, notes)


def growth() -> Table:
    rows, before = [], None
    for n in (1_000, 10_000, 100_000, 1_000_000):
        x = crests(n)
        job = partial(weibull3.fit, x, method=LH(10))
        (time, sort), memory = best_times(job, partial(np.sort, x)), peak_memory(job)
        now = np.array([time, sort, memory, n * np.log(n)])
        factors = [""] * 4 if before is None else [f"{f:.1f}" for f in now / before]
        met = "" if before is None else verdict(max((now / before)[[0, 2]]) <= now[3] / before[3])
        rows.append([f"{n:,}", seconds(time), megabytes(memory), *factors, met])
        before = now
    header = ["n", "time", "memory", "time grew", "np.sort grew", "memory grew", "n log n grew", ""]
    return Table("One Weibull fit at ten times the size", header, rows)
