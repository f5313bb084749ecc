import math
from unittest import mock

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import brvrp
from brvrp.model import STUDY
from brvrp.model.generate import generate
from brvrp.solvers import Start
from brvrp.solvers.search.chains import ChainSearch
from brvrp.solvers.search.problem import Found, Problem
from brvrp.solvers.search.recombine import Recombiner
from brvrp.solvers.search.worker import Budget, Worker
from brvrp.solvers.task import Outcome, Task
from tests.builders import plan_of, real_day, real_settings, stop, tiny_day, trip, truck
from tests.solvers.region_days import region_day


def begin(task, steps=0):
    worker = Worker(Problem(task), Budget(steps, math.inf, lambda: 0.0, np.zeros(1, bool)), 0)
    worker.revisit(worker.best)
    return ChainSearch(worker)


def chained(day, settings=None, steps=2000):
    """The checked plan that the chain search alone makes of an empty one, and its own score for it."""
    task = Task(day, settings or STUDY)
    chains = begin(task, steps)
    chains.patience = math.inf
    chains.search(chains.worker.best, 1)
    problem, best = chains.worker.problem, chains.worker.best
    return task.plan(Outcome(problem.plan_routes(best))), problem.score(best)


@pytest.mark.parametrize("any_day", [real_day, region_day])
@given(st.integers(0, 10**6))
def test_its_plans_are_legal_and_scored_as_the_checker_does_under_any_rules(any_day, seed):
    day, settings = any_day(seed), real_settings(seed)
    if day.trucks and day.orders:
        plan, score = chained(day, settings, 200)
        assert score == pytest.approx(plan.figures.score, abs=1e-3 + 1e-4 * settings.weights.off_hours)


