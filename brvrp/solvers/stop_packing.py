"""Asks the packer for one more stop on a trip.

A search asks the same few questions millions of times, so the answers are kept in a hash table. A truck whose
compartments are all alike needs neither the table nor the packer's search.
"""

from typing import Any

import numpy as np

from brvrp.solvers.arrays import TINY, DayArrays, as_int
from brvrp.solvers.chance import hashed, mix
from brvrp.solvers.jit import inline, routine
from brvrp.solvers.packing import (
    PICKS_KEPT,
    Packing,
    PackingState,
    Request,
    Room,
    empty_truck,
    pack,
    sum_picks,
    want_client,
)
from brvrp.solvers.routes import Routes


@inline
def request_key(day: DayArrays, work: PackingState, request: Request) -> np.uint64:
    """A hash of all that `pack_stop` reads, but for the truck and its room."""
    key = np.uint64(request.place * 64 + request.turn * 4 + request.fill * 2 + request.split)
    for value in (request.litres, request.ready_by, request.leave):
        key = hashed(key, value)
    for order in range(day.places[request.place].first_order, day.places[request.place].end_order):
        key = hashed(key, work.left[order])
    return key


@inline
def pack_stop(
    day: DayArrays,
    work: PackingState,
    routes: Routes,
    truck: int,
    trip: int,
    room: Room,
    request: Request,
    key: np.uint64,
) -> Packing:
    """The best load for one more stop on a trip, which is -1 if new. Nothing changes until `take`."""
    if day.trucks[truck].uniform and day.places[request.place].plain:
        return _pack_uniform(day, work, day.trucks[truck], min(room.space, request.litres), request)
    key = mix(hashed(hashed(key + np.uint64(day.trucks[truck].layout), room.used), room.kg))
    row = as_int(key & np.uint64(len(work.answers) - 1))
    a = work.answers[row]
    if a.key != key:
        return _pack_anew(day, work, routes, truck, trip, room, request, key)
    first = len(work.cells) + PICKS_KEPT * row
    return Packing(
        a.litres, a.met, a.urgent, a.space, a.kg, a.used, a.ready, a.stranded, first, as_int(a.picks)
    )


@inline
def take(work: PackingState, packing: Packing, routes: Routes, truck: int, trip: int, place: int) -> None:
    """Carry out the last packing, and add it to the route's loads."""
    tally = routes.tallies[truck]
    for pick in work.picks[packing.first : packing.first + packing.picks]:
        load = routes.loads[truck, tally.loads]
        load.trip, load.place, load.order, load.level = trip, place, pick.order, pick.level
        load.count, load.litres = pick.count, pick.litres
        work.left[pick.order] -= pick.litres
        tally.loads += 1


@inline
def _pack_uniform(day: DayArrays, work: PackingState, limits: Any, most: float, request: Request) -> Packing:
    """The common case, where greed is best: equal compartments that must be full, and plain orders."""
    group, place = day.groups[limits.first_group], day.places[request.place]
    carries, orders = day.carries[group.product_list], place.end_order - place.first_order
    share, start = 1 / group.litres, ((request.turn & 3) * orders) >> 2
    free = int((most + TINY) * share)
    used, picks, ready, stranded = 0, 0, 0.0, 0.0
    for nth in range(start, start + orders):
        order = np.uint32(place.first_order + (nth if nth < orders else nth - orders))
        fits = (day.orders[order].ready <= request.ready_by) & carries[np.uint32(day.orders[order].product)]
        count, pick = (
            min(int((work.left[order] + TINY) * share), free - used) * fits,
            work.picks[np.uint32(picks)],
        )
        pick.order, pick.level, pick.count, pick.litres = order, 0, count, count * group.litres
        used, picks = used + count, picks + (count > 0)
        ready = max(ready, day.orders[order].ready * (count > 0))
        rest = work.left[order] - pick.litres
        stranded += rest * (count > 0) * (rest < day.least_load - TINY) * day.orders[order].exact
    litres = used * group.litres
    return Packing(litres, litres, 0.0, litres, 0.0, used * group.code, ready, stranded, 0, picks)


@routine
def _pack_anew(
    day: DayArrays,
    work: PackingState,
    routes: Routes,
    truck: int,
    trip: int,
    room: Room,
    request: Request,
    key: np.uint64,
) -> Packing:
    empty_truck(day, work, truck)
    for load in routes.loads[truck, : routes.tallies[truck].loads]:
        if load.trip == trip:
            work.free[day.levels[day.trucks[truck].first_level + load.level].group] -= load.count
    work.caps[0] = request.litres
    wants = want_client(day, work, request, 0, 0)
    p = sum_picks(day, work, truck, 0, pack(day, work, truck, wants, room, request.turn, request.fill))
    if p.picks <= PICKS_KEPT:
        row = np.int64(key & np.uint64(len(work.answers) - 1))
        a = work.answers[row]
        a.key, a.litres, a.met, a.urgent, a.space, a.kg = key, p.litres, p.met, p.urgent, p.space, p.kg
        a.used, a.ready, a.stranded, a.picks = p.used, p.ready, p.stranded, p.picks
        for nth in range(p.picks):
            work.picks[len(work.cells) + PICKS_KEPT * row + nth] = work.picks[nth]
    return p
