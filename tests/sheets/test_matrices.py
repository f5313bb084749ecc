import pytest

from brvrp import InputError, io
from brvrp.model.day import great_circle_km
from brvrp.text import speaking

KM = ((0, 10.5, 1200), (11, 0, None), (21, 31, 0))


@pytest.mark.parametrize(
    "table",
    [
        ",BASE,C1,C2\nBASE,0,10.5,1200\nC1,11,0,no road\nC2,21,31,0",
        "Matriz de distâncias\n\nkm;C2;C9;Base;C1\n"
        "C1;sem estrada;5;11;-\nC9;1;0;1;1\nbase;1.200;5;;10,5\nC2;0;5;21;31",
        "BASE,C1,C2\n0,10.5,1200\n11,0,null\n21,31,0",
        "0,10.5,1200\n11,0,inf\n21,31,0",
        "metros,BASE,C1,C2\nBASE,0,10500,1200000\nC1,11000,0,no road\nC2,21000,31000,0",
        "Origem;Destino;Dist. (km)\n"
        "BASE;C1;10,5\nBASE;C2;1.200\nC1;BASE;11\nC2;BASE;21\nC2;C1;31\nC1;C2;sem rota\nC9;C1;5",
    ],
)
def test_each_form_gives_the_same_matrix(read, table):
    assert read(distancias=table).scenario.travel.km == KM


def test_rows_give_both_matrices_and_hold_both_ways_if_given_once(read):
    reading = read(rodovias="De;Para;km;Tempo\nBASE;C1;10;0:15\nBASE;C2;20;1h\nC1;C2;30;45")
    assert reading.scenario.travel.km == ((0, 10, 20), (10, 0, 30), (20, 30, 0))
    assert reading.scenario.travel.minutes == ((0, 15, 60), (15, 0, 45), (60, 45, 0))
    assert "both ways" in str(reading.notes[0])


def test_half_a_square_is_mirrored_and_the_name_gives_the_unit(read):
    day = read(**{"tempos (h)": ";BASE;C1;C2\nBASE;0;0,5;1\nC1;;0;2\nC2;;;0"}).scenario
    assert day.travel.minutes == ((0, 30, 60), (30, 0, 120), (60, 120, 0))


def test_a_pair_given_once_holds_both_ways_beside_pairs_given_twice(read):
    travel = read(distances=",BASE,C1,C2\nBASE,0,28,36\nC1,,0,30\nC2,-,34,0").scenario.travel
    assert (travel.km, travel.estimated) == (((0, 28, 36), (28, 0, 30), (36, 34, 0)), {})


def test_a_pair_given_neither_way_is_estimated_at_the_scale_of_the_others(read):
    reading = read(distances=",BASE,C1\nBASE,0,26\nC1,26,0")
    day = reading.scenario
    scale = 26 / great_circle_km(day.base, day.clients[0])
    assert day.travel.km[1][2] == pytest.approx(scale * great_circle_km(*day.clients), abs=0.01)
    assert day.travel.estimated == {"km": ((2,), (2,), (0, 1))}
    assert str(reading.notes[0]) == "4 of 6 legs have no measured distance or time, and are estimated: C2"


def test_a_place_with_no_distance_and_no_position_is_refused(faults):
    (found,) = faults(distances=",BASE,C1\nBASE,0,1\nC1,1,0", clients="id,name\nC1,One\nC2,Two")
    assert found.endswith("which have no position either: C2")


@pytest.mark.parametrize(
    ("table", "line"),
    [
        ("from,to,km\nX,Y,1", "distances.csv: has no pair of the day's places"),
        (",BASE,C1,C2\nBASE,0,-1,2\nC1,1,0,3\nC2,2,3,0", "distances.csv, row 2, column C: must be from 0"),
        (",BASE,C1,C2\nBASE,0,1,2\nC1,1,0,#N/D\nC2,2,3,0", "distances.csv, row 3, column D: holds the error"),
        (",BASE,C1,C2\nBASE,0,1,5,2\nC1,1,0,3\nC2,2,3,0", "distances.csv, row 2: has more cells"),
        (
            "from,to,km\nBASE,C1,1\nBASE,C2,2\nBASE,C1,3",
            "distances.csv, row 4, column C: this pair has another",
        ),
        ("0,1\n1,0", "distances.csv: has 2 rows and 2 columns, and the day has 3 places"),
    ],
)
def test_a_bad_matrix_names_its_cell(faults, table, line):
    (found,) = faults(distances=table)
    assert found.startswith(line)


@pytest.fixture
def saved(read):
    return read(distances="0,20,30\n21,0,no road\n31,41,0", times="0,40,60\n42,0,no road\n62,82,0").scenario


def test_a_saved_matrix_follows_its_clients(read, saved):
    day = read(onto=saved, clients="id,lat,lon\nC2,-20.1001,-44.3\nC1,-19.9,-44.2").scenario
    assert (day.travel.km, day.travel.estimated) == (((0, 30, 20), (31, 0, 41), (21, None, 0)), {})


def test_a_new_client_leaves_every_measured_pair(read, saved):
    travel = read(onto=saved, clients="id,lat,lon\nC3,-20,-44").scenario.travel
    assert tuple(row[:3] for row in travel.km[:3]) == saved.travel.km
    assert travel.minutes[0][3] == pytest.approx(2 * travel.km[0][3], abs=0.01) != 0
    assert travel.estimated["km"] == travel.estimated["minutes"] == ((3,), (3,), (3,), (0, 1, 2))


def test_a_moved_client_loses_its_row_and_no_other(read, saved):
    travel = read(onto=saved, clients="id,lat,lon\nC2,-21.1,-44.3").scenario.travel
    assert (travel.km[0][1], travel.km[1][0]) == (20, 21) and min(travel.km[0][2], travel.km[1][2]) > 150
    assert travel.estimated["km"] == ((2,), (2,), (0, 1))


def test_pairs_that_are_sent_later_replace_their_estimates(read, saved):
    grown = read(onto=saved, clients="id,lat,lon\nC3,-20,-44").scenario
    travel = read(onto=grown, distances="from,to,km\nBASE,C3,15\nC1,C3,35\nC2,C3,45").scenario.travel
    assert travel.km == ((0, 20, 30, 15), (21, 0, None, 35), (31, 41, 0, 45), (15, 35, 45, 0))
    assert list(travel.estimated) == ["minutes"]
    assert grown.travel.replace(km=travel.km, minutes=travel.minutes).estimated == {}


@pytest.mark.parametrize("language", ["en", "pt"])
@pytest.mark.parametrize("name", ["day.json", "day.xlsx", "tables"])
def test_estimates_stay_marked_in_every_format(read, saved, tmp_path, name, language):
    grown = read(onto=saved, clients="id,lat,lon\nC3,-20,-44").scenario
    with speaking(language):
        io.save(grown, tmp_path / name)
    assert io.load(tmp_path / name).travel == grown.travel


def test_marks_must_fit_their_matrix(saved):
    with pytest.raises(InputError, match="km: needs a list for each row"):
        saved.travel.replace(estimated={"km": [[3], [], []]})
