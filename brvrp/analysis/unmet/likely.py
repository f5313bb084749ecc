"""What stands in the way in this plan, for litres that another plan might deliver."""

from brvrp.analysis.unmet import likely_words as words
from brvrp.analysis.unmet.causes import Reason
from brvrp.analysis.unmet.fleet import Fleet, loadable, sizes_for
from brvrp.analysis.unmet.openings import Opening, Openings
from brvrp.model import Order, Plan, Report
from brvrp.model.day import BASE


class Guesser:
    """Tries to add the litres to the plan. The cause is what that would cost, or what prevents it."""

    def __init__(self, fleet: Fleet, plan: Plan, report: Report) -> None:
        self.fleet, self.day, self.min_fill = fleet, fleet.day, plan.rules.min_fill
        replanned_at = plan.stats.get("replanned_at")
        self.not_before = replanned_at if isinstance(replanned_at, int | float) else 0
        self.openings = Openings(fleet, plan, report, self.not_before)

    def reason(self, order: Order, litres: float) -> Reason:
        client = self.day.clients[order.client]
        allowed = self.fleet.allowed(client)
        able = [kind for kind in allowed if loadable(sizes_for(kind, order), litres, self.min_fill)]
        if not able:
            smallest = min(size for kind in allowed for size in sizes_for(kind, order))
            return words.leftover(litres, smallest, self.min_fill)
        found = [*self.openings.on_planned_trips(order, litres), self.openings.on_new_trip(order, litres)]
        ranked = sorted(filter(None, found), key=self.openings.balance)
        if ranked:
            return self._passed_over(ranked)
        if client.single_visit and self.openings.visits[client.id]:
            return words.visited(self.day.demand(client), max(kind.capacity for kind in allowed))
        place = self.day.place[client.id]
        out, back = self.day.road(BASE, place), self.day.road(place, BASE)
        if out is None or back is None:
            return words.no_direct_road()
        if client.window and self.openings.on_new_trip(order, litres, window=False):
            return words.busy_in_window(client.window)
        drop = min(loadable([min(sizes_for(kind, order))], litres, self.min_fill) for kind in able)
        minutes = (
            self.day.scenario.base.load_minutes + out[1] + self.day.unloading_minutes(client, drop) + back[1]
        )
        last_loading = max(self.day.hours(kind)[1] for kind in able) - minutes
        if 0 <= last_loading < self.not_before:
            return words.replanned_late(self.not_before, last_loading)
        return words.fleet_time(self.fleet.count(able), minutes)

    def _passed_over(self, ranked: list[Opening]) -> Reason:
        """Why the plan does not use any of these openings, the cheapest first."""
        legal = next((opening for opening in ranked if not opening.bars), None)
        if legal is None:
            return words.barred(ranked[0])
        if self.openings.balance(legal) < 0:
            return words.missed(legal)
        barred = ranked[0] if self.openings.balance(ranked[0]) < 0 else None
        return words.outweighed(legal, self.openings.worth(legal.litres), barred)
