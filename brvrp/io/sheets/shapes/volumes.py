"""How much an order still needs: in which unit it was meant, and less what has been delivered."""

import re
from statistics import median

from brvrp.io.sheets.fuels import is_no_fuel
from brvrp.io.sheets.grids import Unreadable
from brvrp.io.sheets.numbers import PACKAGE, VOLUME, Numbers
from brvrp.io.sheets.shapes.rows import Row, Rows
from brvrp.io.sheets.words import fold, shown
from brvrp.text import Text

MOST_OVER = 1.5
"""A delivery may exceed its order. A column that does so by more holds something else, such as money."""
DELIVERED = Text("already delivered", "já entregues")
AS_CUBIC_METRES = Text(
    "no unit is given, and these are too small to be litres: they were read as m³",
    "não há unidade, e os valores são pequenos demais para litros: foram lidos em m³",
)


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
            rows.log.faults.append(header.fault_at(error.cause, row.number, place))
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
        return rows.log.faults.append(header.fault_at(cause, None, places[0]))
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
                rows.log.faults.append(header.fault_at(cause, row.number, place))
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
    rows.log.notes.append(header.fault_at(cause, None, places[-1]))
    rows.leave_out((row for row in gone if left[row] <= 0 or left[row] < least), DELIVERED)
    most = _amounts(rows, header.places["up_to"]) if "up_to" in header.places else {}
    for row, sent in gone.items():
        row.cells["litres"] = _in_litres(left[row])
        row.cells |= {"up_to": _in_litres(most[row] - sent)} if row in most else {}
