"""How long a truck's day is with a set of trips: by their sum, by spans, and if need be by the scheduler."""

import numpy as np

from brvrp.solvers.arrays import BARRED, NEVER, TINY, DayArrays, as_int
from brvrp.solvers.chance import mix
from brvrp.solvers.jit import inline, routine
from brvrp.solvers.routes import set_end, set_loading, set_stop
from brvrp.solvers.schedule import least_breaks, least_minutes
from brvrp.solvers.search.chains.sequence import arrange, swap
from brvrp.solvers.search.chains.state import Chains
from brvrp.solvers.search.chains.tours import ready_time, sequence_stops
from brvrp.solvers.search.state import State
from brvrp.solvers.spans import Span, from_minute, set_tails

CLASH = 100.0
"""Minutes of overtime that stand for trips whose windows fit in no sequence."""


@inline
def spare_minutes(day: DayArrays, truck: int, minutes: float, driving: float) -> float:
    limits = day.trucks[truck]
    return limits.max_minutes - minutes - least_breaks(limits, minutes, driving)


@routine
def exact_overtime(day: DayArrays, state: State, chains: Chains, truck: int) -> float:
    """With the move in hand, whose `new_overtime` is so far the least that it can be."""
    limits, least = day.trucks[truck], chains.days[truck].new_overtime
    count, key, timed = list_rounds(chains, truck), np.uint64(truck), limits.takes_breaks > 0
    for item in chains.rounds[:count]:
        timed |= (item.earliest > limits.earliest) | (item.latest < NEVER / 2)
        key += mix(chains.trips[item.trip].key)
    if not (timed and count):
        return least
    known = chains.known_days[as_int(mix(key) & np.uint64(len(chains.known_days) - 1))]
    if known.key != key:
        known.key, known.overtime = key, lay_out(day, state, chains, truck, count, least)
    return known.overtime


@routine
def list_rounds(chains: Chains, truck: int) -> int:
    """Write the truck's trips, with the move in hand, and give their number."""
    count, kept = 0, chains.days[truck].trips
    for n in range(kept + chains.counters[0].touched):
        trip = chains.driven[truck, n] if n < kept else chains.touched[n - kept]
        header = chains.trips[trip]
        if header.truck == truck and header.parcels and (n >= kept or not header.touched):
            item, count = chains.rounds[count], count + 1
            item.minutes, item.earliest, item.latest = header.minutes, header.earliest, header.latest
            item.trip = trip
    return count


@routine
def lay_out(day: DayArrays, state: State, chains: Chains, truck: int, count: int, least: float) -> float:
    """The overtime of the listed trips in the best of a few sequences. If it is 0, they are left in that one.

    The same trips always give the same sequence. A day with `least` overtime may end that much too late.
    """
    limits, rounds = day.trucks[truck], chains.rounds
    enough, best = limits.max_minutes + least, least + CLASH
    scheduled = limits.takes_breaks or len(day.windows)
    for first in range(count if scheduled else 1):
        for end in range(1, count):
            for at in range(end, 0, -1):
                if chains.trips[rounds[at].trip].key < chains.trips[rounds[at - 1].trip].key:
                    swap(rounds, at, at - 1)
        swap(rounds, 0, first)
        ends = from_minute(limits.earliest), Span(0.0, 0.0, limits.latest + least)
        minutes = arrange(day, rounds, count, ends[0], ends[1], enough).minutes
        if minutes >= BARRED:
            break
        if scheduled:
            length = write_visits(day, chains, truck, count, state.trial)
            if not length:
                break
            state.trial[length - 1].closes += least
            set_tails(day, state.trial, length)
            minutes = least_minutes(day, state.scheduler, truck, state.trial, length, enough + CLASH, 0)
        best = min(best, minutes - limits.max_minutes)
        if best <= least + TINY:
            return least
    return best


@routine
def write_visits(day: DayArrays, chains: Chains, truck: int, count: int, visits: np.ndarray) -> int:
    """The listed trips as a route. Gives its length, or 0 if the row is too short."""
    length = 0
    for n in range(count):
        trip = as_int(chains.rounds[n].trip)
        stops = sequence_stops(day, chains, trip)[0]
        if length + stops + 2 > len(visits):
            return 0
        set_loading(day, visits[length], truck, trip, ready_time(day, chains, trip))
        for at in range(stops):
            set_stop(day, visits[length + 1 + at], trip, chains.stops[at].place, chains.stops[at].litres)
        length += stops + 1
    set_end(day, visits[length], truck)
    return length + 1
