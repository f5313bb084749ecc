"""`brvrp export`."""

from pathlib import Path
from typing import Annotated

import typer

from brvrp.cli import options
from brvrp.cli.days import load_day, takes_import_options, warn
from brvrp.cli.shell import ScenarioArgument, app, err, examples, out, refuse_overwriting
from brvrp.model import InputError, Scenario
from brvrp.text import tr

TariffOption = Annotated[
    Path | None, typer.Option(metavar="FILE", help="A sheet with the freight tariff. It implies --money.")
]


def with_tariff(day: Scenario, file: Path | None) -> Scenario:
    """Prints what the reader assumed, and probable mistakes."""
    from brvrp.analysis.slips.limits import tariff_slips
    from brvrp.runs.prices import read_tariff

    if not file:
        return day
    reading = read_tariff(file, day)
    warn([*reading.notes, *tariff_slips(reading.scenario)])
    return reading.scenario


@app.command(
    epilog=examples(
        "brvrp export day1 plan.json --out dispatch",
        "brvrp --lang pt export today.xlsx plan.json --out despacho.xlsx --out motoristas.html",
        "brvrp export day1-lawful plan.json --loading bays.html",
        "brvrp export day1 plan.json --truck T03 --truck T07 --out reprint.html",
    )
)
@takes_import_options
def export(
    scenario: ScenarioArgument,
    plan: Annotated[Path, typer.Argument(metavar="PLAN", help="The plan's .json file.")],
    targets: Annotated[
        list[Path] | None,
        typer.Option(
            "--out",
            metavar="TARGET",
            help="A workbook (.xlsx), the drivers' sheets (.html), the deliveries (.csv), all tables as CSV "
            "(.zip), a map (.geojson), the plan (.json), or a folder for all of them. May be repeated.",
        ),
    ] = None,
    loading: Annotated[
        Path | None,
        typer.Option(metavar="FILE.html", help="Each base's loading schedule and stock drawn, to print."),
    ] = None,
    carrier: Annotated[str | None, typer.Option(help="Only this carrier's trucks.")] = None,
    trucks: Annotated[
        list[str] | None, typer.Option("--truck", help="Only this truck. May be repeated.")
    ] = None,
    lawful: options.BrazilsRules = None,
    money: Annotated[bool, typer.Option("--money", help="Also write the carriers' pay and costs.")] = False,
    tariff: TariffOption = None,
    osrm: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="An OSRM server, for GeoJSON lines along the roads.")
    ] = None,
) -> None:
    """Write a plan as an Excel workbook, sheets for the drivers and the base, CSV or GeoJSON."""
    from brvrp.views import exports
    from brvrp.views.earnings import require_carrier, unpriced_note
    from brvrp.views.plan_view import PlanView

    if not targets and not loading:
        raise InputError.of(
            "say what to write with --out or --loading", "diga o que gravar com --out ou --loading"
        )
    refuse_overwriting(targets or (), [scenario, plan, tariff])
    planned = options.load_plan(plan, lawful)
    day = with_tariff(load_day(scenario, min_fill=planned.rules.min_fill), tariff)
    view, money = PlanView(day, planned), money or bool(tariff)
    view.report.refuse_another_days_plan()
    if carrier is not None:
        require_carrier(carrier, [day])
    view = view.only(carrier=carrier)
    if trucks:
        view = view.with_trips(
            [trip for name in dict.fromkeys(trucks) for trip in view.only(truck=name).trips]
        )
        view.trucks = [truck for truck in view.trucks if truck.id in trucks]
    if osrm:
        from brvrp.io.roads import fetch_shapes

        view.shapes = fetch_shapes(view.scenario, view.report, osrm)
    written = exports.export(
        view, None, *targets or (), loading=loading, money=money,
        approve=lambda paths: refuse_overwriting(paths, [scenario, plan, tariff]),
    )  # fmt: skip
    for path in written:
        out.print(str(path), soft_wrap=True)
    if money and (lacking := unpriced_note(view)):
        err.print(tr("Warning: {what}", "Aviso: {what}", what=lacking), soft_wrap=True)
    if view.violations:
        err.print(
            tr(
                "Warning: the plan breaks rules ({n:,}). `brvrp check` lists them.",
                "Aviso: o plano descumpre regras ({n:,}). `brvrp check` as lista.",
                n=len(view.violations),
            )
        )
