"""The rows of the master problem. Every legal plan keeps each of them, the cuts too."""

from typing import Any, NamedTuple, Self

import numpy as np
from scipy import sparse

from brvrp.solvers.core.arrays import BARRED, NEVER
from brvrp.solvers.master.drops import SPARE
from brvrp.solvers.master.fleet import SLACK_MINUTES, Fleet
from brvrp.solvers.master.trips import Trips

CLEARLY = 0.03
"""How far a cut must be broken."""
LARGEST_GROUP = 24
MOST_ON_A_CLIENT = 2


class Rows(NamedTuple):
    """A row says that a weighted sum is at least `least`. Litres count in `unit_of` the fleet.

    It adds up the `drops` made from the outlets that it `applies` to; the legs that `enter` the places
    `inside`, weighted by outlet; and the `penalties`: orders' unmet litres, then places' extra visits.
    """

    least: np.ndarray
    drops: sparse.csr_array
    penalties: sparse.csr_array
    applies: np.ndarray
    inside: np.ndarray
    enter: np.ndarray

    @classmethod
    def of(
        cls, fleet: Fleet, least: Any, drops: Any = None, unmet: Any = None, extra: Any = None,
        applies: Any = True, inside: Any = False, enter: Any = 0.0,
    ) -> Self:  # fmt: skip
        count, outlets, places = len(least), len(fleet.outlets), len(fleet.drops.places)
        given = (drops, len(fleet.drops.place)), (unmet, len(fleet.drops.owner)), (extra, places)
        drops, *penalties = (sparse.csr_array((count, n) if m is None else m, dtype=float) for m, n in given)
        dense = (
            np.broadcast_to(m, (count, n))
            for m, n in ((applies, outlets), (inside, places), (enter, outlets))
        )
        return cls(np.array(least, float), drops, sparse.hstack(penalties, format="csr"), *dense)

    def plus(self, *others: "Rows") -> "Rows":
        return Rows._make(
            sparse.vstack(parts, format="csr") if sparse.issparse(parts[0]) else np.concatenate(parts)
            for parts in zip(self, *others, strict=True)
        )

    def of_trips(self, fleet: Fleet, trips: Trips) -> sparse.csr_array:
        """[trip, row]."""
        lines = (trips.made(fleet) @ self.drops.T).tocoo()
        lines.data *= self.applies[lines.col, trips.outlet[lines.row]]
        groups = np.flatnonzero(self.inside.any(axis=1))
        within = self.inside[groups].T[fleet.drops.place[trips.drops]]
        entries = (within[:, :-1] & ~within[:, 1:]).sum(axis=1) * self.enter[groups].T[trips.outlet]
        trip, group = np.nonzero(entries)
        return (lines + sparse.csr_array((entries[trip, group], (trip, groups[group])), lines.shape)).tocsr()

    def worth(self, outlet: int, duals: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Of each drop, and of each leg [from, to], at these prices."""
        paid = duals * self.enter[:, outlet]
        inside = self.inside[paid != 0]
        return (duals * self.applies[:, outlet]) @ self.drops, (~inside.T * paid[paid != 0]) @ inside


def unit_of(fleet: Fleet) -> float:
    return float(fleet.day.orders["litres"].mean())


def first_rows(fleet: Fleet) -> Rows:
    """What an order does not get is unmet. A base has only so much stock, and so many minutes at its bays."""
    day, drops, unit = fleet.day, fleet.drops, unit_of(fleet)
    litres, useful = day.orders["litres"], drops.most.copy()
    useful.data = np.minimum(useful.data, litres[useful.indices])
    once = np.flatnonzero(drops.places["most_visits"] == 1)
    rows = [Rows.of(fleet, -np.ones(len(once)), -_visits(fleet)[once]), _stock(fleet)]
    bases, trucks = np.array([(outlet.base, outlet.truck) for outlet in fleet.outlets]).T
    for base in np.flatnonzero(day.bases["bays"] * (day.bases["closes"] < NEVER)):
        opens, closes, bays = day.bases[base].tolist()
        hours, clients = fleet.loading[trucks, base] * (bases == base) / 60, np.arange(len(drops.places)) > 0
        rows.append(
            Rows.of(fleet, [-bays * (closes - opens + SLACK_MINUTES) / 60], inside=clients, enter=-hours)
        )
    return Rows.of(fleet, litres / unit, useful.T / unit, sparse.identity(len(litres))).plus(*rows)


def visit_rows(fleet: Fleet) -> Rows:
    """A client's stops beyond the least that it needs are extra."""
    least = fleet.drops.places["least_visits"]
    return Rows.of(fleet, -least, -_visits(fleet), extra=sparse.identity(len(least)))


def _visits(fleet: Fleet) -> sparse.csr_array:
    """[place, drop]."""
    place = fleet.drops.place
    return sparse.csr_array(
        (place > 0, (place, np.arange(len(place)))), (len(fleet.drops.places), len(place)), float
    )


def _members(fleet: Fleet) -> sparse.csr_array:
    """[place, order]."""
    return sparse.csr_array(fleet.drops.owner == np.arange(len(fleet.drops.places))[:, None], dtype=float)


def _limits(fleet: Fleet, orders: Any, litres: np.ndarray, applies: Any = True) -> Rows:
    """Each set of `orders` gets at most so many litres."""
    unit = unit_of(fleet)
    spare = SPARE * (1 + orders.sum(axis=1))
    return Rows.of(fleet, -(litres + spare) / unit, -(orders @ fleet.drops.least.T) / unit, applies=applies)


def _stock(fleet: Fleet) -> Rows:
    day, bases = fleet.day, np.array([outlet.base for outlet in fleet.outlets])
    base, product = np.nonzero(day.stock < BARRED)
    orders = sparse.csr_array(day.orders["stock"] == product[:, None], dtype=float)
    return _limits(fleet, orders, day.stock[base, product], bases == base[:, None])


def rounding_cuts(fleet: Fleet, trips: Trips, flows: np.ndarray) -> Rows:
    """Drops are made a whole number of times, so a limit on their litres may be divided and rounded.

    The limits are those of each order, client and stock. A drop that leaves room for no load uses all of one.
    """
    members, unit = _members(fleet), unit_of(fleet)
    sets = sparse.vstack([sparse.identity(members.shape[1]), members[members.sum(axis=1) > 1]], format="csr")
    limits = _limits(fleet, sparse.csr_array(sets), sets @ fleet.drops.most_litres).plus(_stock(fleet))
    made = np.zeros((len(fleet.outlets), len(fleet.drops.place)))
    np.add.at(made, (trips.outlet[flows > 0, None], trips.drops[flows > 0]), flows[flows > 0, None])
    cuts, chosen, least = limits.drops.copy(), [], []
    for row, total in enumerate(-limits.least * unit):
        at = slice(*cuts.indptr[row : row + 2])
        litres, times = -cuts.data[at] * unit, limits.applies[row] @ made[:, cuts.indices[at]]
        litres[litres + fleet.day.least_load > total + SPARE] = total
        if (on := times > 1e-6).any():
            divisors = np.unique(np.r_[litres[on], litres[on] / 2, total / np.arange(1, 4) + 0.01])
            divisors = divisors[1000 * divisors > total]
            weights, most = _rounded(litres[on], total, divisors[:, None])
            broken = (weights @ times[on] - most[:, 0]) / np.maximum(most[:, 0], 1) ** 0.5
            if broken.max() > CLEARLY:
                weights, most = _rounded(litres, total, divisors[broken.argmax()])
                cuts.data[at] = -weights
                chosen.append(row)
                least.append(-most)
    return Rows.of(fleet, least, cuts[chosen], applies=limits.applies[chosen])


def _rounded(litres: np.ndarray, total: float, divisor: Any) -> tuple[np.ndarray, np.ndarray]:
    """Mixed-integer rounding of "these litres add up to at most the total"."""
    (most, rest), (whole, part) = np.divmod(total / divisor + 1e-6, 1), np.divmod(litres / divisor, 1)
    return whole + np.maximum(part - rest, 0) / (1 - rest), most


def group_cuts(fleet: Fleet, trips: Trips, flows: np.ndarray, unmet: np.ndarray) -> Rows:
    """What a group of clients is owed comes in whole trucks, or is unmet. This too is divided and rounded."""
    drops, unit, members = fleet.drops, unit_of(fleet), _members(fleet)
    trip, stop = np.nonzero(trips.drops * (flows > 1e-6)[:, None])
    targets, origins = drops.place[trips.drops[trip, stop]], drops.place[trips.drops[trip, stop + 1]]
    km = fleet.day.roads["km"][fleet.bases - 1 :, fleet.bases - 1 :]
    groups = tied_groups(origins, targets, flows[trip], km, np.isin(np.arange(len(km)), drops.place[1:]))
    capacities = fleet.day.trucks["capacity"][[outlet.truck for outlet in fleet.outlets]] / unit
    sizes, size = np.unique(capacities, return_inverse=True)
    by_size = (size[trips.outlet[trip], None] == np.arange(len(sizes))) * flows[trip, None]
    entering = (groups[:, targets] & ~groups[:, origins]) @ by_size
    owed = groups @ (members @ (fleet.day.orders["litres"] - SPARE)) / unit
    divisors = sizes[:, None, None]
    needed = np.ceil(owed[:, None] / divisors)
    rest = owed[:, None] - divisors * (needed - 1)
    weights, least = rest * (sizes // divisors) + np.minimum(sizes % divisors, rest), (rest * needed)[..., 0]
    broken = least - groups @ (members @ unmet) - (weights * entering).sum(axis=2)
    chosen = most_broken(groups, broken.max(axis=0), MOST_ON_A_CLIENT)
    best, inside = broken.argmax(axis=0)[chosen], groups[chosen]
    enter = weights[best, chosen][:, size]
    return Rows.of(fleet, least[best, chosen], unmet=inside[:, drops.owner], inside=inside, enter=enter)


def tied_groups(
    origins: np.ndarray, targets: np.ndarray, shares: np.ndarray, km: np.ndarray, served: np.ndarray
) -> np.ndarray:
    """[group, place]. One grows from each client, by whichever other is most tied to it by these legs."""
    ties = np.zeros(km.shape)
    np.add.at(ties, (origins, targets), shares)
    ties += ties.T + 1e-3 / (1 + km)
    ties[:, ~served] = -np.inf
    inside, pull, found = np.eye(len(km), dtype=bool)[served], ties[served], dict[bytes, None]()
    for _ in range(min(LARGEST_GROUP, len(inside))):
        found |= dict.fromkeys(map(np.ndarray.tobytes, inside))
        newcomers = np.where(inside, -np.inf, pull).argmax(axis=1)
        inside[np.arange(len(inside)), newcomers] = True
        pull += ties[newcomers]
    return np.frombuffer(b"".join(found), bool).reshape(-1, len(km))


def most_broken(groups: np.ndarray, broken: np.ndarray, most_on_a_client: int) -> list[int]:
    """The groups whose cuts are worth adding, with few of them on any one client."""
    chosen, crowding = [], np.zeros(groups.shape[1])
    order = np.argsort(-broken / groups.sum(axis=1) ** 0.25)
    for group in order[broken[order] > CLEARLY][: 20 * len(crowding)].tolist():
        if crowding[groups[group]].mean() < most_on_a_client:
            chosen.append(group)
            crowding += groups[group]
    return chosen
