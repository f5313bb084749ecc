"""CPU seconds to explain, replay, export and prepare to replan a plan, beside the checker's on the same plan.

python benchmarks/dispatch.py [DAY ...]
"""

import sys
import time
from collections.abc import Callable
from functools import partial

import brvrp
from brvrp.analysis.replan import Changes, prepare
from brvrp.analysis.robustness import replay
from brvrp.analysis.unmet import explain_unmet
from brvrp.views.exports import exported
from brvrp.views.plan_view import PlanView

REPEATS = 3


def cpu_seconds(work: Callable[[], object]) -> float:
    def once() -> float:
        began = time.process_time()
        work()
        return time.process_time() - began

    return min(once() for _ in range(REPEATS))


def measure(name: str) -> None:
    day = brvrp.load(name)
    plan = brvrp.solve(day, solver="ga", iterations=1, population_size=10, workers=1)
    view, news = (
        PlanView(day, plan),
        Changes(at=600, out_of_service={day.trucks[0].id}, late={day.trucks[1].id: 50}),
    )
    works: dict[str, Callable[[], object]] = {
        "check (baseline)": partial(brvrp.check, day, plan),
        f"explain {len(view.report.unmet_litres)} unmet orders": partial(explain_unmet, day, plan),
        f"explain all {len(day.orders)} orders": partial(explain_unmet, day, plan.replace(routes=())),
        "replay 2,000 times": partial(replay, day, plan),
        "prepare a replan": partial(prepare, day, plan, news),
        **{f"export {kind}": partial(exported, view, kind) for kind in (".xlsx", ".html", ".geojson")},
    }
    for title, work in works.items():
        print(f"{name:12} {title:28} {cpu_seconds(work):6.3f} s")


if __name__ == "__main__":
    for name in sys.argv[1:] or ["short-fleet", "all-rules", "tenfold"]:
        measure(name)
