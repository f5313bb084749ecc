"""Turns a chromosome into a legal plan and its score.

A chromosome is a permutation of the trucks followed by one of the clients. Trucks take turns in their
order, and each builds a trip by scanning the clients that still need fuel, up to three times. Every trip
loads at the truck's home, and no truck sleeps out.
"""

from typing import Any, NamedTuple

import numpy as np

from brvrp.model import GaSettings
from brvrp.solvers.compiler.reference import by_reference
from brvrp.solvers.core.arrays import BARRED, NEVER, TINY, DayArrays, Prices, as_int, record
from brvrp.solvers.core.packing import (
    Packing,
    PackingState,
    Request,
    Room,
    copy_stock,
    new_packing_state,
    pack_stop,
    request_key,
    take,
)
from brvrp.solvers.core.routes import (
    Bays,
    Routes,
    book,
    free_slots,
    has_free_slots,
    least_drop,
    may_serve,
    new_bays,
    new_routes,
    release,
    route_money,
    set_end,
    set_loading,
    set_stop,
    share_gap,
)
from brvrp.solvers.core.schedule import Scheduler, most_loadings, new_scheduler, schedule
from brvrp.solvers.core.spans import Span, from_minute, join, set_tails, span_of
from brvrp.solvers.core.timetable import set_times
from brvrp.solvers.jit import inline, kernel, routine

FILLS_TRUCK, FITS_WHOLE, ANY_PART = 0, 1, 2
"""The three scans, strictest first. Allocation A1 starts at the first, A2 at the second, A3 at the third."""

UNSCORED = np.inf

CLIENT = record("need most closes minutes_home", "place visits")
"""`need` is the litres still ordered, and `most` adds the orders' tolerances."""
SHIFT = record("minutes earliest latest", "done")
TRIP = record("room kg used litres value km carried_km ready minutes earliest latest", "here loading waiting")


class Decoder(NamedTuple):
    """One thread's working memory. After `decode`, `routes` holds the plan."""

    routes: Routes
    packing: PackingState
    scheduler: Scheduler
    bays: Bays
    clients: np.ndarray
    """By place: what each still needs."""
    waiting: np.ndarray
    """The clients that still need fuel, in the chromosome's order."""
    shifts: np.ndarray
    """Each truck's day so far, as a span."""
    trip: np.ndarray
    """One record: the trip being built."""
    work_done: np.ndarray
    """By carrier: litres × km from the base."""
    halt: np.ndarray
    """One flag, which another thread sets to have the plan end at the trip in hand."""
    vertical: bool
    first_scan: int


def new_decoder(day: DayArrays, settings: GaSettings, halt: np.ndarray | None = None) -> Decoder:
    clients, routes = np.zeros(len(day.places), CLIENT), new_routes(day)
    clients["place"], clients["closes"] = np.arange(len(clients)), day.places["closes"]
    clients["minutes_home"] = day.places["stop_minutes"] + day.roads["minutes"][:, : len(day.bases)].min(
        axis=1
    )
    return Decoder(
        routes,
        new_packing_state(day),
        new_scheduler(day, routes.visits.shape[1], most_loadings(day, routes)),
        new_bays(day, most_loadings(day, routes)),
        clients,
        np.zeros(len(day.places), np.uint32),
        np.zeros(len(day.trucks), SHIFT),
        np.zeros(1, TRIP),
        np.zeros(len(day.shares)),
        np.zeros(1, bool) if halt is None else halt,
        settings.decoding == "vertical",
        ("A1", "A2", "A3").index(settings.allocation),
    )


def decode(day: DayArrays, prices: Prices, work: Decoder, genes: np.ndarray) -> float:
    """Leave the chromosome's plan in `work.routes`, and give its score."""
    scores = np.full(1, UNSCORED)
    decode_all(day, prices, work, genes[None], scores)
    return float(scores[0])


@kernel
def decode_all(day: DayArrays, prices: Prices, work: Decoder, genes: np.ndarray, scores: np.ndarray) -> None:
    """Score the chromosomes that are `UNSCORED`. One cut short by `halt` stays so, and is the last."""
    day, work = by_reference(day), by_reference(work)
    for number in range(len(scores)):
        if scores[number] == UNSCORED:
            score = _decode(day, prices, work, genes[number])
            if work.halt[0]:
                return
            scores[number] = score


@inline
def _decode(day: DayArrays, prices: Prices, work: Decoder, genes: np.ndarray) -> float:
    """Horizontal: each truck makes one trip a round. Vertical: each makes all of its trips at once."""
    trucks = len(day.trucks)
    score = _reset(day, prices, work, genes[trucks:])
    busy = True
    while busy and work.trip[0].waiting:
        busy = False
        for truck in genes[:trucks]:
            while not (work.shifts[truck].done or work.halt[0]) and work.trip[0].waiting:
                score += _build_trip(day, prices, work, truck)
                if not work.vertical:
                    busy = True
                    break
    for truck in range(trucks):
        tally = work.routes.tallies[truck]
        set_end(day, work.routes.visits[truck, tally.visits], truck)
        if tally.prefers and not day.bays:
            _set_times(day, work, truck)
        tally.visits += 1
        score += prices.off_minute * tally.off_minutes + prices.money * route_money(
            day.trucks[truck], tally.trips, tally.km, 0
        )
    return score + prices.share * share_gap(day, work.work_done)


