"""HTML from the templates in assets/templates, where every value is escaped."""

from collections.abc import Sequence
from functools import cache
from importlib.resources import files
from pathlib import Path
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined

from brvrp import text
from brvrp.io.atomic import write_atomically
from brvrp.views import labels, names, theme


class Html(str):
    """HTML text, which a notebook shows as a page would."""

    def _repr_html_(self) -> str:
        return str(self)

    def save(self, path: str | Path) -> None:
        """Write it to a file. The byte-order mark tells browsers its encoding."""
        write_atomically(path, self.encode("utf-8-sig"))


@cache
def asset(path: str) -> str:
    """A script, a style or geography that travels inside maps and reports."""
    return files("brvrp.views").joinpath(f"assets/{path}").read_text(encoding="utf-8")


@cache
def templates() -> Environment:
    environment = Environment(
        loader=PackageLoader("brvrp.views", "assets/templates"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
    )
    environment.globals.update(tr=text.tr, clock=text.clock, number=text.number, stylesheet=stylesheet())
    environment.globals.update(labels=labels, names=names, theme=theme)
    return environment


def stylesheet() -> str:
    return f".brvrp{{{theme.CSS_VARIABLES}}}{asset('views.css')}"


def page(template: str, **values: Any) -> Html:
    """A whole page that needs no other file."""
    return Html(templates().get_template(template).render(**values))


def macros() -> Any:
    return templates().get_template("parts.html").module


def fragment(macro: str, *values: Any, large: bool = False, **options: Any) -> Html:
    """One macro of parts.html, with the styles that it needs. `large` is for projecting."""
    body = getattr(macros(), macro)(*values, **options)
    return Html(f'<div class="brvrp{" large" * large}"><style>{stylesheet()}</style>{body}</div>')


def text_table(rows: Sequence[Sequence[object]], text_columns: int | None = None) -> Html:
    """The first row is the heading. Columns after the first `text_columns` are numbers, set to the right."""
    return fragment("table", rows, len(rows[0]) if text_columns is None else text_columns)
