"""`brvrp batch`, and `brvrp experiment study`, `sweep`, `what-if` and `recommend`."""

from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from brvrp.cli.options import Searching, Setup
from brvrp.cli.shell import app, command
from brvrp.io.atomic import write_atomically
from brvrp.model import InputError

Scenarios = Annotated[
    list[str], typer.Argument(metavar="SCENARIO...", help="Scenario files or folders, or sample days.")
]

commands = typer.Typer(no_args_is_help=True)
app.add_typer(
    commands,
    name="experiment",
    help="Ask what if, repeat the study, sweep parameters, or recommend limits. Each resumes after Ctrl-C.",
)


@command(
    "brvrp batch day1 day2 day3 --plans plans",
    "brvrp batch bases/*.xlsx --seconds 60 --plans plans --out runs.csv --scheduler tcp://10.0.0.5:8786",
    without="workers",
)
def batch(
    scenarios: Scenarios,
    setup: Setup,
    chosen: Searching,
    plans: Annotated[
        Path | None,
        typer.Option(metavar="FOLDER", help="Where to write each day's best plan, as DAY.plan.json."),
    ] = None,
) -> None:
    """Plan many days with the same settings, one on each core of this machine or of a cluster.

    After Ctrl-C or a crash, the same command resumes.
    """
    from brvrp.cli.many_runs import conduct
    from brvrp.runs.experiments import design

    conduct(partial(design.batch, settings=chosen.settings()), scenarios, setup, chosen.file, plans)


@command(
    "brvrp experiment study day1 day2 day3 --out runs.csv",
    "brvrp experiment study monday.xlsx --runs 10 --spread 0.3 --out study.xlsx",
    "brvrp experiment study day1 day2 day3 --scheduler tcp://10.0.0.5:8786",
    under=commands,
    without="workers solver preset allocation lawful",
)
def study(scenarios: Scenarios, setup: Setup, chosen: Searching) -> None:
    """Run the study's six configurations of the GA, and test its conclusions.

    As in the study, the objective is `study`, and there are no driver rules but the day's own.
    """
    from brvrp.cli.many_runs import conduct
    from brvrp.runs.experiments import design

    settings = replace(chosen, file=None).settings(
        design.as_in_the_study(Searching(file=chosen.file).settings())
    )
    conduct(partial(design.study, settings=settings, as_given=True), scenarios, setup, chosen.file)


@command(
    "brvrp experiment sweep day1 --out runs.csv",
    "brvrp experiment sweep day1 --vary lim_min=1.5,2,3 --vary hop_km=20..80 --steps 4",
    "brvrp experiment sweep day1 --vary trucks=22..30 --vary weights.idle=0..140 --samples 40",
    "brvrp experiment sweep day1-lawful --vary bays=3,4,6 --vary reserve=0,30,60",
    "brvrp experiment sweep day2 --solver ga --vary mutation_rate=0.05..0.45 --runs 10",
    under=commands,
    without="workers",
)
def sweep(
    scenarios: Scenarios,
    setup: Setup,
    chosen: Searching,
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
) -> None:
    """Vary some parameters, and see what each value costs. Without a budget, the hybrid gets a short one."""
    from brvrp.cli.many_runs import conduct
    from brvrp.runs.experiments import design

    axes: dict[str, list[float]] = {}
    for name, values in (_axis(text, steps) for text in vary or ()):
        axes.setdefault(name, []).extend(values)
    make = partial(design.sweep, axes=axes or None, settings=chosen.settings(), samples=samples)
    conduct(make, scenarios, setup, chosen.file)


@command(
    'brvrp experiment what-if paraiba --case "trucks@CAB=+2x30000" --case "open=Patos/PB" --out answer.html',
    'brvrp experiment what-if week/*.xlsx --case "demand=+10%; bays@CAB=8" --out answer.xlsx',
    "brvrp experiment what-if week/*.xlsx --smallest-fleet 99",
    under=commands,
    without="workers runs spread target",
)
def what_if(
    scenarios: Scenarios,
    setup: Setup,
    chosen: Searching,
    cases: Annotated[
        list[str] | None,
        typer.Option(
            "--case",
            metavar="NAME@BASE=VALUE",
            help="Changes to compare with today, parted by semicolons: trucks=+2x30000, trucks=-1xT07, "
            "trucks=+1x10+10+5, open=Patos/PB, close=BASE, demand=+10%, bays=8, load_minutes=-10, "
            "max_day=13:00, nights=1, lim_max=8, lim_min=2.5, amt=40. With no @BASE, at every base.",
        ),
    ] = None,
    smallest_fleet: Annotated[
        float | None,
        typer.Option(
            metavar="PERCENT",
            help="Search for the fewest trucks that deliver this much, today or under one --case.",
        ),
    ] = None,
    runs: Annotated[
        int | None, typer.Option(help="Seeds on each day; by default, enough for ten runs of a case.")
    ] = None,
    target: Annotated[
        Path | None,
        typer.Option(
            "--out", metavar="FILE", help="The answer: .html with its chart, .xlsx, or the runs' .csv."
        ),
    ] = None,
) -> None:
    """Compare changes to the fleet, the bases, the demand or the limits with today, over many days."""
    from brvrp.cli.many_runs import answer, load_days
    from brvrp.runs.experiments.cases import against_today
    from brvrp.runs.experiments.fleet_search import first_step

    if (not cases) if smallest_fleet is None else len(cases or ()) > 1:
        raise InputError.of(
            'give each change as in --case "trucks=+2", or give --smallest-fleet 99 and at most one --case',
            'informe cada mudança como em --case "trucks=+2", ou use --smallest-fleet 99 e até um --case',
        )
    days, settings = load_days(scenarios), chosen.settings()
    if smallest_fleet is None:
        design = against_today(days, cases or (), settings, runs=runs)
    else:
        design = first_step(days, smallest_fleet, settings, case=cases[0] if cases else None, runs=runs)
    answer(design, days, replace(setup, target=target), [*scenarios, chosen.file])


@command(
    "brvrp experiment recommend day1",
    "brvrp experiment recommend monday.xlsx tuesday.xlsx --solver ga --minutes 5 --out settings.json",
    under=commands,
    without="workers preset allocation seconds runs spread target dry_run",
)
def recommend(
    scenarios: Scenarios,
    setup: Setup,
    chosen: Searching,
    minutes: Annotated[float, typer.Option(help="About how long it should take in all.")] = 2,
    target: Annotated[
        Path | None,
        typer.Option("--out", metavar="FILE.json", help="Write settings with these limits, for --settings."),
    ] = None,
) -> None:
    """Recommend LimMax, LimMin and Amt for these days, and confirm them on fresh seeds."""
    from brvrp.cli.many_runs import conclude, follow, load_days, try_paths
    from brvrp.runs.experiments.recommending import Recommendation
    from brvrp.runs.experiments.screening import screening
    from brvrp.views.experiments.recommendation import sections

    own, days = replace(chosen, iterations=None, seed=None).settings(), load_days(scenarios)
    settings = own.replace(
        iterations=chosen.iterations, seed=own.seed if chosen.seed is None else chosen.seed
    )
    try_paths([target], [*scenarios, chosen.file])
    first = follow(lambda slots: screening(days, settings, minutes=minutes, slots=slots), days, setup)
    found = Recommendation(first, first.child())
    if found.rules and target:
        write_atomically(target, own.replace(rules=found.rules).model_dump_json(indent=1).encode())
    conclude(sections(found), found.stages, found.size)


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