@inline
def _reset(day: DayArrays, prices: Prices, work: Decoder, clients: np.ndarray) -> float:
    """Start from an empty plan, and give its score."""
    for truck in range(len(day.trucks)):
        tally, shift = work.routes.tallies[truck], work.shifts[truck]
        tally.visits = tally.loads = tally.trips = tally.prefers = tally.windowed = 0
        tally.km = tally.off_minutes = work.work_done[day.trucks[truck].carrier] = 0.0
        shift.minutes, shift.earliest, shift.latest = from_minute(day.trucks[truck].earliest)
        shift.done = day.trucks[truck].max_trips == 0
        if day.bays:
            release(work.bays, truck)
    count, score = 0, 0.0
    copy_stock(day.stock, work.packing.stock)
    for gene in clients:
        place, client = day.places[len(day.bases) + gene], work.clients[len(day.bases) + gene]
        client.need, client.most, client.visits = place.demand, 0.0, 0
        for order in range(place.first_order, place.end_order):
            work.packing.left[order] = day.orders[order].litres + day.orders[order].surplus
            client.most += work.packing.left[order]
            score += day.orders[order].litres * (prices.unmet + prices.urgent * day.orders[order].urgent)
        work.waiting[np.uint32(count)] = client.place
        count += place.demand > TINY
    work.trip[0].waiting = count
    return score


