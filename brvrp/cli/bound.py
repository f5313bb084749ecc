"""`brvrp bound`."""

import json
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Annotated

import typer
from rich import progress as bars

from brvrp.cli import options
from brvrp.cli.days import load_day, takes_import_options
from brvrp.cli.shell import ScenarioArgument, app, err, examples, interruptible, out
from brvrp.solvers import exact
from brvrp.solvers.exact import DEFAULT_SECONDS
from brvrp.text import tr
from brvrp.views.labels import working_day


@app.command(
    epilog=examples(
        "brvrp bound day1",
        "brvrp bound today.xlsx --objective study --seconds 20 --json",
    )
)
@takes_import_options
def bound(
    scenario: ScenarioArgument,
    seconds: Annotated[float, typer.Option(help="The most wall time, after start-up.")] = DEFAULT_SECONDS,
    preset: options.Preset = None,
    objective: options.Objective = None,
    changes: options.Changes = None,
    settings_file: options.SettingsFile = None,
    lawful: options.BrazilsRules = None,
    as_json: Annotated[bool, typer.Option("--json", help='Print {"bound": ..., "unmet": ...}.')] = False,
) -> None:
    """Prove a score that no plan can beat, and the most that any plan delivers.

    Ctrl-C stops and gives what is proven so far."""
    settings = options.settings_from(settings_file, changes, None, lawful, preset=preset, objective=objective)
    day = load_day(scenario, min_fill=settings.rules.min_fill)
    with interruptible() as stop, _progress_bar(seconds) as show:
        proven = exact.bound(day, settings, seconds=seconds, progress=show, stop=stop)
    if as_json:
        print(json.dumps(proven.to_json()))
        return
    out.print(day.name, style="bold")
    out.print(working_day(day, settings.rules), soft_wrap=True)
    for sentence in proven.sentences(day.unit_litres):
        out.print(sentence, soft_wrap=True)


@contextmanager
def _progress_bar(seconds: float) -> Iterator[Callable[[exact.Bound], None]]:
    with bars.Progress(
        bars.BarColumn(), "{task.description}", console=err, transient=True, disable=not err.is_terminal
    ) as bar:
        line = bar.add_task("", total=seconds)

        def show(proven: exact.Bound) -> None:
            if proven.state == "compiling":
                err.print(
                    tr(
                        "Compiling for this machine. This happens once.",
                        "Compilando para esta máquina. Isso acontece uma vez.",
                    )
                )
            so_far = tr("lower bound {score:,.2f}", "limite inferior {score:,.2f}", score=proven.score)
            bar.update(line, completed=proven.seconds, description=so_far)

        yield show
