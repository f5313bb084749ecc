"""What a reading has to tell: faults, notes, questions, and what became of every row."""

import datetime
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice
from typing import NamedTuple

from brvrp.io.sheets.words import listed
from brvrp.model import Fault, InputError
from brvrp.text import Text, tr

MOST_ROWS_NAMED = 20

_VALUE = re.compile(r"'[^']*'|\"[^\"]*\"|-?\d[\d.,:/-]*")

MOST_PRODUCTS_SHOWN = 20


class Status(NamedTuple):
    rows: int
    kept: bool | None
    """`None` until the user has said."""


@dataclass
class Choices:
    """What the rows offer to choose from, with how many rows or litres each has, and what was chosen."""

    dates: dict[datetime.date, int] = field(default_factory=dict)
    date: datetime.date | None = None
    bases: dict[str, int] = field(default_factory=dict)
    base: str | None = None
    statuses: dict[str, Status] = field(default_factory=dict)
    products: dict[str, float] = field(default_factory=dict)
    no_fuel: set[str] = field(default_factory=set)


@dataclass
class Log:
    """`faults` stop a reading, `notes` tell what it assumed, and `questions` are what a user could settle."""

    faults: list[Fault] = field(default_factory=list)
    notes: list[Fault] = field(default_factory=list)
    questions: list[Text] = field(default_factory=list)
    choices: Choices = field(default_factory=Choices)

    def raise_faults(self, apart: bool = False) -> None:
        """With `apart`, each row keeps its own fault."""
        if self.faults:
            order = {
                place: n for n, place in enumerate(dict.fromkeys((f.file, f.sheet) for f in self.faults))
            }
            faults = sorted(dict.fromkeys(self.faults), key=lambda f: (order[f.file, f.sheet], f.row or 0))
            raise InputError(faults if apart else gathered(faults))


def gathered(faults: Iterable[Fault]) -> list[Fault]:
    """One fault for each cause in a column. It stands at the first row, and names the others."""
    groups: dict[object, list[Fault]] = {}
    for fault in faults:
        cause = fault.file, fault.sheet, fault.column, fault.path, _VALUE.sub("", fault.cause.en)
        groups.setdefault(fault if fault.row is None else cause, []).append(fault)
    return [one for group in groups.values() for one in _as_one(group)]


def _as_one(group: list[Fault]) -> list[Fault]:
    first, *others = group
    same = all(other.cause == first.cause for other in others)
    if len(others) < (1 if same else 2):
        return group
    shared = _VALUE.findall(first.cause.en)

    def named(fault: Fault) -> str:
        values = zip(_VALUE.findall(fault.cause.en), shared, strict=False)
        own = next((value for value, theirs in values if value != theirs), fault.item if same else None)
        return f"{fault.row} ({own})" if own else str(fault.row)

    cause = Text.of(
        "{cause}. The same in {n:,} more row(s): {rows}",
        "{cause}. O mesmo em mais {n:,} linha(s): {rows}",
        cause=first.cause,
        n=len(others),
        rows=listed(map(named, others[: MOST_ROWS_NAMED + 1]), MOST_ROWS_NAMED),
    )
    return [replace(first, cause=cause)]


def row_list(numbers: Sequence[int]) -> str:
    """`3, 7–12`."""
    runs: list[list[int]] = []
    for number in sorted(set(numbers)):
        if runs and runs[-1][1] == number - 1:
            runs[-1][1] = number
        else:
            runs.append([number, number])
    return listed((str(a) if a == b else f"{a}–{b}" for a, b in runs), MOST_ROWS_NAMED)


def counted_names(counts: Mapping[str, int]) -> str:
    """`Open (3), Cancelled (1)`."""
    shown = [f"{name[:60]} ({n})" for name, n in islice(counts.items(), MOST_ROWS_NAMED)]
    return ", ".join(shown + ["…"] * (len(counts) > len(shown))) or "–"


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
