"""Plans against each other: their figures, and the clients that changed truck."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd

from brvrp.text import Text, tr
from brvrp.views import labels
from brvrp.views.cards import Change, amounts, change
from brvrp.views.labels import Label
from brvrp.views.markup import Html, fragment
from brvrp.views.plan_view import PlanView, titles

ROWS = {**labels.FIGURES, "trips": labels.TRIPS, "fill": labels.FILL}
ROWS["score"] = ROWS.pop("score")


@dataclass(frozen=True)
class Row:
    """One figure of each plan. `best` says which stand out, and `change` is from the first to the second."""

    label: Label
    amounts: list[float]
    best: list[bool]
    change: Change | None


def _amounts(view: PlanView) -> dict[str, float]:
    trips = view.report.trips
    room = sum(trip.capacity for trip in trips)
    return {
        **amounts(view.report.figures, view.scenario.unit_litres),
        "trips": len(trips),
        "fill": 100 * sum(trip.litres for trip in trips) / room if room else 0,
    }


def figure_table(*views: PlanView) -> pd.DataFrame:
    """A row for each figure and a column for each plan, in litres and km. Two plans add their difference."""
    columns = {title: _amounts(view) for title, view in zip(titles(views), views, strict=True)}
    table = pd.DataFrame(columns, index=list(ROWS), dtype=float)
    if len(views) == 2:
        table["B − A"] = (table.iloc[:, 1] - table.iloc[:, 0]).where(
            (table.index != "score") | _same_weights(views)
        )
    return table.round(2).rename(index={key: label.title for key, label in ROWS.items()})


def figures_compared(*views: PlanView) -> Html:
    """The figures as a table to read. Scores under different weights are shown and never ranked."""
    each = [_amounts(view) for view in views]
    rows = []
    for key, label in ROWS.items():
        values = [round(own[key], label.decimals) for own in each]
        ranked = key != "score" or _same_weights(views)
        best = (max if label.better > 0 else min)(values)
        stands_out = ranked and label.better != 0 and len(set(values)) > 1
        difference = change(label, *values[:2]) if ranked else Change(tr("other weights", "outros pesos"))
        rows.append(
            Row(
                label,
                values,
                [stands_out and v == best for v in values],
                difference if len(views) == 2 else None,
            )
        )
    return fragment("comparison", titles(views), rows)


def _same_weights(views: Sequence[PlanView]) -> bool:
    return len({view.plan.weights for view in views}) == 1


def cautions(views: Sequence[PlanView]) -> list[Text]:
    """Why these plans may not be compared at face value."""
    first, found = views[0], []
    if any(view.scenario != first.scenario for view in views):
        found.append(
            Text(
                "These plans are for different days, so a difference may come from the orders or the fleet.",
                "Estes planos são de dias diferentes: uma diferença pode vir dos pedidos ou da frota.",
            )
        )
    if not _same_weights(views):
        found.append(
            Text(
                "The weights differ, so the scores cannot be compared. The other figures can.",
                "Os pesos são diferentes, então as pontuações não se comparam. Os demais indicadores, sim.",
            )
        )
    return found


def _trucks_by_client(view: PlanView) -> dict[str, set[str]]:
    trucks = defaultdict(set)
    for trip in view.trips:
        for stop in trip.stops:
            trucks[stop.client].add(trip.truck.id)
    return trucks


def _carriers(view: PlanView, trucks: set[str]) -> str:
    return ", ".join(sorted({labels.carrier_name(view.day.trucks[truck].carrier) for truck in trucks}))


def changed_clients(a: PlanView, b: PlanView) -> pd.DataFrame:
    """The clients, among those in both days, that the two plans serve with different trucks."""
    before, after = _trucks_by_client(a), _trucks_by_client(b)
    rows = [
        (
            client.id,
            client.label,
            ", ".join(sorted(old)),
            ", ".join(sorted(new)),
            _carriers(a, old),
            _carriers(b, new),
        )
        for client in a.scenario.clients
        if client.id in b.day.clients and (old := before[client.id]) != (new := after[client.id])
    ]
    return pd.DataFrame(rows, columns=["client", "name", "trucks_a", "trucks_b", "carriers_a", "carriers_b"])
