"""Plans a short fleet by diving in the master problem of whole truck-days.

Which clients go without, and which trucks go far, is more than small steps can settle. The linear programme
settles it for the whole fleet at once. A *dive* gives one truck after another a day that the programme
favours, and solves it again for what is left. Annealing then mends the last few, where it is a poor guide.
The first dive plans every truck, and each later one a few, mostly those whose days are worth least.
"""

from collections import defaultdict
from collections.abc import Callable
from contextlib import suppress
from functools import cache, partial
from typing import NamedTuple

import numpy as np

from brvrp.solvers.core.arrays import BARRED, TINY, DayArrays
from brvrp.solvers.core.routes import STOP
from brvrp.solvers.highs import HighsError
from brvrp.solvers.master import Master, TruckDay
from brvrp.solvers.master.drops import Drops, TooLargeError
from brvrp.solvers.master.fleet import TICKS, Fleet
from brvrp.solvers.master.trips import Trips
from brvrp.solvers.search import cooling
from brvrp.solvers.search.problem import Found, Problem, served
from brvrp.solvers.search.worker import Worker


class Effort(NamedTuple):
    searches: int
    """For new trips, at most."""
    solves: int
    """After each."""
    gap: float
    """That is close enough, as a share of the price of all the demand."""


TRIAL, AT_FIRST = Effort(4, 6, 8e-3), Effort(36, 6, 8e-3)
AFTER_CUTS, AFTER_A_DAY = Effort(4, 6, 2e-3), Effort(2, 4, 1e-3)
CUTS, SLOTS = 2, 2
USUAL_SEARCHES = 18
"""For the first programme. There is no dive if the `TRIAL` shows that so many would end after `FIRST_BY`."""
FIRST_BY, DIVED_BY = 0.55, 0.92
"""Shares of the budget: for the first programme, and for any dive."""
LEGS_A_STEP, STEPS_A_SOLVE = 600, 400
"""What the master's work counts for, against a budget in steps."""
MOST_CLIENTS = 250
NEAR_CLIENTS, NEAR_BASES = 15, 2
"""The master's trips go on only to so many clients near by or on the way, and load at so many bases."""
MARGIN = 1.0
"""Minutes off each route in the master, which rounds its trips down."""
QUEUE = 30.0
"""The overtime that waiting for bays may add to a day that is taken. Annealing works it off."""
FREED, MORE_FREED, LAST_TRUCKS = (6, 11), 0.7, 4
"""Trucks: the range that a later dive plans, more for each in a row that gained nothing, and the last."""
NOISE, SURE, TRIED = 0.3, 0.7, 60
"""Columns are tried by their shares, each lowered at random, and large trucks first: the small ones fill gaps
better. All that are `SURE` are taken at once."""
LAST_STEPS, ALL_STEPS = 900, 3000
"""Of annealing after a dive: for each of the last trucks, and then for all together."""
WORSE, HOPELESS = 4e-4, 1e-3
"""Shares of the price of all the demand. The next dive may start from a plan that is worse by the first, and
a dive is given up once its programme is worse by the second."""


