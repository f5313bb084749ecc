"""Unloading starts inside one of the client's windows. The reserve closes each earlier."""

from collections.abc import Iterator

from brvrp.model.parameters import CLOCK_SLACK
from brvrp.model.report import Cause, Violation
from brvrp.model.scenario import Client
from brvrp.model.walk import Walk


def receives(client: Client, minute: float, reserve: float = 0) -> bool:
    return not client.all_windows or any(
        opens - CLOCK_SLACK <= minute <= max(opens, closes - reserve) + CLOCK_SLACK
        for opens, closes in client.all_windows
    )


def violations(walk: Walk) -> Iterator[Violation]:
    for trip, visit in walk.visits():
        if not receives(visit.client, visit.start, walk.rules.reserve):
            reserve = walk.rules.reserve if receives(visit.client, visit.start) else 0
            spans = visit.client.all_windows
            off = min(
                max(opens - visit.start, visit.start - max(opens, closes - reserve))
                for opens, closes in spans
            )
            yield trip.broke(Cause.reserve if reserve else Cause.window, visit.client.id, amount=off)
