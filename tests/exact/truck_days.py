"""The bound from whole truck-days alone, with no time limit, so that no other method hides its faults."""

import itertools

from brvrp.solvers.core.arrays import Prices, day_arrays, prices_of
from brvrp.solvers.exact.lower.truck_days import TruckDays, least_unmet
from brvrp.solvers.master import Master
from brvrp.solvers.master.fleet import Fleet


def truck_day_bounds(day, settings, questions=5000):
    """The least score and the least unmet units."""
    arrays, bounds = day_arrays(day, settings.rules), []
    if not day.orders or not (fleet := Fleet(arrays)).outlets:
        return 0, 0
    master = Master(fleet, on_litres := Prices(1, 0, 0, 0, 0, 0))
    for prices in (on_litres, prices_of(day, settings)):
        master.set_prices(prices)
        days, asked = TruckDays(master), itertools.count()
        days.grow(lambda asked=asked: next(asked) > questions)
        assert days.finished
        bounds.append(days.bound)
    return bounds[1], least_unmet(arrays, bounds[0]) / day.unit_litres


def assert_not_beaten(day, settings, score, unmet):
    proven = truck_day_bounds(day, settings)
    assert proven[0] <= score + 1e-6 * (1 + score) and proven[1] <= unmet + 1e-9, (proven, score, unmet)
