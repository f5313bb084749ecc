"""Synthetic days of any size: a metropolitan core near each base, and clusters of clients in far towns."""

import itertools
import math
import random
import re
import unicodedata
from collections.abc import Iterable
from typing import Annotated, Any

from pydantic import Field

from brvrp.model.base import Model, Number, Whole
from brvrp.model.day import EARTH_RADIUS_KM, Day
from brvrp.model.faults import InputError
from brvrp.model.generate_rules import Row, add_nights, add_rules, add_stock, rule_names
from brvrp.model.scenario import MAX_BASES, MAX_CLIENTS, MAX_TRUCKS, Base, Client, Scenario

Point = tuple[float, float]

BASES = {
    "betim": ("Betim, MG", -19.968, -44.098),
    "paulinia": ("Paulínia, SP", -22.728, -47.131),
    "ribeirao-preto": ("Ribeirão Preto, SP", -21.13, -47.83),
    "senador-canedo": ("Senador Canedo, GO", -16.72, -49.11),
    "brasilia": ("Brasília, DF", -15.79, -47.96),
    "cuiaba": ("Cuiabá, MT", -15.66, -55.99),
}
"""Inland, so that no invented town lies at sea."""

UNIT = 5000
DETOUR = 1.3
LOAD_MINUTES, STOP_MINUTES, LITRES_PER_MINUTE, DAY_MINUTES = 40, 15, 625, 780
MOST_CLIENTS_WITH_MATRICES = 1000
BASES_APART = 210
FARTHEST_TOWN, FARTHEST_WITH_NIGHTS = 270, 520
"""Km by road."""
SHORT_FLEET = 0.75
"""The share of its fleet that a short day keeps."""

PRODUCTS = {
    "Gasolina comum": 28, "Diesel S10": 25, "Etanol": 16, "Diesel S500": 14, "Gasolina aditivada": 9,
    "Diesel S10 aditivado": 3, "Etanol aditivado": 3, "Querosene": 2,
}  # fmt: skip
DIESELS = ["Diesel S10", "Diesel S500"]
STATION_UNITS = {1: 27, 2: 29, 3: 23, 4: 9, 5: 4, 6: 3, 7: 5}
INDUSTRY_UNITS = (7, 7, 8, 9, 10, 11, 11, 14)
WINDOWS = ([420, 720], [720, 1080], [480, 1020])
PREFERRED = ([420, 720], [780, 1020])

# Compartments in m³. The fleet repeats this mix, in an order that keeps every prefix varied.
PLAIN_FLEET = (
    [5] * 7, [5] * 3, [5] * 4, [5] * 7, [5] * 3, [5] * 7, [5] * 4,
    [5] * 3, [5] * 7, [35], [5] * 4, [5] * 3, [5] * 7, [10, 5, 5, 5, 5],
)  # fmt: skip
ODD_FLEET = (
    [10, 7, 5, 5, 5, 3], [5, 5, 3, 2], [8, 5, 5, 2], [5] * 7, [5] * 3, [10, 10, 5, 5, 3, 2], [6, 5, 5, 4],
    [5, 4, 3, 3], [8, 7, 5, 5, 5, 5], [35], [5] * 4, [7, 5, 3], [5] * 7, [10, 5, 5, 5, 5],
)  # fmt: skip


class _Recipe(Model):
    clients: Annotated[Whole, Field(ge=1, le=MAX_CLIENTS)]
    bases: Annotated[Whole, Field(ge=1, le=MAX_BASES)]
    tightness: Annotated[Number, Field(ge=0.05, le=10)]
    odd_compartments: bool
    all_fields: bool
    seed: Annotated[Whole, Field(ge=0)]


