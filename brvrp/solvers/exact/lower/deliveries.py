"""Finds each client's cheapest *delivery*: the drops that it gets in the day."""

import numpy as np

from brvrp.solvers.arrays import record
from brvrp.solvers.exact.lower.tariff import NO_WAY
from brvrp.solvers.jit import inline, kernel

WAY = record("cost", "portion visits drop")
"""The cheapest way to a portion in so many visits: its last drop, and the portion and visits before that."""


@kernel
def price_deliveries(
    sites: np.ndarray,
    sums: np.ndarray,
    drops: np.ndarray,
    endings: np.ndarray,
    extra: np.ndarray,
    ways: np.ndarray,
    costs: np.ndarray,
    portions: np.ndarray,
    counts: np.ndarray,
) -> None:
    """Fill each place's cost, portion and `counts` of drops, from the prices of drops, endings and visits.

    `ways[portion, visits]` is working memory. Its visits stop counting at the client's least.
    """
    for place in range(len(sites)):
        site = sites[place]
        for portion in range(site.end - site.first):
            for visits in range(site.least_visits + 1):
                ways[portion, visits].cost = NO_WAY if portion or visits else 0.0
        costs[place], best, best_visits = NO_WAY, 0, 0
        for portion in range(site.end - site.first):
            for visits in range(site.least_visits + 1):
                cost = ways[portion, visits].cost
                if cost >= NO_WAY / 2:
                    continue
                if cost + endings[site.first + portion] < costs[place]:
                    costs[place], best, best_visits = cost + endings[site.first + portion], portion, visits
                if visits < site.most_visits:
                    more = min(visits + 1, site.least_visits)
                    cost += extra[place] if more == visits else 0.0
                    _add_drops(ways, sums[site.first + portion], drops[place], portion, visits, more, cost)
        portions[place] = site.first + best
        while best:
            way = ways[best, best_visits]
            counts[place, way.drop] += 1
            best, best_visits = way.portion, way.visits


@inline
def _add_drops(
    ways: np.ndarray, sums: np.ndarray, drops: np.ndarray, portion: int, visits: int, more: int, cost: float
) -> None:
    for drop in range(1, len(drops)):
        if sums[drop] >= 0 and cost + drops[drop] < ways[sums[drop], more].cost:
            way = ways[sums[drop], more]
            way.cost, way.portion, way.visits, way.drop = cost + drops[drop], portion, visits, drop
