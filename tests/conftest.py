import gc
import os
import sys

import pytest
from hypothesis import HealthCheck, settings

# Tests start many processes. Each would compile every module anew, and start threads that it never uses.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
sys.dont_write_bytecode = False
gc.set_threshold(50_000)

settings.register_profile(
    "quick",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=40,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("quick")


def pytest_collection_finish():
    """The modules stay to the end, so the collector need not walk through them again."""
    gc.freeze()


@pytest.fixture(autouse=True)
def private_home(tmp_path_factory, monkeypatch):
    """No test touches the user's own run store, or depends on the user's language."""
    monkeypatch.setenv("BRVRP_HOME", str(tmp_path_factory.mktemp("home")))
    monkeypatch.setenv("BRVRP_LANG", "en")
    monkeypatch.setenv("BRVRP_TILES", "off")


@pytest.fixture(autouse=True)
def own_main(monkeypatch):
    """AppTest leaves its script as `__main__`, which every process spawned later would run."""
    monkeypatch.setitem(sys.modules, "__main__", sys.modules["__main__"])
