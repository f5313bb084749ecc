"""A plan as pandas tables. Their columns keep the same English names in either language."""

from collections import Counter
from dataclasses import dataclass, fields
from typing import Any

import pandas as pd

from brvrp.text import clock
from brvrp.views.plan_view import PlanView


@dataclass(frozen=True, repr=False)
class Tables:
    """Volumes are litres, and times are clock times. docs/library.md lists the columns."""

    trips: pd.DataFrame
    stops: pd.DataFrame
    loads: pd.DataFrame
    legs: pd.DataFrame
    orders: pd.DataFrame
    violations: pd.DataFrame

    def __repr__(self) -> str:
        return f"<Tables: {', '.join(f'{len(getattr(self, f.name))} {f.name}' for f in fields(self))}>"


def tables(view: PlanView) -> Tables:
    """The plan's trips, stops, loads, legs, orders and violations."""
    return Tables(_trips(view), _stops(view), _loads(view), _legs(view), _orders(view), _violations(view))


def _frame(columns: str, rows: list[tuple[Any, ...]]) -> pd.DataFrame:
    return pd.DataFrame(rows, columns=columns.split())


def _trips(view: PlanView) -> pd.DataFrame:
    return _frame(
        "truck carrier trip start end minutes stops litres capacity fill km idle_litre_km",
        [
            (f.truck, t.truck.carrier, f.trip, clock(f.start), clock(f.end), f.end - f.start, f.stops,
             f.litres, f.capacity, t.fill, f.km, view.idle_litre_km(f))
            for t in view.trips
            for f in [t.figures]
        ],
    )  # fmt: skip


def _stops(view: PlanView) -> pd.DataFrame:
    return _frame(
        "truck trip stop client name arrive start end litres base_km",
        [
            (leg.truck, leg.trip, place, leg.destination, view.place_name(leg.destination), clock(leg.arrive),
             clock(leg.start), clock(leg.end), leg.dropped_litres, view.base_km(leg.destination))
            for trip in view.trips
            for place, leg in enumerate(trip.legs[:-1], 1)
        ],
    )  # fmt: skip


def _loads(view: PlanView) -> pd.DataFrame:
    products = {order.id: order.product for order in view.scenario.orders}
    return _frame(
        "truck trip stop client compartment order product litres",
        [
            (trip.truck.id, trip.figures.trip, place, stop.client, load.compartment, load.order,
             products.get(load.order), load.litres)
            for trip in view.trips
            for place, stop in enumerate(trip.stops, 1)
            for load in stop.loads
        ],
    )  # fmt: skip


def _legs(view: PlanView) -> pd.DataFrame:
    base = view.scenario.base.id
    return _frame(
        "truck trip origin destination depart arrive km carried_litres empty_litres idle_litre_km",
        [
            (leg.truck, leg.trip, leg.origin or base, leg.destination or base, clock(leg.depart),
             clock(leg.arrive), leg.km, leg.carried_litres, leg.empty_litres, view.idle_litre_km(leg))
            for leg in view.legs
        ],
    )  # fmt: skip


def _orders(view: PlanView) -> pd.DataFrame:
    """All of the day's orders, whatever part of the plan is in view."""
    unmet = Counter(view.report.unmet_litres)
    return _frame(
        "order client product litres delivered_litres unmet_litres",
        [
            (o.id, o.client, o.product, o.litres, o.litres - unmet[o.id], unmet[o.id])
            for o in view.scenario.orders
        ],
    )


def _violations(view: PlanView) -> pd.DataFrame:
    return _frame(
        "truck trip client compartment order cause message",
        [
            (v.truck, v.trip, v.client, v.compartment, v.order, v.cause.name, str(v.cause.value))
            for v in view.violations
        ],
    )
