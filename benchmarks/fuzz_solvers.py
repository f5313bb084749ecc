"""Random small days that mix all the rules: no plan may be illegal, and no bound above a legal score.

    python benchmarks/fuzz_solvers.py [--days 20000] [--first 0] [--bound] [--only-bound] [--referee FILE]

Each day goes to the hybrid, the GA and the route builder; every fourth to a replanning from the middle of the
day, every eighth to the dives alone, and every tenth to the MIP. Three in four may have several bases, stock,
due times and nights.
`--only-bound` sets the bound from truck-days against, in turn: brute force, a day whose every limit a random
plan meets exactly, and the hybrid's plans and replans for a fleet that is cut short.
`--referee` is a Python file with `judge(scenario, plan)`, as a second opinion on each plan.
"""

import argparse
import json
import runpy
import sys
import traceback
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

import brvrp
from brvrp.io.json_files import plan_json, scenario_json
from brvrp.model import Settings
from brvrp.solvers import Start, run
from brvrp.solvers.builder import RouteBuilder
from brvrp.solvers.task import Task
from tests.builders import real_day, real_settings
from tests.dispatch.tight_days import tight_day
from tests.exact.brute_force import best_plans, tiny_random_day, tiny_region_day
from tests.exact.truck_days import assert_not_beaten
from tests.solvers.diving import dive_alone
from tests.solvers.region_days import region_day


def checked(day, settings, judge, start=None, solver=run):
    task = Task(day, settings, start)
    outcome = solver(task)
    plan = task.plan(outcome)
    stops = sum(len(trip.stops) for route in plan.routes for trip in route.trips)
    rounded_times = 1e-4 * settings.weights.off_hours * (stops if start else 1)  # fixed trips shift the rest
    tolerance = 1e-3 + rounded_times + 1e-9 * plan.figures.score
    for_old_sheets = start.stability * len(plan.routes) if start else 0
    excess = plan.figures.score - outcome.score
    assert -tolerance <= excess <= tolerance + for_old_sheets, (outcome.score, plan.figures)
    if judge:
        verdict = judge(json.loads(scenario_json(day)), json.loads(plan_json(plan)))
        assert not verdict["violations"] and abs(verdict["score"] - plan.figures.score) <= tolerance, verdict
    return plan


def midday(plan, seed):
    now = 200 + seed % 700
    trips = ((r.truck, n, trip) for r in plan.routes for n, trip in enumerate(r.trips, 1))
    fixed = frozenset((truck, n) for truck, n, trip in trips if trip.start < now or (seed // 4 + n) % 5 == 0)
    return Start(plan, fixed, now, stability=seed // 4 % 2)


def try_day(seed, bound, judge):
    day = real_day(seed) if seed % 16 in (0, 5, 10, 15) else region_day(seed)
    settings = real_settings(seed, iterations=300, workers=1)
    plan = checked(day, settings, judge)
    ga = checked(
        day, settings.with_options(solver="ga", iterations=2, populations=1, population_size=20), judge
    )
    builder = RouteBuilder(day, settings.rules)
    for route in plan.routes:
        timed = builder.schedule(route.truck, route.trips)
        broken = {v.cause.name for v in brvrp.check(day, plan.replace(routes=[timed.route])).violations}
        assert timed.cause is None and broken <= {"whole"}, (timed.cause, broken)
    if seed % 10 == 1:
        checked(day, settings.with_options(solver="mip", iterations=3), judge)
    if seed % 8 == 2 and day.trucks and day.orders:
        checked(day, settings, judge, solver=dive_alone)
    if seed % 4 == 0:
        checked(day, settings, judge, midday(plan, seed))
    if bound:
        least = min(plan.figures.score, ga.figures.score)
        proven = brvrp.bound(day, settings, seconds=bound)
        assert proven.score <= least + 1e-3 + 1e-4 * settings.weights.off_hours + 1e-7 * least, (
            proven,
            least,
        )
        assert proven.unmet <= min(plan.figures.unmet, ga.figures.unmet) + 1e-9, (proven, plan.figures)


def try_bound(seed):
    settings, sort = real_settings(seed, iterations=600, workers=1), seed % 5
    if sort == 0:
        day = tiny_region_day(seed) if seed % 2 else tiny_random_day(seed, real=True)
        best = [best_plans(day, settings, most_loads=3 - seed % 2)]
    elif sort < 3:
        day, plan = tight_day(seed, region=sort == 2)
        settings, figures = Settings(rules=plan.rules, weights=plan.weights), brvrp.check(day, plan).figures
        best = [(figures.score, figures.unmet)]
    else:
        day = (real_day if sort == 3 else region_day)(seed)
        day = day.replace(trucks=day.trucks[: 1 + seed % 3])
        plan = checked(day, settings.with_options(objective="service-first") if seed % 2 else settings, None)
        settings = settings.replace(weights=plan.weights)
        best = [
            (p.figures.score, p.figures.unmet)
            for p in (plan, checked(day, settings, None, midday(plan, seed)))
        ]
    assert_not_beaten(day, settings, *map(min, zip(*best, strict=True)))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--days", type=int, default=20_000)
    parser.add_argument("--first", type=int, default=0)
    parser.add_argument("--bound", type=float, nargs="?", const=0.2, help="seconds for each bound")
    parser.add_argument("--only-bound", action="store_true")
    parser.add_argument("--referee")
    asked = parser.parse_args()
    referee, failed = runpy.run_path(asked.referee)["judge"] if asked.referee else None, 0
    for number in range(asked.first, asked.first + asked.days):
        try:
            try_bound(number) if asked.only_bound else try_day(number, asked.bound, referee)
        except Exception as error:
            failed += 1
            print(number, repr(error)[:300], traceback.extract_tb(error.__traceback__)[-1], flush=True)
    print(f"{asked.days - failed:,} days passed, {failed:,} failed")
    sys.exit(failed > 0)
