"""Files in and out."""

from pathlib import Path

from brvrp.io.bundle import sample_days
from brvrp.io.json_files import load_plan, read_json, save_plan
from brvrp.model import Scenario

__all__ = ["load", "load_plan", "save_plan"]


def load(source: str | Path) -> Scenario:
    """Read a scenario from a file, or a sample day by name."""
    path = Path(source)
    if not path.exists():
        path = sample_days().get(str(source).removesuffix(".json"), path)
    return read_json(path, Scenario)
