"""Days built around a random plan, with every rule on and each limit met exactly."""

import random

from brvrp.model import Day, Plan, Scenario, check
from brvrp.model.walk import Walk
from tests.builders import stop, trip, truck

DENSITY = 0.84


def tight_day(seed):
    """A day and a legal plan for it. The plan owes nothing to the solvers' scheduler or packer."""
    rng = random.Random(seed)
    rules = {"cut_factor": None, "max_hop": None, "min_fill": rng.choice([1, 1, 0.8, 0])}
    rules["reserve"] = rng.choice([0, 0, 25])
    loose = _loose_day(rng)
    routes = [_route(rng, Day(loose), lorry, rules["min_fill"]) for lorry in loose.trucks]
    plan = Plan.parse({"routes": routes, "rules": rules})
    walk = Walk(Day(loose, plan.rules), plan.routes)
    day = loose.replace(
        orders=[_order(rng, order, walk.served[order.id]) for order in loose.orders],
        clients=[_client(rng, client, walk) for client in loose.clients],
        trucks=[_truck(rng, route, walk) for route in walk.routes],
        bases=[loose.base.replace(bays=max(loading.bay for loading in walk.loadings))],
    )
    assert check(day, plan).ok, (seed, check(day, plan).violations)
    return day, plan


def _loose_day(rng):
    def compartment():
        size = rng.choice([3000, 5000, 5000, 7500.5])
        return {"litres": size, "marks": rng.sample([size - 500, size - 1300, 1000], rng.randint(0, 2))}

    def matrix():
        return [[rng.choice([15, 40, 90, 170, 400]) * (a != b) for b in places] for a in places]

    names = ["A", "B", "C"][: rng.randint(1, 3)]
    places = range(len(names) + 1)
    trucks = [
        truck(
            f"T{n}", [compartment() for _ in range(rng.randint(1, 3))], load_minutes=rng.choice([None, 5, 50])
        )
        for n in range(rng.randint(1, 2))
    ]
    return Scenario.parse(
        {
            "name": "tight",
            "base": {"id": "BASE", "lat": -20, "lon": -44, "load_minutes": 30},
            "travel": rng.choice([{}, {"km": matrix()}]),
            "clients": [
                {
                    "id": name,
                    "lat": -20 + rng.uniform(-1, 1),
                    "lon": -44.5,
                    "stop_minutes": rng.choice([0, 40]),
                }
                for name in names
            ],
            "orders": [{"id": name, "client": name, "product": "Diesel", "litres": 1e6} for name in names],
            "trucks": trucks,
            "unload_litres_per_minute": rng.choice([None, 200]),
            "densities": {"Diesel": DENSITY},
        }
    )


def _route(rng, day, lorry, min_fill):
    """A break falls in the middle of some drives."""
    trips, breaks, now, pause = [], [], rng.choice([0, 300]), rng.choice([30, 60])

    def drive(origin, destination):
        minutes = day.road(origin, destination)[1]
        if minutes > 1 and rng.random() < 0.4:
            breaks.append({"start": now + minutes / 2, "minutes": pause})
            return now + minutes + pause
        return now + minutes

    for _ in range(rng.choice([1, 1, 2])):
        start, here, stops, loads = now, 0, [], {}
        now += day.loading_minutes(lorry)
        for number, part in rng.sample(
            list(enumerate(lorry.compartments, 1)), rng.randint(1, len(lorry.compartments))
        ):
            name = rng.choice(list(day.clients))
            litres = rng.choice([part.litres, max(min_fill, 0.1) * part.litres, *part.marks])
            loads.setdefault(name, []).append((number, name, litres))
        for name, own in loads.items():
            now, here = drive(here, day.place[name]), day.place[name]
            stops.append(stop(name, now, *own))
            now += day.unloading_minutes(day.clients[name], sum(litres for *_, litres in own))
        now = drive(here, 0)
        trips.append(trip(start, *stops))
    return {"truck": lorry.id, "trips": trips, "breaks": breaks}


def _order(rng, order, served):
    litres = max(served + rng.choice([0, 0, -400, -2000, 300, 4000]), 200)
    return order.replace(
        litres=litres,
        up_to=served if served > litres else None,
        whole=not 0 < served < litres and rng.random() < 0.5,
    )


def _client(rng, client, walk):
    starts = [visit.stop.start for _, visit in walk.visits() if visit.client.id == client.id]
    windows = [(max(start - rng.choice([0, 0, 100]), 0), start + walk.rules.reserve) for start in starts]
    return client.replace(
        windows=rng.choice([None, [*windows, (0, 1)]]), single_visit=len(starts) < 2 and rng.random() < 0.5
    )


def _truck(rng, route, walk):
    driver = {"max_driving": max(1, *(minutes for _, minutes in route.stints)), "rest": 30, "meal": 60}
    driver["meal_window"] = (0, route.now - route.first)
    if route.breaks:
        meal = rng.choice(route.breaks)
        minutes, begins = meal.end - meal.start, meal.start - route.first
        driver |= {"rest": minutes, "meal": minutes, "meal_window": (begins, begins)}
    litres = max(trip.litres for trip in walk.trip_figures if trip.truck == route.truck.id)
    end = route.now + walk.rules.reserve
    return route.truck.replace(
        driver=driver, max_kg=litres * DENSITY, max_minutes=end - route.first, shift=(route.first, end)
    )
