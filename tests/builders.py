"""Tiny days and plans for tests."""

import random

from brvrp.model import BRAZIL, STUDY, Plan, Scenario


def truck(id="T1", sizes=(5000, 5000), **fields):
    compartments = [size if isinstance(size, dict) else {"litres": size} for size in sizes]
    return {"id": id, "compartments": compartments, **fields}


def day_data(at, orders, trucks=None, clients=None, base=None, **fields):
    """Clients on one straight road, `at` these km from the base, driven at a km a minute.

    An order is `(client, litres)` or `(client, litres, {other fields})`, and gets the id O1, O2, ...
    """
    marks = [0, *at.values()]
    return {
        "format": "brvrp-scenario/1",
        "name": "tiny",
        "base": {"id": "BASE", "lat": -20, "lon": -44, **(base or {})},
        "travel": {"km": [[abs(a - b) for b in marks] for a in marks]},
        "clients": [
            {"id": name, "lat": -20, "lon": -44 + km / 105, **(clients or {}).get(name, {})}
            for name, km in at.items()
        ],
        "orders": [
            {"id": f"O{n}", "client": client, "product": "Diesel", "litres": litres, **dict(*more)}
            for n, (client, litres, *more) in enumerate(orders, 1)
        ],
        "trucks": [truck()] if trucks is None else trucks,
        **fields,
    }


def tiny_day(*args, **fields):
    return Scenario.parse(day_data(*args, **fields))


def stop(client, start, *loads):
    """A load is `(compartment, order, litres)`."""
    keys = ("compartment", "order", "litres")
    return {"client": client, "start": start, "loads": [dict(zip(keys, load, strict=True)) for load in loads]}


def trip(start, *stops):
    return {"start": start, "stops": stops}


def plan_of(routes, **fields):
    """`routes` maps a truck's id to its trips."""
    return Plan.parse({"routes": [{"truck": id, "trips": trips} for id, trips in routes.items()], **fields})


def random_day(seed, most_clients=8, most_trucks=4):
    """A small day that may use any field of the format."""
    rng = random.Random(seed)
    products = ["Diesel", "Gasolina", "Etanol"]
    sizes = rng.choice([[5000], [5000, 5000, 10000], [3000, 4500, 5000, 7000.5]])

    def sometimes(chance, **fields):
        return {name: value for name, value in fields.items() if rng.random() < chance}

    def span(earliest, latest, longest):
        start = rng.uniform(earliest, latest)
        return [start, start + rng.uniform(0, longest)]

    def spot():
        return {"lat": -20 + rng.uniform(-0.5, 0.5), "lon": -44 + rng.uniform(-0.5, 0.5)}

    def matrix(size):
        def cell():
            return None if rng.random() < 0.1 else rng.uniform(1, 120)

        return [[0 if i == j else cell() for j in range(size)] for i in range(size)]

    trucks = [
        truck(
            f"T{n}",
            [
                {"litres": rng.choice(sizes), **sometimes(0.15, products=rng.sample(products, 2))}
                for _ in range(rng.randint(1, 5))
            ],
            **sometimes(0.6, carrier=rng.choice("AB"), features=["pump"], max_minutes=rng.uniform(200, 800)),
            **sometimes(0.25, shift=span(0, 600, 1200), max_trips=rng.randint(0, 3), max_base_km=70),
        )
        for n in range(rng.randint(1, most_trucks))
    ]
    clients = [
        {
            "id": f"C{n}",
            **spot(),
            **sometimes(0.7, stop_minutes=rng.uniform(0, 30), name=f"Posto {n}"),
            **sometimes(0.3, window=span(300, 900, 400), preferred=span(300, 900, 200), single_visit=True),
            **sometimes(0.12, max_truck_litres=15000, requires=["pump"], banned_trucks=["T0"]),
        }
        for n in range(rng.randint(1, most_clients))
    ]
    orders = [
        {
            "id": f"{client['id']}-{n}",
            "client": client["id"],
            "product": rng.choice(products),
            "litres": sum(rng.choices(sizes, k=rng.randint(1, 3))) - rng.choice([0, 0, 0, 0, 700]),
            **sometimes(0.2, ready=rng.uniform(0, 800)),
        }
        for client in clients
        for n in range(rng.choice([0, 1, 1, 1, 2, 3]))
    ]
    size = len(clients) + 1
    return Scenario.parse(
        {
            "name": f"random {seed}",
            "base": {"id": "B", **spot(), **sometimes(0.7, hours=[300, 1500], load_minutes=30)},
            "travel": sometimes(0.35, km=matrix(size), minutes=matrix(size), detour=1.5, speed_kmh=45),
            "clients": clients,
            "orders": orders,
            "trucks": trucks,
            **sometimes(0.7, unload_litres_per_minute=500),
            **sometimes(0.2, unit_litres=2500),
        }
    )


