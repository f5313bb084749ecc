"""Editing the current day in place. Cells are text, and are read exactly as a spreadsheet's are."""

import datetime
from dataclasses import dataclass, field
from itertools import count
from typing import Any

import pandas as pd
import streamlit as st

from brvrp.analysis.slips import find_slips
from brvrp.io import Reading
from brvrp.io.sheets.columns import BASE, DAY_TABLES, DENSITIES, LOOKUP_TABLES, OF_THE_DAY, ORDERS
from brvrp.io.sheets.fuels import usual_density
from brvrp.io.sheets.grids import Grid
from brvrp.io.sheets.layout import Column, Layout
from brvrp.io.sheets.log import gathered
from brvrp.io.sheets.reading import read_grids
from brvrp.io.sheets.writing import day_tables, lookup_tables
from brvrp.io.tables import Table, Value, plain_number
from brvrp.model import Fault, InputError, Scenario
from brvrp.runs.register import Edit
from brvrp.text import language, tr
from brvrp.ui import state
from brvrp.ui.your_day.intake import Intake

ROWS_IN_VIEW = 11
LAYOUTS = (*DAY_TABLES, *LOOKUP_TABLES)

_serials = count()


@dataclass
class Draft:
    """The tables being edited. While they have `faults`, the current day is their last good state."""

    origin: Scenario
    baseline: Scenario
    """The day before what has been typed and is not yet in the register."""
    sent: list[Edit] = field(default_factory=list)
    """What led to `baseline`, and is not yet in the register either."""
    keeps: bool | None = None
    """Whether saving updates the register, once the planner has said."""
    saved_as: str = ""
    """The digest of the saved day that this one is a correction of."""
    tables: dict[str, pd.DataFrame] = field(default_factory=dict)
    warnings: list[Fault] = field(default_factory=list)
    notes: tuple[Fault, ...] = ()
    faults: tuple[Fault, ...] = ()
    digest: str = ""
    intake: Intake | None = None
    """The files that it was read from."""
    worked_on: datetime.date | None = None
    """When the planner last sent or typed something of their own into it."""
    from_kept: bool = False
    """Whether it is what is kept, opened to be edited."""
    usual_trips: dict[str, int | None] = field(default_factory=dict)
    """The `max_trips` of the trucks that are off for this day only."""
    brought_from: int | None = None
    """The run whose leftovers were brought into it."""
    usual_starts: dict[str, float] = field(default_factory=dict)
    """The `free_at` that trucks had until then."""
    shown: dict[str, pd.DataFrame] = field(default_factory=dict)
    """What each editor was opened with. It keeps its edits apart, and would lose its place on new data."""
    serial: int = field(default_factory=lambda: next(_serials))
    edition: int = 0
    """Counts the changes made from outside the editors, which must then open again."""

    def edits(self, day: Scenario) -> list[Edit]:
        return [*self.sent, Edit(self.baseline, day, typed=True, removes=self.from_kept)]

    def adopt(self, scenario: Scenario) -> None:
        """Make this the current day, without starting a new draft."""
        state.set_current_day(scenario)
        self.digest = state.current_digest()

    def change(self, scenario: Scenario, reading: Reading | None = None) -> None:
        """Fill the tables from this day. Warnings point into the files of `reading`, or else the tables."""
        tables = [*day_tables(scenario), *lookup_tables(scenario)]
        self.tables = {
            layout.key: frame_of(layout, table) for layout, table in zip(LAYOUTS, tables, strict=True)
        }
        self.origin, self.faults, self.edition = scenario, (), self.edition + 1
        self.adopt(scenario)
        self.warnings = _slips(reading if reading and reading.from_tables else _read(self))

    def take(self, layout: Layout, table: pd.DataFrame) -> None:
        """Read the day again, with this table as it has been edited."""
        self.tables[layout.key] = table
        try:
            reading = _read(self)
        except InputError as error:
            self.faults = error.faults
            return
        self.adopt(reading.scenario)
        self.faults, self.warnings, self.notes = (), _slips(reading), reading.notes
        if not state.is_sample(reading.scenario):
            self.worked_on = datetime.date.today()


def start(reading: Reading, own: bool = False) -> Draft:
    """Make a day the current one, and open it for editing. `own` is one that the planner just brought."""
    day = reading.scenario
    draft = Draft(day, day, notes=reading.notes, worked_on=datetime.date.today() if own else None)
    draft.change(day, reading)
    draft.saved_as = draft.digest
    st.session_state["editor.draft"] = draft
    return draft


def register_as_day(kept: Scenario) -> Scenario:
    return kept.model_copy(update={"name": tr("Register", "Cadastro")})


def open_register(kept: Scenario) -> None:
    start(Reading(register_as_day(kept)), own=True).from_kept = True


def opened() -> Draft | None:
    """The draft of the current day, if this session has one."""
    drafts = map(st.session_state.get, ("editor.draft", "editor.unsaved"))
    return next((draft for draft in drafts if draft and draft.digest == state.current_digest()), None)


def current() -> Draft:
    """The draft of the current day. Choosing another day starts another."""
    return opened() or start(Reading(state.current_day()))


