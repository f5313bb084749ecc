"""Chooses when a truck loads and unloads, given its trips."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from brvrp.model import Day, Load, Stop, Trip, Truck
from brvrp.model.day import BASE
from brvrp.model.rules import EPS

Loaded = Sequence[tuple[str, Sequence[Load]]]
"""A trip's clients, each with its loads."""
Span = tuple[float, float]

_ALWAYS = (0.0, math.inf)


@dataclass(frozen=True)
class _Step:
    """A loading or an unloading. `minutes` run from its start until the next one can start."""

    window: Span
    minutes: float
    preferred: Span = _ALWAYS


def timed(day: Day, truck: Truck, trips: Sequence[Loaded]) -> tuple[Trip, ...]:
    """Legal times if there are any, with no needless wait, and inside preferred hours where that is free."""
    steps = [step for trip in trips for step in _steps(day, truck, trip)]
    closes = day.hours(truck)[1]
    longest = math.inf if truck.max_minutes is None else truck.max_minutes
    opens = [step.window[0] for step in steps]
    earliest = _earliest(steps, opens)
    deadline = min(closes, _latest(steps, closes, earliest, polite=True)[0] + longest)
    times = _compact(steps, _wishes(steps, deadline, earliest), polite=True)
    if times[-1] + steps[-1].minutes - times[0] > longest + EPS:
        times = _compact(steps, opens, polite=False)
    starts = iter(round(start, 4) for start in times)
    return tuple(
        Trip(
            start=next(starts),
            stops=tuple(
                Stop(client=client, start=next(starts), loads=tuple(loads)) for client, loads in trip
            ),
        )
        for trip in trips
    )


def _steps(day: Day, truck: Truck, trip: Loaded) -> list[_Step]:
    places = [BASE, *(day.place[client] for client, _ in trip)]
    drives = [(day.road(a, b) or (0, 0))[1] for a, b in zip(places, [*places[1:], BASE], strict=True)]
    ready = max((day.orders[load.order].ready for _, loads in trip for load in loads), default=0)
    steps = [_Step((max(ready, day.hours(truck)[0]), math.inf), day.scenario.base.load_minutes + drives[0])]
    for (id, loads), drive in zip(trip, drives[1:], strict=True):
        client = day.clients[id]
        minutes = day.unloading_minutes(client, sum(load.litres for load in loads)) + drive
        steps.append(_Step(client.window or _ALWAYS, minutes, client.preferred or _ALWAYS))
    return steps


def _earliest(steps: list[_Step], not_before: list[float]) -> list[float]:
    starts, now = [], 0.0
    for step, bound in zip(steps, not_before, strict=True):
        starts.append(max(now, bound))
        now = starts[-1] + step.minutes
    return starts


def _latest(steps: list[_Step], deadline: float, earliest: list[float], polite: bool = False) -> list[float]:
    """The last start of each step that keeps all later windows, and if `polite` their preferred hours too.

    A limit that is missed even by the `earliest` starts is missed by no more.
    """
    starts = []
    for step, soonest in zip(reversed(steps), reversed(earliest), strict=True):
        limit = min(step.window[1], step.preferred[1] if polite else math.inf)
        deadline = max(soonest, min(limit, deadline - step.minutes))
        starts.append(deadline)
    return starts[::-1]


def _wishes(steps: list[_Step], deadline: float, earliest: list[float]) -> list[float]:
    """When each step may start, if the truck waits for preferred hours where that makes nobody late."""
    latest = _latest(steps, deadline, earliest, polite=True)
    return [
        max(step.window[0], min(step.preferred[0], last)) for step, last in zip(steps, latest, strict=True)
    ]


def _compact(steps: list[_Step], not_before: list[float], polite: bool) -> list[float]:
    """The earliest finish, with the first loading put off for as long as that only saves waiting."""
    earliest = _earliest(steps, not_before)
    first = _latest(steps, earliest[-1] + steps[-1].minutes, earliest, polite)[0]
    return _earliest(steps, [first, *not_before[1:]])
