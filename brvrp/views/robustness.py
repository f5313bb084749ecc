"""A plan's replays as a chart and tables."""

import math

import plotly.graph_objects as go

from brvrp.analysis.robustness import FRAGILE, Robustness
from brvrp.model import Day, Scenario
from brvrp.text import clock, tr
from brvrp.views import theme
from brvrp.views.labels import litres, percent


def chance(share: float) -> str:
    """Replays cannot tell a rare event from an impossible one, so the ends are not written as certain."""
    return "< 1%" if share < 0.005 else "> 99%" if share >= 0.995 else percent(share)


def overrun_chart(risks: Robustness) -> go.Figure:
    """Each truck's chance of overrunning its day, the riskiest first."""
    trucks = [risk for risk in risks.trucks if risk.deadline < math.inf]
    hover = [
        tr(
            "<b>{truck}</b>: {chance}<br>Due back at {end}, and must be by {deadline}",
            "<b>{truck}</b>: {chance}<br>Retorno previsto às {end}, com limite às {deadline}",
            truck=theme.plain(risk.truck),
            chance=chance(risk.chance),
            end=clock(risk.planned_end),
            deadline=clock(risk.deadline),
        )
        for risk in trucks
    ]
    bars = go.Bar(
        x=[theme.plain(risk.truck) for risk in trucks],
        y=[risk.chance for risk in trucks],
        marker_color=[theme.ALERT if risk.chance >= FRAGILE else theme.FAINT for risk in trucks],
        hovertext=hover,
        hoverinfo="text",
    )
    return theme.chart(
        bars,
        title=tr("Chance that each truck overruns its day", "Chance de cada caminhão estourar a jornada"),
        xaxis={"type": "category"},
        yaxis={"tickformat": ".0%", "range": [0, max([0.2, *(1.05 * risk.chance for risk in trucks)])]},
        height=270,
    )


def fragile_rows(risks: Robustness) -> list[list[str]]:
    """A heading, then the fragile trips."""
    heading = [
        tr("Truck", "Caminhão"), tr("Trip", "Viagem"), tr("Load", "Carga"),
        tr("Misses a window", "Perde uma janela"), tr("Back too late", "Volta tarde demais"),
        tr("Either", "Um ou outro"),
    ]  # fmt: skip
    rows = [
        [risk.truck, str(risk.trip), litres(risk.litres)]
        + [chance(share) for share in (risk.window_chance, risk.overrun_chance, risk.chance)]
        for risk in risks.fragile_trips
    ]
    return [heading, *rows]


def window_rows(scenario: Scenario, risks: Robustness) -> list[list[str]]:
    """A heading, then every stop that has a window."""
    clients = Day(scenario).clients
    heading = [
        tr("Client", "Cliente"), tr("Truck", "Caminhão"), tr("Trip", "Viagem"), tr("Planned", "Previsto"),
        tr("Closes", "Fecha"), tr("Missed", "Perdida"),
    ]  # fmt: skip
    rows = [
        [
            clients[risk.client].label, risk.truck, str(risk.trip),
            clock(risk.planned_start), clock(risk.closes), chance(risk.chance),
        ]
        for risk in risks.windows
    ]  # fmt: skip
    return [heading, *rows]
