"""Reshapes the lines under a header into one row for each order, client or compartment of the day."""

from brvrp.io.sheets.headers import Header
from brvrp.io.sheets.log import Log
from brvrp.io.sheets.shapes import fleet, orders, selection, totals
from brvrp.io.sheets.shapes.rows import Row, Rows, Surroundings, read_lines

__all__ = ["Row", "Rows", "Surroundings", "reshape"]


def reshape(header: Header, log: Log, around: Surroundings) -> Rows:
    """The rows to read, and the reason for leaving out each of the others."""
    rows, table = read_lines(header, log, around), header.layout.key
    if table == "orders" and not header.missing:
        orders.spread(rows)
        totals.leave_out_totals(rows)
        orders.unfold_outline(rows)
        orders.fill_down(rows)
        orders.infer_unit(rows, around.least)
        selection.by_looks(rows)
        selection.by_status(rows)
        selection.by_unit(rows)
        selection.by_product(rows)
        orders.take_off_delivered(rows, around.least)
        selection.by_base(rows)
        selection.by_date(rows)
        selection.refuse_errors(rows, "status", "date", "ready_date", "unit", "ship_to", "base")
        rows.kept = [] if rows.undecided else rows.kept
        orders.refuse_tiny(rows, 0 if around.as_written else around.least)
        orders.to_consignees(rows)
    else:
        totals.leave_out_totals(rows)
        if table in ("clients", "trucks"):
            selection.by_looks(rows)
        if table == "trucks":
            fleet.find_compartments(rows)
            selection.by_base(rows)
            selection.refuse_errors(rows, "status", "base")
            fleet.mark_unavailable(rows)
        elif table in ("routes", "stock"):
            orders.infer_unit(rows, around.least)
    rows.check_limit()
    return rows
