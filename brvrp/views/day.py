"""A day before it is planned: its clients on the map, its demand against its fleet, and its tables."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

import pandas as pd
import plotly.graph_objects as go

from brvrp.model import Client, Day, Scenario
from brvrp.text import clock, number, tr
from brvrp.views import labels, theme
from brvrp.views.basemap import OfflineMap, base_map, client_marker
from brvrp.views.cards import Card

MOST_PARTS = 8
"""Products drawn one by one; the rest are drawn together."""


def day_cards(scenario: Scenario) -> list[Card]:
    day = Day(scenario)
    demand, fleet = sum(order.litres for order in scenario.orders), sum(day.capacity.values())
    served = [client for client in scenario.clients if day.demand(client)]
    reach = [km for client in served if (km := day.base_km(client)) is not None]
    return [
        Card(
            tr("Demand", "Demanda"),
            labels.litres(demand),
            detail=tr("orders: {n:,}", "pedidos: {n:,}", n=len(scenario.orders)),
        ),
        Card(
            tr("Clients", "Clientes"),
            number(len(scenario.clients)),
            detail=tr("with orders: {n:,}", "com pedidos: {n:,}", n=len(served)),
        ),
        Card(
            tr("Farthest client", "Cliente mais distante"),
            labels.km(max(reach)) if reach else "–",
            detail=tr("mean: {km}", "média: {km}", km=labels.km(sum(reach) / len(reach))) if reach else "",
        ),
        Card(
            tr("Trucks", "Caminhões"),
            number(len(scenario.trucks)),
            detail=tr(
                "carriers: {n:,}", "transportadoras: {n:,}", n=len({t.carrier for t in scenario.trucks})
            ),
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
        limits = list(_limits(client))
        if client.window:
            limits.insert(0, tr("window {span}", "janela {span}", span=_span(client.window)))
        orders = [f"{order.product}: {labels.litres(order.litres)}" for order in day.orders_of[client.id][:8]]
        markers.append(
            client_marker(
                client,
                *orders,
                *limits,
                colour=theme.PRIMARY if demand[client.id] else theme.FAINT,
                radius=round(max(3, widest * math.sqrt(demand[client.id] / most)), 1),
                shape="ring" if limits else "dot",
            )
        )
    drawn = base_map(scenario).add_markers(markers)
    return drawn.add_legend(
        tr("Size shows demand", "O tamanho indica a demanda"),
        [
            ("dot", theme.PRIMARY, tr("client", "cliente")),
            ("ring", theme.PRIMARY, tr("with a window or limits", "com janela ou restrições")),
        ],
    )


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
    fleet = sum(truck.capacity for truck in scenario.trucks)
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
    names, orders = {client.id: client.label for client in scenario.clients}, scenario.orders
    return _table(
        {
            tr("Order", "Pedido"): [order.id for order in orders],
            tr("Client", "Cliente"): [order.client for order in orders],
            tr("Name", "Nome"): [names[order.client] for order in orders],
            tr("Product", "Produto"): [order.product for order in orders],
            tr("Volume (L)", "Volume (L)"): [order.litres for order in orders],
            tr("Ready at", "Liberado às"): [clock(order.ready) if order.ready else "" for order in orders],
        }
    )


def clients_table(scenario: Scenario) -> pd.DataFrame:
    day, clients = Day(scenario), scenario.clients
    return _table(
        {
            tr("Client", "Cliente"): [client.id for client in clients],
            tr("Name", "Nome"): [client.name or "" for client in clients],
            tr("Demand (L)", "Demanda (L)"): [day.demand(client) for client in clients],
            tr("From the base (km)", "Da base (km)"): [day.base_km(client) for client in clients],
            tr("Stop (min)", "Parada (min)"): [client.stop_minutes for client in clients],
            tr("Window", "Janela"): [_span(client.window) for client in clients],
            tr("Preferred", "Horário preferido"): [_span(client.preferred) for client in clients],
            tr("Limits", "Restrições"): ["; ".join(_limits(client)) for client in clients],
        }
    )


def trucks_table(scenario: Scenario) -> pd.DataFrame:
    trucks = scenario.trucks
    sizes = [Counter(part.litres for part in truck.compartments).items() for truck in trucks]
    return _table(
        {
            tr("Truck", "Caminhão"): [truck.id for truck in trucks],
            tr("Carrier", "Transportadora"): [truck.carrier or "" for truck in trucks],
            tr("Capacity (L)", "Capacidade (L)"): [truck.capacity for truck in trucks],
            tr("Compartments", "Compartimentos"): [
                " + ".join(f"{count} × {labels.litres(litres)}" for litres, count in own) for own in sizes
            ],
            tr("Features", "Equipamentos"): [", ".join(truck.features) for truck in trucks],
            tr("Shift", "Turno"): [_span(truck.shift) for truck in trucks],
            tr("Longest day (h)", "Jornada máxima (h)"): [
                t.max_minutes and t.max_minutes / 60 for t in trucks
            ],
            tr("Most trips", "Máximo de viagens"): [truck.max_trips for truck in trucks],
            tr("Range (km)", "Raio (km)"): [truck.max_base_km for truck in trucks],
        }
    )


def _table(columns: dict[str, list]) -> pd.DataFrame:
    """Without the columns that the day does not use."""
    used = {name: cells for name, cells in columns.items() if not cells or set(cells) - {None, ""}}
    return pd.DataFrame(used).round(1)


def _span(span: tuple[float, float] | None) -> str:
    return f"{clock(span[0])} – {clock(span[1])}" if span else ""


def _limits(client: Client) -> Iterator[str]:
    if client.single_visit:
        yield tr("one visit", "visita única")
    if client.max_truck_litres is not None:
        yield tr(
            "trucks up to {size}", "caminhões de até {size}", size=labels.litres(client.max_truck_litres)
        )
    if client.requires:
        yield tr("needs {features}", "exige {features}", features=", ".join(client.requires))
    if client.banned_trucks:
        yield tr("bans {trucks}", "não aceita {trucks}", trucks=", ".join(client.banned_trucks))
