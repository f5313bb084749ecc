"""A scenario with its look-ups: roads, access and demand, in plain Python."""

import math
from collections import defaultdict
from typing import Any, NamedTuple

from brvrp.model.faults import Fault, InputError
from brvrp.model.parameters import EPS, Rules
from brvrp.model.scenario import Base, Client, Driver, Order, Place, Scenario, Truck
from brvrp.text import Text

EARTH_RADIUS_KM = 6371.0
DAY = 1440
ALWAYS = (0.0, math.inf)


def great_circle_km(a: Place, b: Place) -> float:
    """NaN if either has no position."""
    if a.lat is None or a.lon is None or b.lat is None or b.lon is None:
        return math.nan
    north, east = math.radians(b.lat - a.lat), math.radians(b.lon - a.lon)
    parallels = math.cos(math.radians(a.lat)) * math.cos(math.radians(b.lat))
    haversine = math.sin(north / 2) ** 2 + parallels * math.sin(east / 2) ** 2
    return 2 * EARTH_RADIUS_KM * math.asin(min(1.0, math.sqrt(haversine)))


def admits(part: Client | Order | Truck, base: Base) -> bool:
    """Whether its `bases` allow this one."""
    return part.bases is None or base.id in part.bases


class Limits(NamedTuple):
    """What binds one truck's driver, in minutes: see `Driver`. An absent limit is infinite."""

    longest_day: float = math.inf
    max_driving: float = math.inf
    rest: float = 0
    meal: float = 0
    meal_window: tuple[float, float] = (0, 360)
    night: float = 0


