"""What is wrong with an input, and where."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Self

from brvrp.text import Text, tr

MOST_FAULTS_SHOWN = 200

FieldPath = tuple[str | int, ...]


@dataclass(frozen=True)
class Fault:
    """One thing wrong. `path` leads to the field in the model; a table's reader gives its cell instead."""

    cause: Text
    path: FieldPath = ()
    file: str | None = None
    sheet: str | None = None
    row: int | None = None
    column: str | None = None
    item: str | None = None
    """The id of the client, order or truck concerned."""

    @property
    def place(self) -> str:
        parts = [self.file]
        if self.sheet:
            parts.append(tr("sheet {name}", "aba {name}", name=self.sheet))
        if self.row is not None:
            parts.append(tr("row {row}", "linha {row}", row=self.row))
        if self.column:
            parts.append(tr("column {name}", "coluna {name}", name=self.column))
        elif self.path:
            parts.append("".join(f"[{p}]" if isinstance(p, int) else f".{p}" for p in self.path).lstrip("."))
        return ", ".join(filter(None, parts)) + (f" ({self.item})" if self.item else "")

    def __str__(self) -> str:
        return f"{self.place}: {self.cause}" if self.place else str(self.cause)


class InputError(ValueError):
    """Bad input. `faults` holds all that was found, and the message has a line for each."""

    def __init__(self, faults: Iterable[Fault]) -> None:
        self.faults = tuple(faults)
        super().__init__(self.faults)

    @classmethod
    def of(cls, en: str, pt: str, /, *, file: object = None, **values: object) -> Self:
        """An error with a single fault."""
        return cls([Fault(Text.of(en, pt, **values), file=None if file is None else str(file))])

    def in_file(self, file: object) -> Self:
        """The same faults, naming the file."""
        return type(self)(replace(fault, file=fault.file or str(file)) for fault in self.faults)

    def __str__(self) -> str:
        lines = [str(fault) for fault in self.faults[:MOST_FAULTS_SHOWN]]
        if more := len(self.faults) - len(lines):
            lines.append(tr("… and {more:,} more", "… e mais {more:,}", more=more))
        return "\n".join(lines)
