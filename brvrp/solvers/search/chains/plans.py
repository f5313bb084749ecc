"""Between the chain search's bare trips and the rest of the hybrid: its routes, and its pool."""

import numpy as np

from brvrp.solvers.arrays import DayArrays, Prices, as_int
from brvrp.solvers.jit import inline, routine
from brvrp.solvers.routes import Routes
from brvrp.solvers.search.chains.days import lay_out, list_rounds, write_visits
from brvrp.solvers.search.chains.state import CARGO, UNSERVED, Chains, move_parcel, open_trip
from brvrp.solvers.search.chains.tours import look_up, pack_parcels, ready_time, sequence_stops
from brvrp.solvers.search.pool import Pool, find_column, layout_key, stop_key
from brvrp.solvers.search.state import SearchData, State


def list_loads(routes: Routes) -> np.ndarray:
    """The routes' loads as `CARGO`, trip by trip."""
    used = np.arange(routes.loads.shape[1]) < routes.tallies["loads"][:, None]
    cargo = np.zeros(used.sum(), CARGO)
    cargo["truck"] = np.nonzero(used)[0]
    for name in ("trip", "place", "order", "litres"):
        cargo[name] = routes.loads[name][used]
    return cargo[np.lexsort((cargo["trip"], cargo["truck"]))]


@inline
def take_trip(day: DayArrays, chains: Chains, cargo: np.ndarray, first: int) -> int:
    """Make a move that adds the trip whose loads begin at this row. Gives the row after its last."""
    trip, end = open_trip(chains, cargo[first].truck), first
    while (
        end < len(cargo) and cargo[end].trip == cargo[first].trip and cargo[end].truck == cargo[first].truck
    ):
        move_parcel(day, chains, cargo[end].place, cargo[end].order, cargo[end].litres, UNSERVED, trip)
        end += 1
    return end


@routine
def keep_cargo(chains: Chains) -> None:
    count = 0
    for truck in range(len(chains.days)):
        for trip in chains.driven[truck, : chains.days[truck].trips]:
            for parcel in chains.parcels[trip, : chains.trips[trip].parcels]:
                row, count = chains.cargo[count], count + 1
                row.truck, row.trip = truck, trip
                row.place, row.order, row.litres = parcel.place, parcel.order, parcel.litres
    counters = chains.counters[0]
    counters.cargo, counters.cargo_overworked = count, counters.overworked


@routine
def keep_best(day: DayArrays, state: State, chains: Chains) -> None:
    """Write the routes that have changed since the last call. The plan must have no overtime."""
    work, best = state.packing, chains.best
    for truck in range(len(day.trucks)):
        if not chains.days[truck].dirty:
            continue
        count, tally = list_rounds(chains, truck), best.tallies[truck]
        lay_out(day, state, chains, truck, count, 0.0)
        chains.days[truck].dirty, tally.loads = False, 0
        for item in chains.rounds[:count]:
            for pick in work.picks[: pack_parcels(day, work, chains, item.trip)]:
                load = best.loads[truck, min(tally.loads, best.loads.shape[1] - 1)]
                load.trip, load.place = item.trip, chains.parcels[item.trip, pick.stop].place
                load.order, load.level, load.count, load.litres = (
                    pick.order,
                    pick.level,
                    pick.count,
                    pick.litres,
                )
                tally.loads += 1
        tally.visits = write_visits(day, chains, truck, count, best.visits[truck])
        if (
            not tally.visits or tally.loads > best.loads.shape[1]
        ):  # too long for the rows: the truck stays home
            tally.visits, tally.loads = write_visits(day, chains, truck, 0, best.visits[truck]), 0


@routine
def note_trip(
    day: DayArrays, data: SearchData, prices: Prices, chains: Chains, pool: Pool, trip: int, score: float
) -> None:
    """Put a trip in the pool, under the key and in the form that it would have on a route."""
    known, header = look_up(day, data, prices, chains, trip), chains.trips[trip]
    if score > known.pooled - 0.02 * abs(score):
        return
    known.pooled, count = score, sequence_stops(day, chains, trip)[0]
    key, parcels = layout_key(data, header.truck), chains.parcels[trip, : header.parcels]
    for stop in chains.stops[:count]:
        content = 0.0
        for parcel in parcels:
            content += parcel.litres * data.codes[parcel.order] * (parcel.place == stop.place)
        key += stop_key(stop.place, content)
    row = find_column(pool, key, header.parcels)
    if row < 0:
        return
    column, cost = pool.columns[row], known.cost + prices.idle * header.idle
    column.score = min(column.score, score)
    if cost >= column.cost - 1e-12:
        return
    column.cost, column.truck, column.ready = cost, header.truck, ready_time(day, chains, trip)
    column.minutes, column.latest = known.minutes, known.latest
    column.earliest = max(known.earliest, day.trucks[header.truck].earliest)
    column.first = at = pool.used[1]
    for stop in chains.stops[:count]:
        apart = data.parts[day.places[stop.place].first_order] >= 0
        for parcel in parcels:
            if parcel.place == stop.place:
                pooled, at = pool.parcels[at], at + 1
                pooled.place, pooled.order = stop.place, as_int(parcel.order) if apart else -1
                pooled.litres = parcel.litres if apart else stop.litres
                if not apart:
                    break
    column.parcels, pool.used[1] = at - column.first, at
