"""Splits a VRPLIB file into its fields and sections.

The `vrplib` package drops each row's number and line, so it cannot tell which vehicles a section lists,
nor say where a fault is.
"""

import math
import re
from dataclasses import dataclass, field

from brvrp.model import Fault, InputError
from brvrp.text import Text

_HEADING = re.compile(r"([A-Za-z_][A-Za-z0-9_]*)\s*(?::(.*))?")
_LARGEST = 2.0**64
"""Some files write the largest integer for "no limit"."""


@dataclass
class Part:
    """A `NAME: value` line, or a section with its rows of numbers and their lines."""

    name: str
    line: int
    value: str = ""
    rows: list[tuple[int, list[float]]] = field(default_factory=list)

    def fault(self, en: str, pt: str, line: int | None = None, **values: object) -> InputError:
        return InputError([Fault(Text.of(en, pt, **values), (self.name,), row=line or self.line)])

    def number(self) -> float:
        return self.parse(self.value, self.line)

    def parse(self, word: str, line: int) -> float:
        try:
            value = float(word)
        except ValueError:
            value = math.nan
        if math.isnan(value):
            raise self.fault("{word!r} is not a number", "{word!r} não é um número", line, word=word[:40])
        if abs(value) > _LARGEST:
            raise self.fault("{word!r} is too large", "{word!r} é grande demais", line, word=word[:40])
        return value

    def by_number(self, count: int, width: int | None, whole: bool = True) -> dict[int, list[float]]:
        """The rows by their leading number, counted from 0. `whole` demands one for each of `count`."""
        found: dict[int, list[float]] = {}
        for line, (number, *values) in self.rows:
            if number != int(number) or not 1 <= number <= count or number - 1 in found:
                words = (
                    "{n:g} is repeated, or outside 1 to {count}",
                    "{n:g} se repete ou sai de 1 a {count}",
                )
                raise self.fault(*words, line, n=number, count=count)
            if width is not None and len(values) != width:
                words = ("needs {n} value(s) after the number", "precisa de {n} valor(es) após o número")
                raise self.fault(*words, line, n=width)
            found[int(number) - 1] = values
        if whole and len(found) != count:
            words = ("has {got} rows, and needs {count}", "tem {got} linhas e precisa de {count}")
            raise self.fault(*words, got=len(found), count=count)
        return found


def split(text: str) -> dict[str, Part]:
    """The file's parts, by name in capitals."""
    parts: dict[str, Part] = {}
    part = None
    for line, raw in enumerate(text.splitlines(), 1):
        content = raw.strip()
        if content.upper() == "EOF":
            break
        if not content or content.startswith("#"):
            continue
        if heading := _HEADING.fullmatch(content):
            part = Part(heading[1].upper(), line, (heading[2] or "").strip().strip('"'))
            if part.name in parts and part.name != "COMMENT":
                raise part.fault("is given twice", "aparece duas vezes")
            parts[part.name] = part
        elif part and part.name.endswith("_SECTION"):
            part.rows.append((line, [part.parse(word, line) for word in content.split()]))
        else:
            cause = Text("expected NAME: value, or a section", "esperava NOME: valor, ou uma seção")
            raise InputError([Fault(cause, row=line)])
    return parts
