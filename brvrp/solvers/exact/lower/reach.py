"""What no plan can get round: shortest roads, who can serve whom, and how much of each order can go.

An absent limit is infinite here, so that no number in a day can be mistaken for one.

Several bases become one place 0, as near to each client as the nearest, loads as fast as the fastest,
and has no limit of stock. A truck that may sleep out has one long day, and windows stay open until the last
day on which any truck could come. Every real trip is then a trip here, no longer and no dearer.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from brvrp.model import Client, Compartment, Day, Order, Rules, Scenario, Truck
from brvrp.model.day import DAY
from brvrp.model.kinds import truck_kinds
from brvrp.model.parameters import EPS
from brvrp.solvers.core.arrays import BARRED, access, record
from brvrp.solvers.core.paths import shortest_from_base
from brvrp.solvers.master.fleet import SLACK_MINUTES

SLACK_LITRES = 1e-5
PER_LITRE = 1000
"""Common divisors of volumes are sought in millilitres."""
MOST_LEVELS_TRIED = 5_000_000
"""Levels × orders. Past this, any order that a truck can reach counts as deliverable."""

KIND = record(
    "count capacity payload loading earliest latest longest_day max_trips day_cost trip_cost km_cost"
)
"""`payload` is the litres that the weight limit allows. `longest_day` are of work, without the meal."""
PLACE = record("opens closes stop_minutes minutes_out minutes_back round_km least_visits most_visits")
"""Unloading starts from `opens` to `closes`, given the windows, the drive and when the orders are ready."""
LITRES = record("owed urgent most")
"""What could go to a place: of what it ordered, of its urgent orders, and with the orders' tolerance."""


class Level(NamedTuple):
    """A way to load a compartment: with `least` to `litres`, of one of these products."""

    least: float
    litres: float
    products: tuple[str, ...] | None


@dataclass(frozen=True)
class Reach:
    """Interchangeable trucks are one *kind*. Kinds that can serve nobody are left out."""

    trucks: list[Truck]
    """One of each kind."""
    kinds: np.ndarray
    places: np.ndarray
    serves: np.ndarray
    """[kind, place]: allowed there, and able to get there and back in time."""
    orders: list[list[Order]]
    """By place."""
    deliverable: np.ndarray
    ordered: np.ndarray
    """The litres of all orders, and of the urgent ones."""
    min_fill: float
    minutes_per_litre: float


def reach_of(scenario: Scenario, rules: Rules, roads: np.ndarray | None) -> Reach:
    """A day with no travel matrix needs no `roads`, which are `from_any_base`."""
    day, alike = Day(scenario, rules), truck_kinds(scenario)
    trucks = [scenario.trucks[same[0]] for same in alike]
    lightest = min(((scenario.densities or {}).get(order.product, 0) for order in scenario.orders), default=0)
    kinds = np.array(
        [_kind(day, rules, truck, len(same), lightest) for truck, same in zip(trucks, alike, strict=True)],
        KIND,
    )
    orders = [[], *(day.orders_of[client.id] for client in scenario.clients)]
    bases = len(scenario.bases)
    base_km = np.array([[day.km(base, n) for n in range(len(day.places))] for base in range(bases)], float)
    ways = _ways(day, base_km, roads, kinds["capacity"].max(initial=0))
    places = _places(scenario, rules, kinds, orders, ways)
    allowed = access(scenario, base_km)[[same[0] for same in alike], bases - 1 :]
    allowed[:, 0] = False
    largest = (allowed * kinds["capacity"][:, None]).max(axis=0, initial=0)
    demand = np.array([sum(order.litres for order in own) for own in orders])
    places["least_visits"] = np.ceil(demand / np.where(largest > 0, largest, np.inf) - EPS)
    serves = allowed & _in_time(kinds, places)
    useful = serves.any(axis=1)
    trucks, kinds, serves = [trucks[n] for n in np.flatnonzero(useful)], kinds[useful], serves[useful]
    deliverable = _deliverable(trucks, serves, orders, rules.min_fill)
    ordered = np.array([(o.litres, o.litres * o.urgent) for o in scenario.orders]).reshape(-1, 2).sum(axis=0)
    per_litre = 1 / (scenario.unload_litres_per_minute or math.inf)
    return Reach(trucks, kinds, places, serves, orders, deliverable, ordered, rules.min_fill, per_litre)


def levels_of(compartment: Compartment, min_fill: float) -> Iterator[Level]:
    yield Level(min_fill * compartment.litres, compartment.litres, compartment.products)
    for mark in sorted(set(compartment.marks) - {compartment.litres}):
        yield Level(mark, mark, compartment.products)


def millilitres(litres: float) -> int:
    """The volume as a whole number, or 0 if it is not one."""
    whole = round(litres * PER_LITRE)
    return whole if abs(whole - litres * PER_LITRE) < 1e-6 else 0


