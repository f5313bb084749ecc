"""Editing the current day in place. Cells are text, and are read exactly as a spreadsheet's are."""

from dataclasses import dataclass, field
from itertools import count
from typing import Any

import pandas as pd
import streamlit as st

from brvrp.analysis.slips import find_slips
from brvrp.io import Reading
from brvrp.io.sheets.columns import BASE, DAY_TABLES
from brvrp.io.sheets.grids import Grid
from brvrp.io.sheets.layout import Column, Layout
from brvrp.io.sheets.reading import read_grids
from brvrp.io.sheets.writing import day_tables
from brvrp.io.tables import Table, Value, plain_number
from brvrp.model import Fault, InputError, Scenario
from brvrp.text import language
from brvrp.ui import state

ROWS_IN_VIEW = 11

_serials = count()


@dataclass
class Draft:
    """The tables being edited. While they have `faults`, the current day is their last good state."""

    origin: Scenario
    tables: dict[str, pd.DataFrame]
    warnings: list[Fault]
    notes: tuple[Fault, ...] = ()
    faults: tuple[Fault, ...] = ()
    digest: str = ""
    shown: dict[str, pd.DataFrame] = field(default_factory=dict)
    """What each editor was opened with. It keeps its edits apart, and would lose its place on new data."""
    serial: int = field(default_factory=lambda: next(_serials))

    def adopt(self, scenario: Scenario) -> None:
        """Make this the current day, without starting a new draft."""
        state.set_current_day(scenario)
        self.digest = state.current_digest()


def start(reading: Reading) -> Draft:
    """Make a day the current one, and open it for editing."""
    scenario = reading.scenario
    frames = {
        layout.key: _frame(layout, table)
        for layout, table in zip(DAY_TABLES, day_tables(scenario), strict=True)
    }
    draft = Draft(scenario, frames, [], reading.notes)
    draft.adopt(scenario)
    draft.warnings = _slips(reading if reading.from_tables else _read(draft))
    st.session_state["day_editor.draft"] = draft
    return draft


def current() -> Draft:
    """The draft of the current day. Choosing another day starts another."""
    draft = st.session_state.get("day_editor.draft")
    return draft if draft and draft.digest == state.current_digest() else start(Reading(state.current_day()))


def _slips(reading: Reading) -> list[Fault]:
    return reading.located(find_slips(reading.scenario, state.current_settings().rules.min_fill))


def _columns(layout: Layout) -> list[Column]:
    return [column for column in layout.written if column.key not in ("day", "format")]


def _frame(layout: Layout, table: Table) -> pd.DataFrame:
    def text(value: Value) -> str:
        if isinstance(value, int | float):
            return plain_number(value, "," if language() == "pt" else ".")
        return "" if value is None else str(value)

    rows = [list(map(text, row)) for row in table.rows]
    frame = pd.DataFrame(
        rows, pd.RangeIndex(1, len(rows) + 1), [c.key for c in layout.written], dtype="string"
    )
    return frame[[column.key for column in _columns(layout)]]


def _grid(layout: Layout, frame: pd.DataFrame) -> Grid:
    """Rows keep the numbers that the editor shows, also after some are deleted."""
    header = [str(layout[key].title) for key in frame.columns]
    rows = frame.reindex(range(1, max(frame.index, default=0) + 1)).fillna("").to_numpy().tolist()
    return Grid([header, *rows], sheet=str(layout.title), first_row=0)


def _read(draft: Draft) -> Reading:
    grids = [_grid(layout, draft.tables[layout.key]) for layout in DAY_TABLES]
    return read_grids(grids, state.current_day().name, draft.origin)


def edit(draft: Draft, layout: Layout) -> None:
    """Show one table, and take in what the user has changed."""
    key = f"day_editor.{draft.serial}.{layout.key}.{language()}"
    if key not in st.session_state:  # Streamlit forgets an editor's changes once it is out of sight
        draft.shown[layout.key] = draft.tables[layout.key].set_axis(
            pd.RangeIndex(1, len(draft.tables[layout.key]) + 1)
        )
    edited = st.data_editor(
        draft.shown[layout.key],
        key=key,
        num_rows="fixed" if layout is BASE else "dynamic",
        height=38 + 35 * (1 if layout is BASE else ROWS_IN_VIEW),
        hide_index=layout is BASE,
        placeholder="",
        column_config={column.key: _config(column) for column in _columns(layout)},
    )
    if edited.fillna("").to_numpy().tolist() == draft.tables[layout.key].fillna("").to_numpy().tolist():
        return
    draft.tables[layout.key] = edited
    try:
        reading = _read(draft)
    except InputError as error:
        draft.faults = error.faults
    else:
        draft.adopt(reading.scenario)
        draft.faults, draft.warnings, draft.notes = (), _slips(reading), reading.notes
    st.rerun()


def _config(column: Column) -> Any:
    numeric = column.measure and column.kind != "compartments"
    return st.column_config.TextColumn(
        str(column.title), help=str(column.help), alignment="right" if numeric else "left"
    )
