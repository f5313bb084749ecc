"""A table's rows on their way to be read, told from rules, page titles and the headings of blocks."""

import datetime
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from brvrp.io.sheets.bases import Bases
from brvrp.io.sheets.columns import CLIENTS, ORDERS, TRUCKS
from brvrp.io.sheets.grids import Cell, Unreadable
from brvrp.io.sheets.headers import Header, group_of, header_at, texts_of
from brvrp.io.sheets.log import Account, LeftOut, Log, row_list
from brvrp.io.sheets.mapping import may_be_title
from brvrp.io.sheets.numbers import LEAST_LITRES, VOLUME, Numbers
from brvrp.io.sheets.profile import Profile
from brvrp.io.sheets.statuses import mentions_status
from brvrp.io.sheets.times import as_date
from brvrp.io.sheets.words import Names, as_label, fold, is_blank, is_filled, is_total, listed
from brvrp.model import InputError
from brvrp.text import Text

WEIGHT_UNITS = {"kg", "t", "to", "ton", "tn", "gal"}
"""Fuel may be sold in these, which are not supported."""

MOST_LINES = 150_000
"""Before any is left out or merged. An export may hold many days, or many rows for a client."""
TITLES = Text("titles and headings", "títulos e cabeçalhos")
NO_DATA = Text("nothing in the columns used", "nada nas colunas usadas")

_RULE = re.compile(r"[-=_+|~` ]{3,}")
_IN_BLOCKS = (ORDERS, CLIENTS, TRUCKS)


@dataclass(frozen=True)
class Surroundings:
    """What a table is read with: the user's answers, and the parts of the day that are already known."""

    profile: Profile = field(default_factory=Profile)
    clients: Names = field(default_factory=lambda: Names(()))
    bases: Bases = field(default_factory=Bases)
    carried: Sequence[str] = ()
    """The products that compartments list."""
    least: float = LEAST_LITRES
    """Fewer litres than this were not meant. It is 0 for a day that counts in small units."""
    as_written: bool = False
    """The tables are of version 1 or 2, which did not mark the odd values that are meant."""


@dataclass(eq=False, slots=True)
class Row:
    """`cells` are the filled ones, by key. `header` tells which column each came from."""

    number: int
    header: Header
    cells: dict[str, Cell]
    caption: str = ""
    """The heading of the block that it stands in."""
    above: "Row | None" = None
    """The row that it continues."""

    @property
    def line(self) -> Sequence[Cell]:
        return self.header.grid.rows[self.number]

    def at(self, place: int) -> Cell:
        """Empty for what people type for nothing."""
        line = self.line
        return line[place] if place < len(line) and is_filled(line[place]) else ""

    def text(self, key: str) -> str:
        return as_label(self.cells[key]) if key in self.cells else ""

    def volume(self, key: str = "litres") -> Cell:
        """With the unit that its row gives. A `Unidade` that holds a branch's name changes nothing."""
        cell, unit = self.cells[key], self.cells.get("unit")
        bare = not isinstance(cell, str) or not re.search("[a-df-zA-DF-Z]", cell)
        bare = bare and (key == "litres" or not self.header.unit(key))
        if bare and isinstance(unit, str) and (fold(unit) in VOLUME.units or fold(unit) in WEIGHT_UNITS):
            return f"{exact_text(cell).strip()} {unit.strip()}"
        return cell


def exact_text(cell: Cell) -> str:
    """A volume as text. Six decimals, as three could be taken for thousands."""
    return f"{cell:.6f}" if isinstance(cell, float) else str(cell)


