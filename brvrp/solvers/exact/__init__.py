"""The methods that prove things: a lower bound on the score here, and the study's integer model in `mip`."""

from collections.abc import Callable
from typing import Any

from brvrp.model import Scenario, Settings
from brvrp.solvers.exact.result import DEFAULT_SECONDS, Bound

__all__ = ["Bound", "bound"]


def bound(
    scenario: Scenario,
    settings: Settings | None = None,
    *,
    seconds: float = DEFAULT_SECONDS,
    progress: Callable[[Bound], object] | None = None,
    stop: Callable[[], bool] | None = None,
    **options: Any,
) -> Bound:
    """Prove that no legal plan for the day scores less than so much, or leaves less than so much unmet.

    Only the rules and the weights of the settings matter, and `options` change them as in `solve`. It works
    on one core, until `seconds` have passed since start-up, `stop` says yes, or more time would not help.
    `progress` is given the bound so far, several times a second.
    """
    from brvrp.solvers.exact.lower.proof import Proof  # loads Numba and HiGHS

    settings = (settings or Settings()).with_options(seconds=seconds, **options)
    return Proof(scenario, settings, progress, stop).run()
