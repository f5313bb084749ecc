"""Replays a plan many times with random durations, to find where it breaks.

Each drive, loading and unloading takes its planned time × an independent log-normal factor of mean 1.
Drivers follow their sheets: a truck starts its day on time, takes each break in full, waits where the plan
waits, and elsewhere goes on as soon as it may. The bays serve trucks in the order that they come. A truck
that misses a window waits for the client's next, and after the last it is still served. Nobody replans.
"""

from brvrp.analysis.robustness.risks import FRAGILE, Robustness, Spread, TripRisk, TruckRisk, WindowRisk
from brvrp.analysis.robustness.simulation import Simulation
from brvrp.analysis.robustness.tasks import Tasks
from brvrp.model import Day, InputError, Plan, Scenario

__all__ = [
    "FRAGILE", "MOST_REPLAYS", "REPLAYS", "Robustness", "Spread", "TripRisk", "TruckRisk", "WindowRisk",
    "replay",
]  # fmt: skip

REPLAYS = 2_000
"""Enough for a chance to be right within about two percentage points, 19 times in 20."""
MOST_REPLAYS = 100_000


def replay(
    scenario: Scenario, plan: Plan, spread: Spread | None = None, *, replays: int = REPLAYS, seed: int = 0
) -> Robustness:
    """Drive the plan `replays` times. The same seed gives the same answer.

    Lateness is judged against the true limits, so a plan's reserve is there to be used.
    """
    if not 1 <= replays <= MOST_REPLAYS:
        raise InputError.of(
            "replays must be from 1 to {most:,}", "as simulações devem ser de 1 a {most:,}", most=MOST_REPLAYS
        )
    return Simulation(Tasks(Day(scenario, plan.rules), plan), spread or Spread(), replays, seed).run()
