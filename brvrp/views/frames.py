"""A plan as pandas tables. Their columns keep the same English names in either language."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import pandas as pd

from brvrp.views import records
from brvrp.views.earnings import LEVELS, MEASURES, Level, lines, priced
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
    drawn: pd.DataFrame
    overruns: pd.DataFrame

    def __repr__(self) -> str:
        return f"<Tables: {', '.join(f'{len(table)} {name}' for name, table in vars(self).items())}>"


def tables(view: PlanView) -> Tables:
    """The plan, from its trips down to its loads, with its orders, breaks, stock drawn and broken rules."""
    stops = [stop for trip in view.trips for stop in records.stops(view, trip)]
    loads = (stop | dict(load, product=view.product(load.order)) for stop in stops for load in stop["loads"])
    by_bay = sorted(view.trips, key=lambda t: (view.day.number(t.base), t.loading.bay, t.loading.start))
    faults = "truck trip client compartment order cause=code message=cause"
    return Tables(
        _frame(
            (records.of_trip(view, trip) for trip in view.trips),
            "truck carrier trip start=loads_at end=back_at minutes stops litres capacity fill km "
            "idle_litre_km base nights stranded_litres=stranded",
        ),
        _frame(stops, "truck trip stop client name=label arrive start end litres base_km base"),
        _frame(loads, "truck trip stop client compartment order product litres base"),
        _frame(
            (records.of_leg(view, leg) for leg in view.legs),
            "truck trip origin destination depart arrive km carried_litres empty_litres idle_litre_km base",
        ),
        _frame(_orders(view), "order=id client product litres delivered_litres unmet_litres up_to urgent"),
        _frame(records.violations(view.violations), faults),
        _frame(records.breaks(view), "truck trip kind start end minutes where driven_minutes=driven"),
        _frame((records.of_loading(view, t) for t in by_bay), "bay start end truck trip litres=load kg base"),
        _frame(records.drawn(view), "base product litres=drawn stock left"),
        _frame(records.violations(view.overruns), f"{faults} minutes=amount"),
    )


def earnings_by(view: PlanView, by: Level = "truck", *, rate: float | None = None) -> pd.DataFrame:
    """Pay, cost and margin by trip, truck or carrier. `rate` replaces the day's tariff.

    What needs a price that the day lacks is NaN, as for a trip beyond the last band.
    """
    amounts = [key for key in MEASURES if by == "carrier" or key not in ("share", "due")]
    keys = " ".join([*LEVELS[by], *amounts, "losing_trips"])
    table = _frame((line.record for line in lines(priced(view, rate), by)), keys)
    return table.astype({key: float for key in amounts if key != "trips"})


def _frame(rows: Iterable[records.Record], keys: str) -> pd.DataFrame:
    columns = [key.split("=")[0] for key in keys.split()]
    return pd.DataFrame([records.plain(row, keys) for row in rows], columns=columns)


def _orders(view: PlanView) -> Iterator[records.Record]:
    """All of the day's orders, whatever part of the plan is in view."""
    for order in view.scenario.orders:
        served, unmet = view.served.get(order.id, 0.0), view.report.unmet_litres.get(order.id, 0)
        yield dict(order, delivered_litres=served, unmet_litres=unmet, up_to=order.most_litres)
