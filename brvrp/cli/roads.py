"""`brvrp roads`."""

from pathlib import Path
from typing import Annotated

import typer
from rich.progress import Progress

from brvrp.cli.days import load_day, takes_import_options, warn
from brvrp.cli.shell import ScenarioArgument, app, err, examples, out, refuse_overwriting
from brvrp.io import save
from brvrp.text import tr


@app.command(
    epilog=examples(
        "brvrp roads today.xlsx --osrm http://localhost:5000 --out today-roads.xlsx",
        "brvrp roads day1 --osrm localhost:5000 --time-factor 1.25 --out day1-roads.json",
    )
)
@takes_import_options
def roads(
    scenario: ScenarioArgument,
    osrm: Annotated[
        str,
        typer.Option(metavar="ADDRESS", envvar="BRVRP_OSRM", help="Your OSRM server. There is no default."),
    ],
    target: Annotated[
        Path,
        typer.Option("--out", metavar="TARGET", help="The new day: .json, .xlsx or a folder of CSV files."),
    ],
    time_factor: Annotated[
        float, typer.Option(help="Multiplies the times: a tanker is slower than a car.")
    ] = 1.0,
    max_gap_km: Annotated[
        float, typer.Option(min=0, help="The farthest that a place may lie from a road.")
    ] = 25,
    timeout: Annotated[float, typer.Option(min=0.01, max=3600, help="Seconds to wait for each answer.")] = 30,
    retries: Annotated[int, typer.Option(min=0, max=20, help="Further tries after a failure.")] = 3,
) -> None:
    """Fill a day's distances and times from an OSRM server, so that runs follow real roads, offline."""
    from brvrp.io.osrm import Osrm
    from brvrp.io.roads import fetch_roads

    refuse_overwriting([target], [scenario])
    server, day = Osrm(osrm, timeout=timeout, retries=retries), load_day(scenario)
    with Progress(console=err, transient=True, disable=not err.is_terminal) as bar:
        line = bar.add_task(tr("Asking the server", "Consultando o servidor"), total=1)
        found = fetch_roads(
            day, server, time_factor=time_factor, max_gap_km=max_gap_km,
            progress=lambda share: bar.update(line, completed=share),
        )  # fmt: skip
    save(found.scenario, target)
    warn(found.warnings)
    out.print(
        tr(
            "{path}: roads between {places:,} places. Pairs with no road: {gaps:,}.",
            "{path}: estradas entre {places:,} locais. Pares sem estrada: {gaps:,}.",
            path=target,
            places=len(day.places),
            gaps=sum(row.count(None) for row in found.scenario.travel.km or ()),
        ),
        soft_wrap=True,
    )
