"""How a new plan differs from the one that the drivers were given."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from enum import Enum

from brvrp.model import Break, Day, Figures, Plan, Route, Scenario, Trip, check
from brvrp.text import Text, clock, number, tr

SAME_MINUTES = 1.0
"""A smaller shift in time is no news."""
SAME_TURN_MINUTES = 60.0
"""A trip to other clients that starts this near an old one has taken its place."""


class Kind(Enum):
    """What became of a trip. The name is the stable code, and the value is the label."""

    retimed = Text("new times", "novos horários")
    breaks = Text("new breaks", "novas pausas")
    broken = Text("broke down", "quebrou")
    changed = Text("changed", "alterada")
    new = Text("new", "nova")
    dropped = Text("dropped", "retirada")


@dataclass(frozen=True)
class TripChange:
    """`number` is the trip's in the new plan, so a trip that was dropped has none."""

    truck: str
    number: int | None
    kind: Kind
    before: Trip | None
    after: Trip | None
    breaks: tuple[tuple[Break, ...], tuple[Break, ...]] = ((), ())
    """Before and after, from this trip's loading to the next trip's."""

    @property
    def sides(self) -> tuple[str, str]:
        """Before and after in words, with the times or the breaks where nothing else tells them apart."""
        old, new = (describe(trip) if trip else "" for trip in (self.before, self.after))
        if self.kind is Kind.breaks:
            return f"{old}, {_in_words(self.breaks[0])}", f"{new}, {_in_words(self.breaks[1])}"
        if self.kind is Kind.retimed and self.before and self.after and old == new:
            return describe(self.before, timed=True), describe(self.after, timed=True)
        return old, new

    def __str__(self) -> str:
        what = tr("{truck}, trip {n}", "{truck}, viagem {n}", truck=self.truck, n=self.number)
        return f"{what if self.number else self.truck} ({self.kind.value}): " + tr("; now ", "; agora ").join(
            filter(None, self.sides)
        )


@dataclass(frozen=True)
class Difference:
    before: Figures
    after: Figures
    unchanged_trips: int
    trips: tuple[TripChange, ...]
    clients: dict[str, tuple[tuple[str, ...], tuple[str, ...]]]
    """For each client whose trucks changed, those before and those after."""

    @property
    def trucks(self) -> tuple[str, ...]:
        """The trucks whose drivers need a new sheet."""
        return tuple(dict.fromkeys(change.truck for change in self.trips))


def describe(trip: Trip, *, timed: bool = False) -> str:
    """Such as `07:30 to C012 (10,000 L), C040 (5,000 L)`. If `timed`, times replace the litres."""
    stops = ", ".join(
        f"{stop.client} ({clock(stop.start) if timed else f'{number(stop.litres)} L'})" for stop in trip.stops
    )
    words = clock(trip.start)
    words += tr(" from {base}", " de {base}", base=trip.base) if trip.base else ""
    words += tr(" to {stops}", " para {stops}", stops=stops) if stops else ""
    if trip.called_off:
        words += tr(", called off before loading", ", cancelada antes de carregar")
    elif trip.breakdown:
        aboard = {"at": clock(trip.breakdown.at), "n": sum(load.litres for load in trip.stranded)}
        words += tr(", broke down at {at} with {n:,.0f} L", ", quebrou às {at} com {n:,.0f} L", **aboard)
    return words


def naming_bases(scenario: Scenario, plan: Plan) -> Plan:
    """Every trip names its base if the day has several, and none does if it has one."""
    day = Day(scenario)

    def named(route: Route) -> Route:
        truck, several = day.trucks.get(route.truck), len(day.bases) > 1
        bases = (day.base_of(truck, trip.base).id if truck and several else None for trip in route.trips)
        return route.replace(
            trips=[trip.replace(base=id) for trip, id in zip(route.trips, bases, strict=True)]
        )

    return plan.replace(routes=list(map(named, plan.routes)))


def _in_words(breaks: tuple[Break, ...]) -> str:
    spans = ", ".join(f"{clock(pause.start)}–{clock(pause.start + pause.minutes)}" for pause in breaks)
    return tr("break {spans}", "pausa {spans}", spans=spans) if breaks else tr("no break", "sem pausa")


