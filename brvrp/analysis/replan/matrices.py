"""Room in a day's matrices for clients that arrive after they were made."""

from collections.abc import Callable, Sequence
from statistics import median

from brvrp.analysis.replan.notes import ESTIMATED, filled
from brvrp.model import Client, Day, Scenario, Travel
from brvrp.model.scenario import Matrix
from brvrp.text import Text

SAMPLED_PLACES = 40
"""Old places whose distances among themselves set the scale of the new ones."""


def with_clients(scenario: Scenario, new: Sequence[Client], osrm: str | None) -> tuple[Scenario, list[Text]]:
    """The day with these clients added, and a note if their distances had to be estimated.

    The old cells never change, as the trips already made depend on them. New cells come from the OSRM server,
    or else from straight lines, scaled so that the same source would match the old cells.
    """
    clients, travel = (*scenario.clients, *new), scenario.travel
    if not new or (travel.km is None and travel.minutes is None):
        return scenario.replace(clients=clients), []
    source = scenario.replace(
        clients=clients, travel=Travel(detour=travel.detour, speed_kmh=travel.speed_kmh)
    )
    if osrm:
        from brvrp.io.roads import fetch_roads

        roads = fetch_roads(source, osrm)
        ids = {client.id for client in new}
        source = roads.scenario
        notes = [
            Text.of("{id}: {en}.", "{id}: {pt}.", id=w.item, **vars(w.cause))
            for w in roads.warnings
            if w.item in ids
        ]
    else:
        notes = [filled(ESTIMATED, ids=", ".join(client.id for client in new))]
    day, size = Day(source), len(clients) + 1
    km = travel.km and _grown(travel.km, size, day.km)
    minutes = travel.minutes and _grown(
        travel.minutes, size, lambda a, b: (day.road(a, b) or (None, None))[1]
    )
    return scenario.replace(clients=clients, travel=travel.replace(km=km, minutes=minutes)), notes


def _grown(old: Matrix, size: int, source: Callable[[int, int], float | None]) -> Matrix:
    sample = range(0, len(old), -(-len(old) // SAMPLED_PLACES))
    ratios = [cell / guess for a in sample for b in sample if (cell := old[a][b]) and (guess := source(a, b))]
    scale = median(ratios) if ratios else 1.0

    def row(a: int) -> tuple[float | None, ...]:
        known = old[a] if a < len(old) else ()
        guesses = (source(a, b) for b in range(len(known), size))
        return (*known, *(guess and round(guess * scale, 3) for guess in guesses))

    return tuple(map(row, range(size)))
