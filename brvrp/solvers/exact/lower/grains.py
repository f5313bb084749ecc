"""The day relaxed to whole *grains*: every plan has a counterpart here that costs no more.

Where compartments go full, the grain is their common divisor and volumes are exact. Otherwise a plan's drops
are rounded up or down, in such a way that each client's total and each leg's load also move by less than a
grain. Empty space and unmet demand then count only from the limit rounded down. docs/exact.md has the proof.
"""

import math
from collections.abc import Iterable
from functools import reduce
from typing import NamedTuple

import numpy as np
from scipy.sparse.csgraph import csgraph_from_dense, floyd_warshall

from brvrp.solvers.arrays import DayArrays, record
from brvrp.solvers.exact.lower.reach import PER_LITRE, SLACK_MINUTES, Reach, groups_in, millilitres, takes

MOST_EXACT_GRAINS = 100
MOST_ROUNDED_GRAINS = 48
USUAL_ROUNDED_GRAINS = 24
"""Grains in the largest truck."""
MOST_LEGS = 10_000_000
MOST_DROPS = 500_000
MOST_DELIVERY_STEPS = 50_000_000
MOST_STOPS_PRICED = 150_000_000
"""Past any of these sizes the relaxation would take too long, or too much memory."""
HAIR = 1e-7
"""Tolerance on a number of grains."""

SITE = record("opens closes stop_minutes minutes_out round_km", "owed most least_visits most_visits")
"""`owed` is the deliverable demand rounded down, and `most` is the same rounded up."""
KIND = record("count earliest latest max_minutes max_trips fleet_trips", "full room")
"""`full` is the capacity rounded down, and `room` rounded up. `fleet_trips` limits all trucks of the kind."""


class Grains(NamedTuple):
    """Matrices of legs are [to, from], because trips are built backwards."""

    litres: float
    """In one grain."""
    lost_litres: float
    """What no plan delivers."""
    sites: np.ndarray
    kinds: np.ndarray
    drops: np.ndarray
    """[kind, place, grains]: whether such a stop is possible."""
    unloading: np.ndarray
    """The least minutes to unload so many grains."""
    km: np.ndarray
    minutes: np.ndarray
    least_drop: np.ndarray
    """Grains; more than any truck holds where the leg is barred."""


def in_grains(day: DayArrays, reach: Reach) -> Grains | None:
    """The relaxed day, or `None` if it is too large, or if nothing can be delivered."""
    if not reach.deliverable.any():
        return None
    sizes = np.concatenate([groups_in(day, kind)["litres"] for kind in reach.kinds])
    grain, exact = _grain(sizes, reach.kinds["capacity"].max(), day.min_fill)
    top = int(_up(reach.kinds["capacity"].max() / grain))
    if _too_large(reach, grain, top):
        return None
    sites = _sites(day, reach, grain)
    least = int(_down(day.min_fill * sizes.min() / grain))
    kinds = _kinds(day, reach, grain, sites["most"].sum() / max(least, 1))
    amounts = np.arange(top + 1)
    drops = reach.serves[:, :, None] & (amounts >= max(least, 1)) & (amounts <= sites["most"][:, None])
    drops &= amounts <= kinds["room"][:, None, None]
    if exact:
        drops &= np.array([_packable(day, reach, kind, grain, top) for kind in reach.kinds])
    unloading = np.maximum(amounts - (0 if exact else 2), 0) * grain * day.minutes_per_litre
    lost = max(day.orders["litres"].sum() - reach.deliverable.sum(), 0.0)
    legs = _legs(day, grain, top, exact, skips=least == 0)
    return Grains(float(grain), float(lost), sites, kinds, drops, unloading, *legs)


def _down(grains: np.ndarray | float) -> np.ndarray:
    return np.floor(grains + HAIR)


def _up(grains: np.ndarray | float) -> np.ndarray:
    return np.ceil(grains - HAIR)


def _grain(sizes: np.ndarray, largest_truck: float, min_fill: float) -> tuple[float, bool]:
    """Litres in a grain, and whether every load is a whole number of them."""
    whole = [millilitres(litres) for litres in np.unique(sizes)]
    divisor = math.gcd(*whole) / PER_LITRE if all(whole) else 0
    if min_fill == 1 and largest_truck <= MOST_EXACT_GRAINS * divisor:
        return divisor, True
    grain = (
        divisor if largest_truck <= MOST_ROUNDED_GRAINS * divisor else largest_truck / USUAL_ROUNDED_GRAINS
    )
    smallest_drop = min_fill * sizes.min()
    if largest_truck <= MOST_ROUNDED_GRAINS * smallest_drop:  # then no stop need round to nothing
        grain /= math.ceil(grain / smallest_drop)
    return grain, False


