"""Days built around a random plan, with every rule on and each limit met exactly."""

import random

from brvrp.model import Day, Plan, Scenario, check
from brvrp.model.day import DAY
from brvrp.model.walk import Walk
from tests.builders import stop, trip, truck

DENSITY = 0.84
NIGHT = 660


def tight_day(seed, region=False):
    """A day and a legal plan for it. The plan owes nothing to the solvers' scheduler or packer.

    A `region` has several bases, with stock and hours, due times, and nights on the road.
    """
    rng = random.Random(seed)
    rules = {"cut_factor": None, "max_hop": None, "min_fill": rng.choice([1, 1, 0.8, 0])}
    rules["reserve"] = rng.choice([0, 0, 25])
    loose = _loose_day(rng, rng.randint(1, 3) if region else 1)
    routes = [_route(rng, Day(loose), lorry, rules["min_fill"], region) for lorry in loose.trucks]
    plan = Plan.parse({"routes": routes, "rules": rules})
    walk = Walk(Day(loose, plan.rules), plan.routes)
    orders = [_order(rng, order, walk.served[order.id]) for order in loose.orders]
    day = loose.replace(
        orders=[_bound(rng, order, walk) for order in orders] if region else orders,
        clients=[_client(rng, client, walk) for client in loose.clients],
        trucks=[_truck(rng, route, walk) for route in walk.routes],
        bases=[_base(base, walk, region) for base in loose.bases],
    )
    assert check(day, plan).ok, (seed, check(day, plan).violations)
    return day, plan


def _loose_day(rng, count):
    def compartment():
        size = rng.choice([3000, 5000, 5000, 7500.5])
        return {"litres": size, "marks": rng.sample([size - 500, size - 1300, 1000], rng.randint(0, 2))}

    def matrix():
        return [[rng.choice([15, 40, 90, 170, 400]) * (a != b) for b in places] for a in places]

    names = ["A", "B", "C"][: rng.randint(1, 3)]
    places = range(len(names) + count)
    trucks = [
        truck(
            f"T{n}", [compartment() for _ in range(rng.randint(1, 3))], load_minutes=rng.choice([None, 5, 50])
        )
        | {"home": f"B{rng.randrange(count)}"}
        for n in range(rng.randint(1, 2))
    ]
    return Scenario.parse(
        {
            "name": "tight",
            "bases": [
                {"id": f"B{n}", "lat": -20 + n, "lon": -44, "load_minutes": 30 / (n + 1)}
                for n in range(count)
            ],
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


def _route(rng, day, lorry, min_fill, region):
    """A break falls in the middle of some drives. After the last loading, it may be a night."""
    trips, breaks, now, pause = [], [], rng.choice([0, 300]), rng.choice([30, 60])
    leaves, home, count = now, day.number(day.home(lorry)), rng.choice([1, 1, 2])

    def drive(origin, destination, may_sleep=False):
        minutes, taken = day.road(origin, destination)[1], 0
        if minutes > 1 and rng.random() < 0.4:
            breaks.append({"start": now + minutes / 3, "minutes": (taken := pause)})
        if minutes > 1 and may_sleep and rng.random() < 0.5:
            start, nights = now + taken + minutes * rng.uniform(0.4, 0.99), sum("night" in b for b in breaks)
            breaks.append(
                {"start": start, "minutes": max(DAY * (nights + 1) + leaves - start, NIGHT), "night": True}
            )
            taken += breaks[-1]["minutes"]
        return now + minutes + taken

    here = home
    for left in reversed(range(count)):
        base = rng.choice(day.scenario.bases)
        now, here = drive(here, day.number(base)), day.number(base)
        start, stops, loads, sleeps = now, [], {}, region and not left
        now += day.loading_minutes(lorry, base)
        for number, part in rng.sample(
            list(enumerate(lorry.compartments, 1)), rng.randint(1, len(lorry.compartments))
        ):
            name = rng.choice(list(day.clients))
            litres = rng.choice([part.litres, max(min_fill, 0.1) * part.litres, *part.marks])
            loads.setdefault(name, []).append((number, name, litres))
        for name, own in loads.items():
            now, here = drive(here, day.place[name], sleeps), day.place[name]
            stops.append(stop(name, now, *own))
            now += day.unloading_minutes(day.clients[name], sum(litres for *_, litres in own))
        trips.append(trip(start, *stops) | {"base": base.id})
    drive(here, home, region)
    away = {} if trips[0]["base"] == lorry.home else {"start": leaves}
    return {"truck": lorry.id, "trips": trips, "breaks": breaks, **away}


def _order(rng, order, served):
    litres = max(served + rng.choice([0, 0, -400, -2000, 300, 4000]), 200)
    return order.replace(
        litres=litres,
        up_to=served if served > litres else None,
        whole=not 0 < served < litres and rng.random() < 0.5,
    )


def _client(rng, client, walk):
    starts = [visit.start for _, visit in walk.visits() if visit.client.id == client.id]
    windows = [(max(start - rng.choice([0, 0, 100]), 0), start + walk.rules.reserve) for start in starts]
    return client.replace(
        windows=rng.choice([None, [*windows, (0, 1)]]), single_visit=len(starts) < 2 and rng.random() < 0.5
    )


def _bound(rng, order, walk):
    """Due at its last unloading, and allowed only the bases that it came from."""
    own = [(trip, cargo) for trip, cargo in walk.cargo() if cargo.order.id == order.id]
    due = max((cargo.stop.start for _, cargo in own), default=200)
    bases = sorted({trip.base.id for trip, _ in own}) or ["B0"]
    ready = min((trip.trip.start for trip, _ in own), default=0)
    return order.replace(
        due=rng.choice([None, due]), bases=rng.choice([None, bases]), ready=rng.choice([0, ready])
    )


def _base(base, walk, region):
    loadings = [loading for loading in walk.loadings if loading.base.id == base.id]
    base = base.replace(bays=max((loading.bay for loading in loadings), default=1))
    spans = [(loading.start, loading.end) for loading in loadings] + [
        (worked.start - DAY * n, worked.end - DAY * n + walk.rules.reserve)
        for route in walk.routes
        for n, worked in enumerate(route.days)
        if route.truck.home == base.id
    ]
    hours = (min(start for start, _ in spans), max(end for _, end in spans)) if spans else None
    return base.replace(hours=hours, stock={"Diesel": walk.drawn[base.id, "Diesel"]}) if region else base


def _truck(rng, route, walk):
    days, pauses = route.days, [pause for pause in route.breaks if pause.kind != "night"]
    longest = max(worked.end - worked.start for worked in days)
    driver = {"max_driving": max(1, *(minutes for _, minutes in route.stints)), "rest": 30, "meal": 60}
    driver |= {"meal_window": (0, longest), "night": NIGHT}
    if pauses:
        meal = rng.choice(pauses)
        minutes, begins = meal.end - meal.start, meal.start - route.first
        driver |= {"rest": minutes, "meal": minutes, "meal_window": (begins, begins)}
    if route.nights:
        fed = (min([d.end, *(p.start for p in pauses if p.start >= d.start)]) - d.start for d in days)
        driver["meal_window"] = (0, max(fed))
    trips = [trip for trip in walk.trip_figures if trip.truck == route.truck.id]
    return route.truck.replace(
        driver=driver,
        max_kg=max(trip.litres for trip in trips) * DENSITY,
        max_minutes=longest + walk.rules.reserve,
        shift=(route.first, days[0].end + walk.rules.reserve),
        max_nights=route.nights,
        bases=sorted({trip.base.id for trip in trips}),
    )
