"""A plan's own hops, the drives from one client to the next, and which of them other limits would bar."""

from dataclasses import dataclass

from brvrp.analysis.pairs import Bar
from brvrp.model import Client, Day, Leg, Report, Rules

_BARS = {"cut_factor": Bar.CUT_FACTOR, "max_hop": Bar.HOP_LIMIT}


@dataclass(frozen=True)
class PlanHop:
    """`far` and `near` are its two clients' km from the base; both are `None` if one has no road from it."""

    leg: Leg
    origin: Client
    destination: Client
    far: float | None
    near: float | None
    bar: Bar

    @property
    def litres(self) -> float:
        """Dropped at the end of the hop."""
        return self.leg.dropped_litres

    @property
    def ratio(self) -> float | None:
        """The farther distance ÷ the nearer. Two clients that are both at the base have 1."""
        if self.far is None or self.near is None:
            return None
        return max(self.far, 1e-9) / max(self.near, 1e-9)


def plan_hops(day: Day, report: Report, rules: Rules) -> list[PlanHop]:
    """In the plan's order, each judged as the checker would under these rules, with the litres it drops."""
    hops = []
    for leg in report.legs:
        origin, destination = leg.origin, leg.destination
        if isinstance(origin, Client) and isinstance(destination, Client):
            bars = day.hop_bars(rules, origin, destination, leg.dropped_litres, leg.base)
            bar = Bar(sum(_BARS[name] for name in bars))
            one, other = day.base_km(origin, leg.base), day.base_km(destination, leg.base)
            far, near = (None, None) if one is None or other is None else (max(one, other), min(one, other))
            hops.append(PlanHop(leg, origin, destination, far, near, bar))
    return hops
