"""The immutable base of every model, and pydantic's errors put in plain words."""

import difflib
import re
from collections.abc import Iterator, Mapping
from numbers import Integral
from typing import Annotated, Any, Self, get_args

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationError, model_validator
from pydantic_core import ErrorDetails, PydanticCustomError

from brvrp.model.faults import Fault, FieldPath, InputError
from brvrp.text import Text

_NUMBER = ("must be a number, not {got}", "deve ser um número, não {got}")
_WHOLE = ("must be a whole number, not {got}", "deve ser um número inteiro, não {got}")
_BOOLEAN = ("must be true or false, not {got}", "deve ser verdadeiro ou falso, não {got}")
_OBJECT = ("must be an object with fields, not {got}", "deve ser um objeto com campos, não {got}")
REQUIRED = Text("is required", "é obrigatório")
_CAUSES = {
    "missing": (REQUIRED.en, REQUIRED.pt),
    "finite_number": ("must be a finite number, not {got}", "deve ser um número finito, não {got}"),
    "float_parsing": _NUMBER,
    "float_type": _NUMBER,
    "int_parsing": _WHOLE,
    "int_type": _WHOLE,
    "int_from_float": _WHOLE,
    "bool_parsing": _BOOLEAN,
    "bool_type": _BOOLEAN,
    "model_type": _OBJECT,
    "dict_type": _OBJECT,
    "string_type": ("must be text, not {got}", "deve ser um texto, não {got}"),
    "string_unicode": ("is not valid Unicode text", "não é um texto Unicode válido"),
    "tuple_type": ("must be a list, not {got}", "deve ser uma lista, não {got}"),
    "string_too_short": ("must not be empty", "não pode ficar vazio"),
    "string_too_long": ("is longer than {max_length:,} characters", "passa de {max_length:,} caracteres"),
    "too_short": ("needs at least {min_length} item(s)", "precisa de ao menos {min_length} item(ns)"),
    "too_long": (
        "has more than the limit of {max_length:,} items",
        "passa do limite de {max_length:,} itens",
    ),
    "greater_than": ("must be above {gt:,.12g}, not {got}", "deve ser maior que {gt:,.12g}, não {got}"),
    "greater_than_equal": (
        "must be at least {ge:,.12g}, not {got}",
        "deve ser no mínimo {ge:,.12g}, não {got}",
    ),
    "less_than_equal": ("must be at most {le:,.12g}, not {got}", "deve ser no máximo {le:,.12g}, não {got}"),
    "literal_error": ("must be {expected}, not {got}", "deve ser {expected_pt}, não {got}"),
}


def invalid(en: str, pt: str, /, **values: object) -> PydanticCustomError:
    """What a validator raises to refuse its value."""
    return refused([Fault(Text.of(en, pt, **values))])


def refused(faults: list[Fault]) -> PydanticCustomError:
    """What a validator raises for several faults, their paths counted from its own value."""
    return PydanticCustomError("refused", "{summary}", {"summary": str(InputError(faults)), "faults": faults})


def _not_a_boolean(value: Any) -> Any:
    if isinstance(value, bool):
        raise invalid(*_NUMBER, got=str(value).lower())
    return value


def _unambiguous(value: Any) -> Any:
    """As text, "5.000" is five thousand to a Brazilian and five to Python."""
    if isinstance(value, str) and re.fullmatch(r"\s*[1-9]\d{0,2}\.\d{3}\s*", value):
        raise invalid(*_NUMBER, got=repr(value))
    return value


def _plain(value: Any) -> Any:
    """An id may be a NumPy integer."""
    return int(value) if isinstance(value, Integral) and not isinstance(value, int) else value


Number = Annotated[float, BeforeValidator(_not_a_boolean)]
Quantity = Annotated[Number, BeforeValidator(_unambiguous)]
Whole = Annotated[int, BeforeValidator(_not_a_boolean)]
Id = Annotated[str, Field(min_length=1, max_length=200), BeforeValidator(_plain)]


class Model(BaseModel):
    """Immutable, checked when built, and strict about unknown fields."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, coerce_numbers_to_str=True)

    @classmethod
    def parse(cls, data: Any) -> Self:
        """Build from plain data, or raise an `InputError` with every fault."""
        try:
            return cls.model_validate(data)
        except ValidationError as error:
            raise InputError(dict.fromkeys(cls._faults(data, error))) from None

    def replace(self, **changes: Any) -> Self:
        """A checked copy with these fields changed."""
        return self.parse({**dict(self), **changes})

    @classmethod
    def _faults(cls, data: Any, error: ValidationError) -> Iterator[Fault]:
        details = error.errors(include_url=False)
        meant = {d["loc"]: _meant(cls, d["loc"]) for d in details if d["type"] == "extra_forbidden"}
        misspelt = {(*path[:-1], name) for path, name in meant.items()}
        failed_inside = {d["loc"][:depth] for d in details for depth in range(len(d["loc"]))}
        for detail in details:
            path = detail["loc"]
            if detail["type"] == "refused":
                for fault in detail["ctx"]["faults"]:
                    whole = (*path, *fault.path)
                    yield Fault(fault.cause, whole, item=item_at(data, whole))
            elif detail["type"] == "missing" and path in misspelt:
                continue
            elif not (detail["type"] == "too_short" and path in failed_inside):
                yield Fault(_cause(detail, meant.get(path)), path, item=item_at(data, path))


class Part(Model):
    """A part of a scenario, in which `null` is the same as absent."""

    @model_validator(mode="before")
    @classmethod
    def _null_is_absent(cls, data: Any) -> Any:
        if not isinstance(data, dict):
            return data
        return {key: value for key, value in data.items() if value is not None}


def item_at(data: Any, path: FieldPath) -> str | None:
    """The id of the row that a path such as `("orders", 3, "litres")` leads into."""
    try:
        return str(data[path[0]][path[1]]["id"])[:60]
    except (LookupError, TypeError):
        return None


def unknown_field(meant: str | None) -> Text:
    if meant:
        return Text.of("unknown field; is it '{name}'?", "campo desconhecido; seria '{name}'?", name=meant)
    return Text("unknown field", "campo desconhecido")


def _cause(detail: ErrorDetails, meant: str | None) -> Text:
    if detail["type"] == "extra_forbidden":
        return unknown_field(meant)
    if detail["type"] not in _CAUSES:
        return Text(detail["msg"], detail["msg"])
    context = detail.get("ctx", {})
    expected_pt = str(context.get("expected")).replace(" or ", " ou ")
    return Text.of(*_CAUSES[detail["type"]], got=_shown(detail["input"]), expected_pt=expected_pt, **context)


def _shown(value: Any) -> object:
    if isinstance(value, Mapping | list | tuple):
        return "{…}" if isinstance(value, Mapping) else "[…]"
    if isinstance(value, float):
        return int(value) if value.is_integer() and abs(value) < 1e15 else value
    return "null" if value is None else repr(value)[:60]


def _meant(model: type[BaseModel], path: FieldPath) -> str | None:
    """The field whose name is closest to the unknown one at the end of the path."""
    for step in path[:-1]:
        if step in model.model_fields:
            model = next(_models_in(model.model_fields[str(step)].annotation))
    close = difflib.get_close_matches(str(path[-1]).lower(), model.model_fields, n=1)
    return close[0] if close else None


def _models_in(annotation: Any) -> Iterator[type[BaseModel]]:
    for argument in get_args(annotation):
        yield from _models_in(argument)
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation
