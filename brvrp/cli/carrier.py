"""`brvrp carrier`."""

from pathlib import Path
from typing import Annotated

import typer

from brvrp.cli.experiment import Scenarios
from brvrp.cli.export import TariffOption, with_tariff
from brvrp.cli.options import Searching, Setup
from brvrp.cli.shell import command, out
from brvrp.model import InputError


@command(
    "brvrp carrier day1 day2 day3 --carrier 'Transportadora A' --preset C2 --new preset=C1",
    "brvrp carrier monday.xlsx --carrier Azul --new lim_max=8 --tariff frete.xlsx --out azul.html",
    without="workers spread target",
)
def carrier(
    scenarios: Scenarios,
    name: Annotated[str, typer.Option("--carrier", help="As in the table of trucks.")],
    setup: Setup,
    chosen: Searching,
    new: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME=VALUE", help="What the new settings change: as --set, or preset, or objective."
        ),
    ] = None,
    tariff: TariffOption = None,
    money: Annotated[bool, typer.Option("--money", help="Also show pay and margin.")] = False,
    target: Annotated[
        Path | None,
        typer.Option("--out", metavar="FILE.html", help="The carrier's report, with one of the new plans."),
    ] = None,
) -> None:
    """Tell what new settings gain or lose for a carrier, over days and seeds (ten by default).

    The other options give the reference settings. Every day is paid at the prices of the carrier's first.

    Finished runs are reused: after Ctrl-C, for another carrier, and for another tariff.
    """
    import pandas as pd

    from brvrp.cli.many_runs import announce, conclude, follow, load_days, try_paths
    from brvrp.runs.experiments.design import comparison
    from brvrp.views import PlanView, carrier_report, labels
    from brvrp.views.earnings import require_carrier
    from brvrp.views.experiments.report import Section
    from brvrp.views.pooled import SEEDS, carrier_comparison

    if not new:
        raise InputError.of(
            "say what changes with --new, such as --new lim_max=8",
            "diga o que muda com --new, por exemplo --new lim_max=8",
        )
    if target and target.suffix.lower() != ".html":
        raise InputError.of("the report is an .html file", "o relatório é um arquivo .html", file=target)
    reference, days, money = chosen.settings(), load_days(scenarios), money or bool(tariff)
    require_carrier(name, days.values())
    sides = {"reference": reference, "new": Searching(changes=new).settings(reference)}
    design = comparison(days, sides, runs=SEEDS if setup.runs is None else setup.runs)
    try_paths([target], [*scenarios, chosen.file, str(tariff or "")])
    place, day = next(
        (n, day) for n, day in enumerate(days.values()) if any((t.carrier or "") == name for t in day.trucks)
    )
    day = with_tariff(day, tariff)
    experiment = follow(lambda slots: announce(design, days, setup, slots), days, setup)
    if not experiment.complete:
        return conclude([], [experiment], design.size)
    found = carrier_comparison(experiment, name, prices=day, money=money)
    heading = [*found.heading[:-1], " "]
    table = pd.DataFrame([row[: len(heading)] for row in found.rows], columns=heading)
    title = f"{labels.carrier_name(name)}. {found.verdict}"
    conclude([Section(title, table, " ".join(found.notes))], [experiment], design.size)
    if target:
        view = PlanView(day, experiment.plan(design.numbers(1)[place][0]))
        carrier_report(view, name, pooled=experiment, money=money).save(target)
        out.print(str(target))
