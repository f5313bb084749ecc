"""Compiles the solvers before they are needed, so that the wait passes while the planner loads a day."""

import hashlib
import platform
import sys
from contextlib import suppress
from functools import cache
from importlib.metadata import version
from pathlib import Path

from brvrp import solvers
from brvrp.model import Rules
from brvrp.model.generate import generate
from brvrp.runs.processes import start_apart
from brvrp.solvers.compiler import cache_folder
from brvrp.solvers.exact import bound


def compile_solvers() -> None:
    """Put every kernel in the cache by using it on a tiny day, in the order that a planner needs them."""
    from brvrp.solvers.builder import Drop, RouteBuilder

    receipt, day = _receipt(), generate(clients=6)
    plan = solvers.solve(day, iterations=50, workers=1)
    solvers.solve(day, solver="ga", iterations=2, workers=1)
    builder, order = RouteBuilder(day, Rules()), day.orders[0]
    builder.pack(day.trucks[0].id, [Drop(order.client, {order.id: order.litres})])
    builder.timetable(plan.routes)
    bound(day, seconds=2)
    with suppress(OSError):
        receipt.touch()


@cache
def compile_in_background() -> None:
    """Run `brvrp compile` apart, unless it has been done. A search that starts meanwhile shares its work."""
    with suppress(OSError):
        if not _receipt().exists():
            start_apart(["compile"])


def _receipt() -> Path:
    """A file that says that this code has been compiled. To ask the cache itself would mean loading Numba."""
    digest = hashlib.sha256(repr((sys.version, platform.node(), version("numba"), version("numpy"))).encode())
    for source in sorted(Path(solvers.__file__).parent.rglob("*.py")):
        digest.update(source.read_bytes())
    return cache_folder() / f"compiled-{digest.hexdigest()[:20]}"
