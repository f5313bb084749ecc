"""Trucks that can stand in for one another."""

from collections import Counter
from collections.abc import Collection, Hashable

from brvrp.model.scenario import Scenario, Truck


def truck_kinds(
    scenario: Scenario, *, only: Collection[str] | None = None, ignore: Collection[str] = ("carrier",)
) -> list[list[int]]:
    """The trucks' places in `scenario.trucks`, a list for each kind, in the order of the fleet.

    Trucks of one kind agree in every field of `Truck`, or `only` in these, except for those to `ignore`. A
    field counts for what the rules see of it: compartments in any order, the features that some client
    requires, and for the `id` the clients that ban it.
    """
    fields = [name for name in (Truck.model_fields if only is None else only) if name not in ignore]
    required = {feature for client in scenario.clients for feature in client.requires}
    bans: dict[str, set[str]] = {}
    for client in scenario.clients:
        for name in client.banned_trucks:
            bans.setdefault(name, set()).add(client.id)

    def seen(truck: Truck, field: str) -> Hashable:
        if field == "id":
            return frozenset(bans.get(truck.id, ()))
        if field == "features":
            return frozenset(required.intersection(truck.features))
        if field == "compartments":
            return frozenset(Counter(truck.compartments).items())
        return getattr(truck, field)

    kinds: dict[tuple[Hashable, ...], list[int]] = {}
    for number, truck in enumerate(scenario.trucks):
        kinds.setdefault(tuple(seen(truck, field) for field in fields), []).append(number)
    return list(kinds.values())
