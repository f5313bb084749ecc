"""The trucks that are off today. A file keeps them, so that they stay off whatever orders are sent."""

import datetime
from collections.abc import Collection
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Literal

import streamlit as st

from brvrp.io.atomic import write_atomically
from brvrp.io.json_files import read_json
from brvrp.model import Fault, InputError, Scenario
from brvrp.model.base import Model
from brvrp.runs.register import Edit
from brvrp.text import Text, language, tr
from brvrp.ui import state
from brvrp.ui.inputs import bound
from brvrp.ui.safe import md
from brvrp.ui.your_day.editor import Draft

MOST_TICKS = 40
"""A larger fleet gets a list to search."""


class _Off(Model):
    format: Literal["brvrp-trucks-off/1"] = "brvrp-trucks-off/1"
    until: datetime.date
    """Today, or the later day that was being planned."""
    ticked: frozenset[str] = frozenset()
    listed: frozenset[str] = frozenset()
    """Those that a file said were off. The next file of the fleet replaces them."""


def _file() -> Path:
    return state.store().home / "trucks-off.json"


def _known() -> _Off:
    with suppress(InputError):
        if (off := read_json(_file(), _Off)).until >= datetime.date.today():
            return off
    return _Off(until=datetime.date.today())


def _record(draft: Draft, off: _Off) -> None:
    planned = draft.intake and draft.intake.look.date
    off = off.replace(until=max(off.until, planned or off.until))
    write_atomically(_file(), off.model_dump_json().encode())


def off_in(day: Scenario) -> list[str]:
    return [truck.id for truck in day.trucks if truck.max_trips == 0]


def without_ticks(draft: Draft, day: Scenario) -> Scenario:
    """The day to read files onto. The ticks may change before the same files are read again."""
    known, usual = _known(), _usual_trips(draft, day)
    return _with_trips(day, {id: usual.get(id) for id in off_in(day) if id in known.ticked | known.listed})


def carry_over(draft: Draft, new_fleet: bool) -> None:
    """Take today's trucks off in a day that has just been read."""
    day, known = state.current_day(), _known()
    if state.is_sample(day):
        return
    if new_fleet:
        _record(draft, known := known.replace(listed=set(off_in(day)) - known.ticked))
    off = {*off_in(day), *known.ticked, *known.listed}
    if any(truck.id in off and truck.max_trips != 0 for truck in day.trucks):
        warnings = draft.warnings  # they point into the files
        _change(draft, off)
        draft.warnings = warnings


def note_those_back(draft: Draft, shown_before: Scenario) -> None:
    """The page may have shown yesterday's ticks until the files came."""
    working = {truck.id for truck in state.current_day().trucks if truck.max_trips != 0}
    if back := [id for id in off_in(shown_before) if id in working]:
        cause = Text.of(
            "these trucks were off on the earlier day, and are back: {ids}",
            "estes caminhões estavam parados no dia anterior, e voltaram: {ids}",
            ids=", ".join(back),
        )
        draft.warnings.insert(0, Fault(cause))


def ticks(draft: Draft) -> None:
    if not (trucks := state.current_day().trucks):
        return
    ids, off = [truck.id for truck in trucks], off_in(state.current_day())
    label = tr("Trucks that are off today", "Caminhões parados hoje")
    options = bound(f"trucks_off.{draft.serial}.{language()}", off, partial(_take_off, draft), "default")
    if len(ids) <= MOST_TICKS:
        st.pills(label, ids, selection_mode="multi", format_func=md, disabled=bool(draft.faults), **options)
    else:
        st.multiselect(label, ids, placeholder=tr("none", "nenhum"), disabled=bool(draft.faults), **options)


def _take_off(draft: Draft, off: list[str]) -> None:
    if not state.is_sample(day := state.current_day()):
        known, back = _known(), {truck.id for truck in day.trucks}.difference(off)
        listed = known.listed - back
        _record(draft, known.replace(listed=listed, ticked=known.ticked.union(off) - back - listed))
    _change(draft, off)


def _change(draft: Draft, off: Collection[str]) -> None:
    day = state.current_day()
    usual, trips = _usual_trips(draft, day), dict[str, int | None]()
    for truck in day.trucks:
        if truck.id in off and truck.max_trips != 0:
            draft.usual_trips[truck.id], trips[truck.id] = truck.max_trips, 0
        elif truck.id not in off and truck.max_trips == 0:
            trips[truck.id] = usual.get(truck.id)
    draft.change(_with_trips(day, trips))


def _usual_trips(draft: Draft, day: Scenario) -> dict[str, int | None]:
    """For the trucks that were ticked, in this session or since the fleet was kept."""
    kept = None if draft.from_kept else state.register().read()
    known = {truck.id: truck.max_trips for truck in kept.trucks if truck.max_trips != 0} if kept else {}
    known |= draft.usual_trips
    return {truck.id: known[truck.id] for truck in day.trucks if truck.max_trips == 0 and truck.id in known}


def lasting_edits(draft: Draft, day: Scenario) -> list[Edit]:
    """The draft's edits as they are when the ticked trucks are back."""

    def back(day: Scenario) -> Scenario:
        return _with_trips(day, _usual_trips(draft, day))

    return [replace(e, before=e.before and back(e.before), after=back(e.after)) for e in draft.edits(day)]


def _with_trips(day: Scenario, trips: dict[str, int | None]) -> Scenario:
    """The day with these trucks' `max_trips`. 0 takes a truck off."""
    trucks = (t.model_copy(update={"max_trips": trips[t.id]}) if t.id in trips else t for t in day.trucks)
    return day.model_copy(update={"trucks": tuple(trucks)})
