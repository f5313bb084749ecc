"""What the hybrid does where trips are long and only distance counts."""

import numpy as np
import pytest

import brvrp
from brvrp.model import STUDY, Scenario
from brvrp.solvers.search import breed, cooling
from brvrp.solvers.search.problem import Problem
from brvrp.solvers.search.worker import Budget, Worker
from brvrp.solvers.task import Outcome, Task
from tests.builders import truck

SETTINGS = STUDY.with_options(objective="distance", preset="C2", weights={"unmet": 1e6})


def long_day(clients, **fields):
    """Two bases, two sizes of truck, windows and bans, with about ten stops a trip."""
    chance = np.random.default_rng(clients)
    spots, opens = (
        chance.uniform(0, 0.5, (clients + 2, 2)).tolist(),
        chance.integers(0, 300, clients).tolist(),
    )
    places = [{"id": f"P{n}", "lat": lat, "lon": lon} for n, (lat, lon) in enumerate(spots)]
    return Scenario.parse(
        {
            "name": "long trips",
            "unit_litres": 100,
            "bases": [{**place, **fields} for place in places[:2]],
            "clients": [
                {**place, "window": [at, at + 400], "stop_minutes": 5, "single_visit": True}
                | {"banned_trucks": ["T0"] * (at % 3 == 0)}
                for place, at in zip(places[2:], opens, strict=True)
            ],
            "orders": [
                {"id": place["id"], "client": place["id"], "product": "Diesel", "litres": 100 * (1 + at % 3)}
                for place, at in zip(places[2:], opens, strict=True)
            ],
            "trucks": [
                truck(f"T{n}", [100] * (20 if n % 4 < 2 else 26), home=f"P{n % 2}", max_trips=1)
                for n in range(clients // 7)
            ],
        }
    )


def breeder_of(day, steps):
    task = Task(day, SETTINGS)
    worker = Worker(Problem(task), Budget(steps, np.inf, lambda: 0.0, np.zeros(1, bool)), 0)
    worker.warm_up()
    return task, worker, breed.Breeder(worker)


def test_a_child_is_a_legal_plan_with_routes_of_both_parents():
    task, worker, breeder = breeder_of(long_day(200), 10_000)

    def trips(found):
        plan = task.plan(Outcome(worker.problem.plan_routes(found)))
        assert plan.figures.score == pytest.approx(worker.problem.score(found))
        return {tuple(stop.client for stop in trip.stops) for route in plan.routes for trip in route.trips}

    for until in (0.5, 1):
        worker.start_from(worker.problem.start.routes())
        worker.anneal(breed.PARENT, until)
        breeder.plans.append(worker.latest)
    own, mate = map(trips, breeder.plans)
    mixed = 0
    for _ in range(20):
        worker.start_from(breeder._cross(*(plan.routes for plan in breeder.plans))[0])
        child = trips(worker.latest)
        assert len(child & (mate - own)) >= 2
        mixed += bool(child & (own - mate))
    assert mixed >= 5


def test_a_large_day_is_bred_to_a_plan_better_than_any_parent(monkeypatch):
    monkeypatch.setattr(breed, "PARENT_STEPS", 10)
    parents, breed_on = [], breed.Breeder.breed

    def spy(self, everyones, until):
        parents.append(min(self.problem.score(plan) for plan in everyones))
        breed_on(self, everyones, until)

    monkeypatch.setattr(breed.Breeder, "breed", spy)
    figures = brvrp.solve(long_day(160), SETTINGS, iterations=30_000, workers=1).figures
    assert figures.unmet == 0 and figures.score < parents[0] - 1e-6


@pytest.mark.parametrize("base", [{}, {"stock": {"Diesel": 9000}}, {"bays": 1, "load_minutes": 10}])
def test_routes_that_share_stock_or_bays_are_not_bred(base):
    _, worker, breeder = breeder_of(long_day(70, **base), 1e6)
    worker.anneal(cooling.EXPLORE, 0.002)
    assert breeder.suits(worker.best) == (not base)
