"""Orders that do not stand one to a row, and how much of each is still needed."""

import re
from collections.abc import Iterator
from contextlib import suppress
from math import isclose
from statistics import median

from brvrp.io.sheets.fuels import fuel_of, is_no_fuel
from brvrp.io.sheets.grids import Cell, Unreadable
from brvrp.io.sheets.headers import Header
from brvrp.io.sheets.mapping import SUM_OF, as_volume
from brvrp.io.sheets.numbers import PACKAGE, VOLUME, Numbers
from brvrp.io.sheets.shapes.rows import MOST_LINES, TITLES, Row, Rows, too_many_rows
from brvrp.io.sheets.shapes.totals import TOTALS
from brvrp.io.sheets.words import Names, fold, listed, shown
from brvrp.text import Text

NO_QUANTITY = Text("no quantity", "sem quantidade")

_AROUND_PRODUCT = re.compile(
    r"^(?:qtde?|quant|quantidade|qty|volume|vol|litros|litres|pedido)\b[.:]?(?: de| of)? ?-? ?"
    r"|[(\[](?:em |in )?(?:l|lts?|litros|litres|m[3³]|mil)[)\]]"
    r"|(?: em| in| -)?[ _](?:l|lts|litros|litres|m[3³])$",
    re.IGNORECASE,
)
_OWN = ("product", "litres", "unit", "up_to", "product_litres", "date_litres", "total")
"""What the orders on one line do not share."""
_DITTO = {"idem", "ditto", '"', "''", "”", "〃"}
_INHERITED = ("id", "client", "ship_to", "date", "base", "status", "ready", "unit")

MOST_OVER = 1.5
"""A delivery may exceed its order. A column that does so by more holds something else, such as money."""
DELIVERED = Text("already delivered", "já entregues")
AS_CUBIC_METRES = Text(
    "no unit is given, and these are too small to be litres: they were read as m³",
    "não há unidade, e os valores são pequenos demais para litros: foram lidos em m³",
)


def spread(rows: Rows) -> None:
    """A row for each order of a line with a column a product or a day, or with several products."""
    header = rows.header
    groups = list(_groups(header))
    if len(groups) < 2 and not any(said for _, said in groups):
        return
    lines, rows.kept = rows.kept, []
    orders: dict[Row, list[Row]] = {}
    for line in lines:
        orders[line] = [order for group, said in groups if (order := _order(line, group, said))]
        rows.kept += orders[line]
        if len(rows.kept) > MOST_LINES:
            raise too_many_rows(header, MOST_LINES)
    rows.leave_out((line for line in lines if not orders[line]), NO_QUANTITY, fuel=False)
    if "total" in header.places:
        _check_row_totals(rows, orders)


def product_in(title: str) -> str:
    """`Qtde. Diesel S10 (m³)` holds `Diesel S10`."""
    return " ".join(_AROUND_PRODUCT.sub("", SUM_OF.sub("", title)).split())


def _groups(header: Header) -> Iterator[tuple[Header, dict[str, Cell]]]:
    """The header that reads each order of a line, and the product or the date that its title says."""
    for place in header.every("product_litres"):
        yield (
            header.reading(litres=place),
            {"product": product_in(header.titles[place]) or header.labels[place]},
        )
    for place in header.every("date_litres"):
        yield header.reading(litres=place), {"date": header.titles[place]}
    products, amounts, units = (sorted(header.every(key)) for key in ("product", "litres", "unit"))
    for n, amount in enumerate(amounts if products else ()):
        unit = {"unit": units[n]} if len(units) == len(amounts) else {}
        yield header.reading(product=products[min(n, len(products) - 1)], litres=amount, **unit), {}


def _order(line: Row, header: Header, said: dict[str, Cell]) -> Row | None:
    cells = {key: cell for key, cell in line.cells.items() if key not in _OWN}
    keys = (key for key in ("product", "litres", "unit") if key in header.places)
    cells |= {key: cell for key in keys if (cell := line.at(header.places[key])) != ""}
    if "litres" in cells and as_volume(cells["litres"]) == 0:
        return None
    if said and "litres" not in cells:
        return None
    if "product" in said and "outline" in cells:
        cells["client"] = cells.pop("outline")
    if "up_to" in line.cells and header.places["litres"] == line.header.places.get("litres"):
        cells["up_to"] = line.cells["up_to"]
    return (
        Row(line.number, header, cells | said, line.caption) if {"product", "litres"} & set(cells) else None
    )


def _check_row_totals(rows: Rows, orders: dict[Row, list[Row]]) -> None:
    total, wrong = rows.header.reading(litres=rows.header.places["total"]), []
    for line, own in orders.items():
        if "total" in line.cells:
            stated = rows.litres(Row(line.number, total, line.cells | {"litres": line.cells["total"]}))
            if stated and not isclose(stated, sum(rows.litres(order) or 0 for order in own), abs_tol=1):
                wrong.append(line)
    if wrong:
        cause = Text.of(
            "differs from the sum of the products read ({products}), in row(s) {rows}; is a product missing?",
            "difere da soma dos produtos lidos ({products}), na(s) linha(s) {rows}; falta algum produto?",
            products=listed(rows.header.titles[at] for at in rows.header.every("product_litres")),
            rows=rows.named(wrong),
        )
        rows.note(cause, wrong[0], "total", ask=True)


