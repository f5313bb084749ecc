"""A scenario and its rules as arrays of records, for the kernels.

Place 0 is the base. Identical compartments are one *group* with a count. The hop limit and the cut factor
become one number on each road: the least drop, in litres, that makes the hop legal.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Callable
from functools import cache
from typing import Any, NamedTuple, cast

import numpy as np

from brvrp.model import Base, Client, Compartment, Day, Order, Rules, Scenario, Settings, Truck
from brvrp.model.day import EARTH_RADIUS_KM
from brvrp.model.kinds import truck_kinds

NEVER = 1e9
"""A minute later than any in a scenario."""
BARRED = 1e15
"""The km, minutes and least drop of a road that cannot be taken. Finite, so that 0 × BARRED is 0."""
TINY = 1e-7
"""Tolerance on litres and minutes, well inside the checker's."""
ROUNDING = 0.004
"""Minutes of tolerance beside a plan's times, which are rounded. The checker allows five times more."""
SHORTEST_BREAK = 0.1


as_int = cast(Callable[[Any], int], np.int64)
"""In a kernel, widens a record's field, so that tuples built from it are all of one type."""


def record(floats: str = "", ints: str = "") -> np.dtype:
    """A record type with these fields, each named by a word."""
    fields = [(name, "f8") for name in floats.split()] + [(name, "i4") for name in ints.split()]
    return np.dtype(fields, align=True)


ROAD = record("km minutes least_drop")
PLACE = record(
    "opens closes "  # the first window's opening and the last one's closing, less the reserve
    "prefers_from prefers_to stop_minutes "
    "demand largest_truck "  # litres ordered, and the capacity of the largest truck allowed
    "base_km",  # 0 with no road from the base
    "first_order end_order "  # its rows of `orders`
    "first_window end_window "  # its rows of `windows`; none unless it has several
    "least_visits most_visits prefers has_whole "
    "plain",  # whether none of its orders is whole or urgent, or has a tolerance
)
WINDOW = record("opens closes")
ORDER = record(
    "litres ready "
    "surplus "  # what it may receive beyond `litres`
    "density",
    "product whole urgent exact",  # whether the fleet's compartments can add up to it
)
TRUCK = record(
    "capacity smallest "  # litres in all, and of the smallest compartment
    "least_load max_kg "
    "earliest latest longest_day "  # less the reserve
    "not_before "  # of a new loading or break, when replanning
    "load_minutes max_driving rest meal meal_from meal_to day_cost trip_cost km_cost",
    "max_trips first_group end_group first_level end_level "
    "layout "  # the first truck that loads alike: the same compartments and weight limit
    "uniform "  # whether its compartments are all alike, always full and never too heavy
    "takes_breaks carrier",
)
GROUP = record(
    "litres code",  # `code` is a random whole number, the same in each truck of a layout: see `Room.used`
    "count product_list",
)
LEVEL = record("low high", "group")
"""A way to load a compartment of a group: between `min_fill` and full, or exactly to a mark."""
BLOCK = record(
    "first_stint "  # its driving before the first rest, or all of it
    "last_stint "  # its driving after the last rest; -1 with no rest
    "meal_at second_meal_at"  # when its first and last meal-long breaks begin; -1 with none
)
"""A fixed trip with its breaks, as the scheduler sees it."""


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
    urgent: float = 0.0
    money: float = 0.0
    share: float = 0.0
    """A point of `share_gap`."""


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
    windows: np.ndarray
    levels: np.ndarray
    blocks: np.ndarray
    dues: np.ndarray
    """[carrier]: its due fraction of the paid work."""
    bays: int
    """0 where they are no limit."""
    least_load: float
    """Litres below which no compartment of the fleet may be loaded."""


