"""Settings and fixtures for all tests."""

import gc
import os
from pathlib import Path

import pytest
from hypothesis import settings

os.environ["MPLBACKEND"] = "Agg"
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # the matrices are small, and tests run abreast
settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


def pytest_collection_finish():
    """Keep the collector from going through all the imported libraries again and again."""
    gc.freeze()


@pytest.fixture(scope="session")
def real_files():
    """The folder of other people's instrument files that PVSYSTEM_REAL_FILES names, if any."""
    folder = os.environ.get("PVSYSTEM_REAL_FILES")
    if not folder or not Path(folder).is_dir():
        pytest.skip("PVSYSTEM_REAL_FILES names no folder of instrument files")
    return Path(folder)
