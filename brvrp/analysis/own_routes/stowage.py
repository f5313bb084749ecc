"""Chooses the compartments for what a trip carries."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from brvrp.model import Compartment, Load, Order, Truck
from brvrp.model.rules import EPS

Parcel = tuple[Order, float]
"""Litres of one order, for one stop."""
Counts = tuple[int, ...]
"""How many compartments of each kind."""

MOST_STEPS = 50_000
MOST_DEPTH = 60
"""Bounds on the exact search. A real truck needs a few hundred steps."""


def stow(truck: Truck, parcels: Sequence[Parcel], min_fill: float) -> list[list[Load]]:
    """Each parcel's loads: legal ones if any exist, and otherwise ones that break as little as can be."""
    kinds: dict[Compartment, list[int]] = defaultdict(list)
    for number, compartment in enumerate(truck.compartments, 1):
        kinds[compartment].append(number)
    attempts = ((min_fill, False), (0, False), (min_fill, True), (0, True))
    for fill, any_product in attempts if len(kinds) + len(parcels) <= MOST_DEPTH else ():
        search = _Search(list(kinds), parcels, fill, any_product)
        if (counts := search.rest(0, tuple(map(len, kinds.values())))) is not None:
            free = [iter(numbers) for numbers in kinds.values()]
            taken = [[next(free[kind]) for kind, n in enumerate(own) for _ in range(n)] for own in counts]
            break
    else:
        taken = _greedily(truck, parcels)
    return [_pour(truck, parcel, numbers, min_fill) for parcel, numbers in zip(parcels, taken, strict=True)]


class _Search:
    """Depth first over the parcels, remembering the sets of free compartments that lead nowhere."""

    def __init__(
        self, kinds: list[Compartment], parcels: Sequence[Parcel], fill: float, any_product: bool
    ) -> None:
        self.kinds, self.parcels, self.any_product = kinds, parcels, any_product
        self.least_fill = fill
        self.dead_ends: set[tuple[int, Counts]] = set()
        self.steps = 0

    def rest(self, first: int, free: Counts) -> list[Counts] | None:
        if first == len(self.parcels):
            return []
        if (first, free) not in self.dead_ends:
            for _, counts in sorted(self.covers(self.parcels[first], free, (), 0)):
                left = tuple(have - used for have, used in zip(free, counts, strict=True))
                if (others := self.rest(first + 1, left)) is not None:
                    return [counts, *others]
            self.dead_ends.add((first, free))
        return None

    def covers(
        self, parcel: Parcel, free: Counts, counts: Counts, space: float
    ) -> Iterator[tuple[float, Counts]]:
        """The sets of free compartments that hold the parcel and are full enough, with their space."""
        order, litres = parcel
        self.steps += 1
        if space >= litres - EPS:
            if self.least_fill * space <= litres + EPS:
                yield space, counts + (0,) * (len(free) - len(counts))
        elif len(counts) < len(free) and self.steps < MOST_STEPS:
            kind = self.kinds[len(counts)]
            for count in range(
                free[len(counts)] + 1 if self.any_product or kind.carries(order.product) else 1
            ):
                yield from self.covers(parcel, free, (*counts, count), space + count * kind.litres)
                if space + count * kind.litres >= litres - EPS:
                    break


def _greedily(truck: Truck, parcels: Sequence[Parcel]) -> list[list[int]]:
    """For a trip that does not fit. A parcel that finds no compartment left shares the last one."""
    free, taken = dict(enumerate(truck.compartments, 1)), []
    for order, litres in parcels:
        own = []
        while litres > EPS and free:
            number = min(
                free, key=lambda n: (not free[n].carries(order.product), abs(free[n].litres - litres))
            )
            litres -= free.pop(number).litres
            own.append(number)
        taken.append(own or [len(truck.compartments)])
    return taken


def _pour(truck: Truck, parcel: Parcel, numbers: list[int], min_fill: float) -> list[Load]:
    """Each compartment gets its least fill if there is enough for all, and is then topped up in turn."""
    order, litres = parcel
    sizes = {number: truck.compartments[number - 1].litres for number in numbers}
    floor = min_fill if min_fill * sum(sizes.values()) <= litres + EPS else 0
    rest, loads = litres - floor * sum(sizes.values()), []
    numbers = sorted(numbers, key=lambda number: -sizes[number])
    for number in numbers:
        more = rest if number == numbers[-1] else min(rest, (1 - floor) * sizes[number])
        rest -= more
        if (amount := round(floor * sizes[number] + more, 9)) > 0:
            loads.append(Load(compartment=number, order=order.id, litres=amount))
    return sorted(loads, key=lambda load: load.compartment)
