"""Figures as cards, and how one amount stands against another."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

from brvrp.model import Figures, Scenario
from brvrp.text import tr
from brvrp.views import labels
from brvrp.views.labels import EFFECTS, FIGURES, Label
from brvrp.views.markup import Html, fragment
from brvrp.views.names import is_synthetic
from brvrp.views.plan_view import PlanView

Tone = Literal["", "good", "bad", "alert", "idle"]


@dataclass(frozen=True)
class Card:
    """One figure, all in plain text. `good` and `bad` colour the note; `alert` and `idle`, the card."""

    name: str
    value: str
    help: str = ""
    note: str = ""
    tone: Tone = ""
    detail: str = ""

    @property
    def parts(self) -> tuple[str, ...]:
        """The value's currency, number and unit, as the number is set larger."""
        match = re.fullmatch(r"(R\$ )?(.*\d)(%| \D+)?", self.value)
        return match.groups("") if match else ("", self.value, "")


@dataclass(frozen=True)
class Change:
    """A difference as people read it, such as `−120 km (−4.0%)`."""

    text: str
    tone: Tone = ""


def card_row(cards: Sequence[Card], *, large: bool = False) -> Html:
    """A row of cards, or two where one would not fit."""
    return fragment("cards", cards, large=large)


def change(label: Label, before: float, after: float) -> Change:
    """From one amount to another, both in the label's unit and rounded as they are shown."""
    before, after = round(before, label.decimals), round(after, label.decimals)
    if before == after:
        return Change(tr("same", "igual"))
    gain = label.better * (after - before)
    tone: Tone = "good" if gain > 0 else "bad" if gain < 0 else ""
    text = label.write(after - before, signed=True)
    if label.unit == "%":
        return Change(tr("{n} points", "{n} p.p.", n=text.removesuffix("%")), tone)
    if before > 0:
        share = abs(after - before) / before
        text += f" ({'+' if after > before else '−'}{labels.percent(share, 1 if share < 0.1 else 0)})"
    return Change(text, tone)


def amount_card(label: Label, amount: float, note: str = "", tone: Tone = "", detail: str = "") -> Card:
    return Card(str(label.name), label.write(amount), str(label.help), note, tone, detail)


def compared_card(label: Label, before: float, after: float, was: str) -> Card:
    """The later amount, its change, and the earlier one after the word `was`."""
    note = change(label, before, after)
    return amount_card(label, after, note.text, note.tone, f"{was}: {label.write(before)}")


def b_against_a(label: Label, a: float, b: float) -> Card:
    return replace(compared_card(label, a, b, "A"), name=f"{label.name} · B")


def amounts(figures: Figures, unit_litres: float) -> dict[str, float]:
    """The figures in their labels' units."""
    return {key: label.amount(getattr(figures, key), unit_litres) for key, label in FIGURES.items()}


def effect_cards(day: Scenario, before: Figures, after: Figures) -> list[Card]:
    """What other limits changed in a day's plan."""
    old, new = (amounts(figures, day.unit_litres) for figures in (before, after))
    for found in (old, new):
        found["delivered"] = sum(order.litres for order in day.orders) - found["unmet"]
    return [compared_card(label, old[k], new[k], tr("before", "antes")) for k, label in EFFECTS.items()]


def figure_cards(view: PlanView) -> Html:
    """The whole plan's figures, each with a line that puts it in proportion."""
    details = _details(view)
    warnings: dict[str, Tone] = {"unmet": "alert", "urgent_unmet": "alert", "idle": "idle"}
    found = amounts(view.report.figures, view.scenario.unit_litres)
    cards = []
    shown = labels.figures_for(view.scenario)
    if not any(client.preferred for client in view.scenario.clients):
        del shown["off_hours"]
    for key, label in shown.items():
        tone = warnings.get(key, "") if round(found[key]) > 0 else ""
        cards.append(amount_card(label, found[key], details.get(key, ""), tone))
    return card_row(cards)


def _details(view: PlanView) -> dict[str, str]:
    report, scenario = view.report, view.scenario
    ordered = sum(order.litres for order in scenario.orders)
    room = sum(trip.capacity for trip in report.trips)
    stops = sum(trip.stops for trip in report.trips)
    urgent = sum(order.litres for order in scenario.orders if order.urgent)
    details = {
        "unmet": tr("of {n:,.0f}\u00a0L", "de {n:,.0f}\u00a0L", n=ordered),
        "urgent_unmet": tr("of {n:,.0f}\u00a0L", "de {n:,.0f}\u00a0L", n=urgent),
        "cost": tr("illustrative", "ilustrativo") if is_synthetic(scenario) else "",
        "share_gap": tr("of the paid work", "do trabalho pago"),
        "extra_visits": tr("stops: {n:,}", "paradas: {n:,}", n=stops),
        "km": tr("trips: {n:,}", "viagens: {n:,}", n=len(report.trips)),
        "trucks_used": tr("fleet: {n:,}", "frota: {n:,}", n=len(scenario.trucks)),
        "off_hours": tr("stops: {n:,}", "paradas: {n:,}", n=sum(leg.off_hours > 1e-3 for leg in report.legs)),
        "nights": tr(
            "trucks: {n:,}", "caminhões: {n:,}", n=sum(day.number == 2 for day in report.working_days)
        ),
        "score": tr("lower is better", "menor é melhor"),
    }
    if room:
        fill = labels.percent(sum(trip.litres + trip.stranded for trip in report.trips) / room, 1)
        details["idle"] = tr("fill rate: {fill}", "ocupação: {fill}", fill=fill)
    if outward := sum(leg.km * view.day.capacity[leg.truck] for leg in report.legs if leg.client):
        empty = labels.percent(report.figures.idle_km * scenario.unit_litres / outward, 1)
        details["idle_km"] = tr("{empty} of the space, outbound", "{empty} do espaço, na ida", empty=empty)
    return details
