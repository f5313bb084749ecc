"""How trips fit into trucks' days.

A day is cut into `STEPS` equal steps, and a *pattern* is one truck's day as trips of whole steps. A real trip
counts in part as the step below its length and in part as the step above. Rounding a real day's trips up and
down so that their running total stays within a step makes it an average of patterns: no minute is lost.
"""

import numpy as np

from brvrp.solvers.exact.lower.volumes import StepDay
from brvrp.solvers.jit import inline, kernel

STEPS = 60
MOST_TRIPS = 20
"""A truck that can make more is limited only by its totals."""
SHARES = np.arange(1, 5)
"""No day holds n + 1 trips that each take more than 1 / (n + 1) of it, for these n."""
LIMITS = 2 + len(SHARES)
"""Of a truck: its minutes, its trips, and then the `SHARES`."""
PATTERN = np.dtype([("kind", "i4"), ("trips", "i1", (STEPS + 1,))])
"""`trips` counts those of each length."""


def limits_of(day: StepDay) -> np.ndarray:
    """[kind, limit], for one truck."""
    ones = np.ones(len(day.kinds))
    return np.column_stack([ones, day.kinds["trips"], np.outer(ones, SHARES)])


def usage_of(days: np.ndarray) -> np.ndarray:
    """[trip, limit], for trips that take these parts of a day."""
    parts = np.maximum(np.ceil(np.outer(days, SHARES + 1)) - 1, 0)
    return np.column_stack([days, np.ones(len(days)), parts])


def can_pack(day: StepDay) -> np.ndarray:
    """[kind]: whether patterns could say more than the limits."""
    return (
        np.isfinite(day.kinds["longest_day"]) & (day.kinds["trips"] > 1) & (day.kinds["trips"] <= MOST_TRIPS)
    )


def shortest_step(kind: np.void) -> int:
    return int(kind["briefest"] / kind["longest_day"] * STEPS * (1 - 1e-9))


def first_patterns(number: int, kind: np.void) -> np.ndarray:
    """Full days with each length of trip, among few long trips and among many short ones."""
    steps = np.arange(STEPS + 1.0)
    return np.concatenate([best_patterns(number, kind, steps**power)[0] for power in (1.1, 0.9)])


def best_patterns(number: int, kind: np.void, prices: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For each length of a first trip, the pattern worth most, and its worth. Prices are by length."""
    steps, first = np.arange(STEPS + 1), shortest_step(kind)
    left = steps[:, None] - steps[first:]
    worth, choices = np.zeros(STEPS + 1), []
    for _ in range(int(kind["trips"]) - 1):
        options = np.where(left >= 0, worth[left] + prices[first:], -1)
        best = options.max(axis=1)
        choices.append(np.where(best >= worth, first + options.argmax(axis=1), -1))
        worth = np.maximum(worth, best)
    patterns, room = np.zeros(STEPS + 1 - first, PATTERN), STEPS - steps[first:]
    totals, lines = worth[room] + prices[first:], np.arange(len(patterns))
    patterns["kind"], patterns["trips"][lines, steps[first:]] = number, 1
    for choice in reversed(choices):
        length = choice[room]
        patterns["trips"][lines, length] += length >= 0
        room -= length.clip(min=0)
    return patterns, totals


@kernel
def raise_prices(prices: np.ndarray, first: int, worth: np.ndarray) -> float:
    """Raise the prices of lengths as far as they go before some day becomes worth more than the best.

    The linear programme leaves those of lengths that it does not use as low as it likes. Short trips go up
    only to their share of the day, and long ones take the rest. Gives the worth of the best day.
    `worth[steps]` is working memory.
    """
    for steps in range(STEPS + 1):
        worth[steps] = 0.0
    for length in range(first, STEPS + 1):
        _allow(worth, length, prices[length])
    best = worth[STEPS]
    for length in range(first, STEPS + 1):
        price = best * length / STEPS if 2 * length <= STEPS else best
        for times in range(1, STEPS // length + 1):
            price = min(price, (best - worth[STEPS - times * length]) / times)
        prices[length] = max(price, worth[length], prices[length - 1])
        _allow(worth, length, prices[length])
    return worth[STEPS]


@inline
def _allow(worth: np.ndarray, length: int, price: float) -> None:
    for steps in range(length, STEPS + 1):
        worth[steps] = max(worth[steps], worth[steps - length] + price)
