"""What a replanned plan records of the moment at which it was made."""

from brvrp.model import Plan

_FREE_AT = "free_at:"


def replanned_at(plan: Plan) -> float:
    """Trips that began loading before this minute had left. It is 0 for a plan made in advance."""
    at = plan.stats.get("replanned_at")
    return at if isinstance(at, int | float) else 0


def free_times(plan: Plan) -> dict[str, float]:
    """For each truck that was running late, the minute from which it could load again."""
    return {
        name.removeprefix(_FREE_AT): minute
        for name, minute in plan.stats.items()
        if name.startswith(_FREE_AT) and isinstance(minute, int | float)
    }
