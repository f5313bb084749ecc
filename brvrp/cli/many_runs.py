"""What the commands that do many runs share: their options, their days, and how they are conducted."""

from collections import Counter
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from brvrp.cli import many_runs_output as output
from brvrp.cli.days import load_day
from brvrp.cli.shell import interruptible
from brvrp.model import Fault, InputError, Scenario

if TYPE_CHECKING:
    from brvrp.runs.experiments.design import Days, Design

STOPPED = 130
"""The exit code that shells give to Ctrl-C."""

Scenarios = Annotated[
    list[str], typer.Argument(metavar="SCENARIO...", help="Scenario files or folders, or sample days.")
]
Scheduler = Annotated[
    str | None,
    typer.Option(metavar="ADDRESS", help="A Dask scheduler, such as tcp://HOST:8786, on a trusted network."),
]
Target = Annotated[
    Path | None,
    typer.Option(
        "--out", metavar="RUNS.csv", help="Where to write a row for each run; .xlsx gives a workbook."
    ),
]
FirstSeed = Annotated[
    int | None, typer.Option(help="The first seed, from which the others count; 0 by default.")
]
Spread = Annotated[
    float | None,
    typer.Option(
        min=0,
        max=2,
        help="Spread of driving and handling times when each plan is replayed; 0.2 (20%) by default.",
    ),
]
Workers = Annotated[
    int | None, typer.Option(min=1, max=1024, help="Runs at once on this machine; one a core by default.")
]
Fresh = Annotated[bool, typer.Option("--fresh", help="Do every run again, instead of reusing finished ones.")]
DryRun = Annotated[bool, typer.Option("--dry-run", help="Only count the runs and estimate their time.")]


@dataclass(frozen=True)
class Setup:
    """Where an experiment runs, and where its results go."""

    scheduler: str | None
    workers: int | None
    fresh: bool
    dry_run: bool
    target: Path | None
    inputs: list[str | None]
    plans: Path | None = None


def given(runs: int | None, spread: float | None) -> dict[str, Any]:
    """The options that were given, as arguments of a design."""
    from brvrp.analysis import robustness

    options: dict[str, Any] = {} if runs is None else {"runs": runs}
    if spread is not None:
        options["spread"] = robustness.Spread.parse(dict.fromkeys(robustness.Spread.model_fields, spread))
    return options


def load_days(sources: list[str]) -> dict[str, Scenario]:
    """Each day under the name of its file. The faults of all the files come at once."""
    days: list[Scenario] = []
    faults: list[Fault] = []
    sources = list(dict.fromkeys(sources))
    for source in sources:
        try:
            days.append(load_day(source))
        except InputError as error:
            faults += error.faults
    if faults:
        raise InputError(faults)
    return dict(zip(_labels([Path(source).absolute() for source in sources]), days, strict=True))


def _labels(paths: list[Path]) -> list[str]:
    """Files of the same name are told apart by their folders, or else by a number."""
    uses = Counter(path.stem.casefold() for path in paths)
    labels: dict[str, str] = {}
    for path in paths:
        name = path.stem if uses[path.stem.casefold()] == 1 else f"{path.parent.name}-{path.stem}"
        label, copies = name, 1
        while label.casefold() in labels:
            copies += 1
            label = f"{name}-{copies}"
        labels[label.casefold()] = label
    return list(labels.values())


def conduct(design: "Design", days: "Days", setup: Setup) -> None:
    """Estimate, run, write and summarise. Exits 1 if a run failed, and 130 after Ctrl-C."""
    from brvrp.runs.experiments.pools import open_pool
    from brvrp.runs.experiments.runner import resume
    from brvrp.runs.experiments.stored import Experiments

    plans = {label: setup.plans / f"{label}.plan.json" for label in days} if setup.plans else {}
    output.try_paths([setup.target, *plans.values()], setup.inputs)
    stored = Experiments()
    with open_pool(setup.scheduler, setup.workers) as pool:
        known = None if setup.fresh else stored.find(design, days, setup.scheduler)
        output.announce(stored, design, days, known, pool.slots())
        if setup.dry_run:
            return
        experiment = known or stored.add(design, days, setup.scheduler)
        with interruptible() as stop, output.following() as follow:
            resume(experiment, pool, setup.scheduler, follow, stop)
    experiment = experiment.reread()
    output.write_results(experiment, setup.target, plans)
    output.print_results(experiment)
    if not experiment.complete:
        raise typer.Exit(STOPPED if experiment.ended < experiment.size else 1)
