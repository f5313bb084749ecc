"""The `brvrp` command. Each module here adds its commands, and imports heavy libraries only when run."""

import pkgutil
import sys
from importlib import import_module

from brvrp.cli.shell import app
from brvrp.model import InputError

for _module in pkgutil.iter_modules(__path__):
    import_module(f"{__name__}.{_module.name}")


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
