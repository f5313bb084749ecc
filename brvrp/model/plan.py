"""A plan: each truck's trips, and the rules and weights that it was made under."""

from typing import Any, Literal

from pydantic import ConfigDict, Field

from brvrp.model.base import Model, Number, Whole
from brvrp.model.rules import Rules, Weights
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
    """`start` is when loading begins, in minutes after midnight."""

    start: Number
    stops: tuple[Stop, ...]


class Route(Model):
    """One truck's day."""

    truck: str
    trips: tuple[Trip, ...]


class Figures(Model):
    """`unmet` and `idle` are in units, `idle_km` in units × km. A lower `score` is better."""

    model_config = ConfigDict(extra="ignore")

    unmet: float = 0
    idle: float = 0
    extra_visits: int = 0
    km: float = 0
    idle_km: float = 0
    off_hours: float = 0
    trucks_used: int = 0
    score: float = 0


class Plan(Model):
    """Only `routes` is needed. `figures` is a record: `check` always works them out anew.

    Nothing here depends on the machine or the clock, so a repeated run gives an equal plan.
    """

    format: Literal["brvrp-plan/1"] = "brvrp-plan/1"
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
    rules: Rules = Rules()
    weights: Weights = Weights()
    figures: Figures | None = None
    routes: tuple[Route, ...]

    def __repr__(self) -> str:
        return f"<Plan: {sum(len(route.trips) for route in self.routes)} trips; {self.figures}>"

    __str__ = __repr__
