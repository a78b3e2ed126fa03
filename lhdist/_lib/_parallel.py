"""Runs a list of tasks on threads or on the user's executor, with progress."""

import contextlib
import functools
import os
import shutil
import sys
import time
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError, Executor, Future, ThreadPoolExecutor
from typing import TypeAlias, TypeVar

import numpy as np

from lhdist._lib._checks import whole_number
from lhdist._lib._extras import require

Workers: TypeAlias = int | Executor
_R = TypeVar("_R")

#: Tasks handed to an executor at a time: enough for a cluster, and a bound on what Ctrl-C leaves.
_IN_FLIGHT = 256

#: Seconds after which work counts as long, and shows its progress unasked.
_LONG = 2.0


def run_all(tasks: Sequence[Callable[[], _R]], workers: Workers, progress: bool | None) -> list[_R]:
    """The results of all tasks, in order. Ctrl-C waits for those that run, so keep them short."""
    _keep_memory()
    with _executor(workers) as executor, _progress(len(tasks), progress) as advance:
        results: list[_R] = []
        pending: deque[Future[_R]] = deque()
        try:
            while len(results) < len(tasks):
                if executor is None:
                    results.append(tasks[len(results)]())
                else:
                    for task in tasks[len(results) + len(pending) : len(results) + _IN_FLIGHT]:
                        pending.append(executor.submit(task))
                    results.append(_result_of(pending[0]))
                    pending.popleft()
                advance(len(results))
        finally:
            for future in pending:
                future.cancel()
        return results


@functools.cache
def _keep_memory() -> None:
    """Free one large array, which makes glibc keep that much for reuse.

    Otherwise it gives every block back to the system, and the page faults hold up all threads.
    """
    np.empty(31 * 2**20, np.uint8)


def _result_of(future: Future[_R]) -> _R:
    try:
        # On Windows, Ctrl-C does not interrupt a wait without a time-out.
        while not future.done():
            with contextlib.suppress(TimeoutError):
                future.exception(timeout=0.2)
        return future.result()
    except CancelledError:
        raise CancelledError(
            "the executor cancelled the work, as it does when it is shut down; keep it open "
            "until the call has returned"
        ) from None


@contextlib.contextmanager
def _executor(workers: Workers) -> Iterator[Executor | None]:
    if isinstance(workers, Executor):
        yield workers
        return
    try:
        count = (os.cpu_count() or 1) if workers == -1 else whole_number(workers, "workers", 1)
    except ValueError:
        raise ValueError(
            "workers must be a number of threads from 1, -1 for all processors, or a "
            f"concurrent.futures executor such as Dask's client.get_executor(), got {workers!r}"
        ) from None
    with ThreadPoolExecutor(count, "lhdist") if count > 1 else contextlib.nullcontext() as pool:
        yield pool


@contextlib.contextmanager
def _progress(total: int, progress: bool | None) -> Iterator[Callable[[int], object]]:
    """A bar on standard error: if asked for, or unasked for long work that a person watches."""
    watched = "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())
    if not (watched if progress is None else progress):
        yield lambda _: None
        return
    try:
        tqdm = require("tqdm", "plot", "a progress bar").tqdm
    except ImportError:
        if progress:
            raise
        with _percentage(total) as advance:
            yield advance
        return
    # Left to itself, tqdm hides the bar in a terminal that tells no size.
    width, height = shutil.get_terminal_size()
    looks = {"ncols": width - 1, "nrows": height, "unit": "block", "leave": progress}
    with tqdm(total=total, delay=0 if progress else _LONG, **looks) as bar:
        yield lambda _: bar.update()


@contextlib.contextmanager
def _percentage(total: int) -> Iterator[Callable[[int], object]]:
    start = time.monotonic()

    def show(text: str) -> None:
        if time.monotonic() - start > _LONG:
            print(text, end="\r", file=sys.stderr, flush=True)

    try:
        yield lambda done: show(f"{done / total:4.0%}")
    finally:
        show("    ")
