"""`brvrp solve`."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

import typer
from rich import progress as bars

import brvrp
from brvrp.cli import options
from brvrp.cli.shell import ScenarioArgument, app, err, examples, interruptible
from brvrp.cli.summary import print_summary
from brvrp.solvers import Progress
from brvrp.text import tr


@app.command(
    epilog=examples(
        "brvrp solve day1 --out plan.json",
        "brvrp solve today.xlsx --objective service-first --seconds 30 --save",
        "brvrp solve day2 --solver ga --preset C3 --seed 7 --set lim_max=8",
        "brvrp solve PR01.vrp --round exact --out PR01.sol",
    )
)
def solve(
    scenario: ScenarioArgument,
    solver: options.Solver = None,
    preset: options.Preset = None,
    allocation: options.Allocation = None,
    objective: options.Objective = None,
    seconds: options.Seconds = None,
    iterations: options.Iterations = None,
    seed: options.Seed = None,
    workers: options.Workers = None,
    changes: options.Changes = None,
    settings_file: options.SettingsFile = None,
    target: Annotated[
        Path | None, typer.Option("--out", metavar="PLAN.json", help="Where to write the plan.")
    ] = None,
) -> None:
    """Plan a day. Ctrl-C stops the search and keeps the best plan so far."""
    flags = {"solver": solver, "preset": preset, "allocation": allocation, "objective": objective}
    budget = {"seconds": seconds, "iterations": iterations, "seed": seed, "workers": workers}
    settings = options.settings_from(settings_file, changes, None, **flags, **budget)
    day = brvrp.load(scenario)
    with interruptible() as stop, progress_bar() as show:
        plan = brvrp.solve(day, settings, progress=show, stop=stop)
    if target:
        brvrp.save_plan(plan, target)
    print_summary(day, plan, brvrp.check(day, plan))


@contextmanager
def progress_bar() -> Iterator[Callable[[Progress], None]]:
    """A bar on standard error, and the callback that moves it."""
    columns = (bars.BarColumn(), bars.TaskProgressColumn(), bars.TimeElapsedColumn(), "{task.description}")
    with bars.Progress(*columns, console=err, transient=True, disable=not err.is_terminal) as bar:
        line = bar.add_task("", total=1)

        def show(progress: Progress) -> None:
            if progress.phase == "compiling":
                err.print(
                    tr(
                        "Compiling the solver for this machine. This happens once, and takes up to a minute.",
                        "Compilando o solver para esta máquina. Isso acontece uma vez e leva até um minuto.",
                    )
                )
            else:
                best = tr(
                    "best score {score:,.2f}", "melhor pontuação {score:,.2f}", score=progress.score or 0
                )
                bar.update(line, completed=progress.fraction, description=best)

        yield show
