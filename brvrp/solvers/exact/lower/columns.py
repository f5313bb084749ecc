"""The variables of the relaxation, trips and deliveries, and the rows that cuts and branches add."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from brvrp.solvers.exact.lower.grains import Grains

FLAWS = ("unmet", "idle", "extra")
"""Counted in whole grains or visits, so a plan has none of each or at least one."""


class Costs(NamedTuple):
    """The weights for a grain, a visit, a km and a grain × km."""

    unmet: float
    idle: float
    extra: float
    km: float
    idle_km: float

    def long_trip(self, day: Grains) -> float:
        """About what the driving of a far trip costs."""
        return float((self.km + self.idle_km) * 2 * day.km[:, 0].max())


def new_trips(day: Grains, count: int) -> np.ndarray:
    """A trip's stops are padded with the base, at least once."""
    sizes = np.flatnonzero(day.drops.any(axis=(0, 1)))
    width = (day.drops.shape[2] - 1) // sizes.min(initial=day.drops.shape[2]) + 1
    return np.zeros(count, [("kind", "i4"), ("places", "i4", (width,)), ("drops", "i4", (width,))])


def new_deliveries(day: Grains, count: int) -> np.ndarray:
    """`counts` says how many drops of each size the place gets."""
    return np.zeros(count, [("place", "i4"), ("counts", "i4", (day.drops.shape[2],))])


def new_rows(day: Grains, count: int) -> np.ndarray:
    """A row says that a weighted sum is at least `least`.

    It adds up the legs that `enter` and `leave` the places `inside`, weighted by their loads; the `unmet`
    grains and `extra` visits of those places; and the `idle` grains of all trips. A `cut` holds for any plan.
    """
    places, loads = day.drops.shape[1:]
    legs = [("inside", "?", (places,)), ("enter", "f8", (loads,)), ("leave", "f8", (loads,))]
    return np.zeros(count, [*legs, *((name, "f8") for name in (*FLAWS, "least")), ("cut", "?")])


def flaw_row(day: Grains, flaw: str) -> np.ndarray:
    """The day's total of a flaw, with its `least` still to be set."""
    row = new_rows(day, 1)
    row["inside"][:, 1:], row[flaw] = True, 1
    return row


class Legs(NamedTuple):
    """[trip, leg]. The legs that pad a trip go from the base to the base, with no load."""

    origins: np.ndarray
    targets: np.ndarray
    loads: np.ndarray


def legs_of(trips: np.ndarray) -> Legs:
    return Legs(
        np.roll(trips["places"], 1, axis=1), trips["places"], trips["drops"][:, ::-1].cumsum(axis=1)[:, ::-1]
    )


def idle_of(day: Grains, trips: np.ndarray) -> np.ndarray:
    return np.maximum(day.kinds["full"][trips["kind"]] - trips["drops"].sum(axis=1), 0)


def minutes_of(day: Grains, trips: np.ndarray) -> np.ndarray:
    """Loading, driving and unloading, with no waiting."""
    origins, targets, _ = legs_of(trips)
    stops = day.sites["stop_minutes"]
    handling = np.where(targets > 0, stops[targets] + day.unloading[trips["drops"]], 0)
    return stops[0] + (day.minutes[targets, origins] + handling).sum(axis=1)


def cost_of(day: Grains, costs: Costs, trips: np.ndarray) -> np.ndarray:
    origins, targets, loads = legs_of(trips)
    empty = np.maximum(day.kinds["full"][trips["kind"], None] - loads, 0) * (targets > 0)
    driving = (day.km[targets, origins] * (costs.km + costs.idle_km * empty)).sum(axis=1)
    return driving + costs.idle * idle_of(day, trips)


def unmet_of(day: Grains, deliveries: np.ndarray) -> np.ndarray:
    grains = deliveries["counts"] @ np.arange(day.drops.shape[2])
    return np.maximum(day.sites["owed"][deliveries["place"]] - grains, 0)


def extra_of(day: Grains, deliveries: np.ndarray) -> np.ndarray:
    return np.maximum(deliveries["counts"].sum(axis=1) - day.sites["least_visits"][deliveries["place"]], 0)


def trips_in_rows(day: Grains, trips: np.ndarray, rows: np.ndarray) -> np.ndarray:
    """[trip, row]."""
    origins, targets, loads = legs_of(trips)
    was_in, is_in = rows["inside"].T[origins], rows["inside"].T[targets]
    crossings = (is_in & ~was_in) * rows["enter"].T[loads] + (was_in & ~is_in) * rows["leave"].T[loads]
    return crossings.sum(axis=1) + np.outer(idle_of(day, trips), rows["idle"])


def deliveries_in_rows(day: Grains, deliveries: np.ndarray, rows: np.ndarray) -> np.ndarray:
    """[delivery, row]."""
    flaws = np.outer(unmet_of(day, deliveries), rows["unmet"]) + np.outer(
        extra_of(day, deliveries), rows["extra"]
    )
    return flaws * rows["inside"].T[deliveries["place"]]


@dataclass(frozen=True)
class Mix:
    """A fractional plan: so much of each trip and of each delivery."""

    trips: np.ndarray
    trip_shares: np.ndarray
    deliveries: np.ndarray
    delivery_shares: np.ndarray

    def sums(self, day: Grains, rows: np.ndarray) -> np.ndarray:
        of_trips = self.trip_shares @ trips_in_rows(day, self.trips, rows)
        return of_trips + self.delivery_shares @ deliveries_in_rows(day, self.deliveries, rows)
