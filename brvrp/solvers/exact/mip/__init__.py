"""The study's mixed-integer model on HiGHS. It maximises its own objective, whatever the weights."""

import math
from typing import Any

from brvrp.model import Day, Plan, Stop, Trip, check
from brvrp.solvers.builder import Drop, RouteBuilder
from brvrp.solvers.core.arrays import day_arrays
from brvrp.solvers.exact.mip.model import Answer, StudyModel
from brvrp.solvers.exact.mip.repair import Repair
from brvrp.solvers.exact.mip.solving import Request, Solving, Standing, solve_apart
from brvrp.solvers.jit import on_compile
from brvrp.solvers.task import Outcome, Task
from brvrp.text import Text

DEFAULT_SECONDS = 60.0
MOST_VARIABLES_IN_PROCESS = 1_500
"""Up to here HiGHS heeds its clock, and a new process would take longer than the search."""
MOST_NOTES = 12


def search(task: Task) -> Outcome:
    """`iterations` limits the nodes. HiGHS searches on one core, whatever the `workers`."""
    scenario, settings = task.scenario, task.settings
    model = StudyModel(day_arrays(scenario, settings.rules), scenario.unit_litres, settings.mip)
    ceiling = int(model.ordered[model.serves.any(axis=0)].sum()) if len(model.x) else 0
    start = Standing(model.direct_trips(), ceiling, sum(len(rows.lower) for rows in model.constraints()))
    seconds = settings.seconds or (math.inf if settings.iterations else DEFAULT_SECONDS)
    request = Request(model, start, settings.seed, seconds, settings.iterations)
    follow = _Follower(task, seconds)
    with on_compile(task.compiling):
        follow.adopt(start.best)
        follow.warm_up()
    task.begin()
    if not follow(start) and start.best.objective < ceiling:
        if model.size <= MOST_VARIABLES_IN_PROCESS:
            Solving(request, follow).run()
        else:
            solve_apart(request, follow)
    stats = _stats(model, follow.standing) | {"trips_repaired": len(follow.repair.notes)}
    return Outcome(follow.repair.routes, follow.score, stats, _notes(stats, follow.repair.notes))


class _Follower:
    """Makes a legal plan of each new solution, reports it, and says whether to stop."""

    def __init__(self, task: Task, seconds: float) -> None:
        self.task, self.seconds, self.day = task, seconds, Day(task.scenario, task.settings.rules)
        self.builder, self.objective = RouteBuilder(task.scenario, task.settings.rules), -1

    def __call__(self, standing: Standing) -> bool:
        task, self.standing = self.task, standing
        if standing.best.objective > self.objective:
            self.adopt(standing.best)
        routes, by_clock = self.repair.routes, task.seconds / self.seconds
        spent = max(task.spent(standing.nodes, task.settings.iterations), by_clock)
        task.report(standing.nodes, spent, self.score, lambda: routes)
        return by_clock >= 1 or task.stopped()

    def warm_up(self) -> None:
        """Load the packer and the scheduler, or compile them, even if the first solution has no trip."""
        for truck, order in zip(self.task.scenario.trucks[:1], self.task.scenario.orders, strict=False):
            self.builder.pack(truck.id, [Drop(order.client, {order.id: order.litres})])
            self.builder.schedule(
                truck.id, [Trip(start=0, stops=(Stop(client=order.client, start=0, loads=()),))]
            )

    def adopt(self, answer: Answer) -> None:
        settings = self.task.settings
        self.objective = answer.objective
        self.repair = Repair(self.day, settings.rules, self.builder, answer.tours)
        plan = Plan(rules=settings.rules, weights=settings.weights, routes=tuple(self.repair.routes))
        self.score = check(self.task.scenario, plan).figures.score


def _stats(model: StudyModel, standing: Standing) -> dict[str, Any]:
    """The figures of the study's table 2, before any repair. The gap is a share of the objective's bound."""
    best = standing.best
    ceiling, delivered = max(standing.ceiling, best.objective), sum(sum(t.drops.values()) for t in best.tours)
    return {
        "variables": model.size,
        "constraints": standing.constraints,
        "gap": (ceiling - best.objective) / ceiling if ceiling else 0.0,
        "objective": best.objective,
        "objective_bound": ceiling,
        "units_delivered": delivered,
        "units_idle": delivered - best.objective,
        "nodes": standing.nodes,
        "subtours_cut": standing.cuts,
    }


def _notes(stats: dict[str, Any], repairs: list[Text]) -> list[Text]:
    summary = Text.of(
        "The study's model has {variables:,} variables and {constraints:,} constraints. Its best solution "
        "delivers {units_delivered:,} units with {units_idle:,} idle, at a gap of {gap:.1%}.",
        "O modelo do estudo tem {variables:,} variáveis e {constraints:,} restrições. Sua melhor solução "
        "entrega {units_delivered:,} unidades com {units_idle:,} ociosas, com gap de {gap:.1%}.",
        **stats,
    )
    notes = [summary, *repairs[:MOST_NOTES]]
    if (more := len(repairs) - MOST_NOTES) > 0:
        notes.append(Text.of("Other trips repaired: {n}.", "Outras viagens reparadas: {n}.", n=more))
    return notes
