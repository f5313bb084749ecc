"""How freely the search moves, and the schedules that it cools by.

The score has two scales: 50 to 100 for a unit or a visit, and about 0.1 for a drive. One temperature cannot
serve both, so the search judges its steps at *soft* prices, which bring the large weights down to some
multiple of a drive and raise them as it cools. The best plan is always kept by the true weights.
"""

from typing import NamedTuple

import numpy as np

from brvrp.solvers.core.arrays import BARRED, DayArrays, Prices

WIDEST_RATIO = 8
"""No soft price is more than this many times the middling one, however far apart the weights are."""
COOLER = 0.4
"""The factor on temperatures where small changes abound: orders split at no price, or `MANY_CLIENTS`."""
MANY_CLIENTS = 150
MARGINAL_MINUTE = 0.45
"""What a short fleet could deliver with one more minute, as a share of what its average minute does."""
MOST_URGENT = 3
"""On a short fleet, the soft price of urgency as a multiple of that of unmet fuel."""


class AnnealingParams(NamedTuple):
    temperature: float
    """In drives to a typical client."""
    penalty_scale: float
    """The soft price of the middling large weight, in drives."""
    minutes: float
    """The overtime that costs as much as that."""
    eagerness: float
    """A factor on the soft price of unmet fuel, which is harder to win back than to lose."""
    impatience: float = 1.3
    """The factor by which a truck's overtime grows dearer, each time that it is found to have some."""


class ShortFleetParams(NamedTuple):
    """Where trucks' time is what is scarce, the weights stay true, and each minute of work has a price.

    All but `impatience` count in what the last minutes of a truck's day could deliver.
    """

    temperature: float
    work: float
    overtime: float
    impatience: float = 1.05


Params = AnnealingParams | ShortFleetParams
Schedule = tuple[tuple[float, Params], ...]
"""Parameters, each with the share of the time by which it is reached."""

TRUE = AnnealingParams(0.02, 1e9, 20, 1)
_COLD = ((0.95, AnnealingParams(0.04, 15, 30, 1.1)), (1.0, TRUE))

EXPLORE: Schedule = ((0.0, AnnealingParams(0.7, 1.2, 80, 1.3)), *_COLD)
"""From a fresh start."""
REPAIR: Schedule = ((0.0, AnnealingParams(0.15, 3, 40, 1.3)), *_COLD)
"""Keeps the shape of a good plan."""
REFIT: Schedule = ((0.0, AnnealingParams(0.7, 4, 80, 2)), *_COLD)
"""For a fleet with time to spare, whose compartments fit the orders badly. It meets many trips that fit."""
SQUEEZE: Schedule = (
    (0.0, AnnealingParams(1.2, 7, 75, 3, 1.0)),
    (0.77, AnnealingParams(0.9, 15, 18, 1.3, 1.04)),
    *_COLD,
)
"""From a fresh start, for a fleet that falls short. It first serves all that it can on overtime, and gives
fuel up late: a distant group of clients, once dropped, is seldom won back."""
REPAIR_SHORT: Schedule = (
    (0.0, AnnealingParams(1.7, 15, 80, 1.3)),
    (0.8, AnnealingParams(0.9, 15, 30, 1.3)),
    *_COLD,
)
"""From a good plan that falls short: nearly all the time goes to the large weights."""
POLISH: Schedule = ((0.0, AnnealingParams(0.3, 15, 15, 1.3)), *_COLD)
"""Shortens the drives of a plan that falls short, and leaves the rest alone."""
PACK: Schedule = (
    (0.0, AnnealingParams(1, 15, 60, 2, 1.03)),
    (0.55, AnnealingParams(1, 15, 28, 2, 1.03)),
    (0.6, AnnealingParams(1, 15, 26, 2)),
    (0.9, AnnealingParams(0.9, 15, 15, 2)),
    *_COLD,
)
"""For good trips that overrun the trucks' days: holds on to the fuel, and slowly squeezes overtime out."""
FILL: Schedule = (
    (0.0, ShortFleetParams(55, 0.7, 1.7)),
    (0.9, ShortFleetParams(17, 0.3, 3.3)),
    (1.0, ShortFleetParams(12, 0.3, 6, 1.5)),
)
"""Plans the trucks of a short fleet afresh."""
REFILL: Schedule = ((0.0, ShortFleetParams(38, 0.7, 1.7)), *FILL[1:])
"""From a good plan of a short fleet, where there is no dive."""
TIGHTEN: Schedule = (
    (0.0, ShortFleetParams(25, 1, 2)),
    (0.9, ShortFleetParams(12, 0.3, 3.7)),
    (1.0, ShortFleetParams(8, 0.3, 6, 1.5)),
)
"""Keeps the shape of a short fleet's plan, and frees minutes for more fuel."""


