import json
import os
import threading
from base64 import b64encode
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import pytest
from streamlit.testing.v1 import AppTest

from brvrp import InputError, check
from brvrp.io import osrm
from brvrp.io.osrm import Osrm
from brvrp.io.roads import ShapeCache, fetch_roads, fetch_shapes
from tests.builders import plan_of, stop, trip
from tests.osrm_server import NODES, build_network, day_at, free_port, serving

EAST_KM, NORTH_KM = 10.46, 11.07
SQUARE = day_at({"E": (-20.0, -43.91), "N": (-19.91, -44.0), "ISLE": (-20.3, -43.95)})
TO_E_PLAN = plan_of({"T1": [trip(0, stop("E", 60, (1, "O1", 5000)))]})
TO_E = check(SQUARE, TO_E_PLAN)


@pytest.fixture(scope="module")
def network(tmp_path_factory):
    return build_network(tmp_path_factory.mktemp("osrm"))


@pytest.fixture(scope="module")
def server(network):
    with serving(network) as address:
        yield address


@pytest.fixture(autouse=True)
def no_pauses(monkeypatch):
    monkeypatch.setattr(osrm, "FIRST_PAUSE_SECONDS", 0)


def along_the_east_road(count):
    return day_at({f"C{n}": (-20.0, -44 + 0.1 * n / (count + 1)) for n in range(1, count + 1)})


def test_matrices_are_in_km_and_minutes_and_follow_one_way_roads(server):
    travel = fetch_roads(SQUARE, server).scenario.travel
    assert travel.km[0][1] == pytest.approx(0.9 * EAST_KM, rel=0.01)
    assert travel.km[1][0] == pytest.approx(1.1 * EAST_KM + 2 * NORTH_KM, rel=0.01)
    assert travel.minutes[0][2] == pytest.approx(0.9 * NORTH_KM, rel=0.02)


def test_the_time_factor_slows_the_trucks_and_keeps_the_distances(server):
    car, tanker = (fetch_roads(SQUARE, server, time_factor=f).scenario.travel for f in (1, 1.5))
    assert tanker.km == car.km
    assert tanker.minutes[0][1] == pytest.approx(1.5 * car.minutes[0][1], abs=0.02)


def test_an_island_has_no_road_and_a_warning(server):
    roads = fetch_roads(SQUARE, server)
    assert roads.scenario.travel.km[3] == roads.scenario.travel.minutes[3] == (None, None, None, 0)
    assert [str(warning) for warning in roads.warnings] == ["clients[2] (ISLE): no road from a base"]


def test_a_day_larger_than_the_servers_limit_comes_in_blocks(server):
    shares = []
    km = fetch_roads(along_the_east_road(130), server, progress=shares.append).scenario.travel.km
    assert shares == [0.25, 0.5, 0.75, 1]
    for a, b in [(1, 2), (3, 120), (101, 130)]:
        ahead = (b - a) / 131 * EAST_KM
        assert km[a][b] == pytest.approx(ahead, abs=0.02)
        assert km[b][a] == pytest.approx(2 * (EAST_KM + NORTH_KM) - ahead, abs=0.1)


def test_blocks_shrink_for_a_stricter_server(network, server):
    day = along_the_east_road(12)
    with serving(network, "--max-table-size", "4") as strict:
        assert fetch_roads(day, strict) == fetch_roads(day, server)


def test_a_day_with_no_clients_gets_matrices(server):
    assert fetch_roads(day_at({}), server).scenario.travel.km == ((0,),)


def test_a_client_off_the_road_is_a_warning_and_one_off_the_map_is_a_fault(server):
    [warning] = fetch_roads(day_at({"FARM": (-19.95, -44.03)}), server).warnings
    assert "(FARM): lies 3.1 km from the nearest road" in str(warning)
    far = day_at({"FAR": (-19.95, -45)})
    with pytest.raises(InputError, match=r"\(FAR\): lies 10\d\.\d km"):
        fetch_roads(far, server)
    assert fetch_roads(far, server, max_gap_km=200).scenario.travel.km


def test_a_leg_includes_the_way_between_each_place_and_the_road(server):
    farm, gap = (-19.95, -44.03), 0.3 * EAST_KM
    day = day_at({"FARM": farm, "GATE": (-19.95, -44.0), "TWIN": farm})
    travel = fetch_roads(day, server, time_factor=2).scenario.travel
    assert travel.km[0][1] == travel.km[1][0] == pytest.approx(NORTH_KM / 2 + gap, rel=0.01)
    assert (travel.km[1][2], travel.minutes[2][1]) == pytest.approx((gap, 2 * 2 * gap), rel=0.01)
    assert travel.km[1][3] == travel.minutes[3][1] == 0


