"""Room in a day's matrices for clients that arrive after they were made."""

from collections.abc import Sequence

from brvrp.io.osrm import Osrm
from brvrp.io.roads import fetch_roads
from brvrp.model import Client, InputError, Scenario, Travel
from brvrp.model.matrices import with_matrices
from brvrp.text import Text


def with_clients(
    scenario: Scenario, given: Sequence[Client], osrm: Osrm | str | None
) -> tuple[Scenario, list[Text]]:
    """The day with these clients added or updated, and a note if distances had to be estimated.

    The old cells never change, as the trips already made depend on them. New cells come from the OSRM server,
    or else from straight lines, scaled so that the same source would match the old cells.
    """
    new = {client.id: client for client in given}
    old = [new.pop(c.id, c).model_copy(update={"lat": c.lat, "lon": c.lon}) for c in scenario.clients]
    clients = (*old, *new.values())
    if not new or not scenario.travel.has_matrix:
        return scenario.replace(clients=clients), []
    if None in [*(base.lat for base in scenario.bases), *(client.lat for client in new.values())]:
        raise InputError.of(
            "the distances to the new clients ({ids}) need their positions, and the base's",
            "as distâncias até os novos clientes ({ids}) exigem a posição deles e a da base",
            ids=", ".join(new),
        )
    if not osrm:
        estimated = Text.of(
            "Distances to the new clients ({ids}) are estimates: straight lines, scaled to the matrices.",
            "As distâncias até os novos clientes ({ids}) são estimadas: linha reta, na escala das matrizes.",
            ids=", ".join(new),
        )
        return with_matrices(scenario, scenario, clients=clients), [estimated]
    roads = fetch_roads(without_matrices(scenario, clients), osrm)
    notes = [
        Text.of("{id}: {en}.", "{id}: {pt}.", id=w.item, **vars(w.cause))
        for w in roads.warnings
        if w.item in new
    ]
    return with_matrices(scenario, scenario, fetched=roads.scenario, clients=clients), notes


def without_matrices(scenario: Scenario, clients: Sequence[Client]) -> Scenario:
    """The day with these clients, on straight lines. A place with no position is put at the first base."""
    base, travel = scenario.bases[0], scenario.travel
    position = {"lat": base.lat or 0, "lon": base.lon or 0}
    return scenario.replace(
        bases=[one.replace(**position) if one.lat is None else one for one in scenario.bases],
        clients=[client.replace(**position) if client.lat is None else client for client in clients],
        travel=Travel(detour=travel.detour, speed_kmh=travel.speed_kmh),
    )
