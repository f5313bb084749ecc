"""`brvrp check`."""

import json
from dataclasses import asdict
from typing import Annotated

import typer

import brvrp
from brvrp.cli.shell import ScenarioArgument, app, examples, out
from brvrp.cli.summary import print_summary
from brvrp.text import tr


@app.command(epilog=examples("brvrp check day1 plan.json", "brvrp check today.xlsx plan.json --json"))
def check(
    scenario: ScenarioArgument,
    plan_file: Annotated[str, typer.Argument(metavar="PLAN", help="A plan's .json file.")],
    as_json: Annotated[
        bool, typer.Option("--json", help="Print the figures and violations as JSON.")
    ] = False,
) -> None:
    """Work out a plan's figures and list the rules that it breaks. Exits 1 if it breaks any."""
    day, plan = brvrp.load(scenario), brvrp.load_plan(plan_file)
    report = brvrp.check(day, plan)
    if as_json:
        violations = [{**asdict(v), "cause": v.cause.name, "message": str(v)} for v in report.violations]
        print(json.dumps({**report.figures.model_dump(), "violations": violations}))
    else:
        print_summary(day, plan, report)
        if report.ok:
            out.print(tr("The plan breaks no rule.", "O plano não viola nenhuma regra."), style="green")
        else:
            out.print(tr("Violations: {n}", "Violações: {n}", n=len(report.violations)), style="bold red")
        for violation in report.violations:
            out.print(f"  {violation}", soft_wrap=True)
    raise typer.Exit(0 if report.ok else 1)
