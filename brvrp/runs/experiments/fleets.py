"""A day with more trucks or fewer."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from itertools import count, cycle, islice

from brvrp.model import Scenario, Truck


def working(scenario: Scenario) -> list[Truck]:
    """The trucks that are not off, each naming its home."""
    return [truck for truck in homed(scenario) if truck.max_trips != 0]


def homed(scenario: Scenario) -> list[Truck]:
    """The trucks, each naming its home."""
    return [truck.model_copy(update={"home": truck.home or scenario.base.id}) for truck in scenario.trucks]


def layout(truck: Truck) -> tuple[float, ...]:
    """Its type: the litres of its compartments, the largest first."""
    return tuple(sorted((part.litres for part in truck.compartments), reverse=True))


def with_fleet(scenario: Scenario, trucks: Sequence[Truck]) -> Scenario:
    """The day with these trucks. One that is repeated gives a copy, banned wherever the original is."""
    banned = {name for client in scenario.clients for name in client.banned_trucks}
    taken = banned | {truck.id for truck in trucks}
    unused_ids = (name for n in count(1) if (name := f"extra {n}") not in taken)
    fleet: list[Truck] = []
    stands_for: dict[str, list[str]] = defaultdict(list)
    for truck in trucks:
        is_copy = truck.id in stands_for
        fleet.append(truck.replace(id=next(unused_ids), free_at=0, driver_name=None) if is_copy else truck)
        stands_for[truck.id].append(fleet[-1].id)
    clients = [
        client.replace(banned_trucks=[name for old in client.banned_trucks for name in stands_for[old]])
        for client in scenario.clients
    ]
    return scenario.replace(trucks=fleet, clients=clients)


def with_trucks(scenario: Scenario, size: int) -> Scenario:
    """The day with `size` trucks, in the same mix of home bases and capacities.

    A larger fleet always contains a smaller one, so a sweep shows what one more truck is worth. Trucks that
    are off go first.
    """
    own = {truck.id: truck for truck in scenario.trucks}
    if size == len(own):
        return scenario
    ranked = [truck.id for truck in in_even_mix(working(scenario))]
    kept = set([*ranked, *(name for name, truck in own.items() if truck.max_trips == 0)][:size])
    names = [*(name for name in own if name in kept), *islice(cycle(ranked), size - len(kept))]
    return with_fleet(scenario, [own[name] for name in names])


def in_even_mix(trucks: Iterable[Truck]) -> list[Truck]:
    """In an order in which any first part has the whole fleet's homes, and each home's capacities."""
    homes = _grouped(sorted(trucks, key=lambda truck: -truck.capacity), lambda truck: truck.home)
    return _interleaved([_interleaved(_grouped(own, lambda truck: truck.capacity)) for own in homes])


def _grouped(trucks: list[Truck], key: Callable[[Truck], object]) -> list[list[Truck]]:
    return [[truck for truck in trucks if key(truck) == value] for value in dict.fromkeys(map(key, trucks))]


def _interleaved(groups: list[list[Truck]]) -> list[Truck]:
    """Spreads each group evenly along one list."""
    placed = [((n + 0.5) / len(group), truck) for group in groups for n, truck in enumerate(group)]
    return [truck for _, truck in sorted(placed, key=lambda pair: pair[0])]
