"""Rows that no plan breaks but a fractional one does.

The steps that enter a group of clients, less those that leave it, are what it gets. Legs are driven a whole
number of times, so this balance may be divided and rounded: the extended capacity cuts of Uchoa and others,
here with mixed-integer rounding. They say, for instance, that a town that needs 8 steps takes two trucks.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy import sparse

from brvrp.solvers.exact.lower.columns import Mix, legs_of, unmet_of
from brvrp.solvers.exact.lower.heads import MOST_TRIPLES
from brvrp.solvers.exact.lower.rows import new_rows
from brvrp.solvers.exact.lower.volumes import StepDay
from brvrp.solvers.master.rows import CLEARLY, most_broken, tied_groups

RINGS = 8
MOST_RATIOS = 40
MOST_ON_A_CLIENT = 4


class Groups(NamedTuple):
    """The groups, and the plan's traffic across their borders by [group, load]."""

    inside: np.ndarray
    entering: np.ndarray
    leaving: np.ndarray
    entering_kinds: np.ndarray
    """[group, kind]."""
    rings: int
    """The first so many are all the clients beyond some distance."""


def groups_of(day: StepDay, mix: Mix) -> Groups:
    roads, served = day.network, day.sites["most"] > 0
    legs = legs_of(day, mix.trips)
    trip, stop = np.nonzero(legs.targets)
    origins, targets, carried = (part[trip, stop] for part in legs)
    shares = mix.trip_shares[trip]
    km, rings = np.where(roads.least_drop < day.loads, roads.km, np.inf), _rings(day)
    groups = np.vstack([rings, tied_groups(origins, targets, shares, km, served)])

    def by(values: np.ndarray, count: int) -> sparse.csr_array:
        return sparse.csr_array((shares, (np.arange(len(shares)), values)), (len(shares), count))

    by_load, by_kind = by(carried, day.loads), by(mix.trips["kind"][trip], len(day.kinds))
    members = sparse.csc_array(groups).astype(float)
    arrives, departs = members[:, targets], members[:, origins]
    within = arrives * departs
    enters, leaves = arrives - within, departs - within
    entering, leaving, kinds = (m.toarray() for m in (enters @ by_load, leaves @ by_load, enters @ by_kind))
    return Groups(groups, entering, leaving, kinds, len(rings))


def _rings(day: StepDay) -> np.ndarray:
    """All clients, and those beyond each of the widest gaps in their distances from the base."""
    served, minutes = day.sites["most"] > 0, day.sites["minutes_out"]
    apart = np.unique(minutes[served])
    edges = np.r_[apart[0], apart[1:][np.argsort(-np.diff(apart), kind="stable")[:RINGS]]]
    return served & (minutes >= edges[:, None])


def broken_cuts(day: StepDay, mix: Mix, groups: Groups, rows: np.ndarray) -> np.ndarray:
    """Cuts of every sort, to add to these rows."""
    triples = triple_cuts(day, mix, MOST_TRIPLES - rows["triple"].sum())
    return np.concatenate([unmatched_drops(day, mix), triples, capacity_cuts(day, mix, groups)])


def unmatched_drops(day: StepDay, mix: Mix) -> np.ndarray:
    """A row for each drop that trips make more often than deliveries ask for it."""
    surplus = np.zeros(day.amounts.shape)
    np.add.at(surplus, (mix.trips["places"], mix.trips["drops"]), mix.trip_shares[:, None])
    np.subtract.at(surplus, mix.deliveries["place"], mix.deliveries["counts"] * mix.delivery_shares[:, None])
    places, drops = np.nonzero((surplus > CLEARLY) & (day.amounts > 0))
    rows = new_rows(day, len(places))
    rows["place"], rows["drop"], rows["cut"] = places, drops, True
    return rows


