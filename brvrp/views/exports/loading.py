"""For the base: who loads when, in which bay, and what goes in each compartment."""

from collections.abc import Iterator

from brvrp.io.sheets.words import write_text
from brvrp.io.tables import MAX_CELL_TEXT, Table, Time
from brvrp.model.rules.fill import on_mark
from brvrp.text import language, tr
from brvrp.views.bays import schedule
from brvrp.views.exports.cells import Header, Row, trip_cells, trip_header, whole
from brvrp.views.labels import litres
from brvrp.views.markup import templates
from brvrp.views.plan_view import PlanView, TripView


def loading_schedule(view: PlanView) -> bytes:
    """One self-contained HTML file to print: the queue, then a page for each bay.

    A day that does not say how many bays the base has gets one list, in order of time.
    """
    page = templates().get_template("loading.html")
    return page.render(
        language="pt-BR" if language() == "pt" else "en",
        view=view,
        queue=[tanker.trip for bay in schedule(view, by_bay=False) for tanker in bay.tankers],
        bays=schedule(view),
    ).encode()


def schedule_table(view: PlanView) -> Table:
    """A row for each loading, by bay and then by time."""
    header: Header = [
        tr("Bay", "Baia"), tr("From", "De"), tr("To", "Até"), *trip_header(),
        whole(tr("Load (L)", "Carga (L)")), whole(tr("Weight (kg)", "Peso (kg)")),
        tr("What to load", "O que carregar"),
    ]  # fmt: skip
    rows: list[Row] = [
        [
            bay.number, Time(trip.loading.start), Time(trip.loading.end), *trip_cells(trip),
            round(trip.figures.litres, 2), None if trip.kg is None else round(trip.kg),
            "; ".join(
                f"{cell.numbers}: {cell.product} {litres(cell.litres)}"
                + tr(" (mark)", " (seta)") * bool(cell.mark)
                for cell in tanker.cells
                if cell.stop
            )[:MAX_CELL_TEXT],
        ]
        for bay in schedule(view)
        for tanker in bay.tankers
        for trip in [tanker.trip]
    ]  # fmt: skip
    return Table(tr("Loading schedule", "Escala de carregamento"), header, rows)


def compartments_table(view: PlanView) -> Table:
    """A row for each compartment of each trip, empty ones too, in the order that trucks come to load."""
    header: Header = [
        *trip_header(), tr("Loads at", "Carrega às"), tr("Compartment", "Compartimento"),
        whole(tr("Capacity (L)", "Capacidade (L)")), tr("Product", "Produto"),
        whole(tr("Litres", "Litros")),
        tr("Order", "Pedido"), tr("Stop", "Parada"), tr("Client", "Cliente"), tr("Name", "Nome"),
    ]  # fmt: skip
    marks = any(part.marks for truck in view.trucks for part in truck.compartments)
    bays = bool(view.scenario.base.bays)
    header += [whole(tr("Mark (L)", "Seta (L)"))] * marks + [tr("Bay", "Baia")] * bays
    rows: list[Row] = [
        [*trip_cells(trip), Time(trip.figures.start), *cells, *[mark] * marks, *[trip.loading.bay] * bays]
        for trip in sorted(view.trips, key=lambda trip: trip.figures.start)
        for *cells, mark in _compartments(view, trip)
    ]
    return Table(tr("Loading", "Carregamento"), header, rows)


def _compartments(view: PlanView, trip: TripView) -> Iterator[Row]:
    """The last cell is the mark to load to, if the compartment has marks and the load is on one, or full."""
    parts = dict(enumerate(trip.truck.compartments, 1))
    loads: dict[int, list[Row]] = {number: [] for number in parts}
    for place, stop in enumerate(trip.stops, 1):
        client = view.day.clients[stop.client]
        for load in stop.loads:
            product = order.product if (order := view.day.orders.get(load.order)) else "?"
            cells: Row = [
                write_text(product),
                round(load.litres, 2),
                write_text(load.order),
                place,
                write_text(client.id),
                client.name,
            ]
            part = parts.get(load.compartment)
            marked = part and part.marks and (on_mark(part, load.litres) or load.litres == part.litres)
            loads.setdefault(load.compartment, []).append([*cells, load.litres if marked else None])
    empty: Row = [tr("(empty)", "(vazio)"), 0, None, None, None, None, None]
    for number, rows in loads.items():
        size = parts[number].litres if number in parts else None
        yield from ([number, size, *cells] for cells in rows or [empty])
