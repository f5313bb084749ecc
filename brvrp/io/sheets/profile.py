"""An import profile: a user's answers about one layout of files. `brvrp.io.profiles` keeps them by name."""

import datetime
from collections.abc import Sequence
from itertools import islice
from typing import Annotated, Any, Literal, NamedTuple, Self

from pydantic import BeforeValidator, Field, model_validator

from brvrp.io.json_files import check_version
from brvrp.io.sheets.columns import LAYOUTS
from brvrp.io.sheets.grids import HEADER_WITHIN, MOST_COLUMNS, Cell, Grid
from brvrp.io.sheets.layout import Layout, without_brackets
from brvrp.io.sheets.times import as_date
from brvrp.io.sheets.words import as_label, fold, listed
from brvrp.model import InputError
from brvrp.model.base import Model, Whole, invalid, refused

FORMAT = "brvrp-profile/2"
MOST_ANSWERS = 5_000
LEAST_LIKENESS = 0.6
"""The part of their titles that two headers share if they are one layout. An export may gain a column."""

BESIDE = "client_"
"""Before the key of a client's column that stands in a sheet of orders, as in `client_lat`."""

_DATE_WORDS = {"hoje": "today", "amanha": "tomorrow", "primeira": "earliest", "ultima": "latest"}

Title = Annotated[str, Field(max_length=1_000)]
Key = Annotated[str, Field(max_length=100)]


def _date(value: Any) -> Any:
    if value is None:
        return None
    if isinstance(value, str) and (word := _DATE_WORDS.get(fold(value), fold(value))) in _DATE_WORDS.values():
        return word
    if isinstance(value, str | datetime.date) and (date := as_date(value)):
        return date
    raise invalid(
        "must be a date such as 2026-12-21, or today, tomorrow, earliest or latest, not {got}",
        "deve ser uma data como 21/12/2026, ou hoje, amanhã, primeira ou última, não {got}",
        got=repr(value)[:60],
    )


def key_of(answer: str, layout: Layout) -> str | None:
    """The column that a user names by its key or by its title. An empty answer means not to use it."""
    if not answer or answer in layout.by_key:
        return answer
    if layout.key == "orders" and answer.startswith(BESIDE):
        return "" if answer.removeprefix(BESIDE) in LAYOUTS["clients"].by_key else None
    for column in layout.columns:
        if fold(answer) in (fold(without_brackets(title)) for title in (column.title.en, column.title.pt)):
            return column.key
    return None


class TableProfile(Model):
    """What the table with these `titles` is. Titles that are not in `columns` are read as usual."""

    table: Literal["base", "clients", "orders", "trucks", "densities", "shares", "stock", "tariff"] | None
    """`None` leaves it out."""
    titles: tuple[Title, ...] = Field(max_length=MOST_COLUMNS)
    columns: dict[Title, Key] = Field({}, max_length=MOST_COLUMNS)
    sheet: Title = ""
    """The name of its sheet or file, which only tells apart two tables with the same titles."""

    @model_validator(mode="after")
    def _columns_exist(self) -> Self:
        if self.table:
            _check_keys(self.columns, [LAYOUTS[self.table]])
        return self


def _check_keys(columns: dict[str, str], layouts: Sequence[Layout]) -> None:
    for answer in columns.values():
        if all(key_of(answer, layout) is None for layout in layouts):
            keys = dict.fromkeys(column.key for layout in layouts for column in layout.columns)
            raise invalid(
                "no column is called '{answer}'; the names are {keys}",
                "nenhuma coluna se chama '{answer}'; os nomes são {keys}",
                answer=answer,
                keys=listed(keys, len(keys)),
            )


class Match(NamedTuple):
    """Where a grid has the header of a profile's table."""

    likeness: float
    row: int
    table: TableProfile


class Profile(Model):
    """How to read files that brvrp did not write. docs/spreadsheets.md defines every field."""

    format: Literal["brvrp-profile/2"] = "brvrp-profile/2"
    name: Annotated[str, Field(max_length=100)] = ""
    revision: Annotated[Whole, Field(ge=0, le=1_000_000)] = 0
    """How many times it has been saved."""
    tables: tuple[TableProfile, ...] = Field((), max_length=500)
    columns: dict[Title, Key] = Field({}, max_length=MOST_COLUMNS)
    """What a title means, in any table that has such a column."""
    date: Annotated[
        datetime.date | Literal["today", "tomorrow", "earliest", "latest"] | None, BeforeValidator(_date)
    ] = None
    base: Title | None = None
    statuses: dict[Title, bool] = Field({}, max_length=MOST_ANSWERS)
    """Whether the rows of each are kept."""
    products: dict[Title, Annotated[str, Field(max_length=200)]] = Field({}, max_length=MOST_ANSWERS)
    """The fuel that each name means. An empty one leaves its rows out."""
    skip_hidden: bool = True
    skip_struck: bool = True

    @model_validator(mode="before")
    @classmethod
    def _migrated(cls, data: Any) -> Any:
        """Version 1 could not ask for hidden or struck rows: it only failed to leave them out."""
        if isinstance(data, dict) and data.get("format") == "brvrp-profile/1":
            return data | {"format": FORMAT, "skip_hidden": True, "skip_struck": True}
        try:
            check_version(data.get("format") if isinstance(data, dict) else None, FORMAT)
        except InputError as error:
            raise refused(list(error.faults)) from None
        return data

    @model_validator(mode="after")
    def _columns_exist(self) -> Self:
        _check_keys(self.columns, list(LAYOUTS.values()))
        return self

    def updated(self, **answers: Any) -> Self:
        """With these answers over its own. `None` is no answer."""
        given = {key: value for key, value in answers.items() if value is not None}
        joined = {
            key: getattr(self, key) | value
            for key, value in given.items()
            if key in ("columns", "statuses", "products") and isinstance(value, dict)
        }
        return self.replace(**given | joined) if given else self

    def match(self, grid: Grid) -> Match | None:
        """The table of this profile whose titles the grid has."""
        wanted, matches = [(_title_set(table.titles), table) for table in self.tables], []
        for row, line in islice(grid.filled_rows(), HEADER_WITHIN if wanted else 0):
            found = _title_set(line[:MOST_COLUMNS])
            for titles, table in wanted:
                likeness = len(found & titles) / (len(found | titles) or 1)
                if likeness >= (LEAST_LIKENESS if table.table else 1):
                    matches.append(Match(likeness, row, table))
        return max(
            matches,
            key=lambda m: (m.likeness, m.table.sheet == grid.label, bool(m.table.table)),
            default=None,
        )


def _title_set(titles: Sequence[Cell]) -> set[str]:
    return {fold(as_label(title)[:200]) for title in titles if title != ""} - {""}
