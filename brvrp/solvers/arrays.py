"""A scenario and its rules as arrays of records, for the kernels.

Place 0 is the base. Identical compartments are one *group* with a count. The hop limit and the cut factor
become one number on each road: the least drop, in litres, that makes the hop legal.
"""

from collections import Counter
from typing import NamedTuple

import numpy as np

from brvrp.model import Compartment, Order, Rules, Scenario, Settings, Truck
from brvrp.model.day import EARTH_RADIUS_KM

NEVER = 1e9
"""A minute later than any in a scenario."""
BARRED = 1e15
"""The km, minutes and least drop of a road that cannot be taken. Finite, so that 0 × BARRED is 0."""
TINY = 1e-7
"""Tolerance on litres and minutes, well inside the checker's."""


def record(floats: str = "", ints: str = "") -> np.dtype:
    """A record type with these fields, each named by a word."""
    fields = [(name, "f8") for name in floats.split()] + [(name, "i4") for name in ints.split()]
    return np.dtype(fields, align=True)


ROAD = record("km minutes least_drop")
PLACE = record(
    "opens closes prefers_from prefers_to stop_minutes demand largest_truck",
    "first_order end_order least_visits most_visits prefers",
)
ORDER = record("litres ready", "product")
TRUCK = record("capacity smallest earliest latest max_minutes", "max_trips first_group end_group")
GROUP = record("litres", "count product_list")


class Prices(NamedTuple):
    """The weights in the kernels' units: a litre, a visit, a km, a litre × km, a minute."""

    unmet: float
    idle: float
    extra_visit: float
    km: float
    idle_km: float
    off_minute: float
    overtime: float = 0.0
    """A minute past a truck's longest day. No plan has any, but the hybrid's search may for a while."""


class DayArrays(NamedTuple):
    roads: np.ndarray
    places: np.ndarray
    orders: np.ndarray
    trucks: np.ndarray
    groups: np.ndarray
    allowed: np.ndarray
    """[truck, place]: whether the truck may serve the client."""
    carries: np.ndarray
    """[product list, product]."""
    minutes_per_litre: float
    min_fill: float


def prices_of(scenario: Scenario, settings: Settings) -> Prices:
    weights, unit = settings.weights, scenario.unit_litres
    return Prices(
        weights.unmet / unit,
        weights.idle / unit,
        float(weights.extra_visits),
        weights.km / 1000,
        weights.idle_km / 1000 / unit,
        weights.off_hours / 60,
    )


def sorted_orders(scenario: Scenario) -> list[Order]:
    """The orders as the arrays hold them: by client, and the largest first."""
    place = {client.id: number for number, client in enumerate(scenario.clients)}
    return sorted(scenario.orders, key=lambda order: (place[order.client], -order.litres))


def groups_of(truck: Truck) -> list[tuple[Compartment, int]]:
    """Each kind of compartment with its count, the hardest to use first: restricted, then large."""
    counts = Counter(truck.compartments).items()
    return sorted(
        counts, key=lambda item: (item[0].products is None, -item[0].litres, item[0].products or ())
    )


def day_arrays(scenario: Scenario, rules: Rules) -> DayArrays:
    km = distances(scenario)
    allowed = access(scenario, km[0])
    orders = sorted_orders(scenario)
    compartments = [group for truck in scenario.trucks for group in groups_of(truck)]
    lists = _numbered([compartment.products for compartment, _ in compartments])
    listed = _numbered([product for products in lists for product in products or ()])
    carries = [[names is None or product in names for product in (*listed, None)] for names in lists]
    trucks = _trucks(scenario)
    rate = scenario.unload_litres_per_minute
    return DayArrays(
        roads=_roads(scenario, rules, km),
        places=_places(scenario, (allowed * trucks["capacity"][:, None]).max(axis=0, initial=0)),
        orders=np.array([(o.litres, o.ready, listed.get(o.product, len(listed))) for o in orders], ORDER),
        trucks=trucks,
        groups=np.array([(c.litres, count, lists[c.products]) for c, count in compartments], GROUP),
        allowed=allowed,
        carries=np.array(carries, bool).reshape(len(lists), len(listed) + 1),
        minutes_per_litre=1 / rate if rate else 0.0,
        min_fill=float(rules.min_fill),
    )


