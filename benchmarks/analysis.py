"""A whole test from its text file to design values with intervals, against reading that file."""

import functools
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from benchmarks.harness import Table, best_times, megabytes, peak_memory, seconds, verdict
from lhdist.analysis import analyze
from lhdist.records import read
from lhdist.waves import SeaState, simulate

CHANNELS, SAMPLES, DT = 20, 270_000, 0.04
AIR_GAP = 20.0

#: The allowance on top of four times the numbers: weights, solvers and one block of resamples.
CONSTANT = 50e6


def run() -> Iterator[Table]:
    with tempfile.TemporaryDirectory() as folder:
        text, binary = Path(folder, "test.txt"), Path(folder, "long.npy")
        names = " ".join(["time[s]", *(f"RW{k + 1}[m]" for k in range(CHANNELS))])
        np.savetxt(text, _simulated(SAMPLES), "%.4f", header=names, comments="")
        yield _speed(text)
        np.save(binary, _simulated(10 * SAMPLES))
        yield _memory({SAMPLES: text, 10 * SAMPLES: binary})


def _simulated(samples: int) -> np.ndarray:
    table = np.empty((samples, CHANNELS + 1))
    table[:, 0] = DT * np.arange(samples)
    for k in range(CHANNELS):
        table[:, k + 1] = simulate(SeaState(hs=12, tp=13.5), samples * DT, DT, rng=k)
    return table


def _speed(path: Path) -> Table:
    cases = {"defaults": {}, "eta = 10": {"eta": 10}, "no intervals": {"resamples": 0}}
    jobs = [functools.partial(_analyze, path, **options) for options in cases.values()]
    reading, *times = best_times(lambda: read(path), *jobs, rounds=2)
    return Table(
        f"Analysis of a simulated test, {CHANNELS} channels by {SAMPLES:,} samples of text",
        ("settings", "time, reading included", "times the reading", "at most 10"),
        [
            (case, seconds(time), f"{time / reading:.1f}", verdict(time <= 10 * reading))
            for case, time in zip(cases, times, strict=True)
        ],
        [f'Reading takes {seconds(reading)}. The defaults are "auto" and 1000 resamples.'],
    )


def _memory(paths: dict[int, Path]) -> Table:
    rows = []
    for samples, path in paths.items():
        size = 8 * samples * (CHANNELS + 1)
        peak = peak_memory(functools.partial(_analyze, path))
        met = verdict(peak <= 4 * size + CONSTANT)
        rows.append(
            (
                f"{samples:,}",
                path.suffix,
                megabytes(size),
                megabytes(peak),
                f"{peak / size:.1f}",
                met,
            )
        )
    return Table(
        "Memory of that analysis, reading included",
        ("samples", "file", "numbers", "peak", "ratio", f"at most 4 times + {megabytes(CONSTANT)}"),
        rows,
    )


def _analyze(path: Path, **options: object) -> None:
    analysis = analyze(path, air_gap=AIR_GAP, **options)
    if len(analysis.channels) != CHANNELS:
        raise RuntimeError(f"a channel that is refused costs no time:\n{analysis!r}")