def test_a_client_taken_from_its_own_road_to_the_main_network_is_reported(tmp_path):
    # As on a real map, the main network is now large enough for OSRM to prefer it.
    with serving(build_network(tmp_path, "--small-component-size", "4")) as server:
        near = day_at({"YARD": (-20.005, -43.95), "FIELD": (-19.995, -43.95)})
        [warning] = fetch_roads(near, server).warnings
        assert "(YARD): was moved 0.6 km to the main road network" in str(warning)
        with pytest.raises(InputError, match=r"\(ISLE\): was moved 33\.2 km to the main road network"):
            fetch_roads(SQUARE, server)


def test_places_with_no_position_are_named_and_their_legs_have_no_shape(server):
    day = fetch_roads(SQUARE, server).scenario
    day = day.replace(clients=[day.clients[0].replace(lat=None, lon=None), *day.clients[1:]])
    with pytest.raises(InputError, match=r"^clients\[0\] \(E\): has no position"):
        fetch_roads(day, server)
    assert fetch_shapes(day, TO_E, server) == {}


def test_a_leg_is_drawn_along_its_roads(server):
    back = fetch_shapes(SQUARE, TO_E, server)["E", None]
    assert list(dict.fromkeys(back)) == [(-20.0, -43.91), *(NODES[n] for n in ("E", "NE", "N", "BASE"))]


def test_a_leg_with_no_road_has_no_shape(server):
    report = check(SQUARE, plan_of({"T1": [trip(0, stop("ISLE", 60, (1, "O3", 5000)))]}))
    assert fetch_shapes(SQUARE, report, server) == {}


def test_shapes_outlive_their_server(network):
    with serving(network) as address:
        cache = ShapeCache(Osrm(address))
        first = cache.shapes(SQUARE, TO_E)
    assert len(first) == 2
    assert cache.shapes(SQUARE, TO_E) == first
    assert cache.error is None


@pytest.mark.parametrize(
    "typed", ["localhost:5000", " http://localhost:5000/ ", "localhost:5000/route/v1/car/1,2"]
)
def test_an_address_is_taken_as_people_type_it(typed):
    assert Osrm(typed).address == "http://localhost:5000"


@pytest.mark.parametrize("typed", ["", "http://", "ftp://localhost", "local host", "localhost:port", "a..b"])
def test_a_malformed_address_is_refused(typed):
    with pytest.raises(InputError, match="must look like"):
        Osrm(typed)


def roads_panel():
    import streamlit as st

    from brvrp.ui import roads

    day, report = st.session_state["given"]
    st.session_state["filled"] = roads.render(day)
    st.session_state["shapes"] = roads.leg_shapes(day, report)


def test_the_dashboard_contacts_only_the_server_that_is_typed_in(server, monkeypatch):
    monkeypatch.delenv("BRVRP_OSRM", raising=False)
    monkeypatch.setattr("brvrp.ui.roads.PAGE_WAITS_SECONDS", None)
    app = AppTest.from_function(roads_panel, default_timeout=120)
    state = app.session_state
    state["given"] = SQUARE.replace(name=server, note=server), TO_E
    app.run()
    assert (state["filled"], state["shapes"], app.text_input[0].value) == (None, None, "")
    app.button[0].click().run()
    assert "must look like" in app.error[0].value
    app.text_input[0].set_value(server)
    app.button[0].click().run()
    assert state["filled"].travel == fetch_roads(SQUARE, server).scenario.travel
    assert set(state["shapes"]) == {(None, "E"), ("E", None)}
    app.button[-1].click().run()
    assert (state["filled"], state["shapes"]) == (None, None)


@contextmanager
def failing(*answers):
    """A server that gives these (status, body) in turn, the last for ever. `None` is no answer at all."""
    asked, over = [], threading.Event()

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            asked.append(self.headers["Authorization"])
            if (answer := answers[min(len(asked), len(answers)) - 1]) is None:
                over.wait()
                return
            self.send_response(answer[0])
            self.send_header("Location", "/elsewhere")
            self.end_headers()
            self.wfile.write(answer[1].encode())

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as mock:
        threading.Thread(target=mock.serve_forever, args=(0.01,)).start()
        try:
            yield f"http://127.0.0.1:{mock.server_port}", asked
        finally:
            over.set()
            mock.shutdown()


def table(**fields):
    return 200, json.dumps({"code": "Ok", "durations": [[0]], "destinations": [{}], **fields})


def test_a_server_with_tables_only_still_gives_the_gap():
    with failing(table(distances=[[0]], destinations=[{"distance": 2000}]), (404, "")) as (address, _):
        [warning] = fetch_roads(day_at({}), address).warnings
    assert "lies 2.0 km from" in str(warning)


def test_a_passing_fault_is_retried():
    with failing((503, ""), (429, ""), table(distances=[[0]])) as (address, asked):
        assert fetch_roads(day_at({}), address).scenario.travel.km == ((0,),)
    assert len(asked) == 3


