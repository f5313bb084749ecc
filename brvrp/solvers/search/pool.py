"""Whole trips apart from any truck, each a header and a row of parcels.

The pool is a hash table of those that a search has seen: the cheapest order for each set of drops and layout.
"""

from typing import Any, NamedTuple

import numpy as np

from brvrp.solvers.core.arrays import BARRED, TINY, DayArrays, Prices, record
from brvrp.solvers.core.chance import hashed, mix
from brvrp.solvers.core.routes import Routes
from brvrp.solvers.core.spans import from_minute, join, span_of
from brvrp.solvers.jit import inline, routine
from brvrp.solvers.search.edits import head_of, trip_end
from brvrp.solvers.search.state import SearchData, State, longest_trip

PARCEL = record("litres", "place order")
"""Litres of one order, or with `order` -1 of any of the client's. The parcels of a stop lie together."""
_TIMES = "minutes earliest latest ready next_day"
_COUNTS = "truck base nights linked parcels"
HEADER = record(_TIMES, _COUNTS)
"""Its span runs from home back to home, or with `nights` over what it needs of the first day. `ready` is that
of the last of its orders, and `truck` one that has driven it. A `linked` trip runs from or to another base
than home in the middle of a route, so that it cannot be priced by itself."""
OFFER = record("minutes", "first second")
"""Up to two trips that a truck could give another: the positions of their loadings, or -1."""
MOST_LIFTED = 32
MOST_OFFERS = 16
COLUMN = np.dtype(
    [("key", "u8"), *record(f"cost score {_TIMES}", f"{_COUNTS} first").descr],
    align=True,
)
"""A trip's header, with its `cost`, the `score` of the best plan seen with it, and its `first` parcel."""


class Unassigned(NamedTuple):
    """Trips that wait for a truck. `State.counters` has their number, as `lifted`."""

    trips: np.ndarray
    parcels: np.ndarray
    offers: np.ndarray
    """Working memory for swaps: a row for each of two trucks."""


def new_unassigned(day: DayArrays, trips: int = 0) -> Unassigned:
    rows = trips + MOST_LIFTED
    parcels = np.zeros((rows, min(longest_trip(day), len(day.orders))), PARCEL)
    return Unassigned(np.zeros(rows, HEADER), parcels, np.zeros((2, MOST_OFFERS), OFFER))


@inline
def _is_linked(day: DayArrays, visits: np.ndarray, truck: int, loading: int, end: int) -> bool:
    home = day.trucks[truck].home
    return visits[end].place != home or (loading > 0 and visits[loading].place != home)


@routine
def describe(day: DayArrays, routes: Routes, truck: int, loading: int, header: Any) -> None:
    """Fill in all of a header but `parcels`."""
    visits, tally, limits = routes.visits[truck], routes.tallies[truck], day.trucks[truck]
    end = trip_end(visits, loading)
    header.truck, header.base, header.ready, header.nights, header.next_day = (
        truck,
        visits[loading].base,
        0,
        0,
        0,
    )
    header.linked, last = _is_linked(day, visits, truck, loading, end), end - 1
    out, back = 0.0 if loading else visits[0].leg, visits[end].leg
    if tally.nights and end == tally.visits - 1:
        header.nights, header.next_day, litres = tally.nights, tally.next_day, TINY
        while last > loading and litres < tally.next_day:
            litres, back = litres + visits[last].litres, back + visits[last].leg + visits[last].minutes
            last -= 1
        back = max(back - tally.nights * (limits.later_day - limits.meal - limits.rest), 0.0)
    today = head_of(visits[last]) if last > loading else span_of(visits[loading])
    span = join(join(from_minute(0.0), out, today) if out else today, back, from_minute(0.0))
    header.minutes, header.earliest, header.latest = span
    if header.nights or header.linked:
        header.minutes = min(header.minutes, max(limits.longest_day - limits.meal, 0.0))
    for visit in visits[loading + 1 : end]:
        header.ready = max(header.ready, visit.ready)


@routine
def list_parcels(
    day: DayArrays, data: SearchData, routes: Routes, truck: int, loading: int, parcels: np.ndarray
) -> int:
    """Write the trip's parcels, and give their number."""
    visits, count = routes.visits[truck], 0
    for visit in visits[loading + 1 : trip_end(visits, loading)]:
        place = day.places[visit.place]
        if data.parts[place.first_order] < 0:
            parcels[count].place, parcels[count].order, parcels[count].litres = visit.place, -1, visit.litres
            count += 1
            continue
        for order in range(place.first_order, place.end_order):
            litres = 0.0
            for load in routes.loads[truck, : routes.tallies[truck].loads]:
                litres += load.litres * (load.order == order and load.trip == visit.trip)
            if litres:
                parcels[count].place, parcels[count].order, parcels[count].litres = visit.place, order, litres
                count += 1
    return count


class Pool(NamedTuple):
    columns: np.ndarray
    parcels: np.ndarray
    slots: np.ndarray
    """Open addressing: a column's number from 1, or 0."""
    used: np.ndarray
    """How many columns, and how many parcels."""


def new_pool(columns: int = 1 << 16, parcels: int = 12) -> Pool:
    slots = np.zeros(2 * columns, np.int32)
    return Pool(np.zeros(columns, COLUMN), np.zeros(columns * parcels, PARCEL), slots, np.zeros(2, np.int64))