@inline
def _build_trip(day: DayArrays, prices: Prices, work: Decoder, truck: int) -> float:
    """Give the truck one more trip, or end its day. Returns the change in score."""
    trip, shift, tally = work.trip[0], work.shifts[truck], work.routes.tallies[truck]
    limits, home = day.trucks[truck], day.trucks[truck].home
    trip.room, trip.kg, trip.here, trip.loading = limits.capacity, limits.max_kg, home, tally.visits
    trip.used = trip.litres = trip.value = trip.km = trip.carried_km = trip.ready = 0.0
    trip.minutes, trip.earliest, trip.latest = day.load_minutes[truck, home], 0.0, NEVER
    set_loading(day, work.routes.visits[truck, trip.loading], truck, home, tally.trips, 0.0)
    if day.bays:  # its earlier trips may move to make time for this one
        release(work.bays, truck)
        work.scheduler.free[home] = free_slots(day, work.bays, truck, home, work.scheduler.slots[home])
    tally.visits += 1
    extra_visits = 0
    for scan in range(work.first_scan, ANY_PART + 1):
        at = _next_candidate(day, work, truck, scan, 0)
        while at < trip.waiting:
            client = work.clients[work.waiting[at]]
            if _add_stop(day, prices, work, truck, scan, client):
                extra_visits += client.visits > day.places[client.place].least_visits
                if client.need <= TINY or client.visits == day.places[client.place].most_visits:
                    trip.waiting -= 1
                    _close_gap(work.waiting[at : trip.waiting + 1])
                    at -= 1
            at = _next_candidate(day, work, truck, scan, at + 1)
    if trip.here == home:
        tally.visits -= 1
        shift.done = True
        if day.bays:
            book(day, work.bays, truck, work.routes.visits[truck], tally.visits + 1)
        return 0.0

    set_loading(day, work.routes.visits[truck, trip.loading], truck, home, tally.trips, trip.ready)
    if day.bays:
        _set_times(day, work, truck)
        book(day, work.bays, truck, work.routes.visits[truck], tally.visits + 1)
    back = day.roads[trip.here, home]
    so_far = join(_span(shift), 0.0, _span(trip))
    shift.minutes, shift.earliest, shift.latest = join(so_far, back.minutes, from_minute(0.0))
    tally.trips, tally.km = tally.trips + 1, tally.km + trip.km + back.km
    shift.done = tally.trips == limits.max_trips
    return (
        prices.idle * (limits.capacity - trip.litres)
        - trip.value
        + prices.extra_visit * extra_visits
        + prices.km * (trip.km + back.km)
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
    spare = limits.longest_day - shift.minutes - trip.minutes + TINY
    now = shift.earliest + shift.minutes + trip.minutes - TINY
    smallest = limits.least_load - TINY
    most = np.inf if scan == ANY_PART else room + TINY
    roads, allowed = day.roads[trip.here], day.allowed[truck]
    waiting = work.waiting[first:end]
    for at in range(len(waiting)):
        client, road = work.clients[waiting[at]], roads[waiting[at]]
        if scan == FILLS_TRUCK and abs(client.need - limits.capacity) > TINY:
            continue
        need = client.need
        if (min(client.most, room) >= max(road.least_drop, smallest)) & (need <= most):
            drop = smallest if scan == ANY_PART else need
            in_time = road.minutes + drop * day.minutes_per_litre + client.minutes_home <= spare
            if in_time & (now + road.minutes <= client.closes) & allowed[waiting[at]]:
                return first + at
    return end


@inline
def _add_stop(day: DayArrays, prices: Prices, work: Decoder, truck: int, scan: int, client: Any) -> bool:
    """Put the client at the end of the trip, if the scan and every rule allow. No whole order is split."""
    trip, routes, place = work.trip[0], work.routes, as_int(client.place)
    tally, road, limits = routes.tallies[truck], day.roads[trip.here, place], day.places[place]
    loading, stop = routes.visits[truck, trip.loading], routes.visits[truck, tally.visits]
    if scan == ANY_PART and client.visits and _on_trip(routes, truck, trip.loading, place):
        return False
    if not may_serve(day, truck, loading.base, place):
        return False
    ready_by, due_from, room = NEVER, 0.0, Room(trip.room, trip.kg, trip.used)
    while True:
        request = Request(place, client.most, ready_by, due_from, 0, 0.0, False, False)
        simple = day.trucks[truck].uniform and limits.plain and not limits.by_base
        key = np.uint64(0) if simple else request_key(day, work.packing, request)
        packing = pack_stop(day, work.packing, routes, truck, loading.base, tally.trips, room, request, key)
        if packing.litres < least_drop(day, loading.base, trip.here, place):
            return False
        if packing.met < (TINY if scan == ANY_PART else client.need - TINY):
            return False
        if not has_free_slots(routes, truck, 2, packing.picks):
            return False
        set_stop(day, stop, loading, place, packing.litres, packing.due)
        loaded = join(from_minute(packing.ready), 0.0, _span(trip))
        span = join(loaded, road.minutes, span_of(stop))
        if _fits(day, work, truck, span, place, packing):
            break
        if scan == ANY_PART and packing.ready > trip.ready:
            ready_by = np.nextafter(packing.ready, 0.0)  # without the orders that hold the trip back
        elif scan == ANY_PART and packing.due < limits.closes:
            due_from = np.nextafter(packing.due, NEVER)  # or those that it would be too late for
        else:
            return False

    take(day, work.packing, packing, routes, truck, stop)
    tally.visits += 1
    tally.prefers += limits.prefers
    tally.windowed += limits.end_window > limits.first_window
    client.need -= packing.met
    client.most -= packing.litres
    client.visits += 1
    trip.minutes, trip.earliest, trip.latest = span
    trip.here, trip.ready = place, max(trip.ready, packing.ready)
    trip.room, trip.kg, trip.used = room.space - packing.space, room.kg - packing.kg, room.used + packing.used
    trip.litres, trip.km = trip.litres + packing.litres, trip.km + road.km
    trip.value += prices.unmet * packing.met + prices.urgent * packing.urgent
    trip.carried_km += packing.litres * trip.km
    work.work_done[day.trucks[truck].carrier] += packing.litres * day.supplies[loading.base, place].km
    return True


@inline
def _span(run: Any) -> Span:
    return Span(run.minutes, run.earliest, run.latest)


@inline
def _fits(day: DayArrays, work: Decoder, truck: int, trip: Span, place: int, packing: Packing) -> bool:
    """Whether the truck's day can take this trip, which ends at the stop just written, and the drive home."""
    limits, tally, client = day.trucks[truck], work.routes.tallies[truck], day.places[place]
    so_far = join(_span(work.shifts[truck]), 0.0, trip)
    whole = join(so_far, day.roads[place, limits.home].minutes, Span(0.0, 0.0, limits.latest))
    if whole.minutes > limits.longest_day + TINY:
        return False
    if not (limits.takes_breaks or day.bays or tally.windowed or client.end_window > client.first_window):
        return True
    ready = max(work.trip[0].ready, packing.ready)
    set_loading(day, work.routes.visits[truck, work.trip[0].loading], truck, limits.home, tally.trips, ready)
    return _least_minutes(day, work, truck, tally.visits + 1) < BARRED


@routine
def _least_minutes(day: DayArrays, work: Decoder, truck: int, length: int) -> float:
    """Of the first so many visits, and the drive home."""
    visits, longest = work.routes.visits[truck], day.trucks[truck].longest_day
    set_end(day, visits[length], truck)
    set_tails(day, truck, visits, length + 1)
    return schedule(day, work.scheduler, truck, visits, length + 1, longest + TINY, day.bays, 0).minutes


@routine
def _set_times(day: DayArrays, work: Decoder, truck: int) -> None:
    tally = work.routes.tallies[truck]
    minutes = _least_minutes(day, work, truck, tally.visits)
    tally.off_minutes = set_times(day, work.scheduler, truck, work.routes.visits[truck], minutes)[0]


@inline
def _on_trip(routes: Routes, truck: int, loading: int, place: int) -> bool:
    found = False
    for at in range(loading + 1, routes.tallies[truck].visits):
        found |= routes.visits[truck, at].place == place
    return found
