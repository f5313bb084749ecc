"""What the chain search works on: trips as bare sets of parcels, and a journal to undo the move in hand."""

from typing import Any, NamedTuple

import numpy as np

from brvrp.solvers.core.arrays import TINY, DayArrays, as_int, record
from brvrp.solvers.core.chance import below
from brvrp.solvers.core.packing import copy_stock
from brvrp.solvers.core.routes import Routes, new_routes
from brvrp.solvers.jit import inline, routine
from brvrp.solvers.search.pool import PARCEL
from brvrp.solvers.search.state import list_unmet

UNSERVED = -1
"""In place of a trip: the fuel that no trip carries."""
MOST_STOPS, MOST_PARCELS, MOST_TRIPS, MOST_VISITS = 8, 16, 12, 8
"""Of a trip, of a trip while a move goes on, of a truck, and of the trips listed for a client."""
MOST_ENTRIES = 128

TOUR = "minutes earliest latest driving cost"
"""What follows from a trip's best sequence of stops, from its base to its truck's home: its span, and its
cost but for idle space."""
TRIP = np.dtype(
    [("key", "u8"), *record(f"litres idle {TOUR}", "truck base last_stop parcels touched spare").descr]
)
"""`key` is a hash of its parcels. A trip with none is free for use."""
KNOWN_TRIP = np.dtype([("key", "u8"), *record(f"{TOUR} packed pooled", "last_stop spare").descr])
"""`packed` is the litres that fit the truck, or -1 until asked. `pooled` is its best score in the pool."""
KNOWN_DAY = np.dtype([("key", "u8"), *record("overtime next_day nights").descr])
TRUCK_DAY = record(
    "minutes driving "  # of its trips
    "spare "  # what they and the fewest breaks leave of its longest day; negative if they overrun it
    "overtime new_minutes new_driving new_spare new_overtime "
    "link_km link_minutes new_link_km new_link_minutes "  # of going to load at other bases than home
    "next_day new_next_day "
    "weight",  # a factor on the price of its overtime, which grows while that lasts
    "trips new_trips nights new_nights touched dirty",
)
SIZE = record("share", "first_peer end_peer own_peer")
"""A truck's capacity as a `share` of the largest, and the rows of `peers` that have that capacity.
`own_peer` is its own row, among those of its home."""
CARGO = record("litres", "truck trip base place order")
"""A parcel, with its truck and its trip."""
CLIENT = record("need", "visits listed unmet_at")
"""`listed` trips are in its row of `serving`, and `unmet_at` is its position in `unmet_clients`, from 1."""
ENTRY = record("litres", "order place visits")
"""A change to undo: litres of an order that became unserved, and stops that its client gained."""
TOTALS = record("unmet urgent idle extra_visits nights next_day")
COUNTERS = record(
    "cost change "  # of the trips and the trucks, but for idle space; and what the move in hand adds
    "overtime "  # minutes, over all trucks
    "best "  # the cost of the best plan
    "allowance "  # the soft cost of penalties that would make a better one
    "nearest",  # how far from that the search has come at its nearest
    "entries touched trucks free unmet_clients troubled cargo "  # the lengths of the lists
    "opened "  # free trips that the move in hand has taken
    "overflow "  # whether it has outgrown some list
    "overworked cargo_overworked "  # trucks with overtime: now, and in the plan kept as `cargo`
    "countdown",  # moves until the troubled clients are listed again
)
ITEM = record("minutes earliest latest litres due", "place exit trip")
"""A stop or a whole trip, to be put in sequence with others. It ends at the place `exit`."""