def test_it_fills_every_truck_to_its_last_minute():
    days = [(km, 100 + km // 2, 200 - km - km // 2) for km in range(20, 60, 4)]
    at = {f"C{n}": km for n, km in enumerate(km for day in days for km in day)}
    fleet = [truck(f"T{n}", [5000], max_minutes=600) for n in range(len(days))]
    assert chained(tiny_day(at, [(name, 5000) for name in at], fleet), steps=20_000)[0].figures.unmet == 0


def test_each_load_finds_the_truck_whose_compartments_it_fits():
    layouts = [[7000, 5000, 3000], [5000] * 3, [9000, 4000, 2000], [8000, 7000], [6000, 6000, 3000]]
    orders = [(f"C{n}", litres) for n, sizes in enumerate(layouts) for litres in sizes]
    fleet = [truck(f"T{n}", sizes, max_trips=1) for n, sizes in enumerate(layouts)]
    figures = chained(tiny_day({f"C{n}": 10 + n for n in range(5)}, orders, fleet), steps=5000)[0].figures
    assert (figures.unmet, figures.idle, figures.extra_visits) == (0, 0, 0)


def test_an_order_a_little_larger_than_its_compartment_goes_but_for_that_little():
    day = tiny_day({"A": 10}, [("A", 8000), ("A", 5000)], [truck(sizes=[7000, 5000], max_trips=1)])
    assert chained(day)[0].figures.unmet == pytest.approx(0.2)


def test_its_plan_is_made_to_queue_for_the_bays():
    fleet, base = [truck(f"T{n}", [5000], max_trips=1) for n in range(4)], {"bays": 1, "load_minutes": 60}
    day = tiny_day({"A": 10}, [("A", 20000)], fleet, base=base | {"hours": [0, 230]})
    assert chained(day)[0].figures.unmet == 1


def test_it_leaves_alone_full_plans_fixed_trips_and_long_trips():
    def suits(day, **start):
        start = Start(brvrp.solve(day, iterations=500), **start)
        chains = begin(Task(day, STUDY, start))
        return chains.suits(chains.worker.best)

    def day(clients, compartments):
        at = {f"C{n}": 10 + n for n in range(clients)}
        return tiny_day(at, [(name, 5000) for name in at], [truck("T1", [5000] * compartments, max_trips=1)])

    assert suits(day(5, 4))
    assert not suits(day(4, 4))
    assert not suits(day(5, 4), fixed=frozenset({("T1", 1)}))
    assert not suits(day(5, 4), stability=1)
    assert not suits(day(10, 9))


@pytest.mark.parametrize("rules", [(), ("driver", "bays")])
def test_a_budget_in_steps_repeats_on_a_short_day(rules):
    day = generate(clients=30, seed=1, odd_compartments=True, rules=rules, short_fleet=True)
    assert brvrp.solve(day, iterations=10_000, workers=1) == brvrp.solve(day, iterations=10_000, workers=2)


def test_short_days_score_better_with_it_than_without():
    def total():
        days = (generate(clients=50, tightness=0.88, seed=seed) for seed in range(3))
        return sum(brvrp.solve(day, STUDY, iterations=24_000).figures.score for day in days)

    with mock.patch.object(ChainSearch, "suits", return_value=False):
        without = total()
    assert total() < without


def test_a_search_with_time_for_one_start_mends_it_before_any_partition():
    calls = []

    def noting(kind, name):
        method = getattr(kind, name)
        return mock.patch.object(kind, name, lambda *a, **k: calls.append(name) or method(*a, **k))

    day = generate(clients=50, seed=1, odd_compartments=True, tightness=0.6)
    with noting(ChainSearch, "search"), noting(Recombiner, "recombine"):
        brvrp.solve(day, iterations=2000, workers=1)
    assert calls[0] == "search"


def test_it_shortens_a_plan_by_splitting_an_order():
    day = tiny_day(
        {"A": 100, "B": 101, "C": 102}, [(name, 10000) for name in "ABC"], [truck(sizes=[5000] * 3)]
    )
    trips = [
        trip(n * 220, stop(name, n * 220 + 100 + n, (1, f"O{n + 1}", 5000), (2, f"O{n + 1}", 5000)))
        for n, name in enumerate("ABC")
    ]
    task = Task(day, STUDY.with_options(objective="distance"), Start(plan_of({"T1": trips})))
    chains = begin(task, 500)
    worker = chains.worker
    assert task.plan(Outcome(worker.problem.plan_routes(worker.best))).figures.km == 606
    chains.shorten(worker.best, 1)
    figures = task.plan(Outcome(worker.problem.plan_routes(worker.best))).figures
    assert (figures.unmet, figures.km) == (0, 406)


def test_routes_get_their_bays_in_an_order_that_lets_every_truck_go():
    at = {f"C{n}": 10 for n in range(4)}
    fleet = [truck(f"T{n}", [5000], max_trips=1, shift=[0, 51 + 30 * n]) for n in range(4)]
    day = tiny_day(at, [(name, 5000) for name in at], fleet, base={"load_minutes": 30, "bays": 1})
    worker = begin(Task(day, STUDY), 10_000).worker
    for n in range(4):
        assert worker.take_day(n, [(0, [{n: 5000}])], 4999)
    routes = Found.copy_of(0, worker.state.routes).routes
    for _ in range(5):
        assert worker.queue_for_bays(routes) and worker.latest.litres() == 20_000


def test_a_partitions_answer_reaches_it_whole_and_is_not_kept_before_it_has_bays():
    fleet = [truck(f"T{n}", [5000], max_trips=1) for n in range(4)]
    at, base = {f"C{n}": 10 for n in range(4)}, {"load_minutes": 60, "hours": [0, 230]}
    orders = [(name, 5000) for name in at]
    roomy = tiny_day(at, orders, fleet, base=base)
    source = begin(Task(roomy, STUDY, Start(brvrp.solve(roomy, STUDY, iterations=200)))).worker
    trips, day = source.take_trips(), tiny_day(at, orders, fleet, base=base | {"bays": 1})
    for queue, loaded, kept in ((True, 15_000, 15_000), (False, 20_000, 0)):
        worker = begin(Task(day, STUDY), 1000).worker
        worker.exchange([], trips, queue)
        assert (Found(0, worker.state.routes).litres(), worker.best.litres()) == (loaded, kept)


@pytest.mark.parametrize(("max_minutes", "max_trips", "gives_way"), [(120, 9, True), (600, 3, False)])
def test_once_stalled_it_gives_way_ever_less_often_and_only_for_a_busy_fleet(
    max_minutes, max_trips, gives_way
):
    at = {f"C{n}": 20 for n in range(4)}
    fleet = [truck(sizes=[5000], max_minutes=max_minutes, max_trips=max_trips)]
    day = tiny_day(at, [(name, 5000) for name in at], fleet)
    chains = begin(Task(day, STUDY.with_options(min_fill=0.9)), 15_000)
    worker, anneal, turns = chains.worker, chains.worker.anneal, []
    worker.anneal = lambda *args: turns.append(worker.steps) or anneal(*args)
    chains.search(worker.best, 1)
    assert worker.best.litres() == 15_000
    assert (len(turns) > 2 and (np.diff(turns, 2) > 0).all()) if gives_way else not turns
