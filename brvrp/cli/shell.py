"""What all commands share: the application, the consoles, and Ctrl-C."""

import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Annotated

import typer
from rich.console import Console

from brvrp.text import Language, set_language
from brvrp.version import __version__

app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)

# Users' names pass through these, so markup is off.
out = Console(markup=False, highlight=False, emoji=False)
err = Console(markup=False, highlight=False, emoji=False, stderr=True)

ScenarioArgument = Annotated[
    str,
    typer.Argument(
        metavar="SCENARIO",
        help="A .json file, a workbook, a folder of CSV files, or a sample day such as day1.",
    ),
]


def examples(*commands: str) -> str:
    """The closing lines of a command's --help."""
    return "\n\n".join(["Examples:", *commands])


@contextmanager
def interruptible() -> Iterator[Callable[[], bool]]:
    """Turn the first Ctrl-C into a request to stop, which the yielded function tells. A second one aborts."""
    asked = threading.Event()

    def ask(*_: object) -> None:
        asked.set()
        signal.signal(signal.SIGINT, signal.default_int_handler)

    previous = signal.signal(signal.SIGINT, ask)
    try:
        yield asked.is_set
    finally:
        signal.signal(signal.SIGINT, previous)


def _show_version(asked: bool) -> None:
    if asked:
        print(f"brvrp {__version__}")
        raise typer.Exit


@app.callback(epilog=examples("brvrp app", "brvrp solve day1 --out plan.json", "brvrp check day1 plan.json"))
def _options(
    lang: Annotated[Language | None, typer.Option(help="Language of messages; or set BRVRP_LANG.")] = None,
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Plan a day of fuel deliveries: compartmented tank trucks, several trips each, one base."""
    if lang:
        set_language(lang)
