import sys

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "quick",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=40,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("quick")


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
