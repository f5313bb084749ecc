"""How much durations vary in a replay, and the risks that it finds."""

from dataclasses import dataclass
from typing import Annotated

from pydantic import Field

from brvrp.model.base import Model, Number

FRAGILE = 0.10
"""The chance of trouble from which a trip counts as fragile."""


class Spread(Model):
    """Each activity's standard deviation, as a share of its planned time."""

    driving: Annotated[Number, Field(ge=0, le=2)] = 0.2
    loading: Annotated[Number, Field(ge=0, le=2)] = 0.2
    unloading: Annotated[Number, Field(ge=0, le=2)] = 0.2


@dataclass(frozen=True)
class TruckRisk:
    """The `chance` of a last return after `deadline`, and the mean `overtime` in minutes over all replays.

    The deadline is the first of its home's closing, the shift's end and the longest day; infinite with none.
    With nights on the road it is the last working day's, and an overrun on any of them counts.
    """

    truck: str
    planned_end: float
    deadline: float
    chance: float
    overtime: float


@dataclass(frozen=True)
class WindowRisk:
    """The `chance` that unloading starts after the client's last window `closes`, or the order is due."""

    truck: str
    trip: int
    client: str
    planned_start: float
    closes: float
    chance: float


@dataclass(frozen=True)
class TripRisk:
    """The `chance` that a trip misses a window or returns after its truck's deadline, and that of each."""

    truck: str
    trip: int
    litres: float
    chance: float
    window_chance: float
    overrun_chance: float


@dataclass(frozen=True)
class Robustness:
    """What the replays showed. Each list has the riskiest first."""

    trucks: tuple[TruckRisk, ...]
    windows: tuple[WindowRisk, ...]
    trips: tuple[TripRisk, ...]
    clean_chance: float
    """The chance of a day with no overrun and no missed window."""
    queue_minutes: float = 0
    """The whole fleet's wait for a free bay, on a mean day."""

    @property
    def fragile_trips(self) -> tuple[TripRisk, ...]:
        return tuple(trip for trip in self.trips if trip.chance >= FRAGILE)

    @property
    def overruns(self) -> float:
        """Trucks that overrun, on a mean day."""
        return sum(truck.chance for truck in self.trucks)

    @property
    def missed_windows(self) -> float:
        """Windows missed, on a mean day."""
        return sum(window.chance for window in self.windows)

    @property
    def overtime(self) -> float:
        """The whole fleet's minutes past its deadlines, on a mean day."""
        return sum(truck.overtime for truck in self.trucks)

    @property
    def at_risk(self) -> float:
        """The percentage of the litres delivered that go on a trip in trouble, on a mean day.

        Unlike a mean over trucks, it compares plans that use different fleets or deliver different volumes.
        """
        litres = sum(trip.litres for trip in self.trips)
        return 100 * sum(trip.chance * trip.litres for trip in self.trips) / litres if litres > 0 else 0.0
