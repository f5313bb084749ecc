"""What all commands share: the application, the consoles, and Ctrl-C."""

import inspect
import signal
import threading
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from dataclasses import fields, is_dataclass
from functools import wraps
from pathlib import Path
from typing import Annotated, Any

import typer
from rich import progress as bars
from rich.console import Console

from brvrp.model import InputError
from brvrp.text import Language, set_language, tr
from brvrp.version import __version__

LOG_SECONDS = 10
Command = Callable[..., None]

app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)

# Users' names pass through these, so markup is off.
out = Console(markup=False, highlight=False, emoji=False, soft_wrap=True)
err = Console(markup=False, highlight=False, emoji=False, soft_wrap=True, stderr=True)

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


def command(*shown: str, under: typer.Typer = app, without: str = "") -> Callable[[Command], Command]:
    """Add a command, with these examples.

    An argument that is a dataclass stands for a group of options: its fields, but those named in `without`.
    """

    def add(function: Command) -> Command:
        own, parameters, groups = inspect.signature(function), [], {}
        for one in own.parameters.values():
            if isinstance(group := one.annotation, type) and is_dataclass(group):
                taken = [field for field in fields(group) if field.name not in without.split()]
                groups[one.name] = group, [field.name for field in taken]
                parameters += [one.replace(name=f.name, default=f.default, annotation=f.type) for f in taken]
            else:
                parameters.append(one)

        @wraps(function)
        def run(**given: Any) -> None:
            made = {
                name: group(**{n: given.pop(n) for n in names}) for name, (group, names) in groups.items()
            }
            function(**given, **made)

        run.__dict__["__signature__"] = inspect.Signature(
            [p.replace(kind=p.KEYWORD_ONLY) for p in parameters]
        )
        run.__annotations__ = {one.name: one.annotation for one in parameters}
        return under.command(epilog=examples(*shown))(run)

    return add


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


@contextmanager
def progress_bar(logged: bool = False) -> Iterator[Callable[[float, str], None]]:
    """A bar on standard error, and the callback that gives it a fraction and a text.

    Where a bar cannot move, as in a file, a `logged` one writes its text every `LOG_SECONDS`.
    """
    columns = (bars.BarColumn(), bars.TaskProgressColumn(), bars.TimeElapsedColumn(), "{task.description}")
    next_log = time.monotonic() + LOG_SECONDS
    with bars.Progress(*columns, console=err, transient=True, disable=not err.is_terminal) as bar:
        line = bar.add_task("", total=1)

        def move(fraction: float, text: str) -> None:
            nonlocal next_log
            bar.update(line, completed=fraction, description=text)
            if logged and not err.is_terminal and time.monotonic() >= next_log:
                next_log = time.monotonic() + LOG_SECONDS
                err.print(text)

        yield move


def say_compiling() -> None:
    err.print(
        tr(
            "Compiling the solver for this machine. This happens once.",
            "Compilando o solver para esta máquina. Isso acontece uma vez.",
        )
    )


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
    """Plan a day of fuel deliveries: compartmented tank trucks, with several trips each."""
    if lang:
        set_language(lang)
