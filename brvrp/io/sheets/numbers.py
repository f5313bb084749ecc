"""Numbers as people write them, with a comma or a point, and with their units."""

import datetime
import re
import unicodedata
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property

from brvrp.io.sheets.grids import Cell, Unreadable
from brvrp.io.sheets.words import check_not_error, fold, shown, tidy


@dataclass(frozen=True)
class Measure:
    """A kind of quantity. `units` are factors to the model's unit; `most` is the largest likely value."""

    most: float
    units: Mapping[str, float] = field(default_factory=dict)
    in_thousands: bool = False
    """Its values are seldom under a hundred, so `5.000` is five thousand unless something says otherwise."""


def _units(*groups: tuple[float, str]) -> dict[str, float]:
    return {name.replace("_", " "): factor for factor, names in groups for name in names.split()}


VOLUME = Measure(
    999_999,
    _units(
        (1, "l lt lts ltr ltrs l15 l20 litro litros litre litres liter liters"),
        (1000, "m3 metro_cubico metros_cubicos mil_l mil kl"),
    ),
    in_thousands=True,
)
LEAST_LITRES = 100
"""No order, compartment or tank is smaller."""
PACKAGE = re.compile(
    r"un|und|unid|unidades?|cx|caixas?|pc[as]?|pecas?|bd|bld|balde|fr|frasco|tb|tambor|gl|galao|bb|bombona"
    r"|pct|pacote|fd|fardo|kit|jg|par|sc|saco|lata|dz|ea|each|box|case|drum|pail|units?"
)
"""Units that count pieces, as `fold` gives them."""
WEIGHT = Measure(999_999, _units((1, "kg"), (1000, "t ton toneladas tonnes")), in_thousands=True)
DENSITY = Measure(25, _units((1, "kg_l g_ml g_cm3 t_m3"), (0.001, "kg_m3 g_l")))
MONEY = Measure(99_999)
PRICE = Measure(9_999, _units((1, "m3 metro_cubico 1000_l 000_l 1000_litros 000_litros mil_l mil_litros"),
                              (1000, "l lt litro litre liter")))  # fmt: skip
"""Money for a volume. The model's is for 1,000 L."""
RATE = Measure(999, {f"{unit} km": factor for unit, factor in PRICE.units.items()} | {"km m3": 1})
DISTANCE = Measure(6_000, _units((1, "km kms quilometros"), (0.001, "m metros metres meters")))
DURATION = Measure(
    6_000,
    _units(
        (1, "min mins minuto minutos minute minutes hh_mm h_mm hh_mm_ss"),
        (60, "h hs hr hrs hora horas hour hours"),
        (1 / 60, "s seg sec segundos seconds"),
    ),
)
FLOW = Measure(9_999, _units((1, "l_min lpm"), (1 / 60, "l_h"), (1000 / 60, "m3_h"), (1000, "m3_min")))
SPEED = Measure(300, _units((1, "km_h kmh")))
PLAIN = Measure(999)
SHARE = Measure(1e12)
DEGREES = Measure(180, _units((1, "graus degrees deg")))

_AMOUNT = re.compile(r"([+-]?) ?([\d.,](?:[\d.,' ]*[\d.,])?)([eE][+-]?\d{1,3})?(-?) ?([^\W\d].*)?", re.DOTALL)
_SIMPLE = re.compile(r"-?\d+(?:[.,](?:\d\d?|\d{4,}))?", re.ASCII)
_TWO_WAYS = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_FORMS = {
    decimal: re.compile(rf"(?:\d*|[1-9]\d{{0,2}}(?:[{group}' ]\d{{3}})+)(?:[{decimal}]\d*)?")
    for decimal, group in (",.", ".,")
}
_MINUS = str.maketrans("−–‒", "---")
_OTHER = {",": ".", ".": ","}


def normal(text: str) -> str:
    """With plain digits, spaces and minus signs."""
    return unicodedata.normalize("NFKC", tidy(text)).translate(_MINUS)


def scaled(value: float, factor: float) -> float:
    """In the model's unit, without the noise of binary fractions: 4.35 m³ are 4,350 L."""
    return value if factor == 1 else round(value * factor, 9)


