"""What `solve` and `check` do differently for VRPLIB's .vrp and .sol files."""

from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Literal

import typer

from brvrp.cli.days import load_day
from brvrp.cli.shell import err
from brvrp.model import InputError, Plan, Scenario, Settings
from brvrp.text import tr

Rounding = Annotated[
    Literal["exact", "dimacs", "nearest"] | None,
    typer.Option(
        "--round",
        help="For a .vrp file: distances to three decimals (default), cut to one, or to whole numbers.",
    ),
]


def has_suffix(path: str | Path, *suffixes: str) -> bool:
    return Path(path).suffix.lower() in suffixes


def open_day(
    source: str, rounding: Rounding, adjust: Callable[[Settings], Settings] = lambda usual: usual
) -> tuple[Scenario, Settings]:
    """The day, and the usual settings for its kind of file as the command's options adjust them."""
    if has_suffix(source, ".vrp"):
        from brvrp.io import vrplib_files

        return vrplib_files.read_instance(source, rounding or "exact"), adjust(vrplib_files.SETTINGS)
    if rounding:
        raise InputError.of("--round is for .vrp files", "--round serve para arquivos .vrp", file=source)
    settings = adjust(Settings())
    return load_day(source, min_fill=settings.rules.min_fill), settings


def write_solution(scenario: Scenario, plan: Plan, target: Path, rounding: Rounding) -> None:
    """The format cannot tell of unmet demand, so such a plan is not written, and the command exits 1."""
    from brvrp.io import vrplib_solutions

    if plan.figures and plan.figures.unmet:
        words = (
            "No solution that serves every client was found, so {file} was not written. Try more --seconds.",
            "Não se achou solução que atenda a todos, e {file} não foi gravado. Tente mais --seconds.",
        )
        err.print(tr(*words, file=target))
        raise typer.Exit(1)
    vrplib_solutions.write_solution(scenario, plan, target, rounding or "exact")


def require_instance(source: str, solution: str | Path) -> None:
    if not has_suffix(source, ".vrp"):
        raise InputError.of(
            "a .sol file needs a .vrp instance", "um arquivo .sol pede uma instância .vrp", file=solution
        )
