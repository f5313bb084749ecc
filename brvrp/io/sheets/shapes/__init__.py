"""Reshapes the lines under a header into one row for each order, client or compartment of the day."""

from brvrp.io.sheets.headers import Header
from brvrp.io.sheets.log import Log
from brvrp.io.sheets.profile import Profile
from brvrp.io.sheets.shapes import fleet, orders, selection, totals
from brvrp.io.sheets.shapes.rows import Row, Rows, Surroundings, read_lines

__all__ = ["Row", "Rows", "Surroundings", "reshape"]


def reshape(header: Header, log: Log, around: Surroundings | None = None) -> Rows:
    """The rows to read, and the reason for leaving out each of the others."""
    around = around or Surroundings(Profile())
    rows, table = read_lines(header, log, around.clients), header.layout.key
    if table == "orders" and not header.missing:
        orders.spread(rows)
        totals.leave_out_totals(rows, around)
        orders.unfold_outline(rows, around)
        orders.fill_down(rows, around)
        orders.infer_unit(rows, around.least)
        selection.by_looks(rows, around.profile)
        selection.by_status(rows, around.profile)
        selection.by_unit(rows)
        selection.by_product(rows, around)
        orders.take_off_delivered(rows, around.least)
        selection.by_base(rows, around)
        selection.by_date(rows, around.profile)
        selection.refuse_errors(rows, "status", "date", "ready_date", "unit", "ship_to", "base")
        rows.kept = [] if rows.undecided else rows.kept
        orders.refuse_tiny(rows, 0 if around.as_written else around.least)
        orders.to_consignees(rows, around)
    else:
        totals.leave_out_totals(rows, around)
        if table in ("clients", "trucks"):
            selection.by_looks(rows, around.profile)
        if table == "trucks":
            fleet.find_compartments(rows)
            selection.refuse_errors(rows, "status")
            fleet.mark_unavailable(rows, around.profile)
        elif table == "routes":
            orders.infer_unit(rows, around.least)
    rows.check_limit()
    return rows
