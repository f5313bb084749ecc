"""The project's own shape."""

import ast
import re
import tomllib

import pytest
import typer.main

from brvrp.cli import app
from brvrp.io.bundle import ROOT

LAYERS = ["version", "text", "model", "solvers", "io", "analysis", "runs", "views", "ui", "cli"]


def imports(path):
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


@pytest.mark.parametrize("layer", LAYERS[2:-1])
def test_imports_point_down(layer):
    above = [f"brvrp.{name}." for name in LAYERS[LAYERS.index(layer) + 1 :]] + ["streamlit."] * (
        layer != "ui"
    )
    files = (ROOT / "brvrp" / layer).rglob("*.py")
    assert [
        (path.name, name) for path in files for name in imports(path) if f"{name}.".startswith((*above,))
    ] == []


def test_every_dependency_has_a_tested_version():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    wanted = [
        *project["dependencies"],
        *(d for extra in project["optional-dependencies"].values() for d in extra),
    ]
    pinned = re.findall(r"^([\w-]+)==", (ROOT / "constraints.txt").read_text("utf-8"), re.MULTILINE)
    assert {re.match(r"[\w-]+", name)[0] for name in wanted} - set(pinned) == {"brvrp"}


def test_links_in_the_docs_lead_somewhere():
    pages = [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]
    links = [
        (page, link)
        for page in pages
        for link in re.findall(r"\]\((?!http)([^)#]+)", page.read_text("utf-8"))
    ]
    assert [link for page, link in links if not (page.parent / link).exists()] == []


def test_every_command_is_in_the_docs():
    page, commands = (ROOT / "docs" / "commands.md").read_text("utf-8"), typer.main.get_command(app).commands
    names = [
        f"{name} {inner}".strip()
        for name, command in commands.items()
        if not command.hidden
        for inner in getattr(command, "commands", [""])
    ]
    assert "experiment sweep" in names
    assert [name for name in names if not re.search(f"`{name}[ `]", page)] == []
