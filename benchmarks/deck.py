"""A moving platform: the cost of long tables of seas, of a whole deck and of a long-term value."""

import itertools
import json
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from scipy import signal, stats

import lhdist
from benchmarks.harness import Table, best_times, megabytes, peak_memory, seconds
from lhdist import airgap, analysis, waves

POINTS = np.array(list(itertools.product(np.linspace(-45, 45, 20), np.linspace(-35, 35, 20))))
SEAS = [waves.SeaState(0.8 * tp - 2, tp) for tp in np.linspace(8, 17, 50)]
LOOPED = 200
#: Runs the command, and then prints its peak memory in kB, which only Linux tells.
COMMAND = """
import pathlib, re, sys
from lhdist.cli import main
assert main(sys.argv[1:]) == 0
status = pathlib.Path("/proc/self/status")
print(re.search(r"VmHWM:\\s*(\\d+)", status.read_text())[1] if status.exists() else "nan")
"""


def run() -> Iterator[Table]:
    yield long_tables()
    yield whole_deck()
    yield long_term()


def long_tables(rounds: int = 3) -> Table:
    rng = np.random.default_rng(1)
    hours = 20 * 8766
    weather = signal.lfilter([(1 - 0.98**2) ** 0.5], [1, -0.98], rng.standard_normal(200_000))
    hs = 0.3 + stats.weibull_min.isf(stats.norm.sf(weather), 1.5, scale=2.2)
    tp = (2 + 3.3 * np.sqrt(hs)) * np.exp(abs(rng.normal(0, 0.15, hs.size)))
    dates = np.datetime64("2000-01-01T00:00") + np.arange(hours).astype("timedelta64[h]")

    with tempfile.TemporaryDirectory() as folder:

        def written(name: str, header: str, form: str, *columns: object) -> str:
            path = Path(folder, name)
            path.write_text("\n".join([header, *map(form.format, *columns)]))
            return str(path)

        cases: dict[str, list[str]] = {"the demo, 48 sea states": []}
        for count in (20_000, 200_000):
            columns = (hs, tp, [1 / count] * count)
            table = written(f"{count}.csv", "hs,tp,share", "{:.3f},{:.3f},{:g}", *columns)
            cases[f"{count:,} sea states with shares"] = ["--seas", table]
        hindcast = written("hindcast.csv", "time,hs,tp", "{},{:.3f},{:.3f}", dates, hs, tp)
        deck = written("deck.csv", "x,y", "{:g},{:g}", *POINTS.T)
        cases["a hindcast of 20 hourly years"] = ["--seas", hindcast]
        test = Path(folder, "test.json")
        test.write_text(json.dumps(probes_everywhere()))
        options = ["--seas", hindcast, "--test", str(test), "12", "13.5", "180"]
        cases["that with a model test of all points"] = options
        laps = [[command(options) for options in cases.values()] for _ in range(rounds)]
        best = dict(zip(cases, np.min(laps, axis=0).tolist(), strict=True))
        best["that hindcast at 400 points"] = command(["--seas", hindcast, "--points", deck])

    demo = next(iter(best.values()))[0]
    return Table(
        "The command in long tables of seas",
        ["lhdist airgap --demo with", "time", "over that of the demo", "peak memory"],
        [
            [name, seconds(spent), f"{spent / demo:.2f}", megabytes(memory)]
            for name, (spent, memory) in best.items()
        ],
        [
            "Simulated seas, each with its own Hs and Tp, at 15 points and 24 headings. Each time "
            "is that of a new process, with its imports, the reading and a hindcast's intervals."
        ],
    )


def probes_everywhere() -> dict[str, object]:
    """The results of a simulated test with the same probe at each point of the demo."""
    results = analysis.analyze(analysis.simulated_test(), "run-up").to_dict()
    names = itertools.product(
        ("bow", "fore", "mid", "aft", "stern"), ("port", "centre", "starboard")
    )
    return results | {"channels": [results["channels"][0] | {"name": " ".join(n)} for n in names]}


