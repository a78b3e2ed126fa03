"""Errors of design values on measured waves: pieces of two buoy records, scored against the rest.

Nothing in lhdist was tuned on these records. They may not be copied, so they are read from the
folder that LHDIST_RECORDS names.
"""

import os
import warnings
import zipfile
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import numpy as np
from scipy import stats

import lhdist
from benchmarks.harness import Table, peer
from lhdist import LH, Blend, Estimator, LMoments, weibull3
from lhdist.records import read
from lhdist.waves import zero_crossing

CHANCE = 0.001
SIZES = (250, 1000)
RESAMPLES = 2000
BLEND = "Blend()"

#: Takes pieces along the rows, and gives x(`CHANCE`) for each.
Tool = Callable[[np.ndarray], np.ndarray]


def run() -> Iterator[Table]:
    folder = Path(os.environ.get("LHDIST_RECORDS", Path(__file__).parents[2] / "shared/records"))
    if not folder.is_dir():
        print("Skipped measured: set LHDIST_RECORDS to the folder of the real records.\n")
        return
    records = {
        "Waverider": crests_of(waverider(folder / "hebtools_waverider.zip")),
        "Spotter": crests_of(spotter(folder / "spotter_clallam.zip")),
    }
    with warnings.catch_warnings(action="ignore"):
        yield accuracy(records)
        yield coverage(records)


def waverider(path: Path) -> Iterator[np.ndarray]:
    """The heave in each half hour, with NaN where the buoy reports a fault."""
    with zipfile.ZipFile(path) as archive:
        for name in sorted(archive.namelist()):
            status, heave = np.loadtxt(archive.open(name), delimiter=",", usecols=(0, 1)).T
            yield np.where(status == 0, heave, np.nan)


def spotter(path: Path) -> Iterator[np.ndarray]:
    """The heave in each half hour, from the buoy's launch until its GPS faults begin."""
    heave = read(path, member="v2/0026_FLT.CSV")["outz"]
    elapsed = heave.time - heave.time[0]
    for start in range(600, 67_200, 1800):
        yield heave.values[(start <= elapsed) & (elapsed < start + 1800)]


def crests_of(half_hours: Iterator[np.ndarray]) -> np.ndarray:
    """Crests over the standard deviation of their half hour, which makes one steady sea."""
    return np.concatenate([waves.crests / waves.std for waves in map(zero_crossing, half_hours)])


def by_lhdist(family: object, method: Estimator, pieces: np.ndarray, **fixed: float) -> np.ndarray:
    return lhdist.fit(family, pieces, method=method, axis=-1, **fixed).isf(CHANCE)


def by_qats(fit: Callable, pieces: np.ndarray) -> np.ndarray:
    loc, scale, shape = np.transpose([fit(piece) for piece in pieces])
    return stats.weibull_min.isf(CHANCE, shape, loc, scale)


def tools() -> dict[str, Tool]:
    found = {BLEND: partial(by_lhdist, weibull3, Blend())}
    found |= {
        f"eta = {eta}": partial(by_lhdist, weibull3, LH(eta)) for eta in ("auto", "kurtosis", 0, 10)
    }
    found["Rayleigh, L-moments"] = partial(by_lhdist, stats.rayleigh, LMoments())
    found["Rayleigh, from Hs"] = lambda pieces: np.full(len(pieces), stats.rayleigh.isf(CHANCE))
    if qats := peer("qats.stats.weibull"):
        found["qats pwm"] = partial(by_qats, qats.pwm)
        found["qats lse above 0.87"] = partial(by_qats, partial(qats.lse, threshold=0.87))
    return found


def pieces_of(crests: np.ndarray, n: int) -> np.ndarray:
    return crests[: crests.size // n * n].reshape(-1, n)


def rest_of(pieces: np.ndarray, counts: np.ndarray) -> np.ndarray:
    """For each piece, x(`CHANCE`) among the crests of the others, each taken `counts` times."""
    n = pieces.shape[1]
    highest = np.argsort(-pieces, axis=None)[: round(20 * CHANCE * pieces.size)]
    heights, owners = pieces.flat[highest], highest // n
    truths = []
    for piece, own in enumerate(counts):
        copies = np.repeat(heights, counts[owners] * (owners != piece))
        rank = CHANCE * (n * (counts.sum() - own) + 1)
        truths.append(np.interp(rank, np.arange(1, copies.size + 1), copies))
    return np.array(truths)


def squared_errors(pieces: np.ndarray, methods: dict[str, Tool]) -> np.ndarray:
    """Sums over the pieces, by tool: for the record, and then for resamples of its pieces.

    A resample changes the rest too, whose own few highest crests are a large part of the doubt.
    """
    estimates, count = np.array([tool(pieces) for tool in methods.values()]), len(pieces)
    drawn = np.random.default_rng(1).multinomial(count, np.full(count, 1 / count), RESAMPLES)
    rows = [np.ones(count, int), *drawn]
    return np.array([(estimates / rest_of(pieces, row) - 1) ** 2 @ row for row in rows])


def accuracy(records: dict[str, np.ndarray]) -> Table:
    methods, header, columns = tools(), ["method"], []
    for n in SIZES:
        pieces = {name: pieces_of(crests, n) for name, crests in records.items()}
        sums = {name: squared_errors(cut, methods) for name, cut in pieces.items()}
        counts = {name: len(cut) for name, cut in pieces.items()}
        sums["both"], counts["both"] = sum(sums.values()), sum(counts.values())
        for name, total in sums.items():
            header.append(f"{name}, {counts[name]} x {n}")
            rmse = np.sqrt(total / counts[name])
            ratios = (rmse[:, 1:] / rmse[:, :1]).T
            columns.append([f"{_ranged(100 * rmse[:, 0], '.1f')}%", *map(_compared, ratios)])
    return Table(
        f"RMSE of x({CHANCE}) on measured waves: of the blend, and of the others over it",
        header,
        list(zip(methods, *columns, strict=True)),
        [
            f"{' and '.join(f'{crests.size:,}' for crests in records.values())} crests. Each "
            "piece is scored against the same quantile of the rest of its record. The ranges are "
            f"95% intervals from {RESAMPLES} resamples of the pieces. A star marks a range without "
            "1; elsewhere these data cannot tell the method from the blend."
        ],
    )


def _ranged(values: np.ndarray, form: str) -> str:
    low, high = np.quantile(values[1:], [0.025, 0.975])
    return f"{values[0]:{form}} ({low:{form}} to {high:{form}})"


def _compared(ratios: np.ndarray) -> str:
    return _ranged(ratios, ".2f") + ("" if 0.025 < np.mean(ratios[1:] > 1) < 0.975 else " *")


def coverage(records: dict[str, np.ndarray]) -> Table:
    rows = []
    for n in SIZES:
        for name, crests in records.items():
            pieces = pieces_of(crests, n)
            resampled = weibull3.fit(pieces, method=Blend(), axis=-1).bootstrap(1000, rng=1)
            low, high = resampled.interval(lambda f: f.isf(CHANCE))
            rest = rest_of(pieces, np.ones(len(pieces), int))
            rows.append([name, n, len(pieces), np.sum(high < rest), np.sum(low > rest)])
    title = f"The blend's 95% intervals of x({CHANCE}) on those pieces"
    return Table(title, ["record", "n", "pieces", "too low", "too high"], rows)
