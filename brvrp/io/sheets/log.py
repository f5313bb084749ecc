"""What a reading has to tell: faults, notes, questions, and what became of every row."""

import datetime
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import groupby, islice
from typing import NamedTuple

from brvrp.io.sheets.words import listed
from brvrp.model import Fault, InputError
from brvrp.text import Text, number, tr

MOST_ROWS_NAMED = 20

_VALUE = re.compile(r"'[^']*'|\"[^\"]*\"|-?\d[\d.,:/-]*")


class Status(NamedTuple):
    rows: int
    kept: bool | None
    """`None` until the user has said."""


@dataclass(kw_only=True)
class Choices:
    """What the rows offer to choose from, with how many rows or litres each has, and what was chosen."""

    dates: dict[datetime.date, int] = field(default_factory=dict)
    date: datetime.date | None = None
    bases: dict[str, int] = field(default_factory=dict)
    base: str | None = None
    statuses: dict[str, Status] = field(default_factory=dict)
    products: dict[str, float] = field(default_factory=dict)
    """Litres, by the name in the file."""
    no_fuel: set[str] = field(default_factory=set)
    """Those of them that were left out unasked."""
    unknown_clients: dict[str, str] = field(default_factory=dict)
    """Those that orders name and the day lacks, each with the name in its row, if any."""
    unknown_bases: list[str] = field(default_factory=list)
    """Those that orders or trucks name and the day lacks. On a day with one base, they are no fault."""


@dataclass
class Log:
    """`faults` stop a reading, `notes` tell what it assumed, and `questions` are what a user could settle."""

    faults: list[Fault] = field(default_factory=list)
    notes: list[Fault] = field(default_factory=list)
    questions: list[Text] = field(default_factory=list)
    choices: Choices = field(default_factory=Choices)
    doubts: list[Fault] = field(default_factory=list)
    """Why a saved profile that comes near was not used. They lead the notes, or the faults."""

    def tell(self, fault: Fault, stops: bool = False) -> None:
        """A note, or a fault that `stops` the reading, which a user could settle."""
        (self.faults if stops else self.notes).append(fault)
        self.questions.append(fault.cause)

    def raise_faults(self, apart: bool = False) -> None:
        """With `apart`, each row keeps its own fault."""
        if self.faults:
            order = {
                place: n for n, place in enumerate(dict.fromkeys((f.file, f.sheet) for f in self.faults))
            }
            faults = sorted(dict.fromkeys(self.faults), key=lambda f: (order[f.file, f.sheet], f.row or 0))
            raise InputError([*self.doubts, *(faults if apart else gathered(faults))])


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
    in_step = groupby(enumerate(sorted(set(numbers))), key=lambda pair: pair[1] - pair[0])
    runs = ([row for _, row in run] for _, run in in_step)
    return listed((f"{run[0]}–{run[-1]}" if run[1:] else str(run[0]) for run in runs), MOST_ROWS_NAMED)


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
        en = "{source}: {read:,} of {rows:,} rows read. {title}: {made:,}"
        lines = [tr(en, "{source}: {read:,} de {rows:,} linhas lidas. {title}: {made:,}", **vars(self))]
        for part in self.left_out:
            said = {"reason": part.reason, "n": len(part.rows), "rows": row_list(part.rows)}
            line = tr(
                "  left out, {reason}: {n:,} row(s) ({rows})",
                "  fora, {reason}: {n:,} linha(s) ({rows})",
                **said,
            )
            lines.append(line + (f", {number(part.litres)} L" if part.litres else ""))
        amounts = list(self.litres.items())
        if rest := amounts[MOST_ROWS_NAMED:]:
            amounts[MOST_ROWS_NAMED:] = [(tr("others", "outros"), sum(litres for _, litres in rest))]
        return lines + [f"  {product}: {number(litres)} L" for product, litres in amounts]
