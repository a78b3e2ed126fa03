import numpy as np
import pytest

from lhdist.analysis import analyze
from lhdist.records import Channel, Record
from lhdist.waves import SeaState, simulate

DT = 0.25


@pytest.fixture(scope="session")
def seas():
    """Three simulated hours, three times, each with a mean of zero."""
    runs = np.array([simulate(SeaState(hs=12, tp=13.5), 10_800, DT, rng=k) for k in (1, 2, 3)])
    runs -= runs.mean(axis=1, keepdims=True)
    runs.flags.writeable = False
    return runs


@pytest.fixture(scope="session")
def sea(seas):
    return seas[0]


@pytest.fixture(scope="session")
def run():
    """Analyse each array as the channel "wave" of a file of its own."""

    def run(*arrays, unit="m", dt=DT, **options):
        records = [
            Record(f"run{k}", (Channel("wave", unit, values, dt=dt),))
            for k, values in enumerate(arrays, 1)
        ]
        return analyze(records, **{"eta": 10, "resamples": 0} | options)

    return run


@pytest.fixture(scope="session")
def kinds():
    return lambda channel: {finding.kind: finding.severity.name for finding in channel.findings}
