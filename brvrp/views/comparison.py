"""Plans against each other: their figures, their settings, and the clients that changed truck."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Any

import pandas as pd

from brvrp.model import Client
from brvrp.model.day import great_circle_km
from brvrp.text import Text, tr
from brvrp.views import labels
from brvrp.views.cards import Change, amounts, b_against_a, card_row, change
from brvrp.views.labels import Label
from brvrp.views.markup import Html, fragment
from brvrp.views.plan_view import PlanView, titles

ROWS = {**labels.FIGURES, "trips": labels.TRIPS, "fill": labels.FILL}
ROWS["score"] = ROWS.pop("score")
SECONDARY = ("off_hours", "next_day", "trips", "fill", "score")
"""The rows that get no card."""
NAMES = {
    "solver": Text("Solver", "Solver"),
    "seconds": Text("Time limit (s)", "Limite de tempo (s)"),
    "iterations": Text("Iterations", "Iterações"),
    "seed": Text("Seed", "Semente"),
    "workers": Text("Cores", "Núcleos"),
    "decoding": Text("Decoding", "Decodificação"),
    "allocation": Text("Allocation", "Alocação"),
    "populations": Text("Populations", "Populações"),
    "population_size": Text("Population size", "Tamanho da população"),
    "generations": Text("Generations", "Gerações"),
    "crossover_rate": Text("Crossover rate, first and last", "Taxa de cruzamento, inicial e final"),
    "mutation_rate": Text("Mutation rate, first and last", "Taxa de mutação, inicial e final"),
    "reproduction_rate": Text("Reproduction rate, first and last", "Taxa de reprodução, inicial e final"),
    "crossovers": Text("Crossovers", "Cruzamentos"),
    "mutations": Text("Mutations", "Mutações"),
    "selection_pressure": Text("Selection pressure, first and last", "Pressão de seleção, inicial e final"),
    "migration_interval": Text("Generations between migrations", "Gerações entre migrações"),
    "max_trips": Text("Trips a truck in the model", "Viagens por caminhão no modelo"),
    "max_arc_km": Text("Longest arc in the model (km)", "Maior arco no modelo (km)"),
}
_WORDS = {
    "hybrid": Text("hybrid", "híbrido"),
    "ga": Text("genetic algorithm", "algoritmo genético"),
    "mip": Text("integer model", "modelo inteiro"),
    "manual": Text("own routes", "rotas próprias"),
    "swap": Text("swap", "troca"),
    "inversion": Text("inversion", "inversão"),
}


def _amounts(view: PlanView) -> dict[str, float]:
    trips = view.report.trips
    room = sum(trip.capacity for trip in trips)
    return {
        **amounts(view.report.figures, view.scenario.unit_litres),
        "trips": len(trips),
        "fill": 100 * sum(trip.litres + trip.stranded for trip in trips) / room if room else 0,
        **{f"base {base}": sum(t.litres for t in trips if t.base.id == base) for base in view.day.bases},
    }


def _rows(views: Sequence[PlanView]) -> dict[str, Label]:
    left_out = labels.FIGURES.keys() - labels.figures_for(*(view.scenario for view in views))
    rows = {key: label for key, label in ROWS.items() if key not in left_out}
    for base, name in (named for view in views for named in view.base_names.items()):
        title = Text.of("Delivered from {base}", "Entregue a partir de {base}", base=name)
        rows[f"base {base}"] = replace(labels.DELIVERED, name=title, better=0)
    return rows


def figure_table(*views: PlanView) -> pd.DataFrame:
    """A row for each figure and a column for each plan, in litres and km. Two plans add their difference."""
    columns = {title: _amounts(view) for title, view in zip(titles(views), views, strict=True)}
    table = pd.DataFrame(columns, index=list(_rows(views)), dtype=float).fillna(0)
    if len(views) == 2:
        table["B − A"] = (table.iloc[:, 1] - table.iloc[:, 0]).where(
            (table.index != "score") | same_weights(views)
        )
    return table.round(2).rename(index={key: label.title for key, label in _rows(views).items()})


def figures_compared(*views: PlanView) -> Html:
    """The figures as a table to read. Scores under different weights are shown and never ranked."""
    each = [_amounts(view) for view in views]
    rows = []
    for key, label in _rows(views).items():
        values = [round(own.get(key, 0), label.decimals) for own in each]
        ranked = key != "score" or same_weights(views)
        best = (max if label.better > 0 else min)(values)
        stands_out = ranked and label.better != 0 and len(set(values)) > 1
        difference = change(label, *values[:2]) if ranked else Change(tr("other weights", "outros pesos"))
        rows.append((label, values, best if stands_out else None, difference if len(views) == 2 else None))
    return fragment("comparison", titles(views), rows)


def same_weights(views: Sequence[PlanView]) -> bool:
    return len({view.plan.weights for view in views}) == 1


def change_cards(a: PlanView, b: PlanView) -> Html:
    """B's main figures, each with its difference from A's."""
    before, after = _amounts(a), _amounts(b)
    shown = [key for key in _rows([a, b]) if key in ROWS and key not in SECONDARY]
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


def _suppliers(view: PlanView) -> dict[str, dict[str, str]]:
    """For each client, its `trucks`, `carriers` and `bases`, in words."""
    trips = defaultdict(list)
    for trip in view.trips:
        for stop in trip.stops:
            trips[stop.client].append(trip)
    return {
        client: {
            "trucks": _listed(trip.truck.id for trip in trips[client]),
            "carriers": _listed(labels.carrier_name(trip.truck.carrier) for trip in trips[client]),
            "bases": _listed(view.place_name(trip.base) for trip in trips[client]),
        }
        for client in view.day.clients
    }


def _listed(names: Iterable[str]) -> str:
    return ", ".join(sorted(set(names)))


def changed_clients(a: PlanView, b: PlanView) -> pd.DataFrame:
    """The clients, among those in both days, whose trucks or bases differ between the two plans."""
    bases = ["bases"] * (a.several_bases or b.several_bases)
    sides, kinds = {"a": _suppliers(a), "b": _suppliers(b)}, ["trucks", "carriers", *bases]
    rows = [
        [client.id, client.label, *(side[client.id][kind] for kind in kinds for side in sides.values())]
        for client in shared_clients(a, b)
        if any(sides["a"][client.id][kind] != sides["b"][client.id][kind] for kind in ("trucks", *bases))
    ]
    return pd.DataFrame(rows, columns=["client", "name", *(f"{kind}_{s}" for kind in kinds for s in sides)])


def settings_rows(views: Sequence[PlanView]) -> list[list[str]]:
    """A heading row, then each setting on which the plans differ. A dash is one that a plan has not."""
    each = [dict(_settings(view)) for view in views]
    rows = [[tr("Setting", "Configuração"), *titles(views)]]
    for name in dict.fromkeys(name for own in each for name in own):
        if len({own[name] for own in each if name in own}) > 1:
            rows.append([name, *(own.get(name, "–") for own in each)])
    return rows


def _settings(view: PlanView) -> Iterator[tuple[str, str]]:
    plan = view.plan
    yield tr("Day", "Dia"), view.scenario.name
    yield tr("Drivers", "Motoristas"), labels.working_day(view.scenario, plan.rules)
    yield str(NAMES["solver"]), _written(plan.solver or "manual")
    yield from labels.rule_values(plan.rules, view.scenario.unit_litres).items()
    for key, weight in plan.weights:
        yield tr("Weight: {name}", "Peso: {name}", name=ROWS[key].name), _written(weight)
    recorded = plan.settings or {}
    details = recorded.get("mip" if plan.solver == "mip" else "ga")
    for key, value in {**recorded, **(details if isinstance(details, dict) else {})}.items():
        if key in NAMES and key != "solver":
            yield str(NAMES[key]), _written(value)


def _written(value: Any) -> str:
    if isinstance(value, list | tuple):
        return "; ".join(map(_written, value))
    if isinstance(value, int | float):
        layout = "{n:,}" if isinstance(value, int) else "{n:,.10g}"
        return tr(layout, layout, n=value)
    return tr("not set", "não definido") if value is None else str(_WORDS.get(str(value), value))