def generate(
    base: str | Point = "betim",
    clients: int = 80,
    tightness: float = 0.75,
    odd_compartments: bool = False,
    all_fields: bool = False,
    seed: int = 0,
    *,
    rules: str | Iterable[str] = (),
    short_fleet: bool = False,
    bases: int = 1,
    stock: bool = False,
    nights: bool = False,
) -> Scenario:
    """Invent a day. The same arguments always give the same day.

    `base` is a name in `BASES`, `"lat,lon"` or a pair. `tightness` is the share of the fleet's time that
    the orders would take in full trucks with no detours: near 1, some fuel stays behind. It changes only the
    number of trucks. `odd_compartments` mixes sizes from 2,000 to 10,000 L, with orders to match.
    `all_fields` adds shifts, trip limits, ready times, banned trucks and asymmetric road matrices.

    `rules` adds rules of a real base: `"all"`, or any of driver, bays, loading, windows, marks, tolerance,
    whole, urgent, weight, costs and shares. The places and the trucks stay the same. `short_fleet` leaves out
    the last quarter of the trucks, so that at the default tightness not everything can go.

    Further `bases` lie around the first, each with its part of the clients and trucks. `stock` limits what
    they hold. `nights` adds towns beyond a day's drive, large trucks that may sleep out, and due times.
    """
    fields = {"odd_compartments": odd_compartments, "all_fields": all_fields, "bases": bases}
    recipe = _Recipe.parse({"clients": clients, "tightness": tightness, "seed": seed, **fields})
    if recipe.all_fields and recipe.clients > MOST_CLIENTS_WITH_MATRICES:
        raise InputError.of(
            "a day with road matrices can be generated for at most {most:,} clients",
            "um dia com matrizes de distâncias pode ser gerado para no máximo {most:,} clientes",
            most=MOST_CLIENTS_WITH_MATRICES,
        )
    added, (name, lat, lon) = rule_names(rules), _base(base)
    rng = random.Random(f"{name} {recipe.seed}")
    data: Row = {
        "name": f"{name} (synthetic day {recipe.seed})",
        "note": "Synthetic: generated clients, orders and fleet, in invented towns.",
        "bases": _bases(rng, name, (lat, lon), recipe.bases),
        "travel": {"detour": DETOUR, "speed_kmh": 60},
        "unload_litres_per_minute": LITRES_PER_MINUTE,
        "clients": [],
        "orders": [],
        "trucks": [],
    }
    farthest, spots = FARTHEST_WITH_NIGHTS if nights else FARTHEST_TOWN, []
    for nth, one in enumerate(data["bases"]):
        count = len(range(nth, recipe.clients, recipe.bases))
        spots += _spots(rng, (one["lat"], one["lon"]), count, farthest)
    for number, (town, spot) in enumerate(spots, 1):
        client, volumes = _client(rng, number, town, spot)
        data["clients"].append(client)
        data["orders"] += _orders(rng, client["id"], volumes, recipe.odd_compartments)
    day = Day(Scenario.parse(data))
    work = _work(day)
    needed = sum(work.values()) / recipe.tightness * (SHORT_FLEET if short_fleet else 1)
    data["trucks"] = _fleet(needed, recipe.odd_compartments)
    if recipe.bases > 1:
        _give_homes(data["trucks"], work)
    if recipe.all_fields:
        _add_remaining_fields(rng, data, day)
    add_rules(data, added, f"{name} {recipe.seed}")
    if stock:
        add_stock(rng, data, {client.id: _nearest(day, client).id for client in day.scenario.clients})
    if nights:
        add_nights(rng, data)
    return Scenario.parse(data)


def _bases(rng: random.Random, name: str, first: Point, count: int) -> list[Row]:
    """The others spiral out from the first, as a sunflower's seeds do."""
    others = [_moved(rng, first, BASES_APART * math.sqrt(n), 2.4 * n) for n in range(1, count)]
    named = [("BASE", name), *((f"BASE{n}", f"Base {n}") for n in range(2, count + 1))]
    return [
        {"id": id, "name": label, "lat": lat, "lon": lon, "hours": [300, 1320], "load_minutes": LOAD_MINUTES}
        for (id, label), (lat, lon) in zip(named, [first, *others], strict=True)
    ]


