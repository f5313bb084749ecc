"""What one search works on: a legal plan, a journal to undo the step in hand, and the best plan seen."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from brvrp.solvers.core.arrays import TINY, DayArrays, Prices, as_int, record
from brvrp.solvers.core.chance import below, uniform
from brvrp.solvers.core.packing import PackingState, copy_stock, new_packing_state, shortfall
from brvrp.solvers.core.routes import Bays, Routes, new_bays, new_routes, share_gap
from brvrp.solvers.core.schedule import Scheduler, most_loadings, new_scheduler
from brvrp.solvers.jit import inline, routine

CLIENT = record(
    "need urgent "  # litres ordered and not planned, and the urgent part of them
    "most "  # `need`, and what is left of the orders' tolerances
    "old_need old_urgent old_most",  # before the step in hand
    "visits old_visits touched unmet_at",  # its position in `lists.unmet_clients`, from 1
)
TRUCK_FLAGS = record(
    "overtime_penalty",  # a factor on the price of its overtime, which grows while that lasts
    "frozen "  # whether ruins and insertions leave its route alone
    "touched dirty candidate "  # whether it is in `lists.trucks`, `lists.dirty` and `lists.candidates`
    "unassigned pushes",  # for the layout that it stands for: trips that found no truck, and trips pushed off
)
COUNTERS = record(
    "unmet urgent extra_visits share_gap "  # of the plan as last accepted
    "km idle idle_km off_minutes money moved nights next_day "  # sums of the tallies
    "best",  # the cost of the best plan
    "overworked frozen "  # trucks with overtime, and those that are frozen
    "trucks places dirty unmet_clients candidates troubled "  # the lengths of the lists
    "lifted "  # unassigned trips
    "countdown",  # steps until the troubled clients are listed again
)
SCHEDULED = np.dtype([("key", "u8"), ("minutes", "f8"), ("nights", "i8"), ("next_day", "f8")])
DETOUR = record("route_km km minutes", "away")
"""The least that driving to a base adds before one of a route's loadings or its end, less the way on; and
whether the route loads away from home. It holds for as long as the route keeps its `route_km`."""


class SearchData(NamedTuple):
    """What the searches of one day share, and never change."""

    neighbours: np.ndarray
    """[place]: the client itself, then the nearest others."""
    least_km: np.ndarray
    """[place, place]: the shorter way, rounded down. Unlike the roads, it fits the processor's cache."""
    layout: np.ndarray
    """[truck]: the first truck on which any trip is loaded alike, and takes the same time and money."""
    local_trucks: np.ndarray
    """[place, n]: a sample of the trucks, in which those at home near the client are the most common."""
    moves: np.ndarray
    """[truck, place]: what a stop here costs for not being on the client's old truck."""
    parts: np.ndarray
    """[order]: itself, or -1 where any of its client's orders can stand in for it on a trip."""
    codes: np.ndarray
    """[order]: a random whole number, the same for orders that can stand in for each other."""
    settled_work: np.ndarray
    """[carrier]: the paid work of the fixed trips."""
    most_overtime: float
    """Minutes past its longest day that a truck may run, at a price. Such a plan is never the best."""
    most_removed: int
    """Stops in one ruin, roughly: the last string may run over."""
    most_candidates: int
    """Trucks that one step may load, roughly."""
    most_swaps: int
    """Of trips between trucks, to rid one step of its overtime."""
    km_cost: float
    """The fleet's mean."""
    uneven: bool
    """Whether compartments differ so much that loading less than fits often pays."""
    short_cuts: bool
    """Whether roads come from a matrix, so that a trip may be legal where a part of it is not."""


class Lists(NamedTuple):
    """Lists of trucks and places. Their lengths are in the counters of the same names."""

    trucks: np.ndarray
    """Changed in this step."""
    places: np.ndarray
    """Changed in this step, or to be looked at."""
    dirty: np.ndarray
    """Trucks changed since the best plan was kept."""
    unmet_clients: np.ndarray
    candidates: np.ndarray
    """Trucks that this step may load."""
    troubled: np.ndarray
    """Clients with fuel unmet, an extra visit, or a part-empty truck."""


class State(NamedTuple):
    routes: Routes
    backup: Routes
    best: Routes
    packing: PackingState
    scheduler: Scheduler
    scheduled: np.ndarray
    """A hash table of the scheduler's answers: a search tries the same few routes again and again."""
    detours: np.ndarray
    """[truck, base]."""
    bays: Bays
    old_left: np.ndarray
    old_stock: np.ndarray
    clients: np.ndarray
    truck_flags: np.ndarray
    serving: np.ndarray
    """[place]: a bit for each truck that stops there, as of the last accepted step."""
    work: np.ndarray
    """[carrier]: litres × km from the base, with the step in hand."""
    lists: Lists
    counters: np.ndarray
    trial: np.ndarray
    """A spare row of visits."""
    rng: np.ndarray
    halt: np.ndarray
    """One flag, which another thread sets when the search must end."""


