"""Reading the day that a command names: the options that say how, and the warnings."""

import inspect
from collections.abc import Callable, Sequence
from contextvars import ContextVar
from dataclasses import dataclass, fields
from functools import wraps
from typing import Annotated, Any

import typer

from brvrp import io
from brvrp.analysis.slips import find_slips
from brvrp.cli.shell import err, read_inputs
from brvrp.io.sheets.log import gathered
from brvrp.model import Fault, InputError, Scenario
from brvrp.text import tr

MOST_WARNINGS = 20


def _option(name: str, help: str, metavar: str | None = None) -> Any:
    return typer.Option(name, help=help, metavar=metavar, rich_help_panel="Reading spreadsheets")


@dataclass(frozen=True)
class ImportOptions:
    """What `takes_import_options` adds to a command."""

    onto: Annotated[
        str | None, _option("--onto", "Take the tables that the files lack from this day.", "SCENARIO")
    ] = None
    profile: Annotated[
        str | None,
        _option("--profile", "A saved import profile, its file, or 'none'. Default: one that fits.", "NAME"),
    ] = None
    save_profile: Annotated[
        str | None, _option("--save-profile", "Remember these answers for files of this layout.", "NAME")
    ] = None
    column: Annotated[
        list[str] | None, _option("--column", "What a title means; 'Title=' ignores it.", "TITLE=COLUMN")
    ] = None
    date: Annotated[
        str | None,
        _option("--date", "The day to plan: 2026-12-21, today, tomorrow, earliest, latest.", "DATE"),
    ] = None
    base: Annotated[
        str | None, _option("--base", "Plan only this base, with its orders and trucks.", "NAME")
    ] = None
    keep: Annotated[list[str] | None, _option("--keep", "Read the rows of this status.", "STATUS")] = None
    drop: Annotated[list[str] | None, _option("--drop", "Leave out the rows of this status.", "STATUS")] = (
        None
    )
    product: Annotated[
        list[str] | None,
        _option("--product", "The fuel that a name means; 'Name=' leaves it out.", "NAME=FUEL"),
    ] = None
    skip_hidden: Annotated[
        bool | None,
        _option("--skip-hidden/--no-skip-hidden", "Leave out hidden and filtered rows. Default: yes."),
    ] = None
    skip_struck: Annotated[
        bool | None, _option("--skip-struck/--no-skip-struck", "Leave out struck rows. Default: yes.")
    ] = None

    def day(self) -> Scenario | None:
        """The one that `--onto` names."""
        return io.read(self.onto).scenario if self.onto else None

    def arguments(self) -> dict[str, Any]:
        """For `io.read`."""
        return {
            "profile": io.Profile() if self.profile == "none" else self.profile,
            "columns": pairs(self.column, "--column"),
            "products": pairs(self.product, "--product"),
            "statuses": dict.fromkeys(self.keep or (), True) | dict.fromkeys(self.drop or (), False),
            "date": self.date,
            "base": self.base,
            "skip_hidden": self.skip_hidden,
            "skip_struck": self.skip_struck,
        }


def pairs(given: list[str] | None, option: str) -> dict[str, str]:
    for text in given or ():
        if "=" not in text:
            raise InputError.of(
                "{option} takes two names with = between them, not '{got}'",
                "{option} recebe dois nomes com = entre eles, não '{got}'",
                option=option,
                got=text,
            )
    return {
        name.strip(): meaning.strip() for name, _, meaning in (text.rpartition("=") for text in given or ())
    }


_options: ContextVar[ImportOptions | None] = ContextVar("import options", default=None)


def takes_import_options(command: Callable[..., None]) -> Callable[..., None]:
    """Gives a command the `ImportOptions`, which `load_day` then follows. It goes under `app.command`."""
    own = inspect.signature(command)
    added = [
        inspect.Parameter(
            field.name, inspect.Parameter.KEYWORD_ONLY, default=field.default, annotation=field.type
        )
        for field in fields(ImportOptions)
    ]

    @wraps(command)
    def run(*arguments: Any, **named: Any) -> None:
        options = ImportOptions(**{p.name: named.pop(p.name, p.default) for p in added})
        token, inputs = _options.set(options), read_inputs.set((options.onto, options.profile))
        try:
            command(*arguments, **named)
        finally:
            _options.reset(token)
            read_inputs.reset(inputs)

    run.__dict__["__signature__"] = own.replace(parameters=[*own.parameters.values(), *added])
    run.__annotations__ = command.__annotations__ | {p.name: p.annotation for p in added}
    return run


def import_options() -> ImportOptions:
    """Those that the running command was given."""
    return _options.get() or ImportOptions()


def load_day(source: str, onto: Scenario | None = None, min_fill: float = 1.0) -> Scenario:
    """As `brvrp.load`, and prints what the reader assumed, and probable mistakes, on standard error."""
    reading = read_day(source, onto, min_fill)
    tell_rows([account for account in reading.accounts if account.left_out])
    return reading.scenario


def read_day(source: str, onto: Scenario | None = None, min_fill: float = 1.0) -> io.Reading:
    options = import_options()
    onto = onto or options.day()
    reading = io.read(source, onto, **options.arguments())
    warn(warnings_of(reading, min_fill))
    remember_profile(source, onto)
    return reading


def warnings_of(reading: io.Reading, min_fill: float) -> list[Fault]:
    return [*reading.notes, *gathered(reading.located(find_slips(reading.scenario, min_fill)))]


def remember_profile(source: str, onto: Scenario | None) -> None:
    """If `--save-profile` was given."""
    options = import_options()
    if options.save_profile is not None:
        saved = io.Profiles().save(
            options.save_profile, io.inspect(source, onto, **options.arguments()).profile
        )
        done = tr(
            "Saved the profile '{name}', revision {n}. It will be used on files of this layout.",
            "Perfil '{name}' salvo, revisão {n}. Ele será usado nos arquivos com este leiaute.",
            name=saved.name,
            n=saved.revision,
        )
        err.print(done, soft_wrap=True)


def tell_rows(accounts: Sequence[io.Account]) -> None:
    for account in accounts:
        err.print("\n".join(account.lines()), soft_wrap=True)


def warn(warnings: Sequence[Fault]) -> None:
    for warning in warnings[:MOST_WARNINGS]:
        err.print(tr("Warning: {what}", "Aviso: {what}", what=warning), style="yellow", soft_wrap=True)
    if (more := len(warnings) - MOST_WARNINGS) > 0:
        err.print(tr("… and {n:,} more warnings", "… e mais {n:,} avisos", n=more), style="yellow")
