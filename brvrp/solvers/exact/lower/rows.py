"""The rows that cuts and branches add, and what they are worth to trips and deliveries."""

import numpy as np

from brvrp.solvers.exact.lower import columns
from brvrp.solvers.exact.lower.columns import Mix
from brvrp.solvers.exact.lower.radial import PENALTIES
from brvrp.solvers.exact.lower.volumes import StepDay
from brvrp.solvers.jit import kernel


def new_rows(day: StepDay, count: int) -> np.ndarray:
    """A row says that a weighted sum is at least `least`. A `cut` holds for any plan.

    It adds up the legs by some `kinds` that `enter` and `leave` the places `inside`, weighted by their loads;
    the `unmet` steps and `extra` visits of those places; the `idle` steps of all trips; the `trucks` of
    those kinds that work; and how many more times a `drop` is in the deliveries of its `place` than in trips.
    In a `triple`, each two major drops that one trip makes at the places inside count as -1.
    """
    rows = np.zeros(
        count,
        [
            *((name, "f8", (day.loads,)) for name in ("enter", "leave")),
            *((name, "f8") for name in (*PENALTIES, "trucks", "least")),
            *((name, "i4") for name in ("place", "drop")),
            ("inside", "?", (len(day.sites),)),
            ("kinds", "?", (len(day.kinds),)),
            *((name, "?") for name in ("triple", "cut")),
        ],
    )
    rows["kinds"] = True
    return rows


def negated(rows: np.ndarray) -> np.ndarray:
    """At most, for at least."""
    rows = rows.copy()
    for name in ("enter", "leave", "trucks", "least", *PENALTIES):
        rows[name] *= -1
    return rows


def trips_in_rows(day: StepDay, trips: np.ndarray, rows: np.ndarray) -> np.ndarray:
    """[trip, row]."""
    lines, legs = np.outer(columns.idle_of(day, trips), rows["idle"]), columns.legs_of(day, trips)
    of_trips = [np.array(part, np.int64, order="C") for part in (legs.targets, legs.loads, trips["drops"])]
    of_trips.append(rows["kinds"].T[trips["kind"]].copy())
    of_rows = [rows[name].T.copy() for name in ("inside", "enter", "leave", "place", "drop")]
    _add_stops(lines, *of_trips, *of_rows)
    if rows["triple"].any():
        major = trips["places"] * day.major[trips["places"], trips["drops"]]
        lines[:, rows["triple"]] -= rows["inside"][rows["triple"]].T[major].sum(axis=1) // 2
    return lines


def deliveries_in_rows(day: StepDay, deliveries: np.ndarray, rows: np.ndarray) -> np.ndarray:
    """[delivery, row]."""
    penalties = np.outer(columns.unmet_of(day, deliveries), rows["unmet"])
    penalties += np.outer(columns.extra_of(day, deliveries), rows["extra"])
    drops = deliveries["counts"][:, rows["drop"]] * (deliveries["place"][:, None] == rows["place"])
    return penalties * rows["inside"].T[deliveries["place"]] + drops


def trucks_in_rows(rows: np.ndarray) -> np.ndarray:
    """[kind, row]."""
    return rows["kinds"].T * rows["trucks"]


def sums_of(day: StepDay, mix: Mix, rows: np.ndarray) -> np.ndarray:
    of_trips = mix.trip_shares @ trips_in_rows(day, mix.trips, rows) + mix.trucks @ trucks_in_rows(rows)
    return of_trips + mix.delivery_shares @ deliveries_in_rows(day, mix.deliveries, rows)


def charge_legs(legs: np.ndarray, rows: np.ndarray, duals: np.ndarray) -> None:
    """Take what the rows pay off the cost of each [load, to, from]."""
    paid = (duals > 0) & (rows["enter"].any(axis=1) | rows["leave"].any(axis=1))
    rows, duals = rows[paid], duals[paid, None]
    entering, leaving = np.zeros((2, *legs.shape[:2]))
    members = np.zeros(legs.shape[1], np.int64)
    _charge_legs(
        legs, rows["inside"].copy(), duals * rows["enter"], duals * rows["leave"], entering, leaving, members
    )


@kernel
def _add_stops(
    lines: np.ndarray, targets: np.ndarray, loads: np.ndarray, drops: np.ndarray, counted: np.ndarray,
    inside: np.ndarray, enter: np.ndarray, leave: np.ndarray, place: np.ndarray, drop: np.ndarray,
) -> None:  # fmt: skip
    for trip in range(len(lines)):
        origin = 0
        for stop in range(targets.shape[1]):
            to, load = targets[trip, stop], loads[trip, stop]
            for row in range(lines.shape[1]):
                if inside[to, row] != inside[origin, row] and counted[trip, row]:
                    lines[trip, row] += enter[load, row] if inside[to, row] else leave[load, row]
                if to and place[row] == to and drop[row] == drops[trip, stop]:
                    lines[trip, row] -= 1
            origin = to
            if not to:
                break


@kernel
def _charge_legs(
    legs: np.ndarray, inside: np.ndarray, enter: np.ndarray, leave: np.ndarray,
    entering: np.ndarray, leaving: np.ndarray, members: np.ndarray,
) -> None:  # fmt: skip
    """Pay every leg to or from a member, and take it back from the legs between two."""
    loads, places = entering.shape
    for row in range(len(inside)):
        count = 0
        for place in range(places):
            members[count] = place
            count += inside[row, place]
        for load in range(loads):
            both = enter[row, load] + leave[row, load]
            for one in members[:count]:
                entering[load, one] += enter[row, load]
                leaving[load, one] += leave[row, load]
                for other in members[: count if both else 0]:
                    legs[load, one, other] += both
    for load in range(loads):
        for to in range(places):
            for origin in range(places):
                legs[load, to, origin] -= entering[load, to] + leaving[load, origin]
