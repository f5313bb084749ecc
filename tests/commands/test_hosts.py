"""The dashboard opens a session only for the names that it serves. Every request goes to 127.0.0.1."""

import socket
from contextlib import closing
from http.client import HTTPConnection

import pytest

from brvrp.cli.dashboard import served_names
from brvrp.io.bundle import ROOT
from tests.browser.dashboard import Server

OURS = ("brvrp", "app", "--no-browser", "--allow-host", "https://Frota.example:8443/", "--port")
STREAMLITS = ("streamlit", "run", str(ROOT / "app.py"), "--server.headless=true", "--server.port")


def opens_a_session(server, name):
    host = f"{name}:{server.port}"
    headers = {
        "Host": host,
        "Origin": f"http://{host}",
        "Connection": "Upgrade",
        "Upgrade": "websocket",
        "Sec-WebSocket-Key": "AAAAAAAAAAAAAAAAAAAAAA==",
        "Sec-WebSocket-Version": "13",
    }
    with closing(HTTPConnection("127.0.0.1", server.port, timeout=60)) as connection:
        connection.request("GET", "/_stcore/stream", headers=headers)
        return {101: True, 403: False}[connection.getresponse().status]


@pytest.mark.parametrize(("command", "added"), [(OURS, ["frota.example"]), (STREAMLITS, [])])
def test_only_the_served_names_get_a_session(command, added, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PYTHONPATH", str(ROOT))
    names = ["localhost", "127.0.0.1", "[::1]", "frota.example", "other.example", "localhost.other.example"]
    with Server(tmp_path, command) as server:
        assert [name for name in names if opens_a_session(server, name)] == names[:3] + added


def test_on_a_network_the_computers_own_names_are_served():
    assert served_names("127.0.0.1", ["[fd00::7]:80"]) == ["127.0.0.1", "localhost", "::1", "fd00::7"]
    assert {"192.0.2.7", socket.gethostname().lower()} <= set(served_names("192.0.2.7", []))
    assert set(served_names("0.0.0.0", [])) > set(served_names("localhost", []))
