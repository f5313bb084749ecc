"""The marks of a truck's compartments in one cell: `1-2: 4500 / 4000; 3: 9000`."""

import re
from collections.abc import Sequence
from itertools import groupby
from typing import Any

from brvrp.io.sheets.grids import Cell, Unreadable
from brvrp.io.sheets.numbers import VOLUME, Numbers, normal
from brvrp.io.sheets.words import is_filled, shown
from brvrp.io.tables import plain_number
from brvrp.model import Compartment
from brvrp.model.scenario import MAX_COMPARTMENTS

Marks = list[tuple[range | None, list[float]]]
"""Levels, with the numbers of their compartments where the cell gives them."""

_NUMBERED = re.compile(r"(?:c|comp\.?)? ?([0-9]{1,4})(?: ?(?:-|a) ?([0-9]{1,4}))? ?[:=](.*)", re.IGNORECASE)
_BETWEEN = re.compile(r"[/|]|,\s|\s(?:e|and)\s|(?<=\d{4})[, ](?=\d{4}\b)")


def read_marks(cell: Cell, unit: str | None) -> Marks:
    volume = Numbers(VOLUME, (), unit)
    if not isinstance(cell, str):
        return [(None, [volume(cell)])]
    found: Marks = []
    for piece in map(str.strip, re.split(r"[;\n]", normal(cell), maxsplit=MAX_COMPARTMENTS)):
        numbered = _NUMBERED.fullmatch(piece)
        numbers = range(int(numbered[1]), int(numbered[2] or numbered[1]) + 1) if numbered else None
        levels = _BETWEEN.split(numbered[3] if numbered else piece)
        try:
            found.append((numbers, [volume(level.strip()) for level in levels if is_filled(level)]))
        except Unreadable:
            raise _unclear(shown(cell)) from None
    return found


def put_marks(marks: Marks, compartments: list[dict[str, Any]]) -> None:
    """Levels with no number hold for every compartment, or for each in turn if there is a list for each."""
    everywhere = range(1, len(compartments) + 1)
    if all(numbers is None for numbers, _ in marks) and len(marks) == len(compartments):
        marks = [(range(n, n + 1), levels) for n, (_, levels) in enumerate(marks, 1)]
    marks = [(numbers, levels) for numbers, levels in marks if levels]
    for numbers, levels in marks:
        if numbers is None and len(marks) > 1 and len(compartments) > 1:
            raise _unclear(shown("; ".join(plain_number(level) for _, some in marks for level in some)))
        if numbers is not None and not (numbers and numbers[0] in everywhere and numbers[-1] in everywhere):
            raise Unreadable(
                "names a compartment that the truck does not have: it has {n:,}",
                "cita um compartimento que o caminhão não tem: ele tem {n:,}",
                n=len(compartments),
            )
        for number in numbers or everywhere:
            compartments[number - 1].setdefault("marks", []).extend(levels)


def _unclear(got: str) -> Unreadable:
    return Unreadable(
        "must give each compartment's number and its levels, as 1-2: 4500 / 4000; 3: 9000, not {got}",
        "deve dar o número de cada compartimento e suas setas, como 1-2: 4500 / 4000; 3: 9000, não {got}",
        got=got,
    )


def write_marks(compartments: Sequence[Compartment]) -> str:
    """What `read_marks` and `put_marks` read back exactly."""
    pieces = []
    for levels, alike in groupby(enumerate(compartments, 1), key=lambda pair: pair[1].marks):
        first, *others = (number for number, _ in alike)
        if levels:
            numbers = f"{first}-{others[-1]}" if others else first
            pieces.append(f"{numbers}: {' / '.join(map(plain_number, levels))}")
    return "; ".join(pieces)
