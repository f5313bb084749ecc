"""Prices moves with the checker, and picks the best.

A quick estimate orders the moves and only the first ones are checked, so a large day still answers at once.
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from brvrp.analysis.feasibility import Rebuilder, Sketch
from brvrp.analysis.moves import Cargo, Kind, Move, Moves, Spot, cargo_at
from brvrp.analysis.state import State
from brvrp.model import Cause, Figures, Route, Violation
from brvrp.model.parameters import EPS
from brvrp.text import Text

LEGS_CHECKED = 3_000
"""The checker's work for a list of offers: a plan of 100 legs is checked 30 times, if that fills it."""


class Shift(NamedTuple):
    """A client that keeps its truck, and is served so many minutes later; below 0, earlier."""

    truck: str
    client: str
    minutes: float


@dataclass(frozen=True, eq=False)
class Offer:
    """An edit, worked out and checked but not yet made. `Editor.apply` makes it."""

    said: Text
    """What it does, in words."""
    kind: Kind
    """The cargo becomes a `stop` of a trip or a `trip` of its own, or there is a `swap` or a `remove`."""
    place: Spot
    """Where the cargo is afterwards."""
    cost: float
    """What it adds to the score."""
    figures: Figures
    broken: tuple[Violation, ...]
    """The rules broken on the trucks that take something, and any other that was not broken before."""
    lost_litres: float
    """Those that no longer fit, and go undelivered."""
    shifts: tuple[Shift, ...]
    """The other stops whose times change, the largest change first."""
    target: Spot = field(repr=False)
    """The place as the plan now numbers it."""
    routes: tuple[Route, ...] = field(repr=False)
    before: State = field(repr=False)
    after: State = field(repr=False)

    @property
    def legal(self) -> bool:
        return not self.broken and not self.lost_litres

    @property
    def mended(self) -> int:
        """How many fewer rules the plan breaks afterwards."""
        return max(len(self.before.report.violations) - len(self.after.report.violations), 0)