def longest_trip(day: DayArrays) -> int:
    """The most compartments of a truck: no trip has more stops or orders."""
    return int(np.add.reduceat(day.groups["count"], day.trucks["first_group"]).max())


def new_state(
    day: DayArrays, rng: np.ndarray, halt: np.ndarray, loadings: Sequence[tuple[int, float, float]]
) -> State:
    """The `loadings` hold their bays for good."""
    trucks, places, routes = len(day.trucks), len(day.places), new_routes(day)
    lengths = (trucks, places, trucks, places, trucks, places)
    orders = np.sort(day.places["end_order"] - day.places["first_order"])
    return State(
        routes=routes,
        backup=new_routes(day),
        best=new_routes(day),
        packing=new_packing_state(day, int(orders[-longest_trip(day) :].sum())),
        scheduler=new_scheduler(day, routes.visits.shape[1], most_loadings(day, routes)),
        scheduled=np.zeros(1 << 15, SCHEDULED),
        detours=np.full((trucks, len(day.bases)), -1, DETOUR),
        bays=new_bays(day, most_loadings(day, routes), loadings),
        old_left=np.zeros(len(day.orders)),
        old_stock=day.stock.copy(),
        clients=np.zeros(places, CLIENT),
        truck_flags=np.zeros(trucks, TRUCK_FLAGS),
        serving=np.zeros((places, trucks // 32 + 1), np.int64),
        work=np.zeros(len(day.shares)),
        lists=Lists(*(np.zeros(length, np.int64) for length in lengths)),
        counters=np.zeros(1, COUNTERS),
        trial=routes.visits[0].copy(),
        rng=rng,
        halt=halt,
    )


@inline
def any_truck(day: DayArrays, data: SearchData, rng: np.ndarray, place: int) -> int:
    """At random, but mostly from a base near this client."""
    if len(day.bases) == 1 or uniform(rng) < 0.1:
        return below(rng, len(day.trucks))
    return as_int(data.local_trucks[place, below(rng, data.local_trucks.shape[1])])


@inline
def route_cost(prices: Prices, tally: Any) -> float:
    """The part of the score that routes add up to. `tally` is one route's, or the counters."""
    distance = prices.km * tally.km + prices.idle_km * tally.idle_km + prices.money * tally.money
    times = (
        prices.off_minute * tally.off_minutes + prices.night * tally.nights + prices.next_day * tally.next_day
    )
    return distance + times + prices.idle * tally.idle + tally.moved


@inline
def total_cost(prices: Prices, state: State) -> float:
    totals = state.counters[0]
    unmet = prices.unmet * totals.unmet + prices.urgent * totals.urgent
    return (
        route_cost(prices, totals)
        + unmet
        + prices.extra_visit * totals.extra_visits
        + prices.share * totals.share_gap
    )


@inline
def copy_route(source: Routes, target: Routes, truck: int) -> None:
    target.tallies[truck] = source.tallies[truck]
    for at in range(source.tallies[truck].visits):
        target.visits[truck, at] = source.visits[truck, at]
    for at in range(source.tallies[truck].loads):
        target.loads[truck, at] = source.loads[truck, at]


@routine
def touch_truck(state: State, truck: int) -> None:
    """Call before changing a route."""
    if not state.truck_flags[truck].touched:
        state.truck_flags[truck].touched = True
        state.lists.trucks[state.counters[0].trucks] = truck
        state.counters[0].trucks += 1
        copy_route(state.routes, state.backup, truck)


@routine
def touch_place(day: DayArrays, state: State, place: int) -> None:
    """Call before changing what a client gets. The step will then try to serve whatever it still needs."""
    client = state.clients[place]
    if not client.touched:
        client.touched, client.old_visits = True, client.visits
        client.old_need, client.old_urgent, client.old_most = client.need, client.urgent, client.most
        state.lists.places[state.counters[0].places] = place
        state.counters[0].places += 1
        for order in range(day.places[place].first_order, day.places[place].end_order):
            state.old_left[order] = state.packing.left[order]


@inline
def count_needs(day: DayArrays, state: State, place: int) -> None:
    """Call after changing what a client gets."""
    client, left = state.clients[place], state.packing.left
    need = urgent = most = 0.0
    for order in range(day.places[place].first_order, day.places[place].end_order):
        if client.visits == 0:  # start afresh, so that rounding errors never add up
            left[order] = day.orders[order].litres + day.orders[order].surplus
        short = shortfall(day, state.packing, order)
        need, urgent, most = need + short, urgent + short * day.orders[order].urgent, most + left[order]
    client.need, client.urgent, client.most = need, urgent, most


@inline
def _extra_change(day: DayArrays, client: Any, place: int) -> int:
    least = day.places[place].least_visits
    return max(client.visits - least, 0) - max(client.old_visits - least, 0)


@routine
def step_cost(day: DayArrays, prices: Prices, state: State) -> float:
    """How much worse the step in hand has made the plan."""
    cost = prices.share * (share_gap(day, state.work) - state.counters[0].share_gap) if prices.share else 0.0
    for truck in state.lists.trucks[: state.counters[0].trucks]:
        new, old = state.routes.tallies[truck], state.backup.tallies[truck]
        cost += route_cost(prices, new) - route_cost(prices, old)
        cost += prices.minute * (new.busy - old.busy)
        cost += prices.overtime * state.truck_flags[truck].overtime_penalty * (new.overtime - old.overtime)
    for place in state.lists.places[: state.counters[0].places]:
        client = state.clients[place]
        cost += prices.unmet * (client.need - client.old_need) + prices.urgent * (
            client.urgent - client.old_urgent
        )
        cost += prices.extra_visit * _extra_change(day, client, place)
    return cost


@routine
def undo(day: DayArrays, state: State) -> None:
    counters = state.counters[0]
    for truck in state.lists.trucks[: counters.trucks]:
        state.work[day.trucks[truck].carrier] += (
            state.backup.tallies[truck].work - state.routes.tallies[truck].work
        )
        copy_route(state.backup, state.routes, truck)
        state.truck_flags[truck].touched = False
    for place in state.lists.places[: counters.places]:
        client = state.clients[place]
        client.touched, client.visits = False, client.old_visits
        client.need, client.urgent, client.most = client.old_need, client.old_urgent, client.old_most
        for order in range(day.places[place].first_order, day.places[place].end_order):
            state.packing.left[order] = state.old_left[order]
    copy_stock(state.old_stock, state.packing.stock)
    counters.trucks = counters.places = 0


@routine
def commit(day: DayArrays, prices: Prices, state: State) -> None:
    """Accept the step in hand, and keep the plan if it is the best so far at these prices."""
    counters = state.counters[0]
    for truck in state.lists.trucks[: counters.trucks]:
        _count_route(state, state.backup, truck, -1)
        _count_route(state, state.routes, truck, 1)
        state.truck_flags[truck].touched = False
        if not state.truck_flags[truck].dirty:
            state.truck_flags[truck].dirty = True
            state.lists.dirty[counters.dirty] = truck
            counters.dirty += 1
    for place in state.lists.places[: counters.places]:
        client = state.clients[place]
        counters.unmet += client.need - client.old_need
        counters.urgent += client.urgent - client.old_urgent
        counters.extra_visits += _extra_change(day, client, place)
        client.touched = False
        list_unmet(state.clients, state.lists.unmet_clients, counters, place)
    counters.trucks = counters.places = 0
    copy_stock(state.packing.stock, state.old_stock)
    counters.share_gap = share_gap(day, state.work) if prices.share else 0.0
    cost = total_cost(prices, state)
    if cost < counters.best - 1e-9 and not counters.overworked:
        counters.best = cost
        for truck in state.lists.dirty[: counters.dirty]:
            copy_route(state.routes, state.best, truck)
            state.truck_flags[truck].dirty = False
        counters.dirty = 0


@routine
def _count_route(state: State, routes: Routes, truck: int, sign: int) -> None:
    totals, tally = state.counters[0], routes.tallies[truck]
    totals.km += sign * tally.km
    totals.idle += sign * tally.idle
    totals.idle_km += sign * tally.idle_km
    totals.off_minutes += sign * tally.off_minutes
    totals.money += sign * tally.money
    totals.moved += sign * tally.moved
    totals.nights += sign * tally.nights
    totals.next_day += sign * tally.next_day
    totals.overworked += sign * (tally.overtime > 0)
    word, bit = truck >> 5, 1 << (truck & 31)
    for visit in routes.visits[truck, : tally.visits]:
        bits = state.serving[visit.place, word]
        state.serving[visit.place, word] = bits | bit if sign > 0 else bits & ~bit


@inline
def list_unmet(clients: np.ndarray, unmet: np.ndarray, counters: Any, place: int) -> None:
    """Keep the client in the unmet list while it needs fuel."""
    client = clients[place]
    if client.need > TINY and not client.unmet_at:
        unmet[counters.unmet_clients] = place
        counters.unmet_clients += 1
        client.unmet_at = counters.unmet_clients
    elif client.need <= TINY and client.unmet_at:
        counters.unmet_clients -= 1
        last = unmet[counters.unmet_clients]
        unmet[client.unmet_at - 1], clients[last].unmet_at = last, client.unmet_at
        client.unmet_at = 0
