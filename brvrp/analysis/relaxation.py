"""A day with some of its rules lifted, to find out which one stands in the way."""

from collections.abc import Collection
from typing import TYPE_CHECKING, Any

from brvrp.model import Day, Scenario, Truck

if TYPE_CHECKING:
    from brvrp.solvers.builder import Packed, RouteBuilder

Parcels = tuple[tuple[str, tuple[tuple[str, float], ...]], ...]
"""Each stop's client, and the most litres of each of its orders."""
OF_PACKING = frozenset({"weight", "min_fill", "product"})


class Relaxation:
    """Gives the scheduler and the packer of the day as it is, or without some rules.

    The rules are `reserve`, `min_fill`, `meal`, `rest`, `loading` (a truck's own, where it is slower than its
    home's), `bays`, `weight`, `product`, `stock`, `no_base` (every list of bases), `night` (one more is
    allowed), and `window` and `due`, which are lifted at the `clients` given.
    """

    def __init__(self, day: Day, clients: Collection[str] = ()) -> None:
        self.clients = clients
        self._days = {frozenset[str](): day}
        self._builders: dict[frozenset[str], RouteBuilder] = {}
        self._packed: dict[object, Packed] = {}

    def uses(self, rule: str) -> bool:
        """Whether lifting the rule changes anything."""
        lifted, kept = self.day(rule), self.day("nothing")
        return (lifted.scenario, lifted.rules) != (kept.scenario, kept.rules)

    def day(self, *lifted: str) -> Day:
        if (key := frozenset(lifted)) not in self._days:
            zeros = dict.fromkeys(key & {"reserve", "min_fill"}, 0)
            self._days[key] = Day(self._scenario(key), self.day().rules.replace(driver=None, **zeros))
        return self._days[key]

    def builder(self, *lifted: str) -> "RouteBuilder":
        """The first use loads Numba."""
        from brvrp.solvers.builder import RouteBuilder

        if (key := frozenset(lifted)) not in self._builders:
            day = self.day(*lifted)
            self._builders[key] = RouteBuilder(
                day.scenario, day.rules, next(iter(self._builders.values()), None)
            )
        return self._builders[key]

    def pack(self, truck: str, parcels: Parcels, lifted: Collection[str] = ()) -> "Packed":
        """It remembers its answers, as the same loads come up in each turn and with each rule lifted."""
        from brvrp.solvers.builder import Drop

        rules = OF_PACKING.intersection(lifted)
        if (key := (truck, parcels, rules)) not in self._packed:
            drops = [Drop(client, dict(litres)) for client, litres in parcels if litres]
            self._packed[key] = self.builder(*rules).pack(truck, drops)
        return self._packed[key]

    def _scenario(self, lifted: frozenset[str]) -> Scenario:
        day = self.day().scenario

        def without(part: Any, named: bool = True, **fields: tuple[str, ...]) -> Any:
            """`fields` are those that each rule frees."""
            freed = [field for rule, own in fields.items() if rule in lifted and named for field in own]
            return part.model_copy(update=dict.fromkeys(freed)) if freed else part

        clients = (without(c, c.id in self.clients, window=("window", "windows")) for c in day.clients)
        orders = (without(order, order.client in self.clients, due=("due",)) for order in day.orders)
        trucks = (without(self._truck(truck, lifted), weight=("max_kg",)) for truck in day.trucks)
        tables = {"clients": clients, "orders": orders, "trucks": trucks}
        changes = {
            name: tuple(without(part, no_base=("bases",)) for part in own) for name, own in tables.items()
        }
        bases = tuple(without(base, bays=("bays",), stock=("stock",)) for base in day.bases)
        return day.model_copy(update={"bases": bases, **changes})

    def _truck(self, truck: Truck, lifted: frozenset[str]) -> Truck:
        freed = {field: None for rule, field in (("meal", "meal"), ("rest", "max_driving")) if rule in lifted}
        fields: dict[str, Any] = {"driver": self.day().driver(truck).model_copy(update=freed)}
        if "night" in lifted and self.day().limits(truck).night:
            fields["max_nights"] = truck.max_nights + 1
        if "loading" in lifted and (truck.load_minutes or 0) > self.day().home(truck).load_minutes:
            fields["load_minutes"] = None
        if "product" in lifted:
            fields["compartments"] = tuple(part.replace(products=None) for part in truck.compartments)
        return truck.model_copy(update=fields)
