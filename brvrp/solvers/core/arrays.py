"""A scenario and its rules as arrays of records, for the kernels.

The bases are the first places. Identical compartments are one *group* with a count. The hop limit becomes one
number on each road: the least drop, in litres, that makes the hop legal.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Callable
from functools import cache
from typing import Any, NamedTuple, cast

import numpy as np

from brvrp.model import Base, Client, Compartment, Day, Order, Rules, Scenario, Settings, Truck
from brvrp.model.day import ALWAYS, EARTH_RADIUS_KM, admits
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
URGENT_WORTH = 10.0
"""Unless a solver sets it from the weights."""
MOST_NIGHTS = 6
"""That the solvers plan for one route: a week's work."""


as_int = cast(Callable[[Any], int], np.int64)
"""In a kernel, widens a record's field, so that tuples built from it are all of one type."""


def record(floats: str = "", ints: str = "") -> np.dtype:
    """A record type with these fields, each named by a word."""
    fields = [(name, "f8") for name in floats.split()] + [(name, "i4") for name in ints.split()]
    return np.dtype(fields, align=True)


ROAD = record("km minutes least_drop")
"""`least_drop` is `BARRED` where the cut factor bars the hop from every base."""
BASE = record("opens closes", "bays")
"""`bays` is 0 where they are no limit."""
SUPPLY = record(
    "km "  # from the base to the client; 0 with no road
    "reach "  # what a truck needs for that; `BARRED` if the base has nothing that the client may get
    "nearest",  # the least km from the base that the cut factor allows the stop before or after
    "rank",  # 0 for the nearest base that can supply the client, and so on
)
PLACE = record(
    "opens closes "  # the first window's opening and the last one's closing, less the reserve
    "prefers_from prefers_to stop_minutes "
    "demand largest_truck "  # litres ordered, and the capacity of the largest truck allowed
    "base_km",  # 0 with no road from its base
    "base "  # the nearest that can supply it
    "first_order end_order "  # its rows of `orders`
    "first_window end_window "  # its rows of `windows`; none unless it has several
    "least_visits most_visits prefers has_whole "
    "by_base "  # whether what it can get depends on the base, or on its stock
    "plain",  # whether none of its orders is whole or urgent, or has a tolerance
)
WINDOW = record("opens closes")
ORDER = record(
    "litres ready due "
    "surplus "  # what it may receive beyond `litres`
    "worth "  # of one of its litres to the packer; 1 unless it is urgent
    "density",
    "stock "  # its product's column of `DayArrays.stock`
    "product whole urgent exact",  # whether the fleet's compartments can add up to it
)
TRUCK = record(
    "capacity smallest "  # litres in all, and of the smallest compartment
    "least_load max_kg "
    "earliest latest longest_day "  # of the first working day, less the reserve
    "later_opens later_closes later_day "  # the same after a night, on that day's clock
    "longest_route "  # all its working days together
    "reach "  # the most km from a trip's base to its clients
    "not_before "  # of a new trip, when replanning
    "max_driving rest meal meal_from meal_to night day_cost trip_cost km_cost night_cost",
    "home max_nights max_trips first_group end_group first_level end_level "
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
    "meal_at second_meal_at "  # when its first and last meal-long breaks begin; -1 with none
    "km "  # up to its last stop, or to a base that it has set out for
    "onward",  # the minutes that it has driven since
    "last_stop",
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
    night: float = 0.0
    next_day: float = 0.0
    minute: float = 0.0
    """Of a truck's work. No part of the score: it guides the hybrid when the fleet is short."""


class DayArrays(NamedTuple):
    roads: np.ndarray
    places: np.ndarray
    orders: np.ndarray
    trucks: np.ndarray
    groups: np.ndarray
    allowed: np.ndarray
    """[truck, place]: whether the truck may load at the base, or serve the client from some base."""
    bases: np.ndarray
    supplies: np.ndarray
    """[base, place]."""
    offers: np.ndarray
    """[base, order]: whether the base may supply it."""
    stock: np.ndarray
    """[base, product]: litres. The last column stands for all products that no base is short of."""
    load_minutes: np.ndarray
    """[truck, base]."""
    carries: np.ndarray
    """[product list, product]."""
    minutes_per_litre: float
    min_fill: float
    windows: np.ndarray
    levels: np.ndarray
    blocks: np.ndarray
    shares: np.ndarray
    """[carrier]: its due fraction of the paid work."""
    bays: bool
    """Whether they are a limit at any base."""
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
        night=float(weights.nights),
        next_day=weights.next_day / unit,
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
    base_km, orders = km[: len(scenario.bases)], sorted_orders(scenario)
    allowed = access(scenario, base_km)
    kinds = [groups_of(truck) for truck in scenario.trucks]
    lists = _numbered([compartment.products for groups in kinds for compartment, _ in groups])
    listed = _numbered([product for products in lists for product in products or ()])
    carries = [[names is None or product in names for product in (*listed, None)] for names in lists]
    codes = np.random.default_rng(0).integers(2**40, size=max(map(len, kinds), default=0))
    groups = [(c.litres, codes[nth], n, lists[c.products]) for own in kinds for nth, (c, n) in enumerate(own)]
    trucks, levels = _trucks(lookup, rules, kinds)
    largest = (allowed * trucks["capacity"][:, None]).max(axis=0, initial=0)
    offers, stock, scarce = _stock(lookup, orders)
    supplies = _supplies(lookup, rules, base_km, orders, offers)
    places, windows = _places(lookup, rules, largest, supplies, scarce)
    rate, shares = scenario.unload_litres_per_minute, lookup.due_shares()
    minutes = [[lookup.loading_minutes(truck, base) for base in scenario.bases] for truck in scenario.trucks]
    load_minutes = np.array(minutes, float).reshape(len(trucks), len(base_km))
    queuing = (allowed[:, : len(base_km)] & (load_minutes > 0)).sum(axis=0)
    bases = [
        (*np.minimum(base.hours or ALWAYS, NEVER), base.bays if base.bays and base.bays < most else 0)
        for base, most in zip(scenario.bases, queuing, strict=True)
    ]
    return DayArrays(
        roads=_roads(scenario, rules, km, supplies),
        places=places,
        orders=_orders(scenario, listed, scarce, levels),
        trucks=trucks,
        groups=np.array(groups, GROUP),
        allowed=allowed,
        bases=np.array(bases, BASE),
        supplies=supplies,
        offers=offers,
        stock=stock,
        load_minutes=load_minutes,
        carries=np.array(carries, bool).reshape(len(lists), len(listed) + 1),
        minutes_per_litre=1 / rate if rate else 0.0,
        min_fill=float(rules.min_fill),
        windows=windows,
        levels=levels,
        blocks=np.zeros(0, BLOCK),
        shares=np.array([shares.get(carrier, 0.0) for carrier in carriers_of(scenario)], float),
        bays=any(bays for *_, bays in bases),
        least_load=float(trucks["least_load"].min(initial=NEVER)),
    )


def distances(scenario: Scenario) -> np.ndarray:
    """Km between all places, NaN where there is no road."""
    if scenario.travel.km is not None:
        return np.array(scenario.travel.km, float)
    places: list[Base | Client] = [*scenario.bases, *scenario.clients]
    lat, lon = np.radians(np.array([(place.lat, place.lon) for place in places], float)).T
    km = np.empty((len(places), len(places)))
    for rows in blocks(len(places)):
        haversine = np.sin((lon - lon[rows, None]) / 2) ** 2 * np.outer(np.cos(lat[rows]), np.cos(lat))
        haversine += np.sin((lat - lat[rows, None]) / 2) ** 2
        km[rows] = scenario.travel.detour * 2 * EARTH_RADIUS_KM * np.arcsin(np.sqrt(haversine.clip(max=1)))
    return km


def from_any_base(roads: np.ndarray, bases: int) -> np.ndarray:
    """The roads of a day whose bases are all one place 0, as near to each client as the nearest of them."""
    if bases == 1:
        return roads
    merged = roads[bases - 1 :, bases - 1 :].copy()
    for name in ROAD.names or ():
        merged[name][0, 1:] = roads[name][:bases, bases:].min(axis=0)
        merged[name][1:, 0] = roads[name][bases:, :bases].min(axis=1)
    return merged


def blocks(places: int) -> list[slice]:
    """The rows of a matrix between places, as many at a time as fit the processor's cache."""
    rows = max(2**15 // places, 1)
    return [slice(first, first + rows) for first in range(0, places, rows)]


def access(scenario: Scenario, base_km: np.ndarray) -> np.ndarray:
    """`DayArrays.allowed`, from the km of each [base, place]."""
    trucks, bases, day = scenario.trucks, scenario.bases, Day(scenario)
    number = {truck.id: row for row, truck in enumerate(trucks)}
    capacity = np.array([truck.capacity for truck in trucks])
    reach = np.array([_limit(truck.max_base_km) for truck in trucks])
    allowed = np.zeros((len(trucks), len(day.places)), bool)
    for row, (base, km) in enumerate(zip(bases, np.nan_to_num(np.atleast_2d(base_km)), strict=True)):
        allowed[:, row] = [day.may_load(truck, base) for truck in trucks]
        supplied = np.array([False] * len(bases) + [admits(client, base) for client in scenario.clients])
        allowed |= allowed[:, [row]] & supplied & (km <= reach[:, None] + TINY)
    needs = {client.requires for client in scenario.clients}
    equipped = {need: np.array([set(need) <= set(t.features) for t in trucks], bool) for need in needs}
    for place, client in enumerate(scenario.clients, len(bases)):
        allowed[:, place] &= equipped[client.requires] & (capacity <= _limit(client.max_truck_litres))
        allowed[[number[name] for name in client.banned_trucks if name in number], place] = False
    return allowed


def _limit(value: float | None) -> float:
    return np.inf if value is None else value


def _numbered(values: list) -> dict:
    return {value: number for number, value in enumerate(dict.fromkeys(values))}


def _stock(day: Day, orders: list[Order]) -> tuple[np.ndarray, np.ndarray, dict[str, int]]:
    """`DayArrays.offers` and `stock`, and the column of each product that some base could run out of."""
    bases, wanted = day.scenario.bases, defaultdict[str, float](float)
    for order in orders:
        wanted[order.product] += order.most_litres
    held = [defaultdict(lambda: BARRED, base.stock or {}) for base in bases]
    scarce = _numbered([name for name, litres in wanted.items() if any(own[name] < litres for own in held)])
    stock = np.array([[*(own[name] for name in scarce), BARRED] for own in held])
    offers = [
        [own[o.product] > 0 and admits(o, base) and admits(day.clients[o.client], base) for o in orders]
        for base, own in zip(bases, held, strict=True)
    ]
    return np.array(offers, bool), stock, scarce


def _supplies(day: Day, rules: Rules, km: np.ndarray, orders: list[Order], offers: np.ndarray) -> np.ndarray:
    supplies, bases = np.zeros(km.shape, SUPPLY), len(km)
    supplies["km"], supplies["reach"] = np.nan_to_num(km), BARRED
    base, order = np.nonzero(offers)
    place = np.array([day.place[one.client] for one in orders], int)[order]
    supplies["reach"][base, place] = supplies["km"][base, place]
    supplies["rank"] = np.lexsort(
        (np.nan_to_num(km, nan=NEVER), supplies["reach"] == BARRED), axis=0
    ).argsort(0)
    if cut := rules.cut_factor:
        limit = (cut.lim_max - cut.lim_min) * np.exp(-km / cut.amt) + cut.lim_min
        supplies["nearest"] = np.fmin((km - TINY) / limit.clip(min=1e-12), NEVER)
    supplies[:, :bases] = (BARRED, BARRED, 0, 0)  # no leg to or from a base is barred
    return supplies


def _roads(scenario: Scenario, rules: Rules, km: np.ndarray, supplies: np.ndarray) -> np.ndarray:
    travel, roads, bases = scenario.travel, np.zeros(km.shape, ROAD), np.arange(len(supplies))
    for rows in blocks(len(km)):
        part = roads[rows]
        minutes = 60 * km[rows] / travel.speed_kmh if travel.minutes is None else travel.minutes[rows]
        part["km"], part["minutes"] = km[rows], np.array(minutes, float)
        part["least_drop"] = _least_drops(scenario.unit_litres, rules, km, supplies, rows)
        part[np.isnan(km[rows]) | np.isnan(part["minutes"])] = (BARRED, BARRED, BARRED)
    roads[bases, bases] = (0, 0, 0)
    return roads


def _least_drops(
    unit_litres: float, rules: Rules, km: np.ndarray, supplies: np.ndarray, rows: slice
) -> np.ndarray:
    least_drop, bases = np.zeros(km[rows].shape), len(supplies)
    if hop := rules.max_hop:
        if hop.per_unit and hop.km > 0:
            least_drop[:] = np.minimum((km[rows] - TINY) / hop.km * unit_litres, BARRED)
        else:
            least_drop[km[rows] > hop.km + TINY] = BARRED
    if rules.cut_factor:
        one, other = supplies[:, rows, None], supplies[:, None]
        least_drop[((one["km"] < other["nearest"]) | (other["km"] < one["nearest"])).all(axis=0)] = BARRED
    least_drop[np.arange(len(km))[rows] < bases] = least_drop[:, :bases] = 0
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
    day: Day, rules: Rules, largest: np.ndarray, supplies: np.ndarray, scarce: dict[str, int]
) -> tuple[np.ndarray, np.ndarray]:
    rows: list[dict] = [{"closes": NEVER, "prefers_to": NEVER}] * len(supplies)
    windows: list[tuple[float, float]] = []
    first, nearest = 0, supplies["rank"].argmin(axis=0)
    for place, client in enumerate(day.scenario.clients, len(supplies)):
        orders, own, litres = day.orders_of[client.id], _windows(client, rules.reserve), day.demand(client)
        several, (early, late) = own * (len(own) > 1), client.preferred or (0, NEVER)
        rows.append(
            {
                "opens": own[0][0], "closes": own[-1][1], "prefers_from": early, "prefers_to": late,
                "stop_minutes": client.stop_minutes, "demand": litres, "largest_truck": largest[place],
                "base": nearest[place], "base_km": supplies["km"][nearest[place], place],
                "by_base": any(o.bases is not None or o.product in scarce for o in orders),
                "first_order": first, "end_order": first + len(orders),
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


def _orders(scenario: Scenario, listed: dict, scarce: dict, levels: np.ndarray) -> np.ndarray:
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
            o.litres, o.ready, NEVER if o.due is None else o.due, o.most_litres - o.litres,
            URGENT_WORTH if o.urgent else 1.0,
            densities[o.product], scarce.get(o.product, len(scarce)), listed.get(o.product, len(listed)),
            o.whole, o.urgent, exact(o.litres, o.most_litres),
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
                carrier=carriers[truck.carrier or ""], home=day.base_place[day.home(truck).id],
                reach=min(_limit(truck.max_base_km) + TINY, NEVER),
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
    opens, closes = np.clip(day.home(truck).hours or (-NEVER, NEVER), -NEVER, NEVER) - (0, rules.reserve)
    later_day = min(driver.longest_day - rules.reserve, closes - opens, NEVER)
    nights = min(truck.max_nights, MOST_NIGHTS) if driver.night and later_day > 0 else 0
    return {
        "earliest": earliest,
        "latest": max(earliest, latest),  # staying at the base must be legal, even with no hours to work
        "longest_day": max(longest_day, 0),
        "max_trips": min(_limit(truck.max_trips), NEVER) if longest_day >= 0 else 0,
        "later_opens": opens,
        "later_closes": closes,
        "later_day": later_day,
        "longest_route": max(longest_day, 0) + nights * later_day,
        "max_nights": nights,
        "night": max(driver.night, SHORTEST_BREAK),
        "max_driving": min(driver.max_driving, BARRED),
        "rest": max(driver.rest, SHORTEST_BREAK),
        "meal": driver.meal and max(driver.meal, SHORTEST_BREAK),
        "meal_from": driver.meal_window[0],
        "meal_to": driver.meal_window[1] if driver.meal else BARRED,
        "takes_breaks": bool(driver.meal or driver.max_driving < BARRED),
    }
