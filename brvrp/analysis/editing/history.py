"""The edits made to a plan, as they are stored.

A step holds its outcome, and not the command that led to it: it reads the same under any later scheduler.
"""

from typing import Literal, Self

from brvrp.model import Route
from brvrp.model.base import Model
from brvrp.text import Text


class Step(Model):
    """One edit: the routes that it changed, and every lock and removal that holds after it."""

    said: Text
    routes: tuple[Route, ...]
    locked: frozenset[tuple[str, int]]
    removed: dict[str, float]


class History(Model):
    """The first `done` steps apply, and the others can be redone."""

    format: Literal["brvrp-edits/1"] = "brvrp-edits/1"
    steps: tuple[Step, ...] = ()
    done: int = 0

    @property
    def applied(self) -> tuple[Step, ...]:
        return self.steps[: self.done]

    def then(self, step: Step) -> Self:
        """A new step ends what could be redone."""
        return self.replace(steps=(*self.applied, step), done=self.done + 1)
