"""Rows that no plan breaks but a fractional one does, and rows to branch on.

The grains that enter a group of clients, less those that leave it, are what it gets. Legs are driven a whole
number of times, so this balance may be divided and rounded: the extended capacity cuts of Uchoa and others,
here with mixed-integer rounding. They say, for instance, that a town that needs 8 grains takes two trucks.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy import sparse

from brvrp.solvers.exact.lower.columns import FLAWS, Costs, Mix, flaw_row, legs_of, new_rows, unmet_of
from brvrp.solvers.exact.lower.grains import Grains

LARGEST_GROUP = 24
MOST_RATIOS = 40
CLEARLY = 0.03
"""How far a cut must be broken, or a count be from a whole number."""


class Groups(NamedTuple):
    """Groups of clients, and the traffic of a fractional plan across their borders by [group, load]."""

    inside: np.ndarray
    entering: np.ndarray
    leaving: np.ndarray


def groups_of(day: Grains, mix: Mix) -> Groups:
    """Grow a group from each client, adding whichever other client is most tied to it by the plan's legs."""
    places, loads = day.drops.shape[1:]
    legs = legs_of(mix.trips)
    trip, stop = np.nonzero(legs.targets)
    origins, targets, carried = (part[trip, stop] for part in legs)
    shares = mix.trip_shares[trip]
    ties = np.zeros((places, places))
    np.add.at(ties, (origins, targets), shares)
    ties += ties.T + 1e-3 / (1 + np.where(day.least_drop < loads, day.km, np.inf))
    ties[:, day.sites["most"] == 0] = -np.inf

    inside = np.eye(places, dtype=bool)[day.sites["most"] > 0]
    pull, found = ties[day.sites["most"] > 0], {(day.sites["most"] > 0).tobytes(): None}
    for _ in range(min(LARGEST_GROUP, len(inside) - 1)):
        found |= dict.fromkeys(map(np.ndarray.tobytes, inside))
        newcomers = np.where(inside, -np.inf, pull).argmax(axis=1)
        inside[np.arange(len(inside)), newcomers] = True
        pull += ties[newcomers]
    groups = np.frombuffer(b"".join(found), bool).reshape(-1, places)

    by_load = sparse.csr_array((shares, (np.arange(len(shares)), carried)), (len(shares), loads))
    members = sparse.csc_array(groups).astype(float)
    arrives, departs = members[:, targets], members[:, origins]
    within = arrives * departs
    return Groups(groups, ((arrives - within) @ by_load).toarray(), ((departs - within) @ by_load).toarray())


def broken_cuts(day: Grains, mix: Mix, groups: Groups) -> np.ndarray:
    """The most broken cuts, few of them on any one client."""
    places, loads = day.drops.shape[1:]
    amounts, inside = np.arange(loads), sparse.csr_array(groups.inside)
    short = np.bincount(mix.deliveries["place"], mix.delivery_shares * unmet_of(day, mix.deliveries), places)
    unmet, owed, most = inside @ short, inside @ day.sites["owed"], inside @ day.sites["most"]
    rows, worst = new_rows(day, len(owed)), np.full(len(owed), CLEARLY)
    for times, divisor in _ratios(day):
        total = times * (owed if times > 0 else most)
        rest = (total % divisor)[:, None]
        enter, leave = _rounded(times * amounts, divisor, rest), _rounded(-times * amounts, divisor, rest)
        per_unmet, least = _rounded(np.array([max(times, 0)]), divisor, rest)[:, 0], -(-total // divisor)
        traffic = (enter * groups.entering + leave * groups.leaving).sum(axis=1)
        broken = np.where(rest[:, 0] > 0, least - traffic - per_unmet * unmet, 0)
        better = broken > worst
        worst[better] = broken[better]
        for name, values in {"enter": enter, "leave": leave, "unmet": per_unmet, "least": least}.items():
            rows[name][better] = values[better]
    rows["inside"], rows["cut"] = groups.inside, True
    chosen, crowding = [], np.zeros(places)
    for group in np.argsort(-worst / groups.inside.sum(axis=1) ** 0.25)[: 20 * places]:
        if worst[group] > CLEARLY and crowding[groups.inside[group]].mean() < 4:
            chosen.append(group)
            crowding += groups.inside[group]
    return rows[np.array(chosen, int)]


def _ratios(day: Grains) -> list[tuple[int, int]]:
    """What to multiply and divide a balance by. Negative factors round the limit on what a group may get."""
    sizes = set(day.kinds["room"].tolist())
    divisors = sorted(range(2, max(sizes) + 2), key=lambda divisor: (divisor not in sizes, divisor))
    ratios = ((times, d) for times in (1, -1, 2, -2, 3, -3) for d in divisors if math.gcd(times, d) == 1)
    return [(times, divisor) for times, divisor in ratios if abs(times) < divisor][:MOST_RATIOS]


def _rounded(weights: np.ndarray, divisor: int, rest: np.ndarray) -> np.ndarray:
    """Mixed-integer rounding of a row's weights, where its right-hand side leaves this `rest`."""
    return weights // divisor + np.minimum(weights % divisor / np.maximum(rest, 1), 1)


def branchings(day: Grains, costs: Costs, mix: Mix, groups: Groups) -> Iterator[np.ndarray]:
    """Pairs of rows, the likeliest first: every plan keeps one of a pair, and the fractional plan neither."""
    for flaw in sorted(FLAWS, key=lambda flaw: -getattr(costs, flaw)):
        row = flaw_row(day, flaw)
        total = mix.sums(day, row)[0]
        if getattr(costs, flaw) > 0 and abs(total - round(total)) > 1e-4:
            yield _either_side(row, total)
    at_least = groups.entering[:, ::-1].cumsum(axis=1)[:, ::-1]
    doubt = np.abs(at_least - at_least.round())
    remoteness = np.where(groups.inside, day.sites["minutes_out"], np.inf).min(axis=1) + 1
    merit = np.where(doubt > CLEARLY, doubt * remoteness[:, None], 0)
    merit[:, 2:] *= 0.7
    for group in np.argsort(-merit.max(axis=1)):
        load = merit[group].argmax()
        if merit[group, load] > 0:
            row = new_rows(day, 1)
            row["inside"], row["enter"][:, load:] = groups.inside[group], 1
            yield _either_side(row, at_least[group, load])


def _either_side(row: np.ndarray, value: float) -> np.ndarray:
    pair = np.concatenate([row, row])
    pair["least"] = math.ceil(value), -math.floor(value)
    for name in ("enter", *FLAWS):
        pair[name][1] *= -1
    return pair
