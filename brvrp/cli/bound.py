"""`brvrp bound`."""

import json
from typing import Annotated

import typer

import brvrp
from brvrp.cli import options
from brvrp.cli.days import load_day, takes_import_options
from brvrp.cli.shell import (
    ScenarioArgument,
    command,
    interruptible,
    out,
    progress_bar,
    say_compiling,
)
from brvrp.cli.summary import print_violations
from brvrp.solvers import exact
from brvrp.solvers.exact import DEFAULT_SECONDS
from brvrp.text import tr
from brvrp.views.labels import working_day


@command(
    "brvrp bound day1",
    "brvrp bound day1 --plan plan.json",
    "brvrp bound today.xlsx --objective study --seconds 20 --json",
)
@takes_import_options
def bound(
    scenario: ScenarioArgument,
    chosen: options.Judging,
    seconds: Annotated[float, typer.Option(help="The most wall time, after start-up.")] = DEFAULT_SECONDS,
    plan_file: Annotated[
        str | None,
        typer.Option(
            "--plan", help="Set this plan beside the bound. Its rules and weights replace any others."
        ),
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help='Print {"bound": ..., "litres": ...}.')] = False,
) -> None:
    """Prove a score that no plan can beat, and the most that any plan delivers.

    Ctrl-C stops and gives what is proven so far."""
    settings, plan = chosen.settings(), options.load_plan(plan_file, None) if plan_file else None
    if plan:
        settings = settings.replace(rules=plan.rules, weights=plan.weights)
    day = load_day(scenario, min_fill=settings.rules.min_fill)
    report = brvrp.check(day, plan) if plan else None
    if report and not report.ok:
        print_violations(report)
        raise typer.Exit(1)
    with interruptible() as stop, progress_bar() as move:

        def show(proven: exact.Bound) -> None:
            if proven.state == "compiling":
                say_compiling()
            so_far = tr(
                "at most {litres:,.0f} L, lower bound {score:,.2f}",
                "no máximo {litres:,.0f} L, limite inferior {score:,.2f}",
                litres=proven.most_litres(day),
                score=proven.score,
            )
            move(proven.seconds / max(seconds, 1), so_far)

        proven = exact.bound(day, settings, seconds=seconds, progress=show, stop=stop)
    if as_json:
        print(json.dumps(proven.to_json() | {"litres": proven.most_litres(day)}))
        return
    out.print(day.name, style="bold")
    out.print(working_day(day, settings.rules))
    for sentence in proven.sentences(day.unit_litres):
        out.print(sentence)
    if report:
        out.print(proven.beside(day, report.figures), style="bold")
