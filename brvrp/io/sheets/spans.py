"""Spans of time in one cell: `07:00-12:00`, `8h às 11h e 14h às 17h`, `após 14h`, `manhã`."""

import re
from typing import NamedTuple

from brvrp.io.sheets.grids import Cell, Unreadable
from brvrp.io.sheets.numbers import normal
from brvrp.io.sheets.words import check_not_error, fold, shown

LONGEST = 2_000

_USUAL_HOURS = {
    r"manha|mornings?|matutino": ("07:00", "12:00"),
    r"tarde|afternoons?|vespertino": ("12:00", "18:00"),
    r"noite|evenings?|noturno": ("18:00", "24:00"),
    r"comercial|(?:business|office) hours": ("08:00", "18:00"),
}
_LEAD = r"(?:(?:so|somente|apenas|only|de|a|pela|na|no|em|in|the|periodo|da|horario) )*"
_ANY_TIME = re.compile(
    r"24 ?(?:h|hs|hrs|horas|hours)|24 7|livre|qualquer(?: hora(?:rio)?)?|any(?: ?time)?|sem restricao"
    r"|(?:o )?dia (?:todo|inteiro)|all day|integral"
)
_UNTIL = re.compile(r"(?:(?<!\de)-|[–—/~]|\b(?:até [àa]s|ate as|às|as|à|a|até|ate|to|until)\b)")
_AFTER = re.compile(r"(?:ap[óo]s|depois d[ae]s?|a partir d[ae]s?|desde|after|>=?) ?(?:[àa]s )?")
_BEFORE = re.compile(r"(?:antes d[ae]s?|before|by|<=?) ?")
_FROM = re.compile(r"^(?:(?:s[óo]|somente|apenas|only|recebe) )*(?:(?:das|de|from) )?")
_BUT = re.compile(r"\b(?:exceto|menos|except|n[ãa]o recebe|fechado|fecha|closed|almo[çc]o|lunch)\b:?")
_BETWEEN = re.compile(r"[;|\n&]|,(?!\d)|(?<=:\d\d),|(?<=h),|\b(?:e|ou|and|or)\b(?![+-]\d)")
_SIDE_BY_SIDE = re.compile(r"/|(?<=[\dh]) (?=\d)")
_WEEKDAYS = re.compile(
    r"^(?:de )?(?:seg\w*\.? ?[aà-] ?(?:sex|s[áa]b|dom)\w*\.?"
    r"|dias [úu]teis|todos os dias|mon-(?:fri|sat))[:,]? "
)
"""Taken to hold on the day to plan."""
_NAMED = re.compile(r"^(?:manh[ãa]|tarde|noite):? (?=.*\d)")


class Ends(NamedTuple):
    """A span as it was written. An end that was not given is empty."""

    first: Cell
    last: Cell
    closed: bool = False
    """These are the hours to keep out of."""
    word: str | None = None
    """The word that these hours were assumed for."""


def split_spans(cell: Cell) -> list[Ends]:
    """Every span in a cell. `24h` has none."""
    if not isinstance(cell, str) or len(cell) > LONGEST:
        raise _unclear(cell)
    check_not_error(normal(cell))
    text = re.sub(r"[^\S\n]+", " ", normal(cell).lower())
    text = re.sub(r"\b(?:entre|between) (?:[àa]s )?(\S+) (?:e|and) (?:[àa]s )?", r"\1-", text)
    text = re.sub(r"meio[- ]dia|noon", "12:00", re.sub(r"meia[- ]noite|midnight", "24:00", text))
    text, weekdays = _WEEKDAYS.subn("", text, 1)
    open_hours, *closed_hours = _BUT.split(text)
    closed = [ends._replace(closed=True) for part in closed_hours for ends in _pieces(part, cell)]
    if closed_hours and not closed:
        raise _unclear(cell)
    found = _pieces(open_hours, cell) + closed
    return [ends._replace(word=ends.word or normal(cell)) for ends in found] if weekdays else found


def split_span(cell: Cell) -> tuple[Cell, Cell]:
    """The two ends of a cell that holds one span."""
    return only_span(cell)[:2]


def only_span(cell: Cell) -> Ends:
    spans = split_spans(cell)
    if len(spans) > 1 or any(ends.closed for ends in spans):
        raise Unreadable(
            "must be one span such as 07:00-12:00, not {got}",
            "deve ser um só intervalo, como 07:00-12:00, não {got}",
            got=shown(cell),
        )
    return spans[0] if spans else Ends("", "")


def _pieces(text: str, cell: Cell) -> list[Ends]:
    found: list[Ends] = []
    for piece in (piece.strip(" .") for piece in _BETWEEN.split(text)):
        piece = piece.strip("() ") if not re.search(r"\( ?d? ?\+", piece) else piece
        if not piece or _ANY_TIME.fullmatch(fold(piece)):
            continue
        several = [_ends(piece)] if _ends(piece) else [_ends(p.strip()) for p in _SIDE_BY_SIDE.split(piece)]
        if None in several:
            raise _unclear(cell)
        found += filter(None, several)
    return found


def _ends(piece: str) -> Ends | None:
    for words, hours in _USUAL_HOURS.items():
        if re.fullmatch(f"{_LEAD}(?:{words})", fold(piece)):
            return Ends(*hours, word=piece)
    piece = _FROM.sub("", _NAMED.sub("", piece))
    if before := _BEFORE.match(piece):
        return Ends("", piece[before.end() :]) if piece[before.end() :] else None
    after = _AFTER.match(piece)
    rest = piece[after.end() :] if after else piece
    ends = [end.strip() for end in _UNTIL.split(rest)]
    if len(ends) == 1 and ends[0] and rest != piece:
        return Ends(ends[0], "")
    if len(ends) == 1 and (onwards := re.fullmatch(r"(.+) (?:em diante|onwards?)", rest)):
        return Ends(onwards[1], "")
    return Ends(ends[0], ends[1]) if len(ends) == 2 and ends[1] and not rest.startswith("-") else None


def _unclear(cell: Cell) -> Unreadable:
    return Unreadable(
        "must be hours such as 07:00-12:00 or 'after 14:00', not {got}",
        "deve ser um horário como 07:00-12:00 ou 'após 14h', não {got}",
        got=shown(cell),
    )


def is_span(cell: Cell) -> bool:
    """Whether a cell looks like hours, before any meaning is given to its numbers."""
    try:
        spans = split_spans(cell)
    except Unreadable:
        return False
    ends = [str(end) for span in spans for end in span[:2] if end != ""]
    return bool(ends) and all(re.fullmatch(r"\d\d?(?: ?[:h].{0,8}| ?[ap]m)?", end) for end in ends)