@dataclass
class _Evidence:
    """What a column's cells say about its way of writing numbers."""

    decimals: set[str] = field(default_factory=set)
    """Marks that can only be decimal."""
    before_three: set[str] = field(default_factory=set)
    """Those of them that come before three digits, as in `5.000,000`."""
    largest: dict[str, int] = field(default_factory=dict)
    """By mark, the largest of the doubtful numbers, if it were in thousands."""
    hundreds: int = 0
    """Different whole numbers from 100 to 999."""

    def add(self, digits: str) -> None:
        if _TWO_WAYS.fullmatch(digits):
            mark = digits[-4]
            self.largest[mark] = max(self.largest.get(mark, 0), int(digits.replace(mark, "")))
        elif len(marks := [mark for mark in _FORMS if _FORMS[mark].fullmatch(digits)]) == 1:
            self.decimals.update(marks)
            self.before_three.update(marks if digits[-4:-3] == marks[0] else ())


class Numbers:
    """Reads the cells of one column. Its other cells tell whether `1.250` is more than a thousand."""

    def __init__(
        self, measure: Measure, cells: Iterable[Cell], unit: str | None = None, separator: str | None = None
    ) -> None:
        self.measure, self.cells, self.separator = measure, cells, separator
        self.factor = measure.units[unit] if unit else 1
        self._read: dict[str, float] = {}

    def __call__(self, cell: Cell) -> float:
        if isinstance(cell, str):
            if _SIMPLE.fullmatch(cell):
                return scaled(float(cell.replace(",", ".")), self.factor)
            if cell not in self._read:
                self._read[cell] = self._of_text(cell)
            return self._read[cell]
        if isinstance(cell, bool | datetime.date | datetime.time | datetime.timedelta):
            raise not_a_number(cell)
        return scaled(float(cell), self.factor)

    def _of_text(self, cell: str) -> float:
        check_not_error(tidy(cell))
        amount = _AMOUNT.fullmatch(re.sub(r"^\((\d.*)\)$", r"-\1", self._bare(cell)))
        if (
            not amount
            or not digits_in(amount[2])
            or (amount[5] and fold(amount[5]) not in self.measure.units)
        ):
            raise not_a_number(cell)
        sign, digits, exponent, trailing_minus, unit = amount.groups("")
        factor = self.measure.units[fold(unit)] if unit else self.factor
        if _TWO_WAYS.fullmatch(digits):
            decimal = digits[-4] if exponent else self._decimal_mark(digits, factor)
        elif not (decimal := next((mark for mark in _FORMS if _FORMS[mark].fullmatch(digits)), "")):
            raise not_a_number(cell)
        value = float(re.sub(rf"[^\d{decimal}]", "", digits).replace(",", ".") + exponent)
        return scaled(-value if "-" in (sign, trailing_minus) else value, factor)

    def _bare(self, cell: str) -> str:
        """Without the sign of money or of a percentage, where one belongs."""
        if self.measure in (MONEY, PRICE, RATE):
            return re.sub(r"^R?\$ ?|(?<=\d) ?(?:/|por |per )(?=[^\W\d])", "", normal(cell))
        return normal(cell).rstrip("% ") if self.measure is SHARE else normal(cell)

    def _decimal_mark(self, digits: str, factor: float) -> str:
        """For digits such as `5.000` or `19,968`."""
        mark, seen = digits[-4], self._evidence
        as_thousands = int(digits.replace(mark, ""))
        if 1000 * factor > self.measure.most or mark in seen.before_three:
            return mark
        if self.measure.in_thousands:
            if mark not in (seen.decimals or {"," if self.separator == ";" else ""}):
                return _OTHER[mark]
        elif len(seen.decimals) == 1:
            return next(iter(seen.decimals))
        elif seen.largest.get(mark, as_thousands) * factor > self.measure.most:
            return mark
        elif not seen.decimals:
            if self.separator == ";":
                return ","
            if seen.hundreds > 2:
                return _OTHER[mark]
            if self.separator == "," and mark == "." and not digits.endswith("00"):
                return mark
        raise Unreadable(
            "{got} could be {whole} or about {small}; write {whole}, or {got_padded} if those are decimals",
            "{got} pode ser {whole} ou cerca de {small}; escreva {whole}, ou {got_padded} se forem decimais",
            got=shown(digits),
            whole=str(as_thousands),
            small=str(round(as_thousands / 1000)),
            got_padded=f"{digits}0",
        )

    @cached_property
    def _evidence(self) -> _Evidence:
        seen = _Evidence()
        for cell in set(self.cells):
            if not isinstance(cell, str) or cell.isdigit():
                seen.hundreds += len(str(cell).removesuffix(".0")) == 3 and str(cell)[:3].isdigit()
            elif (amount := _AMOUNT.fullmatch(self._bare(cell))) and not amount[3]:
                seen.add(amount[2])
        return seen


def digits_in(text: str) -> bool:
    return any(map(str.isdigit, text))


def not_a_number(cell: Cell) -> Unreadable:
    return Unreadable.expecting("a number", "um número", shown(cell))
