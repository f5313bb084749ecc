"""A plan's replays as a chart and tables."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import plotly.graph_objects as go

from brvrp.analysis.robustness import FRAGILE, Robustness
from brvrp.model import Day, Figures, Scenario
from brvrp.text import Text, clock, tr
from brvrp.views import theme
from brvrp.views.cards import Card, amount_card, change
from brvrp.views.experiments.measures import MEASURES
from brvrp.views.labels import Label, litres, percent

CLEAN_DAY = Label(
    Text("Chance of a clean day", "Chance de dia sem problemas"),
    Text("No truck overruns and no window is missed.", "Nenhuma jornada estoura e nenhuma janela é perdida."),
    "%",
    better=1,
)


class Hedged(NamedTuple):
    """A plan with its reserve in minutes, and what its replays showed."""

    name: str
    reserve: float
    figures: Figures
    risks: Robustness

    def amounts(self, unit_litres: float) -> dict[Label, float]:
        """The risks that a reserve lowers, then the figures that it raises."""
        risks = {MEASURES[name]: getattr(self.risks, name) for name in ("at_risk", "overtime")}
        costs = {
            MEASURES[name]: MEASURES[name].amount(getattr(self.figures, name), unit_litres)
            for name in ("km", "unmet", "idle")
        }
        return {CLEAN_DAY: 100 * self.risks.clean_chance, **risks, **costs}


def chance(share: float) -> str:
    """Replays cannot tell a rare event from an impossible one, so the ends are not written as certain."""
    return "< 1%" if share < 0.005 else "> 99%" if share >= 0.995 else percent(share)


def risk_cards(scenario: Scenario, risks: Robustness) -> list[Card]:
    """The chance of a clean day, then what goes wrong on a mean one."""
    names = ["overruns", "overtime", "missed_windows", "at_risk"] + ["queue_minutes"] * bool(
        scenario.base.bays
    )
    means = {MEASURES[name]: getattr(risks, name) for name in names}
    note = tr("on a mean day", "em um dia médio")
    clean = Card(str(CLEAN_DAY.name), chance(risks.clean_chance), str(CLEAN_DAY.help))
    return [clean, *(amount_card(label, amount, note) for label, amount in means.items())]


def reserve_cards(before: Hedged, after: Hedged, unit_litres: float) -> list[Card]:
    """The risk saved against what it costs."""
    old, cards = before.amounts(unit_litres), []
    for label, amount in after.amounts(unit_litres).items():
        note = change(label, old[label], amount)
        was = tr("this plan: {amount}", "este plano: {amount}", amount=_written(label, old[label]))
        cards.append(
            Card(str(label.name), _written(label, amount), str(label.help), note.text, note.tone, was)
        )
    return cards


def reserve_rows(plans: Sequence[Hedged], unit_litres: float) -> list[list[str]]:
    """A heading, then the plans from the smallest reserve up."""
    names = [str(label.name) for label in plans[0].amounts(unit_litres)]
    rows = [
        [plan.name, tr("{n:,g} min", "{n:,g} min", n=plan.reserve)]
        + [_written(label, amount) for label, amount in plan.amounts(unit_litres).items()]
        for plan in sorted(plans, key=lambda plan: plan.reserve)
    ]
    return [[tr("Run", "Execução"), tr("Reserve", "Folga"), *names], *rows]


def _written(label: Label, amount: float) -> str:
    return chance(amount / 100) if label is CLEAN_DAY else label.write(amount)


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
