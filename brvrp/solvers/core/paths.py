"""Shortest ways from the base. A user's matrix may break the triangle inequality, or lack the direct road."""

from collections.abc import Callable

import numpy as np


def shortest_from_base(
    lengths: np.ndarray,
    allowed: Callable[[int, np.ndarray], np.ndarray | list[bool]],
    passing: np.ndarray | None = None,
) -> np.ndarray:
    """The least length from place 0 to each place, or infinity. Transpose for the way back.

    `lengths` is infinite where there is no road. `allowed(client, others)` says which of these hops may be
    driven, and is asked only about those that would be a gain. `passing[place]` is added to a way through the
    place. This is Dijkstra's algorithm on the matrix as it is: SciPy's needs several copies of it.
    """
    best = np.array(lengths[0], float)
    best[0] = 0
    waiting = np.arange(len(best)) > 0
    while np.isfinite((open_ways := np.where(waiting, best, np.inf)).min()):
        here = int(open_ways.argmin())
        waiting[here] = False
        through = best[here] + (0 if passing is None else passing[here]) + lengths[here]
        gains = np.flatnonzero(through < best)
        if len(gains):
            gains = gains[np.asarray(allowed(here, gains), bool)]
            best[gains] = through[gains]
    return best