def command(options: list[str]) -> tuple[float, float]:
    """The seconds and the bytes that the demo takes with these options."""
    start = time.perf_counter()
    words = [sys.executable, "-c", COMMAND, "airgap", "--demo", *options]
    text = subprocess.run(words, capture_output=True, text=True, check=True).stdout
    return time.perf_counter() - start, 1024 * float(text.split()[-1])


def whole_deck() -> Table:
    motions = airgap.example_motions()
    headings = motions.headings
    angles = np.radians(headings)
    downstream = (POINTS @ [np.cos(angles), np.sin(angles)]).T[..., None]
    open_water = np.exp(-1j * waves.wave_number(motions.omega) * downstream)
    surface = airgap.Surface(motions.omega, headings, POINTS, open_water, radiated=True)
    rng = np.random.default_rng(1)
    cases = rng.integers([len(SEAS), headings.size, len(POINTS)], size=(LOOPED, 3))

    def row(name: str, surface: airgap.Surface | None, spreading: float | None) -> list[str]:
        def call(sea: object, points: np.ndarray, heading: object) -> None:
            airgap.upwell(sea, motions, points, heading, surface, spreading=spreading).quantile(0.9)

        together, singles, decks = best_times(
            lambda: call(SEAS, POINTS, headings),
            lambda: [call(SEAS[i], POINTS[k], headings[j]) for i, j, k in cases],
            lambda: [call(SEAS[i], POINTS, headings[j]) for i, j, _ in cases[:5]],
            rounds=3,
        )
        singles *= len(SEAS) * headings.size * len(POINTS) / LOOPED
        decks *= len(SEAS) * headings.size / 5
        memory = megabytes(peak_memory(lambda: call(SEAS, POINTS, headings)))
        ratios = (f"{loop / together:,.0f}" for loop in (singles, decks))
        return [name, seconds(together), memory, *ratios]

    return Table(
        "Upwell of 400 points at 24 headings in 50 seas",
        [
            "case",
            "one call",
            "peak memory",
            "times faster than 480,000 single calls",
            "than 1,200 calls of 400 points",
        ],
        [
            row("undisturbed wave", None, None),
            row("with spreading", None, 2),
            row("computed surface", surface, None),
        ],
        [
            "Simulated motions at 120 frequencies; every sea has its own Tp. The loops are timed "
            f"on {LOOPED} and on 5 cases drawn at random, and scaled up."
        ],
    )


def long_term() -> Table:
    hs, period = np.meshgrid(np.linspace(0.1, 22, 200), np.linspace(3.3, 5.3, 200), indexing="ij")
    tp = period * np.sqrt(hs) + 1
    shares = stats.weibull_min.pdf(hs, 1.5, scale=2.7) * stats.norm.pdf(period, 4.2, 0.3)
    shares /= shares.sum()
    n_waves = 10800 / (0.777 * tp)
    seas = [waves.SeaState(h, round(t, 1)) for h, t in zip(hs.flat, tp.flat, strict=True)]
    cases = {
        "Rayleigh crests": (lhdist.maxima(stats.rayleigh(scale=hs / 4), n_waves), shares),
        "Forristall's crests": (lhdist.maxima(waves.forristall(hs, 0.834 * tp), n_waves), shares),
        "Gumbel maxima": (stats.gumbel_r(0.93 * hs, 0.068 * hs), shares),
        "upwell": (airgap.upwell(seas, None, (0, 0)), shares.ravel()),
    }

    def row(name: str, maxima: object, shares: np.ndarray) -> list[str]:
        level = lhdist.long_term(maxima, shares).return_level(100)
        whole, one = best_times(
            lambda: lhdist.long_term(maxima, shares).return_level(100), lambda: maxima.sf(level)
        )
        return [name, seconds(whole), seconds(one), f"{whole / one:.1f}"]

    return Table(
        "The 100-year level from 40,000 sea states",
        ["maxima", "long_term and return_level", "one sf", "ratio"],
        [row(name, *case) for name, case in cases.items()],
        ["One sf is the probability that each sea state exceeds that level."],
    )
