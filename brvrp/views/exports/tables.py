"""A plan as tables to read in a spreadsheet, in the current language."""

from collections.abc import Iterator

from brvrp.analysis.unmet import explain_unmet
from brvrp.io.tables import Heading, Table, Time, Value
from brvrp.model import Rules
from brvrp.text import clock, tr
from brvrp.version import __version__
from brvrp.views import labels
from brvrp.views.exports.drivers import deliveries
from brvrp.views.plan_view import PlanView, TripView

Header = list[str | Heading]
Row = list[Value]


def dispatch_tables(view: PlanView) -> list[Table]:
    """For a part of a plan, such as one carrier's, the tables that speak of the whole day are left out."""
    own = [_trips(view), deliveries_table(view), _loading(view)]
    whole = [_summary(view), *own, _unmet(view)] if view.whole else own
    return [*whole, _violations(view)] if view.violations else whole


def _whole(title: str) -> Heading:
    return Heading(title, "#,##0")


def _tenths(title: str) -> Heading:
    return Heading(title, "#,##0.0")


def _trip_header() -> list[str]:
    return [tr("Truck", "Caminhão"), tr("Carrier", "Transportadora"), tr("Trip", "Viagem")]


def _trip_cells(trip: TripView) -> Row:
    return [trip.truck.id, trip.truck.carrier, trip.figures.trip]


