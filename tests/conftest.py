import os

import pytest
from hypothesis import settings

from support.engines import apart

os.environ["QT_QPA_PLATFORM"] = "offscreen"

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")


@pytest.fixture(autouse=True, scope="session")
def _own_cache(pytestconfig):
    """The compiled search goes with the tests' other leftovers, not into the user's cache."""
    os.environ["XDG_CACHE_HOME"] = str(pytestconfig.cache.mkdir("user"))
    os.environ["XDG_DATA_HOME"] = os.environ["XDG_CACHE_HOME"]  # and so does the log


@pytest.fixture(scope="session")
def elsewhere():
    with apart() as call:
        yield call
