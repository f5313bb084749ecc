"""A truck's compartments in one cell: `5000;5000;10000`, `7x5000`, or `2x5000 (Diesel, Etanol); 10000`."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import groupby
from typing import Any

from brvrp.io.sheets.grids import Cell, Unreadable
from brvrp.io.sheets.numbers import LEAST_LITRES, VOLUME, Numbers, normal
from brvrp.io.sheets.words import QUOTED, check_not_error, read_list, shown, tidy, write_list
from brvrp.io.tables import plain_number
from brvrp.model import Compartment
from brvrp.model.scenario import MAX_COMPARTMENTS

_GROUP = re.compile(rf"([^()\[\]]*)(?:[(\[]((?:{QUOTED}|[^)\]\"])*)[)\]]|\Z)")
"""Sizes, up to the products that the last of them carries."""
_BETWEEN = re.compile(r"[;|/\n]|(?<![eE])\+|,\s|\s(?:e|and)\s|(?<=\d)\s?-\s?(?=\d)|(?<=\d{4}),(?=\d{4}|\d+x)")
_TIMES = re.compile(r"(.+?)\s*(?:[x×*]|\bde\b)\s*(.+)", re.IGNORECASE)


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
