"""Turns a chromosome into a legal plan and its score.

A chromosome is a permutation of the trucks followed by one of the clients. Trucks take turns in their
order, and each builds a trip by scanning the clients that still need fuel, up to three times.
"""

from typing import Any, NamedTuple

import numpy as np

from brvrp.model import GaSettings
from brvrp.solvers.arrays import NEVER, TINY, DayArrays, Prices, record
from brvrp.solvers.jit import inline, kernel
from brvrp.solvers.loading import Bay, Packing, empty_truck, new_bay, pack, take
from brvrp.solvers.routes import Routes, has_space, new_routes, set_end, set_loading, set_stop
from brvrp.solvers.timing import Span, from_minute, join, set_tails, set_targets

FILLS_TRUCK, FITS_WHOLE, ANY_PART = 0, 1, 2
"""The three scans, strictest first. Allocation A1 starts at the first, A2 at the second, A3 at the third."""

CLIENT = record("need closes minutes_home", "place visits")
SHIFT = record("minutes earliest latest", "done")
TRIP = record("room litres km carried_km ready minutes earliest latest", "here loading waiting")


class Decoder(NamedTuple):
    """One thread's working memory. After `decode`, `routes` holds the plan."""

    routes: Routes
    bay: Bay
    clients: np.ndarray
    """By place: what each still needs."""
    waiting: np.ndarray
    """The clients that still need fuel, in the chromosome's order."""
    shifts: np.ndarray
    """Each truck's day so far, as a span."""
    trip: np.ndarray
    """One record: the trip being built."""
    vertical: bool
    first_scan: int


def new_decoder(day: DayArrays, settings: GaSettings) -> Decoder:
    clients = np.zeros(len(day.places), CLIENT)
    clients["place"], clients["closes"] = np.arange(len(clients)), day.places["closes"]
    clients["minutes_home"] = day.places["stop_minutes"] + day.roads["minutes"][:, 0]
    return Decoder(
        new_routes(day),
        new_bay(day),
        clients,
        np.zeros(len(day.places), np.uint32),
        np.zeros(len(day.trucks), SHIFT),
        np.zeros(1, TRIP),
        settings.decoding == "vertical",
        ("A1", "A2", "A3").index(settings.allocation),
    )


@kernel
def decode(day: DayArrays, prices: Prices, work: Decoder, genes: np.ndarray) -> float:
    """Horizontal: each truck makes one trip a round. Vertical: each makes all of its trips at once."""
    trucks = len(day.trucks)
    score = prices.unmet * _reset(day, work, genes[trucks:])
    busy = True
    while busy and work.trip[0].waiting:
        busy = False
        for truck in genes[:trucks]:
            while not work.shifts[truck].done and work.trip[0].waiting:
                score += _build_trip(day, prices, work, truck)
                if not work.vertical:
                    busy = True
                    break
    for truck in range(trucks):
        score += prices.off_minute * _end_day(day, work.routes, truck)
    return score


@inline
def _reset(day: DayArrays, work: Decoder, clients: np.ndarray) -> float:
    """Start from an empty plan, and give the litres ordered."""
    for order in range(len(day.orders)):
        work.bay.left[order] = day.orders[order].litres
    for truck in range(len(day.trucks)):
        tally, shift = work.routes.tallies[truck], work.shifts[truck]
        tally.visits = tally.loads = tally.trips = tally.prefers = 0
        shift.minutes, shift.earliest, shift.latest = from_minute(day.trucks[truck].earliest)
        shift.done = day.trucks[truck].max_trips == 0
    count, demand = 0, 0.0
    for gene in clients:
        place = np.uint32(gene + 1)
        work.clients[place].need, work.clients[place].visits = day.places[place].demand, 0
        work.waiting[np.uint32(count)] = place
        count += day.places[place].demand > TINY
        demand += day.places[place].demand
    work.trip[0].waiting = count
    return demand


@inline
def _build_trip(day: DayArrays, prices: Prices, work: Decoder, truck: int) -> float:
    """Give the truck one more trip, or end its day. Returns the change in score."""
    trip, shift, tally = work.trip[0], work.shifts[truck], work.routes.tallies[truck]
    limits = day.trucks[truck]
    trip.room, trip.here, trip.loading = limits.capacity, 0, tally.visits
    trip.litres = trip.km = trip.carried_km = trip.ready = 0.0
    trip.minutes, trip.earliest, trip.latest = day.places[0].stop_minutes, 0.0, NEVER
    empty_truck(day, work.bay, truck)
    tally.visits += 1
    extra_visits = 0
    for scan in range(work.first_scan, ANY_PART + 1):
        at = _next_candidate(day, work, truck, scan, 0)
        while at < trip.waiting:
            client = work.clients[work.waiting[at]]
            if _add_stop(day, work, truck, scan, client):
                extra_visits += client.visits > day.places[client.place].least_visits
                if client.need <= TINY or client.visits == day.places[client.place].most_visits:
                    trip.waiting -= 1
                    _close_gap(work.waiting[at : trip.waiting + 1])
                    at -= 1
            at = _next_candidate(day, work, truck, scan, at + 1)
    if trip.here == 0:
        tally.visits -= 1
        shift.done = True
        return 0.0

    set_loading(day, work.routes.visits[truck, trip.loading], truck, tally.trips, trip.ready)
    home = day.roads[trip.here, 0]
    so_far = join(_span(shift), 0.0, _span(trip))
    shift.minutes, shift.earliest, shift.latest = join(so_far, home.minutes, from_minute(0.0))
    tally.trips += 1
    shift.done = tally.trips == limits.max_trips
    return (
        prices.idle * (limits.capacity - trip.litres)
        - prices.unmet * trip.litres
        + prices.extra_visit * extra_visits
        + prices.km * (trip.km + home.km)
        + prices.idle_km * (limits.capacity * trip.km - trip.carried_km)
    )


