"""The `brvrp` command. Each module adds its commands, and imports heavy libraries only when they run."""

import sys
from importlib import import_module

from brvrp.cli.shell import app
from brvrp.model import InputError

COMMAND_MODULES = (
    "dashboard", "solve", "check", "bound", "convert", "score", "export", "replan", "week", "roads",
    "experiment", "carrier", "generate", "runs",
)  # fmt: skip
"""In the order of --help."""

for _name in COMMAND_MODULES:
    import_module(f"{__name__}.{_name}")


def main() -> None:
    """Run the command line. Bad input exits 2, with a line for each fault and no traceback."""
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="replace")  # a Windows pipe may not take every character
    try:
        app(prog_name="brvrp")
    except InputError as error:
        print(error, file=sys.stderr)
        sys.exit(2)
