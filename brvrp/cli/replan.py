"""`brvrp replan`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

import brvrp
from brvrp import io
from brvrp.cli import options
from brvrp.cli.days import load_day, takes_import_options, warn
from brvrp.cli.shell import ScenarioArgument, command, interruptible, out, refuse_overwriting
from brvrp.cli.solve import search_bar
from brvrp.cli.summary import print_summary, print_violations
from brvrp.model import InputError
from brvrp.text import tr

if TYPE_CHECKING:
    from brvrp.analysis.replan import Replanned

MOST_TRIPS_SHOWN = 60
NEWS = "What changed"


def _news(name: str, metavar: str, help: str) -> Any:
    return typer.Option(name, metavar=metavar, help=help, rich_help_panel=NEWS)


@command(
    "brvrp replan day1 plan.json --at 10:30 --cancel P0042 --out-of-service T07 --out plan2.json",
    "brvrp replan today.xlsx plan.json --at 9h --late T07:50 --add new.xlsx --lock T03 --out plan2.json",
    "brvrp replan plan2-day.json plan2.json --at 14:00 --order C012:Etanol:5000 --out plan3.json",
    without="solver allocation file",
)
@takes_import_options
def replan(
    scenario: ScenarioArgument,
    chosen: options.Searching,
    plan: Annotated[Path, typer.Argument(metavar="PLAN", help="The .json file of the plan being driven.")],
    at: Annotated[
        str, _news("--at", "HH:MM", "The time now. Trips that began loading before it are frozen.")
    ],
    files: Annotated[
        list[Path] | None,
        _news("--add", "FILE", "A spreadsheet of new or changed orders, clients or trucks."),
    ] = None,
    typed: Annotated[
        list[str] | None, _news("--order", "CLIENT:PRODUCT:LITRES", "A new order. Add :urgent if it is.")
    ] = None,
    cancelled: Annotated[list[str] | None, _news("--cancel", "ORDER", "A cancelled order.")] = None,
    out_of_service: Annotated[
        list[str] | None, _news("--out-of-service", "TRUCK", "It finishes its trip, and makes no other.")
    ] = None,
    broken_down: Annotated[
        list[str] | None,
        _news("--broken-down", "TRUCK", "It stops now; the rest of its trip is planned again."),
    ] = None,
    back: Annotated[
        list[str] | None, _news("--back-in-service", "TRUCK", "It was out, and can take trips again.")
    ] = None,
    late: Annotated[
        list[str] | None, _news("--late", "TRUCK:MINUTES", "It is running this far behind the plan.")
    ] = None,
    locks: Annotated[
        list[str] | None,
        _news("--lock", "TRUCK[:TRIP]", "Keep this trip, or all of the truck's, as planned."),
    ] = None,
    unlocks: Annotated[list[str] | None, _news("--unlock", "TRUCK[:TRIP]", "Let it change again.")] = None,
    closed: Annotated[list[str] | None, _news("--base-closed", "BASE", "It loads nothing more.")] = None,
    shortages: Annotated[
        list[str] | None, _news("--out-of-stock", "BASE:PRODUCT", "The base has run out of it.")
    ] = None,
    reopened: Annotated[
        list[str] | None, _news("--base-reopened", "BASE", "It is open again, and has its stock.")
    ] = None,
    keep_km: Annotated[
        float, typer.Option(help="Driving that it is worth to keep a client on its truck.")
    ] = 30,
    osrm: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="An OSRM server for the roads to new clients.")
    ] = None,
    target: Annotated[
        Path | None, typer.Option("--out", metavar="PLAN.json", help="Where to write the new plan.")
    ] = None,
    day_target: Annotated[
        Path | None,
        typer.Option(
            "--out-day", metavar="DAY", help="Where to write the changed day; PLAN-day.json by default."
        ),
    ] = None,
    save: Annotated[bool, typer.Option("--save", help="Keep both plans as runs, for the dashboard.")] = False,
) -> None:
    """Plan the rest of a day that has changed. The rules and weights are the old plan's, unless given.

    Every option under "What changed" but --at may be repeated.
    """
    from brvrp.analysis import replan as replanning
    from brvrp.analysis.replan import news

    old = brvrp.load_plan(plan)
    day_target = day_target or (target.parent / f"{target.stem}-day.json" if target else None)
    refuse_overwriting([target, day_target], [scenario, plan, *(files or ())])
    if target and day_target and target.resolve() == day_target.resolve():
        raise InputError.of("--out and --out-day must differ", "--out e --out-day devem ser diferentes")
    settings = chosen.settings(replanning.settings_for(old))
    day = load_day(scenario, min_fill=settings.rules.min_fill)
    told = replanning.Changes(
        at=news.read_time(at),
        cancelled=cancelled or (),
        out_of_service=out_of_service or (),
        broken_down=broken_down or (),
        late=news.read_delays(late or ()),
        locked=[trip for text in locks or () for trip in news.read_lock(text, old)],
        unlocked=[trip for text in unlocks or () for trip in news.read_lock(text, old)],
        back_in_service=back or (),
        closed=closed or (),
        out_of_stock=[news.read_shortage(text, day) for text in shortages or ()],
        reopened=reopened or (),
    )
    told, remarks = news.with_files(told, day, files or ())
    warn(remarks)
    told = news.with_typed_orders(told, day, [news.read_order(text) for text in typed or ()])
    if files:
        out.print(news.tally(told))
    with interruptible() as stop, search_bar() as show:
        new = replanning.replan(
            day, old, told, settings, keep_km=keep_km, osrm=osrm, progress=show, stop=stop
        )
    report = brvrp.check(new.scenario, new.plan)
    print_summary(new.scenario, new.plan, report)
    if report.overruns:
        print_violations(report)
    _print_difference(new)
    _write(new, target, day_target)
    if save:
        from brvrp.runs.status import Status
        from brvrp.runs.store import Store

        store, status = Store(), Status.stopped if stop() else Status.done
        before = store.add(day, old)
        name = news.run_name(store.run(before).name, told.at)
        after = store.add(new.scenario, new.plan, name, parent=before, status=status)
        ids = {"a": str(before), "b": str(after)}
        out.print(tr("Saved as runs {a} and {b}.", "Guardados como execuções {a} e {b}.", **ids))


def _write(new: "Replanned", target: Path | None, day_target: Path | None) -> None:
    if target:
        brvrp.save_plan(new.plan, target)
    if day_target:
        io.save(new.scenario, day_target)
        out.print(
            tr(
                "\nThe new plan goes with the changed day, {day}: use that to check, export or replan it.",
                "\nO novo plano acompanha o dia alterado, {day}: use-o ao conferir, exportar ou replanejar.",
                day=day_target,
            ),
        )


def _print_difference(new: "Replanned") -> None:
    from brvrp.views.labels import figures_for

    difference, unit = new.difference, new.scenario.unit_litres
    out.print(tr("\nWhat changed", "\nO que mudou"), style="bold")
    lines = [str(incident) for incident in new.plan.dispatch.in_force()]
    for key, label in figures_for(new.scenario).items():
        before, after = (
            label.show(getattr(side, key), unit) for side in (difference.before, difference.after)
        )
        if before != after:
            lines.append(
                tr("{name}: from {a} to {b}", "{name}: de {a} para {b}", name=label.name, a=before, b=after)
            )
    lines.append(
        tr(
            "Trips as before: {same:,}; different: {other:,}. Clients with other trucks: {clients:,}.",
            "Viagens mantidas: {same:,}; diferentes: {other:,}. Clientes com outros caminhões: {clients:,}.",
            same=difference.unchanged_trips, other=len(difference.trips), clients=len(difference.clients),
        )
    )  # fmt: skip
    lines += [f"  {change}" for change in difference.trips[:MOST_TRIPS_SHOWN]]
    lines += ["  …"] * (len(difference.trips) > MOST_TRIPS_SHOWN)
    if difference.trucks:
        trucks = ", ".join(difference.trucks)
        lines.append(tr("Drivers to tell: {trucks}", "Motoristas a avisar: {trucks}", trucks=trucks))
    out.print("\n".join(lines))
