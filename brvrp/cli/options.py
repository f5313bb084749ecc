"""Options that several commands take, and the settings that they add up to."""

from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any, Literal

import typer

from brvrp.io.json_files import read_json
from brvrp.model import BRAZIL, InputError, Plan, Rules, Settings

BrazilsRules = Annotated[
    bool | None,
    typer.Option(
        "--brazil-driver-rules/--no-brazil-driver-rules",
        help="Brazil's rest, meal and working day, where the day gives none. On by default, but a plan that "
        "is read keeps its own. --no-brazil-driver-rules turns them off.",
        rich_help_panel="Drivers",  # apart, as its long name would squeeze the others' help
    ),
]


@dataclass(frozen=True)
class Judging:
    """The options that set the rules and the score."""

    preset: Annotated[
        Literal["C1", "C2", "C3", "C4"] | None,
        typer.Option(
            help="C1 (default) and C3 keep the hop limit and cut factor on; C3 and C4 decode vertically."
        ),
    ] = None
    objective: Annotated[
        Literal["study", "service-first", "distance", "cost"] | None,
        typer.Option(
            help="service-first (default), study, distance, or cost, which needs prices.", metavar="NAME"
        ),
    ] = None
    lawful: BrazilsRules = None
    file: Annotated[
        str | None, typer.Option("--settings", metavar="FILE.json", help="Settings to start from.")
    ] = None
    changes: Annotated[
        list[str] | None,
        typer.Option(
            "--set",
            metavar="NAME=VALUE",
            help="Any other setting: lim_max=8, cut_factor=off, reserve=30, weights.share_gap=0.5, "
            "mutation_rate=0.1:0.4.",
        ),
    ] = None

    def settings(self, default: Settings | None = None) -> Settings:
        """The file's settings or the default ones, then the flags that were given, then each `--set`."""
        flags = {name: value for name, value in vars(self).items() if value is not None}
        settings = read_json(file, Settings) if (file := flags.pop("file", None)) else default or Settings()
        settings = settings.replace(rules=_with_driver(settings.rules, flags.pop("lawful", None)))
        changes = dict(map(_change, flags.pop("changes", ())))
        return settings.with_options(**flags | changes)


@dataclass(frozen=True)
class Searching(Judging):
    """With the options that set the solver and its budget."""

    solver: Annotated[
        Literal["hybrid", "ga", "mip"] | None,
        typer.Option(help="hybrid (default) is the strongest; ga and mip are the study's."),
    ] = None
    allocation: Annotated[
        Literal["A1", "A2", "A3"] | None,
        typer.Option(help="The GA's allocation: A1 (default) is the strictest."),
    ] = None
    seconds: Annotated[float | None, typer.Option(help="Wall time of the search, after start-up.")] = None
    iterations: Annotated[
        int | None,
        typer.Option(help="A budget that repeats exactly: GA generations, hybrid steps or MIP nodes."),
    ] = None
    seed: Annotated[
        int | None, typer.Option(help="Seed of the random choices, or the first; 0 by default.")
    ] = None
    workers: Annotated[int | None, typer.Option(help="Cores to use; all by default.")] = None


@dataclass(frozen=True)
class Setup:
    """The options that say how often and where an experiment runs, and where its results go."""

    runs: Annotated[
        int | None, typer.Option(help="Seeds to try: by default 25 in the study, 5 in a sweep, 1 in a batch.")
    ] = None
    target: Annotated[
        Path | None,
        typer.Option("--out", metavar="RUNS.csv", help="Where to write a row a run; .xlsx gives a workbook."),
    ] = None
    spread: Annotated[
        float | None,
        typer.Option(
            min=0, max=2, help="Spread of the times when each plan is replayed; 0.2 (20%) by default."
        ),
    ] = None
    scheduler: Annotated[
        str | None,
        typer.Option(metavar="ADDRESS", help="A Dask scheduler, as tcp://HOST:8786, on a trusted network."),
    ] = None
    at_once: Annotated[
        int | None,
        typer.Option("--workers", min=1, max=1024, help="Runs at once here; one a core by default."),
    ] = None
    fresh: Annotated[bool, typer.Option("--fresh", help="Do finished runs again, and reuse none.")] = False
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Only count the runs and estimate the time.")] = (
        False
    )


def load_plan(file: str | Path, lawful: bool | None) -> Plan:
    """Under its own rules, unless the option says otherwise."""
    plan = read_json(file, Plan)
    return plan.model_copy(update={"rules": _with_driver(plan.rules, lawful)})


def _with_driver(rules: Rules, lawful: bool | None) -> Rules:
    if lawful is None:
        return rules
    return rules.replace(driver=(dict(BRAZIL) | (rules.driver or BRAZIL).model_dump()) if lawful else None)


def _change(text: str) -> tuple[str, Any]:
    name, equals, value = (part.strip() for part in text.partition("="))
    if not equals:
        raise InputError.of(
            "--set needs NAME=VALUE, not {text!r}", "--set pede NOME=VALOR, não {text!r}", text=text
        )
    if value.lower() in ("off", "none", "null"):
        return name, None
    return name, value.split(":") if ":" in value or name.endswith(("crossovers", "mutations")) else value
