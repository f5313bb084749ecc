"""HTML from the templates in assets/templates, where every value is escaped."""

from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined

from brvrp import text
from brvrp.io.atomic import write_atomically
from brvrp.views import labels, names, theme
from brvrp.views.assets import asset


class Html(str):
    """HTML text, which a notebook shows as a page would."""

    def _repr_html_(self) -> str:
        return str(self)

    def save(self, path: str | Path) -> None:
        """Write it to a file. The byte-order mark tells browsers its encoding."""
        write_atomically(path, self.encode("utf-8-sig"))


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
    environment.globals.update(
        tr=text.tr,
        clock=text.clock,
        number=text.number,
        labels=labels,
        names=names,
        theme=theme,
        stylesheet=stylesheet(),
    )
    return environment


def stylesheet() -> str:
    return f".brvrp{{{theme.CSS_VARIABLES}}}{asset('views.css')}"


def fragment(macro: str, *values: Any, large: bool = False, **options: Any) -> Html:
    """One macro of parts.html, with the styles that it needs. `large` is for projecting."""
    body = getattr(templates().get_template("parts.html").module, macro)(*values, **options)
    return Html(f'<div class="brvrp{" large" * large}"><style>{stylesheet()}</style>{body}</div>')


def text_table(rows: Sequence[Sequence[object]], text_columns: int | None = None) -> Html:
    """The first row is the heading. Columns after the first `text_columns` are numbers, set to the right."""
    return fragment("table", rows, len(rows[0]) if text_columns is None else text_columns)