class Pricer:
    """Turns the moves of one cargo into offers."""

    def __init__(self, moves: Moves, rebuilder: Rebuilder) -> None:
        self.moves, self.rebuilder, self.state = moves, rebuilder, moves.state
        self.refusal: Text | None = None
        """Why the likeliest move that could not be made at all could not."""
        self._estimates: dict[Sketch, tuple[float, float]] = {}

    def best(self, moves: Iterable[Move], most: int, *, legal: bool) -> list[Offer]:
        """The cheapest legal offers. Unless they must be `legal`, the least bad others fill the list."""
        ranked = sorted((move for move in moves if not self.moves.changes_nothing(move)), key=self._estimate)
        one_truck = len({move.to.truck for move in ranked}) == 1
        found = self._checked(filter(self._promising, ranked), most, one_truck, strict=True)
        if not legal and len(found) < most:
            ranked.sort(key=lambda move: (not self._fits(move), not self._promising(move)))
            found = self._checked(ranked, most, one_truck, strict=False) | found
        distinct: dict[object, Offer] = {}  # as a swap of two neighbours is also a move of one
        for offer in sorted(found.values(), key=_rank):
            distinct.setdefault(_arrangement(offer), offer)
        return list(distinct.values())[:most]

    def offer(self, move: Move, *, strict: bool = False) -> Offer | None:
        rebuilt = self.rebuilder.rebuild(move.routes, strict=strict)
        if isinstance(rebuilt, Cause):
            self.refusal = self.refusal or (None if strict else self._refusal(move, rebuilt))
            return None
        before, after = self.state, self.state.with_routes(rebuilt.routes)
        report, place = after.report, self._place(move, after)
        removed = Counter(before.removed)
        if move.kind == "remove":
            for stop in self.moves.cargo.stops:
                for load in stop.loads:
                    removed.update({load.order: load.litres})
        locked = {lock for lock in before.locked if lock[0] not in move.routes}
        for truck, trips in move.routes.items():
            locked |= {(truck, number) for number, trip in enumerate(trips, 1) if trip.locked}
        unmet = report.unmet_litres
        after = after.with_marks(locked, {id: min(n, unmet[id]) for id, n in removed.items() if id in unmet})
        cost = round(report.figures.score - before.report.figures.score, 7)
        shifts = _shifts(before, move, rebuilt.routes)
        return Offer(
            _said(before, self.moves.cargo, move, place, rebuilt.lost_litres, shifts),
            move.kind, place, cost, report.figures,
            tuple(self._broken(move, report.violations)), rebuilt.lost_litres, shifts,
            move.to, rebuilt.routes, before, after,
        )  # fmt: skip

    def _checked(
        self, moves: Iterable[Move], most: int, one_truck: bool, strict: bool
    ) -> dict[object, Offer]:
        """The best offer of each kind for each truck or, on one truck, for each trip."""
        enough = max(LEGS_CHECKED // (len(self.state.report.legs) + 1), most)
        best: dict[object, Offer] = {}
        checks = 0
        for move in moves:
            if checks >= (enough if len(best) >= most else 3 * enough):
                break
            if offer := self.offer(move, strict=strict):
                checks += 1
                key = (move.kind, move.to.truck, move.to.trip if one_truck else None)
                if (offer.legal or not strict) and (key not in best or _rank(offer) < _rank(best[key])):
                    best[key] = offer
        return best

    def _refusal(self, move: Move, cause: Cause) -> Text:
        """The cause, with the litres to place and the room or the stock that there is for them."""
        day, (truck, trip) = self.state.day, move.placed[-1]
        litres = sum(stop.litres for stop in trip.newcomers)
        room = day.capacity[truck] - (trip.litres - litres)
        en, pt = (
            "{why} ({n:,.0f} L to place, {room:,.0f} L free on {at})",
            "{why} ({n:,.0f} L a colocar, {room:,.0f} L livres em {at})",
        )
        if cause is Cause.stock:
            products = {day.orders[load.order].product for stop in trip.newcomers for load in stop.loads}
            room = min((self.state.stock_left(trip.base, product) for product in products), default=0)
        return Text.of(
            en,
            pt,
            why=cause.value,
            n=litres,
            room=room,
            at=trip.base.label if cause is Cause.stock else truck,
        )

    def _place(self, move: Move, after: State) -> Spot:
        cargo, truck = self.moves.cargo, move.to.truck
        if move.kind == "remove" or (move.kind != "stop" and cargo.is_trip):
            return move.to
        trips = move.routes[truck]
        trip = move.to.trip if move.kind == "swap" else next(n for n, t in enumerate(trips, 1) if t.placed)
        clients = [stop.client for stop in after.trips(truck)[trip - 1].stops]
        return Spot(truck, trip, clients.index(cargo.stops[0].client) + 1)

    def _broken(self, move: Move, violations: Iterable[Violation]) -> Iterator[Violation]:
        takers = {truck for truck, _ in move.placed}
        known = Counter(map(_unnumbered, self.state.report.violations))
        for violation in violations:
            known[_unnumbered(violation)] -= 1
            if violation.truck in takers or known[_unnumbered(violation)] < 0:
                yield violation

    def _fits(self, move: Move) -> bool:
        """An added order may go in part. What is in the plan must go whole, but for its tolerance."""
        day = self.state.day
        return all(
            sum(
                min(load.litres, day.orders[load.order].litres)
                for stop in trip.stops
                for load in stop.loads
                if load.compartment
            )
            <= day.capacity[truck] + (EPS if self.moves.source else -EPS)
            for truck, trip in move.placed
        )

    def _promising(self, move: Move) -> bool:
        """Spares the packer and the checker the moves that volume, access or a hop rules out."""
        bars = (self.rebuilder.bars(truck, trip.base, trip.stops) for truck, trip in move.placed)
        return self._fits(move) and not any(bars)

    def _estimate(self, move: Move) -> float:
        """The change in score if all fits, less the figures that depend on the clock or the whole fleet."""
        return sum(
            self._route_estimate(truck, trips) - self._route_estimate(truck, self.moves.sketches(truck))
            for truck, trips in move.routes.items()
        )

    def _route_estimate(self, truck: str, trips: Sequence[Sketch]) -> float:
        day, weights, points, km = self.state.day, self.state.plan.weights, 0.0, 0.0
        here = home = day.number(day.home(day.trucks[truck]))
        for trip in trips:
            if trip not in self._estimates:
                self._estimates[trip] = _trip_estimate(self.state, day.capacity[truck], trip)
            points += self._estimates[trip][0]
            km += self._estimates[trip][1] + (day.km(here, day.number(trip.base)) or 0)
            here = day.place[trip.stops[-1].client] if trip.stops else home
        km += day.km(here, home) or 0
        return points + weights.score(km=km, cost=day.route_cost(day.trucks[truck], len(trips), km))


def _said(
    state: State, cargo: Cargo, move: Move, place: Spot, lost_litres: float, shifts: Sequence[Shift]
) -> Text:
    values = {"what": name_of(state, cargo), "truck": place.truck, "trip": place.trip, "stop": place.stop}
    if move.kind == "remove":
        en, pt = "Removed {what}", "Retirou {what}"
    elif move.kind == "swap":
        en, pt = "Swapped {what} with {other}", "Trocou {what} por {other}"
        values["other"] = name_of(state, cargo_at(state, move.to))
    else:
        en, pt = (
            ("Moved {what} to ", "Moveu {what} para ")
            if cargo.source
            else ("Added {what} to ", "Incluiu {what} em ")
        )
        en, pt = en + "{truck}, trip {trip}", pt + "{truck}, viagem {trip}"
        if move.kind == "stop":
            en, pt = en + ", stop {stop}", pt + ", parada {stop}"
    if move.kind == "trip" and len(state.day.bases) > 1:
        en, pt = en + ", loading at {base}", pt + ", carregando em {base}"
        values["base"] = move.placed[0][1].base.label
    if shifts:
        en, pt, values["shifts"] = en + "; {shifts}", pt + "; {shifts}", shifted(state, shifts)
    if lost_litres:
        en, pt = en + "; {lost:,.0f} L did not fit", pt + "; {lost:,.0f} L não couberam"
    return Text.of(en, pt, lost=lost_litres, **values)


def shifted(state: State, shifts: Sequence[Shift]) -> Text:
    """Such as `C012 is served 3 h 39 later (+2 with new times)`."""
    _, client, minutes = shifts[0]
    en, pt = ("later", "mais tarde") if minutes > 0 else ("earlier", "mais cedo")
    en, pt = "{client} is served {time} " + en, "{client} é atendido {time} " + pt
    if shifts[1:]:
        en, pt = en + " (+{n:,} with new times)", pt + " (+{n:,} com novo horário)"
    hours, rest = divmod(round(abs(minutes)), 60)
    time = f"{hours} h {rest:02d}" if hours else f"{rest} min"
    return Text.of(en, pt, client=state.day.clients[client].label, time=time, n=len(shifts) - 1)


def _shifts(before: State, move: Move, routes: Sequence[Route]) -> tuple[Shift, ...]:
    """A client's stops on one truck are paired by their loads. What the move places is left out."""
    placed = {(truck, stop.client) for truck, trip in move.placed for stop in trip.newcomers}
    found = []
    for route in routes:
        old = [stop for trip in before.trips(route.truck) for stop in trip.stops]
        for stop in (stop for trip in route.trips for stop in trip.stops):
            twins = [was for was in old if was.client == stop.client]
            if twins and (route.truck, stop.client) not in placed:
                was = min(twins, key=lambda was: (was.loads != stop.loads, abs(was.start - stop.start)))
                old.remove(was)
                found.append(Shift(route.truck, stop.client, stop.start - was.start))
    return tuple(sorted((one for one in found if abs(one.minutes) >= 1), key=lambda one: -abs(one.minutes)))


def name_of(state: State, cargo: Cargo) -> Text | str:
    if cargo.source and cargo.is_trip:
        return Text.of(
            "trip {n} of {truck}", "a viagem {n} de {truck}", n=cargo.source.trip, truck=cargo.source.truck
        )
    return state.day.clients[cargo.stops[0].client].label


def _trip_estimate(state: State, capacity: float, trip: Sketch) -> tuple[float, float]:
    """Its part of the score but for its km, and those km as far as its last stop."""
    day, weights, unit = state.day, state.plan.weights, state.day.scenario.unit_litres
    litres = carried = min(trip.litres, capacity)
    here, km, idle_km = day.number(trip.base), 0.0, 0.0
    for stop in trip.stops:
        leg = day.km(here, day.place[stop.client]) or 0
        km, idle_km = km + leg, idle_km + leg * (capacity - carried) / unit
        here, carried = day.place[stop.client], max(carried - stop.litres, 0)
    figures = {"unmet": -litres / unit, "idle": (capacity - litres) / unit}
    return weights.score(**figures, extra_visits=len(trip.stops), idle_km=idle_km), km


def _rank(offer: Offer) -> tuple[float, ...]:
    disturbs = sum(abs(shift.minutes) for shift in offer.shifts)
    return offer.lost_litres, len(offer.broken), -offer.mended, offer.cost, disturbs


def _arrangement(offer: Offer) -> frozenset[tuple[object, ...]]:
    return frozenset(
        (route.truck, number, trip.base, position, stop.client, stop.litres)
        for route in offer.routes
        for number, trip in enumerate(route.trips)
        for position, stop in enumerate(trip.stops)
    )


def _unnumbered(violation: Violation) -> tuple[object, ...]:
    """A violation stays the same one when its trip or compartment gets another number."""
    return violation.cause, violation.truck, violation.client, violation.order
