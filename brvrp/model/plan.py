"""A plan: each truck's trips, and the rules and weights that it was made under."""

from typing import Any, Literal

from pydantic import ConfigDict, Field, model_validator

from brvrp.model import migrations
from brvrp.model.base import Model, Number, Whole
from brvrp.model.levers import Rules, Weights
from brvrp.model.settings import STUDY
from brvrp.text import Text


class Load(Model):
    """Litres of one order in one compartment. Compartments are numbered from 1."""

    compartment: Whole
    order: str
    litres: Number


class Stop(Model):
    """`start` is when unloading begins, in minutes after midnight."""

    client: str
    start: Number
    loads: tuple[Load, ...]

    @property
    def litres(self) -> float:
        return sum(load.litres for load in self.loads)


class Trip(Model):
    """`start` is when loading begins, in minutes after midnight. With no `base`, it loads at home."""

    start: Number
    stops: tuple[Stop, ...]
    base: str | None = None


class Break(Model):
    """The truck stands still for `minutes` from `start`, wherever it then is. A `night` ends the day."""

    start: Number
    minutes: Number
    night: bool = False


class Route(Model):
    """One truck's day."""

    truck: str
    trips: tuple[Trip, ...]
    breaks: tuple[Break, ...] = ()
    start: Number | None = None
    """When it leaves home, if its first trip loads elsewhere."""


class Figures(Model):
    """`unmet`, `urgent_unmet`, `idle` and `next_day` are in units, and `idle_km` in units × km.

    `share_gap` is in percent. A lower `score` is better.
    """

    model_config = ConfigDict(extra="ignore")

    unmet: float = 0
    idle: float = 0
    extra_visits: int = 0
    km: float = 0
    idle_km: float = 0
    off_hours: float = 0
    trucks_used: int = 0
    score: float = 0
    urgent_unmet: float = 0
    cost: float = 0
    share_gap: float = 0
    nights: int = 0
    next_day: float = 0


class Plan(Model):
    """Only `routes` is needed. `figures` is a record: `check` always works them out anew.

    Nothing here depends on the machine or the clock, so a repeated run gives an equal plan.
    """

    format: Literal["brvrp-plan/3"] = "brvrp-plan/3"
    scenario: str | None = None
    """The day's name."""
    version: str | None = None
    solver: str | None = None
    seed: int | None = None
    settings: dict[str, Any] | None = None
    """What `Settings.parse` needs to repeat the run."""
    stats: dict[str, float | int | str | None] = Field(default_factory=dict)
    """What the solver counted."""
    notes: tuple[Text, ...] = ()
    """What the solver has to tell the planner."""
    rules: Rules = STUDY.rules
    weights: Weights = STUDY.weights
    figures: Figures | None = None
    routes: tuple[Route, ...]

    @model_validator(mode="before")
    @classmethod
    def _completed(cls, data: Any) -> Any:
        """The rules and weights that a plan leaves out are the study's, which has no driver rules."""
        if not isinstance(data, dict):
            return data
        given = [part for part in ("rules", "weights") if isinstance(data.get(part), dict)]
        return migrations.plan(data) | {part: dict(getattr(STUDY, part)) | data[part] for part in given}

    def __repr__(self) -> str:
        return f"<Plan: {sum(len(route.trips) for route in self.routes)} trips; {self.figures}>"

    __str__ = __repr__
