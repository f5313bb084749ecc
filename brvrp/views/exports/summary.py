"""The workbook's first sheet: the plan's figures, and how it was made."""

from brvrp.io.tables import Table
from brvrp.model import Rules
from brvrp.text import clock, tr
from brvrp.version import __version__
from brvrp.views import labels
from brvrp.views.earnings import price_notes
from brvrp.views.exports.cells import Row
from brvrp.views.names import day_name
from brvrp.views.plan_view import PlanView


def summary_table(view: PlanView, money: bool) -> Table:
    scenario, plan, figures = view.scenario, view.plan, view.report.figures
    amounts: list[Row] = [
        [tr("Ordered (L)", "Pedido (L)"), round(sum(order.litres for order in scenario.orders), 2)],
        [tr("Delivered (L)", "Entregue (L)"), round(sum(trip.figures.litres for trip in view.trips), 2)],
    ]
    if any(order.up_to for order in scenario.orders):
        above = sum(max(view.served.get(order.id, 0) - order.litres, 0) for order in scenario.orders)
        why = tr("Delivered to orders that may take more.", "Entregue a pedidos que aceitam mais.")
        amounts.append([tr("Above the orders (L)", "Acima do pedido (L)"), round(above, 2), why])
    private = () if money else ("cost", "score") if plan.weights.cost and figures.cost else ("cost",)
    for key, label in labels.figures_for(scenario).items():
        if key in private:
            continue
        amount = label.amount(getattr(figures, key), scenario.unit_litres)
        amounts.append([label.title, round(amount, label.decimals), str(label.help)])
    amounts.append([str(labels.TRIPS.name), len(view.trips)])
    at = view.replanned_at
    notes = [labels.estimate_note(scenario), *price_notes(view) * money, *map(str, plan.notes)]
    facts = [
        (tr("Day", "Dia"), day_name(scenario)),
        (tr("Run", "Execução"), view.name),
        (tr("Replanned at", "Replanejado às"), None if at is None else clock(at)),
        (tr("Rules", "Regras"), _rules(plan.rules)),
        (tr("Drivers", "Motoristas"), labels.working_day(scenario, plan.rules)),
        (tr("Solver", "Solver"), plan.solver),
        (tr("Seed", "Semente"), None if plan.seed is None else str(plan.seed)),
        *((tr("Note", "Nota"), note) for note in notes),
        (tr("Format", "Formato"), f"brvrp-dispatch/1 (brvrp {__version__})"),
    ]
    rows: list[Row] = [[name, None, fact] for name, fact in facts if fact]
    broken: Row = [tr("Broken rules", "Regras descumpridas"), len(view.violations)]
    header = [tr("Item", "Item"), tr("Value", "Valor"), tr("Detail", "Detalhe")]
    return Table(tr("Summary", "Resumo"), header, _padded([rows[0], *amounts, broken, *rows[1:]], 3))


def _padded(rows: list[Row], width: int) -> list[Row]:
    return [[*row, *[None] * (width - len(row))] for row in rows]


def _rules(rules: Rules) -> str:
    cut = hop = tr("off", "desligado")
    if rules.cut_factor:
        template = "LimMax {lim_max:g}, LimMin {lim_min:g}, Amt {amt:g}"
        cut = tr(template, template, **dict(rules.cut_factor))
    if rules.max_hop:
        hop = labels.km(rules.max_hop.km) + tr(" a unit", " por unidade") * rules.max_hop.per_unit
    reserve = tr("; reserve: {n:g} min", "; folga: {n:g} min", n=rules.reserve) if rules.reserve else ""
    return tr(
        "Cut factor: {cut}; hop limit: {hop}; minimum fill: {fill:.0%}",
        "Fator de corte: {cut}; limite de salto: {hop}; enchimento mínimo: {fill:.0%}",
        cut=cut, hop=hop, fill=rules.min_fill,
    ) + reserve  # fmt: skip
