"""Return levels by storms: their errors and intervals at simulated sites, and at a real buoy."""

import os
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from scipy import optimize, stats

import lhdist
from benchmarks.harness import Table, peer
from benchmarks.storm_sites import TRUE_YEARS, TUNING, TZ, UNSEEN, Site
from lhdist._lib import Floats, collected
from lhdist.climate import Climate, StormLongTerm
from lhdist.climate._by_storms import by_storms
from lhdist.climate._storm_fit import CHANCES, Choice, StormFit
from lhdist.climate._storms import Crests, storms_of

YEARS, PERIODS = 30, (100, 10_000)
RECORDS = {"unseen": 100, "tuning": 30}
METHODS = (
    *("default", "Blend()", "Weibull"),
    *("Pareto", "Pareto, scatter", "Pareto, 5 a year", "plain sum"),
)
ONE = np.ones(1)


def run() -> Iterator[Table]:
    yield from buoy()
    for name, sites in (("unseen", UNSEEN), ("tuning", TUNING)):
        yield from compare(name, sites, RECORDS[name])


def compare(title: str, sites: dict[str, Site], records: int) -> Iterator[Table]:
    errors, ends, alone = [], [], []
    for seed, site in enumerate(sites.values(), 1000):
        rng, truth = np.random.default_rng(seed), site.true_levels(PERIODS)
        with collected() as caught:
            found = [_levels(site, site.hindcast(YEARS, rng)) for _ in range(records)]
        levels, intervals = map(np.array, zip(*found, strict=True))
        errors.append(100 * np.sqrt(np.mean((levels / truth - 1) ** 2, axis=0)))
        ends.append(intervals / truth)
        alone.append(100 * sum(each.kind == "lone_storm" for each in caught) / records)
    means = np.exp(np.log(errors).mean(axis=0))
    rows = [*zip(sites, errors, strict=True), ("geometric mean", means)]
    yield Table(
        f"RMSE in percent of the 100- and the 10,000-year crest, at the {title} sites",
        ["site", *METHODS],
        [
            *([name, *(f"{a:.1f}, {b:.1f}" for a, b in each)] for name, each in rows),
            ["default over this", *(f"{a:.2f}, {b:.2f}" for a, b in means[0] / means)],
        ],
        [
            f"{records} simulated records of {YEARS} years at each site; the truth is counted over "
            f"{TRUE_YEARS:,} years. Weibull is by L-moments. Pareto is by likelihood, to the same "
            "storms' most probable maxima, as pyextremes makes it. The next two add the scatter of "
            "a storm's maximum as lhdist does, and the second of them fits only the largest storms."
        ],
    )
    low, high = np.moveaxis(ends, 2, 0)
    shares = 100 * np.stack([high < 1, low > 1, high - low], axis=-1).mean(axis=1)
    rows = [*zip(sites, shares, strict=True), ("mean", shares.mean(axis=0))]
    yield Table(
        f"The 95% interval of the same two crests, in percent, at the {title} sites",
        ["site", "too low", "too high", "width"],
        [[name, *(f"{a:.1f}, {b:.1f}" for a, b in each.T)] for name, each in rows],
        [f"Records with the warning that a storm stands alone: {np.mean(alone):.1f}%."],
    )


def _levels(site: Site, seas: Climate) -> tuple[list[Floats], Floats]:
    """The levels by each of `METHODS`, and the default's intervals."""
    # `Climate.long_term` would call the crest model sea by sea, which takes ten times as long.
    found = storms_of(seas, None)[:1]
    rows = found[0].rows
    model = site.crests(Climate(seas.hs[rows], seas.tp[rows]))
    scale, higher = model.isf(np.exp([[[[-1]]], [[[-np.e]]]]))
    waves = seas.durations[rows] / (TZ * seas.tp[rows])
    crests = Crests(np.log(waves)[None, None], scale, 1 / np.log(higher / scale))
    ours = by_storms(seas, found, lambda *_: crests, ONE, np.zeros(2), Choice())
    storms, peaks = ours._storms, ours.most_probable()[1]

    def levels(fit: StormFit) -> Floats:
        return np.ravel([fit.level(years) for years in PERIODS])

    def with_scatter(fit: lhdist.FitResult, per_year: float) -> Floats:
        nodes = fit.isf(CHANCES)[None, None]
        return levels(StormFit(storms._replace(most_probable=nodes), ONE, per_year))

    def plain_sum(years: float) -> float:
        def excess(x: float) -> float:
            counts = waves * np.exp(-((x / scale) ** crests.power))
            return -np.expm1(-counts).sum() * years / YEARS - 1

        return optimize.brentq(excess, peaks[0] / 2, peaks[0] * 2, xtol=1e-3)

    pareto, per_year = _pareto(peaks), peaks.size / YEARS
    choices = (Choice.of(None, lhdist.Blend()), Choice.of(lhdist.weibull3, None))
    return [
        ours.return_level(PERIODS),
        *(levels(StormFit.of(storms, ONE, YEARS, choice)) for choice in choices),
        pareto.isf(1 / per_year / np.array(PERIODS)),
        with_scatter(pareto, per_year),
        with_scatter(_pareto(peaks[: 5 * YEARS]), 5),
        [plain_sum(years) for years in PERIODS],
    ], np.array(ours.interval(PERIODS))


def _pareto(peaks: Floats) -> lhdist.FitResult:
    return lhdist.fit(stats.genpareto, peaks, method="MLE", floc=peaks.min() - 1e-6)


def buoy() -> Iterator[Table]:
    folder = Path(os.environ.get("LHDIST_RECORDS", ""))
    first, second = (folder / f"ndbc_site_a_{name}.txt" for name in ("first", "second"))
    if not first.exists():
        print("Skipped the buoy: set LHDIST_RECORDS to the folder of real records.\n")
        return
    rows = []
    for name, files in (("both", [first, second]), ("first", [first]), ("second", [second])):
        with collected():
            found = lhdist.climate.read(files).long_term(lambda s: stats.rayleigh(scale=s.sigma))
            levels, intervals = found.return_level([1, *PERIODS]), found.interval([1, *PERIODS])
            others = list(found.by_threshold(100).values())
        cells = [f"{a:.2f} ({b:.1f} to {c:.1f})" for a, b, c in np.transpose([levels, *intervals])]
        spread = f"{min(others):.1f} to {max(others):.1f}"
        rows.append([name, f"{found.years:.1f}", found.n_storms, *cells, spread])
    yield Table(
        "Rayleigh crests in metres at NDBC site A, with 95% intervals",
        ["files", "years", "storms", "1 year", "100 years", "10,000 years", "100, by threshold"],
        rows,
        _against_pyextremes(found),
    )


def _against_pyextremes(found: StormLongTerm) -> list[str]:
    """Shows that the Pareto fit of this benchmark is the peer's."""
    if not (pyextremes := peer("pyextremes")):
        return []
    peaks = found.most_probable()[1]
    days = np.linspace(0, 365.2425 * found.years, peaks.size) * np.timedelta64(86400, "s")
    series = peer("pandas").Series(peaks, np.datetime64("2000") + days)
    model = pyextremes.EVA.from_extremes(series, "POT", threshold=peaks.min() - 1e-6, r="1h")
    model.fit_model("MLE", "genpareto")
    theirs, here = (
        model.get_return_value(100)[0],
        _pareto(peaks).isf(found.years / peaks.size / 100),
    )
    return [
        f"For the storms of the second file, pyextremes gives a 100-year value of {theirs:.2f} m, "
        f"and the Pareto fit that stands for it below gives {here:.2f} m."
    ]
