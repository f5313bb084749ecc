"""Rows of totals. A client may be called Posto Total, so the word alone is not enough."""

import re
from collections import defaultdict
from functools import cached_property
from itertools import takewhile
from math import isclose

from brvrp.io.sheets.shapes.rows import Row, Rows
from brvrp.io.sheets.words import STARS, fold, is_total, listed, tidy
from brvrp.text import Text

TOTALS = Text("totals", "totais")
FOOTER = Text("a footer", "rodapé")
MOST_CLOSING = 10
"""Lines of a footer."""
MOST_SUMMED = 300
"""Rows above a subtotal that are searched for its parts."""

_HINT = re.compile(r"ota|oma|um|esult|\*", re.IGNORECASE)
_LABEL = re.compile(r"^(?:(?:sub ?)?tota(?:l|is)|soma|resultado)\b(?: (?:d[aeo]s?|por|of|for)\b)?|\btotal$")

Labels = dict[int, str]
"""A row's cells that may name a total, by their place."""


def leave_out_totals(rows: Rows) -> None:
    labels = {row: found for row in rows.kept if (found := _labels(row))}
    if rows.header.layout.key == "orders" and not rows.header.missing:
        totals = _OrderTotals(rows, labels).find()
    else:
        totals = [row for row in labels if _is_list_total(row, labels[row])]
    rows.leave_out(totals, TOTALS, fuel=False)
    for _ in range(MOST_CLOSING):
        if len(rows.kept) < 2 or not (reason := _closing(rows)):
            break
        if reason is FOOTER:
            rows.note(Text("left out: a footer", "ignorada: rodapé"), rows.kept[-1])
        else:
            totals.append(rows.kept[-1])
        rows.leave_out(rows.kept[-1:], reason, fuel=False)
    if totals := sorted(totals, key=lambda row: row.number):
        names = dict.fromkeys(label for row in totals for label in labels.get(row, {}).values())
        cause = Text.of(
            "left out as totals{names}: row(s) {rows}",
            "ignoradas por serem totais{names}: linha(s) {rows}",
            names=f" ({listed(names, 3)})" if names else "",
            rows=rows.named(totals),
        )
        rows.note(cause, totals[0])


def _labels(row: Row) -> Labels:
    hinted = ((at, tidy(c)) for at, c in enumerate(row.line) if isinstance(c, str) and _HINT.search(c))
    return {
        at: text
        for at, text in hinted
        if is_total(text)
        or re.match(r"\*+ ", text)
        or (not text.startswith('"') and _LABEL.search(fold(text[:200])))
    }


def _is_list_total(row: Row, labels: Labels) -> bool:
    """In a table of anything but orders, a total is not a whole row."""
    header, cells = row.header, row.cells
    own = [text for at, text in labels.items() if at in header.roles or STARS.fullmatch(text)]
    exact = any(map(is_total, own))
    if not own:
        return False
    required = [c.key for c in header.layout.columns if c.required and c.key in header.places]
    alone = sum(header.layout[key].kind in ("text", "label") for key in cells) <= 1
    if header.layout.key == "clients" and not (alone and exact):
        named = exact or (bool(required) and not header.optional and fold(own[0]).startswith("tota"))
        return named and not {"lat", "position", "town"} & set(cells)
    return any(key not in cells for key in required) or (alone and exact)


def _closing(rows: Rows) -> Text | None:
    """Whether the last row is a sentence set apart, such as a date of printing, or a sum with no label."""
    last = rows.kept[-1]
    apart = rows.kept[-2].number < last.number - 1
    if last.header.layout.key == "orders" and not last.header.missing and rows.litres(last) is None:
        words = sum(len(str(cell).split()) for cell in last.cells.values())
        lacks = "product" not in last.cells and not re.search(r"\d", last.text("litres")[:1])
        return FOOTER if lacks and words > 2 and (apart or len(last.cells) == 1) else None
    if len(last.cells) != 1:
        return None
    ((key, cell),) = last.cells.items()
    if key == "litres":
        amounts = [rows.litres(row) or 0 for row in rows.kept]
        return TOTALS if isclose(sum(amounts), 2 * amounts[-1]) else None
    sentence = isinstance(cell, str) and len(cell.split()) > 2 and not last.header.optional
    return FOOTER if key != "note" and apart and sentence else None


