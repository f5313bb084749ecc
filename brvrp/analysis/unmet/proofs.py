"""Litres that no plan can deliver.

Each proof sets the other orders aside and gives this one the whole fleet, and every limit is relaxed in the
order's favour. What cannot go even then cannot go at all. Marks and a tolerance allow more, so both are
counted in full. Bays and urgent orders only matter among several orders, so they prove nothing.
"""

import math
from collections import Counter
from typing import NamedTuple

from brvrp.analysis.lifting import Lifter
from brvrp.analysis.unmet import proof_words as words
from brvrp.analysis.unmet import volumes
from brvrp.analysis.unmet.causes import Reason, UnmetCause
from brvrp.analysis.unmet.fleet import Fleet
from brvrp.analysis.unmet.least_times import LeastTimes
from brvrp.analysis.unmet.phrases import odd_volume_cause
from brvrp.analysis.unmet.reach import Drives, Reach
from brvrp.analysis.unmet.volumes import SLACK_LITRES, Levels, carrying
from brvrp.model import Client, Day, Order, Rules, Truck

NO_LIMITS = Rules(cut_factor=None, max_hop=None)
TIME_TAKERS = (("reserve",), ("loading",), ("meal",), ("rest",), ("rest", "meal"))
"""The rules to lift, in turn, to see whether they are what makes a trip too long. The first is named."""


class Proof(NamedTuple):
    litres: float
    reason: Reason


class Prover:
    """Narrows the fleet rule by rule. The rule that leaves no truck is the cause."""

    def __init__(self, fleet: Fleet, lifter: Lifter, reach: Reach) -> None:
        self.fleet, self.day, self.rules, self.reach = fleet, fleet.day, lifter.rules, reach
        self.lifter, self.times = lifter, LeastTimes(fleet, lifter.rules)
        self._lifted: dict[tuple[str, ...], LeastTimes] = {}

    def proof(self, order: Order) -> Proof | None:
        client = self.day.clients[order.client]
        allowed = self.fleet.allowed(client)
        if not allowed:
            return Proof(order.litres, self._no_truck(client))
        kinds = [kind for kind in allowed if carrying(kind, order)]
        if not kinds:
            return Proof(order.litres, words.product(order, self.fleet.count(allowed)))
        fitting = [kind for kind in kinds if self._levels(kind, order)]
        if not fitting:
            return Proof(order.litres, self._why_only(0, kinds, order))
        if len(able := self.times.in_time(fitting, order, self.reach.direct(client))) < len(fitting):
            able = self.times.in_time(fitting, order, self.reach.quickest(client, self.rules))
        if not able:
            return Proof(order.litres, self._out_of_reach(fitting, order))
        if (most := self._most(able, order, client.single_visit)) >= order.litres - SLACK_LITRES:
            return None
        reason = self._why_only(most, able, order)
        return (
            Proof(order.litres, words.never_whole(reason))
            if order.whole
            else Proof(order.litres - most, reason)
        )

    def _no_truck(self, client: Client) -> Reason:
        bars: Counter[str] = Counter()
        for kind in self.fleet.kinds:
            bars.update(dict.fromkeys(self.day.access_bars(kind, client), self.fleet.count([kind])))
        return words.no_truck(client, bars, self.day.base_km(client) or 0)

    def _out_of_reach(self, kinds: list[Truck], order: Order) -> Reason:
        client, times = self.day.clients[order.client], self.times
        drives = self.reach.quickest(client, NO_LIMITS)
        if not drives.possible:
            return words.no_road(outward=math.isinf(drives.out))
        if times.in_time(kinds, order, drives):
            without_cut = self.reach.quickest(client, self.rules.replace(cut_factor=None))
            return words.only_through_others(cut_factor=bool(times.in_time(kinds, order, without_cut)))
        if reason := self._time_taker(kinds, order, drives):
            return reason
        if punctual := times.in_time(kinds, order, drives, ready=False):
            return words.ready_late(order, max(times.last_loading(kind, order, drives) for kind in punctual))
        if lasting := times.in_time(kinds, order, drives, window=False, ready=False):
            first = min(self.day.hours(k)[0] + times.of(k, order, drives).route_there for k in lasting)
            last = max(times.latest_unloading(kind, order, drives) for kind in lasting)
            return words.window(client.all_windows, first, last, self.rules.reserve)
        nearest = max(kinds, key=self.fleet.longest_day)
        minutes = max(self.fleet.longest_day(nearest) - self.rules.reserve, 0)
        return words.distance(times.of(nearest, order, drives).route, minutes)

    def _time_taker(self, kinds: list[Truck], order: Order, drives: Drives) -> Reason | None:
        for rules in TIME_TAKERS:
            if rules not in self._lifted:
                scenario, levers = self.lifter.day(*rules)
                self._lifted[rules] = LeastTimes(Fleet(Day(scenario, levers)), levers)
            for kind in self._lifted[rules].in_time(kinds, order, drives):
                bare, full = (
                    times.of(kind, order, drives).route for times in (self._lifted[rules], self.times)
                )
                more = self.rules.reserve if rules == ("reserve",) else full - bare
                return words.no_time_for(UnmetCause[rules[0]], bare, more)
        return None

    def _ceiling(self, kind: Truck, order: Order, weighed: bool) -> float:
        """The most that one trip of this kind may bring."""
        return min(
            order.most_litres, volumes.payload(self.day.scenario, kind, order) if weighed else math.inf
        )

    def _levels(self, kind: Truck, order: Order, weighed: bool = True) -> tuple[Levels, ...]:
        return volumes.levels_of(kind, order, self.rules.min_fill, self._ceiling(kind, order, weighed))

    def _most(self, kinds: list[Truck], order: Order, once: bool, weighed: bool = True) -> float:
        """The most of the order that goes, when it is cut into compartments in the best way."""
        if once:
            trips = {(self._levels(k, order, weighed), self._ceiling(k, order, weighed)) for k in kinds}
            return max(volumes.most_in_one_trip(levels, order.litres, most) for levels, most in trips)
        levels = {level for kind in kinds for own in self._levels(kind, order, weighed) for level in own}
        return volumes.most_in_any_trips(tuple(sorted(levels)), order.litres, order.most_litres)

    def _why_only(self, most: float, kinds: list[Truck], order: Order) -> Reason:
        scenario, fill, once = (
            self.day.scenario,
            self.rules.min_fill,
            self.day.clients[order.client].single_visit,
        )
        if scenario.densities and self._most(kinds, order, once, weighed=False) > most + SLACK_LITRES:
            payload = max(min(volumes.payload(scenario, k, order), k.capacity) for k in kinds)
            return words.too_heavy(order, scenario.densities[order.product], payload, most)
        if once and most:
            room = max(sum(part.litres for part in carrying(kind, order)) for kind in kinds)
            if room < order.litres or self._most(kinds, order, once=False) > most + SLACK_LITRES:
                return words.one_truckload(order, most)
        parts = [part for kind in kinds for part in carrying(kind, order)]
        if odd_volume_cause(order, parts) is not UnmetCause.compartments:
            levels = {
                level for kind in kinds for own in volumes.levels_of(kind, order, fill) for level in own
            }
            return words.no_such_total(
                order, most, volumes.least_total(tuple(levels), order.litres), parts, fill
            )
        sizes = sorted({part.litres for part in parts})
        return (
            words.remainder(order, most, sizes, fill)
            if most
            else words.too_small(order.litres, sizes[0], fill)
        )
