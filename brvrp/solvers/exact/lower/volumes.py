"""The day relaxed to whole *volume steps*: every plan has a counterpart here that costs no more.

Where compartments go full or to a mark, the step is the common divisor of those levels: volumes are exact.
Otherwise a plan's drops are rounded up or down, in such a way that each client's total and each leg's load
also move by less than a step. Empty space and unmet demand then count only from the limit rounded down.
docs/exact.md has the proof.
"""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from scipy.sparse.csgraph import csgraph_from_dense, floyd_warshall

from brvrp.solvers.core.arrays import record
from brvrp.solvers.exact.lower import portions
from brvrp.solvers.exact.lower.portions import Hold, Portions
from brvrp.solvers.exact.lower.reach import PER_LITRE, Level, Reach, levels_of, millilitres

MOST_EXACT_VOLUME_STEPS = 100
MOST_ROUNDED_VOLUME_STEPS = 48
USUAL_ROUNDED_VOLUME_STEPS = 24
"""Steps in the largest truck."""
MOST_LOADINGS = 200
MOST_LEVELS = 16
MOST_STATE_LEGS = 60_000_000
"""Past any of these sizes, compartments give way to steps."""
PORTION_EFFORT = 1_500_000
"""Shared among the clients. One whose portions take more than its share has them in steps."""
MOST_CLIENTS = 2_000
MOST_LEGS = 10_000_000
MOST_DROPS = 500_000
MOST_SUMS = 5_000_000
MOST_DELIVERY_EFFORT = 50_000_000
MOST_STOPS_PRICED = 150_000_000
"""Past any of these sizes the relaxation would take too long, or too much memory."""
HAIR = 1e-7
"""Tolerance on a number of steps."""

SITE = record("opens closes stop_minutes minutes_out", "owed most least_visits most_visits first end")
"""It gets at most `most` steps, and with its `unmet` at least `owed`. Its portions are `first` to `end`."""
KIND = record("count loading earliest latest longest_day trips day_cost trip_cost km_cost", "full room")
"""`full` is the capacity rounded down, and `room` the payload rounded up. One truck makes at most `trips`."""
PORTION = record("short urgent", "steps final unmet")
"""As in `portions`, less what no plan delivers. `unmet` is `short` rounded down."""


class Network(NamedTuple):
    """Matrices of legs are [to, from], because trips are built backwards."""

    sites: np.ndarray
    unloading: np.ndarray
    """The least minutes to unload so many steps."""
    km: np.ndarray
    minutes: np.ndarray
    least_drop: np.ndarray
    """Steps; more than any truck holds where the leg is barred."""


@dataclass(frozen=True)
class StepDay:
    """A *drop* is the portion left at one stop, numbered among its place's portions."""

    litres: float
    """In one step."""
    lost: np.ndarray
    """The litres that no plan delivers, of all orders and of the urgent ones."""
    network: Network
    kinds: np.ndarray
    holds: list[Hold]
    drops: list[np.ndarray]
    """For each kind, [place, move]: the drop that the move makes there, or 0 if it cannot."""
    portions: np.ndarray
    sums: np.ndarray
    """[portion, drop]: the place's portion after that drop too, or -1."""
    amounts: np.ndarray
    """[place, drop]: steps, or 0 if no truck can make the drop."""
    most_stops: int
    """On one trip."""

    @property
    def sites(self) -> np.ndarray:
        return self.network.sites

    @property
    def major(self) -> np.ndarray:
        """[place, drop]: whether it is over half of what the place can get, so that no plan has two such."""
        return (2 * self.amounts > self.sites["most"][:, None]) | (self.sites["most_visits"] == 1)[:, None]

    @property
    def loads(self) -> int:
        """How many loads a leg may carry, from none up."""
        return len(self.network.unloading)