def _slips(reading: Reading) -> list[Fault]:
    """But for stranded litres, which the page shows with their remedy."""
    return list(gathered(reading.located(find_slips(reading.scenario, min_fill=0))))


def _columns(layout: Layout) -> list[Column]:
    return [column for column in layout.written if column.key not in ("day", "format")]


def _text(value: Value) -> str:
    if isinstance(value, int | float):
        return plain_number(value, "," if language() == "pt" else ".")
    return "" if value is None else str(value)


def frame_of(layout: Layout, table: Table) -> pd.DataFrame:
    rows = [list(map(_text, row)) for row in table.rows]
    frame = pd.DataFrame(
        rows, pd.RangeIndex(1, len(rows) + 1), [c.key for c in layout.written], dtype="string"
    )
    return frame[[column.key for column in _columns(layout)]]


def grid_of(layout: Layout, frame: pd.DataFrame) -> Grid:
    """Rows keep the numbers that the editor shows, also after some are deleted."""
    header = [str(layout[key].title) for key in frame.columns]
    rows = frame.reindex(range(1, max(frame.index, default=0) + 1)).fillna("").to_numpy().tolist()
    return Grid([header, *rows], sheet=str(layout.title), first_row=0)


def _read(draft: Draft) -> Reading:
    grids = [grid_of(layout, draft.tables[layout.key]) for layout in LAYOUTS]
    return read_grids(grids, state.current_day().name, draft.origin)


def edit(draft: Draft, layout: Layout) -> None:
    """Show one table, and take in what the user has changed."""
    key = f"editor.{draft.serial}.{draft.edition}.{layout.key}.{language()}"
    table = draft.tables[layout.key]
    if key not in st.session_state:  # Streamlit forgets an editor's changes once it is out of sight
        draft.shown[layout.key] = table.set_axis(pd.RangeIndex(1, len(table) + 1))
    edited = (_edit_bases if layout is BASE else edit_table)(layout, draft.shown[layout.key], key)
    if edited.fillna("").to_numpy().tolist() != table.fillna("").to_numpy().tolist():
        draft.take(layout, edited)
        st.rerun()


def edit_table(layout: Layout, table: pd.DataFrame, key: str) -> pd.DataFrame:
    small = layout is BASE or layout in LOOKUP_TABLES
    return st.data_editor(
        table,
        key=key,
        num_rows="dynamic",
        height="auto" if small else 38 + 35 * ROWS_IN_VIEW,
        placeholder="",
        column_config={name: _config(layout[name]) for name in table},
    )


def _edit_bases(layout: Layout, table: pd.DataFrame, key: str) -> pd.DataFrame:
    """A row for each base, and under them the day's own fields, which the sheet has in its first row.

    The sheet's last rows may hold only the rest of a long note.
    """
    own = [name for name in table if name not in OF_THE_DAY]
    is_base = (table[own].fillna("") != "").any(axis=1)
    bases = edit_table(layout, table.loc[is_base, own].set_axis(pd.RangeIndex(1, is_base.sum() + 1)), key)
    day = _edit_down(layout, table.drop(columns=own).iloc[:1], f"{key}.day")
    rows = bases.to_dict("records") or [{}]
    rows = [rows[0] | dict(day.iloc[0]), *rows[1:], *table[~is_base & (table.index > 1)].to_dict("records")]
    return pd.DataFrame(rows, pd.RangeIndex(1, len(rows) + 1), table.columns, dtype="string")


def _edit_down(layout: Layout, table: pd.DataFrame, key: str) -> pd.DataFrame:
    """One row, as a field a line."""
    columns = [layout[name] for name in table]
    fields = {
        "title": [str(column.title) for column in columns],
        "value": table.iloc[0].tolist(),
        "help": [str(column.help) for column in columns],
    }
    titles = {
        "title": tr("For the whole day", "Para o dia todo"),
        "value": tr("Value", "Valor"),
        "help": tr("Meaning", "Significado"),
    }
    typed = st.data_editor(
        pd.DataFrame(fields, dtype="string"), key=key, hide_index=True, height="content", placeholder="",
        disabled=["title", "help"], column_config=titles,
    )  # fmt: skip
    edited = table.copy()
    edited.iloc[0] = typed["value"].tolist()
    return edited


def _config(column: Column) -> Any:
    numeric = column.measure and column.kind != "compartments"
    return st.column_config.TextColumn(
        str(column.title), help=str(column.help), alignment="right" if numeric else "left"
    )


def offer_densities(draft: Draft) -> None:
    """A button that adds the ordered products with no density to that table, each with its usual one."""
    table = draft.tables[DENSITIES.key]
    listed = set(table.iloc[:, 0].dropna())
    products = [name for name in draft.tables[ORDERS.key]["product"].dropna().unique() if name not in listed]
    if not (usual := [(name, _text(n)) for name in products if (n := usual_density(name))]):
        return
    if st.button(
        tr("Fill in the usual densities", "Preencher com as densidades usuais"), icon=":material/science:"
    ):
        rows = [*table.to_numpy().tolist(), *usual]
        draft.edition += 1
        draft.take(DENSITIES, pd.DataFrame(rows, range(1, len(rows) + 1), table.columns, dtype="string"))
        st.rerun()
