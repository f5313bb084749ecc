"""A hash table of the trips that a search has seen: the cheapest order for each set of drops and layout."""

from typing import NamedTuple

import numpy as np

from brvrp.solvers.arrays import DayArrays, Prices, record
from brvrp.solvers.chance import mix
from brvrp.solvers.jit import inline, routine
from brvrp.solvers.search.edits import head_of, trip_end
from brvrp.solvers.search.state import PARCEL, Area, State
from brvrp.solvers.timing import from_minute, join

COLUMN = np.dtype(
    [("key", "u8"), *record("cost score minutes earliest latest ready", "truck first stops spare").descr],
    align=True,
)
"""`score` is that of the best plan seen with the trip; `first` is where its parcels begin."""


class Pool(NamedTuple):
    columns: np.ndarray
    parcels: np.ndarray
    slots: np.ndarray
    """Open addressing: a column's number from 1, or 0."""
    used: np.ndarray
    """How many columns, and how many parcels."""


def new_pool(columns: int = 1 << 16, stops: int = 12) -> Pool:
    slots = np.zeros(2 * columns, np.int32)
    return Pool(np.zeros(columns, COLUMN), np.zeros(columns * stops, PARCEL), slots, np.zeros(2, np.int64))


@inline
def trip_key(area: Area, visits: np.ndarray, truck: int, loading: int) -> np.uint64:
    """Equal for trips with the same drops, in any order, on trucks with the same compartments."""
    key = mix(np.uint64(area.layout[truck] + 1))
    for visit in visits[loading + 1 : trip_end(visits, loading)]:
        key += mix(np.uint64(visit.place) + (np.uint64(visit.litres * 16) << np.uint64(20)))
    return key


@routine
def note_route(
    day: DayArrays, area: Area, prices: Prices, state: State, pool: Pool, truck: int, score: float
) -> None:
    visits, end = state.routes.visits[truck], 0
    while end < state.routes.tallies[truck].visits - 1:
        loading, end = end, trip_end(visits, end)
        if (
            end == loading + 1
            or visits[end - 1].head_minutes + day.roads[visits[end - 1].place, 0].minutes
            > day.trucks[truck].max_minutes + 1e-6
        ):
            continue
        idle_km = 0.0
        for at in range(loading + 1, end):
            idle_km += visits[at - 1].empty * (visits[at].km - visits[at - 1].km)
        row = _find(pool, trip_key(area, visits, truck, loading), end - loading - 1)
        if row < 0:
            continue
        column, last = pool.columns[row], visits[end - 1]
        home = day.roads[last.place, 0]
        cost = (
            prices.km * (last.km + home.km) + prices.idle * visits[loading].empty + prices.idle_km * idle_km
        )
        if cost < column.cost - 1e-12 or (cost < column.cost + 1e-12 and score < column.score):
            column.cost, column.truck, column.ready = cost, truck, 0.0
            column.minutes, column.earliest, column.latest = join(
                head_of(last), home.minutes, from_minute(0.0)
            )
            for at in range(loading + 1, end):
                parcel = pool.parcels[column.first + at - loading - 1]
                parcel.place, parcel.litres = visits[at].place, visits[at].litres
                column.ready = max(column.ready, visits[at].ready)
        column.score = min(column.score, score)


@inline
def _find(pool: Pool, key: np.uint64, stops: int) -> int:
    """The column with this key, added if it is new; -1 if the pool is full."""
    mask = len(pool.slots) - 1
    slot = np.int64(key >> np.uint64(8)) & mask
    while pool.slots[slot]:
        column = pool.columns[pool.slots[slot] - 1]
        if column.key == key and column.stops == stops:
            return pool.slots[slot] - 1
        slot = (slot + 1) & mask
    row, first = pool.used[0], pool.used[1]
    if row == len(pool.columns) or first + stops > len(pool.parcels):
        return -1
    column = pool.columns[row]
    column.key, column.first, column.stops, column.cost, column.score = key, first, stops, np.inf, np.inf
    pool.slots[slot], pool.used[0], pool.used[1] = row + 1, row + 1, first + stops
    return row


class Trips(NamedTuple):
    """Columns whose parcels lie end to end."""

    columns: np.ndarray
    parcels: np.ndarray

    def within(self, region: np.ndarray) -> np.ndarray:
        """For each trip, whether all its stops are among the places marked."""
        return np.logical_and.reduceat(region[self.parcels["place"]], self.columns["first"])

    def pick(self, rows: np.ndarray) -> "Trips":
        columns = self.columns[rows]
        firsts = np.cumsum(columns["stops"]) - columns["stops"]
        shifts = np.repeat(columns["first"] - firsts, columns["stops"])
        columns["first"] = firsts
        return Trips(columns, self.parcels[np.arange(len(shifts)) + shifts])


def filling_up(pool: Pool) -> bool:
    return bool(pool.used[0] > 0.8 * len(pool.columns) or pool.used[1] > 0.8 * len(pool.parcels))


def drain(pool: Pool) -> Trips:
    """Take all the trips out of the pool."""
    trips = Trips(pool.columns[: pool.used[0]].copy(), pool.parcels[: pool.used[1]].copy())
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