def triple_cuts(day: StepDay, mix: Mix, most: int) -> np.ndarray:
    """Of three clients, only one trip can make the major drops of two (Jepsen and others' subset rows)."""
    places, shares = len(day.sites), mix.trip_shares
    calls = np.zeros((len(shares), places), int)
    major = mix.trips["places"] * day.major[mix.trips["places"], mix.trips["drops"]]
    np.add.at(calls, (np.arange(len(shares))[:, None], major), major > 0)
    shared = (calls.sum(axis=1) > 1) & (shares < 1 - CLEARLY)
    calls, shares, found = calls[shared], shares[shared], {}
    for one, other in np.argwhere(np.triu(sparse.csr_array(calls.T * shares) @ calls, 1) > 1 / 3):
        either = np.flatnonzero(pair := calls[:, one] + calls[:, other])
        sums = shares[either] @ ((pair[either, None] + calls[either]) // 2)
        sums[[0, one, other]] = 0
        for third in np.flatnonzero(sums > 1 + 3 * CLEARLY):
            found[tuple(sorted((one, other, third)))] = sums[third]
    chosen, crowding = list[list](), np.zeros(places)
    for triple in map(list, sorted(found, key=lambda triple: -found[triple])):
        if len(chosen) < most and crowding[triple].max() < MOST_ON_A_CLIENT:
            chosen.append(triple)
            crowding[triple] += 1
    rows = new_rows(day, len(chosen))
    rows["triple"], rows["cut"], rows["least"] = True, True, -1
    np.put_along_axis(rows["inside"], np.array(chosen, int).reshape(-1, 3), True, axis=1)
    return rows


def capacity_cuts(day: StepDay, mix: Mix, groups: Groups) -> np.ndarray:
    """The most broken cuts, few of them on any one client."""
    amounts, inside = np.arange(day.loads), sparse.csr_array(groups.inside)
    unmet = inside @ mix.by_place(day, unmet_of(day, mix.deliveries))
    owed, most = inside @ day.sites["owed"], inside @ day.sites["most"]
    traffic = sparse.coo_array(np.column_stack([groups.entering, groups.leaving, unmet]))
    ratios, worst, best = _ratios(day), np.full(len(owed), CLEARLY), np.zeros(len(owed), int)

    def weights(times: int) -> np.ndarray:
        return np.r_[times * amounts, -times * amounts, max(times, 0)]

    for number, (times, divisor) in enumerate(ratios):
        total = times * (owed if times > 0 else most)
        rounded, rest = _rounded(weights(times), divisor, np.arange(divisor)[:, None]), total % divisor
        sums = np.bincount(traffic.row, traffic.data * rounded[rest[traffic.row], traffic.col], len(owed))
        broken = np.where(rest > 0, -(-total // divisor) - sums, 0)
        best[broken > worst] = number
        worst = np.maximum(worst, broken)

    chosen = most_broken(groups.inside, worst, MOST_ON_A_CLIENT)
    rows = new_rows(day, len(chosen))
    for row, group in zip(rows, chosen, strict=True):
        times, divisor = ratios[best[group]]
        total = times * (owed if times > 0 else most)[group]
        rounded = _rounded(weights(times), divisor, total % divisor)
        row["enter"], row["leave"], row["unmet"] = rounded[: day.loads], rounded[day.loads : -1], rounded[-1]
        row["inside"], row["least"], row["cut"] = groups.inside[group], -(-total // divisor), True
    return rows


def _ratios(day: StepDay) -> list[tuple[int, int]]:
    """What to multiply and divide a balance by. Negative factors round the limit on what a group may get."""
    sizes = set(day.kinds["room"].tolist())
    divisors = sorted(range(2, max(sizes) + 2), key=lambda divisor: (divisor not in sizes, divisor))
    ratios = ((times, d) for times in (1, -1, 2, -2, 3, -3) for d in divisors if math.gcd(times, d) == 1)
    return [(times, divisor) for times, divisor in ratios if abs(times) < divisor][:MOST_RATIOS]


def _rounded(weights: np.ndarray, divisor: int, rest: np.ndarray) -> np.ndarray:
    """Mixed-integer rounding of a row's weights, where its right-hand side leaves this `rest`."""
    return weights // divisor + np.minimum(weights % divisor / np.maximum(rest, 1), 1)
