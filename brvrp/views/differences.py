"""What differs between the settings that plans were made under."""

from collections.abc import Iterator, Sequence
from typing import Any

from brvrp.model import Plan
from brvrp.text import Text, tr
from brvrp.views.labels import FIGURES, working_day
from brvrp.views.plan_view import PlanView, titles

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
    yield tr("Drivers", "Motoristas"), working_day(view.scenario, plan.rules)
    yield str(NAMES["solver"]), _written(plan.solver or "manual")
    yield from _rules(plan)
    for key, weight in plan.weights:
        yield tr("Weight: {name}", "Peso: {name}", name=FIGURES[key].name), _written(weight)
    recorded = plan.settings or {}
    details = recorded.get("mip" if plan.solver == "mip" else "ga")
    for key, value in {**recorded, **(details if isinstance(details, dict) else {})}.items():
        if key in NAMES and key != "solver":
            yield str(NAMES[key]), _written(value)


def _rules(plan: Plan) -> Iterator[tuple[str, str]]:
    cut, hop = plan.rules.cut_factor, plan.rules.max_hop
    curve = (
        cut and f"LimMax {_written(cut.lim_max)} · LimMin {_written(cut.lim_min)} · Amt {_written(cut.amt)}"
    )
    limit = hop and f"{_written(hop.km)} km" + (
        tr(" per unit dropped", " por unidade entregue") if hop.per_unit else ""
    )
    yield tr("Cut factor", "Fator de corte"), curve or tr("off", "desligado")
    yield tr("Hop limit", "Limite de salto"), limit or tr("off", "desligado")
    yield (
        tr("Least fill of a compartment", "Enchimento mínimo do compartimento"),
        f"{_written(100 * plan.rules.min_fill)}%",
    )
    yield tr("Reserve for delays", "Folga para atrasos"), f"{_written(plan.rules.reserve)} min"


def _written(value: Any) -> str:
    if isinstance(value, list | tuple):
        return "; ".join(map(_written, value))
    if isinstance(value, int | float):
        layout = "{n:,}" if isinstance(value, int) else "{n:,.10g}"
        return tr(layout, layout, n=value)
    return tr("not set", "não definido") if value is None else str(_WORDS.get(str(value), value))
