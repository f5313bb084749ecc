"""A real osrm-routed on 127.0.0.1, over a small synthetic network.

N ─────── NE        Roads are 60 km/h, and corners 0.1° apart.
│          │        BASE to E is one-way eastward, so the way back goes round by NE and N.
BASE ───▶  E        ISLE ─── ISLE2 joins nothing else. Nor does YARD ─── YARD2, 550 m south of BASE to E.
"""

import os
import socket
import subprocess
import time
from contextlib import contextmanager
from pathlib import Path

import pytest

from tests.builders import tiny_day

HOME = Path(__file__).parents[1] / ".osrm"
NODES = {
    "BASE": (-20.0, -44.0),
    "E": (-20.0, -43.9),
    "NE": (-19.9, -43.9),
    "N": (-19.9, -44.0),
    "ISLE": (-20.3, -44.0),
    "ISLE2": (-20.3, -43.9),
    "YARD": (-20.005, -43.96),
    "YARD2": (-20.005, -43.94),
}
WAYS = [
    ("BASE", "E", "yes"),
    ("E", "NE", "no"),
    ("NE", "N", "no"),
    ("N", "BASE", "no"),
    ("ISLE", "ISLE2", "no"),
    ("YARD", "YARD2", "no"),
]


def day_at(places):
    """A day with a truckload for a client at each (lat, lon), and no matrices."""
    spots = {name: {"lat": lat, "lon": lon} for name, (lat, lon) in places.items()}
    return tiny_day(dict.fromkeys(places, 0), [(name, 10000) for name in places], clients=spots, travel={})


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def program(name):
    path = HOME / "osrm" / "bin" / (name + (".exe" if os.name == "nt" else ""))
    if not path.exists():
        reason = "OSRM's programs are missing: run `python .ci/install_osrm.py`"
        (pytest.fail if os.environ.get("BRVRP_REQUIRE_OSRM") == "1" else pytest.skip)(reason)
    return path


def environment():
    return {**os.environ, "PATH": f"{HOME / 'osrm_bindings.libs'}{os.pathsep}{os.environ['PATH']}"}


def build_network(folder, *options):
    ids = {name: number for number, name in enumerate(NODES, 1)}
    nodes = [f'<node id="{ids[name]}" lat="{lat}" lon="{lon}"/>' for name, (lat, lon) in NODES.items()]
    ways = [
        f'<way id="{number}"><nd ref="{ids[a]}"/><nd ref="{ids[b]}"/><tag k="highway" v="primary"/>'
        f'<tag k="maxspeed" v="75"/><tag k="oneway" v="{oneway}"/></way>'  # the car profile takes 80% of it
        for number, (a, b, oneway) in enumerate(WAYS, 1)
    ]
    (folder / "net.osm").write_text(f'<osm version="0.6">{"".join(nodes + ways)}</osm>')
    profile = HOME / "osrm" / "share" / "profiles" / "car.lua"
    for command in (
        [program("osrm-extract"), "-t", "1", *options, "-p", profile, folder / "net.osm"],
        [program("osrm-contract"), "-t", "1", folder / "net.osrm"],
    ):
        subprocess.run(command, check=True, capture_output=True, env=environment())
    return folder / "net.osrm"


@contextmanager
def serving(network, *options):
    """Yields the server's address."""
    port = free_port()
    command = [program("osrm-routed"), network, "-i", "127.0.0.1", "-p", str(port), "-t", "1", *options]
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL, env=environment())
    try:
        deadline = time.monotonic() + 60
        while not _listens(port):
            assert process.poll() is None and time.monotonic() < deadline, "osrm-routed did not start"
            time.sleep(0.05)
        yield f"http://127.0.0.1:{port}"
    finally:
        process.kill()
        process.wait()


def _listens(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0
