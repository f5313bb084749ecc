"""A scenario with its look-ups: roads, access and demand, in plain Python."""

import math
from collections import defaultdict
from typing import NamedTuple

from brvrp.model.levers import EPS, Rules
from brvrp.model.rules import access, hops
from brvrp.model.scenario import Base, Client, Driver, Order, Scenario, Truck

EARTH_RADIUS_KM = 6371.0
BASE = 0
"""Places are numbered as in the matrices: the base is 0, and the clients follow from 1."""


def great_circle_km(a: Base | Client, b: Base | Client) -> float:
    """NaN if either has no position."""
    if a.lat is None or a.lon is None or b.lat is None or b.lon is None:
        return math.nan
    north, east = math.radians(b.lat - a.lat), math.radians(b.lon - a.lon)
    parallels = math.cos(math.radians(a.lat)) * math.cos(math.radians(b.lat))
    haversine = math.sin(north / 2) ** 2 + parallels * math.sin(east / 2) ** 2
    return 2 * EARTH_RADIUS_KM * math.asin(min(1.0, math.sqrt(haversine)))


class Limits(NamedTuple):
    """What binds one truck's driver, in minutes: see `Driver`. An absent limit is infinite."""

    max_minutes: float = math.inf
    max_driving: float = math.inf
    rest: float = 0
    meal: float = 0
    meal_window: tuple[float, float] = (0, 360)


class Day:
    """Answers questions about a scenario. Building one takes time in proportion to its tables.

    Questions about drivers need the `rules` of a plan or a run.
    """

    def __init__(self, scenario: Scenario, rules: Rules | None = None) -> None:
        self.scenario, self._rules = scenario, rules
        self._limits: dict[tuple[Driver | None, float | None], Limits] = {}
        self.places: list[Base | Client] = [scenario.base, *scenario.clients]
        self.place = {client.id: number for number, client in enumerate(scenario.clients, 1)}
        self.clients = {client.id: client for client in scenario.clients}
        self.orders = {order.id: order for order in scenario.orders}
        self.trucks = {truck.id: truck for truck in scenario.trucks}
        self.capacity = {truck.id: truck.capacity for truck in scenario.trucks}
        self.orders_of: dict[str, list[Order]] = defaultdict(list)
        for order in scenario.orders:
            self.orders_of[order.client].append(order)
        self._largest_first = sorted(scenario.trucks, key=lambda truck: -self.capacity[truck.id])

    def demand(self, client: Client) -> float:
        """Litres ordered."""
        return sum(order.litres for order in self.orders_of[client.id])

    def km(self, origin: int, destination: int) -> float | None:
        travel = self.scenario.travel
        if travel.km is not None:
            return travel.km[origin][destination]
        return travel.detour * great_circle_km(self.places[origin], self.places[destination])

    def road(self, origin: int, destination: int) -> tuple[float, float] | None:
        """The km and the minutes between two places, or `None` where there is no road."""
        travel, km = self.scenario.travel, self.km(origin, destination)
        if km is None:
            return None
        minutes = (
            60 * km / travel.speed_kmh if travel.minutes is None else travel.minutes[origin][destination]
        )
        return None if minutes is None else (km, minutes)

    def base_km(self, client: Client) -> float | None:
        return self.km(BASE, self.place[client.id])

    def unloading_minutes(self, client: Client, litres: float) -> float:
        rate = self.scenario.unload_litres_per_minute
        return client.stop_minutes + (litres / rate if rate else 0)

    def loading_minutes(self, truck: Truck) -> float:
        return self.scenario.base.load_minutes if truck.load_minutes is None else truck.load_minutes

    @property
    def rules(self) -> Rules:
        if self._rules is None:
            raise TypeError("this Day was built without rules")
        return self._rules

    def driver(self, truck: Truck) -> Driver:
        """The truck's own driver rules or else the day's, with what they lack taken from the plan's."""
        given, usual = truck.driver or self.scenario.driver, self.rules.driver or Driver()
        if given is None:
            return usual
        return given if given == Driver() else usual.model_copy(update=given.model_dump())

    def limits(self, truck: Truck) -> Limits:
        if (key := (truck.driver, truck.max_minutes)) not in self._limits:
            driver = self.driver(truck)
            longest = driver.max_day if truck.max_minutes is None else truck.max_minutes
            given = dict(driver, max_minutes=longest)
            self._limits[key] = Limits(**{n: given[n] for n in Limits._fields if given[n] is not None})
        return self._limits[key]

    def route_cost(self, truck: Truck, trips: int, km: float) -> float:
        """Money."""
        cost = truck.cost
        return cost.day + cost.trip * trips + cost.km * km if cost and trips else 0.0

    def due_shares(self) -> dict[str, float]:
        """The fraction of the paid work that each carrier is due. Trucks with no carrier are `""`."""
        parts = defaultdict(float, self.scenario.shares or {})
        if self.scenario.shares is None:
            for truck in self.scenario.trucks:
                parts[truck.carrier or ""] += self.capacity[truck.id] * (truck.max_trips != 0)
        total = sum(parts.values())
        return {carrier: part / total for carrier, part in parts.items() if part}

    def hours(self, truck: Truck) -> tuple[float, float]:
        """When the truck may work: its shift inside the base's hours."""
        opens, closes = self.scenario.base.hours or (0, math.inf)
        starts, ends = truck.shift or (0, math.inf)
        return max(opens, starts), min(closes, ends)

    def access_bars(self, truck: Truck, client: Client) -> list[str]:
        """The fields that keep this truck from this client; empty if it may go."""
        return access.bars(self, truck, client)

    def may_serve(self, truck: Truck, client: Client) -> bool:
        return not self.access_bars(truck, client)

    def least_visits(self, client: Client) -> int:
        """The client's demand over the largest truck allowed there, rounded up; 0 if none is."""
        largest = next((truck for truck in self._largest_first if self.may_serve(truck, client)), None)
        return math.ceil(self.demand(client) / self.capacity[largest.id] - EPS) if largest else 0

    def hop_bars(self, rules: Rules, origin: Client, destination: Client, litres: float) -> list[str]:
        """The rules that forbid driving between two clients to drop these litres; empty if none does."""
        return hops.bars(self, rules, origin, destination, litres)
