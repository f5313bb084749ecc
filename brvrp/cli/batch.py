"""`brvrp batch`."""

from pathlib import Path
from typing import Annotated

import typer

from brvrp.cli import many_runs, options
from brvrp.cli.shell import app, examples


@app.command(
    epilog=examples(
        "brvrp batch day1 day2 day3 --plans plans",
        "brvrp batch bases/*.xlsx --seconds 60 --plans plans --out runs.csv --scheduler tcp://10.0.0.5:8786",
    )
)
def batch(
    scenarios: many_runs.Scenarios,
    plans: Annotated[
        Path | None,
        typer.Option(metavar="FOLDER", help="Where to write each day's best plan, as DAY.plan.json."),
    ] = None,
    runs: Annotated[int | None, typer.Option(help="Seeds to try on each day; 1 by default.")] = None,
    scheduler: many_runs.Scheduler = None,
    target: many_runs.Target = None,
    solver: options.Solver = None,
    preset: options.Preset = None,
    allocation: options.Allocation = None,
    objective: options.Objective = None,
    lawful: options.BrazilsRules = None,
    seconds: options.Seconds = None,
    iterations: options.Iterations = None,
    seed: many_runs.FirstSeed = None,
    spread: many_runs.Spread = None,
    workers: many_runs.Workers = None,
    changes: options.Changes = None,
    settings_file: options.SettingsFile = None,
    fresh: many_runs.Fresh = False,
    dry_run: many_runs.DryRun = False,
) -> None:
    """Plan many days with the same settings, one on each core of this machine or of a cluster.

    After Ctrl-C or a crash, the same command resumes.
    """
    from brvrp.runs.experiments import design

    flags = {"solver": solver, "preset": preset, "allocation": allocation, "objective": objective}
    budget = {"seconds": seconds, "iterations": iterations, "seed": seed}
    settings = options.settings_from(settings_file, changes, None, lawful, **flags, **budget)
    days = many_runs.load_days(scenarios)
    wanted = design.batch(days, settings, **many_runs.given(runs, spread))
    setup = many_runs.Setup(scheduler, workers, fresh, dry_run, target, [*scenarios, settings_file], plans)
    many_runs.conduct(wanted, days, setup)
