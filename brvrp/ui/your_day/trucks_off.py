"""A tick for each truck that is off today."""

from dataclasses import replace
from functools import partial

import streamlit as st

from brvrp.model import Scenario
from brvrp.runs.register import Edit
from brvrp.text import language, tr
from brvrp.ui import state
from brvrp.ui.inputs import bound
from brvrp.ui.safe import md
from brvrp.ui.your_day.editor import Draft

MOST_TICKS = 40
"""A larger fleet gets a list to search."""


def ticks(draft: Draft) -> None:
    if not (trucks := state.current_day().trucks):
        return
    ids, off = [truck.id for truck in trucks], [truck.id for truck in trucks if truck.max_trips == 0]
    label = tr("Trucks that are off today", "Caminhões parados hoje")
    options = bound(f"trucks_off.{draft.serial}.{language()}", off, partial(_take_off, draft), "default")
    if len(ids) <= MOST_TICKS:
        st.pills(label, ids, selection_mode="multi", format_func=md, disabled=bool(draft.faults), **options)
    else:
        st.multiselect(label, ids, placeholder=tr("none", "nenhum"), disabled=bool(draft.faults), **options)


def _take_off(draft: Draft, off: list[str]) -> None:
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