@dataclass
class Rows:
    header: Header
    log: Log
    around: Surroundings
    kept: list[Row] = field(default_factory=list)
    left_out: dict[Text, dict[int, float | None]] = field(default_factory=dict)
    """By reason, each row's litres."""
    day: datetime.date | None = None
    """What dated times count from."""
    undecided: bool = False
    _volumes: dict[Header, Numbers] = field(default_factory=dict)

    def litres(self, row: Row) -> float | None:
        """`None` where there are none that can be read. The fault is found later."""
        if "litres" not in row.cells:
            return None
        if row.header not in self._volumes:
            cells = [other.volume() for other in self.kept if "litres" in other.cells]
            unit, separator = row.header.unit("litres"), row.header.grid.separator
            self._volumes[row.header] = Numbers(VOLUME, cells, unit, separator)
        try:
            return self._volumes[row.header](row.volume())
        except Unreadable:
            return None

    def leave_out(self, rows: Iterable[Row], reason: Text, fuel: bool = True) -> None:
        """With `fuel`, their litres are counted."""
        self.leave_out_each({reason: rows}, fuel)

    def leave_out_each(self, by_reason: Mapping[Text, Iterable[Row]], fuel: bool = True) -> None:
        gone = {row: reason for reason, rows in by_reason.items() for row in rows}
        for row, reason in gone.items():
            counted = self.left_out.setdefault(reason, {})
            counted[row.number] = (counted.get(row.number) or 0) + (self.litres(row) or 0) if fuel else None
        self.kept = [row for row in self.kept if row not in gone] if gone else self.kept

    def grouped(self, name: Callable[[Row], str]) -> dict[str, list[Row]]:
        """The rows that have a name, under its first spelling. Case and accents do not count."""
        groups: dict[str, list[Row]] = {}
        spelling: dict[str, str] = {}
        for row in self.kept:
            if text := name(row):
                groups.setdefault(spelling.setdefault(fold(text) or text, text), []).append(row)
        return groups

    def named(self, rows: Iterable[Row]) -> str:
        """Their numbers, for a message."""
        return row_list([row.number + self.header.grid.first_row for row in rows])

    def note(self, cause: Text, row: Row | None = None, key: str | None = None, ask: bool = False) -> None:
        """With `ask`, the user should settle it."""
        self.log.notes.append((row or self).header.fault(cause, row.number if row else None, key))
        self.log.questions += [cause] * ask

    def check_limit(self) -> None:
        """A client's rows, or a truck's, count as one."""
        count = sum(row.above is None or self.header.layout.key == "orders" for row in self.kept)
        if self.header.layout.key == "clients":
            count = len({row.cells.get("id", row.cells.get("name", row)) for row in self.kept})
        if count > self.header.layout.most_rows:
            raise too_many_rows(self.header, self.header.layout.most_rows)

    def account(self, made: int, litres: dict[str, float]) -> Account:
        grid, layout = self.header.grid, self.header.layout
        read = {row.number for row in self.kept}
        parts = tuple(
            LeftOut(
                why, tuple(n + grid.first_row for n in sorted(gone)), sum(filter(None, gone.values())) or None
            )
            for why, gone in self.left_out.items()
        )
        rows = len(read.union(*self.left_out.values()))
        return Account(layout.key, layout.title, grid.full_label, rows, len(read), made, parts, litres)


def too_many_rows(header: Header, most: int) -> InputError:
    cause = Text.of("has more than the limit of {n:,} rows", "passa do limite de {n:,} linhas", n=most)
    return InputError([header.fault(cause)])


def read_lines(header: Header, log: Log, around: Surroundings) -> Rows:
    grid, rows, merged = header.grid, Rows(header, log, around), _merged_down(header)
    if sum(map(any, grid.rows)) > MOST_LINES:
        raise too_many_rows(header, MOST_LINES)
    lines = [n for n in range(header.first_data_row, len(grid.rows)) if _has_text(grid.rows[n])]
    titles = _filled(grid.rows[header.row]) if grid.rows else []
    page_titles = {_gist(line) for line in grid.rows[: header.row] if _has_text(line)} - {""}
    passed: dict[Text, list[Row]] = {TITLES: [], NO_DATA: []}
    caption, places = "", list(header.places.items())
    groups: dict[str, Cell] = {}
    for line in grid.rows[max(header.row - 3, 0) : header.row]:
        groups |= _groups(line, header, around.clients)
    for at, number in enumerate(lines):
        line = grid.rows[number]
        cells = {key: line[place] for key, place in places if place < len(line) and is_filled(line[place])}
        row = Row(number, header, merged.get(number, {}) | cells, caption)
        set_apart = not rows.kept or rows.kept[-1].number < number - 1
        if heading_of := _groups(line, header, around.clients):
            groups |= heading_of
            passed[TITLES].append(row)
        elif _is_header(line, header, titles) or (len(cells) < 3 and _gist(line) in page_titles):
            passed[TITLES].append(row)
        elif len(cells) < 3 and (heading := _heading(row, lines[at + 1 : at + 2], titles, set_apart)):
            caption = heading
            passed[TITLES].append(row)
        elif (set_apart or len(rows.kept[-1].cells) < 2) and _starts_another_table(row, log):
            break
        elif cells or any(row.at(place) != "" for place in header.roles):
            _check_width(row, log)
            row.cells |= groups if len(cells) > 1 or "product_litres" in header.places else {}
            rows.kept.append(row)
        else:
            passed[NO_DATA].append(row)
    for reason, others in passed.items():
        rows.leave_out(others, reason, fuel=False)
    _head_first_block(rows)
    _check_merged_litres(rows)
    return rows


def _groups(line: Sequence[Cell], header: Header, clients: Names) -> dict[str, str]:
    return {key: name for key in header.headed if (name := group_of(line, header.layout[key], clients))}


def _has_text(line: Sequence[Cell]) -> bool:
    return any(line) and any(
        cell != "" and not _RULE.fullmatch(str(cell)) and is_filled(cell) for cell in line
    )


def _filled(line: Sequence[Cell]) -> list[str]:
    return [as_label(cell) for cell in line if not is_blank(cell)]


def _gist(line: Sequence[Cell]) -> str:
    """What a page's title keeps from page to page."""
    text = " ".join(_filled(line))
    return "" if len(text.split()) < 3 else re.sub(r"\d+$", "", fold(text[:200]))


