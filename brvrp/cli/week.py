"""`brvrp carry` and `brvrp week`."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer
from rich.table import Table

import brvrp
from brvrp import io
from brvrp.analysis.carrying import Leftovers, held_up
from brvrp.cli import options
from brvrp.cli.days import (
    import_options,
    pairs,
    read_day,
    remember_profile,
    takes_import_options,
    warn,
    warnings_of,
)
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
from brvrp.io.atomic import check_writable, write_atomically
from brvrp.io.days import MOST_DAYS, read_days, read_litres, rested, with_own_ids
from brvrp.io.sheets.times import read_clock
from brvrp.model import InputError
from brvrp.runs.week import WORKBOOK, Days, Week, files_of, plan_week
from brvrp.solvers import Progress
from brvrp.text import clock, tr

if TYPE_CHECKING:
    from brvrp.views.week import WeekTable

MOST_LINES = 5
STOPPED = 130

Deduct = Annotated[
    bool,
    typer.Option("--deduct", help="Where a day has an order again in full, take off what was delivered."),
]


@command(
    "brvrp carry monday.json plan.json tuesday.xlsx --out tuesday.json",
    "brvrp carry monday.json plan.json orders.csv --delivered P17=0 --back T03=23:00 --out tuesday.json",
)
@takes_import_options
def carry(
    scenario: ScenarioArgument,
    plan: Annotated[Path, typer.Argument(metavar="PLAN", help="That day's plan.")],
    following: Annotated[
        str, typer.Argument(metavar="NEXT", help="The next day. Tables that it lacks come from SCENARIO.")
    ],
    target: Annotated[Path, typer.Option("--out", metavar="DAY", help="A .json, an .xlsx or a folder.")],
    delivered: Annotated[
        list[str] | None,
        typer.Option(metavar="ORDER=LITRES", help="What it really received. May be repeated."),
    ] = None,
    back: Annotated[
        list[str] | None,
        typer.Option(
            metavar="TRUCK=TIME", help="When it really came home: 23:00, '01:30 +1'. May be repeated."
        ),
    ] = None,
    days: Annotated[int, typer.Option(min=1, max=366, help="From a Friday to a Monday, 3.")] = 1,
    deduct: Deduct = False,
    as_driven: Annotated[bool, typer.Option("--as-driven", help="Accept a plan that breaks rules.")] = False,
    lawful: options.BrazilsRules = None,
) -> None:
    """Write the next day, with the orders and the trucks that a plan leaves over."""
    refuse_overwriting([target], [scenario, plan, following])
    planned, told = options.load_plan(plan, lawful), import_options()
    onto = told.day()
    today = io.read(scenario, onto, **replace(told, date=None).arguments()).scenario
    litres = _corrections(delivered, "--delivered", read_litres, "P17=5000")
    minutes = _corrections(back, "--back", read_clock, "T03=23:00")
    try:
        left = Leftovers.of(today, planned, delivered=litres, back=minutes, as_driven=as_driven)
    except InputError as error:
        raise error if litres or minutes else error.in_file(plan) from None
    reading = read_day(following, onto or rested(today), planned.rules.min_fill)
    renamed = with_own_ids(reading, today.orders)
    carried = left.into(renamed.scenario, days, deduct)
    brvrp.save(carried.day, target)
    warn([*renamed.notes[len(reading.notes) :], *carried.notes])
    words = "Carried: {litres:,.0f} L, in {n:,} order(s).", "Adiados: {litres:,.0f} L, em {n:,} pedido(s)."
    out.print(tr(*words, litres=sum(carried.orders.values()), n=len(carried.orders)))
    if carried.overdue:
        words = "Overdue, and left out: {ids}.", "Vencidos, e deixados de fora: {ids}."
        out.print(tr(*words, ids=", ".join(carried.overdue)))
    if trucks := ", ".join(f"{id} {clock(minute)}" for id, minute in held_up(carried.day).items()):
        out.print(tr("Free only from: {trucks}.", "Livres só a partir de: {trucks}.", trucks=trucks))
    out.print(tr("Written to {file}", "Gravado em {file}", file=target))


def _corrections(
    given: list[str] | None, option: str, read: Callable[[str], float | None], example: str
) -> dict[str, float]:
    found = {}
    for id, text in pairs(given, option).items():
        if (value := read(text)) is None:
            raise InputError.of(
                "{option} looks like {example}, not '{id}={text}'",
                "{option} tem a forma {example}, não '{id}={text}'",
                option=option,
                example=example,
                id=id,
                text=text,
            )
        found[id] = value
    return found


@command(
    "brvrp week monday.json tuesday.json wednesday.json --seconds 30 --out week",
    "brvrp week orders-of-the-week.xlsx --onto register.json --out week",
)
@takes_import_options
def week(
    scenarios: Annotated[
        list[str],
        typer.Argument(metavar="SCENARIO...", help="The days in order, or an export with several dates."),
    ],
    folder: Annotated[
        Path, typer.Option("--out", metavar="FOLDER", help="Gets 1-day.json, 1-plan.json, ... and week.xlsx.")
    ],
    chosen: options.Searching,
    deduct: Deduct = False,
) -> None:
    """Plan days in a row, each with what the one before leaves. The same command resumes a stopped week.

    The settings hold for each day. With --date, an export's earlier dates are left out.
    """
    from brvrp.views.week import week_tables, week_workbook

    told, settings = import_options(), chosen.settings()
    files = [file for number in range(1, MOST_DAYS + 1) for file in files_of(folder, number)]
    refuse_overwriting([folder / WORKBOOK, *files], [*scenarios, chosen.file])
    onto = told.day()
    dated = read_days(scenarios, onto, **told.arguments())
    found = (fault for _, reading in dated for fault in warnings_of(reading, settings.rules.min_fill))
    warn(list(dict.fromkeys(found)))
    remember_profile(scenarios[0], onto)
    days = Days.of(dated, settings, deduct)
    check_writable(folder / WORKBOOK)
    with interruptible() as stop, progress_bar(logged=True) as move:

        def show(number: int, progress: Progress) -> None:
            if progress.phase == "compiling":
                say_compiling()
            words = tr("day {n} of {all}", "dia {n} de {all}", n=number, all=len(dated))
            move((number - 1 + progress.fraction) / len(dated), words)

        planned = plan_week(days, folder, show, stop)
    warn(planned.notes)
    if planned:
        tables = week_tables(planned)
        write_atomically(folder / WORKBOOK, week_workbook(tables))
        _print(planned, tables)
        out.print(tr("Written to {file}", "Gravado em {file}", file=folder))
    if not planned.complete:
        words = (
            "Stopped after {n} of {all} days. The same command goes on from there.",
            "Interrompido após {n} de {all} dias. O mesmo comando continua dali.",
        )
        err.print(tr(*words, n=len(planned), all=planned.asked))
        raise typer.Exit(STOPPED)


def _print(planned: Week, tables: dict[str, "WeekTable"]) -> None:
    from brvrp.views.week import COLUMNS, week_totals

    if reused := sum(day.reused for day in planned):
        out.print(tr("Days already planned, and kept: {n}", "Dias já planejados, e mantidos: {n}", n=reused))
    _print_table(tables["days"], "day ordered brought delivered carried overdue trucks")
    if len(tables["bases"].rows) > len(planned):
        _print_table(tables["bases"], "day base ordered delivered carried overdue trucks")
    if any(row["longest_wait"] for row in tables["stations"].rows):
        _print_table(tables["stations"], "client longest_wait late waiting overdue", MOST_LINES)
    _print_table(tables["drivers"], "truck hours driving nights", MOST_LINES)
    totals = week_totals(planned, tables)
    out.print("\n" + "; ".join(f"{COLUMNS[k].name}: {COLUMNS[k].write(n)}" for k, n in totals.items()))


def _print_table(table: "WeekTable", keys: str, most: int | None = None) -> None:
    header, *rows = table.written(keys)
    shown = Table(box=None, header_style="bold", pad_edge=False, collapse_padding=True)
    for key, title in zip(keys.split(), header, strict=True):
        shown.add_column(
            title, justify="left" if key in ("day", "base", "client", "truck") else "right", overflow="fold"
        )
    for row in rows[:most]:
        shown.add_row(*row)
    out.print(f"\n{table.title}", style="bold")
    out.print(shown)
    if most and (more := len(rows[most:])):
        out.print(tr("… and {n:,} more, in {file}", "… e mais {n:,}, em {file}", n=more, file=WORKBOOK))
