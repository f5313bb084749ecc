"""Which row of a matrix is which place, in a user's table and in an earlier day's."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from brvrp.io.sheets.grids import Cell, Unreadable
from brvrp.io.sheets.log import Log
from brvrp.io.sheets.words import Names, fold, listed, read_text
from brvrp.model import Fault, Scenario
from brvrp.text import Text

Place = dict[str, Any]
"""The fields of the base or of a client, not yet checked."""

MOST_CORRECTED = 3
"""A few new coordinates are corrections. More mean that the ids now stand for other places."""


class Places:
    """The base and the clients, numbered as in a matrix."""

    def __init__(self, places: Sequence[Place]) -> None:
        entries = [(place.get("id", ""), place.get("name")) for place in places]
        self.ids = [id for id, _ in entries]
        self._names = Names(entries)
        self._numbers = {id: number for number, id in enumerate(self.ids)}
        self._seen: dict[Cell, int | None] = {}

    def number(self, cell: Cell) -> int | None:
        """`None` for a place that is not in this day: one matrix may serve many days."""
        if cell not in self._seen:
            self._seen[cell] = None
            with suppress(Unreadable):
                if (id := self._names.find(text := read_text(cell))) is not None:
                    self._seen[cell] = self._numbers[id]
                elif fold(text) in ("base", "depot", "deposito"):
                    self._seen[cell] = 0
        return self._seen[cell]

    def along(self, labels: Sequence[Cell]) -> list[tuple[int, int]]:
        """Each known label's position, and its place."""
        known = [(at, place) for at, cell in enumerate(labels) if (place := self.number(cell)) is not None]
        if (
            len(known) > 1 and self.ids[0] in self.ids[1:]
        ):  # a client has the base's id: the first is the base
            first = next((n for n, (_, place) in enumerate(known) if self.ids[place] == self.ids[0]), None)
            known = [(at, 0 if n == first else place) for n, (at, place) in enumerate(known)]
        return known


def inherited_matrices(day: Scenario, places: Sequence[Place], given: set[str], log: Log) -> dict[str, Any]:
    """The day's matrices that were not `given` anew, in the order of these places. A new place voids them."""
    matrices = {
        key: rows for key in ("km", "minutes") if key not in given and (rows := getattr(day.travel, key))
    }
    if not matrices:
        return {}
    spots = [(day.base.lat, day.base.lon), *((client.lat, client.lon) for client in day.clients)]
    numbers = {client.id: number for number, client in enumerate(day.clients, 1)}
    order = [0, *(numbers.get(client.get("id", ""), -1) for client in places[1:])]
    changed = [
        place.get("id", "")
        for place, number in zip(places, order, strict=True)
        if number < 0 or spots[number] != (place.get("lat"), place.get("lon"))
    ]
    if -1 in order or len(changed) > MOST_CORRECTED:
        cause = Text.of(
            "road distances and times were dropped, as these places are new or have moved: {ids}",
            "as distâncias e os tempos por estrada foram descartados, pois há locais novos ou movidos: {ids}",
            ids=listed(changed),
        )
        log.notes.append(Fault(cause))
        return {}
    if changed:
        cause = Text.of(
            "road distances and times were kept, though these places have moved: {ids}",
            "as distâncias e os tempos por estrada foram mantidos, embora estes locais tenham mudado: {ids}",
            ids=listed(changed),
        )
        log.notes.append(Fault(cause))
    if order == list(range(len(spots))):
        return matrices
    return {key: [[rows[a][b] for b in order] for a in order] for key, rows in matrices.items()}
