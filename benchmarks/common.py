"""What the solver benchmarks share: days by name, runs in their own processes, and Markdown tables."""

import json
import subprocess
import sys
from collections.abc import Iterable

import brvrp
from brvrp.model.generate import BASES, generate

ODD = {"odd_compartments": True, "rules": ["bays"]}
SHORT = [
    {"tightness": 0.85},
    {"base": "paulinia", "tightness": 0.9, **ODD},
    {"base": "brasilia", "tightness": 0.9, "rules": ["all"]},
    {"clients": 110, "bases": 3, "stock": True, "tightness": 1.0, **ODD},
    {"base": "ribeirao-preto", "clients": 100, "bases": 3, "stock": True, "nights": True, "tightness": 1.0},
]


def load_day(name: str) -> brvrp.Scenario:
    """A file, a sample, `generated:SEED[:TIGHTNESS]`, `short:1` to `short:5`, or `lawful:BAYS:DAY`."""
    if name.startswith("short:"):
        return generate(seed=10 + int(name[6:]), short_fleet=True, **SHORT[int(name[6:]) - 1])
    if name.startswith("lawful:"):
        from brvrp.model import BRAZIL

        _, bays, rest = name.split(":", 2)
        day = load_day(rest)
        return day.replace(driver=BRAZIL, bases=[day.base.replace(bays=int(bays))])
    if not name.startswith("generated:"):
        return brvrp.load(name)
    _, seed, *tightness = name.split(":")
    base = list(BASES)[int(seed) % len(BASES)]
    return generate(base, tightness=float(tightness[0]) if tightness else 0.68, seed=int(seed))


def in_process(*arguments: object, timeout: float) -> dict | None:
    """The JSON that Python prints when run with these arguments; `None` if it does not return in time."""
    command = [sys.executable, *map(str, arguments)]
    try:
        return json.loads(subprocess.run(command, stdout=subprocess.PIPE, check=True, timeout=timeout).stdout)
    except subprocess.TimeoutExpired:
        return None


def print_header(*names: str) -> None:
    print()
    print_row(names)
    print_row(["---", *["--:"] * (len(names) - 1)])


def print_row(cells: Iterable[object]) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)