def _too_large(reach: Reach, grain: float, top: int) -> bool:
    demand = _up(reach.by_place / grain)
    places, drop_sizes = len(demand), np.minimum(demand, top).sum()
    return bool(
        places**2 * (top + 1) > MOST_LEGS
        or len(reach.kinds) * places * top > MOST_DROPS
        or (demand**2).sum() > MOST_DELIVERY_STEPS
        or places * top * drop_sizes > MOST_STOPS_PRICED
    )


def _sites(day: DayArrays, reach: Reach, grain: float) -> np.ndarray:
    sites = np.zeros(len(day.places), SITE)
    sites["opens"], sites["closes"] = reach.opens, day.places["closes"] + SLACK_MINUTES
    sites["stop_minutes"], sites["minutes_out"] = day.places["stop_minutes"], reach.minutes_out
    sites["round_km"] = reach.round_km
    sites["owed"], sites["most"] = _down(reach.by_place / grain), _up(reach.by_place / grain)
    sites["least_visits"] = np.minimum(day.places["least_visits"], sites["most"])
    sites["most_visits"] = np.minimum(day.places["most_visits"], sites["most"])
    return sites


def _kinds(day: DayArrays, reach: Reach, grain: float, most_stops: float) -> np.ndarray:
    trucks, kinds = reach.kinds, np.zeros(len(reach.kinds), KIND)
    kinds["count"], kinds["earliest"], kinds["max_trips"] = (
        reach.counts,
        trucks["earliest"],
        trucks["max_trips"],
    )
    kinds["latest"] = trucks["latest"] + SLACK_MINUTES
    kinds["max_minutes"] = trucks["max_minutes"] + SLACK_MINUTES
    kinds["full"], kinds["room"] = _down(trucks["capacity"] / grain), _up(trucks["capacity"] / grain)
    stops = day.places["stop_minutes"]
    briefest = (stops[0] + stops + reach.minutes_out + reach.minutes_back)[reach.by_place > 0].min()
    each = np.minimum(kinds["max_trips"], kinds["max_minutes"] // max(briefest, 1e-9))
    kinds["fleet_trips"] = np.minimum(kinds["count"] * each, most_stops)
    return kinds


def _packable(day: DayArrays, reach: Reach, kind: np.void, grain: float, top: int) -> np.ndarray:
    """[place, grains]: amounts that the truck's compartments add up to, both by order and in all."""
    groups = groups_in(day, kind).tolist()
    sizes = [[round(litres / grain)] * count for litres, count, _ in groups]
    taken = np.array([takes(day, litres, product_list) for litres, _, product_list in groups]).T
    limits = np.minimum(_down(day.orders["litres"] / grain), top).astype(int).tolist()
    amounts = [{0} for _ in day.places]
    whole_truck = _sums(size for group in sizes for size in group)
    for place, limit, usable in zip(reach.order_places.tolist(), limits, taken.tolist(), strict=True):
        own = _sums(size for group, fits in zip(sizes, usable, strict=True) if fits for size in group)
        amounts[place] = {a + b for a in amounts[place] for b in own if b <= limit} & whole_truck
    return np.array([[amount in possible for amount in range(top + 1)] for possible in amounts])


def _sums(sizes: Iterable[int]) -> set[int]:
    return reduce(lambda sums, size: sums | {total + size for total in sums}, sizes, {0})


def _legs(day: DayArrays, grain: float, top: int, exact: bool, skips: bool) -> list[np.ndarray]:
    """Km, minutes and least drops. If stops that round to nothing are skipped, legs are shortest paths."""
    km, minutes, litres = day.roads["km"], day.roads["minutes"], day.roads["least_drop"]
    least = np.ceil(litres / grain - 1e-4) if exact else np.floor(litres / grain)
    if skips:
        km, minutes = (
            floyd_warshall(csgraph_from_dense(np.where(least <= top, lengths, np.inf), null_value=np.inf))
            for lengths in (km, minutes)
        )
        least = np.where(np.isfinite(km), 0, top + 1)
    least = least.clip(0, top + 1).astype(np.int32)
    np.fill_diagonal(least, top + 1)  # two stops in a row at one client are never better than one
    return [np.ascontiguousarray(m.T) for m in (*np.where(least <= top, (km, minutes), 0.0), least)]
