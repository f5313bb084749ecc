"""A plan as pandas tables. Their columns keep the same English names in either language."""

from collections import Counter
from dataclasses import dataclass, fields
from typing import Any

import pandas as pd

from brvrp.text import clock
from brvrp.views.earnings import MEASURES, Level, lines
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
    breaks: pd.DataFrame
    loadings: pd.DataFrame

    def __repr__(self) -> str:
        return f"<Tables: {', '.join(f'{len(getattr(self, f.name))} {f.name}' for f in fields(self))}>"


def tables(view: PlanView) -> Tables:
    """The plan's trips, stops, loads, legs, orders, violations, breaks and loadings."""
    parts = (_trips, _stops, _loads, _legs, _orders, _violations, _breaks, _loadings)
    return Tables(*(part(view) for part in parts))


def earnings_by(view: PlanView, by: Level = "truck", *, rate: float | None = None) -> pd.DataFrame:
    """Pay, cost and margin by trip, truck or carrier. `rate` replaces the day's freight rate.

    What needs a price that the day lacks is NaN.
    """
    keys = {"carrier": ["carrier"], "truck": ["carrier", "truck"], "trip": ["carrier", "truck", "trip"]}[by]
    amounts = [key for key in MEASURES if by == "carrier" or key not in ("share", "due")]
    rows = [
        (*line.key[: len(keys)], *map(line.measures.get, amounts), line.losing)
        for line in lines(view, by, rate)
    ]
    table = pd.DataFrame(rows, columns=[*keys, *amounts, "losing_trips"])
    return table.astype({key: float for key in amounts if key != "trips"})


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
            (leg.truck, leg.trip, place, leg.client, view.place_name(leg.destination), clock(leg.arrive),
             clock(leg.start), clock(leg.end), leg.dropped_litres, view.base_km(leg.destination, leg.base))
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
    return _frame(
        "truck trip origin destination depart arrive km carried_litres empty_litres idle_litre_km",
        [
            (leg.truck, leg.trip, leg.origin.id, leg.destination.id, clock(leg.depart),
             clock(leg.arrive), leg.km, leg.carried_litres, leg.empty_litres, view.idle_litre_km(leg))
            for leg in view.legs
        ],
    )  # fmt: skip


def _orders(view: PlanView) -> pd.DataFrame:
    """All of the day's orders, whatever part of the plan is in view."""
    unmet = Counter(view.report.unmet_litres)
    return _frame(
        "order client product litres delivered_litres unmet_litres up_to urgent",
        [
            (
                o.id,
                o.client,
                o.product,
                o.litres,
                view.served.get(o.id, 0.0),
                unmet[o.id],
                o.most_litres,
                o.urgent,
            )
            for o in view.scenario.orders
        ],
    )


def _breaks(view: PlanView) -> pd.DataFrame:
    return _frame(
        "truck trip kind start end minutes where driven_minutes",
        [
            (b.truck, b.trip, b.kind, clock(b.start), clock(b.end), b.end - b.start, b.where, b.driven)
            for trip in view.trips
            for b in trip.breaks
        ],
    )


def _loadings(view: PlanView) -> pd.DataFrame:
    return _frame(
        "bay start end truck trip litres kg",
        [
            (one.bay, clock(one.start), clock(one.end), one.truck, one.trip, trip.figures.litres, trip.kg)
            for trip in sorted(view.trips, key=lambda trip: (trip.loading.bay, trip.loading.start))
            for one in [trip.loading]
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
