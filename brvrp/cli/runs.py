"""`brvrp runs` and `compile`, and the hidden command that a background job runs."""

from datetime import datetime
from typing import Annotated

import typer
from rich.table import Table

from brvrp.cli.shell import app, examples, out
from brvrp.text import number, tr


@app.command(epilog=examples("brvrp solve day1 --save", "brvrp runs"))
def runs() -> None:
    """List the runs that the dashboard shows, and say where they are kept."""
    from brvrp.runs.jobs import Jobs
    from brvrp.runs.store import Store

    store = Store()
    Jobs(store).tend()
    table = Table("#", tr("Name", "Nome"), tr("Created", "Criada em"), tr("Status", "Situação"), box=None)
    table.add_column(tr("Score", "Pontuação"), justify="right")
    for run in reversed(store.runs()):
        created = f"{datetime.fromtimestamp(run.created):%Y-%m-%d %H:%M}"
        score = number(run.figures.score, 2) if run.figures else ""
        table.add_row(str(run.id), run.name, created, str(run.status.value), score)
    out.print(table if table.rows else tr("No runs yet.", "Ainda não há execuções."))
    out.print(tr("Kept in {path}", "Guardadas em {path}", path=store.path))


@app.command("compile", epilog=examples("brvrp compile", "brvrp compile --background"))
def compile_now(
    background: Annotated[bool, typer.Option("--background", help="Start it, and do not wait.")] = False,
) -> None:
    """Compile the solvers for this computer now, so that the first search need not."""
    from brvrp.runs.compiling import compile_in_background, compile_solvers
    from brvrp.solvers.compiler import cache_folder

    if background:
        compile_in_background()
    else:
        compile_solvers()
        out.print(tr("Compiled into {path}", "Compilado em {path}", path=cache_folder()))


@app.command(hidden=True)
def job(id: int) -> None:
    """Do one job of the queue. The dashboard starts this."""
    from brvrp.runs.store import Store
    from brvrp.runs.worker import perform

    perform(Store(), id)
