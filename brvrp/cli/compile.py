"""`brvrp compile`."""

from typing import Annotated

import typer

from brvrp.cli.shell import app, examples, out
from brvrp.text import tr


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