class Chains(NamedTuple):
    trips: np.ndarray
    parcels: np.ndarray
    """[trip, n], in any order."""
    old_trips: np.ndarray
    old_parcels: np.ndarray
    days: np.ndarray
    """[truck]."""
    sizes: np.ndarray
    peers: np.ndarray
    """The trucks, by capacity and home."""
    driven: np.ndarray
    """[truck, n]: its trips, as of the last accepted move."""
    clients: np.ndarray
    serving: np.ndarray
    """[place, n]: trips that stop there, as of the last accepted move."""
    left: np.ndarray
    """[order]: the litres that it may still receive."""
    stock: np.ndarray
    new_stock: np.ndarray
    """What is left of `DayArrays.stock`: as of the last accepted move, and with the move in hand."""
    codes: np.ndarray
    """[order]: random bits."""
    totals: np.ndarray
    """With the move in hand, and before it."""
    counters: np.ndarray
    entries: np.ndarray
    touched: np.ndarray
    """Trips that the move in hand has changed."""
    trucks: np.ndarray
    """Their trucks, old and new."""
    free: np.ndarray
    unmet_clients: np.ndarray
    troubled: np.ndarray
    """Clients with fuel unmet or an extra visit, or on a truck with idle space or overtime."""
    known_trips: np.ndarray
    known_days: np.ndarray
    stops: np.ndarray
    rounds: np.ndarray
    """Working memory: the `ITEM`s of one trip, and of one truck's day."""
    sums: np.ndarray
    loose: np.ndarray
    """Working memory for the moves: the litres of each subset of stops, and clients to serve again."""
    best: Routes
    cargo: np.ndarray
    """The parcels at the `nearest`."""
    rng: np.ndarray


def new_chains(day: DayArrays, rng: np.ndarray) -> Chains:
    trucks, places = len(day.trucks), len(day.places)
    trips = trucks * MOST_TRIPS + MOST_ENTRIES
    capacity, sizes = day.trucks["capacity"], np.zeros(trucks, SIZE)
    peers = np.lexsort((day.trucks["home"], capacity))
    sizes["own_peer"] = peers.argsort()
    sizes["share"] = capacity / capacity.max()
    sizes["first_peer"], sizes["end_peer"] = (
        capacity[peers].searchsorted(capacity, s) for s in ("left", "right")
    )

    def numbers(*shape: int) -> np.ndarray:
        return np.zeros(shape, np.int32)

    counters = np.zeros(1, COUNTERS)
    counters["best"] = counters["allowance"] = np.inf
    return Chains(
        trips=np.zeros(trips, TRIP),
        parcels=np.zeros((trips, MOST_PARCELS), PARCEL),
        old_trips=np.zeros(trips, TRIP),
        old_parcels=np.zeros((trips, MOST_PARCELS), PARCEL),
        days=np.zeros(trucks, TRUCK_DAY),
        sizes=sizes,
        peers=peers,
        driven=numbers(trucks, MOST_TRIPS),
        clients=np.zeros(places, CLIENT),
        serving=numbers(places, MOST_VISITS),
        left=np.zeros(len(day.orders)),
        stock=day.stock.copy(),
        new_stock=day.stock.copy(),
        codes=np.random.default_rng(0).integers(2**63, size=len(day.orders), dtype=np.uint64) * 2 + 1,
        totals=np.zeros(2, TOTALS),
        counters=counters,
        entries=np.zeros(MOST_ENTRIES, ENTRY),
        touched=numbers(trips),
        trucks=numbers(trucks),
        free=numbers(trips),
        unmet_clients=numbers(places),
        troubled=numbers(places + trips),
        known_trips=np.zeros(1 << min(17, 11 + places.bit_length()), KNOWN_TRIP),
        known_days=np.zeros(1 << min(16, 10 + places.bit_length()), KNOWN_DAY),
        stops=np.zeros(MOST_PARCELS + 1, ITEM),
        rounds=np.zeros(MOST_TRIPS + 2, ITEM),
        sums=np.zeros(1 << MOST_STOPS),
        loose=numbers(MOST_ENTRIES + 8),
        best=new_routes(day),
        cargo=np.zeros(trips * MOST_PARCELS, CARGO),
        rng=rng,
    )


