"""Road matrices for a day whose places have changed. Measured pairs are kept, and the rest are estimated."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from statistics import median
from typing import Any, Self

from brvrp.model.day import Day, great_circle_km
from brvrp.model.scenario import Base, Place, Scenario
from brvrp.model.travel import Travel
from brvrp.text import Text

KEYS = ("km", "minutes")
NOT_GIVEN = -1.0
SAME_PLACE_KM = 0.1
"""A position may come back from a spreadsheet with fewer decimals."""
SAMPLED_PLACES = 40
"""About so many rows of measured pairs set the scale of the estimates."""

Guess = Callable[[int, int], float | None]


@dataclass
class Cells:
    """A matrix that may have gaps, with the columns of each row that hold estimates."""

    rows: list[list[float | None]]
    estimated: list[set[int]]

    @classmethod
    def empty(cls, size: int) -> Self:
        rows: list[list[float | None]] = [[NOT_GIVEN] * size for _ in range(size)]
        for place, row in enumerate(rows):
            row[place] = 0.0
        return cls(rows, [set() for _ in rows])

    def borrow(self, day: Scenario, key: Any, numbers: Sequence[tuple[int, int]]) -> None:
        """Fills gaps from that day's matrix. A measured pair also takes the place of an estimate."""
        matrix, marks = getattr(day.travel, key), day.travel.estimated.get(key)
        for a, i in numbers:
            row, own, theirs = self.rows[a], self.estimated[a], set(marks[i] if marks else ())
            for b, j in numbers:
                if j not in theirs and (row[b] == NOT_GIVEN or b in own):
                    row[b] = matrix[i][j]
                    own.discard(b)
                elif row[b] == NOT_GIVEN and matrix[i][j] is not None:
                    row[b] = matrix[i][j]
                    own.add(b)

    def measured(self, a: int) -> list[int]:
        return [
            b for b, v in enumerate(self.rows[a]) if v != NOT_GIVEN and b != a and b not in self.estimated[a]
        ]

    def fill(self, guess: Guess, usual_scale: float, mark: bool) -> None:
        """Each gap gets its guess, scaled by the median ratio of the measured pairs to theirs."""
        if not any(NOT_GIVEN in row for row in self.rows):
            return
        known = [a for a in range(len(self.rows)) if self.measured(a)]
        pairs = ((a, b) for a in known[:: 1 + len(known) // SAMPLED_PLACES] for b in self.measured(a))
        ratios = [value / other for a, b in pairs if (value := self.rows[a][b]) and (other := guess(a, b))]
        scale = median(ratios) if ratios else usual_scale
        for a, row in enumerate(self.rows):
            gaps = [b for b, value in enumerate(row) if value == NOT_GIVEN]
            for b in gaps:
                row[b] = (value := guess(a, b)) and min(round(value * scale, 2), 1e9)
            self.estimated[a].update(gaps if mark else ())


def fit_matrices(
    places: Sequence[Place],
    days: Sequence[Scenario],
    given: Mapping[str, Cells] | None = None,
    fetched: Scenario | None = None,
) -> dict[str, Any]:
    """The fields `km`, `minutes` and `estimated` of `Travel` for these places: the bases, then the clients.

    A pair comes from `given`, or else from the first of `days` in which both places are where they are now.
    Any other is estimated and marked: its km from the straight line, and its minutes from its km. A place
    with no position gets no road. With `fetched`, the same places with a road server's matrices, those
    stand in for the straight line and nothing is marked.
    """
    sources, found = [(day, _numbers(places, day)) for day in days], dict(given or {})
    if len(days) == 1 and not found and sources[0][1] == [(n, n) for n in range(len(places))]:
        travel = days[0].travel
        if len(places) == len(days[0].places) and (days[0].has_positions or not travel.estimated):
            return {key: value for key in (*KEYS, "estimated") if (value := getattr(travel, key)) is not None}
    for key in KEYS:
        if lenders := [(day, numbers) for day, numbers in sources if getattr(day.travel, key)]:
            cells = found.pop(key, None) or Cells.empty(len(places))
            for day, numbers in lenders:
                cells.borrow(day, key, numbers)
            if key in (given or ()) or len(places) == 1 or any(map(cells.measured, range(len(places)))):
                found[key] = cells

    def straight(a: int, b: int) -> float | None:
        km = great_circle_km(places[a], places[b])
        return None if math.isnan(km) else km

    def driven(a: int, b: int) -> float | None:
        return found["km"].rows[a][b] if "km" in found else straight(a, b)

    def served(part: int) -> Guess:
        road = Day(fetched).road if fetched else None
        return lambda a, b: leg[part] if road and straight(a, b) is not None and (leg := road(a, b)) else None

    usual = days[0].travel if days else Travel()
    for part, (key, guess, scale) in enumerate(
        (("km", straight, usual.detour), ("minutes", driven, 60 / usual.speed_kmh))
    ):
        if key in found:
            found[key].fill(served(part) if fetched else guess, 1.0 if fetched else scale, mark=not fetched)
    marks = {key: list(map(sorted, cells.estimated)) for key, cells in found.items() if any(cells.estimated)}
    return {key: cells.rows for key, cells in found.items()} | {"estimated": marks}


def _numbers(places: Sequence[Place], day: Scenario) -> list[tuple[int, int]]:
    """Each place that the day has too, and that has not moved: its number here, and there."""
    theirs, bases = Day(day), [place for place in places if isinstance(place, Base)]
    twins = same_bases(bases, day.bases, SAME_PLACE_KM)
    numbers = [
        theirs.base_place.get(twins.get(place.id, ""))
        if isinstance(place, Base)
        else theirs.place.get(place.id)
        for place in places
    ]
    return [
        (here, there)
        for here, there in enumerate(numbers)
        if there is not None and not great_circle_km(places[here], theirs.places[there]) > SAME_PLACE_KM
    ]


def same_bases(ours: Sequence[Base], theirs: Sequence[Base], within_km: float) -> dict[str, str]:
    """Each of our bases' ids among theirs: the same, or that of one nearby. Two lone bases are one."""
    if len(ours) == len(theirs) == 1:
        return {ours[0].id: theirs[0].id}
    found = {base.id: base.id for base in ours for other in theirs if other.id == base.id}
    for base in (base for base in ours if base.id not in found):
        near = (
            (great_circle_km(base, other), other.id) for other in theirs if other.id not in found.values()
        )
        if nearest := min((pair for pair in near if pair[0] <= within_km), default=None):
            found[base.id] = nearest[1]
    return found


def with_matrices(
    day: Scenario, *days: Scenario, fetched: Scenario | None = None, **changes: Any
) -> Scenario:
    """`day` with these fields changed, and with the roads of `days` between its places."""
    places = [*changes.get("bases", day.bases), *changes.get("clients", day.clients)]
    travel = {"km": None, "minutes": None} | fit_matrices(places, days, fetched=fetched)
    return day.replace(**changes | {"travel": changes.get("travel", day.travel).replace(**travel)})


def newly_measured(before: Scenario | None, after: Scenario) -> int:
    """The legs that `after` has measured, and that `before` lacks, estimates or gives otherwise."""
    if not after.travel.has_matrix or (before and before.travel == after.travel):
        return 0
    places, legs = after.places, set()
    for key in (key for key in KEYS if getattr(after.travel, key)):
        old, new = Cells.empty(len(places)), Cells.empty(len(places))
        new.borrow(after, key, _numbers(places, after))
        if before and getattr(before.travel, key):
            old.borrow(before, key, _numbers(places, before))
        for a, (was, now) in enumerate(zip(old.rows, new.rows, strict=True)):
            legs |= {(a, b) for b in new.measured(a) if was[b] != now[b] or b in old.estimated[a]}
    return len(legs)


def estimates(day: Scenario) -> Text | None:
    """What to tell the reader of a day whose matrices hold estimates."""
    return tell_marks([place.id for place in day.places], day.travel.estimated)


def tell_marks(ids: Sequence[str], marks: Mapping[Any, Sequence[Sequence[int]]]) -> Text | None:
    rows = [set().union(*row) for row in zip(*marks.values(), strict=True)]
    if not any(rows):
        return None
    named = [ids[a] for a, row in enumerate(rows) if 2 * len(row) >= len(ids)]
    named = named or [f"{ids[a]} → {ids[min(row)]}" for a, row in enumerate(rows) if row]
    return Text.of(
        "{n:,} of {all:,} legs have no measured distance or time, and are estimated: {ids}",
        "{n:,} de {all:,} trechos não têm distância ou tempo medidos, e são estimados: {ids}",
        n=sum(map(len, rows)),
        all=len(ids) * (len(ids) - 1),
        ids=", ".join(named[:5] + ["…"] * (len(named) > 5)),
    )
