"""A day before it is planned: its clients on the map, its demand against its fleet, and its tables."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from numbers import Real

import pandas as pd
import plotly.graph_objects as go

from brvrp.io.sheets.columns import BASE, CLIENTS, ORDERS, TRUCKS
from brvrp.io.sheets.layout import Layout
from brvrp.io.sheets.writing import day_tables, lookup_tables
from brvrp.io.tables import Time, Value
from brvrp.model import Base, Client, Day, Scenario
from brvrp.model.day import admits
from brvrp.text import clock, number, tr
from brvrp.views import labels, theme
from brvrp.views.basemap import OfflineMap, base_map, client_marker
from brvrp.views.cards import Card
from brvrp.views.records import COLUMNS

MOST_PARTS = 8
"""Products drawn one by one; the rest are drawn together."""


def day_cards(scenario: Scenario) -> list[Card]:
    day = Day(scenario)
    working = [truck for truck in scenario.trucks if truck.max_trips != 0]
    demand, fleet = sum(order.litres for order in scenario.orders), sum(truck.capacity for truck in working)
    served = [client for client in scenario.clients if day.demand(client)]
    reach = [km for client in served if (km := day.base_km(client)) is not None]
    return [
        Card(
            tr("Demand", "Demanda"),
            labels.litres(demand),
            detail=tr("orders: {n:,}", "pedidos: {n:,}", n=len(scenario.orders))
            + f" · bases: {len(scenario.bases)}" * (len(scenario.bases) > 1),
        ),
        Card(
            tr("Clients", "Clientes"),
            number(len(scenario.clients)),
            detail=tr("with orders: {n:,}", "com pedidos: {n:,}", n=len(served)),
        ),
        Card(
            tr("Farthest client", "Cliente mais distante"),
            labels.km(max(reach)) if reach else "–",
            tr("From the nearest base that may supply it.", "Da base mais próxima que pode atendê-lo."),
            detail=tr("mean: {km}", "média: {km}", km=labels.km(sum(reach) / len(reach))) if reach else "",
        ),
        Card(
            tr("Trucks", "Caminhões"),
            number(len(working)),
            detail=tr("off today: {n:,}", "parados hoje: {n:,}", n=off)
            if (off := len(scenario.trucks) - len(working))
            else tr("carriers: {n:,}", "transportadoras: {n:,}", n=len({t.carrier for t in working})),
        ),
        Card(
            tr("Fleet capacity", "Capacidade da frota"),
            labels.litres(fleet),
            detail=tr("on one trip each", "com uma viagem cada"),
        ),
        Card(
            tr("Trips a truck", "Viagens por caminhão"),
            number(demand / fleet, 1) if fleet else "–",
            tr("Demand ÷ fleet capacity.", "Demanda ÷ capacidade da frota."),
            detail=tr("to carry it all, leaving full", "para levar tudo, saindo cheios"),
        ),
    ]


def day_map(scenario: Scenario) -> OfflineMap:
    """Clients, with an area in proportion to their demand. A ring has a window or limits on access."""
    day = Day(scenario)
    demand = {client.id: day.demand(client) for client in scenario.clients}
    most, widest = max(demand.values(), default=0) or 1, 13 if len(demand) < 300 else 8
    markers = []
    for client in sorted(scenario.clients, key=lambda client: -demand[client.id]):
        if client.lat is None:
            continue
        limits = list(_limits(client))
        orders = [f"{order.product}: {labels.litres(order.litres)}" for order in day.orders_of[client.id][:8]]
        base = _nearest_base(day, client) if demand[client.id] else None
        colour = theme.base_colour(day.number(base)) if base else theme.FAINT
        markers.append(
            client_marker(
                client,
                *orders,
                *limits,
                colour=colour,
                radius=round(max(3, widest * math.sqrt(demand[client.id] / most)), 1),
                shape="ring" if limits else "dot",
            )
        )
    bases = {base: list(_base_lines(day, base)) for base in scenario.bases}
    drawn = base_map(scenario, bases=bases, coloured=True).add_markers(markers)
    title, key = tr("Size shows demand", "O tamanho indica a demanda"), theme.PRIMARY
    if len(bases) > 1:
        title, key = title + tr("; colour, the nearest base", "; a cor, a base mais próxima"), theme.INK
    limited = tr("with a window or limits", "com janela ou restrições")
    return drawn.add_legend(title, [("dot", key, tr("client", "cliente")), ("ring", key, limited)])


def _base_lines(day: Day, base: Base) -> Iterator[str]:
    trucks = sum(day.home(truck).id == base.id for truck in day.scenario.trucks if truck.max_trips != 0)
    yield tr("trucks: {n:,}", "caminhões: {n:,}", n=trucks)
    for product, litres in list((base.stock or {}).items())[:MOST_PARTS]:
        yield tr("Stock of {name}: {n:,.0f} L", "Estoque de {name}: {n:,.0f} L", name=product, n=litres)


def _nearest_base(day: Day, client: Client) -> Base | None:
    """Of those that may supply it."""
    km = day.base_km(client)
    bases = (base for base in day.scenario.bases if admits(client, base))
    return None if km is None else next((base for base in bases if day.base_km(client, base) == km), None)


def _limits(client: Client) -> Iterator[str]:
    for opens, closes in client.all_windows:
        yield f"{tr('window', 'janela')} {clock(opens)} – {clock(closes)}"
    if client.single_visit:
        yield tr("one visit", "visita única")
    if client.max_truck_litres is not None:
        yield tr(
            "trucks up to {size}", "caminhões de até {size}", size=labels.litres(client.max_truck_litres)
        )
    if client.requires:
        yield tr("needs {features}", "exige {features}", features=", ".join(client.requires))
    if client.bases is not None:
        yield tr("only from {bases}", "só a partir de {bases}", bases=", ".join(client.bases))
    if client.banned_trucks:
        yield tr("bans {trucks}", "não aceita {trucks}", trucks=", ".join(client.banned_trucks))


def demand_chart(scenario: Scenario) -> go.Figure:
    """Demand by product beside what the fleet carries, with trips just too few and just enough."""
    products: dict[str, float] = defaultdict(float)
    for order in scenario.orders:
        products[order.product] += order.litres
    colours = theme.product_colours(products)
    bars = [
        _bar([tr("Demand", "Demanda")], [litres], name, colours.get(name, theme.GRID))
        for name, litres in _largest(products)
    ]
    fleet = sum(truck.capacity for truck in scenario.trucks if truck.max_trips != 0)
    needed = min(math.ceil(sum(products.values()) / fleet), 1000) if fleet else 1
    rounds = range(max(needed - 1, 1), max(needed, 2) + 1)
    capacity = [
        sum(t.capacity * (n if t.max_trips is None else min(n, t.max_trips)) for t in scenario.trucks)
        for n in rounds
    ]
    names = [
        tr("Fleet,<br>1 trip each", "Frota,<br>1 viagem cada")
        if n == 1
        else tr("Fleet,<br>{n} trips each", "Frota,<br>{n} viagens cada", n=n)
        for n in rounds
    ]
    bars.append(_bar(names, capacity, tr("Capacity", "Capacidade"), theme.MUTED) | {"showlegend": False})
    demand = sum(products.values())
    return theme.chart(
        *bars,
        barmode="stack",
        bargap=0.25,
        uniformtext={"mode": "hide", "minsize": 12},
        margin={"t": 10},
        legend={"y": -0.2, "yanchor": "top", "traceorder": "normal", "font": {"size": 13}},
        xaxis={"fixedrange": True, "tickangle": 0},
        yaxis={"ticksuffix": " L", "fixedrange": True, "tickformat": ",.0f"},
        shapes=[
            {"type": "line", "xref": "paper", "x0": 0, "x1": 1, "y0": demand, "y1": demand}
            | {"line": {"color": theme.INK, "dash": "dot", "width": 1.5}}
        ],
    )


def _largest(litres: dict[str, float]) -> list[tuple[str, float]]:
    ranked = Counter(litres).most_common()
    if len(ranked) <= MOST_PARTS:
        return list(ranked)
    return [*ranked[: MOST_PARTS - 1], (tr("Others", "Outros"), sum(n for _, n in ranked[MOST_PARTS - 1 :]))]


def _bar(columns: Sequence[str], litres: Sequence[float], name: str, colour: str) -> dict[str, object]:
    return {
        "type": "bar",
        "x": columns,
        "y": litres,
        "name": theme.plain(labels.shortened(name)),
        "marker": {"color": colour, "line": {"color": "white", "width": 1}},
        "text": [labels.litres(amount) for amount in litres],
        "textposition": "inside",
        "textangle": 0,
        "insidetextanchor": "middle",
        "hovertemplate": f"{theme.plain(name)}<br>%{{text}}<extra></extra>",
    }


def orders_table(scenario: Scenario) -> pd.DataFrame:
    names = {client.id: client.label for client in scenario.clients}
    return _table(scenario, ORDERS, {tr("Name", "Nome"): [names[order.client] for order in scenario.orders]})


def clients_table(scenario: Scenario) -> pd.DataFrame:
    day, clients = Day(scenario), scenario.clients
    derived: dict[str, Sequence[Value]] = {
        tr("Demand (L)", "Demanda (L)"): [day.demand(client) for client in clients],
        tr("From the base (km)", "Da base (km)"): [(km := day.base_km(c)) and round(km, 1) for c in clients],
    }
    if len(scenario.bases) > 1:
        bases = (_nearest_base(day, client) for client in clients)
        nearest = [labels.base_name(scenario, base) if base else None for base in bases]
        derived[tr("Nearest base", "Base mais próxima")] = nearest
    return _table(scenario, CLIENTS, derived)


def trucks_table(scenario: Scenario) -> pd.DataFrame:
    capacities = [truck.capacity for truck in scenario.trucks]
    return _table(scenario, TRUCKS, {tr("Capacity (L)", "Capacidade (L)"): capacities})


def rules_table(scenario: Scenario) -> pd.DataFrame:
    """What holds for the bases and the whole day: a row for each rule, and a column for each base."""
    bases, sheet = scenario.bases, _table(scenario, BASE, {})
    rows: dict[str, list[Value]] = {}
    for column in BASE.written:
        if (title := str(column.title)) in sheet and column.key not in ("day", "note", "format"):
            cells = sheet[title].tolist()
            own = (column.span or column.key) in Base.model_fields
            rows[title] = cells[: len(bases)] if own else cells[:1] * len(bases)
    for product in dict.fromkeys(product for base in bases for product in base.stock or ()):
        rows[f"{COLUMNS['stock'].title}: {product}"] = [(base.stock or {}).get(product) for base in bases]
    for table in lookup_tables(scenario)[:2]:
        for key, amount in table.rows:
            rows[f"{table.headings[-1].title}: {key or '–'}"] = [amount] * len(bases)
    names = [labels.base_name(scenario, base) for base in bases] if bases[1:] else [tr("Value", "Valor")]
    written = [[title, *map(_written, cells)] for title, cells in rows.items()]
    return pd.DataFrame(written, columns=[tr("Rule", "Regra"), *names])


def _written(cell: object) -> str:
    if isinstance(cell, Real):
        return "" if math.isnan(cell) else tr("{n:,.12g}", "{n:,.12g}", n=cell)
    return str(cell or "")


def _table(scenario: Scenario, layout: Layout, derived: Mapping[str, Sequence[Value]]) -> pd.DataFrame:
    """The workbook's table, with these columns after its second, and none that the day leaves empty."""
    table = next(table for table in day_tables(scenario) if table.name == str(layout.title))
    rows = [[clock(cell.minutes) if isinstance(cell, Time) else cell for cell in row] for row in table.rows]
    frame = pd.DataFrame(rows, columns=[heading.title for heading in table.headings])
    for place, (title, cells) in enumerate(derived.items(), 2):
        frame.insert(place, title, pd.Series(cells))
    return frame.dropna(axis="columns", how="all") if rows else frame