class Diver:
    master: Master
    kinds: dict[int, int]
    """By truck, for those that can deliver anything."""

    def __init__(self, worker: Worker) -> None:
        self.worker, self.problem = worker, worker.problem
        problem, steps = self.problem, worker.budget.expected_steps
        self.stake = problem.prices.unmet * problem.day.orders["litres"].sum()
        self._search_steps = _legs(problem) / LEGS_A_STEP
        needed = USUAL_SEARCHES * (self._search_steps + TRIAL.solves * STEPS_A_SOLVE)
        small = len(problem.clients) <= MOST_CLIENTS and needed < FIRST_BY * steps
        self.possible = small and problem.start.is_free and not problem.day.trucks["not_before"].any()
        self.failure: str | None = None
        self.current, self.stalled = worker.best, 0
        self._loss: Callable[[TruckDay], float] | None = None
        self._trips = dict[tuple[int, ...], int]()

    def warm_up(self) -> None:
        """Load the master's kernels, on a day of one truck and one client."""
        if self.possible:
            day, first = self.problem.day, len(self.problem.day.bases)
            allowed, may = day.allowed.copy(), day.allowed[:, first:] & (day.trucks["max_trips"][:, None] > 0)
            allowed[:, first:] = may & (may.cumsum().reshape(may.shape) == 1)
            with suppress(TooLargeError):
                if (fleet := Fleet(day._replace(allowed=allowed))).outlets:
                    Master(fleet, self.problem.prices).warm_up()

    def suits(self, found: Found) -> bool:
        return self.possible and self.problem.lacks_trucks(found)

    def search(self, best: Found, until: float) -> None:
        """While it `suits` the worker's best plan. A dive that has begun is finished."""
        worker = self.worker
        try:
            if self._loss is None:
                self.possible = self._begin()
                self.current = self._dive(best, list(self.kinds)) if self.possible else best
            elif best.cost < self.current.cost - WORSE * self.stake:
                self.current, self.stalled = best, 0
            while worker.spent < until and self.suits(worker.best):
                found = self._dive(self.current, freed := self._choose_trucks())
                change, afresh = found.cost - self.current.cost, len(freed) == len(self.kinds)
                self.stalled = 0 if change < -WORSE * self.stake or afresh else self.stalled + 1
                if change < WORSE * self.stake or afresh:
                    self.current = found
        except TooLargeError:
            self.possible = False
        except HighsError as error:  # annealing goes on alone, and the plan says so
            self.failure, self.possible = str(error), False

    def _begin(self) -> bool:
        """Solve the programme for the whole fleet. False if that would take too long."""
        worker, fleet = self.worker, Fleet(_narrowed(self.problem.day), MARGIN)
        self.kinds = {truck: kind for kind, same in enumerate(fleet.trucks) for truck in same}
        if not any(len(one.stops) for one in fleet.outlets) or len(self.kinds) <= LAST_TRUCKS:
            return False
        self.master = Master(fleet, self.problem.scale.in_master())
        self._drop = cache(partial(_find_drop, fleet.drops))
        trial_by = worker.spent + (FIRST_BY - worker.spent) * TRIAL.searches / USUAL_SEARCHES
        if not self._solve(TRIAL, trial_by) or worker.spent >= trial_by:
            return False
        self._solve(AT_FIRST, FIRST_BY)
        for _ in range(CUTS):
            if worker.spent < FIRST_BY:
                self.master.add_cuts()
                self._solve(AFTER_CUTS, FIRST_BY)
        self._loss = self.master.loss_gauge()
        return True

    def _choose_trucks(self) -> list[int]:
        """Last come those that share a whole order: no day that holds only a part of one can be taken."""
        assert self._loss is not None
        days, chance = self._days_of(self.current), self.worker.chance
        losses = np.array([self._loss(day) for day in days.values()])
        losses += abs(losses).mean() * chance.gumbel(size=len(losses))
        carries = np.array([self.master.litres_of(day) > 0 for day in days.values()])
        shares = carries[:, (carries.sum(axis=0) > 1) & (self.problem.day.orders["whole"] > 0)].any(axis=1)
        count = chance.integers(*FREED) + int(MORE_FREED * self.stalled)
        return [list(days)[n] for n in np.lexsort((-losses, shares))[:count]]

    def _dive(self, found: Found, freed: list[int]) -> Found:
        """The freed trucks' own days stay on offer, unless all are freed."""
        worker, master, limit = self.worker, self.master, np.inf
        if len(freed) < len(self.kinds):
            before = self._days_of(found)
            master.add_columns([before[truck] for truck in freed])
            limit = master.cost_of(list(before.values())) + HOPELESS * self.stake
        worker.start_from(found.without(freed))
        taken = {truck: day for truck, day in self._days_of(worker.latest).items() if truck not in freed}
        master.set_taken(list(taken.values()))
        while len(taken) < len(self.kinds) and worker.spent < DIVED_BY and self._solve(AFTER_A_DAY, DIVED_BY):
            if master.value > limit:
                return found
            if not self._take_days(taken):
                break
        kept, routes = list(taken)[: len(self.kinds) - LAST_TRUCKS], worker.state.routes
        loose = np.delete(served(self.problem.day, routes), kept, axis=0)
        seeds = np.union1d(np.flatnonzero(worker.state.clients["unmet_at"]), loose.nonzero()[1])
        if len(seeds):
            worker.freeze([truck for truck in kept if not routes.tallies["overtime"][truck]])
            worker.anneal(cooling.FILL, worker.after(LAST_STEPS * (len(self.kinds) - len(kept))), seeds)
            worker.freeze([])
        worker.anneal(cooling.TIGHTEN, worker.after(ALL_STEPS))
        return worker.latest

    def _solve(self, effort: Effort, until: float) -> bool:
        """Generate columns. False if the programme is left with no solution."""
        worker, master, close = self.worker, self.master, effort.gap * self.stake

        def solved() -> bool:
            worker.count_steps(STEPS_A_SOLVE)
            return master.solve()

        for _ in range(effort.searches):
            master.find_trips(SLOTS, lambda: bool(worker.budget.halt[0]))
            worker.count_steps(self._search_steps * master.left.sum() / master.fleet.drops.most_litres.sum())
            if not solved():
                return False
            if (gap := master.value - master.estimate) < close or worker.spent >= until:
                break
            for _ in range(effort.solves):
                if not (master.add_days() and solved()) or worker.budget.halt[0]:
                    break
                if master.value - master.estimate < max(gap / 3, close / 2):
                    break
        return True

    def _take_days(self, taken: dict[int, TruckDay]) -> bool:
        """Add the best day that a truck can lawfully drive, and any that are sure. False if there is none."""
        master, before, shares = self.master, len(taken), self.master.shares
        sizes = self.problem.day.trucks["capacity"][[same[0] for same in master.fleet.trucks]]
        ranks = shares * self.worker.chance.uniform(1 - NOISE, 1, len(shares))
        ranks *= (sizes[[day.kind for day in master.columns]] / sizes.max()) ** 2
        for column in np.argsort(-np.where(shares < SURE, ranks, 1 + shares))[:TRIED]:
            if len(taken) > before and shares[column] < SURE:
                break
            day = master.columns[column]
            truck = next((one for one in master.fleet.trucks[day.kind] if one not in taken), None)
            litres = master.litres_of(day)
            if truck is not None and litres.any() and (litres <= master.left + TINY).all():
                trips = [trip for trip in map(master.stops, day.trips) if trip[1]]
                if self.worker.take_day(truck, trips, litres.sum() - 1, QUEUE):
                    taken[truck] = day
                    master.set_taken(list(taken.values()))
        return len(taken) > before

    def _days_of(self, found: Found) -> dict[int, TruckDay]:
        """The routes as days of the master. Their trips have no length there, and so fit no other day."""
        master, routes, days, new = self.master, found.routes, {}, dict[tuple[int, ...], float]()
        for truck, kind in self.kinds.items():
            visits, tally = routes.visits[truck, : routes.tallies["visits"][truck]], routes.tallies[truck]
            loads, trips = routes.loads[truck, : tally["loads"]], []
            drops = defaultdict[tuple[int, int], list[int]](list)
            for trip, base, place in visits[visits["kind"] == STOP][["trip", "base", "place"]].tolist():
                own = loads[(loads["trip"] == trip) & (loads["place"] == place)]
                drops[trip, base].insert(0, self._drop(place, tuple(own[["order", "litres"]].tolist())))
            for (_, base), made in drops.items():
                blanks = [0] * (master.trips.drops.shape[1] - len(made))
                if (key := (master.fleet.loads_at[kind, base], *made, *blanks)) not in self._trips:
                    self._trips[key], new[key] = len(master.trips.outlet) + len(new), self._km(base, made)
                trips.append(self._trips[key])
            days[truck] = TruckDay(
                kind, tuple(trips), master.night_cost(kind, tally["nights"], tally["next_day"])
            )
        if new:
            table, km = np.array(list(new)), np.array(list(new.values()))
            ticks = np.full((len(new), master.fleet.ends), TICKS)
            master.add_trips(Trips(table[:, 0], table[:, 1:], ticks, 0 * table[:, 1:], km, 0 * km))
        return days

    def _km(self, base: int, drops: list[int]) -> float:
        """From this base, to the drops from the last to the first, and on to the nearest base."""
        km, bases = self.problem.day.roads["km"], len(self.problem.day.bases)
        places = [*(self.master.fleet.drops.place[drops] + bases - 1), base]
        return float(km[places[1:], places[:-1]].sum() + km[places[0], :bases].min())