@pytest.mark.parametrize(
    ("answer", "message", "requests"),
    [
        ((503, "busy"), "HTTP 503", 4),
        ((404, "<html>"), "HTTP 404", 1),
        ((302, ""), "HTTP 302", 1),
        ((200, "<html>"), "not OSRM's", 1),
        ((200, "[]"), "not OSRM's", 1),
        (table(), "lacks distances", 1),
        (table(distances=[[0, 1]]), "not OSRM's", 1),
        (table(distances=[[float("nan")]]), "not OSRM's", 1),
        ((400, '{"code": "NoSegment", "message": "no match"}'), "NoSegment: no match", 1),
        ((400, '{"code": "TooBig"}'), "even the smallest table", 1),
    ],
)
def test_a_failing_server_is_named_with_the_cause(answer, message, requests):
    with failing(answer) as (address, asked), pytest.raises(InputError, match=f"{address}: .*{message}"):
        fetch_roads(day_at({}), address)
    assert len(asked) == requests


def test_a_silent_server_times_out():
    with failing(None) as (address, _), pytest.raises(InputError, match=r"no answer in 0\.05 s"):
        fetch_roads(SQUARE, Osrm(address, timeout=0.05, retries=1))


def test_a_server_that_is_down_is_named_without_its_password():
    port = free_port()
    with pytest.raises(InputError, match=f"^http://127.0.0.1:{port}: cannot be reached"):
        fetch_roads(SQUARE, f"http://ana:secret@127.0.0.1:{port}")


def basic(login):
    return f"Basic {b64encode(login.encode()).decode()}"


@pytest.mark.parametrize("password", ["secret", "123/secret", "se@cret#?", "secret://ação €"])
def test_a_password_is_sent_whole_and_never_named(password):
    with failing((401, "")) as (address, asked), pytest.raises(InputError) as raised:
        fetch_roads(SQUARE, address.replace("//", f"//ana:{password}@"))
    assert str(raised.value).startswith(f"{address}: the server asks for a user")
    assert asked == [basic(f"ana:{password}")]


@pytest.mark.parametrize("given", ["in the address", "in its box", "in BRVRP_OSRM", "by an earlier release"])
def test_the_dashboard_uses_a_password_and_neither_stores_nor_shows_it(given, monkeypatch):
    monkeypatch.setattr("brvrp.ui.roads._logins", {})
    monkeypatch.delenv("BRVRP_OSRM", raising=False)
    home, day = Path(os.environ["BRVRP_HOME"]), day_at({})
    app = AppTest.from_function(roads_panel, default_timeout=120)
    app.session_state["given"] = day, check(day, plan_of({}))
    with failing(table(distances=[[0]])) as (address, asked):
        full = address.replace("//", "//ana:secret@")
        if given == "in BRVRP_OSRM":
            monkeypatch.setenv("BRVRP_OSRM", full)
        if given == "by an earlier release":
            (home / "roads.json").write_text(json.dumps({"format": "brvrp-roads/1", "address": full}))
        app.run()
        typed = {"in the address": [full], "in its box": [address, "ana", "secret"]}.get(given, [])
        for box, text in zip(app.text_input, typed, strict=False):
            box.set_value(text)
        app.button[0].click().run()
    assert asked == [basic("ana:secret")] and app.session_state["filled"].travel.km
    assert "secret" not in str([(part.proto, getattr(part, "value", "")) for part in app.main if part.proto])
    assert not [path for path in home.rglob("*") if path.is_file() and b"secret" in path.read_bytes()]
    with failing(table(distances=[[0]])) as (another, asked):
        app.text_input[0].set_value(another)
        app.button[0].click().run()
    assert asked == [None]


def test_a_silent_server_does_not_hold_a_map_up():
    with failing(None) as (address, _):
        cache = ShapeCache(Osrm(address, retries=0))
        assert cache.shapes(SQUARE, TO_E, wait=0.01) == {}
        assert cache.busy


def test_a_server_that_failed_is_left_alone():
    with failing((500, "")) as (address, asked):
        cache = ShapeCache(Osrm(address, retries=0))
        assert cache.shapes(SQUARE, TO_E) == cache.shapes(SQUARE, TO_E) == {}
    assert len(asked) == 1
    assert "HTTP 500" in str(cache.error)


def test_every_base_gets_its_roads_and_its_own_shapes(server):
    north = SQUARE.base.replace(id="E", lat=-19.91, lon=-44.0)  # a client has this id too
    day = SQUARE.replace(bases=[SQUARE.base, north, SQUARE.base.replace(id="FAR", lat=-20.3, lon=-43.95)])
    roads = fetch_roads(day.replace(clients=day.clients[:2], orders=day.orders[:2]), server)
    assert roads.scenario.travel.km[0][1] == pytest.approx(0.9 * NORTH_KM, rel=0.01)
    assert [str(warning) for warning in roads.warnings] == ["bases[2] (FAR): no road to any client"]
    away = TO_E_PLAN.routes[0].replace(start=0, trips=[TO_E_PLAN.routes[0].trips[0].replace(base="E")])
    shapes = fetch_shapes(day, check(day, TO_E_PLAN.replace(routes=[away])), server)
    assert list(shapes) == [(None, ("base", "E")), (("base", "E"), "E"), ("E", None)]
