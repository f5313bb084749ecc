"""Reshapes the lines under a header into one row for each order, client or compartment of the day."""

from brvrp.io.sheets.headers import Header
from brvrp.io.sheets.log import Log
from brvrp.io.sheets.profile import Profile
from brvrp.io.sheets.shapes import fleet, orders, scope, selection, totals
from brvrp.io.sheets.shapes.blocks import read_lines
from brvrp.io.sheets.shapes.rows import Row, Rows, Surroundings

__all__ = ["Row", "Rows", "Surroundings", "reshape"]


def reshape(header: Header, log: Log, around: Surroundings | None = None) -> Rows:
    """The rows to read, and the reason for leaving out each of the others."""
    around = around or Surroundings(Profile())
    rows, table = read_lines(header, log), header.layout.key
    if table == "orders" and not header.missing:
        orders.spread(rows)
        totals.leave_out_totals(rows, around)
        orders.unfold_outline(rows, around)
        orders.fill_down(rows, around)
        selection.by_looks(rows, around.profile)
        selection.by_status(rows, around.profile)
        selection.by_unit(rows)
        selection.by_product(rows, around.profile)
        scope.by_base(rows, around)
        scope.by_date(rows, around.profile)
        rows.kept = [] if rows.undecided else rows.kept
        orders.to_consignees(rows, around)
    else:
        totals.leave_out_totals(rows, around)
        if table == "trucks":
            fleet.find_compartments(rows)
            fleet.mark_unavailable(rows, around.profile)
        if table in ("clients", "trucks"):
            selection.by_looks(rows, around.profile)
    rows.check_limit()
    return rows