def _is_header(line: Sequence[Cell], header: Header, titles: list[str]) -> bool:
    place = next(iter(header.roles), 0)
    first = line[place] if place < len(line) else ""
    return isinstance(first, str) and (not first or first.strip() in titles) and _filled(line) == titles


def _heading(row: Row, following: list[int], titles: list[str], set_apart: bool) -> str:
    """The text of a line that heads a block, such as `CANCELADOS` or a date."""
    layout, texts = row.header.layout, _filled(row.line)
    if layout not in _IN_BLOCKS or not (texts and following) or len(texts) > 3 or is_total(texts[0]):
        return ""
    amounts = (cell for key, cell in row.cells.items() if layout[key].measure)
    if "outline" in row.cells or any(re.match(r"\s*-?\d+(?![\d/.-]{6})", str(cell)) for cell in amounts):
        return ""
    text = texts[0]
    if _filled(row.header.grid.rows[following[0]]) == titles and (set_apart or len(texts) == 1):
        return text
    if len(texts) > 1 or layout is CLIENTS:
        return ""
    says_which = (set_apart or len(text.split()) < 5) and mentions_status(text, layout.key)
    return text if says_which or (layout is ORDERS and date_in(text)) else ""


def date_in(heading: str) -> str:
    """The date in a heading such as `Entrega: 21/12/2026`."""
    found = re.search(r"\d\d?/\d\d?(?:/\d{2,4})?|\d\d\.\d\d\.\d{4}|\d{4}-\d\d-\d\d", heading)
    return found[0] if found and as_date(found[0]) else ""


def base_in(heading: str) -> str:
    """A heading such as `Base Betim`, or nothing."""
    return heading if re.match(r"(?:base|filial|centro|terminal|depot|plant) ", fold(heading)) else ""


def _head_first_block(rows: Rows) -> None:
    """Where later blocks have headings, that of the first stands over the header."""
    header = rows.header
    above = [_filled(line) for line in header.grid.rows[: header.row] if _has_text(line)]
    if above and len(above[-1]) == 1 and any(row.caption for row in rows.kept):
        for row in rows.kept:
            row.caption = row.caption or above[-1][0]


def _starts_another_table(row: Row, log: Log) -> bool:
    """Its rows would be misread under this header."""
    header, titles = row.header, texts_of(row.line)
    for layout in _IN_BLOCKS if header.layout in _IN_BLOCKS and row.number > header.first_data_row else ():
        likely = sum(may_be_title(title, layout) for title in titles if title)
        if likely > 1 and not (other := header_at(header.grid, layout, row.number, {})).missing:
            numbers = any(isinstance(cell, float) or str(cell)[:1].isdigit() for cell in row.line)
            if numbers or not other.sample:
                return False
            cause = Text.of(
                "a second table starts here, with the titles {titles}; move it to a sheet of its own",
                "aqui começa uma segunda tabela, com os títulos {titles}; mova-a para outra aba",
                titles=listed(filter(None, titles)),
            )
            log.faults.append(header.fault(cause, row.number))
            return True
    return False


def _check_width(row: Row, log: Log) -> None:
    header, grid = row.header, row.header.grid
    beyond = row.line[len(grid.rows[header.row]) :]
    if grid.separator and not header.turned and not all(map(is_blank, beyond)):
        cause = Text.of(
            "has more cells than the header; a value that holds '{mark}' must be in quotes",
            "tem mais células que o cabeçalho; um valor que contém '{mark}' deve ficar entre aspas",
            mark=grid.separator,
        )
        log.faults.append(header.fault(cause, row.number))


def _check_merged_litres(rows: Rows) -> None:
    """Nothing tells how one quantity is shared among the orders that its cell spans."""
    header, kept = rows.header, {row.number: row for row in rows.kept}
    amounts = {
        at for at, key in header.roles.items() if key.endswith("litres") and "litres" in header.layout.by_key
    }
    for (top, left), (bottom, right) in header.grid.merged:
        if left in amounts and top in kept and kept[top].at(left) != "":
            below = any(number in kept for number in range(top + 1, min(bottom + 1, len(header.grid.rows))))
            if below or any(left < place <= right for place in amounts):
                cause = Text(
                    "one quantity is merged over several orders; give each order its own",
                    "uma só quantidade está mesclada em vários pedidos; dê a cada pedido a sua",
                )
                rows.log.faults.append(header.fault(cause, top, left))


def _merged_down(header: Header) -> dict[int, dict[str, Cell]]:
    """A cell merged over several rows holds for each of them. A volume does not: it would count twice."""
    keys = {place: key for key, place in header.places.items() if not key.endswith("litres")}
    rows = header.grid.rows
    found: dict[int, dict[str, Cell]] = {}
    for (top, left), (bottom, _) in header.grid.merged:
        if left in keys and header.first_data_row <= top < len(rows) and left < len(rows[top]):
            for row in range(top + 1, min(bottom + 1, len(rows)) if is_filled(rows[top][left]) else 0):
                found.setdefault(row, {})[keys[left]] = rows[top][left]
    return found
