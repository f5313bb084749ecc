"""The rules that a plan never breaks, a file a rule. Each has a `violations(walk)` that the checker calls.

The planner's levers live in `brvrp.model.levers`, and are offered here too.
"""

from brvrp.model.levers import EPS, OBJECTIVES, CutFactor, MaxHop, Rules, Weight, Weights

__all__ = ["EPS", "OBJECTIVES", "CutFactor", "MaxHop", "Rules", "Weight", "Weights"]