def clear(day: DayArrays, chains: Chains) -> None:
    """No trips, and all fuel unserved. The best plan and the allowance stay."""
    orders, places, counters = day.orders, day.places, chains.counters[0]
    best, allowance = counters["best"], counters["allowance"]
    for table in (chains.trips, chains.days, chains.clients, chains.totals, chains.counters):
        table.view(np.uint8)[:] = 0
    counters["best"], counters["allowance"], counters["nearest"] = best, allowance, np.inf
    chains.left[:], chains.stock[:] = orders["litres"] + orders["surplus"], day.stock
    ordered = np.append(0, orders["litres"].cumsum())
    chains.clients["need"] = ordered[places["end_order"]] - ordered[places["first_order"]]
    chains.totals["unmet"], chains.totals["urgent"] = ordered[-1], orders["litres"] @ orders["urgent"]
    unmet = np.flatnonzero(chains.clients["need"] > TINY)
    chains.unmet_clients[: len(unmet)], chains.clients["unmet_at"][unmet] = unmet, np.arange(len(unmet)) + 1
    chains.free[:] = np.arange(len(chains.free))[::-1]
    counters["free"], counters["unmet_clients"] = len(chains.free), len(unmet)
    days = chains.days
    days["spare"], days["weight"], days["dirty"] = day.trucks["longest_day"], 1, True


@inline
def excess(day: DayArrays, chains: Chains, trip: int) -> float:
    """Litres beyond the truck's capacity; negative where there is room."""
    if trip == UNSERVED:
        return 0.0
    return chains.trips[trip].litres - day.trucks[chains.trips[trip].truck].capacity


@inline
def any_stop(chains: Chains, trip: int) -> int:
    return as_int(chains.parcels[trip, below(chains.rng, chains.trips[trip].parcels)].place)


@inline
def works_at(day: DayArrays, chains: Chains, truck: int, base: int) -> bool:
    """Whether the base is the truck's home, or it loads there anyway."""
    found = day.trucks[truck].home == base
    for trip in chains.driven[truck, : 0 if found else chains.days[truck].trips]:
        found |= chains.trips[trip].base == base
    return found


@inline
def touch(chains: Chains, trip: int) -> None:
    """Call before changing a trip."""
    if not chains.trips[trip].touched:
        counters = chains.counters[0]
        chains.old_trips[trip] = chains.trips[trip]
        for n in range(chains.trips[trip].parcels):
            chains.old_parcels[trip, n] = chains.parcels[trip, n]
        chains.trips[trip].touched, chains.touched[counters.touched] = True, trip
        counters.touched += 1


@routine
def assign(chains: Chains, trip: int, truck: int) -> None:
    touch(chains, trip)
    chains.trips[trip].truck = truck


@inline
def open_trip(chains: Chains, truck: int, base: int) -> int:
    counters = chains.counters[0]
    counters.opened += 1
    trip = as_int(chains.free[counters.free - counters.opened])
    assign(chains, trip, truck)
    chains.trips[trip].base = base
    return trip


@inline
def _hash(chains: Chains, parcel: Any) -> np.uint64:
    return chains.codes[parcel.order] * np.uint64(as_int(1000 * parcel.litres + 0.5))


@inline
def _change_trip(chains: Chains, trip: int, place: int, order: int, litres: float) -> int:
    """Add these litres, or take them off if negative. Gives the stops that the trip gains."""
    touch(chains, trip)
    header, parcels = chains.trips[trip], chains.parcels[trip]
    at, others = as_int(header.parcels), 0
    for n in range(header.parcels):
        at = n if parcels[n].order == order else at
        others += (parcels[n].place == place) & (parcels[n].order != order)
    parcel, new = parcels[at], at == header.parcels
    if new:
        parcel.place, parcel.order, parcel.litres = place, order, 0.0
        header.parcels += 1
    header.key -= _hash(chains, parcel)
    parcel.litres += litres
    header.key += _hash(chains, parcel)
    header.litres += litres
    gone = parcel.litres <= TINY
    if gone:
        header.parcels -= 1
        parcels[at] = parcels[header.parcels]
    return (as_int(new) - as_int(gone)) * (others == 0)


@inline
def _change_left(day: DayArrays, chains: Chains, order: int, litres: float) -> float:
    """Gives the litres by which the order's shortfall grows."""
    before = chains.left[order] - day.orders[order].surplus
    chains.left[order] += litres
    return max(before + litres, 0.0) - max(before, 0.0)


