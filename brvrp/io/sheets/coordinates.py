"""Latitudes and longitudes as people write them: decimal, or in degrees, minutes and seconds."""

import math
import re
from urllib.parse import unquote

from brvrp.io.sheets.grids import Cell, Unreadable
from brvrp.io.sheets.numbers import DEGREES, Numbers
from brvrp.io.sheets.words import shown, tidy

LONGEST = 2_000
"""Characters in a position: a map's link may be long."""

_MARKS = str.maketrans("−–‒º˚ᵒ’‘′´`”“″¨", "---°°°'''''\"\"\"\"")
_SIDE = r"SUL|SOUTH|NORTE|NORTH|OESTE|WEST|LESTE|ESTE|EAST|[NSEWLO]"
_PART = r"\d{1,3}(?:[.,]\d+)?"
_ANGLE = re.compile(
    rf"(?P<before>{_SIDE})? ?(?P<sign>[-+])? ?(?P<degrees>{_PART})"
    rf"(?:(?: ?(?:°|:|\*|GRAUS|DEG|[GD]) ?| |-(?=\d))(?:(?P<minutes>{_PART})"
    rf"(?:(?: ?(?:'|:|MIN|M) ?| |-(?=\d))"
    rf"(?:(?P<seconds>{_PART}) ?(?:\"|'|SEG|SEC)?(?P<decimals>[.,]\d+)?)?)?)?)?"
    rf" ?(?P<after>{_SIDE})?"
)
_PACKED = re.compile(r"(\d{2,3})(\d\d)(\d\d(?:[.,]\d+)?) ?([SWO])")
"""`195709S`, as in aviation and in some registers."""
_LETTERED_SECONDS = re.compile(r"(?<=\d)(M ?[\d.,]+)S(?= ?[NSEWLO]?$)")
"""In `19d57m09s`, the last letter is not south."""
_UTM = re.compile(r"(?:\d\d ?[C-X] )?(?:[NEXY] ?[:=]? ?)?(\d[\d.,]*) ?M? ?[NSE]?")
_IN_LINK = [
    re.compile(r"!3d(-?[\d.]+)!4d(-?[\d.]+)"),  # the pin, where the link also has the centre of the view
    re.compile(r"(?:[@=/]|geo:)(-?\d+\.\d+)(?:,[ +]?|/)(-?\d+\.\d+)"),
]
_LABEL = re.compile(r"(?i)\b(?:lat(?:itude)?|lon(?:g|gitude)?|lng)\b ?[:=.]? ?")


def read_degrees(cell: Cell) -> float:
    """A latitude or a longitude: `-19,968`, `19°58'05" S`, `-19:58:05,2`, `-19 58 05` or `S 19°58.083'`."""
    if isinstance(cell, str):
        text = " ".join(tidy(cell).translate(_MARKS).replace("''", '"').upper().split())
        text = _LETTERED_SECONDS.sub(r'\1"', text)
        if packed := _PACKED.fullmatch(text):
            text = " ".join(packed.groups())
        if (angle := _ANGLE.fullmatch(text)) and not (angle["before"] and angle["after"]):
            return _of_parts(angle, cell)
        if (metres := _UTM.fullmatch(text)) and _is_utm(_whole_metres(metres[1])):
            raise _utm()
    value = Numbers(DEGREES, ())(cell)
    if _is_utm(value):
        raise _utm()
    if 1000 <= abs(value) < math.inf:
        raise Unreadable(
            "{got} has lost its decimal mark, as when Excel in Portuguese reads -19.968; write it as -19,968",
            "{got} perdeu a vírgula, como quando o Excel em português lê -19.968; escreva como -19,968",
            got=shown(cell),
        )
    return value


def _of_parts(angle: re.Match[str], cell: Cell) -> float:
    written = [angle["degrees"], angle["minutes"], angle["seconds"]]
    if angle["decimals"]:  # as surveyors write them: 09",8
        written[2] += angle["decimals"]
    parts = [part.replace(",", ".") for part in written if part]
    if "." in "".join(parts[:-1]) or parts[-1].count(".") > 1 or any(float(p) > 60 for p in parts[1:]):
        raise Unreadable(
            "{got} is no angle: minutes and seconds run to 60, and only the last part may have decimals",
            "{got} não é um ângulo: minutos e segundos vão até 60, e só a última parte pode ter decimais",
            got=shown(cell),
        )
    value = sum(float(part) / 60**power for power, part in enumerate(parts))
    side = angle["before"] or angle["after"] or ""
    return -value if angle["sign"] == "-" or side.startswith(("S", "W", "O")) else value


def _whole_metres(digits: str) -> float:
    whole = re.sub(r"[.,]", "", re.sub(r"[.,](?:\d\d?|\d{4,})$|(?<=\d{4})[.,]\d{3}$", "", digits))
    return float(whole) if len(whole) < 9 else 0


def _is_utm(value: float) -> bool:
    """An easting, or a northing in Brazil. A position here that lost its decimal mark would be negative."""
    return 160_000 <= value <= 840_000 or 6_200_000 <= value <= 10_000_000


def _utm() -> Unreadable:
    return Unreadable(
        "these are UTM coordinates, in metres; give latitude and longitude in degrees, as in -19,968 and "
        "-44,198, or only the town and the state",
        "estas são coordenadas UTM, em metros; informe latitude e longitude em graus, como -19,968 e "
        "-44,198, ou só a cidade e a UF",
    )


def read_position(cell: Cell) -> tuple[float, float]:
    """A latitude and a longitude in one cell, as a map site copies them, or the link to them on a map."""
    text = tidy(str(cell))[:LONGEST]
    if "://" in text or text.startswith(("geo:", "www.")):
        if found := next(filter(None, (pattern.search(unquote(text)) for pattern in _IN_LINK)), None):
            return read_degrees(found[1]), read_degrees(found[2])
    elif point := re.fullmatch(r"(?i)point ?\((\S+) (\S+)\)", text):  # WKT has the longitude first
        return read_degrees(point[2]), read_degrees(point[1])
    elif halves := _halves(" ".join(_LABEL.sub("", text).strip("()[]").split())):
        lon_first = re.match("(?i)lo?ng?", text) or re.search(r"^[WO]|[WO]$", halves[0])
        first, second = map(read_degrees, halves)
        return (second, first) if lon_first else (first, second)
    elif any(_is_utm(_whole_metres(digits)) for digits in re.findall(r"(?<![-\d.,])\d[\d.,]*", text)):
        raise _utm()
    raise Unreadable.expecting("a latitude and a longitude", "uma latitude e uma longitude", shown(cell))


def _halves(text: str) -> list[str] | None:
    marks = r" ?[;/|] ?", r", ", r",(?=-)", r" (?=-)", " ", r"(?<=\d),(?=\d+\.)", r"(?<=[NS]),(?=\d)"
    for mark in (*marks, r"(?<=[NS]) (?=\d)", r" (?=[WOE] ?\d)", ","):
        if len(halves := re.split(mark, text)) == 2 and all(re.search(r"\d", half) for half in halves):
            return halves
    return None
