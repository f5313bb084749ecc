"""`brvrp generate`."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from brvrp import io
from brvrp.cli.shell import app, examples, out
from brvrp.io.json_files import scenario_json
from brvrp.model.generate import BASES
from brvrp.model.generate import generate as generate_day
from brvrp.model.generate_rules import RULES
from brvrp.text import tr


@app.command(
    epilog=examples(
        "brvrp generate --clients 120 --seed 3 --out day.json",
        "brvrp generate --base cuiaba --tightness 1 --odd-compartments --out day.xlsx",
        "brvrp generate --rules driver,bays --short-fleet --out day.json",
        "brvrp generate --bases 4 --stock --nights --clients 200 --out day.json",
        "brvrp generate --base=-25.57,-49.38 --all-fields > day.json",
    )
)
def generate(
    base: Annotated[str, typer.Option(help=f"{', '.join(BASES)}, or any LAT,LON.")] = "betim",
    clients: Annotated[int, typer.Option("--clients", "--size", help="How many clients.")] = 80,
    tightness: Annotated[
        float, typer.Option(help="The share of the fleet's time that the orders need; near 1, some stay.")
    ] = 0.75,
    odd_compartments: Annotated[
        bool, typer.Option("--odd-compartments", help="Compartments and orders that are not whole units.")
    ] = False,
    all_fields: Annotated[
        bool, typer.Option("--all-fields", help="Add shifts, ready times and asymmetric road matrices.")
    ] = False,
    seed: Annotated[int, typer.Option(help="The same seed and options give the same day.")] = 0,
    target: Annotated[
        Path | None,
        typer.Option(
            "--out", metavar="DAY.json", help="A .json, an .xlsx or a folder; else JSON is printed."
        ),
    ] = None,
    rules: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME,...", help=f"Rules of a real base: all, or any of {', '.join(RULES)}."),
    ] = None,
    short_fleet: Annotated[
        bool, typer.Option("--short-fleet", help="Leave out a quarter of the trucks.")
    ] = False,
    bases: Annotated[int, typer.Option(help="How many bases; the others lie around --base.")] = 1,
    stock: Annotated[bool, typer.Option("--stock", help="Limit what each base holds.")] = False,
    nights: Annotated[
        bool, typer.Option("--nights", help="Farther towns, trucks that may sleep out, and due times.")
    ] = False,
) -> None:
    """Invent a synthetic day, for tests and experiments."""
    day = generate_day(
        base,
        clients,
        tightness,
        odd_compartments,
        all_fields,
        seed,
        rules=rules or (),
        short_fleet=short_fleet,
        bases=bases,
        stock=stock,
        nights=nights,
    )
    if target is None:
        sys.stdout.buffer.write(scenario_json(day))
        return
    io.save(day, target)
    summary = tr(
        "{target}: {clients:,} clients, {litres:,.0f} L, {trucks:,} trucks",
        "{target}: {clients:,} clientes, {litres:,.0f} L, {trucks:,} caminhões",
        target=target,
        clients=len(day.clients),
        litres=sum(order.litres for order in day.orders),
        trucks=len(day.trucks),
    )
    out.print(summary, soft_wrap=True)
