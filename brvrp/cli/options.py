"""Options that several commands take, and the settings that they add up to."""

from pathlib import Path
from typing import Annotated, Any, Literal

import typer

from brvrp.io.json_files import read_json
from brvrp.model import BRAZIL, InputError, Plan, Rules, Settings

Solver = Annotated[
    Literal["hybrid", "ga", "mip"] | None,
    typer.Option(help="hybrid (default) is the strongest; ga and mip are the study's."),
]
Preset = Annotated[
    Literal["C1", "C2", "C3", "C4"] | None,
    typer.Option(
        help="C1 (default) and C3 keep the hop limit and cut factor on; C3 and C4 decode vertically."
    ),
]
Allocation = Annotated[
    Literal["A1", "A2", "A3"] | None, typer.Option(help="The GA's allocation: A1 (default) is the strictest.")
]
Objective = Annotated[
    Literal["study", "service-first", "distance", "cost"] | None,
    typer.Option(help="The weights of the score; service-first by default. cost needs the trucks' costs."),
]
Seconds = Annotated[float | None, typer.Option(help="Wall time of the search, after start-up.")]
Iterations = Annotated[
    int | None, typer.Option(help="A budget that repeats exactly: GA generations, hybrid steps or MIP nodes.")
]
Seed = Annotated[int | None, typer.Option(help="Seed of the random choices; 0 by default.")]
Workers = Annotated[int | None, typer.Option(help="Cores to use; all by default.")]
BrazilsRules = Annotated[
    bool | None,
    typer.Option(
        "--brazil-driver-rules/--no-brazil-driver-rules",
        help="Brazil's rest, meal and working day, wherever the day gives none. New plans have them by "
        "default; a plan that is read has the rules that it carries.",
    ),
]
SettingsFile = Annotated[
    str | None, typer.Option("--settings", metavar="FILE.json", help="Settings to start from.")
]
Changes = Annotated[
    list[str] | None,
    typer.Option(
        "--set",
        metavar="NAME=VALUE",
        help="Any other setting: lim_max=8, cut_factor=off, reserve=30, weights.share_gap=0.5, "
        "mutation_rate=0.1:0.4.",
    ),
]


def settings_from(
    file: str | None = None,
    changes: list[str] | None = None,
    default: Settings | None = None,
    lawful: bool | None = None,
    **flags: Any,
) -> Settings:
    """The file's settings or the default ones, then the flags that were given, then each `--set`."""
    settings = read_json(file, Settings) if file else default or Settings()
    options = {name: value for name, value in flags.items() if value is not None}
    settings = settings.replace(rules=_with_driver(settings.rules, lawful))
    return settings.with_options(**options | dict(map(_change, changes or ())))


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
