import signal
import sys
import threading
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from multiprocessing import get_context

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from lhdist import LH, Estimator, MoM, monte_carlo, weibull3

CRESTS = np.random.default_rng(1).rayleigh(size=1000)


def everything(workers):
    fit = weibull3.fit(CRESTS, method=LH("auto"))
    kinds = ("nonparametric", "parametric", "semiparametric")
    found = [np.ravel(fit.bootstrap(4500, k, rng=5, workers=workers).replicates) for k in kinds]
    study = monte_carlo(
        weibull3(2),
        [500, 1000],
        [MoM(), LH(5)],
        lambda f: f.isf(0.01),
        n_samples=4500,
        rng=5,
        workers=workers,
    )
    return np.concatenate([*found, study.rmse.ravel()])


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
        distributed.LocalCluster(n_workers=2, threads_per_worker=1, **loopback) as cluster,
        distributed.Client(cluster) as client,
    ):
        assert_array_equal(everything(client.get_executor()), serial)


def test_other_seeds_and_a_used_generator_give_other_numbers(rng):
    fit = weibull3.fit(CRESTS, method=LH(1))
    shapes = np.concatenate(
        [fit.bootstrap(1500, rng=seed).replicates[0] for seed in (1, 2, rng, rng)]
    )
    assert len(set(shapes)) == 6000


class Interrupting(Estimator):
    """Presses Ctrl-C while it fits its third block."""

    def __init__(self):
        self.blocks = 0

    def estimate(self, family, samples):
        self.blocks += 1
        if self.blocks == 3:
            signal.raise_signal(signal.SIGINT)
        return LH(0).estimate(family, samples)


@pytest.mark.parametrize("workers", [1, 2, "executor"])
def test_ctrl_c_stops_the_workers(workers):
    method, before = Interrupting(), set(threading.enumerate())
    fit = weibull3.fit(CRESTS, method=method)
    with ThreadPoolExecutor(2) as executor, pytest.raises(KeyboardInterrupt):
        fit.bootstrap(10**6, workers=executor if workers == "executor" else workers)
    assert method.blocks < 500  # of 3,800
    for thread in set(threading.enumerate()) - before:
        thread.join(timeout=5)
        assert not thread.is_alive()


def test_progress_is_shown_if_asked_for_and_names_its_extra(capsys, monkeypatch):
    fit = weibull3.fit(CRESTS, method=LH(1))
    fit.bootstrap(100)
    assert capsys.readouterr() == ("", "")
    fit.bootstrap(5000, progress=True)
    assert "2/2" in capsys.readouterr().err
    monkeypatch.setitem(sys.modules, "tqdm", None)
    with pytest.raises(ImportError, match='"plot" extra'):
        fit.bootstrap(100, progress=True)
