"""No trip loads while its truck is out or late, or while its base is closed or lacks its product."""

from collections.abc import Iterator

from brvrp.model.parameters import CLOCK_SLACK
from brvrp.model.report import Cause, Violation
from brvrp.model.walk import Walk

_FORCED_BY_A_DELAY = (
    Cause.window, Cause.due, Cause.reserve, Cause.back_late, Cause.max_minutes, Cause.meal, Cause.rest,
)  # fmt: skip


def violations(walk: Walk) -> Iterator[Violation]:
    for trip in walk.trips if walk.dispatch.incidents else ():
        start = trip.trip.start
        for incident in walk.dispatch.in_force(start + CLOCK_SLACK):
            if incident.truck == trip.truck.id:
                if incident.kind != "late":
                    yield trip.broke(Cause.out_of_service)
                elif start < incident.until - CLOCK_SLACK:
                    yield trip.broke(Cause.starts_early, amount=incident.until - start)
            elif incident.base == trip.base.id and not trip.trip.called_off:
                if incident.kind == "closed":
                    yield trip.broke(Cause.base_closed)
                for load, order, _, stop in trip.cargo:
                    if order.product == incident.product:
                        yield trip.broke(Cause.stock, stop.client, load, load.litres)


def is_overrun(walk: Walk, violation: Violation) -> bool:
    """Whether it is a matter of time, on a trip that had left and was then held up.

    A limit of the whole day is blamed on the last trip, so no later trip is ever excused.
    """
    if violation.cause not in _FORCED_BY_A_DELAY:
        return False
    trips = [trip for trip in walk.trip_figures if trip.truck == violation.truck]
    trip = trips[(violation.trip or 0) - 1]
    return trip.start < walk.dispatch.at and any(event.kind == "delay" for event in trip.events)
