"""Who reaches the dashboard, and that it reaches nobody. Every request here goes to 127.0.0.1."""

import os
import re
import subprocess
import sys
from contextlib import closing
from http.client import HTTPConnection

import pytest
from starlette.requests import HTTPConnection as Request

from brvrp.io.bundle import ROOT
from brvrp.ui import server as serving
from tests.browser.dashboard import Server

OURS = ("brvrp", "app", "--no-browser")
STREAMLITS = ("streamlit", "run", str(ROOT / "app.py"), "--server.headless=true")
PATHS = (
    "/",
    "/plan",
    "/media/0123.xlsx",
    "/_stcore/host-config",
    "/_stcore/upload_file/a/b",
    "/_stcore/metrics",
)
CUT_OFF = """
import os, sys

def refuse(event, arguments):
    if event.startswith(("socket.connect", "socket.sendto", "socket.getaddr", "socket.gethostby")):
        if os.name == "nt" and "127.0.0.1" in repr(arguments):  # asyncio's own pair of sockets
            return
        with open(os.environ["ATTEMPTS"], "a") as record:
            print(event, arguments, file=record)
        raise OSError("refused by the test")

sys.addaudithook(refuse)
"""


@pytest.fixture
def attempts(tmp_path, monkeypatch):
    """A file in which child processes record each connection and look-up, instead of making it."""
    (tmp_path / "sitecustomize.py").write_text(CUT_OFF)
    record = tmp_path / "attempts"
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PYTHONPATH", os.pathsep.join([str(tmp_path), str(ROOT)]))
    monkeypatch.setenv("ATTEMPTS", str(record))
    monkeypatch.delenv("BRVRP_TOKEN", raising=False)
    subprocess.run(
        [sys.executable, "-c", "import socket; socket.gethostbyname('localhost')"], capture_output=True
    )
    assert "localhost" in record.read_text()
    record.write_text("")
    return record


def get(server, path, name="127.0.0.1", **headers):
    with closing(HTTPConnection("127.0.0.1", server.port, timeout=60)) as connection:
        connection.request("GET", path, headers={"Host": f"{name}:{server.port}", **headers})
        return connection.getresponse()


def opens_a_session(server, name="127.0.0.1", **headers):
    handshake = {
        "Origin": f"http://{name}:{server.port}",
        "Connection": "Upgrade",
        "Upgrade": "websocket",
        "Sec-WebSocket-Key": "AAAAAAAAAAAAAAAAAAAAAA==",
        "Sec-WebSocket-Version": "13",
    }
    return {101: True, 403: False}[get(server, "/_stcore/stream", name, **handshake | headers).status]


@pytest.mark.parametrize("command", [(*OURS, "--port"), (*STREAMLITS, "--server.port")])
def test_by_default_only_this_computers_names_are_served_and_nobody_is_called(command, attempts, tmp_path):
    names = ["localhost", "127.0.0.1", "[::1]", "other.example", "localhost.other.example"]
    with Server(tmp_path, command) as server:
        assert [name for name in names if opens_a_session(server, name)] == names[:3]
        assert [name for name in names if get(server, "/", name).status == 200] == names[:3]
        assert not opens_a_session(server, Origin="http://other.example")
    assert f"{server.url}\n" in server.log.read_text()
    assert attempts.read_text() == ""


@pytest.mark.parametrize(
    "command",
    [
        (*OURS, "--host", "0.0.0.0", "--port"),
        (*OURS, "--allow-host", "https://frota.example:8443/", "--port"),
        (*STREAMLITS, "--server.address", "0.0.0.0", "--server.port"),
    ],
)
def test_beyond_this_computer_everything_needs_the_printed_token(command, attempts, tmp_path):
    with Server(tmp_path, command) as server:
        token = re.search(r"token=(\S{22})", server.log.read_text())[1]
        assert {get(server, path).status for path in [*PATHS, "/?token=", "/?token=%C3%A9"]} == {403}
        assert not opens_a_session(server)
        entry = get(server, f"/plan?run=3&token={token}", "frota.example")
        assert entry.getheader("Location") == "/plan?run=3" and "HttpOnly" in entry.getheader("Set-Cookie")
        cookie = entry.getheader("Set-Cookie").partition(";")[0]
        assert get(server, "/plan", "frota.example", Cookie=cookie).status == 200
        assert opens_a_session(server, "frota.example", Cookie=cookie)
        assert not opens_a_session(server, Cookie=cookie[:-1])
        assert not opens_a_session(server, Cookie=cookie, Origin="http://other.example")
    assert attempts.read_text() == ""


def test_another_computer_is_not_local_whatever_name_it_asks_for():
    scope = {"type": "http", "headers": [(b"host", b"localhost:8501")]}
    assert serving._is_local(Request(scope | {"client": ("127.0.0.1", 1)}))
    assert not serving._is_local(Request(scope | {"client": ("192.0.2.7", 1)}))


def test_a_token_of_ones_own_is_used_unless_it_is_short(monkeypatch):
    monkeypatch.setattr(serving, "token", serving.token.__wrapped__)
    monkeypatch.setenv("BRVRP_TOKEN", "a long phrase & more")
    assert serving.links()[0].endswith("/?token=a+long+phrase+%26+more")
    monkeypatch.setenv("BRVRP_TOKEN", "1234")
    with pytest.raises(SystemExit, match="at least 16"):
        serving.middleware()
