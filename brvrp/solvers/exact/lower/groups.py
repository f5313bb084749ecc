"""Groups of clients that a fractional plan treats as one place, on which to cut and to branch."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from brvrp.solvers.exact.lower.columns import Mix, legs_of
from brvrp.solvers.exact.lower.grains import Grains

LARGEST_GROUP = 24
RINGS = 8


class Groups(NamedTuple):
    """The groups, and the plan's traffic across their borders by [group, load]."""

    inside: np.ndarray
    entering: np.ndarray
    leaving: np.ndarray
    entering_kinds: np.ndarray
    """[group, kind]."""
    rings: int
    """The first so many are all the clients beyond some distance."""


def groups_of(day: Grains, mix: Mix) -> Groups:
    """Grow a group from each client, adding whichever other client is most tied to it by the plan's legs."""
    places, roads, served = len(day.sites), day.network, day.sites["most"] > 0
    legs = legs_of(day, mix.trips)
    trip, stop = np.nonzero(legs.targets)
    origins, targets, carried = (part[trip, stop] for part in legs)
    shares = mix.trip_shares[trip]
    ties = np.zeros((places, places))
    np.add.at(ties, (origins, targets), shares)
    ties += ties.T + 1e-3 / (1 + np.where(roads.least_drop < day.loads, roads.km, np.inf))
    ties[:, ~served] = -np.inf

    found = dict.fromkeys(map(np.ndarray.tobytes, _rings(day)))
    inside, pull, rings = np.eye(places, dtype=bool)[served], ties[served], len(found)
    for _ in range(min(LARGEST_GROUP, len(inside) - 1)):
        found |= dict.fromkeys(map(np.ndarray.tobytes, inside))
        newcomers = np.where(inside, -np.inf, pull).argmax(axis=1)
        inside[np.arange(len(inside)), newcomers] = True
        pull += ties[newcomers]
    groups = np.frombuffer(b"".join(found), bool).reshape(-1, places)

    def by(values: np.ndarray, count: int) -> sparse.csr_array:
        return sparse.csr_array((shares, (np.arange(len(shares)), values)), (len(shares), count))

    by_load, by_kind = by(carried, day.loads), by(mix.trips["kind"][trip], len(day.kinds))
    members = sparse.csc_array(groups).astype(float)
    arrives, departs = members[:, targets], members[:, origins]
    within = arrives * departs
    enters, leaves = arrives - within, departs - within
    entering, leaving, kinds = (m.toarray() for m in (enters @ by_load, leaves @ by_load, enters @ by_kind))
    return Groups(groups, entering, leaving, kinds, rings)


def _rings(day: Grains) -> np.ndarray:
    """All clients, and those beyond each of the widest gaps in their distances from the base."""
    served, minutes = day.sites["most"] > 0, day.sites["minutes_out"]
    apart = np.unique(minutes[served])
    edges = np.r_[apart[0], apart[1:][np.argsort(-np.diff(apart), kind="stable")[:RINGS]]]
    return served & (minutes >= edges[:, None])