def prices_of(scenario: Scenario, settings: Settings) -> Prices:
    weights, unit = settings.weights, scenario.unit_litres
    return Prices(
        unmet=weights.unmet / unit,
        idle=weights.idle / unit,
        extra_visit=float(weights.extra_visits),
        km=weights.km / 1000,
        idle_km=weights.idle_km / 1000 / unit,
        off_minute=weights.off_hours / 60,
        urgent=weights.urgent_unmet / unit * any(order.urgent for order in scenario.orders),
        money=float(weights.cost),
        share=float(weights.share_gap),
    )


def sorted_orders(scenario: Scenario) -> list[Order]:
    """The orders as the arrays hold them: by client, the urgent first, then the largest."""
    place = {client.id: number for number, client in enumerate(scenario.clients)}
    return sorted(scenario.orders, key=lambda order: (place[order.client], not order.urgent, -order.litres))


def groups_of(truck: Truck) -> list[tuple[Compartment, int]]:
    """Each kind of compartment with its count, the hardest to use first: restricted, then large."""
    counts = Counter(truck.compartments).items()
    return sorted(
        counts,
        key=lambda item: (item[0].products is None, -item[0].litres, item[0].products or (), item[0].marks),
    )


def carriers_of(scenario: Scenario) -> dict[str, int]:
    """Each carrier's number in the arrays."""
    return _numbered([*(truck.carrier or "" for truck in scenario.trucks), *(scenario.shares or ())])


def day_arrays(scenario: Scenario, rules: Rules) -> DayArrays:
    km, lookup = distances(scenario), Day(scenario, rules)
    allowed = access(scenario, km[0])
    kinds = [groups_of(truck) for truck in scenario.trucks]
    lists = _numbered([compartment.products for groups in kinds for compartment, _ in groups])
    listed = _numbered([product for products in lists for product in products or ()])
    carries = [[names is None or product in names for product in (*listed, None)] for names in lists]
    codes = np.random.default_rng(0).integers(2**40, size=max(map(len, kinds), default=0))
    groups = [(c.litres, codes[nth], n, lists[c.products]) for own in kinds for nth, (c, n) in enumerate(own)]
    trucks, levels = _trucks(lookup, rules, kinds)
    largest = (allowed * trucks["capacity"][:, None]).max(axis=0, initial=0)
    places, windows = _places(lookup, rules, largest, np.nan_to_num(km[0]))
    rate, dues = scenario.unload_litres_per_minute, lookup.due_shares()
    bays = scenario.base.bays or 0
    return DayArrays(
        roads=_roads(scenario, rules, km),
        places=places,
        orders=_orders(scenario, listed, levels),
        trucks=trucks,
        groups=np.array(groups, GROUP),
        allowed=allowed,
        carries=np.array(carries, bool).reshape(len(lists), len(listed) + 1),
        minutes_per_litre=1 / rate if rate else 0.0,
        min_fill=float(rules.min_fill),
        windows=windows,
        levels=levels,
        blocks=np.zeros(0, BLOCK),
        dues=np.array([dues.get(carrier, 0.0) for carrier in carriers_of(scenario)], float),
        bays=bays if bays < np.count_nonzero(trucks["load_minutes"]) else 0,
        least_load=float(trucks["least_load"].min(initial=NEVER)),
    )


def distances(scenario: Scenario) -> np.ndarray:
    """Km between all places, NaN where there is no road."""
    if scenario.travel.km is not None:
        return np.array(scenario.travel.km, float)
    places: list[Base | Client] = [scenario.base, *scenario.clients]
    lat, lon = np.radians(np.array([(place.lat, place.lon) for place in places], float)).T
    km = np.empty((len(places), len(places)))
    for rows in blocks(len(places)):
        haversine = np.sin((lon - lon[rows, None]) / 2) ** 2 * np.outer(np.cos(lat[rows]), np.cos(lat))
        haversine += np.sin((lat - lat[rows, None]) / 2) ** 2
        km[rows] = scenario.travel.detour * 2 * EARTH_RADIUS_KM * np.arcsin(np.sqrt(haversine.clip(max=1)))
    return km


