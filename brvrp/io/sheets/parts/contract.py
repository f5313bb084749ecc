"""What a contract writes around its bands: whose they are, and lines such as `Pernoite: R$ 180,00`."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from brvrp.io.sheets.grids import MOST_COLUMNS, Cell, Unreadable
from brvrp.io.sheets.headers import Header
from brvrp.io.sheets.log import Log
from brvrp.io.sheets.mapping import rank, tariff_key
from brvrp.io.sheets.numbers import MONEY, Numbers
from brvrp.io.sheets.records import Record
from brvrp.io.sheets.shapes.rows import too_many_rows
from brvrp.io.sheets.words import Names, as_label, fold, is_blank, listed
from brvrp.text import Text

EXTRAS = ("minimum", "night")

_AMOUNT = re.compile(r"(?:R?\$ ?)?-?\d.*")
_INLINE = re.compile(
    r"(.*?)(?:[:=]|(?=R?\$ ?\d))\s*(.*?)(?: ?(?:por |per |/)(?:viagem|noite|trip|night))?\.?"
)


class Clause(NamedTuple):
    """A minimum or a night's pay on a line of its own. `place` is its column, if that is one carrier's."""

    row: int
    key: str
    amount: float
    carrier: str | None
    place: int | None


class Contract:
    """Takes headings and clauses out of the table, so that only bands are left under `header`."""

    def __init__(self, header: Header, carriers: Names, log: Log) -> None:
        self.header, self.carriers, self.log = header, carriers, log
        self.headings: dict[int, str] = {}
        """The carrier that a line names for the bands under it. Line -1 is the name of the sheet or file."""
        self.clauses: list[Clause] = []
        grid, headed = header.grid, not {"carrier", "carrier_price"} & set(header.places)
        lines = list(self._lines())
        if len(lines) > 2 * header.layout.most_rows:
            raise too_many_rows(header, header.layout.most_rows)
        taken = {row for row, line in lines if self._take_clause(row, line)}
        bands = {row for row, line in lines if self._is_priced(row, line)} - taken
        last = max(bands, default=-1)
        for row, line in [(-1, [grid.name]), *lines] if headed else ():
            if row < last and row not in bands and self._take_heading(row, line):
                taken.add(row)
        rows = [() if n in taken and n > header.row else line for n, line in enumerate(grid.rows)]
        self.header = replace(header, grid=replace(grid, rows=rows))

    def _lines(self) -> Iterator[tuple[int, Sequence[Cell]]]:
        header = self.header
        if header.turned:  # its lines with no amounts have become titles
            yield from (
                (header.row, [text]) for at, text in enumerate(header.titles) if at not in header.roles
            )
        titles = header.grid.rows[header.row]
        yield from ((n, line[:MOST_COLUMNS]) for n, line in header.grid.filled_rows() if line != titles)

    def _is_priced(self, row: int, line: Sequence[Cell]) -> bool:
        return row > self.header.row and self._has_number(line, "per_m3", "per_m3_km")

    def _has_number(self, line: Sequence[Cell], *keys: str) -> bool:
        cells = (line[at] for key in keys for at in self.header.every(key) if at < len(line))
        return any(re.search(r"(?<![mM])\d", str(cell)) for cell in cells)

    def _take_heading(self, row: int, line: Sequence[Cell]) -> bool:
        first, *others = [as_label(cell) for cell in line if not is_blank(cell)] or [""]
        label, colon, after = first.partition(":")
        text = f" {fold(' '.join([first, *others])[:1000])} "
        spelt = {name: f" {fold(name)} " for name in self.carriers.ids if fold(name)}
        # A name of a letter or two may as well be any other word.
        said = [n for n, own in spelt.items() if (own if len(own) > 4 else f" transportadora{own}") in text]
        said = [n for n in said if not any(spelt[n] in spelt[other] for other in said if other != n)]
        if not said and colon and rank(label, self.header.layout["carrier"]) is not None:
            said = list(filter(None, [after.strip(), *others]))[:1]
        if len(said) > 1:
            cause = Text.of(
                "names several carriers ({names}); say whose each band is in a column Carrier",
                "cita várias transportadoras ({names}); diga de qual é cada faixa numa coluna Transportadora",
                names=listed(sorted(said)),
            )
            self.log.faults.append(self.header.fault(cause, row if row >= 0 else None))
        elif said:
            self.headings[row] = said[0]
        return bool(said)

    def _take_clause(self, row: int, line: Sequence[Cell]) -> bool:
        header, cells = self.header, {at: cell for at, cell in enumerate(line) if not is_blank(cell)}
        for at, cell in cells.items():
            inline = _INLINE.fullmatch(text := re.sub(r"(?i)^\W*(?:obs\b\W*)?", "", as_label(cell)[:200]))
            if (key := tariff_key(inline[1] if inline else text)) in EXTRAS:
                amounts = {at: inline[2]} if inline and inline[2] else {n: cells[n] for n in cells if n > at}
                break
        else:
            return False
        if self._has_number(line[:at], "band", "from_km", "to_km"):  # a remark beside a band
            return False
        by_column = len(amounts) > 1 and set(amounts) <= set(header.every("carrier_price"))
        filled = {place: cell for place, cell in amounts.items() if _AMOUNT.fullmatch(as_label(cell))}
        if not key or not (len(filled) == 1 or (filled and by_column)):
            return False
        before = header.places.get("carrier", at)
        carrier = as_label(cells[before]) if before < at and before in cells else None
        money = Numbers(MONEY, list(filled.values()), None, header.grid.separator)
        for place, cell in filled.items():
            try:
                self.clauses.append(Clause(row, key, money(cell), carrier, place if by_column else None))
            except Unreadable as error:
                self.log.faults.append(header.fault(error.cause, row))
        return True

    def heading_over(self, row: int) -> str | None:
        return self.headings.get(max((n for n in self.headings if n <= row), default=-1))

    def name_carriers(self, bands: Sequence[Record]) -> None:
        for band in bands:
            if name := self.heading_over(band.row):
                band.values["carrier"] = name
        for row, name in self.headings.items():
            if any(band.values.get("carrier") == name for band in bands):
                words = (
                    "these bands were read as those of '{name}'",
                    "estas faixas foram lidas como de '{name}'",
                )
                self.log.notes.append(
                    self.header.fault(Text.of(*words, name=name), row if row >= 0 else None)
                )

    def add_clauses(self, bands: Sequence[Record]) -> None:
        """To the bands with none of their own. One that only opens or closes the table is every carrier's."""
        for clause in self.clauses:
            above = [band.values.get("carrier", "") for band in bands if band.row < clause.row]
            carrier = clause.carrier or self.heading_over(clause.row) or next(reversed(above), None)
            alone = sum(other.key == clause.key for other in self.clauses) == 1
            if clause.place is not None:
                own = [band for band in bands if band.header.places.get("per_m3") == clause.place]
            elif carrier is None or (alone and len(above) == len(bands) and not clause.carrier):
                own = list(bands)
            else:
                own = [band for band in bands if fold(band.values.get("carrier", "")) == fold(carrier)]
            own = [band for band in own if clause.key not in band.values]
            for band in own:
                band.values[clause.key] = clause.amount
            names = listed(dict.fromkeys(filter(None, (band.values.get("carrier") for band in own))))
            cause = Text.of(
                "read as {what}, R$ {amount:,.2f}, for: {names}",
                "lida como {what}, R$ {amount:,.2f}, para: {names}",
                what=self.header.layout[clause.key].title,
                amount=clause.amount,
                names=names or (Text("all", "todas") if own else Text("no band", "nenhuma faixa")),
            )
            self.log.notes.append(self.header.fault(cause, clause.row))
