"""The day that a browser has sent or changed and not saved. A file keeps it over a reload or a restart."""

import datetime
import re
import time
from contextlib import suppress
from itertools import chain
from pathlib import Path
from typing import Literal

import streamlit as st
from pydantic import Field

from brvrp.io import Reading
from brvrp.io.atomic import write_atomically
from brvrp.io.bundle import sample_days
from brvrp.io.json_files import read_json
from brvrp.model import InputError, Scenario
from brvrp.model.base import Model
from brvrp.runs.register import Edit
from brvrp.ui import state
from brvrp.ui.your_day import editor

KEPT_DAYS = 30


class _Edit(Model):
    before: Scenario | None
    after: Scenario
    typed: bool
    removes: bool


class _Unsaved(Model):
    """Beside the day, what saving it would tell the register. See `editor.Draft`."""

    format: Literal["brvrp-unsaved/1"] = "brvrp-unsaved/1"
    day: Scenario
    baseline: Scenario | None = None
    sent: tuple[_Edit, ...] = ()
    keeps: bool | None = None
    saved_as: str = ""
    worked_on: datetime.date | None = None
    from_kept: bool = False
    usual_trips: dict[str, int | None] = Field(default_factory=dict)
    brought_from: int | None = None
    usual_starts: dict[str, float] = Field(default_factory=dict)


_AS_IN_THE_DRAFT = (
    "keeps",
    "saved_as",
    "worked_on",
    "from_kept",
    "usual_trips",
    "brought_from",
    "usual_starts",
)


def _file(browser: str) -> Path:
    if not re.fullmatch("[0-9a-f]{32}", browser):
        raise ValueError(browser)
    return state.store().home / "unsaved" / f"{browser}.json"


def keep(browser: str) -> None:
    """Write the current day, unless it is stored. The last unsaved day stays while others are looked at."""
    digest, draft, store = state.current_digest(), editor.opened(), state.store()
    ours = draft is not None and draft is st.session_state.get("editor.unsaved")
    saved = chain((day.digest for day in store.days()), (state.sample(name)[1] for name in sample_days()))
    if (not ours and store.runs(digest)) or digest in saved:
        if ours:  # it has just been saved
            _file(browser).unlink(missing_ok=True)
            st.session_state.update({"ui.unsaved": None, "editor.unsaved": None, "unsaved.written": None})
        return
    fields = {name: getattr(draft, name) for name in _AS_IN_THE_DRAFT} if draft else {}
    version = digest, str(fields), draft and (draft.serial, len(draft.sent))
    if version == st.session_state.get("unsaved.written"):
        return
    day = state.current_day()
    st.session_state.update({"ui.unsaved": (day, digest), "editor.unsaved": draft})
    if draft:
        fields |= {"baseline": draft.baseline, "sent": [_Edit(**vars(edit)) for edit in draft.sent]}
    write_atomically(_file(browser), _Unsaved(day=day, **fields).model_dump_json().encode())
    st.session_state["unsaved.written"] = version


def recall(browser: str) -> None:
    """Make this browser's unsaved day the current one, if it has one."""
    for file in _file(browser).parent.glob("*.json"):
        with suppress(OSError):
            if file.stat().st_mtime < time.time() - KEPT_DAYS * 24 * 3600:
                file.unlink()
    with suppress(InputError):
        found = read_json(_file(browser), _Unsaved)
        if found.worked_on:
            state.take_as_own(found.day)
        draft = editor.start(Reading(found.day))
        draft.baseline, draft.sent = found.baseline or found.day, [Edit(**dict(edit)) for edit in found.sent]
        for name in _AS_IN_THE_DRAFT:
            setattr(draft, name, getattr(found, name))
        st.session_state.update({"ui.unsaved": (found.day, draft.digest), "editor.unsaved": draft})