def random_settings(seed, **options):
    """Any rules and weights."""
    rng = random.Random(seed)
    weights = {name: rng.choice([0, 1, 30, 200]) for name in list(dict(STUDY.weights))[:6]}
    return STUDY.with_options(
        cut_factor=rng.choice([None, {}, {"lim_max": 3, "lim_min": 1.2, "amt": 40}]),
        max_hop=rng.choice([None, {}, {"km": 25}, {"km": 45, "per_unit": False}]),
        min_fill=rng.choice([1, 1, 0.8, 0.3, 0]),
        weights=rng.choice([{}, {}, {"unmet": 10_000}, weights]),
        decoding=rng.choice(["horizontal", "vertical"]),
        allocation=rng.choice(["A1", "A2", "A3"]),
        seed=rng.randrange(1000),
        **options,
    )


def real_day(seed, most_clients=8, most_trucks=4):
    """`random_day`, with any mix of the version 2 rules."""
    rng = random.Random(f"real {seed}")
    data = random_day(seed, most_clients, most_trucks).model_dump()

    def now_and_then(chance):
        """For this day, either never or with this chance."""
        chance *= rng.random() < 0.6
        return lambda: rng.random() < chance

    def driver():
        opens = rng.choice([0, 60, 120])
        limits = {
            "max_driving": rng.choice([45, 90.5, 150, 330]),
            "rest": rng.choice([10, 30, 45]),
            "meal": rng.choice([20, 60]),
            "meal_window": [opens, opens + rng.choice([0, 30, 90, 180])],
        }
        return {name: value for name, value in limits.items() if rng.random() < 0.8}

    own_driver, loading, heavy, marked, windowed = map(now_and_then, (0.3, 0.5, 0.7, 0.5, 0.5))
    tolerant, whole, urgent = map(now_and_then, (0.5, 0.4, 0.3))
    for one in data["trucks"]:
        capacity = sum(compartment["litres"] for compartment in one["compartments"])
        one["driver"] = driver() if own_driver() else None
        one["load_minutes"] = rng.choice([0, 15, 47.5, 90]) if loading() else None
        one["max_kg"] = capacity * rng.uniform(0.5, 0.85) if heavy() else None
        one["cost"] = {"day": rng.choice([0, 500]), "trip": rng.choice([0, 40]), "km": rng.uniform(2, 5)}
        for compartment in one["compartments"]:
            if marked():
                compartment["marks"] = [
                    compartment["litres"] - less for less in rng.sample([700, 1000, 2500], 2)
                ]
    for client in data["clients"]:
        if windowed():
            opens = sorted(rng.uniform(200, 1200) for _ in range(rng.randint(1, 3)))
            client.update(window=None, windows=[[at, at + rng.choice([0, 40, 150])] for at in opens])
    for order in data["orders"]:
        order.update(whole=whole(), urgent=urgent())
        order["up_to"] = order["litres"] + rng.choice([300, 700, 6000]) if tolerant() else None
    data["bases"][0]["bays"] = rng.choice([None, 1, 1, 2])
    data["driver"] = rng.choice([None, driver(), driver()])
    data["densities"] = {"Diesel": 0.84, "Gasolina": 0.75, "Etanol": 0.81}
    data["shares"] = rng.choice([None, None, {"A": 2, "B": 1, "C": 0.5}])
    return Scenario.parse(data)


def real_settings(seed, **options):
    """`random_settings`, with any reserve, any driver rules and any of the other weights."""
    rng = random.Random(f"real {seed}")
    weights = {"urgent_unmet": [1000, 1000, 0], "cost": [0, 0, 0.01, 1], "share_gap": [0, 0, 0.5, 20]}
    return random_settings(seed, **options).with_options(
        reserve=rng.choice([0, 0, 30]),
        weights={name: rng.choice(values) for name, values in weights.items()},
        driver=rng.choice(
            [None, BRAZIL, BRAZIL.replace(max_driving=120, meal_window=(60, 150), max_day=400)]
        ),
    )
