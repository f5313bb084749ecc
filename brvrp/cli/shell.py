"""What all commands share: the application, the consoles, and Ctrl-C."""

import signal
import threading
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path
from typing import Annotated

import typer
from rich.console import Console

from brvrp.model import InputError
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


read_inputs: ContextVar[Sequence[str | Path | None]] = ContextVar("inputs that options name", default=())


def refuse_overwriting(targets: Iterable[str | Path | None], sources: Iterable[str | Path | None]) -> None:
    """Refuse an output that is an input, a table of an input folder, or the folder of an input table."""
    inputs = list(map(Path, filter(None, [*sources, *read_inputs.get()])))
    for target in map(Path, filter(None, targets)):
        if any(_same(target, path) or _table_of(target, path) or _table_of(path, target) for path in inputs):
            raise InputError.of(
                "would overwrite an input of this command; choose another name",
                "sobrescreveria uma entrada deste comando; escolha outro nome",
                file=target,
            )


def _same(one: Path, other: Path) -> bool:
    with suppress(OSError, ValueError):
        return one.samefile(other)
    return False


def _table_of(file: Path, folder: Path) -> bool:
    return file.suffix.lower() == ".csv" and _same(file.parent, folder) and file.is_file()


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