@inline
def trip_key(day: DayArrays, data: SearchData, routes: Routes, truck: int, loading: int) -> np.uint64:
    """Equal for trips with the same base, nights and drops, in any order, on trucks of the same layout."""
    visits, tally, end = routes.visits[truck], routes.tallies[truck], trip_end(routes.visits[truck], loading)
    key = layout_key(data, truck, visits[loading].base, _is_linked(day, visits, truck, loading, end))
    for visit in visits[loading + 1 : end]:
        key += stop_key(visit.place, visit.content)
    if tally.nights and end == tally.visits - 1:
        key = mix(hashed(key + np.uint64(tally.nights), tally.next_day))
    return key


@inline
def layout_key(data: SearchData, truck: int, base: int, linked: bool) -> np.uint64:
    return mix(np.uint64(data.layout[truck] + 1 + ((2 * base + linked) << 32)))


@inline
def stop_key(place: int, content: float) -> np.uint64:
    return mix(np.uint64(place) + (np.uint64(content + 0.5) << np.uint64(13)))


@inline
def trip_cost(prices: Prices, limits: Any, km: float, idle_km: float) -> float:
    """But for its idle space."""
    money = limits.km_cost * km + limits.trip_cost
    return prices.km * km + prices.idle_km * idle_km + prices.money * money


@routine
def note_route(
    day: DayArrays, data: SearchData, prices: Prices, state: State, pool: Pool, truck: int, score: float,
    linked: bool,
) -> None:  # fmt: skip
    """Put the route's trips in the pool, with or without the `linked` ones."""
    visits, tally, limits, end = state.routes.visits[truck], state.routes.tallies[truck], day.trucks[truck], 0
    while end < tally.visits - 1:
        loading, end = end, trip_end(visits, end)
        last, nights = visits[end - 1], tally.nights * (end == tally.visits - 1)
        if end == loading + 1 or (not linked and _is_linked(day, visits, truck, loading, end)):
            continue
        if not (nights or linked) and last.head_minutes + visits[end].leg > limits.longest_day + 1e-6:
            continue
        row = find_column(pool, trip_key(day, data, state.routes, truck, loading), tally.loads)
        if row < 0:
            continue
        column, idle_km = pool.columns[row], 0.0
        for at in range(loading + 1, end):
            idle_km += visits[at - 1].empty * (visits[at].km - visits[at - 1].km)
        km = day.roads[limits.home, last.base].km + last.km + day.roads[last.place, limits.home].km
        cost = trip_cost(prices, limits, km if km < BARRED else last.km, idle_km)
        cost += prices.idle * visits[loading].empty
        if nights:
            cost += (
                nights * (prices.night + prices.money * limits.night_cost) + prices.next_day * tally.next_day
            )
        if cost < column.cost - 1e-12:
            column.cost = cost
            describe(day, state.routes, truck, loading, column)
            column.first = pool.used[1]
            column.parcels = list_parcels(
                day, data, state.routes, truck, loading, pool.parcels[column.first :]
            )
            pool.used[1] += column.parcels
        column.score = min(column.score, score)


@inline
def find_column(pool: Pool, key: np.uint64, most_parcels: int) -> int:
    """The column with this key, added if it is new; -1 if the pool is full."""
    row, mask = pool.used[0], len(pool.slots) - 1
    if row == len(pool.columns) or pool.used[1] + most_parcels > len(pool.parcels):
        return -1
    slot = np.int64(key >> np.uint64(8)) & mask
    while pool.slots[slot]:
        if pool.columns[pool.slots[slot] - 1].key == key:
            return pool.slots[slot] - 1
        slot = (slot + 1) & mask
    column = pool.columns[row]
    column.key, column.cost, column.score = key, np.inf, np.inf
    pool.slots[slot], pool.used[0] = row + 1, row + 1
    return row


class Trips(NamedTuple):
    """Columns whose parcels lie end to end."""

    columns: np.ndarray
    parcels: np.ndarray

    def within(self, region: np.ndarray) -> np.ndarray:
        """For each trip, whether all its stops are among the places marked."""
        return np.logical_and.reduceat(region[self.parcels["place"]], self.columns["first"])

    def pick(self, rows: np.ndarray) -> "Trips":
        columns = self.columns.take(rows)  # of records, many times as fast as indexing
        firsts = np.cumsum(columns["parcels"]) - columns["parcels"]
        shifts = np.repeat(columns["first"] - firsts, columns["parcels"])
        columns["first"] = firsts
        return Trips(columns, self.parcels.take(np.arange(len(shifts)) + shifts))


def filling_up(pool: Pool) -> bool:
    return bool(pool.used[0] > 0.8 * len(pool.columns) or pool.used[1] > 0.8 * len(pool.parcels))


def drain(pool: Pool) -> Trips:
    """Take all the trips out of the pool."""
    trips = Trips(pool.columns[: pool.used[0]], pool.parcels[: pool.used[1]]).pick(np.arange(pool.used[0]))
    pool.slots[:] = pool.used[:] = 0
    return trips


def merge(lots: list[Trips], most: int | None = None) -> Trips:
    """The cheapest of each trip; of too many trips, those seen in the best plans."""
    columns = np.concatenate([lot.columns for lot in lots])
    offsets = np.cumsum([0, *(len(lot.parcels) for lot in lots[:-1])])
    columns["first"] += np.repeat(offsets, [len(lot.columns) for lot in lots])
    order = np.lexsort((columns["cost"], columns["key"]))
    firsts = np.unique(columns["key"][order], return_index=True)[1]
    rows = order[firsts]
    if len(rows):
        columns["score"][rows] = np.minimum.reduceat(columns["score"][order], firsts)
    rows = rows[np.argsort(columns["score"][rows], kind="stable")[:most]]
    return Trips(columns, np.concatenate([lot.parcels for lot in lots])).pick(rows)
