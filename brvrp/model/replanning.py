"""What a plan's `dispatch` has settled, and what it leaves for an edit or a search to decide."""

from itertools import pairwise

from brvrp.model.day import Day
from brvrp.model.parameters import CLOCK_SLACK, EPS
from brvrp.model.plan import Break, Dispatch, Plan, Route
from brvrp.model.scenario import Base, Order, Scenario
from brvrp.model.walk import Walk


def past(day: Day, route: Route, dispatch: Dispatch) -> Route | None:
    """The trips that have started, with the breaks on them or already begun; `None` if none has."""
    if not (count := dispatch.started(route)):
        return None
    route = with_standing(day, route, dispatch)
    until = max(Walk(day, [route]).trip_figures[count - 1].end, dispatch.at) - CLOCK_SLACK
    return route.replace(trips=route.trips[:count], breaks=[b for b in route.breaks if b.start < until])


def arrival(day: Day, route: Route) -> float:
    """When the last trip ends: at the last base of its `via`, or else at home."""
    legs, via = Walk(day, [route]).legs, route.trips[-1].via
    return legs[-2 if via and via[-1] != legs[-1].destination.id else -1].arrive


def with_standing(day: Day, route: Route, dispatch: Dispatch) -> Route:
    """Lists as breaks the time for which the truck has stood at a base since its last started trip.

    A truck drives as soon as it is free, so it would otherwise set out for another base in the past.
    """
    begun = route.replace(trips=route.trips[: dispatch.started(route)])
    if len(day.bases) == 1 or not begun.trips or not (begun.trips[-1].via or begun.trips[-1].breakdown):
        return route
    since, now, clock = arrival(day, begun), dispatch.at, Walk(day, [begun]).routes[0]
    stood = [pause for pause in route.breaks if since - CLOCK_SLACK <= pause.start < now - CLOCK_SLACK]
    if stood and (last := max(stood, key=lambda pause: pause.start)).start + last.minutes > now + CLOCK_SLACK:
        stood.remove(last)  # it is under way, and is finished
        now = last.start
    before = [event.kind for event in clock.breaks if event.start < since - CLOCK_SLACK]
    if since > now - CLOCK_SLACK or "night" in before or any(pause.night for pause in stood):
        return route
    opens, closes = (clock.first + minutes for minutes in clock.limits.meal_window)
    times, meal = [since, now], max(since, opens)
    if clock.limits.meal and "meal" not in before and meal < min(now, closes + CLOCK_SLACK):
        too_late_for_another = closes < now == dispatch.at
        times = [since, meal, max(now, meal + clock.limits.meal) if too_late_for_another else now]
    pauses = (Break(start=a, minutes=b - a) for a, b in pairwise(times) if b - a > CLOCK_SLACK)
    breaks = sorted([*(p for p in route.breaks if p not in stood), *pauses], key=lambda pause: pause.start)
    return route.replace(breaks=breaks)


def day_left(scenario: Scenario, plan: Plan) -> Scenario:
    """The day as a search may use it: less what was removed by hand, and with no more stock than has been
    loaded where a base is closed or has run out."""
    dispatch, removed = plan.dispatch, plan.dispatch.removed
    halts = [incident for incident in dispatch.in_force() if incident.base]
    if not (removed or halts):
        return scenario
    begun = [route.replace(trips=route.trips[: dispatch.started(route)]) for route in plan.routes]
    drawn = Walk(Day(scenario, plan.rules), begun).drawn

    def stocked(base: Base) -> Base:
        products = {order.product for order in scenario.orders}
        gone = [p for one in halts if one.base == base.id for p in products if one.product in (None, p)]
        return base.replace(stock=(base.stock or {}) | {p: drawn[base.id, p] for p in gone}) if gone else base

    def less(order: Order) -> Order:
        litres = order.litres - removed[order.id]
        if order.whole and litres > EPS:  # the part that stays needs the rest, on whichever truck
            return order
        return order.replace(litres=litres if litres > EPS else 0, up_to=None)

    orders = tuple(less(order) if order.id in removed else order for order in scenario.orders)
    return scenario.model_copy(update={"orders": orders, "bases": tuple(map(stocked, scenario.bases))})