@inline
def _close_gap(places: np.ndarray) -> None:
    for at in range(len(places) - 1):
        places[at] = places[at + 1]


@inline
def _next_candidate(day: DayArrays, work: Decoder, truck: int, scan: int, first: int) -> int:
    """The next waiting client that passes the quick tests. Most of the time is spent here."""
    trip = work.trip[0]
    room, end = trip.room, trip.waiting
    if room < max(day.trucks[truck].smallest - TINY, TINY):
        return end
    limits, shift = day.trucks[truck], work.shifts[truck]
    spare = limits.max_minutes - shift.minutes - trip.minutes + TINY
    now = shift.earliest + shift.minutes + trip.minutes - TINY
    smallest = limits.smallest * day.min_fill - TINY
    most = np.inf if scan == ANY_PART else room + TINY
    roads, allowed = day.roads[trip.here], day.allowed[truck]
    waiting = work.waiting[first:end]
    for at in range(len(waiting)):
        client, road = work.clients[waiting[at]], roads[waiting[at]]
        if scan == FILLS_TRUCK and abs(client.need - limits.capacity) > TINY:
            continue
        need = client.need
        if (min(need, room) >= max(road.least_drop, smallest)) & (need <= most):
            drop = smallest if scan == ANY_PART else need
            in_time = road.minutes + drop * day.minutes_per_litre + client.minutes_home <= spare
            if in_time & (now + road.minutes <= client.closes) & allowed[waiting[at]]:
                return first + at
    return end


@inline
def _add_stop(day: DayArrays, work: Decoder, truck: int, scan: int, client: Any) -> bool:
    """Put the client at the end of the trip, if the scan and every rule allow."""
    trip, routes, place = work.trip[0], work.routes, client.place
    tally, road = routes.tallies[truck], day.roads[trip.here, place]
    ready_by = NEVER
    while True:
        packing = pack(day, work.bay, truck, place, min(client.need, trip.room), ready_by, 0)
        if packing.litres < max(road.least_drop, TINY if scan == ANY_PART else client.need - TINY):
            return False
        span = _with_stop(day, trip, place, packing)
        if _fits(day, work.shifts[truck], truck, span, place):
            break
        if scan != ANY_PART or packing.ready <= trip.ready:
            return False
        ready_by = np.nextafter(packing.ready, 0.0)  # without the orders that hold the trip back
    if not has_space(routes, truck, 2, packing.cells):
        return False
    if scan == ANY_PART and client.visits and _on_trip(routes, truck, trip.loading, place):
        return False

    tally.loads = take(day, work.bay, packing, routes.loads[truck], tally.loads, tally.trips, place)
    set_stop(day, routes.visits[truck, tally.visits], tally.trips, place, packing.litres)
    tally.visits += 1
    tally.prefers |= day.places[place].prefers
    client.need -= packing.litres
    client.visits += 1
    trip.minutes, trip.earliest, trip.latest = span
    trip.here, trip.ready = place, max(trip.ready, packing.ready)
    trip.room -= packing.space
    trip.litres += packing.litres
    trip.km += road.km
    trip.carried_km += packing.litres * trip.km
    return True


@inline
def _span(run: Any) -> Span:
    return Span(run.minutes, run.earliest, run.latest)


@inline
def _with_stop(day: DayArrays, trip: Any, place: int, packing: Packing) -> Span:
    client = day.places[place]
    stop = Span(client.stop_minutes + packing.litres * day.minutes_per_litre, client.opens, client.closes)
    loaded = join(from_minute(packing.ready), 0.0, _span(trip))
    return join(loaded, day.roads[trip.here, place].minutes, stop)


@inline
def _fits(day: DayArrays, shift: Any, truck: int, trip: Span, last: int) -> bool:
    """Whether the truck's day can take this trip and the drive home from its last client."""
    limits = day.trucks[truck]
    whole = join(join(_span(shift), 0.0, trip), day.roads[last, 0].minutes, Span(0.0, 0.0, limits.latest))
    return whole.minutes <= limits.max_minutes + TINY


@inline
def _on_trip(routes: Routes, truck: int, loading: int, place: int) -> bool:
    found = False
    for at in range(loading + 1, routes.tallies[truck].visits):
        found |= routes.visits[truck, at].place == place
    return found


@inline
def _end_day(day: DayArrays, routes: Routes, truck: int) -> float:
    """Close the route, and give its minutes outside preferred hours."""
    tally, visits = routes.tallies[truck], routes.visits[truck]
    set_end(day, visits[tally.visits], truck)
    tally.visits += 1
    if not tally.prefers:
        return 0.0
    set_tails(day, visits, tally.visits)
    return set_targets(day, visits, tally.visits, day.trucks[truck].max_minutes)
