"""Litres that no plan can deliver.

Each proof sets the other orders aside and gives this one the whole fleet, and every limit is relaxed in the
order's favour. What cannot go even then cannot go at all.
"""

import math
from collections import Counter
from functools import lru_cache
from typing import NamedTuple

from brvrp.analysis.unmet import proof_words as words
from brvrp.analysis.unmet.causes import Reason
from brvrp.analysis.unmet.fleet import Fleet, sizes_for
from brvrp.analysis.unmet.reach import Reach
from brvrp.model import Client, Order, Rules, Truck

SLACK_LITRES = 1e-3
SLACK_MINUTES = 0.25
"""Wider than the checker's tolerances, so that no rounding makes a false proof."""

MOST_TOTALS = 20_000
"""Compartment totals tried before giving up the proof."""

NO_LIMITS = Rules(cut_factor=None, max_hop=None)


class Proof(NamedTuple):
    litres: float
    reason: Reason


class Prover:
    """Narrows the fleet rule by rule. The rule that leaves no truck is the cause."""

    def __init__(self, fleet: Fleet, rules: Rules) -> None:
        self.fleet, self.day, self.rules = fleet, fleet.day, rules
        self.reach = Reach(fleet.day)

    def proof(self, order: Order) -> Proof | None:
        client = self.day.clients[order.client]
        allowed = self.fleet.allowed(client)
        if not allowed:
            return Proof(order.litres, self._no_truck(client))
        carrying = [kind for kind in allowed if sizes_for(kind, order)]
        if not carrying:
            return Proof(order.litres, words.product(order, self.fleet.count(allowed)))
        smallest = {kind.id: min(sizes_for(kind, order)) for kind in carrying}
        least_drop = {name: self.rules.min_fill * size for name, size in smallest.items()}
        fitting = [kind for kind in carrying if least_drop[kind.id] <= order.litres + SLACK_LITRES]
        if not fitting:
            reason = words.too_small(order.litres, min(smallest.values()), self.rules.min_fill)
            return Proof(order.litres, reason)
        drives = self.reach.direct(client)
        if len(able := self._in_time(fitting, order, drives)) < len(fitting):
            able = self._in_time(fitting, order, self.reach.quickest(client, self.rules))
        if not able:
            return Proof(order.litres, self._out_of_reach(fitting, order))
        return self._remainder(able, order)

    def _no_truck(self, client: Client) -> Reason:
        bars: Counter[str] = Counter()
        for kind in self.fleet.kinds:
            bars.update(dict.fromkeys(self.day.access_bars(kind, client), self.fleet.count([kind])))
        return words.no_truck(client, bars, self.day.base_km(client) or 0)

    def _trip_minutes(self, truck: Truck, order: Order, drives: tuple[float, float]) -> tuple[float, float]:
        """The least minutes from loading to the start of unloading, and from there back to the base."""
        least_drop = self.rules.min_fill * min(sizes_for(truck, order))
        unloading = self.day.unloading_minutes(self.day.clients[order.client], least_drop)
        return self.day.scenario.base.load_minutes + drives[0], unloading + drives[1]

    def _in_time(
        self,
        kinds: list[Truck],
        order: Order,
        drives: tuple[float, float],
        window: bool = True,
        ready: bool = True,
    ) -> list[Truck]:
        """The kinds that could make one trip for the order, heeding its window and its ready time or not."""
        span = self.day.clients[order.client].window
        opens, closes = span if span and window else (0, math.inf)

        def in_time(truck: Truck) -> bool:
            there, back = self._trip_minutes(truck, order, drives)
            free, latest = self.day.hours(truck)
            unloads = max(max(free, order.ready if ready else 0) + there, opens)
            late = max(
                unloads - closes, unloads + back - latest, there + back - self.fleet.longest_day(truck)
            )
            return late <= SLACK_MINUTES

        return [] if math.isinf(sum(drives)) else [kind for kind in kinds if in_time(kind)]

    def _out_of_reach(self, kinds: list[Truck], order: Order) -> Reason:
        client = self.day.clients[order.client]
        drives = self.reach.quickest(client, NO_LIMITS)
        if math.isinf(sum(drives)):
            return words.no_road(outward=math.isinf(drives[0]))
        if self._in_time(kinds, order, drives):
            without_cut = self.reach.quickest(client, self.rules.replace(cut_factor=None))
            return words.only_through_others(cut_factor=bool(self._in_time(kinds, order, without_cut)))
        if punctual := self._in_time(kinds, order, drives, ready=False):
            return words.ready_late(order, self._last_loading(punctual, order, drives))
        lasting = self._in_time(kinds, order, drives, window=False, ready=False)
        if lasting and client.window:
            spans = [(self.day.hours(kind), self._trip_minutes(kind, order, drives)) for kind in lasting]
            first = min(free + there for (free, _), (there, _) in spans)
            last = max(latest - back for (_, latest), (_, back) in spans)
            return words.window(client.window, first, last)
        nearest = max(kinds, key=self.fleet.longest_day)
        return words.distance(
            sum(self._trip_minutes(nearest, order, drives)), self.fleet.longest_day(nearest)
        )

    def _last_loading(self, kinds: list[Truck], order: Order, drives: tuple[float, float]) -> float:
        _, closes = self.day.clients[order.client].window or (0, math.inf)
        spans = [(self.day.hours(kind)[1], *self._trip_minutes(kind, order, drives)) for kind in kinds]
        return max(min(closes, latest - back) - there for latest, there, back in spans)

    def _remainder(self, kinds: list[Truck], order: Order) -> Proof | None:
        """What is over once the order is cut into compartments in the best way."""
        fill, once = self.rules.min_fill, self.day.clients[order.client].single_visit
        sizes = tuple(sorted({size for kind in kinds for size in sizes_for(kind, order)}))
        most = most_loadable(sizes, order.litres, fill, repeat=True)
        if once:
            trucks = {tuple(sorted(sizes_for(kind, order))) for kind in kinds}
            at_once = max(most_loadable(truck, order.litres, fill, repeat=False) for truck in trucks)
            if at_once < most - SLACK_LITRES:
                return Proof(order.litres - at_once, words.one_truckload(order, at_once))
        if most < order.litres - SLACK_LITRES:
            return Proof(order.litres - most, words.remainder(order, most, sizes, fill))
        return None


@lru_cache(maxsize=4096)
def most_loadable(sizes: tuple[float, ...], litres: float, min_fill: float, repeat: bool) -> float:
    """An upper bound on how much of an order goes in these compartments, each used once or again and again.

    Compartments that total `t` take anything from `min_fill × t` to `t`, so the largest total that the order
    can fill decides. The bound is exact unless there are too many totals to try.
    """
    if min_fill == 0:
        return litres if repeat else min(litres, sum(sizes))
    ceiling = (litres + SLACK_LITRES) / min_fill
    totals = {0.0}
    for size in reversed(sizes):
        fresh = totals
        while fresh := {round(total + size, 9) for total in fresh if total + size <= ceiling} - totals:
            totals |= fresh
            if max(fresh) >= litres or len(totals) > MOST_TOTALS:
                return litres if repeat else min(litres, sum(sizes))
            if not repeat:
                break
    return max(totals)
