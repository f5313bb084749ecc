"""Which row of a matrix is which place, in a user's table."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from brvrp.io.sheets.grids import Cell, Unreadable
from brvrp.io.sheets.words import Names, fold, read_text

Place = dict[str, Any]
"""The fields of the base or of a client, not yet checked."""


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
