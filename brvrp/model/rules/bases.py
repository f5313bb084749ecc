"""A trip loads where its truck and orders allow, within the base's hours, bays and stock, before a night."""

from collections import defaultdict
from collections.abc import Iterator

from brvrp.model.day import ALWAYS, admits
from brvrp.model.parameters import CLOCK_SLACK, EPS
from brvrp.model.report import Cause, Violation
from brvrp.model.walk import Walk


def violations(walk: Walk) -> Iterator[Violation]:
    day = walk.day
    for one in walk.loadings:
        opens, closes = one.base.hours or ALWAYS
        away = one.base is not day.home(day.trucks[one.truck])  # at home, the whole route is within the hours
        if away and not opens - CLOCK_SLACK <= one.start <= one.end <= closes + CLOCK_SLACK:
            yield Violation(Cause.base_closed, one.truck, one.trip)
        if one.base.bays and one.bay > one.base.bays:
            yield Violation(Cause.bays, one.truck, one.trip)
    drawn: dict[tuple[str, str], float] = defaultdict(float)
    for trip in sorted(walk.trips, key=lambda trip: trip.trip.start):
        base = trip.base
        if not day.may_load(trip.truck, base):
            yield trip.broke(Cause.truck_bases)
        if trip.nights:
            yield trip.broke(Cause.loads_after_night)
        for load in trip.trip.stranded:
            if load.order in day.orders:
                drawn[base.id, day.orders[load.order].product] += load.litres
        for load, order, _, stop in trip.cargo:
            if not admits(order, base):
                yield trip.broke(Cause.bases, stop.client, load)
            drawn[base.id, order.product] += load.litres
            over = drawn[base.id, order.product] - (base.stock or {}).get(order.product, ALWAYS[1])
            if over > EPS:
                yield trip.broke(Cause.stock, stop.client, load, over)
