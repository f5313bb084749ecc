"""Every leg has a road, and a hop between two clients passes the hop limit and the cut factor."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from brvrp.model.levers import Rules
from brvrp.model.report import Cause, Violation
from brvrp.model.scenario import Client

if TYPE_CHECKING:
    from brvrp.model.day import Day
    from brvrp.model.walk import Walk


def bars(day: Day, rules: Rules, origin: Client, destination: Client, litres: float) -> list[str]:
    """The cut factor bars a client with no road from the base, as its ratio cannot be worked out."""
    found = []
    km = day.km(day.place[origin.id], day.place[destination.id])
    if rules.max_hop and km is not None and not rules.max_hop.allows(km, litres / day.scenario.unit_litres):
        found.append("max_hop")
    if rules.cut_factor:
        one, other = day.base_km(origin), day.base_km(destination)
        if one is None or other is None or not rules.cut_factor.allows(one, other):
            found.append("cut_factor")
    return found


def violations(walk: Walk) -> Iterator[Violation]:
    day = walk.day
    for leg in walk.legs:
        if not day.road(*(day.place[end] if end else 0 for end in (leg.origin, leg.destination))):
            yield Violation(Cause.no_road, leg.truck, leg.trip, leg.destination)
    for trip, (stop, client, previous, _) in walk.visits():
        if previous:
            for bar in bars(day, walk.rules, previous, client, stop.litres):
                yield trip.broke(Cause[bar], client.id)
