"""Plans against each other: their figures, and the clients that changed truck."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd

from brvrp.model import Client
from brvrp.model.day import great_circle_km
from brvrp.text import tr
from brvrp.views import labels
from brvrp.views.cards import Change, amounts, b_against_a, card_row, change
from brvrp.views.labels import Label
from brvrp.views.markup import Html, fragment
from brvrp.views.plan_view import PlanView, titles

ROWS = {**labels.FIGURES, "trips": labels.TRIPS, "fill": labels.FILL}
ROWS["score"] = ROWS.pop("score")
HEADLINES = (
    "unmet",
    "urgent_unmet",
    "idle",
    "extra_visits",
    "km",
    "idle_km",
    "cost",
    "share_gap",
    "trucks_used",
)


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


def _rows(views: Sequence[PlanView]) -> dict[str, Label]:
    left_out = labels.FIGURES.keys() - labels.figures_for(*(view.scenario for view in views))
    return {key: label for key, label in ROWS.items() if key not in left_out}


def figure_table(*views: PlanView) -> pd.DataFrame:
    """A row for each figure and a column for each plan, in litres and km. Two plans add their difference."""
    columns = {title: _amounts(view) for title, view in zip(titles(views), views, strict=True)}
    table = pd.DataFrame(columns, index=list(_rows(views)), dtype=float)
    if len(views) == 2:
        table["B − A"] = (table.iloc[:, 1] - table.iloc[:, 0]).where(
            (table.index != "score") | same_weights(views)
        )
    return table.round(2).rename(index={key: label.title for key, label in ROWS.items()})


def figures_compared(*views: PlanView) -> Html:
    """The figures as a table to read. Scores under different weights are shown and never ranked."""
    each = [_amounts(view) for view in views]
    rows = []
    for key, label in _rows(views).items():
        values = [round(own[key], label.decimals) for own in each]
        ranked = key != "score" or same_weights(views)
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


def same_weights(views: Sequence[PlanView]) -> bool:
    return len({view.plan.weights for view in views}) == 1


def change_cards(a: PlanView, b: PlanView) -> Html:
    """B's main figures, each with its difference from A's."""
    before, after = _amounts(a), _amounts(b)
    shown = [key for key in _rows([a, b]) if key in HEADLINES]
    return card_row([b_against_a(ROWS[key], before[key], after[key]) for key in shown])


def shared_clients(a: PlanView, b: PlanView) -> list[Client]:
    """Those in both days. Another day may use the same id for another client, far away."""
    return [
        client
        for client in a.scenario.clients
        if (other := b.day.clients.get(client.id)) and _same_client(client, other)
    ]


def _same_client(one: Client, other: Client) -> bool:
    if one.lat is None or other.lat is None:
        return one.name == other.name
    return bool(one.name and one.name == other.name) or great_circle_km(one, other) < 1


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
        for client in shared_clients(a, b)
        if (old := before[client.id]) != (new := after[client.id])
    ]
    return pd.DataFrame(rows, columns=["client", "name", "trucks_a", "trucks_b", "carriers_a", "carriers_b"])