def _base(base: str | Point) -> tuple[str, float, float]:
    text = base if isinstance(base, str) else ",".join(map(str, base))
    plain = unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode().strip().lower()
    if known := BASES.get(re.sub(r"[\s_]+", "-", plain)):
        return known
    if match := re.fullmatch(r"([-+]?\d+(?:\.\d+)?)\s*,\s*([-+]?\d+(?:\.\d+)?)", plain):
        lat, lon = map(float, match.groups())
        if abs(lat) <= 90 and abs(lon) <= 180:
            return f"{lat:g}, {lon:g}", lat, lon
    raise InputError.of(
        "the base must be one of {names}, or latitude and longitude as in -19.97,-44.10; not {text!r}",
        "a base deve ser uma de {names}, ou latitude e longitude como em -19.97,-44.10; não {text!r}",
        names=", ".join(BASES),
        text=text[:60],
    )


def _moved(rng: random.Random, start: Point, road_km: float, bearing: float | None = None) -> Point:
    """The point this far away by road, on a bearing in radians or on a random one."""
    bearing = rng.uniform(0, math.tau) if bearing is None else bearing
    arc, lat = road_km / DETOUR / EARTH_RADIUS_KM, math.radians(start[0])
    sine = math.sin(lat) * math.cos(arc) + math.cos(lat) * math.sin(arc) * math.cos(bearing)
    east = math.atan2(math.sin(bearing) * math.sin(arc) * math.cos(lat), math.cos(arc) - math.sin(lat) * sine)
    lon = (start[1] + math.degrees(east) + 180) % 360 - 180
    return round(math.degrees(math.asin(max(-1.0, min(sine, 1.0)))), 5), round(lon, 5)


def _spots(rng: random.Random, base: Point, count: int, farthest: float) -> list[tuple[str, Point]]:
    """Each client's town and position. Far towns string out along a few highways."""
    centre = _moved(rng, base, rng.uniform(15, 28))
    suburbs = [_moved(rng, centre, rng.uniform(8, 30)) for _ in range(6)]
    spots = []
    for _ in range(round(count * rng.uniform(0.4, 0.52))):
        town = rng.choice([centre, centre, centre, base, *suburbs])
        spots.append(("Capital", _moved(rng, town, rng.uniform(1, 13 if town in (centre, base) else 4))))
    highways = [rng.uniform(0, math.tau) for _ in range(rng.randint(5, 8))]
    for number in itertools.count(1):
        if len(spots) >= count:
            break
        town = _moved(rng, base, rng.triangular(55, farthest, 190), rng.gauss(rng.choice(highways), 0.15))
        size = min(rng.choice([1, 1, 2, 2, 2, 3, 3, 4, 6]), count - len(spots))
        spots += [(f"Cidade {number}", _moved(rng, town, rng.uniform(0.3, 3))) for _ in range(size)]
    rng.shuffle(spots)
    return spots


def _client(rng: random.Random, number: int, town: str, spot: Point) -> tuple[Row, list[int]]:
    """A client, and the units of each of its orders."""
    client: Row = {"id": f"C{number:03}", "lat": spot[0], "lon": spot[1], "stop_minutes": STOP_MINUTES}
    if rng.random() < (0.14 if town == "Capital" else 0.04):
        return client | {"name": f"Indústria {number} ({town})"}, [rng.choice(INDUSTRY_UNITS)]
    units = _weighted(rng, STATION_UNITS)
    cuts = sorted(rng.sample(range(1, units), min(units - 1, rng.choice([0, 1, 1, 2, 2, 3]))))
    chances = {
        "window": (0.14, rng.choice(WINDOWS)),
        "preferred": (0.12, rng.choice(PREFERRED)),
        "requires": (0.12, [rng.choice(["pump", "pump", "new"])]),
        "max_truck_litres": (0.17 if town == "Capital" else 0, 30_000),
        "single_visit": (0.05 if units <= 4 else 0, True),
    }
    client |= {field: value for field, (chance, value) in chances.items() if rng.random() < chance}
    if "window" in client:
        client.pop("preferred", None)
    volumes = [end - start for start, end in itertools.pairwise([0, *cuts, units])]
    return client | {"name": f"Posto {number} ({town})"}, volumes