def _find_drop(drops: Drops, place: int, loads: tuple[tuple[int, float], ...]) -> int:
    """The master's drop that is most like these loads, each an order and its litres."""
    orders, litres = zip(*loads, strict=True)
    own = np.flatnonzero(np.isin(drops.place, (0, place - len(drops.day.bases) + 1)))
    apart = abs(drops.most[own].toarray() - np.bincount(orders, litres, len(drops.owner)))
    return int(own[apart.sum(axis=1).argmin()])


def _legs(problem: Problem) -> float:
    """Roughly how many a search for trips looks at: pairs of clients, for each way to be partly unloaded."""
    day, bases = problem.day, len(problem.day.bases)
    ways = np.multiply.reduceat(day.groups["count"] + 1.0, day.trucks["first_group"])
    clients = len(problem.clients) * min(NEAR_BASES / bases, 1)
    return float(ways[np.unique(problem.data.layout)].sum() * bases * clients**2)


def _narrowed(day: DayArrays) -> DayArrays:
    """Without the legs and bases that good trips seldom use, so that trips are quickly found."""
    roads, first = day.roads.copy(), len(day.bases)
    km, from_base = roads["km"][first:, first:], day.places["base_km"][first:]
    near = np.zeros(km.shape, bool)
    for apart in (km, km + from_base - from_base[:, None]):  # near by, and on the way there
        near |= apart.argsort(axis=1, kind="stable").argsort(axis=1) <= NEAR_CLIENTS
    roads["least_drop"][first:, first:][~(near | near.T)] = BARRED
    owners = np.repeat(np.arange(len(day.places)), day.places["end_order"] - day.places["first_order"])
    return day._replace(roads=roads, offers=day.offers & (day.supplies["rank"][:, owners] < NEAR_BASES))
