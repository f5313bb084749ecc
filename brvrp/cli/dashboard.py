"""`brvrp app`."""

import socket
from collections.abc import Iterable
from importlib import import_module
from typing import Annotated

import typer

from brvrp.cli.shell import app, err, examples
from brvrp.io.bundle import ROOT
from brvrp.model import InputError
from brvrp.text import tr

_LOCAL = ("127.0.0.1", "localhost", "::1")
_EVERYWHERE = ("0.0.0.0", "::", "")
_SLOW_TO_LOAD = ("pandas", "pyarrow", "folium")
"""Loaded before the server starts, so that no page waits for them."""


@app.command("app", epilog=examples("brvrp app", "brvrp app --port 8600 --no-browser"))
def dashboard(
    port: Annotated[
        int | None, typer.Option(min=1, max=65535, help="By default, the first free one from 8501.")
    ] = None,
    host: Annotated[
        str,
        typer.Option(help="The address to listen on. There is no log-in: 0.0.0.0 is for trusted networks."),
    ] = "127.0.0.1",
    browser: Annotated[bool, typer.Option(help="Open the dashboard in a browser.")] = True,
    allow_host: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME", help="Also answer to this name, such as a proxy's. May be repeated."),
    ] = None,
) -> None:
    """Open the dashboard. Ctrl-C closes it; runs under way go on, and are there when it opens again."""
    from brvrp.runs.compiling import compile_in_background
    from brvrp.runs.jobs import Jobs
    from brvrp.runs.store import Store

    _try_to_listen(host, port or 0)
    Jobs(Store()).tend()
    compile_in_background()
    names = served_names(host, allow_host or ())
    if host not in _LOCAL:
        err.print(
            tr(
                "There is no log-in: whoever reaches {host} can see, start and delete runs. "
                "The dashboard answers only to {names}; --allow-host adds a name.",
                "Não há senha: quem alcançar {host} pode ver, iniciar e excluir execuções. "
                "O painel só atende por {names}; --allow-host acrescenta um nome.",
                host=host,
                names=", ".join(names),
            )
        )
    # Streamlit reads the rest, theme included, from .streamlit/config.toml beside app.py.
    flags = [f"--server.address={host}", *([f"--server.port={port}"] if port else [])]
    flags += [f"--server.allowedHosts={name}" for name in names]
    if not browser:
        flags.append("--server.headless=true")

    from streamlit.web.cli import main as streamlit

    for library in _SLOW_TO_LOAD:
        import_module(library)
    streamlit(["run", str(ROOT / "app.py"), *flags], prog_name="streamlit")


def served_names(host: str, others: Iterable[str]) -> list[str]:
    """The dashboard's names. Any other could be a web page's, pointed at this computer."""
    names = [*_LOCAL, host, *map(_bare_name, others)]
    if host not in _LOCAL:
        computer = socket.gethostname()
        names += [computer, f"{computer.partition('.')[0]}.local", socket.getfqdn()]
    if host in _EVERYWHERE:
        import psutil

        cards, families = psutil.net_if_addrs().values(), (socket.AF_INET, socket.AF_INET6)
        names += [one.address.partition("%")[0] for card in cards for one in card if one.family in families]
    return [name for name in dict.fromkeys(map(str.lower, names)) if name]


def _bare_name(typed: str) -> str:
    """The name alone, as Streamlit compares it, from `https://name:8443/` and the like."""
    name = typed.rpartition("//")[2].partition("/")[0]
    if name.startswith("["):
        return name[1:].partition("]")[0]
    return name.partition(":")[0] if name.count(":") == 1 else name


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
