"""How the three solvers scale on generated days, with the same time and one core each.

python benchmarks/scaling.py [--seconds 5] [CLIENTS ...]

The integer model's size and gap are its own; every score is the checker's.
"""

import argparse

import brvrp
from brvrp.model.generate import generate


def row(clients: int, seconds: float) -> str:
    day = generate(clients=clients, tightness=0.6)
    plans, model = {}, "too large | |"
    for solver in ("mip", "ga", "hybrid"):
        try:
            plans[solver] = brvrp.solve(day, solver=solver, seconds=seconds, workers=1)
        except brvrp.InputError:
            continue
    if "mip" in plans:
        model = "{variables:,} | {constraints:,} | {gap:.0%}".format(**plans["mip"].stats)
    scores = {solver: f"{plan.figures.score:,.1f}" for solver, plan in plans.items() if plan.figures}
    cells = [clients, len(day.trucks), model, scores.get("mip", ""), scores["ga"], scores["hybrid"]]
    return f"| {' | '.join(map(str, cells))} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("clients", nargs="*", type=int, default=[5, 10, 20, 40, 80, 320])
    parser.add_argument("--seconds", type=float, default=5)
    asked = parser.parse_args()
    print("| Clients | Trucks | Variables | Constraints | Model's gap | Score: mip | ga | hybrid |")
    print("|---" * 8 + "|")
    for clients in asked.clients:
        print(row(clients, asked.seconds), flush=True)


if __name__ == "__main__":
    main()
