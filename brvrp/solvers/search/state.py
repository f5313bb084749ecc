"""What one search works on: a legal plan, a journal to undo the step in hand, and the best plan seen."""

from typing import Any, NamedTuple

import numpy as np

from brvrp.solvers.arrays import TINY, DayArrays, Prices, record
from brvrp.solvers.jit import inline, routine
from brvrp.solvers.loading import Bay, new_bay
from brvrp.solvers.routes import Routes, new_routes

CLIENT = record("need old_need", "visits old_visits touched unmet_at")
MARK = record("urgency", "touched dirty candidate homeless pushes")
COUNTERS = record(
    "unmet idle extra_visits km idle_km off_minutes moved best",
    "overworked trucks places dirty unmet_clients candidates troubled lifted",
)
PARCEL = record("litres", "place")
LIFTED = record("minutes earliest latest ready", "truck stops")
MOST_LIFTED = 32


class Area(NamedTuple):
    """What the searches of one day share, and never change."""

    neighbours: np.ndarray
    """[place]: the client itself, then the nearest others."""
    layout: np.ndarray
    """[truck]: the first truck with the same compartments."""
    moves: np.ndarray
    """[truck, place]: what a stop here costs for not being on the client's old truck."""
    most_overtime: float
    """Minutes past its longest day that a truck may run, at a price. Such a plan is never the best."""
    least_load: float
    """Litres below which no compartment of the fleet may be loaded."""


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
    bay: Bay
    old_left: np.ndarray
    clients: np.ndarray
    marks: np.ndarray
    serving: np.ndarray
    """[place]: a bit for each truck that stops there, as of the last accepted step."""
    lists: Lists
    counters: np.ndarray
    trial: np.ndarray
    """A spare row of visits."""
    rng: np.ndarray


class Yard(NamedTuple):
    """Whole trips taken off their trucks: a header and a row of parcels for each."""

    trips: np.ndarray
    parcels: np.ndarray


