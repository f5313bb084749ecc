"""The product's two languages, with their number formats.

A message is written where it is used, in English and Portuguese together, so neither can go missing.
Users' text and numbers go in as named values, never into the templates:

    tr("{litres:,.0f} L unmet", "{litres:,.0f} L não entregues", litres=5000)
"""

import locale
import os
import re
import string
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from numbers import Real
from typing import Any, Literal, Self

Language = Literal["en", "pt"]

_language: ContextVar[Language | None] = ContextVar("language", default=None)
_SWAP_SEPARATORS = str.maketrans(",.", ".,")


def language() -> Language:
    """The language of this thread: the one last set, else that of `BRVRP_LANG`, else the system's."""
    if chosen := _language.get():
        return chosen
    name = os.environ.get("BRVRP_LANG") or locale.setlocale(locale.LC_CTYPE)
    return "pt" if name.lower().startswith(("pt", "portuguese")) else "en"


def set_language(chosen: Language) -> None:
    """Choose the language for the rest of this thread."""
    _language.set(chosen)


@contextmanager
def speaking(chosen: Language) -> Iterator[None]:
    """Choose the language for a block."""
    token = _language.set(chosen)
    try:
        yield
    finally:
        _language.reset(token)


class _Formatter(string.Formatter):
    def format_field(self, value: Any, format_spec: str) -> str:
        text = format(value, format_spec)
        return text.translate(_SWAP_SEPARATORS) if isinstance(value, Real) and language() == "pt" else text


def tr(en: str, pt: str, /, **values: Any) -> str:
    """The message in the current language. Braces are left alone when there are no values."""
    template = pt if language() == "pt" else en
    return _Formatter().format(template, **values) if values else template


@dataclass(frozen=True)
class Text:
    """A message kept in both languages, for when its reader is not yet known. `str()` picks one."""

    en: str
    pt: str

    @classmethod
    def of(cls, en: str, pt: str, /, **values: Any) -> Self:
        """Fill both templates, as `tr` does."""
        with speaking("en"):
            english = tr(en, pt, **values)
        with speaking("pt"):
            return cls(english, tr(en, pt, **values))

    def __str__(self) -> str:
        return tr(self.en, self.pt)


def number(value: float, decimals: int = 0) -> str:
    """`12,345.6` or `12.345,6`."""
    return _Formatter().format_field(round(value, decimals) + 0.0, f",.{decimals}f")


def typed_number(value: float | None) -> str:
    """As one types it, with no thousands mark: `12345.6` or `12345,6`. `None` is an empty box."""
    text = "" if value is None else _Formatter().format_field(value, "d" if type(value) is int else ".10f")
    return re.sub(r"[.,]0*$|(?<=[.,])(\d*?)0+$", r"\1", text)


def read_number(text: str) -> float | None:
    """A number with either decimal mark, or `None`. Only `1.250` and `1,250` depend on the language."""
    for thousands, point in (".,", ",.") if language() == "pt" else (",.", ".,"):
        grouped = rf"[1-9][0-9]{{0,2}}([{thousands}][0-9]{{3}})+"
        if re.fullmatch(rf"(?=.*[0-9])[+-]?({grouped}|[0-9]*)([{point}][0-9]*)?", text.strip()):
            return float(text.replace(thousands, "").replace(point, "."))
    return None


def clock(minutes: float) -> str:
    """Minutes after midnight as `07:30`, or `01:15 +1` on the next day."""
    days, rest = divmod(round(minutes), 1440)
    return f"{rest // 60:02d}:{rest % 60:02d}" + (f" {days:+d}" if days else "")
