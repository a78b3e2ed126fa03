"""Reading text records, against `np.loadtxt` on the same numbers in a clean file."""

import io
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks import harness
from lhdist.records import read

TIME_BUDGET = 1.5
MEMORY_BUDGET = 4
SIZES = ((1, 20_000), (1, 500_000), (20, 270_000))
DIRTY_SIZE = (20, 30_000)


def run() -> Iterator[harness.Table]:
    with tempfile.TemporaryDirectory() as folder:
        yield clean_files(Path(folder, "clean.dat"))
        yield dirty_files(Path(folder, "clean.dat"), Path(folder, "dirty.csv"))


def clean_files(path: Path) -> harness.Table:
    qats = harness.peer("qats")
    rows = []
    for channels, samples in SIZES:
        path.write_text(_table(channels, samples))
        jobs = [partial(read, path), partial(np.loadtxt, path, skiprows=1)]
        if qats:
            jobs.append(lambda: qats.TsDB.fromfile(str(path), read=True))
        ours, numpy, *peers = harness.best_times(*jobs, rounds=9)
        peak = harness.peak_memory(jobs[0])
        size = 8 * (channels + 1) * samples
        rows.append(
            [
                f"{channels} x {samples:,}",
                harness.seconds(ours),
                f"{ours / numpy:.2f}",
                f"{peers[0] / numpy:.2f}" if peers else "",
                f"{harness.megabytes(peak)} ({peak / size:.1f} x)",
                harness.verdict(ours <= TIME_BUDGET * numpy and peak <= MEMORY_BUDGET * size + 5e6),
            ]
        )
    return harness.Table(
        "Reading clean text",
        ["channels x samples", "read", "read / loadtxt", "qats / loadtxt", "peak memory", "budget"],
        rows,
        [
            f"The budget is {TIME_BUDGET} times np.loadtxt, and {MEMORY_BUDGET} times the numbers' "
            "size plus 5 MB."
        ],
    )


def dirty_files(clean: Path, dirty: Path) -> harness.Table:
    channels, samples = DIRTY_SIZE
    text = _table(channels, samples)
    clean.write_text(text)
    rows = []
    for name, content in _dirty_versions(text):
        dirty.write_bytes(content)
        job = partial(read, dirty)
        ours, numpy = harness.best_times(job, partial(np.loadtxt, clean, skiprows=1), rounds=3)
        peak = harness.peak_memory(job) / (8 * (channels + 1) * samples)
        rows.append([name, harness.seconds(ours), f"{ours / numpy:.2f}", f"{peak:.1f} x"])
    return harness.Table(
        f"Reading dirty text, {channels} channels x {samples:,} samples",
        ["file", "read", "read / loadtxt of the clean file", "peak memory / numbers"],
        rows,
    )


def _table(channels: int, samples: int) -> str:
    values = np.random.default_rng(1).normal(size=(samples, channels))
    header = " ".join(["time", *(f"RW{number}" for number in range(1, channels + 1))])
    text = io.StringIO()
    np.savetxt(text, np.c_[0.04 * np.arange(samples), values], "%.5f", header=header, comments="")
    return text.getvalue()


def _dirty_versions(text: str) -> Iterator[tuple[str, bytes]]:
    header, *lines = text.replace(" ", ";").splitlines()

    def file(rows: list[str]) -> bytes:
        return "\n".join([header, *rows, ""]).encode()

    def with_last_cell(cell: str, every: int) -> bytes:
        spoilt = lines.copy()
        spoilt[1::every] = [f"{line.rpartition(';')[0]};{cell}" for line in lines[1::every]]
        return file(spoilt)

    times = np.datetime64("2024-02-01T10:00") + np.arange(len(lines)) * np.timedelta64(40, "ms")
    stamped = [f"{time};{line.partition(';')[2]}" for time, line in zip(times, lines, strict=True)]
    yield "decimal commas", file(lines).replace(b".", b",")
    yield "UTF-16 with Windows line ends", text.replace("\n", "\r\n").encode("utf-16")
    yield "timestamps", file(stamped)
    yield "an empty cell in every 5000th row", with_last_cell("", 5000)
    yield "an empty cell in every 100th row", with_last_cell("", 100)
    yield "a word in every 100th row", with_last_cell("OVERLOAD", 100)
