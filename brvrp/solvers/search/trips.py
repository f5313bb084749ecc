"""Whole trips apart from any truck: a header, and a row of parcels."""

from typing import Any, NamedTuple

import numpy as np

from brvrp.solvers.arrays import DayArrays, record
from brvrp.solvers.jit import inline, routine
from brvrp.solvers.routes import Routes
from brvrp.solvers.search.edits import head_of, trip_end
from brvrp.solvers.search.state import SearchData, longest_trip
from brvrp.solvers.spans import from_minute, join

PARCEL = record("litres", "place order")
"""Litres of one order, or with `order` -1 of any of the client's. The parcels of a stop lie together."""
HEADER = record(
    "minutes earliest latest "  # its span, from loading to return
    "ready",  # of the last of its orders
    "truck "  # one that has driven it
    "parcels",
)
OFFER = record("minutes", "first second")
"""Up to two trips that a truck could give another: the positions of their loadings, or -1."""
MOST_LIFTED = 32
MOST_OFFERS = 16


class Unassigned(NamedTuple):
    """Trips that wait for a truck. `State.counters` has their number, as `lifted`."""

    trips: np.ndarray
    parcels: np.ndarray
    offers: np.ndarray
    """Working memory for `balance.py`: a row for each of two trucks."""


def new_unassigned(day: DayArrays, trips: int = 0) -> Unassigned:
    rows = trips + MOST_LIFTED
    parcels = np.zeros((rows, min(longest_trip(day), len(day.orders))), PARCEL)
    return Unassigned(np.zeros(rows, HEADER), parcels, np.zeros((2, MOST_OFFERS), OFFER))


@inline
def describe(day: DayArrays, visits: np.ndarray, truck: int, loading: int, header: Any) -> None:
    """Fill in all of a header but `parcels`."""
    end = trip_end(visits, loading)
    last, header.truck, header.ready = visits[end - 1], truck, 0.0
    header.minutes, header.earliest, header.latest = join(
        head_of(last), day.roads[last.place, 0].minutes, from_minute(0.0)
    )
    for visit in visits[loading + 1 : end]:
        header.ready = max(header.ready, visit.ready)


@routine
def list_parcels(
    day: DayArrays, data: SearchData, routes: Routes, truck: int, loading: int, parcels: np.ndarray
) -> int:
    """Write the trip's parcels, and give their number."""
    visits, count = routes.visits[truck], 0
    for visit in visits[loading + 1 : trip_end(visits, loading)]:
        place = day.places[visit.place]
        if data.parts[place.first_order] < 0:
            parcels[count].place, parcels[count].order, parcels[count].litres = visit.place, -1, visit.litres
            count += 1
            continue
        for order in range(place.first_order, place.end_order):
            litres = 0.0
            for load in routes.loads[truck, : routes.tallies[truck].loads]:
                litres += load.litres * (load.order == order and load.trip == visit.trip)
            if litres:
                parcels[count].place, parcels[count].order, parcels[count].litres = visit.place, order, litres
                count += 1
    return count
