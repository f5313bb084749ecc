"""Keep the changes and search the rest: locked trips become fixed, and removed litres leave the day."""

from collections.abc import Mapping
from dataclasses import replace

from brvrp.analysis.editing.rebuilding import Rebuilder
from brvrp.analysis.editing.state import State
from brvrp.model import Cause, Fault, InputError, Order, Plan, Scenario, check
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
    fixed = set(kept(state).fixed)
    broken = {v.truck for v in state.report.violations if v.cause is not Cause.whole} & {t for t, _ in fixed}
    for truck in sorted(broken):
        trips = [trip for n, trip in enumerate(state.trips(truck), 1) if (truck, n) in fixed]
        others = [route for route in state.plan.routes if route.truck != truck]
        state = state.with_routes([rebuilder.schedule(truck, trips, others).route])
        fixed = {lock for lock in fixed if lock[0] != truck} | {(truck, n + 1) for n in range(len(trips))}
    words = (
        "a locked trip breaks a rule even by itself; change or unlock it ({why})",
        "uma viagem travada descumpre uma regra mesmo sozinha; altere-a ou destrave-a ({why})",
    )
    left = [v for v in state.report.violations if v.truck in broken and v.cause is not Cause.whole]
    if left:
        raise InputError(Fault(Text.of(*words, why=replace(violation, trip=None))) for violation in left)
    return replace(state.start, plan=state.plan, fixed=frozenset(fixed))


def without(scenario: Scenario, removed: Mapping[str, float]) -> Scenario:
    """The day that the search sees, so that it does not bring back what was taken out."""

    def less(order: Order) -> Order:
        litres = order.litres - removed[order.id]
        return order.replace(litres=0 if litres < EPS or order.whole else litres, up_to=None)

    if not removed:
        return scenario
    return scenario.replace(
        orders=[less(order) if order.id in removed else order for order in scenario.orders]
    )


def with_figures(scenario: Scenario, plan: Plan) -> Plan:
    """The plan, with its figures on this day."""
    return plan.model_copy(update={"figures": check(scenario, plan).figures})
