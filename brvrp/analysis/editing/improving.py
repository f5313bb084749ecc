"""Keep the changes and search the rest: locked trips become fixed, and removed litres leave the day."""

from collections.abc import Mapping
from dataclasses import replace

from brvrp.analysis.feasibility import Rebuilder
from brvrp.analysis.state import State
from brvrp.model import Cause, Fault, InputError, Order, Plan, Route, Scenario, Violation, check
from brvrp.model.levers import EPS
from brvrp.solvers import Start
from brvrp.text import Text


def kept(state: State) -> Start:
    """The plan as it stands, with its locked and started trips fixed."""
    started = {(truck, n) for truck in state.routes for n in range(1, state.started(truck) + 1)}
    return replace(state.start, plan=state.plan, fixed=state.locked | started)


def legal_start(state: State, rebuilder: Rebuilder) -> Start:
    """As `kept`, but a truck that breaks a rule keeps only its fixed trips: the search places the others.

    Raises an `InputError` if those break a rule even so.
    """
    fixed = kept(state).fixed
    alone = {
        truck: Route(truck=truck, trips=tuple(t for n, t in enumerate(route.trips, 1) if (truck, n) in fixed))
        for truck, route in state.routes.items()
    }
    broken = sorted({v.truck for v in _judged(state) if alone[v.truck].trips})
    for truck in broken:
        others = [route for route in alone.values() if route.truck != truck and route.trips]
        alone[truck] = rebuilder.schedule(truck, alone[truck].trips, others).route
        fixed = frozenset(lock for lock in fixed if lock[0] != truck)
        fixed |= {(truck, n + 1) for n in range(len(alone[truck].trips))}
    words = (
        "a locked trip breaks a rule even by itself; change or unlock it ({why})",
        "uma viagem travada descumpre uma regra mesmo sozinha; altere-a ou destrave-a ({why})",
    )
    start = state.with_routes(alone[truck] for truck in broken)
    locked = state.with_routes(alone.values())
    left = [v for v in _judged(locked) if v.truck in broken]
    left += [v for v in start.report.violations if v.cause is Cause.whole and locked.served[v.order or ""]]
    if left:
        raise InputError(Fault(Text.of(*words, why=replace(violation, trip=None))) for violation in left)
    return replace(state.start, plan=start.plan, fixed=fixed)


def _judged(state: State) -> list[Violation]:
    """All but the whole orders served in part, which are no fault of one route."""
    return [violation for violation in state.report.violations if violation.cause is not Cause.whole]


def without(scenario: Scenario, removed: Mapping[str, float]) -> Scenario:
    """The day that the search sees, so that it does not bring back what was taken out."""

    def less(order: Order) -> Order:
        litres = order.litres - removed[order.id]
        if order.whole and litres > EPS:  # the part that stays needs the rest, on whichever truck
            return order
        return order.replace(litres=litres if litres > EPS else 0, up_to=None)

    if not removed:
        return scenario
    return scenario.replace(
        orders=[less(order) if order.id in removed else order for order in scenario.orders]
    )


def with_figures(scenario: Scenario, plan: Plan) -> Plan:
    """The plan, with its figures on this day."""
    return plan.model_copy(update={"figures": check(scenario, plan).figures})
