import csv
from importlib.resources import files

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from brvrp.io.sheets.coordinates import read_degrees, read_position
from brvrp.io.sheets.grids import Unreadable
from brvrp.io.towns import UnknownTown, find_town

SOUTH = -(19 + 57 / 60 + 9 / 3600)
BETIM = (-19.968, -44.198)


@pytest.mark.parametrize(
    "cell",
    [
        "19°57'09\"S", "19º 57’ 09,0” S", "S 19°57'09''", "-19:57:09,000", "-19 57 09", "19 57 09 S",
        "S 19°57.150'", "-19 57,15", "19°57'09\",0 S", "19d57m09s S", "-19d 57m 09s", "19g57m09sS",
        "19°57′09″ Sul", "− 19° 57´ 09´´", "195709S", "19,9525 S", "-19.9525°", "19°57'09\"O", "W 19 57 09",
        "19°57'09\" oeste", "-19°57'09\"S", "19°57'09S", "19:57:09S", "19-57-09S", "19,9525-", SOUTH,
    ],
)  # fmt: skip
def test_the_spellings_of_an_angle(cell):
    assert read_degrees(cell) == pytest.approx(SOUTH)


@pytest.mark.parametrize("cell", ["19°57'09\"N", "19 57 09 L", "E 19:57:09", "19d57m09s", "19°57'09\" leste"])
def test_north_and_east_are_positive(cell):
    assert read_degrees(cell) == pytest.approx(-SOUTH)


def test_the_sign_of_less_than_a_degree_is_kept():
    assert read_degrees("-00:30:00,0") == -0.5


@pytest.mark.parametrize("cell", ["19°75'00\"S", "19 57 99", "19,5°30'", "S 19°57' N", "19°57'09,1\",2"])
def test_what_is_no_angle_is_refused(cell):
    with pytest.raises(Unreadable):
        read_degrees(cell)


@pytest.mark.parametrize(
    "cell", [7793500.0, "585600", "7.793.500,25", "585.600,0 m E", "23K 585600", "N=7793500"]
)
def test_utm_is_refused_as_utm(cell):
    with pytest.raises(Unreadable) as error:
        read_degrees(cell)
    assert "UTM" in error.value.cause.en


@pytest.mark.parametrize("cell", [-19968.0, "-7793500", "-44.198.123", 19968.0])
def test_a_lost_decimal_mark_is_not_utm(cell):
    with pytest.raises(Unreadable) as error:
        read_degrees(cell)
    assert "decimal mark" in error.value.cause.en


@pytest.mark.parametrize(
    "cell",
    [
        "-19.968, -44.198", "-19.968,-44.198", "(-19,968; -44,198)", "-19,968 -44,198", "-19,968,-44,198",
        "19°58'04.8\"S 44°11'52.8\"W", "19° 58' 04,8\" S 44° 11' 52,8\" O", "S 19°58.08' W 44°11.88'",
        "-19 58 04,8 -44 11 52,8", "44.198W 19.968S", "Lat: -19.968 Long: -44.198",
        "lng=-44.198, lat=-19.968", "POINT (-44.198 -19.968)", "https://maps.example/?q=-19.968%2C-44.198",
        "https://maps.example/place/Posto/@-19.5,-44.5,17z/data=!3d-19.968!4d-44.198",
    ],
)  # fmt: skip
def test_a_position_in_one_cell(cell):
    assert read_position(cell) == pytest.approx(BETIM)


@pytest.mark.parametrize("cell", ["585600 7793500", "23K 585600 7793500"])
def test_utm_in_one_cell(cell):
    with pytest.raises(Unreadable) as error:
        read_position(cell)
    assert "UTM" in error.value.cause.en


@settings(derandomize=True, max_examples=300, deadline=None)
@given(st.text("0123456789 .,:-°'\"SWNmd;²٣", max_size=20))
def test_any_text_gives_a_value_or_a_cause(text):
    for read, kind in ((read_degrees, float), (read_position, tuple)):
        try:
            assert isinstance(read(text), kind)
        except Unreadable as error:
            assert error.cause.pt


@pytest.mark.parametrize(
    ("name", "state", "town"),
    [
        ("BETIM", "mg", "Betim/MG"),
        ("Betim - MG", None, "Betim/MG"),
        ("Betim (Minas Gerais)", "MG", "Betim/MG"),
        ("betim mg", "", "Betim/MG"),
        ("3106705", None, "Betim/MG"),
        ("STA BARBARA DOESTE", "São Paulo", "Santa Bárbara d'Oeste/SP"),
        ("Gov. Valadares", None, "Governador Valadares/MG"),
        ("S. Joao Del Rei", "MG", "São João del Rei/MG"),
        ("Embu-Guaçu", None, "Embu-Guaçu/SP"),
        ("Parati", "RJ", "Paraty/RJ"),
        ("Taguatinga", "DF", "Taguatinga/DF"),
    ],
)
def test_a_town_is_found_by_its_usual_spellings(name, state, town):
    assert str(find_town(name, state)) == town


def test_a_town_is_at_its_seat_and_not_at_a_district_of_that_name():
    betim, pedreira = find_town("Betim"), find_town("Pedreira", "SP")
    assert (betim.lat, betim.lon) == pytest.approx(BETIM, abs=0.02)
    assert (pedreira.lat, pedreira.lon) == pytest.approx((-22.74, -46.90), abs=0.02)


def test_the_base_settles_a_name_that_states_share():
    assert find_town("Santa Luzia", near=[BETIM]).state == "MG"
    with pytest.raises(UnknownTown, match=r"Santa Luzia/BA.*Santa Luzia/MG"):
        find_town("Santa Luzia")


@pytest.mark.parametrize(
    ("name", "state", "told"),
    [
        ("Betin", "MG", "'Betin'; the nearest names are Betim/MG"),
        ("Betim", "SP", "in SP is called 'Betim'; the nearest names are Betim/MG"),
        ("Conselheiro Lafai", "MG", "Conselheiro Lafaiete/MG"),
        ("Betim/MG", "SP", "no town in SP"),
        ("Xyzzy", None, "no town in Brazil is called 'Xyzzy'; give"),
        ("Betim", "XX", "'XX' is not a state"),
        ("Ingazeira", "PE", "the position of Ingazeira/PE is not in our list"),
    ],
)
def test_an_unknown_town_is_named_with_its_near_matches(name, state, told):
    with pytest.raises(UnknownTown) as error:
        find_town(name, state)
    assert told in error.value.cause.en


def test_every_listed_town_is_found_by_its_own_name():
    rows = list(csv.DictReader(files("brvrp.io.towns").joinpath("municipalities.csv").open(encoding="utf-8")))
    placed = [row for row in rows if row["lat"]]
    assert [
        row["name"] for row in placed if find_town(row["name"], row["state"]).lat != float(row["lat"])
    ] == []
    assert sum(bool(row["ibge"]) for row in rows) == 5570
    assert sum(bool(row["ibge"]) for row in placed) >= 5559
