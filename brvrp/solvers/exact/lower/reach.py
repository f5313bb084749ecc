"""What no plan can get round: shortest roads, who can serve whom, and how much of each order can go."""

from dataclasses import dataclass

import numpy as np

from brvrp.solvers.arrays import BARRED, NEVER, DayArrays

SLACK_MINUTES = 0.1
"""Added to every time limit, since the checker lets plans round their times."""
SLACK_LITRES = 1e-5
PER_LITRE = 1000
"""Common divisors of volumes are sought in millilitres."""


@dataclass(frozen=True)
class Reach:
    """Interchangeable trucks are one *kind*. Other arrays go by place, or by order."""

    kinds: np.ndarray
    """A truck's record for each kind."""
    counts: np.ndarray
    serves: np.ndarray
    """[kind, place]: allowed there, and able to get there and back in time."""
    round_km: np.ndarray
    minutes_out: np.ndarray
    minutes_back: np.ndarray
    opens: np.ndarray
    """The earliest that unloading can start, given the window, the drive and when the orders are ready."""
    order_places: np.ndarray
    deliverable: np.ndarray
    """The most litres of each order that the compartments that can get there could hold."""

    @property
    def by_place(self) -> np.ndarray:
        """The deliverable litres of each place."""
        return np.bincount(self.order_places, self.deliverable, len(self.opens)).astype(float)


def reach_of(day: DayArrays) -> Reach:
    places, loading = day.places, day.places[0]["stop_minutes"]
    trucks, counts = _kinds(day)
    kinds = day.trucks[trucks]
    usable = day.roads["least_drop"] <= kinds["capacity"].max(initial=0) + SLACK_LITRES
    km_out, km_back = _to_and_from_base(day.roads["km"], usable)
    minutes_out, minutes_back = _to_and_from_base(day.roads["minutes"], usable)

    order_places = np.repeat(np.arange(len(places)), places["end_order"] - places["first_order"])
    ready = np.full(len(places), NEVER)
    np.minimum.at(ready, order_places, day.orders["ready"])
    opens = np.maximum(places["opens"], ready + loading + minutes_out)
    start = np.maximum(opens, kinds["earliest"][:, None] + loading + minutes_out)
    rest = places["stop_minutes"] + minutes_back
    serves = (
        day.allowed[trucks]
        & (start <= places["closes"] + SLACK_MINUTES)
        & (start + rest <= kinds["latest"][:, None] + SLACK_MINUTES)
        & (loading + minutes_out + rest <= kinds["max_minutes"][:, None] + SLACK_MINUTES)
    )
    deliverable = _deliverable(day, kinds, serves, order_places)
    round_km = km_out + km_back
    return Reach(kinds, counts, serves, round_km, minutes_out, minutes_back, opens, order_places, deliverable)


def groups_in(day: DayArrays, kind: np.void) -> np.ndarray:
    return day.groups[kind["first_group"] : kind["end_group"]]


def takes(day: DayArrays, litres: float, product_list: int) -> np.ndarray:
    """For each order, whether a compartment of this size and list may carry it."""
    full_enough = day.min_fill * litres <= day.orders["litres"] + SLACK_LITRES
    return full_enough & day.carries[product_list, day.orders["product"]]


def millilitres(litres: float) -> int:
    """The volume as a whole number, or 0 if it is not one."""
    whole = round(litres * PER_LITRE)
    return whole if abs(whole - litres * PER_LITRE) < 1e-6 else 0


def _kinds(day: DayArrays) -> tuple[np.ndarray, np.ndarray]:
    """One truck of each kind that can work, and how many there are like it."""
    alike: dict[tuple, list[int]] = {}
    for number, truck in enumerate(day.trucks):
        limits = [float(truck[name]) for name in ("earliest", "latest", "max_minutes", "max_trips")]
        if truck["max_trips"]:
            key = (*limits, tuple(groups_in(day, truck).tolist()), day.allowed[number].tobytes())
            alike.setdefault(key, []).append(number)
    return np.array([same[0] for same in alike.values()], int), np.array(list(map(len, alike.values())), int)


def _to_and_from_base(lengths: np.ndarray, usable: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """A user's matrix may break the triangle inequality, so the direct road need not be the shortest."""
    return _from_base(lengths, usable), _from_base(lengths.T, usable.T)


def _from_base(lengths: np.ndarray, usable: np.ndarray) -> np.ndarray:
    """Dijkstra's algorithm on the matrix as it is: SciPy's would need several copies of it."""
    best, settled = np.full(len(lengths), BARRED), np.zeros(len(lengths), bool)
    best[0] = 0
    for _ in range(len(lengths)):
        here = np.where(settled, np.inf, best).argmin()
        settled[here] = True
        np.minimum(best, best[here] + lengths[here], out=best, where=usable[here])
    return best


def _deliverable(
    day: DayArrays, kinds: np.ndarray, serves: np.ndarray, order_places: np.ndarray
) -> np.ndarray:
    """Where compartments go full, an order gets a multiple of the common divisor of those that take it."""
    gets_to: dict[tuple[float, int], np.ndarray] = {}
    for kind, places in zip(kinds, serves, strict=True):
        for litres, _, product_list in groups_in(day, kind).tolist():
            gets_to[litres, product_list] = gets_to.get((litres, product_list), False) | places
    ordered = day.orders["litres"]
    divisor, any_amount = np.zeros(len(ordered), np.int64), np.zeros(len(ordered), bool)
    for (litres, product_list), places in gets_to.items():
        taken = places[order_places] & takes(day, litres, product_list)
        if day.min_fill == 1 and millilitres(litres):
            divisor[taken] = np.gcd(divisor[taken], millilitres(litres))
        else:
            any_amount |= taken
    step = divisor / PER_LITRE
    return np.where(any_amount, ordered, step * np.floor((ordered + SLACK_LITRES) / np.where(step, step, 1)))