def in_steps(roads: np.ndarray, reach: Reach) -> StepDay | None:
    """The relaxed day, or `None` if it is too large, or if nothing can be delivered."""
    if not reach.deliverable["most"].any():
        return None
    parts = dict.fromkeys(part for truck in reach.trucks for part in truck.compartments)
    levels = list(dict.fromkeys(level for part in parts for level in levels_of(part, reach.min_fill)))
    step, exact = _step(levels, reach.kinds["capacity"].max())
    top = int(_up(reach.kinds["capacity"].max() / step))
    if _too_large(reach, step, top):
        return None
    least = int(_down(min(level.least for level in levels) / step))
    rooms = (_down if exact else _up)(reach.kinds["payload"] / step).astype(int).tolist()
    loadings = [portions.count_loadings(truck) for truck in reach.trucks]
    real = exact and max(loadings) <= MOST_LOADINGS and len(levels) <= MOST_LEVELS
    real = real and sum(loadings) * len(reach.places) ** 2 <= MOST_STATE_LEGS
    by_place, lost = _portions(reach, levels if real else None, step, top)
    made, drops = [], []
    for truck, room, serves in zip(reach.trucks, rooms, reach.serves, strict=True):
        if real:
            hold, moves = portions.hold_in_compartments(truck, step, room)
        else:
            hold, moves = portions.hold_in_steps(room, max(least, 1)), []
        made.append(hold)
        drops.append(_drops(hold, [portions.code_of(move, levels) for move in moves], by_place, serves))
    table, sums, amounts = _joined(by_place, drops)
    sites = _sites(reach, by_place, table)
    unloading = np.maximum(np.arange(top + 1) - (0 if exact else 2), 0) * step * reach.minutes_per_litre
    network = Network(sites, unloading, *_legs(roads, step, top, exact, skips=least == 0))
    kinds = _kinds(reach, step, rooms, sites["most"].sum() // max(least, 1))
    most_stops = max(len(truck.compartments) for truck in reach.trucks) if real else top // max(least, 1)
    return StepDay(float(step), lost, network, kinds, made, drops, table, sums, amounts, most_stops)


def _down(steps: Any) -> np.ndarray:
    return np.floor(steps + HAIR)


def _up(steps: Any) -> np.ndarray:
    return np.ceil(steps - HAIR)


def _step(levels: list[Level], largest_truck: float) -> tuple[float, bool]:
    """Litres in a step, and whether every load is a whole number of them."""
    whole = [millilitres(level.litres) for level in levels]
    divisor = math.gcd(*whole) / PER_LITRE if all(whole) else 0
    if (
        all(level.least == level.litres for level in levels)
        and largest_truck <= MOST_EXACT_VOLUME_STEPS * divisor
    ):
        return divisor, True
    step = (
        divisor
        if largest_truck <= MOST_ROUNDED_VOLUME_STEPS * divisor
        else largest_truck / USUAL_ROUNDED_VOLUME_STEPS
    )
    smallest_drop = min(level.least for level in levels)
    if largest_truck <= MOST_ROUNDED_VOLUME_STEPS * smallest_drop:  # then no stop need round to nothing
        step /= math.ceil(step / smallest_drop)
    return step, False


def _too_large(reach: Reach, step: float, top: int) -> bool:
    demand = _up(reach.deliverable["most"] / step)
    places, drop_sizes = len(demand), np.minimum(demand, top).sum()
    visits = np.minimum(reach.places["least_visits"], demand) + 1
    return bool(
        places**2 * (top + 1) > MOST_LEGS
        or len(reach.kinds) * max(places, top) * top > MOST_DROPS
        or demand.sum() * top > MOST_SUMS
        or demand @ visits * top > MOST_DELIVERY_EFFORT
        or places * top * drop_sizes > MOST_STOPS_PRICED
    )


def _portions(
    reach: Reach, levels: list[Level] | None, step: float, top: int
) -> tuple[list[Portions], np.ndarray]:
    """Each place's portions, and the litres that are lost even with the best of them."""
    by_place, lost, effort = [], reach.ordered.copy(), PORTION_EFFORT // len(reach.places)
    known: dict[tuple, Portions | None] = {}
    for orders, (owed, urgent, most) in zip(reach.orders, reach.deliverable.tolist(), strict=True):
        own = None
        if levels and most:
            key = tuple((o.litres, o.up_to, o.product, o.whole, o.urgent) for o in orders)
            if key not in known:
                known[key] = portions.portions_in_compartments(orders, levels, step, top, effort)
            own = known[key]
        if own:
            final = own.table[own.table["final"] > 0]
            owed, urgent = ((final[name][0] - final[name].min()) * step for name in ("short", "urgent"))
        else:
            limits = int(_down(owed / step)), int(_down(urgent / step)), int(_up(most / step))
            own = portions.portions_in_steps(*limits, top)
        by_place.append(own)
        lost -= owed, urgent
    return by_place, lost.clip(min=0)


def _drops(hold: Hold, codes: list[int], by_place: list[Portions], serves: np.ndarray) -> np.ndarray:
    drops = np.zeros((len(by_place), len(hold.steps)), np.int32)
    for place in np.flatnonzero(serves):
        table, _, numbers = by_place[place]
        if numbers is None:
            drops[place] = np.where(hold.steps < len(table), hold.steps, 0)
        else:
            drops[place] = [numbers.get(code, 0) for code in codes]
    return drops


def _joined(by_place: list[Portions], drops: list[np.ndarray]) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """All places' portions, sums and amounts."""
    width, first = max(own.sums.shape[1] for own in by_place), 0
    table = np.zeros(sum(len(own.table) for own in by_place), PORTION)
    sums, amounts = np.full((len(table), width), -1, np.int32), np.zeros((len(by_place), width), np.int32)
    made = np.concatenate(drops, axis=1)
    for place, own in enumerate(by_place):
        part, final = table[first : first + len(own.table)], own.table["final"] > 0
        part["steps"], part["final"] = own.table["steps"], final
        for name in ("short", "urgent"):
            part[name] = (own.table[name] - own.table[name][final].min()) * final
        sums[first : first + len(part), : own.sums.shape[1]] = own.sums
        amounts[place, made[place]] = part["steps"][made[place]]
        first += len(part)
    table["unmet"] = np.floor(table["short"] + 1e-12)
    return table, sums, amounts


def _sites(reach: Reach, by_place: list[Portions], table: np.ndarray) -> np.ndarray:
    sites, places = np.zeros(len(by_place), SITE), reach.places
    for name in ("opens", "closes", "stop_minutes", "minutes_out"):
        sites[name] = places[name]
    sites["end"] = np.cumsum([len(own.table) for own in by_place])
    sites["first"][1:] = sites["end"][:-1]
    sites["most"] = table["steps"][sites["end"] - 1]
    counted = np.where(table["final"], table["steps"] + table["unmet"], sites["most"].max())
    sites["owed"] = np.minimum.reduceat(counted, sites["first"])
    for name in ("least_visits", "most_visits"):
        sites[name] = np.minimum(places[name], sites["most"])
    return sites


def _kinds(reach: Reach, step: float, rooms: list[int], most_stops: int) -> np.ndarray:
    kinds, places = np.zeros(len(reach.kinds), KIND), reach.places
    for name in set(KIND.names or ()) & set(reach.kinds.dtype.names or ()):
        kinds[name] = reach.kinds[name]
    kinds["full"], kinds["room"] = _down(reach.kinds["capacity"] / step), rooms
    away = places["minutes_out"] + places["stop_minutes"] + places["minutes_back"]
    briefest = kinds["loading"] + np.where(reach.serves, away, np.inf).min(axis=1)
    in_a_day = np.floor(kinds["longest_day"] / briefest.clip(min=1e-9) + HAIR)
    kinds["trips"] = np.minimum(np.minimum(reach.kinds["max_trips"], in_a_day), most_stops)
    return kinds


def _legs(roads: np.ndarray, step: float, top: int, exact: bool, skips: bool) -> list[np.ndarray]:
    """Km, minutes and least drops. If stops that round to nothing are skipped, legs are shortest paths."""
    km, minutes, litres = roads["km"], roads["minutes"], roads["least_drop"]
    least = np.ceil(litres / step - 1e-4) if exact else np.floor(litres / step)
    if skips:
        km, minutes = (
            floyd_warshall(csgraph_from_dense(np.where(least <= top, lengths, np.inf), null_value=np.inf))
            for lengths in (km, minutes)
        )
        least = np.where(np.isfinite(km), 0, top + 1)
    least = least.clip(0, top + 1).astype(np.int32)
    np.fill_diagonal(least, top + 1)  # two stops in a row at one client are never better than one
    return [np.ascontiguousarray(m.T) for m in (*np.where(least <= top, (km, minutes), 0.0), least)]
