"""The scripts, styles, templates and geography that travel inside maps and reports."""

from functools import cache
from importlib.resources import files


@cache
def asset(path: str) -> str:
    return files(__name__).joinpath(path).read_text(encoding="utf-8")
