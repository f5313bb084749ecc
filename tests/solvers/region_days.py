"""Small random days with several bases, stock, due times and nights, beside all the older rules."""

import random

from brvrp.model import Scenario
from tests.builders import real_day


def with_bases(day, seed):
    """The day with any mix of the version 3 rules."""
    rng, data = random.Random(f"region {seed}"), day.model_dump()

    def now_and_then(chance):
        chance *= rng.random() < 0.6
        return lambda: rng.random() < chance

    def some_bases():
        return rng.sample(names, rng.randint(1, len(names)))

    def grown(matrix):
        """With rows and columns for the new bases, after the first."""
        old = [0, *[None] * (len(names) - 1), *range(1, len(matrix))]
        return [[cell(matrix, a, b) if i != j else 0 for j, b in enumerate(old)] for i, a in enumerate(old)]

    def cell(matrix, a, b):
        if None not in (a, b):
            return matrix[a][b]
        return None if rng.random() < 0.1 else rng.uniform(1, 120)

    names = ["B", "C0", "B2"][: rng.choice([1, 2, 2, 3])]
    scarce, tied, due, confined, tired = map(now_and_then, (0.6, 0.25, 0.3, 0.3, 0.3))
    for name in names[1:]:
        opens = rng.choice([0, 300, 480])
        base = {"id": name, "lat": -20 + rng.uniform(-0.7, 0.7), "lon": -44 + rng.uniform(-0.7, 0.7)}
        base["hours"] = rng.choice([None, [opens, opens + rng.choice([20, 300, 1000])]])
        data["bases"] = [
            *data["bases"],
            base | {"load_minutes": rng.choice([0, 25, 60]), "bays": rng.choice([None, 1])},
        ]
    for base in data["bases"]:
        litres = [0, 5000, 7000.5, 12000, 20000]
        base["stock"] = {name: rng.choice(litres) for name in ("Diesel", "Gasolina", "Etanol") if scarce()}
    for name in ("km", "minutes"):
        if data["travel"].get(name):
            data["travel"][name] = grown(data["travel"][name])
    for part in (*data["clients"], *data["orders"]):
        part["bases"] = some_bases() if tied() else None
    for order in data["orders"]:
        order["due"] = rng.uniform(300, 2400) if due() else None
    sleeps = now_and_then(0.8)
    for truck in data["trucks"]:
        truck.update(home=rng.choice([None, *names]), bases=some_bases() if confined() else None)
        truck["free_at"] = rng.uniform(0, 700) if tired() else 0
        if sleeps():
            driver = (truck.get("driver") or data.get("driver") or {}) | {"night": rng.choice([200, 660])}
            truck.update(driver=driver, max_nights=rng.choice([1, 1, 2]))
            truck["max_minutes"] = rng.choice([truck.get("max_minutes"), 120, 200, 300])
            truck["cost"] = (truck.get("cost") or {}) | {"night": rng.choice([0, 150])}
    return Scenario.parse(data)


def region_day(seed, most_clients=8, most_trucks=4):
    return with_bases(real_day(seed, most_clients, most_trucks), seed)
