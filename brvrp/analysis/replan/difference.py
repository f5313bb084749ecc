"""How a new plan differs from the one that the drivers were given."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from enum import Enum

from brvrp.model import Figures, Load, Plan, Scenario, Trip, check
from brvrp.text import Text, clock, number, tr

SAME_MINUTES = 1.0
"""A smaller shift in time is no news."""
SAME_TURN_MINUTES = 60.0
"""A trip to other clients that starts this near an old one has taken its place."""


class Kind(Enum):
    """What became of a trip. The name is the stable code, and the value is the label."""

    retimed = Text("new times", "novos horários")
    changed = Text("changed", "alterada")
    new = Text("new", "nova")
    dropped = Text("dropped", "retirada")


@dataclass(frozen=True)
class TripChange:
    """`number` is the trip's in the new plan, or in the old one if it was dropped."""

    truck: str
    number: int
    kind: Kind
    before: Trip | None
    after: Trip | None

    def __str__(self) -> str:
        what = tr("{truck}, trip {n}", "{truck}, viagem {n}", truck=self.truck, n=self.number)
        sides = (describe(trip) for trip in (self.before, self.after) if trip)
        return f"{what} ({self.kind.value}): " + tr("; now ", "; agora ").join(sides)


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


def describe(trip: Trip) -> str:
    """Such as `07:30 to C012 (10,000 L), C040 (5,000 L)`."""
    stops = ", ".join(f"{stop.client} ({number(stop.litres)} L)" for stop in trip.stops)
    return tr("{time} to {stops}", "{time} para {stops}", time=clock(trip.start), stops=stops)


def what_changed(old_day: Scenario, old: Plan, new_day: Scenario, new: Plan) -> Difference:
    """The trips, trucks and clients that differ. Both sets of figures are under the new plan's weights."""
    before, after = ({route.truck: route.trips for route in plan.routes} for plan in (old, new))
    trucks = dict.fromkeys([*(truck.id for truck in new_day.trucks), *before])
    trips = [c for truck in trucks for c in _trip_changes(truck, before.get(truck, ()), after.get(truck, ()))]
    was, now = _trucks_by_client(old), _trucks_by_client(new)
    return Difference(
        before=check(old_day, old.model_copy(update={"weights": new.weights})).figures,
        after=check(new_day, new).figures,
        unchanged_trips=sum(map(len, after.values())) - sum(change.after is not None for change in trips),
        trips=tuple(trips),
        clients={name: (was[name], now[name]) for name in sorted({*was, *now}) if was[name] != now[name]},
    )


def _trip_changes(truck: str, before: tuple[Trip, ...], after: tuple[Trip, ...]) -> Iterator[TripChange]:
    """Pairs one truck's trips, the most alike first."""
    old, new = dict(enumerate(before, 1)), dict(enumerate(after, 1))
    tests: list[tuple[Kind | None, Callable[[Trip, Trip], bool]]] = [
        (None, lambda a, b: _cargo(a) == _cargo(b) and _same_times(a, b)),
        (Kind.retimed, lambda a, b: _cargo(a) == _cargo(b)),
        (Kind.changed, lambda a, b: bool({s.client for s in a.stops} & {s.client for s in b.stops})),
        (Kind.changed, lambda a, b: abs(a.start - b.start) < SAME_TURN_MINUTES),
    ]
    changes = []
    for kind, alike in tests:
        for turn, trip in list(new.items()):
            if match := next((n for n, other in old.items() if alike(other, trip)), None):
                was, now = old.pop(match), new.pop(turn)
                changes += [TripChange(truck, turn, kind, was, now)] if kind else []
    changes += [TripChange(truck, turn, Kind.dropped, trip, None) for turn, trip in old.items()]
    changes += [TripChange(truck, turn, Kind.new, None, trip) for turn, trip in new.items()]
    return iter(sorted(changes, key=lambda change: change.number))


def _cargo(trip: Trip) -> list[tuple[str, frozenset[Load]]]:
    return [(stop.client, frozenset(stop.loads)) for stop in trip.stops]


def _same_times(a: Trip, b: Trip) -> bool:
    shifts = [a.start - b.start, *(x.start - y.start for x, y in zip(a.stops, b.stops, strict=True))]
    return max(map(abs, shifts)) < SAME_MINUTES


def _trucks_by_client(plan: Plan) -> dict[str, tuple[str, ...]]:
    trucks: dict[str, tuple[str, ...]] = defaultdict(tuple)
    for route in plan.routes:
        for client in {stop.client for trip in route.trips for stop in trip.stops}:
            trucks[client] = tuple(sorted({*trucks[client], route.truck}))
    return trucks