def _kind(day: Day, rules: Rules, truck: Truck, count: int, lightest: float) -> tuple[float, ...]:
    earliest, latest = day.hours(truck)
    driver, cost = day.limits(truck), truck.cost
    work = 0.0
    for nights in range(truck.max_nights + 1):
        opens, closes = day.hours(truck, nights)
        longest = min(closes - opens, driver.longest_day) - rules.reserve
        if nights and longest < 0:
            continue
        work += min(longest, max(driver.meal_window[1], longest - driver.meal)) + SLACK_MINUTES
        latest = max(latest, closes)
    loading = min(
        day.loading_minutes(truck, base) for base in day.bases.values() if day.may_load(truck, base)
    )
    payload = truck.max_kg / lightest + SLACK_LITRES if truck.max_kg is not None and lightest else math.inf
    return (
        count,
        truck.capacity,
        min(truck.capacity, payload),
        loading,
        earliest,
        latest - rules.reserve + SLACK_MINUTES,
        work,
        math.inf if truck.max_trips is None else truck.max_trips,
        *((cost.day, cost.trip, cost.km) if cost else (0, 0, 0)),
    )


def _ways(day: Day, base_km: np.ndarray, roads: np.ndarray | None, largest_truck: float) -> list[np.ndarray]:
    """The least km there and back, and the least minutes of each way."""
    travel = day.scenario.travel
    if roads is None or (travel.km is None and travel.minutes is None):  # nothing beats a great circle
        km = base_km.min(axis=0)[len(base_km) - 1 :]
        return [2 * km, 60 * km / travel.speed_kmh, 60 * km / travel.speed_kmh]
    usable = roads["least_drop"] <= min(largest_truck + SLACK_LITRES, BARRED / 2)
    ways = []
    for field in ("km", "minutes"):
        lengths = np.where(usable, roads[field], np.inf)
        ways += [shortest_from_base(way, lambda _, others: others > 0) for way in (lengths, lengths.T)]
    return [ways[0] + ways[1], ways[2], ways[3]]


def _places(
    scenario: Scenario, rules: Rules, kinds: np.ndarray, orders: list[list[Order]], ways: list[np.ndarray]
) -> np.ndarray:
    places = np.zeros(len(orders), PLACE)
    places["round_km"], places["minutes_out"], places["minutes_back"] = ways
    hours = np.array([(0, math.inf), *(_receiving(client, rules.reserve) for client in scenario.clients)])
    ready = np.array([min((order.ready for order in own), default=math.inf) for own in orders])
    arrives = ready + kinds["loading"].min(initial=math.inf) + places["minutes_out"]
    closes = hours[:, 1] + DAY * max((truck.max_nights for truck in scenario.trucks), default=0)
    due = [max((math.inf if o.due is None else o.due for o in own), default=math.inf) for own in orders]
    places["opens"], places["closes"] = (
        np.maximum(hours[:, 0], arrives),
        np.minimum(closes, due) + SLACK_MINUTES,
    )
    places["stop_minutes"][1:] = [client.stop_minutes for client in scenario.clients]
    places["most_visits"][1:] = [1 if client.single_visit else math.inf for client in scenario.clients]
    return places


def _receiving(client: Client, reserve: float) -> tuple[float, float]:
    """From the first window's opening to the last one's closing."""
    windows = client.all_windows or [(0, math.inf)]
    return windows[0][0], max(max(opens, closes - reserve) for opens, closes in windows)


def _in_time(kinds: np.ndarray, places: np.ndarray) -> np.ndarray:
    kind = kinds[:, None]
    outset, rest = kind["loading"] + places["minutes_out"], places["stop_minutes"] + places["minutes_back"]
    start = np.maximum(places["opens"], kind["earliest"] + outset)
    fits = (start <= places["closes"]) & (start + rest <= kind["latest"])
    return fits & np.isfinite(start + rest) & (outset + rest <= kind["longest_day"]) & (kind["max_trips"] > 0)


def _deliverable(
    trucks: list[Truck], serves: np.ndarray, orders: list[list[Order]], min_fill: float
) -> np.ndarray:
    """Where compartments go full, an order gets a multiple of the common divisor of those that take it."""
    listed = [order for own in orders for order in own]
    place = np.repeat(np.arange(len(orders)), [len(own) for own in orders])
    litres, most, whole, urgent = (
        np.array([(o.litres, o.most_litres, o.whole, o.urgent) for o in listed], float).reshape(-1, 4).T
    )
    products, product = np.unique([order.product for order in listed], return_inverse=True)
    kinds_with: dict[Level, list[int]] = {}
    for kind, truck in enumerate(trucks):
        for level in {level for part in set(truck.compartments) for level in levels_of(part, min_fill)}:
            kinds_with.setdefault(level, []).append(kind)
    divisor, any_amount = np.zeros(len(listed), np.int64), np.zeros(len(listed), bool)
    if len(kinds_with) * max(len(listed), 1000) > MOST_LEVELS_TRIED:
        kinds_with, any_amount = {}, serves.max(axis=0, initial=False)[place]
    for level, kinds in kinds_with.items():
        taken = serves[kinds].max(axis=0)[place] & (level.least <= most + SLACK_LITRES)
        if level.products is not None:
            taken &= np.isin(products, level.products)[product]
        if level.least == level.litres and millilitres(level.litres):
            divisor[taken] = np.gcd(divisor[taken], millilitres(level.litres))
        else:
            any_amount |= taken
    step = divisor / PER_LITRE
    most = np.where(any_amount, most, step * np.floor((most + SLACK_LITRES) / np.where(step, step, 1)))
    most[(whole > 0) & (most < litres - SLACK_LITRES)] = 0
    owed, deliverable = np.minimum(litres, most), np.zeros(len(orders), LITRES)
    for name, amounts in {"owed": owed, "urgent": owed * urgent, "most": most}.items():
        deliverable[name] = np.bincount(place, amounts, len(orders))
    return deliverable
