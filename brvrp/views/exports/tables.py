"""A plan as tables to read in a spreadsheet, in the current language."""

from collections.abc import Iterator, Sequence

from brvrp.analysis.unmet import explain_unmet
from brvrp.io.sheets.columns import ORDERS
from brvrp.io.sheets.routes import breaks_cell
from brvrp.io.sheets.writing import table_of
from brvrp.io.tables import Table, Time, Value
from brvrp.runs.prices import has_prices
from brvrp.text import Text, clock, tr
from brvrp.version import __version__
from brvrp.views import labels, records
from brvrp.views.bays import has_bays, loadings, stock_keys
from brvrp.views.earnings import LEVELS, MEASURES, MONEY, Level, lines, price_notes, unpriced
from brvrp.views.names import day_name
from brvrp.views.plan_view import PlanView
from brvrp.views.records import Record, column, sheet, used
from brvrp.views.tanker import cells_of

_PAY: dict[Level, Text] = {
    "carrier": Text("Pay by carrier", "Receita por transportadora"),
    "truck": Text("Pay by truck", "Receita por caminhão"),
    "trip": Text("Pay by trip", "Receita por viagem"),
}


def dispatch_tables(view: PlanView, money: bool = False) -> list[Table]:
    """For a part of a plan, such as one carrier's, the tables that speak of the whole day are left out."""
    tables = [_summary(view, money)] if view.whole else []
    tables += [_trips(view), deliveries_table(view), _compartments(view)]
    if has_bays(view) or any(trip.loading.end > trip.loading.start for trip in view.trips):
        tables.append(_schedule(view))
    if view.several_bases or view.scenario.bases[0].stock:
        name = tr("Drawn by product", "Retirada por produto")
        tables.append(sheet(name, records.drawn(view), stock_keys(view)))
    if any(trip.breaks for trip in view.trips):
        tables.append(_breaks(view))
    if money and has_prices(view.scenario):
        tables += [_pay(view, by) for by in _PAY]
    if view.whole:
        tables.append(_unmet(view))
    if view.violations:
        keys = "truck trip client compartment order cause"
        tables.append(
            sheet(tr("Broken rules", "Regras descumpridas"), records.violations(view.violations), keys)
        )
    if view.incidents or view.overruns:
        tables.append(_incidents(view))
    return tables


def _summary(view: PlanView, money: bool) -> Table:
    """The plan's figures, and how it was made."""
    scenario, plan, at = view.scenario, view.plan, view.replanned_at
    notes = [labels.estimate_note(scenario), *price_notes(view) * money, *map(str, plan.notes)]
    facts = [
        (tr("Run", "Execução"), view.name),
        (tr("Replanned at", "Replanejado às"), None if at is None else clock(at)),
        *((str(labels.OUT), str(incident)) for incident in plan.dispatch.out.values()),
        *((str(labels.OVERRUN), str(overrun)) for overrun in view.overruns),
        *labels.rule_values(plan.rules, scenario.unit_litres).items(),
        (tr("Drivers", "Motoristas"), labels.working_day(scenario, plan.rules)),
        (tr("Solver", "Solver"), plan.solver),
        (tr("Seed", "Semente"), None if plan.seed is None else str(plan.seed)),
        *((tr("Note", "Nota"), note) for note in notes),
        (tr("Format", "Formato"), f"brvrp-dispatch/1 (brvrp {__version__})"),
    ]
    rows: list[Sequence[Value]] = [
        [tr("Day", "Dia"), None, day_name(scenario)],
        *(
            [label.title, round(amount, label.decimals), label.note]
            for label, amount in _amounts(view, money)
        ),
        *([name, None, fact] for name, fact in facts if fact),
    ]
    return Table(tr("Summary", "Resumo"), ["Item", tr("Value", "Valor"), tr("Detail", "Detalhe")], rows)


def _amounts(view: PlanView, money: bool) -> Iterator[tuple[labels.Label, float]]:
    orders, figures = view.scenario.orders, view.report.figures
    yield column("Ordered", "Pedido", "L"), sum(order.litres for order in orders)
    yield labels.DELIVERED, sum(trip.figures.litres for trip in view.trips)
    if any(order.up_to for order in orders):
        above = sum(max(view.served.get(order.id, 0) - order.litres, 0) for order in orders)
        why = Text("Delivered to orders that may take more.", "Entregue a pedidos que aceitam mais.")
        yield labels.Label(Text("Above the orders", "Acima do pedido"), why, "L"), above
    if stranded := sum(trip.figures.stranded for trip in view.trips):
        yield labels.STRANDED, stranded
    private = () if money else ("cost", "score") if view.plan.weights.cost and figures.cost else ("cost",)
    for key, label in labels.figures_for(view.scenario).items():
        if key not in private:
            yield label, label.amount(getattr(figures, key), view.scenario.unit_litres)
    yield labels.TRIPS, len(view.trips)
    yield column("Broken rules", "Regras descumpridas"), len(view.violations)


def _trips(view: PlanView) -> Table:
    trips = (trip for trip in view.trips if trip.loaded_for)
    rows = (records.of_trip(view, trip) | {"fill": 100 * trip.fill} for trip in trips)
    keys = "truck carrier trip base_name loads_at leaves_at back_at nights stops litres stranded"
    keys = used(view, f"{keys} capacity fill km idle_litre_km clients")
    return sheet(labels.TRIPS.name, rows, keys, fill=labels.FILL)


