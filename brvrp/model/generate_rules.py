"""The rules of a real base, added to a generated day. All their values are illustrative."""

import math
import random
from collections import Counter
from collections.abc import Callable, Iterable
from typing import Any

from brvrp.model.faults import InputError
from brvrp.model.scenario import BRAZIL

Row = dict[str, Any]

TRUCKS_A_BAY = 5
STOCK_SHARES = (0.8, 1.1, 1.25, 1.5, 2)
MARK_STEP = 500
"""Litres between a compartment's size and its mark."""
DENSITIES = {"Gasolina": 0.75, "Querosene": 0.8, "Etanol": 0.81, "Diesel": 0.85}
"""Kilograms a litre, by the first word of a product's name."""
SPLIT_WINDOWS = (
    [[420, 690], [810, 1080]],
    [[600, 720], [900, 1080]],
    [[360, 480], [660, 840], [1020, 1200]],
)


def _capacity(truck: Row) -> float:
    return sum(compartment["litres"] for compartment in truck["compartments"])


def _some(rng: random.Random, rows: list[Row], share: float) -> list[Row]:
    """About this share of the rows, and never none of them."""
    return rng.sample(rows, math.ceil(share * len(rows)))


def _driver(rng: random.Random, day: Row) -> None:
    """Brazil's rules. One truck in fifteen has two drivers, and is free of them."""
    day["driver"] = BRAZIL.replace(max_day=None, night=None)
    for truck in rng.sample(day["trucks"], len(day["trucks"]) // 15):
        truck["driver"] = {}


def _bays(_: random.Random, day: Row) -> None:
    for base in day["bases"]:
        trucks = sum(truck.get("home", base["id"]) == base["id"] for truck in day["trucks"])
        base["bays"] = math.ceil(trucks / TRUCKS_A_BAY) or 1


def _loading(_: random.Random, day: Row) -> None:
    for truck in day["trucks"]:
        truck["load_minutes"] = 15 + round(_capacity(truck) / 1000)


def _windows(rng: random.Random, day: Row) -> None:
    free = [client for client in day["clients"] if not client.keys() & {"window", "preferred"}]
    for client in _some(rng, free, 0.2):
        client["windows"] = rng.choice(SPLIT_WINDOWS)


def _marks(rng: random.Random, day: Row) -> None:
    """A few orders get a volume that needs a mark, and half the trucks get marks."""
    for order in _some(rng, day["orders"], 0.08):
        order["litres"] -= MARK_STEP
    for truck in _some(rng, day["trucks"], 0.5):
        for compartment in truck["compartments"]:
            compartment["marks"] = [compartment["litres"] - MARK_STEP]


def _tolerance(rng: random.Random, day: Row) -> None:
    """Some orders fall a little short of a volume that fits, and accept that volume."""
    for order in _some(rng, day["orders"], 0.25):
        order["up_to"] = order["litres"]
        order["litres"] -= rng.choice([4, 50, 100, 200, 300])


def _whole(rng: random.Random, day: Row) -> None:
    for order in _some(rng, day["orders"], 0.15):
        order["whole"] = True


def _urgent(rng: random.Random, day: Row) -> None:
    for order in _some(rng, day["orders"], 0.08):
        order["urgent"] = True


def _weight(rng: random.Random, day: Row) -> None:
    """Half the trucks with several compartments are too light to leave full of diesel."""
    products = sorted({order["product"] for order in day["orders"]})
    day["densities"] = {product: DENSITIES[product.split()[0]] for product in products}
    for truck in day["trucks"]:
        light = len(truck["compartments"]) > 1 and rng.random() < 0.5
        truck["max_kg"] = math.ceil(_capacity(truck) * (0.82 if light else DENSITIES["Diesel"]))


def _costs(_: random.Random, day: Row) -> None:
    day["freight_rate"] = 0.45
    for truck in day["trucks"]:
        size = _capacity(truck) / 1000
        truck["cost"] = {"day": round(300 + 14 * size), "trip": 40, "km": round(2.4 + 0.07 * size, 2)}


def _shares(rng: random.Random, day: Row) -> None:
    """Each carrier's share is near its part of the fleet."""
    capacity: dict[str, float] = {}
    for truck in day["trucks"]:
        capacity[truck["carrier"]] = capacity.get(truck["carrier"], 0) + _capacity(truck)
    fleet = sum(capacity.values())
    day["shares"] = {
        name: round(100 * own / fleet * rng.uniform(0.85, 1.15)) for name, own in capacity.items()
    }


def add_stock(rng: random.Random, day: Row, nearest: dict[str, str]) -> None:
    """Each base holds what its `nearest` clients ordered and more, but now and then a fifth less."""
    ordered: Counter[tuple[str, str]] = Counter()
    for order in day["orders"]:
        ordered[nearest[order["client"]], order["product"]] += order["litres"]
    for base in day["bases"]:
        own = {product: litres for (at, product), litres in ordered.items() if at == base["id"]}
        base["stock"] = {name: round(litres * rng.choice(STOCK_SHARES), -3) for name, litres in own.items()}


def add_nights(rng: random.Random, day: Row) -> None:
    """Trucks of 20,000 L or more may sleep out once, and a tenth of the orders are due by the evening."""
    day["driver"] = dict(day.get("driver", {})) | {"night": BRAZIL.night}
    for truck in day["trucks"]:
        if _capacity(truck) >= 20_000 and "driver" not in truck:
            truck["max_nights"] = 1
    for order in _some(rng, day["orders"], 0.1):
        order["due"] = 1200


RULES: dict[str, Callable[[random.Random, Row], None]] = {
    "driver": _driver, "bays": _bays, "loading": _loading, "windows": _windows, "marks": _marks,
    "tolerance": _tolerance, "whole": _whole, "urgent": _urgent, "weight": _weight, "costs": _costs,
    "shares": _shares,
}  # fmt: skip
"""In the order in which they are added."""


def rule_names(rules: str | Iterable[str]) -> list[str]:
    """The rules that a list, or a text with commas, names. `all` names every one."""
    texts = [rules] if isinstance(rules, str) else rules
    asked = {name.strip().lower() for text in texts for name in str(text).split(",")} - {""}
    if unknown := sorted(asked - {"all", *RULES}):
        raise InputError.of(
            "a rule must be all, or one of {names}; not {name!r}",
            "uma regra deve ser all ou uma de {names}; não {name!r}",
            names=", ".join(RULES),
            name=unknown[0][:60],
        )
    return [name for name in RULES if asked & {name, "all"}]


def add_rules(day: Row, names: list[str], seed: str) -> None:
    """Each rule draws its own random numbers, so adding one leaves the others as they were."""
    for name in names:
        RULES[name](random.Random(f"{seed} {name}"), day)
