"""What changes from one plan to another of the same day, in the terms in which limits are judged."""

from dataclasses import replace

from brvrp.model import Figures, Scenario
from brvrp.text import Text, tr
from brvrp.views.cards import Card, amount_card, change
from brvrp.views.labels import FIGURES, Label

DELIVERED = Label(
    Text("Delivered", "Entregue"),
    Text("Volume ordered and delivered.", "Volume pedido e entregue."),
    "L",
    better=1,
)
EMPTY_RUNNING = replace(FIGURES["idle_km"], name=Text("Empty running", "Rodagem vazia"))
EFFECTS = {
    "delivered": DELIVERED,
    "km": FIGURES["km"],
    "idle_km": EMPTY_RUNNING,
    "extra_visits": FIGURES["extra_visits"],
}


def effect_cards(day: Scenario, before: Figures, after: Figures) -> list[Card]:
    ordered = sum(order.litres for order in day.orders)

    def amount(figures: Figures, key: str) -> float:
        if key == "delivered":
            return ordered - figures.unmet * day.unit_litres
        return EFFECTS[key].amount(getattr(figures, key), day.unit_litres)

    cards = []
    for key, label in EFFECTS.items():
        old, new = amount(before, key), amount(after, key)
        note = change(label, old, new)
        detail = tr("before: {old}", "antes: {old}", old=label.write(old))
        cards.append(amount_card(label, new, note.text, note.tone, detail))
    return cards
