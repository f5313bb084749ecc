"""Pay, cost and margin as tables, for a day that has prices."""

from brvrp.io.tables import Heading, Table
from brvrp.text import Text, tr
from brvrp.views.earnings import MEASURES, MONEY, Level, lines
from brvrp.views.exports.cells import Header, Row
from brvrp.views.plan_view import PlanView

_NAMES = {
    "carrier": Text("Pay by carrier", "Receita por transportadora"),
    "truck": Text("Pay by truck", "Receita por caminhão"),
    "trip": Text("Pay by trip", "Receita por viagem"),
}
_FORMATS = {0: "#,##0", 1: "#,##0.0", 2: "#,##0.00"}


def pay_table(view: PlanView, by: Level) -> Table:
    """Trucks that stay at the base are left out."""
    keys = [tr("Carrier", "Transportadora"), tr("Truck", "Caminhão"), tr("Trip", "Viagem")]
    keys = keys[: 1 + list(_NAMES).index(by)]
    shown = [*["share", "due"] * (by == "carrier" and view.whole), "litres", "km", "hours", *MONEY]
    columns = {key: MEASURES[key] for key in shown}
    header: Header = [
        *keys,
        *(Heading(label.title, _FORMATS[label.decimals], str(label.help)) for label in columns.values()),
        tr("Trips at a loss", "Viagens no prejuízo"),
    ]
    rows: list[Row] = [
        [
            *(part or None for part in line.key[: len(keys)]),
            *(_rounded(line.measures[key], label.decimals) for key, label in columns.items()),
            line.losing,
        ]
        for line in lines(view, by)
        if line.measures["trips"] or (by == "carrier" and view.whole)
    ]
    return Table(str(_NAMES[by]), header, rows)


def _rounded(amount: float | None, decimals: int) -> float | None:
    return None if amount is None else round(amount, decimals)
