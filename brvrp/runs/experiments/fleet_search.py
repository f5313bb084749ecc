"""The smallest fleet that delivers a share of the litres, found by bisection.

Each step is an experiment, and follows from the results of those before it, so a search resumes anywhere.

1. Today's fleet is tried, and doubled until it is enough, or until doubling no longer helps.
2. The size is halved between the smallest fleet that was enough and the largest that was not. The trucks that
   stay are those that did most in the former's plans, so the mix of bases and types changes with the size.
3. The smallest of many fleets may have been lucky, so it must be enough on fresh seeds too. If it is not, the
   search goes on above it.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from brvrp.model import Day, InputError, Settings, Truck
from brvrp.model.scenario import MAX_TRUCKS
from brvrp.model.stranding import require_fill_choice
from brvrp.runs.experiments.answers import Answer, runs_in_litres
from brvrp.runs.experiments.cases import PAIRS, TODAY, Case, read_case, seeds_for, with_budget
from brvrp.runs.experiments.conclusions import Difference
from brvrp.runs.experiments.design import Days, Design, Variant, make_design
from brvrp.runs.experiments.fleets import layout, working
from brvrp.runs.experiments.stored import Experiment
from brvrp.runs.status import Status

TARGET = 99.0
LEAST_PROGRESS = 0.1
"""Of what is missing, or of what is delivered if that is less. A doubling that gains less is the last."""
FRESH = 2
"""A confirmation has this many times the seeds of a step."""
PAIRS_A_FLEET = PAIRS // FRESH

Fleet = tuple[Truck, ...]


def first_step(
    days: Days,
    target: float = TARGET,
    settings: Settings | None = None,
    *,
    case: Case | None = None,
    runs: int | None = None,
) -> Design:
    """Tries the largest working fleet of any of the days, on them all. `target` is a percentage."""
    own = with_budget(days, settings)
    if not 1 < target <= 100:
        raise InputError.of(
            "the target is a percentage, above 1 and at most 100, such as 99",
            "a meta é uma porcentagem, acima de 1 e no máximo 100, como 99",
        )
    for day in days.values():
        require_fill_choice(day, own)
    base = (
        read_case(case, days, own) if case else Variant(label=TODAY, settings=own.replace(fill_chosen=True))
    )
    then = [base.day(day) for day in days.values()]
    fleet = tuple(truck.replace(free_at=0) for truck in max(map(working, then), key=len))
    if not fleet or not any(order.litres for day in then for order in day.orders):
        raise InputError.of("the days need orders and trucks", "os dias precisam de pedidos e caminhões")
    variant, seeds = base.replace(label=_label(fleet), fleet=fleet), seeds_for(days, runs, PAIRS_A_FLEET)
    for label, day in days.items():
        try:
            variant.day(day)
        except InputError as error:
            raise InputError(error.faults[:1]).in_file(label) from None
    own.replace(seed=own.seed + (1 + FRESH) * seeds)  # refuses a last seed that is out of range
    later = _runs_to_come(len(fleet), len(days) * seeds)
    return make_design("fleet", days, [variant], seeds, None, target=target, later_runs=later, today=own)


def _label(fleet: Fleet, nth: int = 0) -> str:
    return f"fleet of {len(fleet)}" + "'" * nth


def _runs_to_come(gap: int, runs_a_fleet: int) -> int:
    """Two fleets at each halving, and today beside the one that is confirmed."""
    return 2 * runs_a_fleet * (math.ceil(math.log2(max(gap, 1))) + FRESH)


@dataclass(frozen=True)
class Tried:
    """A fleet's runs in one step. `service` is the percentage of all the days' litres that they deliver."""

    step: Experiment
    variant: int
    fleet: Fleet
    service: float
    low: float
    high: float
    worst_day: float

    @property
    def fresh(self) -> bool:
        return self.step.design.variants[0].fleet is None

    @property
    def enough(self) -> bool:
        return self.service >= self.step.design.target - 1e-9


def _tried(step: Experiment) -> Iterator[Tried]:
    runs, design = runs_in_litres(step), step.design
    for place, variant in enumerate(design.variants):
        if variant.fleet:
            ordered, unmet = (runs[name].to_numpy()[design.numbers(place)] for name in ("ordered", "unmet"))
            share = unmet.sum() / ordered.sum()
            # The interval of a ratio of sums is that of its residuals.
            spread = Difference.pooled(unmet, share * ordered).high / ordered.mean()
            worst = (unmet.sum(axis=1) / np.maximum(ordered.sum(axis=1), 1)).max()
            missing = np.clip([share, share + spread, share - spread, worst], 0, 1)
            yield Tried(step, place, variant.fleet, *(100 * (1 - missing)).tolist())


@dataclass(frozen=True)
class FleetSearch:
    """A search as it stood when it was read."""

    steps: Sequence[Experiment]

    @classmethod
    def of(cls, step: Experiment) -> Self:
        return cls(step.stages())

    @property
    def target(self) -> float:
        return self.steps[0].design.target

    @property
    def today(self) -> list[Truck]:
        """The largest working fleet of any of the days."""
        return max(map(working, self.steps[0].days.values()), key=len)

    @property
    def status(self) -> Status:
        """It is not done between two steps."""
        last = self.steps[-1]
        return (
            last.why_unfinished
            if last.status is Status.done and last.complete and not self.ended
            else last.status
        )

    @cached_property
    def tried(self) -> list[Tried]:
        """Of the steps that are complete, in order."""
        return [one for step in self.steps if step.complete for one in _tried(step)]

    @cached_property
    def ended(self) -> bool:
        return self.steps[-1].complete and self.next_step() is None

    @cached_property
    def _latest(self) -> dict[Fleet, Tried]:
        """Fresh seeds overrule the others."""
        return {one.fleet: one for one in self.tried}

    @cached_property
    def _smallest(self) -> Tried | None:
        enough = (one for one in self._latest.values() if one.enough)
        return min(enough, key=lambda one: (len(one.fleet), not one.fresh, -one.service), default=None)

    @property
    def found(self) -> Tried | None:
        """`None` until the search has ended, and if no fleet reaches the target."""
        return self._smallest if self.ended else None

    @property
    def answer(self) -> Answer | None:
        """The fleet that was found, against today."""
        return Answer(self.found.step) if self.found else None

    def best(self, size: int | None = None) -> Tried | None:
        """The fleet that delivers most, of this size or of any."""
        own = (one for one in self._latest.values() if size in (None, len(one.fleet)))
        return max(own, key=lambda one: (round(one.service, 1), -len(one.fleet)), default=None)

    def next_step(self) -> Design | None:
        """After a step that is complete; `None` at the end."""
        if (enough := self._smallest) is None:
            return self._doubling()
        top, grown = len(enough.fleet), self._grown
        # The mix of a fleet that only grew may be poor, so its failure says nothing of its size.
        failed = [len(fleet) for fleet in self._latest if len(fleet) < top and fleet not in grown]
        size = min(max(failed, default=0), top - 2)
        ranked = _rankings(next(one for one in self.tried if one.fleet == enough.fleet))
        while not enough.fresh and 0 < (size := (size + top) // 2) < top:
            fewer = (tuple(enough.fleet[n] for n in sorted(places[:size])) for places in ranked)
            if untried := [fleet for fleet in dict.fromkeys(fewer) if fleet not in self._latest]:
                return self._step(untried, top - size)
            if size == top - 1:
                break
        return None if enough.fresh else self._confirmation(enough.fleet)

    @cached_property
    def _grown(self) -> list[Fleet]:
        """Today's fleet, and those of its doublings that were tried."""
        fleets = [self.tried[0].fleet]
        while (larger := self._doubled(fleets[-1])) in self._latest:
            fleets.append(larger)
        return fleets

    def _doubled(self, fleet: Fleet) -> Fleet:
        """A base that has no truck gets one of each type."""
        empty = sorted(self._bases - {truck.home for truck in fleet})
        types = {layout(truck): truck for truck in fleet}.values()
        return (*fleet, *fleet, *(truck.replace(home=base) for base in empty for truck in types))

    @cached_property
    def _bases(self) -> set[str]:
        """Those that every day has."""
        first = self.steps[0]
        return set.intersection(
            *({b.id for b in first.scenario(n).bases} for n, *_ in first.design.numbers(0))
        )

    def _doubling(self) -> Design | None:
        *before, now = (self._latest[fleet].service for fleet in self._grown)
        larger = self._doubled(self._grown[-1])
        stalled = before and now - before[-1] <= LEAST_PROGRESS * min(self.target - before[-1], before[-1])
        return None if stalled or len(larger) > MAX_TRUCKS else self._step([larger], len(larger))

    def _step(self, fleets: Sequence[Fleet], gap: int) -> Design:
        first = self.steps[0].design
        variants = [
            first.variants[0].replace(label=_label(one, n), fleet=one) for n, one in enumerate(fleets)
        ]
        return first.replace(variants=variants, later_runs=_runs_to_come(gap, first.size))

    def _confirmation(self, fleet: Fleet) -> Design:
        first = self.steps[0].design
        assert first.today
        seed, own = first.today.seed + first.runs, first.variants[0]
        today = Variant(label=TODAY, settings=first.today.replace(seed=seed))
        then = own.replace(label=_label(fleet), fleet=fleet, settings=own.settings.replace(seed=seed))
        return first.replace(variants=[today, then], runs=FRESH * first.runs, later_runs=0)


def _rankings(tried: Tried) -> list[list[int]]:
    """The places of its trucks, the most useful first: by litres, and by litres × km, which favours far work.

    Trucks that are alike take turns by chance, so in each plan the first of them is credited with the most.
    """
    alike = defaultdict(list)
    for place, truck in enumerate(tried.fleet):
        alike[truck.replace(id="any", driver_name=None, carrier=None, cost=None)].append(place)
    done = np.zeros((len(tried.fleet), 2))
    for number in np.ravel(tried.step.design.numbers(tried.variant)).tolist():
        day, own = Day(tried.step.scenario(number)), np.zeros_like(done)
        places = {id: place for place, id in enumerate(day.trucks)}
        for route in tried.step.plan(number).routes:
            for trip in route.trips:
                base = day.base_of(day.trucks[route.truck], trip.base)
                for stop in trip.stops:
                    litres = sum(load.litres for load in stop.loads)
                    km = day.base_km(day.clients[stop.client], base) or 0
                    own[places[route.truck]] += litres, litres * km
        for group in alike.values():
            done[group] -= np.sort(-own[group], axis=0)
    return np.argsort(-done, axis=0, kind="stable").T.tolist()
