"""`brvrp score`."""

from pathlib import Path
from typing import Annotated

import typer

import brvrp
from brvrp.analysis.own_routes import plan_of_routes, read_routes
from brvrp.cli import options
from brvrp.cli.days import import_options, load_day, takes_import_options, warn
from brvrp.cli.shell import ScenarioArgument, command, out, refuse_overwriting
from brvrp.cli.summary import print_summary, print_violations
from brvrp.text import tr


@command(
    "brvrp score today.xlsx routes.xlsx",
    "brvrp score today.xlsx routes.csv --preset C2 --save --out manual.json",
)
@takes_import_options
def score(
    scenario: ScenarioArgument,
    chosen: options.Judging,
    routes: Annotated[
        Path,
        typer.Argument(help="A sheet with the columns truck, trip, client, product, litres and any base."),
    ],
    target: Annotated[
        Path | None, typer.Option("--out", metavar="PLAN.json", help="Where to write the plan.")
    ] = None,
    save: Annotated[
        bool, typer.Option("--save", help="Keep it as a run, to compare in the dashboard.")
    ] = False,
) -> None:
    """Score a planner's own routes, working out loads, times and breaks. Exits 1 if they break a rule."""
    settings = chosen.settings()
    refuse_overwriting([target], [scenario, routes, chosen.file])
    day = load_day(scenario, min_fill=settings.rules.min_fill)
    itinerary = read_routes(routes, day, import_options().arguments()["products"])
    warn(itinerary.notes)
    plan = plan_of_routes(day, itinerary, settings)
    report = brvrp.check(day, plan)
    if target:
        brvrp.save_plan(plan, target)
    print_summary(day, plan, report)
    print_violations(report)
    if save:
        from brvrp.runs.store import Store

        out.print(tr("Saved as run {id}.", "Salvo como a execução {id}.", id=str(Store().add(day, plan))))
    raise typer.Exit(0 if report.ok else 1)
