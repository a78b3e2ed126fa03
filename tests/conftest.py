import os
from pathlib import Path

import numpy as np
import pytest
from hypothesis import settings

os.environ.setdefault("MPLBACKEND", "Agg")

settings.register_profile("lhdist", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("lhdist")


@pytest.fixture(scope="session")
def records():
    """The folder of real records, which may not be copied into the project."""
    folder = os.environ.get("LHDIST_RECORDS")
    if not folder or not Path(folder).is_dir():
        pytest.skip("set LHDIST_RECORDS to the folder of real records to run this test")
    return Path(folder).resolve()


@pytest.fixture
def rng():
    return np.random.default_rng(20)
