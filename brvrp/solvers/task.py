"""What a solver is given, what it reports on the way, and what it returns."""

import math
import os
import threading
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Literal, Self

from brvrp.model import Day, Plan, Route, Scenario, Settings, check
from brvrp.model.replanning import day_left, with_standing
from brvrp.text import Text
from brvrp.version import __version__

OVERHEAD = 2
"""All the work around a search, with the checking of its plan, as a multiple of preparing the day."""


@dataclass(frozen=True)
class Start:
    """A plan for the hybrid solver to start from. Its trips that no longer fit the day are dropped.

    `fixed` trips, as (truck id, trip number from 1), stay exactly as they are and must be legal. No other
    trip starts loading before the minute `not_before`, or a truck's `free_at`, or goes on a truck in
    `out_of_service`. Where the score allows, each client that stays on its old truck is worth `stability`
    points to the search, and so are the old sequence and times of a truck's unchanged work. Fixed trips keep
    their breaks and their bays. A trip that they cannot do without, for a meal or the rest of a whole order,
    is fixed too.
    """

    plan: Plan
    fixed: frozenset[tuple[str, int]] = frozenset()
    not_before: float = 0
    out_of_service: frozenset[str] = frozenset()
    stability: float = 0
    free_at: Mapping[str, float] = field(default_factory=dict, hash=False)

    @classmethod
    def of(cls, plan: Plan, stability: float = 0) -> Self:
        """Keeps to all that the plan's `dispatch` says."""
        told = plan.dispatch
        started = {(route.truck, n + 1) for route in plan.routes for n in range(told.started(route))}
        free_at = {
            one.truck: told.free_at(one.truck) for one in told.incidents if one.truck and one.until > told.at
        }
        return cls(
            plan, frozenset({*started, *told.locked}), told.at, frozenset(told.out), stability, free_at
        )


@dataclass(frozen=True)
class Outcome:
    """A solver's answer. `score` is its own count, which tests compare with the checker's."""

    routes: Sequence[Route]
    score: float | None = None
    stats: dict[str, float | int | str | None] = field(default_factory=dict)
    notes: Sequence[Text] = ()


@dataclass(frozen=True)
class Progress:
    """Where a run stands. `step` counts generations, steps or nodes, and `fraction` the budget spent."""

    phase: Literal["compiling", "searching"]
    step: int
    fraction: float
    seconds: float
    score: float | None
    _make_plan: Callable[[], Plan] = field(repr=False)

    @cached_property
    def plan(self) -> Plan:
        """The best plan so far, checked. Building it takes milliseconds, so ask only when it is needed."""
        return self._make_plan()


@dataclass
class Task:
    """One run: its day and settings, its clock, and its line to the caller."""

    scenario: Scenario
    settings: Settings
    start: Start | None = None
    on_progress: Callable[[Progress], object] | None = None
    stop: Callable[[], bool] | None = None
    _began: float = field(default_factory=time.perf_counter)
    _overhead: float = 0.0

    def __post_init__(self) -> None:
        """The solver sees what is left of the day, and its plan is judged on the whole."""
        self._whole = self.scenario
        if self.start:
            day, old = Day(self.scenario, self.settings.rules), self.start.plan
            routes = [with_standing(day, r, old.dispatch) if r.truck in day.trucks else r for r in old.routes]
            self.start = replace(self.start, plan=old.with_routes(routes))
            self.scenario = day_left(self.scenario, old)

    @property
    def workers(self) -> int:
        return self.settings.workers or cores()

    @property
    def seconds(self) -> float:
        """Wall time since `begin`."""
        return time.perf_counter() - self._began

    @property
    def allowed(self) -> float | None:
        """The seconds asked for, less the work before and after the search; at least a quarter of them."""
        seconds = self.settings.seconds
        return seconds and max(seconds - self._overhead, seconds / 4)

    @contextmanager
    def preparing(self) -> Iterator[None]:
        """Time the making of the day's arrays, which takes seconds on the largest days."""
        began = time.perf_counter()
        yield
        self._overhead = OVERHEAD * (time.perf_counter() - began)

    def begin(self) -> None:
        """Start the clock: start-up and compiling do not count against the budget."""
        self._began = time.perf_counter()

    def spent(self, steps: int, most_steps: int | None) -> float:
        """The share of the budget that is gone, by steps or by the clock, whichever is further on."""
        seconds = self.allowed
        return max(steps / most_steps if most_steps else 0, self.seconds / seconds if seconds else 0)

    @contextmanager
    def alarm(self, flag: Any, seconds: float | None = None) -> Iterator[None]:
        """Set `flag[0]` when the time is up, for kernels to see in the middle of their work."""
        seconds = seconds or self.allowed
        timer = threading.Timer(min(seconds or math.inf, 1e6) - self.seconds, flag.__setitem__, (0, True))
        if seconds:
            timer.start()
        try:
            yield
        finally:
            timer.cancel()

    def stopped(self) -> bool:
        return self.stop is not None and self.stop()

    def compiling(self) -> None:
        if self.on_progress:
            self.on_progress(Progress("compiling", 0, 0, 0, None, lambda: self.plan(Outcome(()))))

    def report(self, step: int, fraction: float, score: float, routes: Callable[[], Sequence[Route]]) -> None:
        """Tell the caller of the best so far. `routes` must give the same answer whenever it is called."""
        if self.on_progress:
            fraction = min(fraction, 1.0)
            self.on_progress(
                Progress(
                    "searching", step, fraction, self.seconds, score, lambda: self.plan(Outcome(routes()))
                )
            )

    def plan(self, outcome: Outcome) -> Plan:
        """The outcome as a checked plan. An illegal one is a bug in the solver, and is never handed out."""
        settings, old = self.settings, self.start.plan if self.start else Plan(routes=())
        plan = Plan(
            scenario=self.scenario.name,
            version=__version__,
            solver=settings.solver,
            seed=settings.seed,
            settings=settings.model_dump(mode="json", exclude={"workers"}),
            stats=outcome.stats,
            notes=tuple(dict.fromkeys((*old.notes, *outcome.notes))),
            dispatch=old.with_routes(outcome.routes).dispatch,
            rules=settings.rules,
            weights=settings.weights,
            routes=tuple(outcome.routes),
        )
        report = check(self._whole, plan)
        if not report.ok:
            raise RuntimeError(f"the {settings.solver} solver made an illegal plan: {report.violations[0]}")
        return plan.model_copy(update={"figures": report.figures})


def cores() -> int:
    """The cores that this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
