import json

import pytest

from brvrp.io.vrplib_files import read_instance
from brvrp.model import InputError
from tests.commands.running import brvrp_command

# Only vehicle 2 may go to node 4, and only it may reload. Both other clients fill a vehicle.
INSTANCE = """NAME: made-up
COMMENT: not the EOF yet
TYPE: MTVRPTWR
EDGE_WEIGHT_TYPE: EUC_2D
DIMENSION: 4
VEHICLES: 2
CAPACITY: 10
SERVICE_TIME: 5
VEHICLES_MAX_DURATION: 60
NODE_COORD_SECTION
1 0 0
2 3 4
4 2 3
3 0 10
DEMAND_SECTION
1 0
2 10
3 10
4 3
TIME_WINDOW_SECTION
1 0 500
2 0 20
3 100 120
4 0 500
RELEASE_TIME_SECTION
1 0
2 0
3 0
4 120
VEHICLES_ALLOWED_CLIENTS_SECTION
1 2 3
2 2 3 4
VEHICLES_RELOAD_DEPOT_SECTION
2 1
DEPOT_SECTION
1
-1
EOF
"""


@pytest.fixture
def vrp(tmp_path):
    path = tmp_path / "made-up.vrp"
    path.write_text(INSTANCE)
    return path


def test_rows_go_by_their_numbers(vrp):
    day = read_instance(vrp)
    assert [truck.max_trips for truck in day.trucks] == [1, None]
    assert [client.banned_trucks for client in day.clients] == [(), (), ("1",)]
    assert [(order.litres, order.ready) for order in day.orders] == [(10, 0), (10, 0), (3, 120)]


@pytest.mark.parametrize(("rounding", "km"), [("exact", 3.606), ("dimacs", 3.6), ("nearest", 4)])
def test_distances_are_rounded_as_asked(vrp, rounding, km):
    assert read_instance(vrp, rounding).travel.km[0] == (0, 5, 10, km)


def test_a_solution_is_written_and_checked(vrp):
    sol = vrp.with_suffix(".sol")
    assert brvrp_command("solve", vrp, "--round", "dimacs", "--iterations", 500, "--out", sol).code == 0
    assert sol.read_text() == "Route #1: 1\nRoute #2: 2 0 3\nCost: 372\n"
    verdict = json.loads(brvrp_command("check", vrp, sol, "--round", "dimacs", "--json").out)
    assert (verdict["km"], verdict["unmet"], verdict["violations"]) == (pytest.approx(37.2), 0, [])


def test_with_several_depots_each_vehicle_loads_at_its_own(vrp):
    sections = {
        "NODE_COORD": ["1 0 0", "2 100 0", "3 0 5", "4 100 7", "5 100 -3"],
        "DEMAND": ["1 0", "2 0", "3 10", "4 10", "5 10"],
        "VEHICLES_DEPOT": ["1 2", "2 1"],
        "VEHICLES_RELOAD_DEPOT": ["1 2"],
        "TIME_WINDOW": ["1 0 500", "2 0 500", "3 0 500", "4 0 10", "5 0 500"],
        "DEPOT": ["1", "2"],
    }
    fields = ["TYPE: MDVRPTW", "EDGE_WEIGHT_TYPE: EUC_2D", "DIMENSION: 5", "VEHICLES: 2", "CAPACITY: 10"]
    vrp.write_text(
        "\n".join([*fields, *(f"{name}_SECTION\n" + "\n".join(rows) for name, rows in sections.items())])
    )
    sol = vrp.with_suffix(".sol")
    assert brvrp_command("solve", vrp, "--iterations", 500, "--out", sol).code == 0
    assert sol.read_text() == "Route #1: 3 1 4\nRoute #2: 2\nCost: 30000\n"
    verdict = json.loads(brvrp_command("check", vrp, sol, "--json").out)
    assert (verdict["km"], verdict["unmet"], verdict["violations"]) == (30, 0, [])


def test_a_plan_that_leaves_a_client_out_is_not_written_as_a_solution(vrp):
    vrp.write_text(INSTANCE.replace("2 0 20", "2 0 1"))
    assert brvrp_command("solve", vrp, "--iterations", 200, "--out", vrp.with_suffix(".sol")).code == 1
    assert not vrp.with_suffix(".sol").exists()


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("VEHICLES: 2", "VEHICLES: 2\nDISTANCE: 90", "row 7, DISTANCE: is not supported"),
        ("DEPOT_SECTION\n1\n", "PRIZE_SECTION\n1 0\n", "PRIZE_SECTION: is not supported"),
        ("EUC_2D", "GEO", "EDGE_WEIGHT_TYPE: GEO is not supported"),
        ("MTVRPTWR", "OVRP", "TYPE: OVRP is not supported"),
        ("1\n-1", "1\n3\n-1", "must list the first nodes"),
        ("SECTION\n2 1\n", "SECTION\n2 2\n", "only at its own depot"),
        ("EOF\n", "VEHICLES_DEPOT_SECTION\n1 1\n2 3\n", "3 is not a depot"),
        ("3 0 10", "3 0 x", "row 14, NODE_COORD_SECTION: 'x' is not a number"),
        ("3 0 10", "3 0 1e308", "row 14, NODE_COORD_SECTION: '1e308' is too large"),
        ("3 0 10\n", "", "has 3 rows, and needs 4"),
        ("4 3\n", "4 0\n", "row 19, DEMAND_SECTION"),
        ("DIMENSION: 4", "DIMENSION: 99999999", "from 1 to 5,001"),
    ],
)
def test_what_cannot_be_honoured_is_refused_by_name(vrp, old, new, message):
    vrp.write_text(INSTANCE.replace(old, new))
    with pytest.raises(InputError, match=f"made-up.vrp.*{message}"):
        read_instance(vrp)
