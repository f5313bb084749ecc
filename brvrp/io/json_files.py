"""Scenarios and plans as JSON."""

import json
from pathlib import Path
from typing import Any, TypeVar

from brvrp.io.atomic import write_atomically
from brvrp.model import Fault, InputError, Plan, Scenario
from brvrp.model.base import Model
from brvrp.text import Text

M = TypeVar("M", bound=Model)


def read_json(path: str | Path, model: type[M]) -> M:
    try:
        return model.parse(json.loads(Path(path).read_bytes()))
    except OSError as error:
        raise InputError.of(
            "cannot be read ({why})", "não pôde ser lido ({why})", file=path, why=error.strerror
        ) from None
    except json.JSONDecodeError as error:
        cause = Text.of("not valid JSON: {why}", "JSON inválido: {why}", why=error.msg)
        raise InputError([Fault(cause, file=str(path), row=error.lineno, column=str(error.colno))]) from None
    except InputError as error:
        raise error.in_file(path) from None


def _lines(data: dict[str, Any]) -> bytes:
    return (json.dumps(data, ensure_ascii=False, indent=1) + "\n").encode()


def scenario_json(scenario: Scenario) -> bytes:
    data = scenario.model_dump(mode="json", exclude_defaults=True)
    return _lines({"format": scenario.format, "travel": {}, **data})


def plan_json(plan: Plan) -> bytes:
    return _lines(plan.model_dump(mode="json"))


def load_plan(path: str | Path) -> Plan:
    """Read a plan file."""
    return read_json(path, Plan)


def save_plan(plan: Plan, path: str | Path) -> None:
    """Write a plan file."""
    write_atomically(path, plan_json(plan))