def params_at(schedule: Schedule, fraction: float) -> Params:
    later = next(n for n, (share, _) in enumerate(schedule) if n and share >= min(fraction, 1.0))
    (begins, first), (ends, last) = schedule[later - 1 : later + 1]
    gone = min((fraction - begins) / (ends - begins), 1.0)
    return type(first)(*(one * (two / one) ** gone for one, two in zip(first, last, strict=True)))


class Scale:
    """Turns annealing parameters into a temperature and prices for one day and its weights."""

    def __init__(self, day: DayArrays, prices: Prices) -> None:
        self.prices, clients = prices, day.places[len(day.bases) :]
        self.drop = float(max(day.groups["litres"].min(), clients["demand"].mean() / 3.3))
        """The litres of a small delivery."""
        large = [w for w in (prices.unmet * self.drop, prices.idle * self.drop, prices.extra_visit) if w > 0]
        middling = float(np.median(large)) if large else 1.0
        km = day.roads["km"][clients["base"], np.arange(len(day.bases), len(day.places))]
        typical = km[km < BARRED].mean() if (km < BARRED).any() else 0.0
        per_km = prices.km + prices.money * day.trucks["km_cost"].mean()
        per_trip = prices.money * (day.trucks["trip_cost"] + day.trucks["day_cost"] / 3).mean()
        self.drive = float(
            per_trip / 4 + (per_km + prices.idle_km * self.drop / 4) * typical or middling / 100
        )
        """The cost of a drive to a typical client."""
        self.smooth = not (prices.idle or prices.extra_visit)
        """With no price on idle space or extra visits, there is nothing that soft prices would let pass."""
        self.splits_freely = self.smooth and bool((clients["most_visits"] > 1).any())
        self.many_single_visits = self.smooth and not self.splits_freely and len(clients) > MANY_CLIENTS
        self.only_distance = self.splits_freely and not prices.money
        self.middling = min(middling, 1000 * self.drive)

    def suited(self, schedule: Schedule) -> Schedule:
        """The schedules for a fleet that falls short work on what is unmet, and stay as they are."""
        if not (self.splits_freely or self.many_single_visits) or schedule not in (EXPLORE, REPAIR):
            return schedule
        return tuple(
            (at, params._replace(temperature=COOLER * params.temperature)) for at, params in schedule
        )

    def for_short_fleet(self, params: ShortFleetParams, litres_a_minute: float) -> tuple[Prices, float]:
        """The prices, and the temperature. The fleet delivers so many litres for a minute's work."""
        minute = self.prices.unmet * litres_a_minute * MARGINAL_MINUTE
        prices = self._urgent_capped()._replace(
            minute=minute * params.work, overtime=minute * params.overtime
        )
        return prices, minute * params.temperature

    def in_master(self) -> Prices:
        """Without the small weights that slow the master problem down."""
        slight = self.prices.extra_visit < 0.05 * self.prices.unmet * self.drop
        return self._urgent_capped()._replace(extra_visit=self.prices.extra_visit * (not slight), idle_km=0.0)

    def _urgent_capped(self) -> Prices:
        return self.prices._replace(urgent=min(self.prices.urgent, MOST_URGENT * self.prices.unmet))

    def soft(self, params: AnnealingParams) -> Prices:
        level = max(params.penalty_scale, 15 * self.smooth) * self.drive

        def soften(price: float, amount: float, factor: float = 1.0) -> float:
            return min(price, level * factor * min(price * amount / self.middling, WIDEST_RATIO) / amount)

        unmet = soften(self.prices.unmet, self.drop, params.eagerness)
        # Both may be at the widest ratio, and a late litre must stay cheaper than one that never comes.
        late = unmet * max(0.4, self.prices.next_day / self.prices.unmet) if unmet else np.inf
        return self.prices._replace(
            unmet=unmet,
            night=soften(self.prices.night, 1),
            next_day=min(soften(self.prices.next_day, self.drop), late),
            idle=soften(self.prices.idle, self.drop),
            extra_visit=soften(self.prices.extra_visit, 1),
            urgent=soften(self.prices.urgent, self.drop),
            share=min(self.prices.share, level / 2),
            overtime=level / params.minutes,
        )
