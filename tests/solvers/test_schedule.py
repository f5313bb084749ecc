"""The scheduler, against a search through every timetable on a ten-minute grid."""

import math
import random
from functools import cache

import pytest

from brvrp import Plan, check
from brvrp.model import BRAZIL, Cause, Day, Load, Route, Rules, Stop, Trip
from brvrp.solvers.builder import RouteBuilder
from tests.builders import tiny_day, truck

TICK = 10
RULES = Rules(cut_factor=None, max_hop=None, driver=None)


def trips_through(*clients):
    """Each string is a trip, and each letter a stop for that client's order."""
    return [Trip(start=0, stops=[drop(client, n) for n, client in enumerate(stops, 1)]) for stops in clients]


def drop(client, compartment):
    load = Load(compartment=compartment, order=f"O{ord(client) - 64}", litres=5000)
    return Stop(client=client, start=0, loads=[load])


def random_case(seed, drivers=True):
    """A day, the trips of T1, and the routes of another truck that takes the only bay now and then."""
    rng = random.Random(seed)

    def ticks(low, high):
        return TICK * rng.randint(low, high)

    def spans(count, longest):
        return [[at, at + ticks(0, longest)] for at in sorted(ticks(3, 50) for _ in range(count))]

    names = "ABCD"[: rng.randint(1, 4)]
    clients = {name: {"stop_minutes": ticks(0, 4)} for name in names}
    for client in clients.values():
        if rng.random() < 0.4:
            client["windows"] = spans(rng.randint(1, 3), 15)
        if not drivers and rng.random() < 0.8:
            client["preferred"] = spans(1, 4)[0]
    opens = ticks(0, 12)
    driver = {"max_driving": ticks(3, 12), "rest": ticks(1, 4), "meal": ticks(0, 5)}
    driver["meal_window"] = [opens, opens + ticks(0, 10)]
    day = tiny_day(
        {name: ticks(1, 5) for name in names},
        [(name, 5000, {"ready": ticks(0, 20) * (rng.random() < 0.2)}) for name in names],
        [truck("T1", [5000] * 4, max_minutes=ticks(15, 42)), truck("T2")],
        clients,
        {"hours": [0, 700], "load_minutes": ticks(1, 3), "bays": 1},
        driver=driver if drivers else None,
    )
    cut = rng.randint(1, len(names))
    others = [
        Trip(start=at, stops=()) for at in rng.sample(range(0, 400, 30), rng.choice([0, 0, 3]) * drivers)
    ]
    return day, trips_through(*filter(None, (names[:cut], names[cut:]))), [Route(truck="T2", trips=others)]


