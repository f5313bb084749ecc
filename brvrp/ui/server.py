"""Who may reach the dashboard: this computer alone, or whoever has the link with its token."""

import os
import secrets
import socket
import sys
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from functools import cache
from urllib.parse import quote, urlencode

import psutil
import streamlit as st
from starlette.middleware import Middleware
from starlette.requests import HTTPConnection
from starlette.responses import PlainTextResponse, RedirectResponse, Response
from starlette.types import ASGIApp, Receive, Scope, Send
from starlette.websockets import WebSocketClose
from streamlit import cli_util, net_util
from streamlit.web.server.server_util import get_url

from brvrp.model import InputError
from brvrp.text import Text, tr
from brvrp.ui.safe import show_faults
from brvrp.ui.state import speak

LOCAL = ("127.0.0.1", "localhost", "::1")
SHORTEST_TOKEN = 16
COOKIE_SECONDS = 30 * 24 * 3600
_REFUSAL = Text(
    "This dashboard needs its link, with the token. The link is printed where the dashboard was started.",
    "Este painel exige o link dele, com o token. O link aparece na janela em que o painel foi iniciado.",
)


@cache
def token() -> str | None:
    """`BRVRP_TOKEN`, or a new one at each start. A dashboard for this computer alone needs none."""
    if chosen := os.environ.get("BRVRP_TOKEN"):
        return chosen
    names = {st.get_option("server.address"), *st.get_option("server.allowedHosts"), *_proxies()}
    return None if names.issubset(LOCAL) else secrets.token_urlsafe(16)


def _proxies() -> list[str]:
    return list(st.get_option("server.corsAllowedOrigins"))


def middleware() -> list[Middleware]:
    if (needed := token()) and len(needed) < SHORTEST_TOKEN:
        en, pt = "BRVRP_TOKEN needs at least {n} characters.", "BRVRP_TOKEN exige ao menos {n} caracteres."
        sys.exit(tr(en, pt, n=SHORTEST_TOKEN))
    return [Middleware(Gate, needed)]


class Gate:
    """Stands before every request: pages, their connection, uploads, downloads and pictures."""

    def __init__(self, app: ASGIApp, token: str | None) -> None:
        self.app, self.token = app, token
        self.cookie = f"brvrp-token-{st.get_option('server.port')}"  # browsers share cookies among ports

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        open_to_all = scope["type"] == "lifespan" or scope["path"] == "/_stcore/health"
        await (self.app if open_to_all else self._answer(HTTPConnection(scope)))(scope, receive, send)

    def _answer(self, request: HTTPConnection) -> ASGIApp:
        page = request.scope["type"] == "http"
        if page and self._is_token(request.query_params.get("token", "")):
            return self._let_in(request)
        if self._is_token(request.cookies.get(self.cookie, "")) if self.token else _is_local(request):
            return self.app
        return PlainTextResponse(f"{_REFUSAL.pt}\n\n{_REFUSAL.en}\n", 403) if page else WebSocketClose()

    def _is_token(self, given: str) -> bool:
        return self.token is not None and secrets.compare_digest(given.encode(), self.token.encode())

    def _let_in(self, request: HTTPConnection) -> Response:
        """Move the token to a cookie, so that an address copied from the browser does not give it away."""
        rest = urlencode([pair for pair in request.query_params.multi_items() if pair[0] != "token"])
        response = RedirectResponse(f"/{quote(request.scope['path'].lstrip('/'))}?{rest}".rstrip("?"))
        secure = request.scope["scheme"] == "https"
        response.set_cookie(self.cookie, self.token or "", COOKIE_SECONDS, secure=secure, httponly=True)
        return response


def _is_local(request: HTTPConnection) -> bool:
    """By name too: any other could be a web page's, pointed at this computer."""
    names = {name if ":" not in name else f"[{name}]" for name in LOCAL}
    host = request.headers.get("host", "").lower()
    named = host in names or host.rpartition(":")[0] in names
    return named and request.client is not None and request.client.host in LOCAL


def links() -> list[str]:
    """The dashboard's addresses, the first for this computer. They are found without asking the network."""
    hosts = [st.get_option("server.address")]
    if hosts[0] in (None, "", "0.0.0.0", "::"):
        cards = (one for card in psutil.net_if_addrs().values() for one in card)
        own = [one.address for one in cards if one.family == socket.AF_INET and one.address not in LOCAL]
        hosts = ["localhost", socket.gethostname(), *own]
    roots = [*(get_url(f"[{host}]" if ":" in host else host) for host in hosts), *_proxies()]
    return [f"{root}/?{urlencode({'token': token()})}" if token() else root for root in roots]


@asynccontextmanager
async def lifespan(_: object) -> AsyncIterator[None]:
    # Streamlit would ask an outside service for this computer's address whenever another site's page calls.
    vars(net_util).update(get_external_ip=lambda: None, get_internal_ip=lambda: None)
    lines = [tr("The dashboard is at:", "O painel está em:"), *(f"  {link}" for link in links())]
    if token():
        lines.append(
            tr(
                "Whoever has such a link can see, start and delete runs.",
                "Quem tiver um destes links pode ver, iniciar e excluir execuções.",
            )
        )
    print(*lines, sep="\n", flush=True)
    if not st.get_option("server.headless"):
        cli_util.open_browser(links()[0])
    yield


def explain(error: Exception) -> bool:
    """Show a fault, such as a full disk, that a widget's callback met before the page was drawn."""
    if isinstance(error, InputError):
        speak()
        show_faults(error)
        st.button(tr("Back", "Voltar"))
    return isinstance(error, InputError)
