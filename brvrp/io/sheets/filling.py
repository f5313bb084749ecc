"""A matrix as it is being filled from a table."""

from brvrp.io.sheets.grids import Grid, letters
from brvrp.io.sheets.log import Log
from brvrp.io.sheets.places import Places
from brvrp.model.faults import MOST_FAULTS_SHOWN
from brvrp.model.matrices import NOT_GIVEN, Cells
from brvrp.text import Text


class Filling:
    def __init__(self, grid: Grid, places: Places, log: Log) -> None:
        self.grid, self.places, self.log = grid, places, log
        self.cells = Cells.empty(len(places.ids))
        for place, row in enumerate(self.cells.rows):
            row[place] = NOT_GIVEN
        self.faults = 0

    def fault(self, cause: Text, row: int | None = None, column: int | None = None) -> None:
        self.faults += 1
        if self.faults <= MOST_FAULTS_SHOWN:
            self.log.faults.append(self.grid.fault(cause, row, None if column is None else letters(column)))

    def put(self, origin: int, destination: int, value: float | None, estimated: bool) -> None:
        self.cells.rows[origin][destination] = value
        if estimated:
            self.cells.estimated[origin].add(destination)

    def finish(self) -> Cells:
        """A pair that is given once holds both ways."""
        rows, mirrored = self.cells.rows, 0
        for a, row in enumerate(rows):
            row[a] = 0.0 if row[a] == NOT_GIVEN else row[a]
            for b in [b for b, value in enumerate(row) if value == NOT_GIVEN != rows[b][a]]:
                self.put(a, b, rows[b][a], a in self.cells.estimated[b])
                mirrored += 1
        if mirrored and not self.faults:
            cause = Text.of(
                "{n:,} pair(s) are given once, and hold both ways",
                "{n:,} par(es) aparecem uma vez, e valem na ida e na volta",
                n=mirrored,
            )
            self.log.notes.append(self.grid.fault(cause))
        return self.cells
