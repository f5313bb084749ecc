"""`brvrp check`."""

import json
from dataclasses import asdict
from typing import Annotated

import typer

import brvrp
from brvrp.cli import options
from brvrp.cli.benchmark_files import Rounding, has_suffix, open_day, require_instance
from brvrp.cli.days import takes_import_options
from brvrp.cli.shell import ScenarioArgument, command
from brvrp.cli.summary import print_summary, print_violations


@command("brvrp check day1 plan.json", "brvrp check today.xlsx plan.json --json")
@takes_import_options
def check(
    scenario: ScenarioArgument,
    plan_file: Annotated[str, typer.Argument(metavar="PLAN", help="A plan's .json file, or a .sol file.")],
    as_json: Annotated[
        bool, typer.Option("--json", help="Print the figures and violations as JSON.")
    ] = False,
    rounding: Rounding = None,
    lawful: options.BrazilsRules = None,
) -> None:
    """Work out a plan's figures and list the rules that it breaks. Exits 1 if it breaks any."""
    if has_suffix(plan_file, ".sol"):
        from brvrp.io.vrplib_solutions import read_solution

        day, _ = open_day(scenario, rounding)
        require_instance(scenario, plan_file)
        plan = read_solution(day, plan_file)
    else:
        plan = options.load_plan(plan_file, lawful)
        day, _ = open_day(scenario, rounding, lambda usual: usual.replace(rules=plan.rules))
    report = brvrp.check(day, plan)
    if as_json:
        lists = {
            name: [{**asdict(one), "cause": one.cause.name, "message": str(one)} for one in found]
            for name, found in (("violations", report.violations), ("overruns", report.overruns))
        }
        print(json.dumps(report.figures.model_dump() | lists))
    else:
        print_summary(day, plan, report)
        print_violations(report)
    raise typer.Exit(0 if report.ok else 1)
