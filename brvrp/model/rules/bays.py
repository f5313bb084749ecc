"""At most `base.bays` trucks are loading at any moment."""

from collections.abc import Iterator

from brvrp.model.report import Cause, Violation
from brvrp.model.walk import Walk


def violations(walk: Walk) -> Iterator[Violation]:
    if bays := walk.day.scenario.base.bays:
        yield from (Violation(Cause.bays, one.truck, one.trip) for one in walk.loadings if one.bay > bays)
