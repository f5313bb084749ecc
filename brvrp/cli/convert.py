"""`brvrp convert`."""

from typing import Annotated

import typer

from brvrp import io
from brvrp.cli.days import read_day, takes_import_options, tell_rows
from brvrp.cli.shell import app, examples, out, refuse_overwriting
from brvrp.text import tr


@app.command(
    epilog=examples(
        "brvrp --lang pt convert day1 modelo.xlsx",
        "brvrp convert today.xlsx today.json",
        "brvrp convert today.json tables",
        "brvrp convert orders.csv today.json --onto yesterday.xlsx",
        "brvrp convert erp.csv today.json --onto yesterday.xlsx --date today --save-profile erp",
    )
)
@takes_import_options
def convert(
    source: Annotated[
        str, typer.Argument(help="A .json file, a workbook, a folder of CSV files, or a sample day.")
    ],
    target: Annotated[
        str, typer.Argument(help="A .json or .xlsx file; with no extension, a folder of CSV files.")
    ],
) -> None:
    """Convert a day among JSON, a workbook and CSV files, without loss, and warn of probable mistakes."""
    refuse_overwriting([target], [source])
    reading = read_day(source)
    tell_rows(reading.accounts)
    day = reading.scenario
    io.save(day, target)
    summary = tr(
        "{target}: {clients:,} clients, {orders:,} orders ({litres:,.0f} L), {trucks:,} trucks",
        "{target}: {clients:,} clientes, {orders:,} pedidos ({litres:,.0f} L), {trucks:,} caminhões",
        target=target,
        clients=len(day.clients),
        orders=len(day.orders),
        litres=sum(order.litres for order in day.orders),
        trucks=len(day.trucks),
    )
    out.print(summary, soft_wrap=True)