def _summary(view: PlanView) -> Table:
    scenario, plan, figures = view.scenario, view.plan, view.report.figures
    amounts: list[Row] = [
        [tr("Ordered (L)", "Pedido (L)"), round(sum(order.litres for order in scenario.orders), 2)],
        [tr("Delivered (L)", "Entregue (L)"), round(sum(trip.figures.litres for trip in view.trips), 2)],
        [str(labels.TRIPS.name), len(view.trips)],
    ]
    for key, label in labels.figures_for(scenario).items():
        amount = label.amount(getattr(figures, key), scenario.unit_litres)
        amounts.append([label.title, round(amount, label.decimals), str(label.help)])
    at = plan.stats.get("replanned_at")
    facts = [
        (tr("Day", "Dia"), scenario.name),
        (tr("Run", "Execução"), view.name),
        (tr("Replanned at", "Replanejado às"), clock(at) if isinstance(at, int | float) else None),
        (tr("Rules", "Regras"), _rules(plan.rules)),
        (tr("Solver", "Solver"), plan.solver),
        (tr("Seed", "Semente"), None if plan.seed is None else str(plan.seed)),
        *((tr("Note", "Nota"), note) for note in (labels.estimate_note(scenario), *map(str, plan.notes))),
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
    return tr(
        "Cut factor: {cut}; hop limit: {hop}; minimum fill: {fill:.0%}",
        "Fator de corte: {cut}; limite de salto: {hop}; enchimento mínimo: {fill:.0%}",
        cut=cut, hop=hop, fill=rules.min_fill,
    )  # fmt: skip


def _trips(view: PlanView) -> Table:
    header: Header = [
        *_trip_header(), tr("Loads at", "Carrega às"), tr("Leaves at", "Sai às"), tr("Back at", "Volta às"),
        tr("Stops", "Paradas"), _whole(tr("Litres", "Litros")), _whole(tr("Capacity (L)", "Capacidade (L)")),
        _tenths(labels.FILL.title), _tenths("km"), _whole(labels.FIGURES["idle_km"].title),
        tr("Clients", "Clientes"),
    ]  # fmt: skip
    rows: list[Row] = [
        [
            *_trip_cells(trip), Time(trip.figures.start), Time(trip.legs[0].depart), Time(trip.figures.end),
            len(trip.stops), round(trip.figures.litres, 2), trip.figures.capacity, round(100 * trip.fill, 1),
            round(trip.figures.km, 1), round(view.idle_litre_km(trip.figures)),
            " → ".join(view.place_name(stop.client) for stop in trip.stops),
        ]
        for trip in view.trips
        if trip.stops
    ]  # fmt: skip
    return Table(tr("Trips", "Viagens"), header, rows)


def deliveries_table(view: PlanView) -> Table:
    """A row for each order at each stop, in the order driven."""
    header: Header = [
        *_trip_header(), tr("Stop", "Parada"), tr("Client", "Cliente"), tr("Name", "Nome"),
        tr("Arrives at", "Chega às"), tr("Unloads at", "Descarrega às"), tr("Order", "Pedido"),
        tr("Product", "Produto"), _whole(tr("Litres", "Litros")), tr("Compartments", "Compartimentos"),
    ]  # fmt: skip
    rows: list[Row] = [
        [
            *_trip_cells(trip), place, stop.client, view.day.clients[stop.client].name, Time(leg.arrive),
            Time(leg.start), item.order, item.product, round(item.litres, 2),
            "; ".join(map(str, item.compartments)),
        ]
        for trip in view.trips
        for place, (stop, leg) in enumerate(zip(trip.stops, trip.legs, strict=False), 1)
        for item in deliveries(view, stop)
    ]  # fmt: skip
    return Table(tr("Deliveries", "Entregas"), header, rows)


def _loading(view: PlanView) -> Table:
    """A row for each compartment of each trip, empty ones too, in the order that trucks come to load."""
    header: Header = [
        *_trip_header(), tr("Loads at", "Carrega às"), tr("Compartment", "Compartimento"),
        _whole(tr("Capacity (L)", "Capacidade (L)")), tr("Product", "Produto"),
        _whole(tr("Litres", "Litros")),
        tr("Order", "Pedido"), tr("Stop", "Parada"), tr("Client", "Cliente"), tr("Name", "Nome"),
    ]  # fmt: skip
    rows: list[Row] = [
        [*_trip_cells(trip), Time(trip.figures.start), *cells]
        for trip in sorted(view.trips, key=lambda trip: trip.figures.start)
        for cells in _compartments(view, trip)
    ]
    return Table(tr("Loading", "Carregamento"), header, rows)


def _compartments(view: PlanView, trip: TripView) -> Iterator[Row]:
    sizes = {number: part.litres for number, part in enumerate(trip.truck.compartments, 1)}
    loads: dict[int, list[Row]] = {number: [] for number in sizes}
    for place, stop in enumerate(trip.stops, 1):
        client = view.day.clients[stop.client]
        for load in stop.loads:
            product = order.product if (order := view.day.orders.get(load.order)) else "?"
            cells: Row = [product, round(load.litres, 2), load.order, place, client.id, client.name]
            loads.setdefault(load.compartment, []).append(cells)
    empty: Row = [tr("(empty)", "(vazio)"), 0, None, None, None, None]
    for number, rows in loads.items():
        yield from ([number, sizes.get(number), *cells] for cells in rows or [empty])


def _unmet(view: PlanView) -> Table:
    header: Header = [
        tr("Order", "Pedido"), tr("Client", "Cliente"), tr("Name", "Nome"), tr("Product", "Produto"),
        _whole(labels.FIGURES["unmet"].title), tr("Cause", "Causa"), tr("Certainty", "Certeza"),
        tr("What to check", "O que conferir"), tr("What would change it", "O que mudaria isso"),
    ]  # fmt: skip
    rows: list[Row] = [
        [
            item.order, item.client, view.day.clients[item.client].name, item.product, round(item.litres, 2),
            item.cause.title, item.certainty, str(item.evidence), str(item.remedy),
        ]
        for item in explain_unmet(view.scenario, view.plan)
    ]  # fmt: skip
    return Table(str(labels.FIGURES["unmet"].name), header, rows)


def _violations(view: PlanView) -> Table:
    header: Header = [
        tr("Truck", "Caminhão"), tr("Trip", "Viagem"), tr("Client", "Cliente"),
        tr("Compartment", "Compartimento"), tr("Order", "Pedido"), tr("Cause", "Causa"),
    ]  # fmt: skip
    rows = [[v.truck, v.trip, v.client, v.compartment, v.order, str(v.cause.value)] for v in view.violations]
    return Table(tr("Broken rules", "Regras descumpridas"), header, rows)