def deliveries_table(view: PlanView) -> Table:
    """A row for each order at each stop, in the order driven. `brvrp score` reads the plan back from it."""
    working = view.trips_by_truck()
    keys = used(
        view,
        "truck carrier trip stop client name arrive unloads_at order product litres compartments loads_at "
        "base_name sets_out breaks position",
        sets_out=any(route.start is not None for route in view.plan.routes if route.truck in working),
        breaks=any(event.kind in labels.BREAKS for trip in view.trips for event in trip.figures.events),
        position=any(client.approximate for client in view.clients),
    )
    return sheet(
        tr("Deliveries", "Entregas"),
        _deliveries(view),
        keys,
        sets_out=column("Leaves home at", "Sai da garagem às"),
        breaks=column("Breaks", "Pausas"),
        position=column("Position", "Posição"),
    )


def _deliveries(view: PlanView) -> Iterator[Record]:
    routes = {route.truck: route for route in view.plan.routes}
    for trip in view.trips:
        route, number = routes[trip.truck.id], trip.figures.trip
        taken = breaks_cell(route, number) if number <= len(route.trips) else None
        for stop in records.stops(view, trip):
            rough = view.day.clients[stop["client"]].approximate
            stop["position"] = tr("approximate", "aproximada") if rough else None
            stop["loads_at"] = Time(trip.figures.start, exact=True)
            stop["sets_out"] = Time(route.start, exact=True) if route.start is not None else None
            stop["unloads_at"] = Time(stop["start"].minutes, exact=True)
            for item in stop["deliveries"]:
                yield stop | item | {"compartments": "; ".join(map(str, item["slots"])), "breaks": taken}
                taken = None


def _compartments(view: PlanView) -> Table:
    """A row for each compartment of each trip, empty ones too, in the order that trucks come to load."""
    rows = []
    for trip in sorted(view.trips, key=lambda trip: trip.figures.start):
        whole = records.of_trip(view, trip)
        for cell in cells_of(view, trip):
            row = whole | {"compartment": cell.numbers, "capacity": cell.capacity, "litres": cell.litres}
            row["bay"] = trip.loading.bay if trip.base.bays else None
            row["product"] = cell.product if cell.client else tr("(empty)", "(vazio)")
            if client := cell.client:
                row |= {"order": cell.order, "stop": cell.stop, "client": client.id, "name": client.name}
                row["mark"] = cell.litres if cell.marks and cell.litres == cell.capacity else cell.mark
            rows.append(row)
    keys = "truck carrier trip base_name loads_at compartment capacity product litres order stop client name"
    marks = any(part.marks for truck in view.trucks for part in truck.compartments)
    keys = used(view, f"{keys} mark bay", mark=marks)
    return sheet(tr("Loading", "Carregamento"), rows, keys, mark=column("Mark", "Seta", "L"))


def _schedule(view: PlanView) -> Table:
    """A row for each loading, by base, bay and time."""
    keys = used(view, "base_name bay start end truck carrier trip load kg what", bay=True)
    what = column("What to load", "O que carregar")
    return sheet(tr("Loading schedule", "Escala de carregamento"), loadings(view), keys, what=what)


def _breaks(view: PlanView) -> Table:
    return sheet(
        tr("Breaks", "Pausas"),
        records.breaks(view),
        "truck carrier trip what start end minutes whereabouts driven",
        what=column("Kind", "Tipo"),
        whereabouts=column("Where", "Onde"),
        driven=column("Minutes driven before", "Minutos ao volante antes"),
    )


def _pay(view: PlanView, by: Level) -> Table:
    """Trucks that stay at the base are left out."""
    shares = by == "carrier" and view.whole
    keys = [*LEVELS[by], *["share", "due"] * shares, used(view, "litres stranded km hours"), *MONEY]
    rows = (line.record for line in lines(view, by) if line.measures["trips"] or shares)
    counts = {"losing_trips": column("Trips at a loss", "Viagens no prejuízo")}
    if unpriced(view):
        counts["unpriced_trips"] = column("Trips with no price in the tariff", "Viagens sem preço na tarifa")
    return sheet(_PAY[by], rows, " ".join([*keys, *counts]), **MEASURES, **counts)


def _unmet(view: PlanView) -> Table:
    """It reads back as orders, so it has those of their rules that hold on any day."""
    rows = list(records.unmet(view.day, explain_unmet(view.scenario, view.plan)))
    table = sheet(
        labels.FIGURES["unmet"].name,
        rows,
        "order client name product unmet_litres cause certainty evidence remedy",
        evidence=column("What to check", "O que conferir"),
        remedy=column("What would change it", "O que mudaria isso"),
    )
    orders = table_of(ORDERS, [dict(view.day.orders[row["order"]]) for row in rows])
    rules = (at for at, one in enumerate(ORDERS.written) if one.key in ("whole", "urgent", "bases", "waited"))
    given = [at for at in rules if any(row[at] for row in orders.rows)]
    cells = [[*row, *(order[at] for at in given)] for row, order in zip(table.rows, orders.rows, strict=True)]
    return Table(table.name, [*table.header, *(orders.header[at] for at in given)], cells)


def _incidents(view: PlanView) -> Table:
    """What the planner has told of the trucks and bases, then the overruns that follow from it."""
    rows = [{"at": Time(one.at), "truck": one.truck, "what": str(one)} for one in view.incidents]
    rows += [{"truck": one.truck, "what": f"{labels.OVERRUN} · {one}"} for one in view.overruns]
    at, what = column("Time", "Hora"), column("What happened", "O que houve")
    return sheet(tr("Incidents", "Ocorrências"), rows, "at truck what", at=at, what=what)
