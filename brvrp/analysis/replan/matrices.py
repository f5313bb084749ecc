"""Room in a day's matrices for clients that arrive after they were made."""

from collections.abc import Callable, Sequence
from statistics import median

from brvrp.analysis.replan.notes import ESTIMATED, filled
from brvrp.model import Client, Day, InputError, Scenario, Travel
from brvrp.model.scenario import Matrix
from brvrp.text import Text

SAMPLED_PLACES = 40
"""Old places whose distances among themselves set the scale of the new ones."""


def with_clients(
    scenario: Scenario, given: Sequence[Client], osrm: str | None
) -> tuple[Scenario, list[Text]]:
    """The day with these clients added or updated, and a note if distances had to be estimated.

    The old cells never change, as the trips already made depend on them. New cells come from the OSRM server,
    or else from straight lines, scaled so that the same source would match the old cells.
    """
    new = {client.id: client for client in given}
    old = [new.pop(c.id, c).model_copy(update={"lat": c.lat, "lon": c.lon}) for c in scenario.clients]
    clients, travel = (*old, *new.values()), scenario.travel
    if not new or (travel.km is None and travel.minutes is None):
        return scenario.replace(clients=clients), []
    if scenario.base.lat is None or any(client.lat is None for client in new.values()):
        raise InputError.of(
            "the distances to the new clients ({ids}) need their positions, and the base's",
            "as distâncias até os novos clientes ({ids}) exigem a posição deles e a da base",
            ids=", ".join(new),
        )
    source = without_matrices(scenario, clients)
    if osrm:
        from brvrp.io.roads import fetch_roads

        roads = fetch_roads(source, osrm)
        source = roads.scenario
        notes = [
            Text.of("{id}: {en}.", "{id}: {pt}.", id=w.item, **vars(w.cause))
            for w in roads.warnings
            if w.item in new
        ]
    else:
        notes = [filled(ESTIMATED, ids=", ".join(new))]
    day, size = Day(source), len(clients) + 1
    nowhere = {place for place, client in enumerate(clients, 1) if client.lat is None}

    def road(a: int, b: int) -> tuple[float | None, float | None]:
        """No road is made up to a client with no position."""
        return (None if {a, b} & nowhere else day.road(a, b)) or (None, None)

    km = travel.km and _grown(travel.km, size, lambda a, b: road(a, b)[0])
    minutes = travel.minutes and _grown(travel.minutes, size, lambda a, b: road(a, b)[1])
    return scenario.replace(clients=clients, travel=travel.replace(km=km, minutes=minutes)), notes


def without_matrices(scenario: Scenario, clients: Sequence[Client]) -> Scenario:
    """The day with these clients, on straight lines. A place with no position is put at the base."""
    base, travel = scenario.base, scenario.travel
    position = {"lat": base.lat or 0, "lon": base.lon or 0}
    return scenario.replace(
        base=base.replace(**position),
        clients=[client.replace(**position) if client.lat is None else client for client in clients],
        travel=Travel(detour=travel.detour, speed_kmh=travel.speed_kmh),
    )


def _grown(old: Matrix, size: int, source: Callable[[int, int], float | None]) -> Matrix:
    sample = range(0, len(old), -(-len(old) // SAMPLED_PLACES))
    ratios = [cell / guess for a in sample for b in sample if (cell := old[a][b]) and (guess := source(a, b))]
    scale = median(ratios) if ratios else 1.0

    def row(a: int) -> tuple[float | None, ...]:
        known = old[a] if a < len(old) else ()
        guesses = (source(a, b) for b in range(len(known), size))
        return (*known, *(guess and round(guess * scale, 3) for guess in guesses))

    return tuple(map(row, range(size)))