def distances(scenario: Scenario) -> np.ndarray:
    """Km between all places, NaN where there is no road."""
    if scenario.travel.km is not None:
        return np.array(scenario.travel.km, float)
    lat, lon = np.radians(
        [(scenario.base.lat, scenario.base.lon), *((c.lat, c.lon) for c in scenario.clients)]
    ).T
    haversine = np.sin((lon - lon[:, None]) / 2) ** 2 * np.outer(np.cos(lat), np.cos(lat))
    haversine += np.sin((lat - lat[:, None]) / 2) ** 2
    return scenario.travel.detour * 2 * EARTH_RADIUS_KM * np.arcsin(np.sqrt(haversine.clip(max=1)))


def access(scenario: Scenario, base_km: np.ndarray) -> np.ndarray:
    """[truck, place]: whether the truck may serve the client there."""
    trucks = scenario.trucks
    number = {truck.id: row for row, truck in enumerate(trucks)}
    capacity = np.array([truck.capacity for truck in trucks])
    reach = np.array([_limit(truck.max_base_km) for truck in trucks])
    allowed = np.nan_to_num(base_km) <= reach[:, None] + TINY
    needs = {client.requires for client in scenario.clients}
    equipped = {need: np.array([set(need) <= set(t.features) for t in trucks], bool) for need in needs}
    for place, client in enumerate(scenario.clients, 1):
        allowed[:, place] &= equipped[client.requires] & (capacity <= _limit(client.max_truck_litres))
        allowed[[number[name] for name in client.banned_trucks if name in number], place] = False
    allowed[:, 0] = False
    return allowed


def _limit(value: float | None) -> float:
    return np.inf if value is None else value


def _numbered(values: list) -> dict:
    return {value: number for number, value in enumerate(dict.fromkeys(values))}


def _roads(scenario: Scenario, rules: Rules, km: np.ndarray) -> np.ndarray:
    travel = scenario.travel
    roads = np.zeros(km.shape, ROAD)
    roads["km"] = km
    roads["minutes"] = (
        60 * km / travel.speed_kmh if travel.minutes is None else np.array(travel.minutes, float)
    )
    least_drop = roads["least_drop"]
    if hop := rules.max_hop:
        if hop.per_unit and hop.km > 0:
            least_drop[:] = np.minimum((km - TINY) / hop.km * scenario.unit_litres, BARRED)
        else:
            least_drop[km > hop.km + TINY] = BARRED
    if cut := rules.cut_factor:
        far, near = np.maximum.outer(km[0], km[0]), np.minimum.outer(km[0], km[0])
        limit = (cut.lim_max - cut.lim_min) * np.exp(-far / cut.amt) + cut.lim_min
        least_drop[~(far <= limit * near + TINY)] = BARRED
    least_drop[0, :] = least_drop[:, 0] = 0
    roads[np.isnan(km) | np.isnan(roads["minutes"])] = (BARRED, BARRED, BARRED)
    roads[0, 0] = (0, 0, 0)
    return roads


def _places(scenario: Scenario, largest_truck: np.ndarray) -> np.ndarray:
    counts: Counter[str] = Counter(order.client for order in scenario.orders)
    demand = dict.fromkeys(counts, 0.0)
    for order in scenario.orders:
        demand[order.client] += order.litres
    rows: list[tuple] = [(0, NEVER, 0, NEVER, scenario.base.load_minutes, 0, 0, 0, 0, 0, 0, 0)]
    first = 0
    for client, largest in zip(scenario.clients, largest_truck[1:], strict=True):
        litres, end = demand.get(client.id, 0.0), first + counts[client.id]
        least = min(np.ceil(litres / largest - 1e-6), NEVER) if largest else 0
        times = (*(client.window or (0, NEVER)), *(client.preferred or (0, NEVER)), client.stop_minutes)
        visits = (least, 1 if client.single_visit else NEVER, client.preferred is not None)
        rows.append((*times, litres, largest, first, end, *visits))
        first = end
    return np.array(rows, PLACE)


def _trucks(scenario: Scenario) -> np.ndarray:
    opens, closes = scenario.base.hours or (0, NEVER)
    rows, first = [], 0
    for truck in scenario.trucks:
        starts, ends = truck.shift or (0, NEVER)
        earliest, latest, end = max(opens, starts), min(closes, ends), first + len(groups_of(truck))
        max_trips = min(_limit(truck.max_trips), NEVER) if earliest <= latest else 0
        latest = max(earliest, latest)  # staying at the base must be legal, even with no hours to work
        max_minutes = min(_limit(truck.max_minutes), latest - earliest)
        smallest = min(compartment.litres for compartment in truck.compartments)
        rows.append((truck.capacity, smallest, earliest, latest, max_minutes, max_trips, first, end))
        first = end
    return np.array(rows, TRUCK)
