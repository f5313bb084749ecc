"""A truck's compartments in one cell, as `2x5000 (Diesel); 10000`, and their marks, as `1-2: 4500 / 4000`."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import groupby
from typing import Any

from brvrp.io.sheets.grids import Cell, Unreadable
from brvrp.io.sheets.numbers import LEAST_LITRES, VOLUME, Numbers, normal
from brvrp.io.sheets.words import QUOTED, check_not_error, is_filled, read_list, shown, tidy, write_list
from brvrp.io.tables import plain_number
from brvrp.model import Compartment
from brvrp.model.scenario import MAX_COMPARTMENTS

_GROUP = re.compile(rf"([^()\[\]]*)(?:[(\[]((?:{QUOTED}|[^)\]\"])*)[)\]]|\Z)")
"""Sizes, up to the products that the last of them carries."""
_BETWEEN = re.compile(r"[;|/\n]|(?<![eE])\+|,\s|\s(?:e|and)\s|(?<=\d)\s?-\s?(?=\d)|(?<=\d{4}),(?=\d{4}|\d+x)")
_TIMES = re.compile(r"(.+?)\s*(?:[x×*]|\bde\b)\s*(.+)", re.IGNORECASE)

Marks = list[tuple[range | None, list[float]]]
"""Levels, with the numbers of their compartments where the cell gives them."""

_NUMBERED = re.compile(r"(?:c|comp\.?)? ?([0-9]{1,4})(?: ?(?:-|a) ?([0-9]{1,4}))? ?[:=](.*)", re.IGNORECASE)
_BETWEEN_MARKS = re.compile(r"[/|]|,\s|\s(?:e|and)\s|(?<=\d{4})[, ](?=\d{4}\b)")


def read_compartments(cell: Cell, unit: str | None) -> list[dict[str, Any]]:
    """As the model takes them."""
    if not isinstance(cell, str):
        return [{"litres": Numbers(VOLUME, (), unit)(cell)}]
    text, at = tidy(cell), 0
    check_not_error(text)
    found: list[dict[str, Any]] = []
    while at < len(text):
        if not (group := _GROUP.match(text, at)) or not (sizes := list(_sizes(group[1], unit, cell))):
            if group and group[2] is None:
                break
            raise _unclear(cell)
        if len(found) + sum(count for count, _ in sizes) > MAX_COMPARTMENTS:
            raise Unreadable(
                "has more than the limit of {most:,} compartments",
                "passa do limite de {most:,} compartimentos",
                most=MAX_COMPARTMENTS,
            )
        found += [{"litres": litres} for count, litres in sizes for _ in range(count)]
        if group[2] is not None:
            for compartment in found[-sizes[-1][0] :]:
                compartment["products"] = read_list(group[2])
        at = group.end()
    return found


def _sizes(text: str, unit: str | None, cell: str) -> Iterator[tuple[int, float]]:
    """How many compartments of how many litres. A unit after the last size holds for all."""
    text = normal(text)
    volume = Numbers(VOLUME, (), "m3" if text.lower().endswith("m3") else unit)
    for piece in filter(None, (piece.strip(" ,") for piece in _BETWEEN.split(text, 2 * MAX_COMPARTMENTS))):
        with suppress(Unreadable):
            yield _size(piece, volume)
            continue
        try:
            yield from [_size(word, volume) for word in re.split(" +" if " " in piece else ",", piece)]
        except Unreadable:
            raise _unclear(cell) from None


def _size(piece: str, volume: Numbers) -> tuple[int, float]:
    if not (times := _TIMES.fullmatch(piece)):
        return 1, volume(piece)
    count, size = times.groups()
    if not (count.isdecimal() and len(count) < 10 and int(count) <= MAX_COMPARTMENTS) and len(size) <= 2:
        count, size = size, count
    if not (count.isdecimal() and len(count) < 10 and int(count)):
        raise _unclear(piece)
    return int(count), volume(size)


def _unclear(cell: str) -> Unreadable:
    return Unreadable(
        "must list the compartments' sizes, as 5000;5000;10000 or 7x5000, not {got}",
        "deve listar os volumes dos compartimentos, como 5000;5000;10000 ou 7x5000, não {got}",
        got=shown(cell),
    )


def write_compartments(compartments: Sequence[Compartment]) -> str:
    """What `read_compartments` reads back exactly."""
    pieces = []
    for (litres, products), alike in groupby(compartments, key=lambda part: (part.litres, part.products)):
        size = f"{len(list(alike))}x{plain_number(litres)}{' L' * (litres < LEAST_LITRES)}"
        pieces.append(size if products is None else f"{size} ({write_list(products, ', ')})")
    return "; ".join(pieces)


def read_marks(cell: Cell, unit: str | None) -> Marks:
    volume = Numbers(VOLUME, (), unit)
    if not isinstance(cell, str):
        return [(None, [volume(cell)])]
    found: Marks = []
    for piece in map(str.strip, re.split(r"[;\n]", normal(cell), maxsplit=MAX_COMPARTMENTS)):
        numbered = _NUMBERED.fullmatch(piece)
        numbers = range(int(numbered[1]), int(numbered[2] or numbered[1]) + 1) if numbered else None
        levels = _BETWEEN_MARKS.split(numbered[3] if numbered else piece)
        try:
            found.append((numbers, [volume(level.strip()) for level in levels if is_filled(level)]))
        except Unreadable:
            raise _unclear_marks(shown(cell)) from None
    return found


def put_marks(marks: Marks, compartments: list[dict[str, Any]]) -> None:
    """Levels with no number hold for every compartment, or for each in turn if there is a list for each."""
    everywhere = range(1, len(compartments) + 1)
    if all(numbers is None for numbers, _ in marks) and len(marks) == len(compartments):
        marks = [(range(n, n + 1), levels) for n, (_, levels) in enumerate(marks, 1)]
    marks = [(numbers, levels) for numbers, levels in marks if levels]
    for numbers, levels in marks:
        if numbers is None and len(marks) > 1 and len(compartments) > 1:
            raise _unclear_marks(shown("; ".join(plain_number(level) for _, some in marks for level in some)))
        if numbers is not None and not (numbers and numbers[0] in everywhere and numbers[-1] in everywhere):
            raise Unreadable(
                "names a compartment that the truck does not have: it has {n:,}",
                "cita um compartimento que o caminhão não tem: ele tem {n:,}",
                n=len(compartments),
            )
        for number in numbers or everywhere:
            compartments[number - 1].setdefault("marks", []).extend(levels)


def _unclear_marks(got: str) -> Unreadable:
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
