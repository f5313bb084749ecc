"""A day with some of its rules lifted, to find out which one stands in the way."""

from collections.abc import Collection
from typing import TYPE_CHECKING, Any

from brvrp.model import Day, Rules, Scenario, Truck

if TYPE_CHECKING:
    from brvrp.solvers.builder import RouteBuilder


class Lifter:
    """Gives the scheduler and the packer of the day as it is, or without some rules.

    The rules are `reserve`, `min_fill`, `meal`, `rest`, `loading` (a truck's own, where it is slower than the
    base's), `weight`, `product`, and `window`, which is lifted at the `clients` given.
    """

    def __init__(self, scenario: Scenario, rules: Rules, clients: Collection[str] = ()) -> None:
        self.scenario, self.rules, self.clients = scenario, rules, clients
        self._day = Day(scenario, rules)
        self._days: dict[frozenset[str], tuple[Scenario, Rules]] = {}
        self._used: dict[str, bool] = {}
        self._builders: dict[frozenset[str], RouteBuilder] = {}

    def uses(self, rule: str) -> bool:
        """Whether lifting the rule changes anything."""
        if rule not in self._used:
            self._used[rule] = self.day(rule) != self.day()
        return self._used[rule]

    def builder(self, *lifted: str) -> "RouteBuilder":
        from brvrp.solvers.builder import RouteBuilder

        if (key := frozenset(lifted)) not in self._builders:
            self._builders[key] = RouteBuilder(*self.day(*lifted), next(iter(self._builders.values()), None))
        return self._builders[key]

    def day(self, *lifted: str) -> tuple[Scenario, Rules]:
        if (key := frozenset(lifted)) not in self._days:
            rules = self.rules.replace(driver=None, **dict.fromkeys(key & {"reserve", "min_fill"}, 0))
            self._days[key] = self._scenario(key), rules
        return self._days[key]

    def _scenario(self, lifted: frozenset[str]) -> Scenario:
        day, always = self.scenario, {"window": None, "windows": None}
        clients = [
            client.model_copy(update=always) if "window" in lifted and client.id in self.clients else client
            for client in day.clients
        ]
        trucks = tuple(self._truck(truck, lifted) for truck in day.trucks)
        return day.model_copy(update={"clients": tuple(clients), "trucks": trucks})

    def _truck(self, truck: Truck, lifted: frozenset[str]) -> Truck:
        freed = {field: None for rule, field in (("meal", "meal"), ("rest", "max_driving")) if rule in lifted}
        fields: dict[str, Any] = {"driver": self._day.driver(truck).model_copy(update=freed)}
        if "weight" in lifted:
            fields["max_kg"] = None
        if "loading" in lifted and (truck.load_minutes or 0) > self.scenario.base.load_minutes:
            fields["load_minutes"] = None
        if "product" in lifted:
            fields["compartments"] = tuple(part.replace(products=None) for part in truck.compartments)
        return truck.model_copy(update=fields)
