"""One run of an experiment, as a worker does it. Only plain data goes to a worker and comes back."""

import time
from dataclasses import dataclass, field

from brvrp.analysis.robustness import Spread, replay
from brvrp.model import Figures, Plan, Scenario, Settings
from brvrp.runs.experiments.design import Variant
from brvrp.runs.packing import pack, unpack_cached
from brvrp.solvers import Progress, solve

FIGURES = tuple(Figures.model_fields)
RISKS = ("at_risk", "overtime", "overruns", "missed_windows", "queue_minutes")
MEASURES = (*FIGURES, "service", *RISKS)
"""What is recorded of a run: its figures, the percentage of the demand delivered, and its replays' risks."""

LONGEST_ERROR = 500


@dataclass(frozen=True)
class Request:
    day: bytes
    variant: Variant
    settings: Settings
    spread: Spread


@dataclass(frozen=True)
class Result:
    """Measures and a packed plan, or else an `error`. `seconds` leaves out start-up and compiling."""

    measures: dict[str, float] = field(default_factory=dict)
    plan: bytes | None = None
    seconds: float = 0
    error: str | None = None


def perform(request: Request) -> Result:
    """Solve, check and replay. A failure is a result too, so that the other runs go on."""
    began = time.perf_counter()
    searching = False

    def leave_out_start_up(progress: Progress) -> None:
        nonlocal began, searching
        if progress.phase == "searching" and not searching:
            began, searching = time.perf_counter() - progress.seconds, True

    try:
        day = request.variant.day(unpack_cached(Scenario, request.day))
        plan = solve(day, request.settings, progress=leave_out_start_up)
        return Result(_measures(day, plan, request), pack(plan), time.perf_counter() - began)
    except Exception as error:
        return failure(error)


def failure(error: BaseException) -> Result:
    return Result(error=" ".join(f"{type(error).__name__}: {error}".split())[:LONGEST_ERROR])


def _measures(day: Scenario, plan: Plan, request: Request) -> dict[str, float]:
    assert plan.figures is not None
    litres = sum(order.litres for order in day.orders)
    ordered = litres / day.unit_litres
    risks = replay(day, plan, request.spread, seed=request.settings.seed)
    return {
        **plan.figures.model_dump(),
        "ordered": litres,
        "service": 100 * (1 - plan.figures.unmet / ordered) if ordered else 100.0,
        # Rounded, because processors differ in the last digits of an exponential.
        **{name: round(getattr(risks, name), 6) for name in RISKS},
    }