@routine
def move_parcel(
    day: DayArrays, chains: Chains, place: int, order: int, litres: float, source: int, target: int
) -> None:
    """So many litres of an order, which the source must have, go from one trip to another."""
    counters, totals, client = chains.counters[0], chains.totals[0], chains.clients[place]
    if counters.entries == MOST_ENTRIES or (target >= 0 and chains.trips[target].parcels == MOST_PARCELS):
        counters.overflow = True
        return
    visits, unserved = 0, 0.0
    for trip, change in ((source, -litres), (target, litres)):
        if trip == UNSERVED:
            unserved += change
        else:
            visits += _change_trip(chains, trip, place, order, change)
    if unserved:
        unmet = _change_left(day, chains, order, unserved)
        client.need, totals.unmet = client.need + unmet, totals.unmet + unmet
        totals.urgent += unmet * day.orders[order].urgent
    spare = client.visits - day.places[place].least_visits
    totals.extra_visits += max(spare + visits, 0) - max(spare, 0)
    client.visits += visits
    entry = chains.entries[counters.entries]
    entry.order, entry.place, entry.litres, entry.visits = order, place, unserved, visits
    counters.entries += 1


@routine
def undo(day: DayArrays, chains: Chains) -> None:
    counters = chains.counters[0]
    for n in range(counters.entries):
        entry = chains.entries[n]
        chains.clients[entry.place].visits -= entry.visits
        if entry.litres:
            chains.clients[entry.place].need += _change_left(day, chains, entry.order, -entry.litres)
    for n in range(counters.touched):
        trip = chains.touched[n]
        chains.trips[trip] = chains.old_trips[trip]
        for at in range(chains.trips[trip].parcels):
            chains.parcels[trip, at] = chains.old_parcels[trip, at]
    for n in range(counters.trucks):
        chains.days[chains.trucks[n]].touched = False
    chains.totals[0] = chains.totals[1]
    counters.entries = counters.touched = counters.trucks = counters.opened = counters.overflow = 0


@routine
def commit(chains: Chains) -> None:
    """Accept the move in hand, once `pricing.py` has worked out its trips and its trucks' days."""
    counters = chains.counters[0]
    counters.free -= counters.opened
    for trip in chains.touched[: counters.touched]:
        old = chains.old_trips[trip]
        if old.parcels:
            own = chains.days[old.truck]
            own.trips = _strike(chains.driven[old.truck], own.trips, trip)
            for parcel in chains.old_parcels[trip, : old.parcels]:
                client = chains.clients[parcel.place]
                client.listed = _strike(chains.serving[parcel.place], client.listed, trip)
    for trip in chains.touched[: counters.touched]:
        new = chains.trips[trip]
        new.touched = False
        if new.parcels:
            chains.driven[new.truck, chains.days[new.truck].trips] = trip
            chains.days[new.truck].trips += 1
        else:
            chains.free[counters.free], new.litres = trip, 0.0
            counters.free += 1
        for parcel in chains.parcels[trip, : new.parcels]:
            client, serving = chains.clients[parcel.place], chains.serving[parcel.place]
            if client.listed < MOST_VISITS and not (client.listed and serving[client.listed - 1] == trip):
                serving[client.listed] = trip
                client.listed += 1
    for truck in chains.trucks[: counters.trucks]:
        own = chains.days[truck]
        counters.overtime += own.new_overtime - own.overtime
        counters.overworked += as_int(own.new_overtime > 0) - as_int(own.overtime > 0)
        own.minutes, own.driving, own.overtime = own.new_minutes, own.new_driving, own.new_overtime
        own.link_km, own.link_minutes = own.new_link_km, own.new_link_minutes
        own.nights, own.next_day = own.new_nights, own.new_next_day
        own.spare, own.touched, own.dirty = own.new_spare, False, True
    for entry in chains.entries[: counters.entries]:
        if entry.litres:
            list_unmet(chains.clients, chains.unmet_clients, counters, entry.place)
    chains.totals[1] = chains.totals[0]
    copy_stock(chains.new_stock, chains.stock)
    counters.entries = counters.touched = counters.trucks = counters.opened = 0


@inline
def _strike(numbers: np.ndarray, count: int, number: int) -> int:
    """Take a number out of the first `count`, if it is there. Gives how many are left."""
    for at in range(count):
        if numbers[at] == number:
            numbers[at] = numbers[count - 1]
            return count - 1
    return count
