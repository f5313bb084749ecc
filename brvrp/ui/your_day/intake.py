"""Uploaded files on their way to a day, with the planner's answers about them so far."""

import datetime
import re
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from itertools import count
from typing import Any

from brvrp.io import File, Inspection, Profile, inspect
from brvrp.io.sheets.inspection import SheetView
from brvrp.io.sheets.shapes.selection import unlikely
from brvrp.model import Fault, Scenario
from brvrp.text import Text
from brvrp.ui import state

_REPEATED = {"product_litres", "compartment_size", "status", "window", "closed"}
"""What several columns of one table commonly are."""

_OPTION_HINT = re.compile(r"[.;] (?:(?![.;] ).){0,100} --[a-z].*")

_serials = count()


def for_the_page(cause: Text) -> Text:
    """Without a last sentence on the command line's options, for which the page has its own boxes."""
    return Text(_OPTION_HINT.sub("", cause.en), _OPTION_HINT.sub("", cause.pt))


def without_hints(faults: Iterable[Fault]) -> tuple[Fault, ...]:
    return tuple(replace(fault, cause=for_the_page(fault.cause)) for fault in faults)


@dataclass
class Intake:
    """`onto` gives the tables that the files lack. `saved` names the profile in use."""

    files: list[File]
    onto: Scenario
    look: Inspection
    """What the answers so far give."""
    first: Inspection
    """What the files gave before any guess or answer. It says what to ask, and that stays on the page."""
    saved: str | None = None
    asking: bool = False
    reviewing: bool = False
    """Whether the planner asked to see the answers again, after the day was taken."""
    answers: Profile | None = None
    """The planner's, once there are any."""
    before: Scenario | None = None
    """What `onto` was until the planner added stations or bases to it."""
    told: set[tuple[str, str]] = field(default_factory=set)
    """The sheets and titles of the columns whose meaning the planner chose."""
    serial: int = field(default_factory=lambda: next(_serials))

    @classmethod
    def of(cls, files: list[File], onto: Scenario, answers: Profile | None = None) -> "Intake":
        """Where there is something to ask, the answers start from the best guesses."""
        first = look = inspect(files, onto, answers)
        if first.questions:
            look = inspect(files, onto, first.guess)
            if not look.date and (today := datetime.date.today()) in look.dates:
                look = inspect(files, onto, look.profile.replace(date=today))
            if alike := {
                name: fuel for name, fuel in look.same_fuel.items() if name not in look.profile.products
            }:
                look = inspect(files, onto, look.profile.replace(products={**look.profile.products, **alike}))
        asking = bool(first.questions or answers) or first.reading is None
        return cls(files, onto, look, first, first.saved, asking, answers=answers)

    def reopened(self) -> "Intake":
        return replace(self, asking=True, reviewing=True, serial=next(_serials))

    def answer(self, profile: Profile) -> None:
        self.look, self.answers = inspect(self.files, self.onto, profile), profile

    def say_table(self, sheet: SheetView, **answer: Any) -> None:
        """Its table or its header row. The columns are then guessed anew."""
        self.answer(self.look.answer(sheet.label, **answer))
        self.answer(self.look.guess)

    def say_column(self, sheet: SheetView, title: str, key: str) -> None:
        """The column that was taken for this until now gives way, unless the planner chose that too."""
        holders = [column.title for column in sheet.columns if key and column.key == key]
        single = len(holders) == 1 and key not in _REPEATED and (sheet.label, holders[0]) not in self.told
        self.told.add((sheet.label, title))
        self.answer(self.look.answer(sheet.label, columns=dict.fromkeys(holders * single, "") | {title: key}))

    def change(self, **answers: object) -> None:
        self.answer(self.look.profile.replace(**answers))

    @property
    def questions(self) -> list[Text]:
        """But for an unlikely date, which has a box of its own."""
        doubt = self.look.date and unlikely(self.look.date)
        asked = (question for question in (*self.first.questions, *self.look.questions) if question != doubt)
        return list(dict.fromkeys(map(for_the_page, asked)))

    def doubts(self, label: str) -> set[str] | None:
        """The titles in this sheet whose meaning is a guess, or `None` if it raises no question."""
        before, now = ({sheet.label: sheet for sheet in look.sheets} for look in (self.first, self.look))
        sheet = before.get(label, now[label])
        if not sheet.table:
            return (
                {column.title for column in now[label].columns}
                if now[label].table or self.look.faults
                else None
            )
        titles = {column.title for column in sheet.columns if column.rivals or column.guess != column.key}
        return titles if sheet.missing or (titles and self.first.questions and not self.saved) else None

    @property
    def tables(self) -> set[str]:
        """The keys of the tables that the files hold."""
        return {sheet.table for sheet in self.look.sheets if sheet.table}

    @property
    def onto_sample(self) -> bool:
        return state.is_sample(self.onto)
