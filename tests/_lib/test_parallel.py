import os
import signal
import sys
import threading
import warnings
from concurrent.futures import CancelledError, ProcessPoolExecutor, ThreadPoolExecutor
from functools import partial
from multiprocessing import get_context

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from scipy import stats

import lhdist
from lhdist import LH, Estimator, MoM, monte_carlo, weibull3
from lhdist._lib import collected, silenced

CRESTS = np.random.default_rng(1).rayleigh(size=1000)


def everything(workers):
    fit = weibull3.fit(CRESTS, method=LH("auto"))
    kinds = ("nonparametric", "parametric", "semiparametric")
    found = [np.ravel(fit.bootstrap(1100, k, rng=5, workers=workers).replicates) for k in kinds]
    study = monte_carlo(
        weibull3(2),
        [500, 1000],
        [MoM(), LH(5)],
        lambda f: f.isf(0.01),
        n_samples=1100,
        rng=5,
        workers=workers,
    )
    probes = np.random.default_rng(2).rayleigh(size=(1101, 1000))
    probes[::7, -100:] = np.nan
    with collected():
        batch = weibull3.fit(probes, method=LH(5), axis=-1, nan_policy="omit", workers=workers)
    return np.concatenate([*found, study.rmse.ravel(), *batch])


@pytest.fixture(scope="module")
def serial():
    return everything(1)


def test_threads_and_processes_give_the_same_numbers(serial):
    assert_array_equal(everything(3), serial)
    with ProcessPoolExecutor(2, get_context("spawn")) as processes:
        assert_array_equal(everything(processes), serial)


def test_a_dask_cluster_gives_the_same_numbers(serial):
    distributed = pytest.importorskip("distributed")
    loopback = {
        "host": "127.0.0.1",
        "dashboard_address": None,
        "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0"},
    }
    with (
        distributed.LocalCluster(
            n_workers=2, threads_per_worker=1, processes=False, protocol="tcp://", **loopback
        ) as cluster,
        distributed.Client(cluster) as client,
    ):
        assert_array_equal(everything(client.get_executor()), serial)


def test_other_seeds_and_a_used_generator_give_other_numbers(rng):
    fit = weibull3.fit(CRESTS, method=LH(1))
    shapes = np.concatenate(
        [fit.bootstrap(1500, rng=seed).replicates[0] for seed in (1, 2, rng, rng)]
    )
    assert len(set(shapes)) == 6000


class Gated(Estimator):
    """In a worker, it fits the first block of seed 1 at once, and others when the gate is open."""

    def __init__(self):
        self.blocks, self.gate = [], threading.Event()
        replicates = weibull3.fit(CRESTS, method=LH(0)).bootstrap(2000, rng=1).replicates
        self.first = replicates.select(0).data

    def estimate(self, family, samples):
        self.blocks.append(len(samples))
        in_worker = threading.current_thread() is not threading.main_thread()
        if in_worker and not np.array_equal(samples[0], self.first):
            assert self.gate.wait(60)
        return LH(0).estimate(family, samples)


@pytest.fixture
def gated(monkeypatch):
    """A fit whose workers wait until their pool is shut down, so that no race decides a test."""
    method, shutdown = Gated(), ThreadPoolExecutor.shutdown

    def open_and_shut_down(pool, wait=True, **options):
        shutdown(pool, wait=False, **options)
        method.gate.set()
        shutdown(pool, wait=wait)

    monkeypatch.setattr(ThreadPoolExecutor, "shutdown", open_and_shut_down)
    return weibull3.fit(CRESTS, method=method)


def after_the_first_block(monkeypatch, act):
    """The progress bar moves in the calling thread, at a known place between two blocks."""
    monkeypatch.setattr("tqdm.tqdm.update", lambda _: act())
    monkeypatch.setattr("tqdm.tqdm.monitor_interval", 0)


@pytest.mark.parametrize("workers", [1, 2, "executor"])
def test_ctrl_c_stops_the_workers(monkeypatch, gated, workers):
    before = set(threading.enumerate())
    after_the_first_block(monkeypatch, lambda: signal.raise_signal(signal.SIGINT))
    # A process that was started in the background ignores the signal.
    handler = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with ThreadPoolExecutor(2) as executor, pytest.raises(KeyboardInterrupt):
            gated.bootstrap(
                10**5, rng=1, workers=executor if workers == "executor" else workers, progress=True
            )
    finally:
        signal.signal(signal.SIGINT, handler)
    assert len(gated.estimator.blocks) <= 4  # the sample, the first of 96, and one a worker
    assert set(threading.enumerate()) <= before


def test_an_executor_that_is_shut_down_ends_the_wait(monkeypatch, gated):
    with ThreadPoolExecutor(1) as executor:
        after_the_first_block(monkeypatch, lambda: executor.shutdown(cancel_futures=True))
        with pytest.raises(CancelledError, match="shut down; keep it open"):
            gated.bootstrap(10**5, rng=1, workers=executor, progress=True)


def test_threaded_fits_leave_the_warning_filters_alone(rng):
    x, before = rng.beta(2, 5, size=300), list(warnings.filters)

    def work(_):
        lhdist.compare(x, stats.beta, LH(0), n_resamples=0)
        return lhdist.fit(stats.gamma, x, method=LH(2)).isf([0.1, 1e-12])

    with ThreadPoolExecutor(4) as executor:
        found = list(executor.map(work, range(8)))
    assert warnings.filters == before
    assert_array_equal(found, [work(0)] * 8)


def test_silence_in_one_thread_hides_no_warning_of_another():
    with silenced(), collected() as kept, ThreadPoolExecutor(1) as executor:
        warnings.warn("unheard", stacklevel=1)
        lhdist.lh_moments(np.eye(4))
        for call in (partial(warnings.warn, "heard"), partial(lhdist.lh_moments, np.eye(4))):
            assert isinstance(executor.submit(call).exception(), UserWarning)
    assert [type(warning) for warning in kept] == [lhdist.FitWarning]


def test_progress_is_shown_if_asked_for_and_names_its_extra(capsys, monkeypatch):
    fit = weibull3.fit(CRESTS, method=LH(1))
    fit.bootstrap(100)
    assert capsys.readouterr() == ("", "")
    fit.bootstrap(5000, progress=True)
    assert "5/5" in capsys.readouterr().err
    monkeypatch.setitem(sys.modules, "tqdm", None)
    with pytest.raises(ImportError, match='"plot" extra'):
        fit.bootstrap(100, progress=True)


@pytest.mark.skipif(not hasattr(os, "openpty"), reason="needs a pseudo-terminal")
def test_progress_is_shown_in_a_terminal_that_tells_no_size(monkeypatch):
    screen, terminal = os.openpty()
    with open(screen, "rb", 0) as shown, open(terminal, "w") as stream:  # noqa: PTH123
        monkeypatch.setattr(sys, "stderr", stream)
        weibull3.fit(CRESTS, method=LH(1)).bootstrap(100, progress=True)
        stream.flush()
        assert b"%" in shown.read(4096)
