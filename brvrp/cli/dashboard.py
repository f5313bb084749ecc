"""`brvrp app`."""

import signal
import socket
import sys
from importlib import import_module
from typing import Annotated

import typer

from brvrp.cli.shell import app, examples
from brvrp.io.bundle import ROOT
from brvrp.model import InputError

_SLOW_TO_LOAD = ("pandas", "pyarrow", "folium")
"""Loaded before the server starts, so that no page waits for them."""


@app.command("app", epilog=examples("brvrp app", "brvrp app --port 8600 --no-browser"))
def dashboard(
    port: Annotated[
        int | None, typer.Option(min=1, max=65535, help="By default, the first free one from 8501.")
    ] = None,
    host: Annotated[
        str,
        typer.Option(help="The address to listen on. 0.0.0.0 serves the network, to those with the link."),
    ] = "127.0.0.1",
    browser: Annotated[bool, typer.Option(help="Open the dashboard in a browser.")] = True,
    allow_host: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME", help="A proxy's address, to serve through it. May be repeated."),
    ] = None,
) -> None:
    """Open the dashboard. Ctrl-C closes it; runs under way go on, and are there when it opens again."""
    from brvrp.runs.compiling import compile_in_background
    from brvrp.runs.jobs import Jobs
    from brvrp.runs.store import Store

    _try_to_listen(host, port or 0)
    Jobs(Store()).tend()
    compile_in_background()
    # Streamlit reads the rest, theme included, from .streamlit/config.toml beside app.py.
    flags = [f"--server.address={host}", *([f"--server.port={port}"] if port else [])]
    for name in allow_host or ():
        origin = name if "://" in name else f"http://{name}"
        flags.append(f"--server.corsAllowedOrigins={origin.rstrip('/')}")
    if not browser:
        flags.append("--server.headless=true")

    from streamlit.web.cli import main as streamlit

    for library in _SLOW_TO_LOAD:
        import_module(library)
    signal.signal(signal.SIGINT, lambda *_: sys.exit(0))  # the server passes Ctrl-C on once it has closed
    streamlit(["run", str(ROOT / "app.py"), *flags], prog_name="streamlit")


def _try_to_listen(host: str, port: int) -> None:
    try:
        socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET).close()
    except (OSError, TypeError) as error:
        raise InputError.of(
            "cannot listen on {where}: the port is in use, or the address is not this computer's. "
            "Choose another with --port or --host",
            "não foi possível atender em {where}: a porta está em uso, ou o endereço não é deste computador. "
            "Escolha outro com --port ou --host",
            where=f"{host}:{port}" if port else host,
        ) from error
