import re

import folium
import pytest

from brvrp import views
from brvrp.views import basemap, geography, theme
from brvrp.views.geography import tiles_chosen
from tests.builders import plan_of, tiny_day
from tests.views import examples
from tests.views.examples import layer


def test_legs_are_coloured_by_how_empty_the_truck_is():
    legs = layer(views.route_map(examples.two_carriers().only(truck="T1")), "legs")["legs"]
    assert {leg["lines"][1]: leg["colour"] for leg in legs} == {
        "Base → Posto Alfa": theme.SKY,
        "Posto Alfa → B": theme.EMPTINESS[-1][1],
        "B → Base": theme.FAINT,
    }


def test_stops_are_numbered_and_clients_left_short_are_crossed():
    markers = layer(views.route_map(examples.two_carriers()), "markers")
    assert {marker["lines"][0]: marker["badge"] or marker["shape"] for marker in markers} == {
        "Posto Alfa (A)": "1",
        "B": "2",
        "Cliente secreto (C)": "1",
        "Posto esquecido (D)": "cross",
    }


def test_legs_follow_the_shapes_given_and_the_rest_stay_straight():
    view = examples.two_carriers().only(truck="T1").along({(None, "A"): [(-19.9, -43.9), (-19.8, -43.8)]})
    assert sorted(len(leg["path"]) for leg in layer(views.route_map(view), "legs")["legs"]) == [2, 2, 4]


@pytest.mark.parametrize("draw", [views.route_map, views.idle_map])
def test_a_map_is_a_folium_map_that_links_to_nothing(draw):
    drawn = draw(examples.two_carriers())
    assert isinstance(drawn, folium.Map)
    assert not re.search(r"<(script|link)[^>]+(src|href)=", basemap.page_of(drawn))
    assert "srcdoc" in drawn._repr_html_()


def test_plans_of_different_bases_each_stay_around_their_own():
    manaus = views.PlanView(tiny_day({}, [], base={"lat": -3, "lon": -60}), plan_of({}))
    maps = views.route_map(examples.two_carriers(), manaus)._children.values()
    south_wests = [degrees for drawn in maps for degrees in layer(drawn, "backdrop")["box"][0]]
    assert south_wests == pytest.approx([-20.0777, -44, -3.0777, -60])


@pytest.mark.parametrize("draw", [views.route_map, views.idle_map])
def test_a_map_with_no_positions_says_why_it_is_empty(draw):
    page = basemap.page_of(draw(examples.no_positions()))
    assert "The map is empty because this day has no coordinates" in page
    assert not re.search(r"brvrp\.(legs|markers|heat|legend)\(map_", page)


def test_clients_with_no_position_are_counted_and_the_rest_are_drawn():
    drawn = views.route_map(examples.some_positions())
    assert layer(drawn, "backdrop")["notice"] == "Not drawn, as they have no coordinates: 1 of 4 clients."
    assert (len(layer(drawn, "legs")["legs"]), len(layer(drawn, "markers"))) == (3, 3)


def test_an_approximate_client_is_marked_and_explained():
    drawn = views.route_map(examples.real_base())
    [marked] = [marker for marker in layer(drawn, "markers") if marker["approximate"]]
    assert marked["lines"][:2] == ["A", "approximate position: the town's centre"]
    assert layer(drawn, "legend")["entries"][-1][2] == "approximate"


def test_equal_maps_give_equal_pages():
    view = examples.two_carriers()
    assert basemap.page_of(views.route_map(view, view)) == basemap.page_of(views.route_map(view, view))


@pytest.mark.parametrize(
    ("lat", "lon", "town"),
    [(-3.14, -59.95, "Manaus"), (-8.4, -34.97, "Recife"), (-29.87, -51.18, "Canoas"), (38.7, -9.1, "Lisbon")],
)
def test_any_base_gets_its_own_towns_and_land(lat, lon, town):
    backdrop = layer(basemap.base_map(tiny_day({}, [], base={"lat": lat, "lon": lon})), "backdrop")
    names = [name for name, *_ in backdrop["towns"]]
    assert town in names
    assert "Tokyo" not in names
    assert backdrop["borders"]["countries"]


@pytest.mark.parametrize(
    ("reach", "radii"), [(0, [1]), (9, [2, 4, 6, 8, 10]), (230, [50, 100, 150, 200, 250])]
)
def test_rings_are_round_and_reach_the_farthest_client(reach, radii):
    assert geography.ring_radii(reach) == radii


def test_tiles_come_from_the_source_named_or_not_at_all(monkeypatch):
    monkeypatch.setenv("BRVRP_TILES", "http://127.0.0.1:8080/{z}/{x}/{y}.png")
    assert basemap.tile_source()["address"] == "http://127.0.0.1:8080/{z}/{x}/{y}.png"
    for off in ("off", ""):
        monkeypatch.setenv("BRVRP_TILES", off)
        assert basemap.tile_source() is None


@pytest.mark.parametrize(
    ("named", "chosen", "on"),
    [("", None, False), ("", True, True), ("on", None, True), ("on", False, False), ("off", True, False)],
)
def test_a_map_names_no_tile_server_until_someone_asks_for_one(monkeypatch, named, chosen, on):
    monkeypatch.setenv("BRVRP_TILES", named) if named else monkeypatch.delenv("BRVRP_TILES")
    before = tiles_chosen.set(chosen)
    page = basemap.page_of(basemap.base_map(examples.two_carriers().scenario))
    tiles_chosen.reset(before)
    assert ("tile.openstreetmap.org" in page) == on
