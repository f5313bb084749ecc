"""`brvrp bound`."""

import json
from typing import Annotated

import typer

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
from brvrp.solvers import exact
from brvrp.solvers.exact import DEFAULT_SECONDS
from brvrp.text import tr
from brvrp.views.labels import working_day


@command(
    "brvrp bound day1",
    "brvrp bound today.xlsx --objective study --seconds 20 --json",
)
@takes_import_options
def bound(
    scenario: ScenarioArgument,
    chosen: options.Judging,
    seconds: Annotated[float, typer.Option(help="The most wall time, after start-up.")] = DEFAULT_SECONDS,
    as_json: Annotated[bool, typer.Option("--json", help='Print {"bound": ..., "unmet": ...}.')] = False,
) -> None:
    """Prove a score that no plan can beat, and the most that any plan delivers.

    Ctrl-C stops and gives what is proven so far."""
    settings = chosen.settings()
    day = load_day(scenario, min_fill=settings.rules.min_fill)
    with interruptible() as stop, progress_bar() as move:

        def show(proven: exact.Bound) -> None:
            if proven.state == "compiling":
                say_compiling()
            so_far = tr("lower bound {score:,.2f}", "limite inferior {score:,.2f}", score=proven.score)
            move(proven.seconds / max(seconds, 1), so_far)

        proven = exact.bound(day, settings, seconds=seconds, progress=show, stop=stop)
    if as_json:
        print(json.dumps(proven.to_json()))
        return
    out.print(day.name, style="bold")
    out.print(working_day(day, settings.rules))
    for sentence in proven.sentences(day.unit_litres):
        out.print(sentence)