def unfold_outline(rows: Rows) -> None:
    """A compact pivot table has clients and products in one column, with the one as headings of the other."""
    labelled = [row for row in rows.kept if "outline" in row.cells]
    if not labelled:
        return
    place = rows.header.places["outline"]
    headers = {key: rows.header.reading(**{key: place}) for key in ("client", "product")}
    lacking = [key for key in headers if key not in rows.header.places]

    def kind(text: str) -> str:
        if len(lacking) == 1:
            return lacking[0]
        named_as_client = rows.around.clients.knows(text) or not (fuel_of(text) or rows.around.clients.ids)
        return "client" if named_as_client else "product"

    outer, heading, headings = kind(labelled[0].text("outline")), labelled[0].cells["outline"], []
    for row in labelled:
        if (key := kind(row.text("outline"))) == outer and len(lacking) > 1:
            heading = row.cells["outline"]
            headings.append(row)
        else:
            row.header, row.cells = headers[key], {outer: heading} | row.cells | {key: row.cells["outline"]}
    _check_headings(rows, headings)
    rows.leave_out(headings, TOTALS, fuel=False)


def _check_headings(rows: Rows, headings: list[Row]) -> None:
    """A heading's litres are those of the rows under it, or else the levels were misjudged."""
    under: dict[Row, float] = {}
    heads = set(headings)
    for row in rows.kept:
        if row in heads:
            under[row] = 0
        elif under:
            under[next(reversed(under))] += rows.litres(row) or 0
    for heading, litres in under.items():
        if not isclose(rows.litres(heading) or litres, litres, abs_tol=1):
            cause = Text(
                "is not the sum of the rows under it; is one of them a client that the day lacks? If not, "
                "show the pivot table in tabular form",
                "não é a soma das linhas abaixo; alguma delas é um cliente que o dia não tem? Se não, "
                "mostre a tabela dinâmica em formato de tabela",
            )
            rows.log.faults.append(rows.header.fault(cause, heading.number, "litres"))


def fill_down(rows: Rows) -> None:
    """An empty client repeats the row above, unless the row is another order. So does a leading product."""
    places = rows.header.places
    leading = places.get("product", 0) < places.get("client", 0)
    keys = ("client", "product") if leading else ("client",)
    headings, filled = [], []
    for row in rows.kept[1:]:
        if row.text("client").lower() in _DITTO and not rows.around.clients.knows(row.text("client")):
            del row.cells["client"]
    for above, row in zip(rows.kept, rows.kept[1:], strict=False):
        lacking = [key for key in keys if key not in row.cells and key in above.cells]
        if (
            not lacking
            or "ship_to" in row.cells
            or row.caption != above.caption
            or "product_litres" in places
        ):
            continue
        if row.text("id") not in ("", above.text("id")) or not {"client", "product"} & set(row.cells):
            continue
        same = [key for key in _INHERITED if key in above.cells] if "client" in lacking else []
        row.cells = {key: above.cells[key] for key in (*same, *lacking)} | row.cells
        row.above = above if "client" in lacking else None
        filled.append(row)
        if not {"client", "product"} <= set(above.cells) and not above.above:
            headings.append(above)
    rows.leave_out(headings, TITLES, fuel=False)
    if filled:
        cause = Text.of(
            "an empty cell was taken to repeat the one above, in row(s) {rows}",
            "a célula vazia foi tomada como repetição da de cima, na(s) linha(s) {rows}",
            rows=rows.named(filled),
        )
        rows.note(cause, filled[0], "client" if filled[0].above else "product")


def _same_client(row: Row, clients: Names) -> bool:
    """One column may give the id, and the other the name."""
    with suppress(Unreadable):
        return len({clients.find(row.text(key)) or row.text(key) for key in ("client", "ship_to")}) == 1
    return False


def to_consignees(rows: Rows) -> None:
    """An order goes where it is delivered, which may not be to who bought it."""
    given = [row for row in rows.kept if "ship_to" in row.cells]
    if not given:
        return
    answered = rows.header.places["ship_to"] in rows.header.answered or "client" not in rows.header.places
    known = any(rows.around.clients.knows(row.text("ship_to")) for row in given)
    if rows.around.clients.ids and not (answered or known):
        cause = Text(
            "not used, as it names none of the day's clients",
            "não usada, pois não cita nenhum cliente do dia",
        )
        rows.note(cause, None, "ship_to")
        return
    headers = {
        header: header.reading(client=header.places["ship_to"]) for header in {r.header for r in given}
    }
    moved = [row for row in given if "client" in row.cells and not _same_client(row, rows.around.clients)]
    if moved:
        cause = Text.of(
            "orders go to the consignee, and not to the client who bought them: {pairs}, in row(s) {rows}",
            "os pedidos vão para o destinatário, e não para quem comprou: {pairs}, na(s) linha(s) {rows}",
            pairs=listed(dict.fromkeys(f"{row.text('client')} → {row.text('ship_to')}" for row in moved), 3),
            rows=rows.named(moved),
        )
        rows.note(cause, moved[0], "ship_to")
    for row in given:
        row.header, row.cells["client"] = headers[row.header], row.cells["ship_to"]