def blocks(places: int) -> list[slice]:
    """The rows of a matrix between places, as many at a time as fit the processor's cache."""
    rows = max(2**15 // places, 1)
    return [slice(first, first + rows) for first in range(0, places, rows)]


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
    travel, roads = scenario.travel, np.zeros(km.shape, ROAD)
    for rows in blocks(len(km)):
        part = roads[rows]
        minutes = 60 * km[rows] / travel.speed_kmh if travel.minutes is None else travel.minutes[rows]
        part["km"], part["minutes"] = km[rows], np.array(minutes, float)
        part["least_drop"] = _least_drops(scenario.unit_litres, rules, km, rows)
        part[np.isnan(km[rows]) | np.isnan(part["minutes"])] = (BARRED, BARRED, BARRED)
    roads[0, 0] = (0, 0, 0)
    return roads


def _least_drops(unit_litres: float, rules: Rules, km: np.ndarray, rows: slice) -> np.ndarray:
    least_drop = np.zeros(km[rows].shape)
    if hop := rules.max_hop:
        if hop.per_unit and hop.km > 0:
            least_drop[:] = np.minimum((km[rows] - TINY) / hop.km * unit_litres, BARRED)
        else:
            least_drop[km[rows] > hop.km + TINY] = BARRED
    if cut := rules.cut_factor:
        far, near = np.maximum.outer(km[0, rows], km[0]), np.minimum.outer(km[0, rows], km[0])
        limit = (cut.lim_max - cut.lim_min) * np.exp(-far / cut.amt) + cut.lim_min
        least_drop[~(far <= limit * near + TINY)] = BARRED
    least_drop[np.arange(len(km))[rows] == 0] = least_drop[:, 0] = 0
    return least_drop


def _table(rows: list[dict], kind: np.dtype) -> np.ndarray:
    """Records from named values; a field that a row lacks is 0."""
    return np.array([tuple(row.get(name, 0) for name in kind.names or ()) for row in rows], kind)


def _windows(client: Client, reserve: float) -> list[tuple[float, float]]:
    """In order, closed early by the reserve, and joined where they overlap."""
    windows: list[tuple[float, float]] = []
    for opens, closes in client.all_windows:
        closes = max(opens, closes - reserve)
        if windows and opens <= windows[-1][1]:
            windows[-1] = (windows[-1][0], max(closes, windows[-1][1]))
        else:
            windows.append((opens, closes))
    return windows or [(0, NEVER)]


def _places(
    day: Day, rules: Rules, largest: np.ndarray, base_km: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    rows: list[dict] = [
        {"closes": NEVER, "prefers_to": NEVER, "stop_minutes": day.scenario.base.load_minutes}
    ]
    windows: list[tuple[float, float]] = []
    first = 0
    for place, client in enumerate(day.scenario.clients, 1):
        orders, own, litres = day.orders_of[client.id], _windows(client, rules.reserve), day.demand(client)
        several, (early, late) = own * (len(own) > 1), client.preferred or (0, NEVER)
        rows.append(
            {
                "opens": own[0][0], "closes": own[-1][1], "prefers_from": early, "prefers_to": late,
                "stop_minutes": client.stop_minutes, "demand": litres, "largest_truck": largest[place],
                "base_km": base_km[place], "first_order": first, "end_order": first + len(orders),
                "first_window": len(windows), "end_window": len(windows) + len(several),
                "least_visits": min(np.ceil(litres / largest[place] - 1e-6), NEVER) if largest[place] else 0,
                "most_visits": 1 if client.single_visit else NEVER, "prefers": client.preferred is not None,
                "has_whole": any(order.whole for order in orders),
                "plain": not any(o.whole or o.urgent or o.most_litres > o.litres for o in orders),
            }
        )  # fmt: skip
        first += len(orders)
        windows += several
    return _table(rows, PLACE), np.array(windows, WINDOW)


def _orders(scenario: Scenario, listed: dict, levels: np.ndarray) -> np.ndarray:
    sizes = {round(high) for high in levels["high"].tolist()} - {0}
    step, sums, most = math.gcd(*sizes) or 1, 1, 1 << 17
    for size in sorted(sizes)[:64]:  # a bit for each number of steps that compartments add up to
        while size // step < most:
            sums, size = (sums | sums << size // step) & (1 << most) - 1, 2 * size
    loose = bool((levels["low"] < levels["high"]).any())

    @cache
    def exact(least: float, limit: float) -> bool:
        low, high = math.ceil(least / step), math.floor(limit / step)
        return loose or (low <= high and (high >= most or bool(sums >> low & (2 << high - low) - 1)))

    densities = defaultdict(float, scenario.densities or {})
    rows = [
        (
            o.litres, o.ready, o.most_litres - o.litres, densities[o.product],
            listed.get(o.product, len(listed)), o.whole, o.urgent, exact(o.litres, o.most_litres),
        )
        for o in sorted_orders(scenario)
    ]  # fmt: skip
    return np.array(rows, ORDER)


def _trucks(
    day: Day, rules: Rules, kinds: list[list[tuple[Compartment, int]]]
) -> tuple[np.ndarray, np.ndarray]:
    scenario, carriers = day.scenario, carriers_of(day.scenario)
    layouts = {n: kind[0] for kind in truck_kinds(scenario, only=["compartments", "max_kg"]) for n in kind}
    heaviest = max((scenario.densities or {}).values(), default=0)
    rows: list[dict] = []
    levels: list[tuple[float, float, int]] = []
    first = 0
    for number, (truck, groups) in enumerate(zip(scenario.trucks, kinds, strict=True)):
        own = []
        for group, (kind, _) in enumerate(groups, first):
            low = max(kind.litres * rules.min_fill, min(kind.litres, 1e-3))
            own += [
                (low, kind.litres, group),
                *((m, m, group) for m in sorted({*kind.marks})[::-1] if m < low),
            ]
        max_kg = _limit(truck.max_kg) if _limit(truck.max_kg) < heaviest * truck.capacity else BARRED
        rows.append(
            dict(
                capacity=truck.capacity, smallest=min(kind.litres for kind, _ in groups),
                least_load=min(low for low, *_ in own), max_kg=max_kg,
                first_group=first, end_group=first + len(groups),
                first_level=len(levels), end_level=len(levels) + len(own), layout=layouts[number],
                uniform=len(own) == 1 and rules.min_fill == 1 and max_kg == BARRED,
                carrier=carriers[truck.carrier or ""],
                **{f"{name}_cost": money for name, money in truck.cost or ()},
                **_working_day(day, rules, truck),
            )
        )  # fmt: skip
        first += len(groups)
        levels += own
    return _table(rows, TRUCK), np.array(levels, LEVEL)


def _working_day(day: Day, rules: Rules, truck: Truck) -> dict[str, float]:
    (earliest, latest), driver = day.hours(truck), day.limits(truck)
    latest = min(latest - rules.reserve, NEVER)
    longest_day = min(driver.longest_day - rules.reserve, latest - earliest)
    return {
        "earliest": earliest,
        "latest": max(earliest, latest),  # staying at the base must be legal, even with no hours to work
        "longest_day": max(longest_day, 0),
        "max_trips": min(_limit(truck.max_trips), NEVER) if longest_day >= 0 else 0,
        "load_minutes": day.loading_minutes(truck),
        "max_driving": min(driver.max_driving, BARRED),
        "rest": max(driver.rest, SHORTEST_BREAK),
        "meal": driver.meal and max(driver.meal, SHORTEST_BREAK),
        "meal_from": driver.meal_window[0],
        "meal_to": driver.meal_window[1] if driver.meal else BARRED,
        "takes_breaks": bool(driver.meal or driver.max_driving < BARRED),
    }
