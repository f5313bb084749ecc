"""Finds each client's cheapest *delivery*: the sizes of the drops that it gets in the day."""

import numpy as np

from brvrp.solvers.exact.lower.pricing import NO_WAY
from brvrp.solvers.jit import kernel, routine


@kernel
def price_deliveries(
    sites: np.ndarray,
    drops: np.ndarray,
    unmet: np.ndarray,
    extra: np.ndarray,
    table: np.ndarray,
    costs: np.ndarray,
    counts: np.ndarray,
) -> None:
    """Fill `costs[place]` and `counts[place, drop]`, from the price of a drop, unmet grain and extra visit.

    `table[grains, visits]` is working memory. Its visits stop counting at the client's least.
    """
    for place in range(len(sites)):
        site = sites[place]
        costs[place], best_grains, best_visits = NO_WAY, 0, 0
        for grains in range(site.most + 1):
            for visits in range(site.least_visits + 1):
                cost = (
                    _last_drop(site, drops[place], extra[place], table, grains, visits)[0]
                    if grains
                    else NO_WAY
                )
                table[grains, visits] = cost = 0.0 if grains == visits == 0 else cost
                cost += unmet[place] * max(site.owed - grains, 0)
                if cost < costs[place]:
                    costs[place], best_grains, best_visits = cost, grains, visits
        while best_grains:
            _, drop, best_visits = _last_drop(
                site, drops[place], extra[place], table, best_grains, best_visits
            )
            counts[place, drop] += 1
            best_grains -= drop


@routine
def _last_drop(
    site: np.record, drops: np.ndarray, extra: float, table: np.ndarray, grains: int, visits: int
) -> tuple[float, int, int]:
    """The cheapest way to so many grains and visits: its cost, its last drop, and the visits before that."""
    best = (NO_WAY, grains, 0)
    for drop in range(1, min(grains, len(drops) - 1) + 1):
        if 0 < visits <= site.most_visits and table[grains - drop, visits - 1] + drops[drop] < best[0]:
            best = (table[grains - drop, visits - 1] + drops[drop], drop, visits - 1)
        beyond = visits == site.least_visits and site.most_visits > visits
        if beyond and table[grains - drop, visits] + drops[drop] + extra < best[0]:
            best = (table[grains - drop, visits] + drops[drop] + extra, drop, visits)
    return best
