"""Slips in times and durations."""

from collections.abc import Iterator

from brvrp.model import Fault, Scenario
from brvrp.text import Text, clock

LONGEST_STOP = 300
SHORTEST_DAY = 25
"""Minutes. A working day of up to 24 was probably meant in hours."""


def slips(scenario: Scenario) -> Iterator[Fault]:
    opens, closes = scenario.base.hours or (0, float("inf"))
    ordering = {order.client for order in scenario.orders}
    for index, client in enumerate(scenario.clients):
        if client.window and client.id in ordering:
            start, end = client.window
            if start == end or end < opens or start > closes:
                cause = Text.of(
                    "the window {start}–{end} is empty, or outside the base's hours",
                    "a janela {start}–{end} é vazia ou fica fora do horário da base",
                    start=clock(start),
                    end=clock(end),
                )
                yield Fault(cause, ("clients", index, "window"))
        if client.stop_minutes > LONGEST_STOP:
            cause = Text.of(
                "a stop of {h:,.1f} hours", "uma parada de {h:,.1f} horas", h=client.stop_minutes / 60
            )
            yield Fault(cause, ("clients", index, "stop_minutes"))
    for index, truck in enumerate(scenario.trucks):
        if truck.max_minutes and truck.max_minutes < SHORTEST_DAY:
            cause = Text.of(
                "a day of only {n:g} minutes; if these are hours, write {n:g}h",
                "uma jornada de só {n:g} minutos; se forem horas, escreva {n:g}h",
                n=truck.max_minutes,
            )
            yield Fault(cause, ("trucks", index, "max_minutes"))
