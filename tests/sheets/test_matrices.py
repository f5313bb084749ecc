import pytest

KM = ((0, 10.5, 1200), (11, 0, None), (21, 31, 0))


@pytest.mark.parametrize(
    "table",
    [
        ",BASE,C1,C2\nBASE,0,10.5,1200\nC1,11,0,no road\nC2,21,31,0",
        "Matriz de distâncias\n\nkm;C2;C9;Base;C1\nC1;;5;11;-\nC9;1;0;1;1\nbase;1.200;5;;10,5\nC2;0;5;21;31",
        "BASE,C1,C2\n0,10.5,1200\n11,0,null\n21,31,0",
        "0,10.5,1200\n11,0,\n21,31,0",
        "metros,BASE,C1,C2\nBASE,0,10500,1200000\nC1,11000,0,\nC2,21000,31000,0",
        "Origem;Destino;Dist. (km)\nBASE;C1;10,5\nBASE;C2;1.200\nC1;BASE;11\nC2;BASE;21\nC2;C1;31\nC9;C1;5",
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


def test_an_empty_cell_is_no_road_and_is_noted(read):
    (note,) = read(distances=",BASE,C1,C2\nBASE,0,1,2\nC1,1,0,\nC2,2,3,0").notes
    assert str(note).endswith("no road: 1, such as C1 → C2")


@pytest.mark.parametrize(
    ("table", "line"),
    [
        (",BASE,C1\nBASE,0,1\nC1,1,0", "distances.csv: lacks 1 of the day's places: C2"),
        (",BASE,C1,C2\nBASE,0,-1,2\nC1,1,0,3\nC2,2,3,0", "distances.csv, row 2, column C: must be from 0"),
        (",BASE,C1,C2\nBASE,0,1,2\nC1,1,0,#N/D\nC2,2,3,0", "distances.csv, row 3, column D: holds the error"),
        (",BASE,C1,C2\nBASE,0,1,5,2\nC1,1,0,3\nC2,2,3,0", "distances.csv, row 2: has more cells"),
        (
            "from,to,km\nBASE,C1,1\nBASE,C2,2\nBASE,C1,3",
            "distances.csv, row 4, column C: this pair has another",
        ),
        ("0,1\n1,0", "distances.csv: needs the ids"),
    ],
)
def test_a_bad_matrix_names_its_cell(faults, table, line):
    (found,) = faults(distances=table)
    assert found.startswith(line)


def test_a_saved_matrix_follows_its_clients_until_one_is_new(read):
    saved = read(distances="0,1,2\n3,0,4\n5,6,0").scenario
    clients = "id,lat,lon\nC2,-20.1,-44.3\nC1,-19.9,-44.2"
    assert read(onto=saved, clients=clients).scenario.travel.km == ((0, 2, 1), (5, 0, 6), (3, 4, 0))
    grown = read(onto=saved, clients=f"{clients}\nC3,-20,-44")
    assert grown.scenario.travel.km is None
    assert "dropped" in str(grown.notes[0])
