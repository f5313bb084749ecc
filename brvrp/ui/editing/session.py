"""One browser tab's work on one run: what is picked, and what each click does.

The store holds the edits, so a refresh or another tab finds them. Only the pick belongs to the session.
"""

import threading
from collections.abc import Mapping
from typing import Any

import streamlit as st

from brvrp.analysis.editing import Offer, Spot
from brvrp.analysis.editing.naming import cargo
from brvrp.model import InputError
from brvrp.model.parameters import EPS
from brvrp.runs import edits
from brvrp.runs.store import Run

Pick = Spot | tuple[str, ...]
"""A trip, a stop, or undelivered orders of one client."""

MOST_OFFERS = 5
MOST_ILLEGAL_OFFERS = 3


class Session:
    def __init__(self, run: Run) -> None:
        self.run, self.editor = run, edits.editor_of(run)
        self.picked: Pick | None = None
        self.truck: str | None = None
        """The only truck whose places are offered."""
        self.refusal: InputError | None = None
        self.wants_map = False
        self.stamp = 0
        """Changes with the plan. The board sends it back, so a click on an outdated one does nothing."""
        self.answers = 0
        """Counts the actions dealt with, so that the board knows when its last one was."""
        self.lock = threading.RLock()
        """Streamlit may start a rerun while the last one is still working."""
        self._offers: tuple[object, list[Offer]] = (None, [])

    def catch_up(self) -> None:
        """Take in what another tab has done."""
        if (stored := edits.history_of(self.run)) != self.editor.history:
            self.editor.resume(stored)
            self._changed(None)

    def offers(self) -> list[Offer]:
        """Legal places. Where there is none, or on a chosen truck, also those that break a rule."""
        asked = (self.stamp, self.picked, self.truck)
        if self._offers[0] != asked:
            self._offers = asked, self._find_offers(self.picked) if self.picked else []
        return self._offers[1]

    def act(self, action: Mapping[str, Any]) -> None:
        """Do what the board asks: `{"do": name, "stamp": stamp, "with": arguments}`."""
        self.catch_up()
        self.refusal, self.answers, before = None, self.answers + 1, self.editor.history
        try:
            if action["stamp"] != self.stamp and action["do"] != "show_map":
                raise InputError.of(
                    "the plan had changed, perhaps in another tab; try again",
                    "o plano tinha mudado, talvez em outra aba; tente de novo",
                )
            picked = getattr(self, f"do_{action['do']}")(*action["with"])
        except InputError as error:
            self.refusal = error
            return
        if self.editor.history is before:
            self.picked = picked
        else:
            edits.keep_history(self.run, self.editor.history)
            self._changed(picked)

    def _changed(self, picked: Pick | None) -> None:
        self.picked, self.truck, self.stamp = picked, None, self.stamp + 1

    def _find_offers(self, picked: Pick) -> list[Offer]:
        if self.truck:
            return self.editor.offers(picked, truck=self.truck, most=MOST_OFFERS, legal=False)
        legal = self.editor.offers(picked, most=MOST_OFFERS)
        return legal or self.editor.offers(picked, most=MOST_ILLEGAL_OFFERS, legal=False)

    # The board's actions. Each gives what is picked afterwards.

    def do_pick(self, what: list[Any] | None = None) -> Pick | None:
        self.truck = None
        return (cargo(self.editor.state, what).source or tuple(what)) if what else None

    def do_choose_truck(self, truck: str) -> Pick | None:
        self.truck = truck or None
        return self.picked

    def do_take_offer(self, index: int) -> Pick | None:
        return self.editor.apply(self.offers()[index]).place

    def do_move(self, what: list[Any], to: list[Any]) -> Pick | None:
        return self.editor.move(what, to).place

    def do_drop(self, what: list[Any], truck: str, onto: list[Any] | None) -> Pick | None:
        """On its own truck the cargo takes the place of what it lands on, and a trip with room takes a stop.

        Anywhere else on a truck's row, it goes to that truck's best place.
        """
        state = self.editor.state
        moved, to = cargo(state, what), Spot(*onto) if onto else None
        source = moved.source
        if to is None:
            return self.editor.move(what, truck).place
        if source and not moved.is_trip and source[:2] == to[:2]:
            return self.editor.move(what, to).place
        room = state.day.capacity[truck] - sum(stop.litres for stop in state.trips(truck)[to.trip - 1].stops)
        if source and moved.is_trip:
            joins = source.truck == truck
        else:
            joins = room >= moved.stops[0].litres - EPS if source else room > EPS
        return self.editor.move(what, to[:2] if joins else truck).place

    def do_load_at(self, trip: list[Any], base: str) -> Pick | None:
        return self.editor.load_at(trip, base).place

    def do_remove(self, what: list[Any]) -> None:
        self.editor.remove(what)

    def do_lock(self, trip: list[Any], locked: bool) -> Pick | None:
        self.editor.lock(trip, locked)
        return self.picked

    def do_undo(self) -> None:
        self.editor.undo()

    def do_redo(self) -> None:
        self.editor.redo()

    def do_undo_all(self) -> None:
        if self.editor.history.done:
            self.editor.resume(self.editor.history.replace(done=0))

    def do_show_map(self) -> Pick | None:
        self.wants_map = True
        return self.picked


def session_of(run: Run) -> Session:
    session = st.session_state.get("edit.session")
    if session is None or (session.run.id, session.run.revision) != (run.id, run.revision):
        session = st.session_state["edit.session"] = Session(run)
    session.run = run
    return session