class Day:
    """Answers questions about a scenario. Building one takes time in proportion to its tables.

    Questions about drivers need the `rules` of a plan or a run.
    """

    def __init__(self, scenario: Scenario, rules: Rules | None = None) -> None:
        self.scenario, self._rules = scenario, rules
        self._limits: dict[tuple[Driver | None, float | None], Limits] = {}
        self.places = scenario.places
        self.place = {client.id: n for n, client in enumerate(scenario.clients, len(scenario.bases))}
        self.base_place = {base.id: n for n, base in enumerate(scenario.bases)}
        self.bases = {base.id: base for base in scenario.bases}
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

    def number(self, place: Place) -> int:
        """Its row of the matrices. A base and a client may have the same id."""
        return (self.base_place if isinstance(place, Base) else self.place)[place.id]

    def road_between(self, origin: Place, destination: Place) -> tuple[float, float] | None:
        return self.road(self.number(origin), self.number(destination))

    def home(self, truck: Truck) -> Base:
        return self.bases[truck.home] if truck.home else self.scenario.bases[0]

    def base_of(self, truck: Truck, base: str | None) -> Base:
        """Where a trip that names this base, or none, loads."""
        return self.bases.get(base or "") or self.home(truck)

    def may_load(self, truck: Truck, base: Base) -> bool:
        return base.id == self.home(truck).id or admits(truck, base)

    def base_km(self, client: Client, base: Base | None = None) -> float | None:
        """From this base, or else from the nearest that may supply the client."""
        bases = (
            [base] if base else [b for b in self.scenario.bases if admits(client, b)] or self.scenario.bases
        )
        each = (self.km(self.base_place[one.id], self.place[client.id]) for one in bases)
        return min((km for km in each if km is not None), default=None)

    def unloading_minutes(self, client: Client, litres: float) -> float:
        rate = self.scenario.unload_litres_per_minute
        return client.stop_minutes + (litres / rate if rate else 0)

    def loading_minutes(self, truck: Truck, base: Base | None = None) -> float:
        """At this base, or at home."""
        return (base or self.home(truck)).load_minutes if truck.load_minutes is None else truck.load_minutes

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
            given: dict[str, Any] = dict(driver, longest_day=longest)
            self._limits[key] = Limits(**{n: given[n] for n in Limits._fields if given[n] is not None})
        return self._limits[key]

    def require_nights(self) -> None:
        """Refuse a truck that may sleep out while nothing says how long a night's rest is."""
        cause = Text(
            "allows nights on the road, but its driver's rules have no night's rest",
            "permite pernoites, mas as regras do motorista não têm o descanso noturno",
        )
        trucks = [
            (n, t) for n, t in enumerate(self.scenario.trucks) if t.max_nights and not self.limits(t).night
        ]
        if trucks:
            raise InputError(Fault(cause, ("trucks", n, "max_nights"), item=truck.id) for n, truck in trucks)

    def route_cost(self, truck: Truck, trips: int, km: float, nights: int = 0) -> float:
        """Money."""
        cost = truck.cost
        return cost.day + cost.trip * trips + cost.km * km + cost.night * nights if cost and trips else 0.0

    def due_shares(self) -> dict[str, float]:
        """The fraction of the paid work that each carrier is due. Trucks with no carrier are `""`."""
        parts = defaultdict(float, self.scenario.shares or {})
        if self.scenario.shares is None:
            for truck in self.scenario.trucks:
                parts[truck.carrier or ""] += self.capacity[truck.id] * (truck.max_trips != 0)
        total = sum(parts.values())
        return {carrier: part / total for carrier, part in parts.items() if part}

    def hours(self, truck: Truck, nights: int = 0) -> tuple[float, float]:
        """When a working day may begin and must end: its home's hours, and on the first day its shift."""
        opens, closes = self.home(truck).hours or (-math.inf, math.inf)
        starts, ends = ALWAYS if nights else truck.shift or ALWAYS
        return max(opens + DAY * nights, starts, truck.free_at), min(closes + DAY * nights, ends)

    def working_minutes(self, truck: Truck) -> float:
        """The longest that its first working day may be."""
        opens, closes = self.hours(truck)
        return min(max(closes - opens, 0), self.limits(truck).longest_day)

    def access_bars(self, truck: Truck, client: Client, base: Base | None = None) -> list[str]:
        """The fields that keep this truck from this client, from this base or from the best one for it."""
        if base is None:
            bases = (base for base in self.scenario.bases if self.may_load(truck, base))
            return min((self.access_bars(truck, client, base) for base in bases), key=len)
        found = []
        if client.max_truck_litres is not None and self.capacity[truck.id] > client.max_truck_litres:
            found.append("max_truck_litres")
        if not set(client.requires) <= set(truck.features):
            found.append("requires")
        if truck.id in client.banned_trucks:
            found.append("banned_trucks")
        if truck.max_base_km is not None and (self.base_km(client, base) or 0) > truck.max_base_km + EPS:
            found.append("max_base_km")
        return found if admits(client, base) else [*found, "bases"]

    def may_serve(self, truck: Truck, client: Client, base: Base | None = None) -> bool:
        return not self.access_bars(truck, client, base)

    def least_visits(self, client: Client) -> int:
        """The client's demand over the largest truck allowed there, rounded up; 0 if none is."""
        largest = next((truck for truck in self._largest_first if self.may_serve(truck, client)), None)
        return math.ceil(self.demand(client) / self.capacity[largest.id] - EPS) if largest else 0

    def hop_bars(
        self, rules: Rules, origin: Client, destination: Client, litres: float, base: Base | None = None
    ) -> list[str]:
        """The rules that forbid driving between two clients to drop these litres, from this base or the best.

        The cut factor bars a client with no road from the base, as its ratio cannot be worked out.
        """
        if base is None:
            return min(
                (self.hop_bars(rules, origin, destination, litres, b) for b in self.scenario.bases), key=len
            )
        found, km = [], self.km(self.place[origin.id], self.place[destination.id])
        if (
            rules.max_hop
            and km is not None
            and not rules.max_hop.allows(km, litres / self.scenario.unit_litres)
        ):
            found.append("max_hop")
        if rules.cut_factor:
            one, other = self.base_km(origin, base), self.base_km(destination, base)
            if one is None or other is None or not rules.cut_factor.allows(one, other):
                found.append("cut_factor")
        return found