def _weighted(rng: random.Random, shares: dict[Any, int]) -> Any:
    return rng.choices(list(shares), list(shares.values()))[0]


def _orders(rng: random.Random, client: str, volumes: list[int], odd: bool) -> list[Row]:
    products = {name: PRODUCTS[name] for name in (DIESELS if volumes[0] >= 7 else PRODUCTS)}
    orders = []
    for number, units in enumerate(volumes, 1):
        product, change = _weighted(rng, products), rng.choice([0, 0, 0, 0, 0, -2000, 2000, 3000])
        del products[product]
        litres = units * UNIT + (change if odd else 0)
        orders.append({"id": f"{client}-{number}", "client": client, "product": product, "litres": litres})
    return orders


def _nearest(day: Day, client: Client) -> Base:
    return min(day.scenario.bases, key=lambda base: day.base_km(client, base) or 0)


def _work(day: Day) -> dict[str, float]:
    """By base: the litres × minutes that its nearest clients' orders take, each on a full and direct trip."""
    handling, work = (
        LOAD_MINUTES + 2 * STOP_MINUTES + 5 * UNIT / LITRES_PER_MINUTE,
        dict.fromkeys(day.bases, 0.0),
    )
    for client in day.scenario.clients:
        work[_nearest(day, client).id] += day.demand(client) * (handling + 2 * (day.base_km(client) or 0))
    return work


def _give_homes(trucks: list[Row], work: dict[str, float]) -> None:
    """Each truck goes to the base that has the most work for the tank space that it has so far."""
    space = dict.fromkeys(work, 1.0)
    for truck in trucks:
        truck["home"] = max(work, key=lambda base: work[base] / space[base])
        space[truck["home"]] += sum(compartment["litres"] for compartment in truck["compartments"])


def _fleet(work: float, odd: bool) -> list[Row]:
    """Trucks until their litres × minutes come nearest to `work`."""
    trucks: list[Row] = []
    for number, sizes in enumerate(itertools.cycle(ODD_FLEET if odd else PLAIN_FLEET), 1):
        offer = sum(sizes) * 1000 * DAY_MINUTES
        if (trucks and work < offer / 2) or number > MAX_TRUCKS:
            break
        work -= offer
        products = DIESELS if len(sizes) == 1 else None
        equipped = (number + number // len(PLAIN_FLEET)) % 2 == 1 and not products
        trucks.append(
            {
                "id": f"T{number:02}",
                "carrier": f"Transportadora {'ABCD'[(number - 1) % 4]}",
                "compartments": [{"litres": size * 1000, "products": products} for size in sizes],
                "features": ["new", "pump"] if equipped else [],
                "max_minutes": DAY_MINUTES,
                "max_base_km": 150 if sum(sizes) <= 15 and not equipped else None,
            }
        )
    return trucks


def _add_remaining_fields(rng: random.Random, data: Row, day: Day) -> None:
    for truck in data["trucks"]:
        truck["shift"] = rng.choice([None, None, None, [300, 1080], [480, 1320]])
        truck["max_trips"] = rng.choice([None, None, 3, 4])
    for order in data["orders"]:
        if (
            "window" not in data["clients"][day.place[order["client"]] - len(day.bases)]
            and rng.random() < 0.1
        ):
            order["ready"] = rng.choice([420, 480, 600])
    for client in data["clients"]:
        if rng.random() < 0.04:
            client["banned_trucks"] = [rng.choice(data["trucks"])["id"]]
    places = range(len(day.places))
    km: list[list[float | None]] = [[0.0 for _ in places] for _ in places]
    minutes = [row.copy() for row in km]
    for origin, to in itertools.permutations(places, 2):
        length = (day.km(origin, to) or 0) * rng.uniform(0.92, 1.12)
        closed = min(origin, to) >= len(day.bases) and rng.random() < 0.01
        km[origin][to] = None if closed else round(length, 1)
        minutes[origin][to] = None if closed else round(0.92 * length + 0.6 * min(length, 15), 1)
    data["travel"] |= {"km": km, "minutes": minutes}
