"""A matrix as it is being filled, and what becomes of the pairs that a table leaves out."""

from brvrp.io.sheets.grids import Grid, letters
from brvrp.io.sheets.log import Log
from brvrp.io.sheets.places import Places
from brvrp.io.sheets.words import listed
from brvrp.model.faults import MOST_FAULTS_SHOWN
from brvrp.text import Text

NOT_GIVEN = -1.0

Matrix = list[list[float | None]]


class Filling:
    def __init__(self, grid: Grid, places: Places, log: Log) -> None:
        self.grid, self.places, self.log = grid, places, log
        self.matrix: Matrix = [[NOT_GIVEN] * len(places.ids) for _ in places.ids]
        self.faults = 0

    def fault(self, cause: Text, row: int | None = None, column: int | None = None) -> None:
        self.faults += 1
        if self.faults <= MOST_FAULTS_SHOWN:
            self.log.faults.append(self.grid.fault(cause, row, None if column is None else letters(column)))

    def require(self, given: set[int]) -> None:
        """Every place of the day must be in the table."""
        if absent := [id for place, id in enumerate(self.places.ids) if place not in given]:
            cause = Text.of(
                "lacks {n:,} of the day's places: {ids}",
                "não traz {n:,} dos locais do dia: {ids}",
                n=len(absent),
                ids=listed(absent),
            )
            self.fault(cause)

    def finish(self) -> Matrix:
        """A pair with no value takes the way back if the table gives each pair once, and else has no road."""
        for place, row in enumerate(self.matrix):
            row[place] = 0.0 if row[place] == NOT_GIVEN else row[place]
        if self.faults or not self._gaps():
            return self.matrix
        if self._is_one_way():
            self._mirror()
        if gaps := self._gaps():
            a, row = next((a, row) for a, row in enumerate(self.matrix) if NOT_GIVEN in row)
            cause = Text.of(
                "pairs with no value, taken as having no road: {n:,}, such as {a} → {b}",
                "pares sem valor, tomados como sem estrada: {n:,}, como {a} → {b}",
                n=gaps,
                a=self.places.ids[a],
                b=self.places.ids[row.index(NOT_GIVEN)],
            )
            self.log.notes.append(self.grid.fault(cause))
        return [[None if value == NOT_GIVEN else value for value in row] for row in self.matrix]

    def _gaps(self) -> int:
        return sum(row.count(NOT_GIVEN) for row in self.matrix)

    def _is_one_way(self) -> bool:
        pairs = (
            (value, self.matrix[b][a]) for a, row in enumerate(self.matrix) for b, value in enumerate(row[:a])
        )
        return all(NOT_GIVEN in pair for pair in pairs)

    def _mirror(self) -> None:
        self.matrix = [
            [back if there == NOT_GIVEN else there for there, back in zip(row, column, strict=True)]
            for row, column in zip(self.matrix, zip(*self.matrix, strict=True), strict=True)
        ]
        cause = Text(
            "each pair is given once, and holds both ways",
            "cada par aparece uma vez, e vale na ida e na volta",
        )
        self.log.notes.append(self.grid.fault(cause))
