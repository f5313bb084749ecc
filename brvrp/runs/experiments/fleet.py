"""A day with more or fewer trucks, or loading bays."""

from collections import defaultdict
from itertools import count, cycle, islice

from brvrp.model import Scenario, Truck


def resized(scenario: Scenario, trucks: int | None, bays: int | None) -> Scenario:
    """The day as a point of a sweep has it. `None` leaves a number as it is."""
    day = with_trucks(scenario, trucks)
    return day if bays is None else day.replace(bases=[base.replace(bays=bays) for base in day.bases])


def with_trucks(scenario: Scenario, size: int | None) -> Scenario:
    """The day with `size` trucks, in the same mix of capacities; `None` leaves it as it is.

    A larger fleet always contains a smaller one, so a sweep shows what one more truck is worth.
    Extra trucks are copies, which the clients that ban the original ban too.
    """
    own = scenario.trucks
    if size is None or size == len(own):
        return scenario
    ranked = _in_even_mix(own)
    kept = {truck.id for truck in ranked[:size]}
    trucks = [truck for truck in own if truck.id in kept]
    stands_for = defaultdict(list, {name: [name] for name in kept})
    unused_ids = (name for n in count(1) if (name := f"extra {n}") not in kept)
    for original in islice(cycle(ranked), size - len(trucks)):
        trucks.append(original.replace(id=next(unused_ids)))
        stands_for[original.id].append(trucks[-1].id)
    clients = [
        client.replace(banned_trucks=[name for old in client.banned_trucks for name in stands_for[old]])
        for client in scenario.clients
    ]
    return scenario.replace(trucks=trucks, clients=clients)


def _in_even_mix(trucks: tuple[Truck, ...]) -> list[Truck]:
    """Spreads each capacity evenly along the list, so that any first part has the whole fleet's mix."""
    alike = defaultdict(list)
    for truck in trucks:
        alike[truck.capacity].append(truck)
    place = {truck.id: (n + 0.5) / len(group) for group in alike.values() for n, truck in enumerate(group)}
    return sorted(trucks, key=lambda truck: (place[truck.id], -truck.capacity))
