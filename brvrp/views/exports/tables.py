"""A plan as tables to read in a spreadsheet, in the current language."""

from brvrp.analysis.unmet import explain_unmet
from brvrp.io.sheets.routes import breaks_cell
from brvrp.io.sheets.words import write_text
from brvrp.io.tables import Table, Time
from brvrp.runs.prices import has_prices
from brvrp.text import tr
from brvrp.views import breaks, labels
from brvrp.views.exports.cells import Header, Row, tenths, trip_cells, trip_header, whole
from brvrp.views.exports.drivers import deliveries
from brvrp.views.exports.loading import compartments_table, schedule_table
from brvrp.views.exports.pay import pay_table
from brvrp.views.exports.summary import summary_table
from brvrp.views.plan_view import PlanView


def dispatch_tables(view: PlanView, money: bool = False) -> list[Table]:
    """For a part of a plan, such as one carrier's, the tables that speak of the whole day are left out."""
    tables = [summary_table(view, money)] if view.whole else []
    tables += [_trips(view), deliveries_table(view), compartments_table(view)]
    if view.scenario.base.bays or any(trip.loading.end > trip.loading.start for trip in view.trips):
        tables.append(schedule_table(view))
    if any(trip.breaks for trip in view.trips):
        tables.append(_breaks(view))
    if money and has_prices(view.scenario):
        tables += [pay_table(view, by) for by in ("carrier", "truck", "trip")]
    if view.whole:
        tables.append(_unmet(view))
    if view.violations:
        tables.append(_violations(view))
    return tables


def _trips(view: PlanView) -> Table:
    header: Header = [
        *trip_header(), tr("Loads at", "Carrega às"), tr("Leaves at", "Sai às"), tr("Back at", "Volta às"),
        tr("Stops", "Paradas"), whole(tr("Litres", "Litros")), whole(tr("Capacity (L)", "Capacidade (L)")),
        tenths(labels.FILL.title), tenths("km"), whole(labels.FIGURES["idle_km"].title),
        tr("Clients", "Clientes"),
    ]  # fmt: skip
    rows: list[Row] = [
        [
            *trip_cells(trip), Time(trip.figures.start), Time(trip.leaves), Time(trip.figures.end),
            len(trip.stops), round(trip.figures.litres, 2), trip.figures.capacity, round(100 * trip.fill, 1),
            round(trip.figures.km, 1), round(view.idle_litre_km(trip.figures)),
            " → ".join(view.day.clients[stop.client].label for stop in trip.stops),
        ]
        for trip in view.trips
        if trip.stops
    ]  # fmt: skip
    return Table(tr("Trips", "Viagens"), header, rows)


def deliveries_table(view: PlanView) -> Table:
    """A row for each order at each stop, in the order driven. `brvrp score` reads the plan back from it."""
    header: Header = [
        *trip_header(), tr("Stop", "Parada"), tr("Client", "Cliente"), tr("Name", "Nome"),
        tr("Arrives at", "Chega às"), tr("Unloads at", "Descarrega às"), tr("Order", "Pedido"),
        tr("Product", "Produto"), whole(tr("Litres", "Litros")), tr("Compartments", "Compartimentos"),
        tr("Loads at", "Carrega às"),
    ]  # fmt: skip
    pauses = any(trip.breaks for trip in view.trips)
    doubts = any(client.approximate for client in view.clients)
    header += [tr("Breaks", "Pausas")] * pauses + [tr("Position", "Posição")] * doubts
    routes = {route.truck: route for route in view.plan.routes}
    rows: list[Row] = []
    for trip in view.trips:
        route, number = routes[trip.truck.id], trip.figures.trip
        taken = breaks_cell(route, number) if number <= len(route.trips) else None
        for place, (stop, leg) in enumerate(zip(trip.stops, trip.legs, strict=False), 1):
            client = view.day.clients[stop.client]
            position = tr("approximate", "aproximada") if client.approximate else None
            for item in deliveries(view, stop):
                rows.append([
                    *trip_cells(trip), place, write_text(client.id), client.name, Time(leg.arrive),
                    Time(leg.start, exact=True), write_text(item.order), write_text(item.product),
                    round(item.litres, 6), "; ".join(map(str, item.compartments)),
                    Time(trip.figures.start, exact=True), *[taken] * pauses, *[position] * doubts,
                ])  # fmt: skip
                taken = None
    return Table(tr("Deliveries", "Entregas"), header, rows)


def _breaks(view: PlanView) -> Table:
    header: Header = [
        *trip_header(), tr("Kind", "Tipo"), tr("From", "De"), tr("To", "Até"),
        whole(tr("Minutes", "Minutos")), tr("Where", "Onde"),
        whole(tr("Minutes driven before", "Minutos ao volante antes")),
    ]  # fmt: skip
    rows: list[Row] = [
        [
            *trip_cells(trip), str(breaks.KINDS[pause.kind]), Time(pause.start), Time(pause.end),
            round(pause.end - pause.start, 2), breaks.whereabouts(view, trip, pause), round(pause.driven),
        ]
        for trip in view.trips
        for pause in trip.breaks
    ]  # fmt: skip
    return Table(tr("Breaks", "Pausas"), header, rows)


def _unmet(view: PlanView) -> Table:
    header: Header = [
        tr("Order", "Pedido"), tr("Client", "Cliente"), tr("Name", "Nome"), tr("Product", "Produto"),
        whole(labels.FIGURES["unmet"].title), tr("Cause", "Causa"), tr("Certainty", "Certeza"),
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