def new_state(day: DayArrays, rng: np.ndarray) -> State:
    trucks, places, routes = len(day.trucks), len(day.places), new_routes(day)
    lengths = (trucks, places, trucks, places, trucks, places)
    return State(
        routes=routes,
        backup=new_routes(day),
        best=new_routes(day),
        bay=new_bay(day),
        old_left=np.zeros(len(day.orders)),
        clients=np.zeros(places, CLIENT),
        marks=np.zeros(trucks, MARK),
        serving=np.zeros((places, trucks // 32 + 1), np.int64),
        lists=Lists(*(np.zeros(length, np.int64) for length in lengths)),
        counters=np.zeros(1, COUNTERS),
        trial=routes.visits[0].copy(),
        rng=rng,
    )


def longest_trip(day: DayArrays) -> int:
    """The most stops that a trip can have."""
    compartments = np.add.reduceat(day.groups["count"], day.trucks["first_group"])
    return int(min(compartments.max(), len(day.places)))


def new_yard(day: DayArrays, trips: int = 0) -> Yard:
    rows = trips + MOST_LIFTED
    return Yard(np.zeros(rows, LIFTED), np.zeros((rows, longest_trip(day)), PARCEL))


@inline
def route_cost(prices: Prices, tally: Any) -> float:
    """The part of the score that routes add up to. `tally` is one route's, or the counters."""
    distance = prices.km * tally.km + prices.idle_km * tally.idle_km
    return distance + prices.idle * tally.idle + prices.off_minute * tally.off_minutes + tally.moved


@inline
def total_cost(prices: Prices, state: State) -> float:
    totals = state.counters[0]
    return route_cost(prices, totals) + prices.unmet * totals.unmet + prices.extra_visit * totals.extra_visits


@inline
def copy_route(source: Routes, target: Routes, truck: int) -> None:
    target.tallies[truck] = source.tallies[truck]
    for at in range(source.tallies[truck].visits):
        target.visits[truck, at] = source.visits[truck, at]
    for at in range(source.tallies[truck].loads):
        target.loads[truck, at] = source.loads[truck, at]


@inline
def touch_truck(state: State, truck: int) -> None:
    """Call before changing a route."""
    if not state.marks[truck].touched:
        state.marks[truck].touched = True
        state.lists.trucks[state.counters[0].trucks] = truck
        state.counters[0].trucks += 1
        copy_route(state.routes, state.backup, truck)


@inline
def touch_place(day: DayArrays, state: State, place: int) -> None:
    """Call before changing what a client gets. The step will then try to serve whatever it still needs."""
    client = state.clients[place]
    if not client.touched:
        client.touched, client.old_need, client.old_visits = True, client.need, client.visits
        state.lists.places[state.counters[0].places] = place
        state.counters[0].places += 1
        for order in range(day.places[place].first_order, day.places[place].end_order):
            state.old_left[order] = state.bay.left[order]


@inline
def _extra_change(day: DayArrays, client: Any, place: int) -> int:
    least = day.places[place].least_visits
    return max(client.visits - least, 0) - max(client.old_visits - least, 0)


@inline
def step_cost(day: DayArrays, prices: Prices, state: State) -> float:
    """How much worse the step in hand has made the plan."""
    cost = 0.0
    for truck in state.lists.trucks[: state.counters[0].trucks]:
        new, old = state.routes.tallies[truck], state.backup.tallies[truck]
        cost += (
            route_cost(prices, new)
            - route_cost(prices, old)
            + prices.overtime * state.marks[truck].urgency * (new.overtime - old.overtime)
        )
    for place in state.lists.places[: state.counters[0].places]:
        client = state.clients[place]
        cost += prices.unmet * (client.need - client.old_need)
        cost += prices.extra_visit * _extra_change(day, client, place)
    return cost


@routine
def undo(day: DayArrays, state: State) -> None:
    counters = state.counters[0]
    for truck in state.lists.trucks[: counters.trucks]:
        copy_route(state.backup, state.routes, truck)
        state.marks[truck].touched = False
    for place in state.lists.places[: counters.places]:
        client = state.clients[place]
        client.touched, client.need, client.visits = False, client.old_need, client.old_visits
        for order in range(day.places[place].first_order, day.places[place].end_order):
            state.bay.left[order] = state.old_left[order]
    counters.trucks = counters.places = 0


@routine
def commit(day: DayArrays, prices: Prices, state: State) -> None:
    """Accept the step in hand, and keep the plan if it is the best so far at these prices."""
    counters = state.counters[0]
    for truck in state.lists.trucks[: counters.trucks]:
        _count_route(state, state.backup, truck, -1)
        _count_route(state, state.routes, truck, 1)
        state.marks[truck].touched = False
        if not state.marks[truck].dirty:
            state.marks[truck].dirty = True
            state.lists.dirty[counters.dirty] = truck
            counters.dirty += 1
    for place in state.lists.places[: counters.places]:
        client = state.clients[place]
        counters.unmet += client.need - client.old_need
        counters.extra_visits += _extra_change(day, client, place)
        client.touched = False
        _list_unmet(state, place)
    counters.trucks = counters.places = 0
    cost = total_cost(prices, state)
    if cost < counters.best - 1e-9 and not counters.overworked:
        counters.best = cost
        for truck in state.lists.dirty[: counters.dirty]:
            copy_route(state.routes, state.best, truck)
            state.marks[truck].dirty = False
        counters.dirty = 0


@inline
def _count_route(state: State, routes: Routes, truck: int, sign: int) -> None:
    totals, tally = state.counters[0], routes.tallies[truck]
    totals.km += sign * tally.km
    totals.idle += sign * tally.idle
    totals.idle_km += sign * tally.idle_km
    totals.off_minutes += sign * tally.off_minutes
    totals.moved += sign * tally.moved
    totals.overworked += sign * (tally.overtime > 0)
    word, bit = truck >> 5, 1 << (truck & 31)
    for visit in routes.visits[truck, : tally.visits]:
        bits = state.serving[visit.place, word]
        state.serving[visit.place, word] = bits | bit if sign > 0 else bits & ~bit


@inline
def _list_unmet(state: State, place: int) -> None:
    """Keep the client in the unmet list while it needs fuel. `unmet_at` is its position there, from 1."""
    client, counters, unmet = state.clients[place], state.counters[0], state.lists.unmet_clients
    if client.need > TINY and not client.unmet_at:
        unmet[counters.unmet_clients] = place
        counters.unmet_clients += 1
        client.unmet_at = counters.unmet_clients
    elif client.need <= TINY and client.unmet_at:
        counters.unmet_clients -= 1
        last = unmet[counters.unmet_clients]
        unmet[client.unmet_at - 1], state.clients[last].unmet_at = last, client.unmet_at
        client.unmet_at = 0