def _unitless(rows: Rows) -> dict[Row, float]:
    """The amounts that have no unit in their own cell or row."""
    bare = (row for row in rows.kept if "litres" in row.cells and not _has_unit(row.volume()))
    return {row: litres for row in bare if (litres := rows.litres(row) or 0) > 0}


def _has_unit(cell: object) -> bool:
    return isinstance(cell, str) and bool(re.search("[a-df-zA-DF-Z]", cell))


def infer_unit(rows: Rows, least: float) -> None:
    """A column that names no unit is in m³ if most of its fuel would be under the `least` litres."""
    amounts = {row: litres for row, litres in _unitless(rows).items() if not row.header.unit("litres")}
    fuel = [
        litres
        for row, litres in amounts.items()
        if not is_no_fuel(row.text("product")) and not PACKAGE.fullmatch(fold(row.text("unit")))
    ]
    if fuel and median(fuel) < least and max(fuel) < 10 * least:
        for row in amounts:
            row.cells["unit"] = row.cells["unit"] if PACKAGE.fullmatch(fold(row.text("unit"))) else "m³"
        rows.note(AS_CUBIC_METRES, None, "litres")


def refuse_tiny(rows: Rows, least: float) -> None:
    """A title that says litres is believed, unless no order under it could be."""
    amounts = _unitless(rows)
    believed = any((rows.litres(row) or 0) >= least for row in rows.kept)
    for row, litres in amounts.items():
        if litres < least and not (believed and row.header.unit("litres")):
            cause = Text.of(
                "{n:g} L is too little for a tank truck; write {n:g} m³, or {n:g} L if that is meant",
                "{n:g} L é pouco demais para um caminhão-tanque; escreva {n:g} m³, ou {n:g} L se for isso",
                n=litres,
            )
            rows.log.faults.append(row.header.fault(cause, row.number, "litres"))


def _amounts(rows: Rows, place: int) -> dict[Row, float]:
    """In litres. A column that names no unit has that of the order."""
    header = rows.header.reading(litres=place)
    own = header.unit("litres")
    cells = {
        row: cell if own else Row(row.number, header, row.cells | {"litres": cell}).volume()
        for row in rows.kept
        if (cell := row.at(place)) != ""
    }
    alike = [*cells.values(), *(row.volume() for row in cells if "litres" in row.cells)]
    read = Numbers(VOLUME, alike, own or rows.header.unit("litres"), header.grid.separator)
    amounts = {}
    for row, cell in cells.items():
        try:
            amounts[row] = read(cell)
        except Unreadable as error:
            rows.log.faults.append(header.fault(error.cause, row.number, place))
    return amounts


def _in_litres(litres: float) -> str:
    """With an exponent, so that its point says nothing of the column's decimal mark."""
    return f"{litres:.12e} L"


def take_off_delivered(rows: Rows, least: float) -> None:
    """By the balance, or else by the most that has left. Under the `least` litres, nothing remains."""
    header = rows.header
    places = [*header.every("delivered"), *header.every("remaining")]
    gone: dict[Row, float] = {}
    if places and (len(header.every("litres")) != 1 or header.every("product_litres")):
        cause = Text("needs a row for each order", "exige uma linha para cada pedido")
        return rows.log.faults.append(header.fault(cause, None, places[0]))
    for place in places:
        balance = header.roles[place] == "remaining"
        for row, amount in _amounts(rows, place).items():
            if (ordered := rows.litres(row)) is None:
                continue
            if not 0 <= (sent := ordered - amount if balance else amount) <= MOST_OVER * ordered:
                cause = Text.of(
                    "{got} cannot be a part of the litres ordered; to ignore this column, give {how}",
                    "{got} não pode ser uma parte dos litros pedidos; para ignorar esta coluna, dê {how}",
                    got=shown(row.at(place)),
                    how=f'--column "{header.labels[place]}="',
                )
                rows.log.faults.append(header.fault(cause, row.number, place))
            gone[row] = sent if balance else max(sent, gone.get(row, 0))
    if not (gone := {row: sent for row, sent in gone.items() if sent > 0}):
        return
    left = {row: (rows.litres(row) or 0) - sent for row, sent in gone.items()}
    cause = Text.of(
        "only what remains was read: {litres:,.0f} L have already left, in row(s) {rows}",
        "só o saldo foi lido: {litres:,.0f} L já saíram, na(s) linha(s) {rows}",
        litres=sum(gone.values()),
        rows=rows.named(gone),
    )
    rows.log.notes.append(header.fault(cause, None, places[-1]))
    rows.leave_out((row for row in gone if left[row] <= 0 or left[row] < least), DELIVERED)
    most = _amounts(rows, header.places["up_to"]) if "up_to" in header.places else {}
    for row, sent in gone.items():
        row.cells["litres"] = _in_litres(left[row])
        row.cells |= {"up_to": _in_litres(most[row] - sent)} if row in most else {}
