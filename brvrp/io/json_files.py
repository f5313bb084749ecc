"""Scenarios, plans and settings as JSON."""

import json
import re
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any, TypeVar, get_args

from brvrp.io.atomic import write_atomically
from brvrp.io.files import File, read_file
from brvrp.model import Fault, InputError, Plan, Scenario, Settings
from brvrp.model.base import Model
from brvrp.model.faults import FieldPath
from brvrp.text import Text

M = TypeVar("M", bound=Model)

_KINDS: dict[type[Model], tuple[str, Text]] = {
    Scenario: ("clients", Text("a scenario", "um cenário")),
    Plan: ("routes", Text("a plan", "um plano")),
    Settings: ("", Text("settings", "configurações")),
}
"""The field by which each kind of file is known, and its name."""
_FORMAT = re.compile(r"(brvrp-[a-z]+)/(\d{1,9})")
_SYNTAX = {
    "Expecting value": "falta um valor",
    "Expecting property name enclosed in double quotes": "falta o nome de um campo, entre aspas duplas",
    "Expecting ',' delimiter": "falta uma vírgula",
    "Expecting ':' delimiter": "faltam os dois-pontos",
    "Unterminated string starting at": "um texto não fecha as aspas",
    "Extra data": "há texto depois do fim",
}


def read_json(source: str | Path | File, model: type[M]) -> M:
    """Read a file as this model, or raise an `InputError` that names the file."""
    file = read_file(source)
    try:
        data = _parse(file.text())
        _check_kind(data, model)
        return model.parse(data)
    except RecursionError:
        raise InputError.of(
            "is nested too deeply", "tem níveis de aninhamento demais", file=file.name
        ) from None
    except InputError as error:
        raise error.in_file(file.name) from None


def _parse(text: str) -> Any:
    if not text or text.isspace():
        raise InputError.of("the file is empty", "o arquivo está vazio")
    repeated: dict[int, list[str]] = {}

    def build(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        fields = dict(pairs)
        if len(fields) < len(pairs):
            repeated[id(fields)] = [key for key, n in Counter(key for key, _ in pairs).items() if n > 1]
        return fields

    try:
        data = json.loads(text, object_pairs_hook=build, parse_int=_whole)
    except json.JSONDecodeError as error:
        why = Text(error.msg.removesuffix(" at").lower(), _SYNTAX.get(error.msg, error.msg))
        cause = Text(f"not valid JSON: {why.en}", f"JSON inválido: {why.pt}")
        raise InputError([Fault(cause, row=error.lineno, column=str(error.colno))]) from None
    if repeated:
        cause = Text("this field is given twice", "este campo aparece duas vezes")
        raise InputError(Fault(cause, path) for path in _paths(data, repeated))
    return data


def _whole(digits: str) -> int | float:
    """Python refuses to parse a huge integer. As a float, it gets a fault that names its field."""
    return int(digits) if len(digits) < 40 else float(digits)


def _paths(data: Any, keys: dict[int, list[str]], path: FieldPath = ()) -> Iterator[FieldPath]:
    yield from ((*path, key) for key in keys.get(id(data), ()))
    if isinstance(data, dict | list):
        for step, inner in data.items() if isinstance(data, dict) else enumerate(data):
            if isinstance(inner, dict | list):
                yield from _paths(inner, keys, (*path, step))


def _check_kind(data: Any, model: type[Model]) -> None:
    """One clear fault for the wrong kind of file or a newer format, in place of one for each field."""
    if not isinstance(data, dict) or model not in _KINDS:
        return
    own_field, wanted = _KINDS[model]
    for field, found in _KINDS.values():
        if field and field in data and not (own_field and own_field in data):
            raise InputError(
                [Fault(Text(f"holds {found.en}, not {wanted.en}", f"contém {found.pt}, não {wanted.pt}"))]
            )
    if "format" in model.model_fields:
        check_version(data.get("format"), get_args(model.model_fields["format"].annotation)[-1])


def check_version(found: object, known: str) -> None:
    """Refuse a file whose format is a later version of the known one."""
    theirs, ours = _FORMAT.fullmatch(str(found)), _FORMAT.fullmatch(known)
    if theirs and ours and theirs[1] == ours[1] and int(theirs[2]) > int(ours[2]):
        raise InputError.of(
            "has the format {found}, and this brvrp reads up to {known}: update brvrp",
            "tem o formato {found}, e este brvrp lê até {known}: atualize o brvrp",
            found=found,
            known=known,
        )


_OPENED = {"bases", "clients", "orders", "trucks", "travel", "km", "minutes", "routes", "trips", "notes"}
"""Fields whose items get a line each. All else is written on one line."""


def _laid_out(value: Any, opened: bool, indent: str) -> str:
    if not (opened and value and isinstance(value, dict | list)):
        return json.dumps(value, ensure_ascii=False)
    inner = f"{indent} "
    if isinstance(value, list):
        lines = [_laid_out(item, isinstance(item, dict) and "trips" in item, inner) for item in value]
    else:
        lines = [f'"{key}": {_laid_out(item, key in _OPENED, inner)}' for key, item in value.items()]
    first, last = "[]" if isinstance(value, list) else "{}"
    return f"{first}\n{inner}" + f",\n{inner}".join(lines) + f"\n{indent}{last}"


def _tidy(value: Any) -> Any:
    """Whole numbers without their `.0`."""
    if isinstance(value, float):
        return int(value) if value.is_integer() and abs(value) < 1e15 else value
    if isinstance(value, dict):
        return {key: _tidy(item) for key, item in value.items()}
    return list(map(_tidy, value)) if isinstance(value, list) else value


def _file_of(data: dict[str, Any]) -> bytes:
    return f"{_laid_out(data, True, '')}\n".encode()


def scenario_json(scenario: Scenario) -> bytes:
    """A scenario file: a client, order, truck or matrix row a line, and no field that has its default."""
    given = scenario.model_dump(mode="json", exclude_defaults=True)
    data = {"format": scenario.format, "travel": {}, **given}
    names = sorted(Scenario.model_fields, key=lambda name: name in _OPENED)
    return _file_of(_tidy({name: data[name] for name in names if name in data}))


def plan_json(plan: Plan) -> bytes:
    """A plan file, a trip a line."""
    data = plan.model_dump(mode="json", exclude={"routes"})
    routes = plan.model_dump(mode="json", include={"routes"}, exclude_defaults=True)
    return _file_of(data | _tidy(routes))


def load_plan(path: str | Path) -> Plan:
    """Read a plan file."""
    return read_json(path, Plan)


def save_plan(plan: Plan, path: str | Path) -> None:
    """Write a plan file."""
    write_atomically(path, plan_json(plan))