class _OrderTotals:
    """A subtotal may look just like an order. Its label tells, or its being the sum of the rows above."""

    def __init__(self, rows: Rows, labels: dict[Row, Labels]) -> None:
        self.rows, self.labels, self.clients = rows, labels, rows.around.clients
        self.places = rows.header.places
        self.totals: dict[Row, None] = {}

    def find(self) -> list[Row]:
        doubtful: dict[int, list[Row]] = defaultdict(list)
        for row, labels in self.labels.items():
            if any(self.is_labelled(row, place, text) for place, text in labels.items()):
                self.totals[row] = None
            else:
                for place in labels if not self.has_own_id(row) else ():
                    doubtful[place].append(row)
        for place, rows in doubtful.items():
            about_a_client = place == self.places.get("client")
            rows = [row for row in rows if not (about_a_client and self.clients.knows(row.text("client")))]
            if all(map(self.summed, rows)):  # one that is no sum shows that the word means something else
                self.totals |= dict.fromkeys(rows)
            else:
                self.warn([row for row in rows if fold(self.labels[row][place]).startswith("tota")], place)
        for row in self.bare if len(self.bare) < 0.9 * len(self.rows.kept) else ():
            if row not in self.totals and self.summed(row):
                self.totals[row] = None
        self.find_by_missing_id()
        return list(self.totals)

    def find_by_missing_id(self) -> None:
        """Subtotals by client and product may differ from orders only in having no number."""
        rows = [row for row in self.rows.kept if row not in self.totals]
        unnumbered = [row for row in rows if "id" not in row.cells and "client" in row.cells]
        if 0 < len(unnumbered) <= len(rows) / 2:
            counts = list(takewhile(bool, map(self.summed, unnumbered)))
            if len(counts) == len(unnumbered) and sum(counts) > 1:
                self.totals |= dict.fromkeys(unnumbered)

    def warn(self, rows: list[Row], place: int) -> None:
        if 0 < len(rows) < len(self.rows.kept) / 2:
            cause = Text.of(
                "read as orders, as they are not all sums of the rows above; are they totals? Row(s) {rows}",
                "lidas como pedidos, pois nem todas somam as linhas de cima; são totais? Linha(s) {rows}",
                rows=self.rows.named(rows),
            )
            self.rows.log.notes.append(self.rows.header.fault(cause, rows[0].number, place))

    def is_labelled(self, row: Row, place: int, text: str) -> bool:
        key, subject = row.header.roles.get(place), _LABEL.sub("", fold(text)).strip()
        if STARS.fullmatch(text):  # elsewhere it may mark a row for any reason
            return key == "id" or self.lacks(row)
        if key in ("client", "outline", "ship_to"):
            named = self.clients.knows(text) and " - " not in text
            bare = "product" not in row.cells and "litres" in row.cells and key != "outline"
            return not named and (
                is_total(text) or (subject in self.subjects and not self.has_own_id(row)) or bare
            )
        if key in ("id", "product", "date", "base", "item") and is_total(text):
            return True
        if key == "product":
            return subject in self.subjects and not self.has_own_id(row)
        strong = fold(text).startswith(("sub", "total geral", "grand total"))
        return (strong and not self.has_own_id(row)) or (
            self.lacks(row) and fold(text).startswith(("t", "s", "r"))
        )

    @cached_property
    def subjects(self) -> set[str]:
        """What a total may be the total of."""
        keys = ("client", "product", "outline", "base", "id")
        return {fold(row.text(key)) for row in self.rows.kept for key in keys if key in row.cells}

    def has_own_id(self, row: Row) -> bool:
        return "id" in row.cells and self.places["id"] not in self.labels.get(row, ())

    def lacks(self, row: Row) -> bool:
        return "outline" not in row.cells and not {"client", "product", "litres"} <= set(row.cells)

    def is_bare(self, row: Row) -> bool:
        """Whether it has litres, but too little else to be an order."""
        lacking = "client" if "product_litres" in self.places else "product"
        by_product = self.places.get("product", 0) < self.places.get("client", 0)
        repeats = lacking == "product" and by_product and "client" in row.cells  # as a pivot table does
        return not ({lacking, "outline"} & set(row.cells) or repeats or self.has_own_id(row))

    @cached_property
    def bare(self) -> dict[Row, None]:
        return dict.fromkeys(filter(self.is_bare, self.rows.kept))

    @cached_property
    def positions(self) -> dict[Row, int]:
        return {row: at for at, row in enumerate(self.rows.kept)}

    def summed(self, row: Row) -> int:
        """How many rows above it, of the client and the product that it names, come to its litres; or 0."""
        if not (wanted := self.rows.litres(row)):
            return 0
        said = {key for at, key in row.header.roles.items() if at in self.labels.get(row, ())}
        client, product = (row.text(key) if key not in said else "" for key in ("client", "product"))
        at, found, count = self.positions[row], 0.0, 0
        reach = MOST_SUMMED if client or len(self.rows.kept) - at > MOST_SUMMED else at
        for other in reversed(self.rows.kept[max(at - reach, 0) : at]):
            if other in self.totals or other in self.bare or product not in ("", other.text("product")):
                continue
            if client and other.text("client") not in ("", client):
                return 0
            count += 1
            if (found := found + (self.rows.litres(other) or 0)) >= wanted * (1 - 1e-9):
                return count * isclose(found, wanted)
        return 0
