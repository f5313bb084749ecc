"""Room in a day's matrices for clients that arrive after they were made."""

from collections.abc import Sequence

from brvrp.analysis.replan.notes import ESTIMATED, filled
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
    if scenario.base.lat is None or any(client.lat is None for client in new.values()):
        raise InputError.of(
            "the distances to the new clients ({ids}) need their positions, and the base's",
            "as distâncias até os novos clientes ({ids}) exigem a posição deles e a da base",
            ids=", ".join(new),
        )
    if not osrm:
        return with_matrices(scenario, scenario, clients=clients), [filled(ESTIMATED, ids=", ".join(new))]
    roads = fetch_roads(without_matrices(scenario, clients), osrm)
    notes = [
        Text.of("{id}: {en}.", "{id}: {pt}.", id=w.item, **vars(w.cause))
        for w in roads.warnings
        if w.item in new
    ]
    return with_matrices(scenario, scenario, fetched=roads.scenario, clients=clients), notes


def without_matrices(scenario: Scenario, clients: Sequence[Client]) -> Scenario:
    """The day with these clients, on straight lines. A place with no position is put at the base."""
    base, travel = scenario.base, scenario.travel
    position = {"lat": base.lat or 0, "lon": base.lon or 0}
    return scenario.replace(
        bases=[base.replace(**position)],
        clients=[client.replace(**position) if client.lat is None else client for client in clients],
        travel=Travel(detour=travel.detour, speed_kmh=travel.speed_kmh),
    )
