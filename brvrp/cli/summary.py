"""A plan in a few readable lines."""

from rich.table import Table

from brvrp.analysis.unmet import explain_unmet
from brvrp.analysis.unmet.causes import shortfalls
from brvrp.cli.shell import out
from brvrp.model import Plan, Report, Scenario
from brvrp.text import number, tr
from brvrp.views.labels import estimate_note, figures_for, working_day
from brvrp.views.names import day_name, is_synthetic

MOST_LINES = 5


def print_summary(scenario: Scenario, plan: Plan, report: Report) -> None:
    out.print(day_name(scenario), style="bold")
    out.print(_figures(scenario, report))
    if len(scenario.bases) > 1 or scenario.bases[0].stock:
        out.print(_bases(scenario, report))
    out.print(working_day(scenario, plan.rules))
    if scenario.travel.km is not None and (estimated := estimate_note(scenario)):
        out.print(estimated)
    for note in plan.notes:
        out.print(str(note))
    if report.unmet_litres and report.ok:
        reasons, left = explain_unmet(scenario, plan), sum(report.unmet_litres.values())
        out.print(tr("Not delivered: {n:,.0f} L", "Não entregue: {n:,.0f} L", n=left), style="bold")
        for line in shortfalls(reasons):
            out.print(f"  {line}")
        out.print(tr("By order", "Por pedido"), style="bold")
        for reason in reasons[:MOST_LINES]:
            out.print(f"  {reason}")
        if more := len(reasons[MOST_LINES:]):
            out.print(tr("  … and {n:,} more", "  … e mais {n:,}", n=more))


def print_violations(report: Report) -> None:
    if report.overruns:
        words = (
            "Overruns that late trucks cannot avoid: {n}",
            "Excessos que os atrasados não podem evitar: {n}",
        )
        out.print(tr(*words, n=len(report.overruns)), style="bold yellow")
        out.print("\n".join(f"  {overrun}" for overrun in report.overruns))
    if report.ok and report.overruns:
        out.print(tr("The plan breaks no other rule.", "O plano não viola nenhuma outra regra."))
    elif report.ok:
        out.print(tr("The plan breaks no rule.", "O plano não viola nenhuma regra."), style="green")
    else:
        out.print(tr("Violations: {n}", "Violações: {n}", n=len(report.violations)), style="bold red")
    for violation in report.violations:
        out.print(f"  {violation}")


def _bases(scenario: Scenario, report: Report) -> Table:
    """What each base loads, and what that leaves of any stock."""
    table = Table(box=None, header_style="bold")
    table.add_column(tr("Base", "Base"))
    for title in (tr("Litres loaded", "Litros carregados"), tr("Trips", "Viagens")):
        table.add_column(title, justify="right")
    table.add_column(tr("Stock left", "Estoque restante") * any(base.stock for base in scenario.bases))
    for base in scenario.bases:
        drawn = {product: litres for (at, product), litres in report.drawn.items() if at == base.id}
        left = (f"{name} {number(most - drawn.get(name, 0))} L" for name, most in (base.stock or {}).items())
        trips = sum(trip.base.id == base.id for trip in report.trips)
        table.add_row(base.label, number(sum(drawn.values())), number(trips), "; ".join(left))
    return table


def _figures(scenario: Scenario, report: Report) -> Table:
    figures, unit = report.figures, scenario.unit_litres
    ordered = sum(order.litres for order in scenario.orders)
    fleet = tr(
        "of {n}, on {trips} trips",
        "de {n}, em {trips} viagens",
        n=len(scenario.trucks),
        trips=len(report.trips),
    )
    rows = {
        "unmet": tr("not delivered, of {all:,.0f} L", "não entregues, de {all:,.0f} L", all=ordered),
        "urgent_unmet": tr("of those, urgent", "desses, urgentes"),
        "idle": tr("of empty space leaving the base", "ociosos ao sair da base"),
        "extra_visits": tr("stops beyond the least needed", "paradas além das necessárias"),
        "km": tr("driven, with the returns", "rodados, com os retornos"),
        "idle_km": tr(
            "empty space × distance, without the returns", "espaço ocioso × distância, sem os retornos"
        ),
        "off_hours": tr("hours outside preferred times", "horas fora do horário preferido"),
        "cost": tr("R$ for the trucks' days, trips and km", "R$ de diárias, viagens e km dos caminhões")
        + tr(" (illustrative prices)", " (preços ilustrativos)") * is_synthetic(scenario),
        "share_gap": tr(
            "% of the paid work would have to change carriers",
            "% do trabalho pago teria de mudar de transportadora",
        ),
        "nights": tr("on the road", "na estrada"),
        "next_day": tr("unloaded after a night", "descarregados depois de um pernoite"),
        "trucks_used": fleet,
        "score": tr("lower is better", "quanto menor, melhor"),
    }
    table = Table(box=None, show_header=False)
    table.add_column()
    table.add_column(justify="right", style="bold")
    for key, label in figures_for(scenario).items():
        value = getattr(figures, key)
        whole = key == "km" or (key != "score" and value == round(value))
        table.add_row(
            key, label.show(value, unit) if label.in_units else number(value, 0 if whole else 2), rows[key]
        )
    return table