def brute_force(scenario, trips, others):
    """The least (minutes outside preferred hours, minutes in all) of any legal timetable, or None."""
    day, base = Day(scenario, RULES), scenario.base
    driver, longest = day.limits(day.trucks["T1"]), day.trucks["T1"].max_minutes
    steps = []  # None for a tick at the wheel, or (windows, preferred, minutes) for some work
    for trip in trips:
        ready = max(day.orders[stop.loads[0].order].ready for stop in trip.stops)
        taken = [other.start for other in others[0].trips]
        free = [
            t for t in range(int(ready), 701, TICK) if all(abs(t - s) >= base.load_minutes for s in taken)
        ]
        steps.append(([(t, t) for t in free], None, base.load_minutes))
        here = 0
        for client in (day.clients[stop.client] for stop in trip.stops):
            steps += [None] * int(day.km(here, day.place[client.id]) // TICK)
            steps.append((client.windows or [(0, 700)], client.preferred, client.stop_minutes))
            here = day.place[client.id]
        steps += [None] * int(day.km(here, 0) // TICK)

    ahead = [sum(step[2] if step else TICK for step in steps[at:]) for at in range(len(steps) + 1)]

    def from_minute(first):
        @cache
        def best(at, now, driven, fed):
            if now + ahead[at] > min(700, first + longest) or (
                not fed and now > first + driver.meal_window[1]
            ):
                return math.inf, math.inf
            if at == len(steps):
                return 0, now - first
            options = [(math.inf, math.inf)]
            if steps[at] is None:
                if driven + TICK <= (driver.max_driving or math.inf):
                    options.append(best(at + 1, now + TICK, driven + TICK * bool(driver.max_driving), fed))
            elif any(opens <= now <= closes for opens, closes in steps[at][0]):
                early, late = steps[at][1] or (0, math.inf)
                missed, minutes = best(at + 1, now + steps[at][2], driven, fed)
                options.append((missed + max(early - now, now - late, 0), minutes))
            for pause in (
                {TICK, driver.rest, driver.meal} - {0}
                if at and (steps[at] or driver.meal or driver.rest)
                else ()
            ):
                feeds = pause >= driver.meal and now - first >= driver.meal_window[0]
                options.append(best(at, now + pause, driven * (pause < driver.rest), fed or feeds))
            return min(options)

        return best(0, first, 0, not driver.meal)

    least = min(from_minute(first) for first in range(0, 700, TICK))
    return None if least[0] == math.inf else least


def scheduled(day, trips, others):
    answer = RouteBuilder(day, RULES).schedule("T1", trips, others=others)
    report = check(day, Plan(routes=[answer.route, *others], rules=RULES))
    broken = [v for v in report.violations if v.truck == "T1" or v.cause is Cause.bays]
    assert bool(broken) == bool(answer.cause)
    own = [trip for trip in report.trips if trip.truck == "T1"]
    return None if broken else (60 * report.figures.off_hours, own[-1].end - own[0].start)


def tight(day, minutes):
    return day.replace(trucks=[day.trucks[0].replace(max_minutes=minutes), day.trucks[1]])


@pytest.mark.parametrize("seeds", [range(n, 120, 4) for n in range(4)], ids=range(4))
def test_it_finds_the_shortest_day_with_breaks_windows_and_bays(seeds):
    possible = 0
    for seed in seeds:
        day, trips, others = random_case(seed)
        best = brute_force(day, trips, others)
        assert (scheduled(day, trips, others) is None) == (best is None), seed
        if best:
            possible += 1
            assert scheduled(tight(day, best[1]), trips, others), seed
            assert not scheduled(tight(day, best[1] - 1), trips, others), seed
    assert len(seeds) / 5 < possible < len(seeds)


def test_it_misses_the_fewest_preferred_minutes():
    for seed in range(60):
        day, trips, others = random_case(seed, drivers=False)
        if all(len(client.all_windows) < 2 for client in day.clients) and (
            best := brute_force(day, trips, others)
        ):
            assert scheduled(day, trips, others)[0] == pytest.approx(best[0], abs=1e-3), seed


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ({}, None),
        ({"trucks": [truck(max_minutes=300)]}, Cause.max_minutes),
        ({"trucks": [truck(max_minutes=420)]}, Cause.meal),
        ({"trucks": [truck(max_minutes=420, driver={"max_driving": 330, "rest": 30})]}, Cause.rest),
        ({"trucks": [truck(max_trips=0)]}, Cause.max_trips),
        ({"base": {"hours": [0, 300]}, "trucks": [truck(max_minutes=900)]}, Cause.back_late),
        ({"clients": {"A": {"window": [0, 100]}}}, Cause.window),
        ({"travel": {"km": [[0, 200], [None, 0]]}}, Cause.no_road),
    ],
)
def test_it_says_why_there_is_no_timetable(fields, cause):
    day = tiny_day({"A": 200}, [("A", 5000)], **{"driver": BRAZIL, **fields})
    assert RouteBuilder(day, RULES).schedule("T1", trips_through("A")).cause is cause


def test_it_remembers_the_driving_and_the_meal_of_the_trips_that_are_kept():
    day = tiny_day({"A": 150, "B": 50}, [("A", 5000), ("B", 5000)], driver=BRAZIL)
    builder = RouteBuilder(day, RULES)
    kept = builder.schedule("T1", trips_through("A")).route
    assert kept.breaks == ()
    route = builder.schedule("T1", trips_through("B"), keep=kept, not_before=300).route
    (meal,) = route.breaks
    assert (route.trips[0], meal.minutes) == (kept.trips[0], 60)
    assert 299.99 <= meal.start <= 330