def what_changed(old_day: Scenario, old: Plan, new_day: Scenario, new: Plan) -> Difference:
    """The trips, trucks and clients that differ. Both sets of figures are under the new plan's weights."""
    before, after = (
        {route.truck: route for route in naming_bases(day, plan).routes}
        for day, plan in ((old_day, old), (new_day, new))
    )
    for routes in (before, after):  # a break that is over, or a delay, is no news to the driver
        for truck, route in routes.items():
            ahead = [
                b
                for b in route.breaks
                if b.start + b.minutes > new.dispatch.at + SAME_MINUTES and not b.delay
            ]
            routes[truck] = route.replace(breaks=ahead)
    trucks = dict.fromkeys([*(truck.id for truck in new_day.trucks), *before])
    trips = [c for truck in trucks for c in _trip_changes(truck, before.get(truck), after.get(truck))]
    was, now = _trucks_by_client(old), _trucks_by_client(new)
    return Difference(
        before=check(old_day, old.model_copy(update={"weights": new.weights})).figures,
        after=check(new_day, new).figures,
        unchanged_trips=sum(len(route.trips) for route in after.values())
        - sum(change.after is not None for change in trips),
        trips=tuple(trips),
        clients={name: (was[name], now[name]) for name in sorted({*was, *now}) if was[name] != now[name]},
    )


def _trip_changes(truck: str, before: Route | None, after: Route | None) -> Iterator[TripChange]:
    """Pairs one truck's trips, the most alike first."""
    old, new = (dict(enumerate(route.trips if route else (), 1)) for route in (before, after))
    tests: list[tuple[Kind | None, Callable[[Trip, Trip], bool]]] = [
        (Kind.broken, lambda a, b: a.start == b.start and a.breakdown != b.breakdown),
        (None, lambda a, b: _same_trip(a, b) and _near(_ends(_breaks(before, a)), _ends(_breaks(after, b)))),
        (Kind.breaks, _same_trip),
        (Kind.retimed, lambda a, b: _cargo(a) == _cargo(b)),
        (Kind.changed, lambda a, b: bool({s.client for s in a.stops} & {s.client for s in b.stops})),
        (Kind.changed, lambda a, b: abs(a.start - b.start) < SAME_TURN_MINUTES),
    ]
    changes = []
    for kind, alike in tests:
        for turn, trip in list(new.items()):
            if match := next((n for n, other in old.items() if alike(other, trip)), None):
                was, now = old.pop(match), new.pop(turn)
                breaks = _breaks(before, was), _breaks(after, now)
                changes += [TripChange(truck, turn, kind, was, now, breaks)] if kind else []
    changes += [TripChange(truck, None, Kind.dropped, trip, None) for trip in old.values()]
    changes += [TripChange(truck, turn, Kind.new, None, trip) for turn, trip in new.items()]
    return iter(sorted(changes, key=lambda change: change.number or math.inf))


def _cargo(trip: Trip) -> list[object]:
    return [trip.base, *((stop.client, frozenset(stop.loads)) for stop in trip.stops)]


def _same_trip(a: Trip, b: Trip) -> bool:
    return _cargo(a) == _cargo(b) and _near(*([t.start, *(stop.start for stop in t.stops)] for t in (a, b)))


def _breaks(route: Route | None, trip: Trip) -> tuple[Break, ...]:
    trips, breaks = (route.trips, route.breaks) if route else ((), ())
    until = min((later.start for later in trips if later.start > trip.start), default=math.inf)
    return tuple(pause for pause in breaks if trip.start <= pause.start < until)


def _ends(breaks: tuple[Break, ...]) -> list[float]:
    return sorted(time for pause in breaks for time in (pause.start, pause.start + pause.minutes))


def _near(times: list[float], others: list[float]) -> bool:
    pairs = zip(times, others, strict=False)
    return len(times) == len(others) and all(abs(a - b) < SAME_MINUTES for a, b in pairs)


def _trucks_by_client(plan: Plan) -> dict[str, tuple[str, ...]]:
    trucks: dict[str, tuple[str, ...]] = defaultdict(tuple)
    for route in plan.routes:
        for client in {stop.client for trip in route.trips for stop in trip.stops}:
            trucks[client] = tuple(sorted({*trucks[client], route.truck}))
    return trucks
