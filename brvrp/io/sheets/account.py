"""What became of every row of a table, for a planner to check against the system that it came from."""

from dataclasses import dataclass, field

from brvrp.io.sheets.log import row_list
from brvrp.text import Text, tr

MOST_PRODUCTS_SHOWN = 20


@dataclass(frozen=True)
class LeftOut:
    """`rows` are numbered as in the spreadsheet. Totals and titles have no `litres`."""

    reason: Text
    rows: tuple[int, ...]
    litres: float | None = None


@dataclass(frozen=True)
class Account:
    """Of the filled `rows` under the header, those `read` have `made` so many orders, clients or trucks.

    Where a row holds several orders, a part of it may be read and another left out.
    """

    table: str
    title: Text
    source: str
    rows: int
    read: int
    made: int
    left_out: tuple[LeftOut, ...] = ()
    litres: dict[str, float] = field(default_factory=dict)
    """Of orders, by product."""

    def lines(self) -> list[str]:
        """In the current language."""
        values = {"source": self.source, "rows": self.rows, "read": self.read, "made": self.made}
        lines = [
            tr(
                "{source}: {read:,} of {rows:,} rows read. {title}: {made:,}",
                "{source}: {read:,} de {rows:,} linhas lidas. {title}: {made:,}",
                title=self.title,
                **values,
            )
        ]
        for part in self.left_out:
            line = tr(
                "  left out, {reason}: {n:,} row(s) ({rows})",
                "  fora, {reason}: {n:,} linha(s) ({rows})",
                reason=part.reason,
                n=len(part.rows),
                rows=row_list(part.rows),
            )
            lines.append(line + (tr(", {n:,.0f} L", ", {n:,.0f} L", n=part.litres) if part.litres else ""))
        amounts = list(self.litres.items())
        if rest := amounts[MOST_PRODUCTS_SHOWN:]:
            amounts[MOST_PRODUCTS_SHOWN:] = [(tr("others", "outros"), sum(litres for _, litres in rest))]
        return lines + [tr("  {p}: {n:,.0f} L", "  {p}: {n:,.0f} L", p=p, n=litres) for p, litres in amounts]
