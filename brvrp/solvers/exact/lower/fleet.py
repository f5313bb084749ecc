"""Which kinds of truck must fit their trips in patterns. Each kind that does slows the linear programme."""

from dataclasses import replace

import numpy as np

from brvrp.solvers.exact.lower import columns, days
from brvrp.solvers.exact.lower.case import Case
from brvrp.solvers.exact.lower.columns import Mix
from brvrp.solvers.exact.lower.grains import Grains
from brvrp.solvers.exact.lower.master import Master

TIME_MATTERS = 0.02
"""Time is short when the fleet's days are priced at this share of the programme's value."""
BUSY = 0.6
"""The share of their time that trucks must then work."""


def days_worked(day: Grains, mix: Mix) -> np.ndarray:
    """[kind]."""
    return np.bincount(mix.trips["kind"], mix.trip_shares * columns.days_of(day, mix.trips), len(day.kinds))


def busy_kinds(master: Master, mix: Mix) -> np.ndarray:
    """[kind]: whether its time is short, or its days cost money."""
    day, work = master.day, days_worked(master.day, mix)
    short = master.duals().trucks @ day.kinds["count"] < -TIME_MATTERS * master.value
    return days.can_pack(day) & ((mix.trucks > 0) | short & (work > BUSY * day.kinds["count"]))


def with_patterns(day: Grains, case: Case, kinds: np.ndarray) -> Case:
    first = (days.first_patterns(number, day.kinds[number]) for number in np.flatnonzero(kinds).tolist())
    patterns = np.concatenate([case.columns.patterns, *first])
    return replace(case, packed=case.packed | kinds, columns=case.columns._replace(patterns=patterns))
