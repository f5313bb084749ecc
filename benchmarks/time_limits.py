"""How long each solver and the bound take when given so many seconds, on days up to the size limit.

python benchmarks/time_limits.py [--seconds 10] [CLIENTS ...]
"""

import argparse
import time

from common import print_header, print_row

import brvrp
from brvrp.model.generate import generate

KINDS = {
    "plain": {},
    "odd compartments": {"odd_compartments": True},
    "short, with all rules": {"rules": "all", "short_fleet": True},
}


def timed(day: brvrp.Scenario, solver: str, seconds: float) -> str:
    began, outcome = time.perf_counter(), ""
    try:
        if solver == "bound":
            brvrp.bound(day, seconds=seconds)
        else:
            brvrp.solve(day, solver=solver, seconds=seconds)
    except brvrp.InputError:
        outcome = "refused in "
    return f"{outcome}{time.perf_counter() - began:.1f}"


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("clients", nargs="*", type=int, default=[80, 1000, 5000])
    parser.add_argument("--seconds", type=float, default=10)
    asked, solvers = parser.parse_args(), ("hybrid", "ga", "mip", "bound")
    for solver in solvers:
        timed(generate(clients=4), solver, 0.1)
    print_header("Day", "Clients", *solvers)
    for clients in asked.clients:
        for kind, options in KINDS.items():
            day = generate(clients=clients, **options)
            print_row([kind, f"{clients:,}", *(timed(day, solver, asked.seconds) for solver in solvers)])
