"""A plan's replays as a chart and tables."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import plotly.graph_objects as go

from brvrp.analysis.robustness import FRAGILE, Robustness
from brvrp.model import Day, Figures, Scenario
from brvrp.text import Text, clock, tr
from brvrp.views import theme
from brvrp.views.cards import Card, amount_card, compared_card
from brvrp.views.experiments.measures import MEASURES
from brvrp.views.labels import Label, percent
from brvrp.views.records import column, written


class Chance(Label):
    """A percentage that replays gave."""

    def write(self, amount: float, signed: bool = False) -> str:
        return super().write(amount, signed) if signed else chance(amount / 100)


CLEAN_DAY = Chance(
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
    names = ["overruns", "overtime", "missed_windows", "at_risk"] + ["queue_minutes"] * any(
        base.bays for base in scenario.bases
    )
    means = {MEASURES[name]: getattr(risks, name) for name in names}
    note = tr("on a mean day", "em um dia médio")
    clean = amount_card(CLEAN_DAY, 100 * risks.clean_chance)
    return [clean, *(amount_card(label, amount, note) for label, amount in means.items())]


def reserve_cards(before: Hedged, after: Hedged, unit_litres: float) -> list[Card]:
    """The risk saved against what it costs."""
    old, was = before.amounts(unit_litres), tr("this plan", "este plano")
    return [compared_card(label, old[label], new, was) for label, new in after.amounts(unit_litres).items()]


def reserve_rows(plans: Sequence[Hedged], unit_litres: float) -> list[list[str]]:
    """A heading, then the plans from the smallest reserve up."""
    names = [str(label.name) for label in plans[0].amounts(unit_litres)]
    rows = [
        [plan.name, tr("{n:,g} min", "{n:,g} min", n=plan.reserve)]
        + [label.write(amount) for label, amount in plan.amounts(unit_litres).items()]
        for plan in sorted(plans, key=lambda plan: plan.reserve)
    ]
    return [[tr("Run", "Execução"), tr("Reserve", "Folga"), *names], *rows]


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
    chances = {
        "window_chance": column("Misses a window", "Perde uma janela"),
        "overrun_chance": column("Back too late", "Volta tarde demais"),
        "chance": column("Either", "Um ou outro"),
    }
    rows = (
        vars(risk) | {"load": risk.litres} | {key: chance(getattr(risk, key)) for key in chances}
        for risk in risks.fragile_trips
    )
    return written(rows, f"truck trip load {' '.join(chances)}", **chances)


def window_rows(scenario: Scenario, risks: Robustness) -> list[list[str]]:
    """A heading, then every stop that has a window."""
    clients = Day(scenario).clients
    rows = (
        vars(risk)
        | {"client": clients[risk.client].label, "chance": chance(risk.chance)}
        | {"start": clock(risk.planned_start), "end": clock(risk.closes)}
        for risk in risks.windows
    )
    times = {"start": column("Planned", "Previsto"), "end": column("Closes", "Fecha")}
    return written(rows, "client truck trip start end chance", **times, chance=column("Missed", "Perdida"))
