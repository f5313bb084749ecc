"""`brvrp solve`."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

import typer

import brvrp
from brvrp.cli import options
from brvrp.cli.benchmark_files import Rounding, has_suffix, open_day, require_instance, write_solution
from brvrp.cli.days import takes_import_options, warn
from brvrp.cli.shell import (
    ScenarioArgument,
    command,
    err,
    interruptible,
    out,
    progress_bar,
    refuse_overwriting,
    say_compiling,
)
from brvrp.cli.summary import print_summary
from brvrp.io.atomic import check_writable
from brvrp.io.json_files import plan_json
from brvrp.model import Fault, InputError, Plan, Scenario
from brvrp.runs.status import Status
from brvrp.runs.store import Point, Store
from brvrp.solvers import Progress
from brvrp.text import tr
from brvrp.views.labels import unused_weights


@command(
    "brvrp solve day1 --out plan.json",
    "brvrp solve today.xlsx --objective cost --seconds 30 --save",
    "brvrp solve today.xlsx --set max_day=780 --set reserve=30 --set weights.share_gap=0.5",
    "brvrp solve day2 --solver ga --preset C3 --seed 7 --set mutation_rate=0.1:0.4",
    "brvrp solve PR01.vrp --round exact --out PR01.sol",
)
@takes_import_options
def solve(
    scenario: ScenarioArgument,
    chosen: options.Searching,
    rounding: Rounding = None,
    target: Annotated[
        Path | None,
        typer.Option("--out", metavar="PLAN.json", help="Where to write the plan, or a .sol file."),
    ] = None,
    save: Annotated[bool, typer.Option("--save", help="Keep the run, for the dashboard to show.")] = False,
    name: Annotated[str | None, typer.Option(help="Keep the run under this name.")] = None,
) -> None:
    """Plan a day. Ctrl-C stops the search and keeps the best plan so far."""
    refuse_overwriting([target], [scenario, chosen.file])
    day, settings = open_day(scenario, rounding, chosen.settings)
    if target:
        _check_target(scenario, target)
    warn([Fault(cause) for cause in unused_weights(day, settings.weights)])
    keep, history = save or bool(name), list[Point]()

    with interruptible() as stop, search_bar() as show:

        def watch(progress: Progress) -> None:
            show(progress)
            due = progress.seconds > (1.1 * history[-1].seconds + 0.25 if history else 0)
            if keep and due and progress.plan.figures:
                history.append(Point(progress.seconds, progress.step, progress.plan.figures))

        plan = brvrp.solve(day, settings, progress=watch, stop=stop)
        status = Status.stopped if stop() else Status.done
        if status is Status.stopped:
            err.print(
                tr("Stopped. This is the best plan so far.", "Interrompido. Este é o melhor plano até aqui.")
            )
        if target and has_suffix(target, ".sol"):
            write_solution(day, plan, target, rounding)
        elif target:
            brvrp.save_plan(plan, target)
    print_summary(day, plan, brvrp.check(day, plan))
    if target:
        out.print(tr("Written to {file}", "Gravado em {file}", file=target))
    if keep:  # last, so that a store that cannot be written loses no plan
        run = _kept(day, plan, name, history, target, status)
        out.print(
            tr(
                "Kept as run {id}; see it with: brvrp app",
                "Guardado como execução {id}; veja com: brvrp app",
                id=run,
            )
        )


def _kept(
    day: Scenario, plan: Plan, name: str | None, history: list[Point], target: Path | None, status: Status
) -> int:
    try:
        return Store().add(day, plan, name, history=history, status=status)
    except InputError:
        if target is None:
            print(plan_json(plan).decode(), end="")
            err.print(tr("The plan is printed above.", "O plano está impresso acima."))
        raise


def _check_target(scenario: str, target: Path) -> None:
    """Refuse now what would lose the plan, or the day, after the search."""
    if has_suffix(target, ".sol"):
        require_instance(scenario, target)
    if has_suffix(target, ".xlsx", ".xls", ".ods", ".csv"):
        raise InputError.of(
            "a plan is written as .json; `brvrp export` turns it into spreadsheets",
            "um plano é gravado como .json; `brvrp export` o transforma em planilhas",
            file=target,
        )
    check_writable(target)


@contextmanager
def search_bar() -> Iterator[Callable[[Progress], None]]:
    with progress_bar() as move:

        def show(progress: Progress) -> None:
            if progress.phase == "compiling":
                say_compiling()
            move(
                progress.fraction,
                tr("best score {n:,.2f}", "melhor pontuação {n:,.2f}", n=progress.score or 0),
            )

        yield show
