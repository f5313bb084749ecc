"""`brvrp experiment study`, `sweep` and `recommend`."""

from pathlib import Path
from typing import Annotated, Literal

import typer

from brvrp.cli import many_runs, options
from brvrp.cli import many_runs_output as output
from brvrp.cli.shell import app, examples, interruptible
from brvrp.io.atomic import write_atomically
from brvrp.model import InputError

commands = typer.Typer(no_args_is_help=True)
app.add_typer(
    commands, name="experiment", help="Repeat the study, sweep the parameters, or recommend limits."
)


@commands.command(
    epilog=examples(
        "brvrp experiment study day1 day2 day3 --out runs.csv",
        "brvrp experiment study monday.xlsx --runs 10 --spread 0.3 --out study.xlsx",
        "brvrp experiment study day1 day2 day3 --scheduler tcp://10.0.0.5:8786",
    )
)
def study(
    scenarios: many_runs.Scenarios,
    runs: Annotated[
        int | None, typer.Option(help="Seeds for each day and configuration; 25 by default.")
    ] = None,
    scheduler: many_runs.Scheduler = None,
    target: many_runs.Target = None,
    objective: Annotated[
        Literal["study", "service-first", "distance", "cost"] | None,
        typer.Option(help="The weights of the score; the study's by default."),
    ] = None,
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
    """Run the study's six configurations of the GA, and test its conclusions.

    As in the study, there are no driver rules but the day's own.
    After Ctrl-C or a crash, the same command resumes.
    """
    from brvrp.runs.experiments import design

    flags = {"objective": objective, "seconds": seconds, "iterations": iterations, "seed": seed}
    own = design.as_in_the_study(options.settings_from(settings_file))
    settings = options.settings_from(None, changes, own, None, **flags)
    days = many_runs.load_days(scenarios)
    wanted = design.study(days, settings, as_given=True, **many_runs.given(runs, spread))
    setup = many_runs.Setup(scheduler, workers, fresh, dry_run, target, [*scenarios, settings_file])
    many_runs.conduct(wanted, days, setup)


@commands.command(
    epilog=examples(
        "brvrp experiment sweep day1 --out runs.csv",
        "brvrp experiment sweep day1 --vary lim_min=1.5,2,3 --vary hop_km=20..80 --steps 4",
        "brvrp experiment sweep day1 --vary trucks=22..30 --vary weights.idle=0..140 --samples 40",
        "brvrp experiment sweep day1-lawful --vary bays=3,4,6 --vary reserve=0,30,60",
        "brvrp experiment sweep day2 --solver ga --vary mutation_rate=0.05..0.45 --runs 10",
    )
)
def sweep(
    scenarios: many_runs.Scenarios,
    vary: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME=VALUES",
            help="A parameter with a list (4,10,16) or a range (4..16): lim_max, lim_min, amt, hop_km, "
            "min_fill, reserve, trucks, bays, weights.idle or another weight, crossover_rate, mutation_rate "
            "or reproduction_rate (add _first or _last for one end). "
            "By default lim_max=4,10,16 and lim_min=1.5,2,2.5.",
        ),
    ] = None,
    steps: Annotated[int, typer.Option(min=2, help="Values that a range gives to a grid.")] = 5,
    samples: Annotated[
        int | None, typer.Option(help="Draw this many points from the ranges, instead of a grid.")
    ] = None,
    runs: Annotated[
        int | None, typer.Option(help="Seeds at each point, the same at all; 5 by default.")
    ] = None,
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
    """Vary some parameters, and see what each value costs. Without a budget, the hybrid gets a short one.

    After Ctrl-C or a crash, the same command resumes.
    """
    from brvrp.runs.experiments import design

    flags = {"solver": solver, "preset": preset, "allocation": allocation, "objective": objective}
    budget = {"seconds": seconds, "iterations": iterations, "seed": seed}
    settings = options.settings_from(settings_file, changes, None, lawful, **flags, **budget)
    axes: dict[str, list[float]] = {}
    for name, values in (_axis(text, steps) for text in vary or ()):
        axes.setdefault(name, []).extend(values)
    days = many_runs.load_days(scenarios)
    wanted = design.sweep(days, axes or None, settings, samples=samples, **many_runs.given(runs, spread))
    setup = many_runs.Setup(scheduler, workers, fresh, dry_run, target, [*scenarios, settings_file])
    many_runs.conduct(wanted, days, setup)


@commands.command(
    epilog=examples(
        "brvrp experiment recommend day1",
        "brvrp experiment recommend monday.xlsx tuesday.xlsx --solver ga --minutes 5 --out settings.json",
    )
)
def recommend(
    scenarios: many_runs.Scenarios,
    minutes: Annotated[float, typer.Option(help="About how long it should take in all.")] = 2,
    target: Annotated[
        Path | None,
        typer.Option("--out", metavar="FILE.json", help="Write settings with these limits, for --settings."),
    ] = None,
    solver: options.Solver = None,
    objective: options.Objective = None,
    lawful: options.BrazilsRules = None,
    iterations: options.Iterations = None,
    seed: many_runs.FirstSeed = None,
    scheduler: many_runs.Scheduler = None,
    workers: many_runs.Workers = None,
    changes: options.Changes = None,
    settings_file: options.SettingsFile = None,
    fresh: many_runs.Fresh = False,
) -> None:
    """Recommend LimMax, LimMin and Amt for these days, and confirm them on fresh seeds.

    After Ctrl-C or a crash, the same command resumes.
    """
    from brvrp.runs import experiments

    own = options.settings_from(settings_file, changes, None, lawful, solver=solver, objective=objective)
    settings = own.replace(iterations=iterations, seed=own.seed if seed is None else seed)
    days = many_runs.load_days(scenarios)
    output.try_paths([target], [*scenarios, settings_file])
    with interruptible() as stop, output.following_recommendation() as follow:
        found = experiments.recommend(
            days, settings, minutes=minutes, scheduler=scheduler, workers=workers, fresh=fresh,
            progress=follow, stop=stop,
        )  # fmt: skip
    output.print_recommendation(found)
    if found.rules and target:
        write_atomically(target, own.replace(rules=found.rules).model_dump_json(indent=1).encode())
    if any(stage.failed for stage in found.stages):
        raise typer.Exit(1)
    if not found.rules:
        raise typer.Exit(many_runs.STOPPED)


def _axis(text: str, steps: int) -> tuple[str, list[float]]:
    from brvrp.runs.experiments.parameters import spaced

    name, _, values = (part.strip() for part in text.partition("="))
    low, is_range, high = values.partition("..")
    try:
        numbers = [float(value) for value in ((low, high) if is_range else values.split(","))]
    except ValueError:
        raise InputError.of(
            "--vary needs NAME=1.5,2,3 or NAME=1.5..3, with a point for decimals, not {text!r}",
            "--vary pede NOME=1.5,2,3 ou NOME=1.5..3, com ponto nos decimais, não {text!r}",
            text=text,
        ) from None
    return name, spaced(name, numbers[0], numbers[1], steps) if is_range else numbers
