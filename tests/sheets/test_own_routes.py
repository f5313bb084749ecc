import pytest
from typer.testing import CliRunner

import brvrp
from brvrp import InputError, Settings, io
from brvrp.analysis.own_routes import plan_of_routes, read_routes
from brvrp.cli import app
from brvrp.io.sheets.routes import routes_table
from brvrp.io.tables import csv_bytes
from brvrp.runs.store import Store
from tests.builders import random_day, random_settings, tiny_day, truck

HEADER = "Caminhão;Viagem;Cliente;Produto;Litros\n"


def planned(day, rows, header=HEADER, **options):
    itinerary = read_routes(io.File("rotas.csv", (header + rows).encode()), day)
    return plan_of_routes(day, itinerary, Settings().with_options(**options))


def broken(day, plan):
    return [violation.cause.name for violation in brvrp.check(day, plan).violations]


def times(plan):
    return [(trip.start, *(stop.start for stop in trip.stops)) for trip in plan.routes[0].trips]


def loads(plan):
    stops = (stop for trip in plan.routes[0].trips for stop in trip.stops)
    return [(load.compartment, load.order, load.litres) for stop in stops for load in stop.loads]


def test_times_and_figures_are_worked_out():
    orders = [("A", 5000), ("B", 10_000)]
    day = tiny_day(
        {"A": 10, "B": 20},
        orders,
        base={"hours": [300, 900], "load_minutes": 30},
        unload_litres_per_minute=500,
    )
    plan = planned(day, "t1;2;B;diesel;5.000\nT1;1ª;A;Diesel;5.000\n;;B;Diesel;5.000")
    assert times(plan) == [(300, 340, 360), (390, 440)]
    assert (plan.solver, plan.figures.km, plan.figures.idle, plan.figures.extra_visits) == (
        "manual",
        80,
        1,
        1,
    )
    assert broken(day, plan) == []


def test_stops_follow_their_numbers_where_the_sheet_has_them():
    day = tiny_day({"A": 10, "B": 20}, [("A", 5000), ("B", 5000)])
    plan = planned(day, "T1;2;A;Diesel;5000\nT1;1;B;Diesel;5000", "truck;stop;client;product;litres\n")
    assert [stop.client for stop in plan.routes[0].trips[0].stops] == ["B", "A"]


def test_the_truck_starts_late_to_keep_its_day_short():
    day = tiny_day({"A": 10}, [("A", 5000)], [truck(max_minutes=30)], {"A": {"window": [600, 700]}})
    assert times(planned(day, "T1;1;A;Diesel;5000")) == [(590, 600)]


def test_the_truck_waits_for_preferred_hours_only_while_nobody_is_late():
    clients = {"A": {"preferred": [500, 600]}, "B": {"window": [0, 400]}}
    day = tiny_day({"A": 10, "B": 20}, [("A", 5000), ("B", 5000)], clients=clients)
    assert times(planned(day, "T1;1;A;Diesel;5000")) == [(490, 500)]
    assert times(planned(day, "T1;1;A;Diesel;5000\nT1;1;B;Diesel;5000")) == [(380, 390, 400)]


def test_compartments_are_found_where_greed_fails():
    day = tiny_day({"A": 10, "B": 12}, [("A", 6000), ("B", 9000)], [truck(sizes=[5000, 4000, 3000, 3000])])
    plan = planned(day, "T1;1;A;Diesel;6000\nT1;1;B;Diesel;9000")
    assert loads(plan) == [(3, "O1", 3000), (4, "O1", 3000), (1, "O2", 5000), (2, "O2", 4000)]


def test_a_part_load_is_spread_to_meet_the_least_fill():
    day = tiny_day({"A": 10}, [("A", 8500)])
    assert loads(planned(day, "T1;1;A;Diesel;8500", min_fill=0.8)) == [(1, "O1", 4500), (2, "O1", 4000)]


def test_a_drop_takes_the_order_that_it_matches():
    day = tiny_day({"A": 10}, [("A", 5000), ("A", 10_000)], [truck(sizes=[10_000, 5000])])
    assert loads(planned(day, "T1;1;A;Diesel;10000\nT1;2;A;Diesel;5000")) == [
        (1, "O2", 10_000),
        (2, "O1", 5000),
    ]


@pytest.mark.parametrize(
    ("rows", "causes"),
    [
        ("T1;1;A;Diesel;7000", ["min_fill"]),
        ("T1;1;A;Diesel;15000", ["volume"]),
        ("T1;1;B;Diesel;10000", ["excess"]),
        ("T1;1;A;Diesel;10000\nT1;1;B;Diesel;5000", ["compartment_reused"]),
        ("T2;1;A;Diesel;5000", ["product"]),
        ("T1;1;A;Diesel;5000\nT1;1;FAR;Diesel;5000", ["max_hop", "cut_factor", "window"]),
    ],
)
def test_broken_rules_are_listed_and_the_litres_kept(rows, causes):
    trucks = [truck(), truck("T2", [{"litres": 5000, "products": ["Etanol"]}])]
    orders = [("A", 15_000), ("B", 5000), ("FAR", 5000)]
    day = tiny_day({"A": 10, "B": 12, "FAR": 200}, orders, trucks, {"FAR": {"window": [0, 60]}})
    plan = planned(day, rows)
    assert broken(day, plan) == causes
    assert sum(litres for *_, litres in loads(plan)) == sum(
        int(row.split(";")[-1]) for row in rows.splitlines()
    )


def test_all_unknown_names_come_at_once():
    with pytest.raises(InputError) as error:
        planned(
            tiny_day({"A": 10}, [("A", 5000)]), "T9;1;Z;Diesel;5000\nT1;1;A;Etanol;5000\nT1;1;A;Diesel;-1"
        )
    assert [(fault.row, fault.column[0]) for fault in error.value.faults] == [
        (2, "A"),
        (2, "C"),
        (3, "D"),
        (4, "E"),
    ]


@pytest.mark.parametrize("seed", range(25))
def test_a_legal_plan_stays_legal_and_as_good_after_the_sheet(seed):
    day = random_day(seed)
    day = day.replace(orders=list({(order.client, order.product): order for order in day.orders}.values()))
    settings = random_settings(seed, solver="ga", iterations=2, population_size=10, workers=1)
    solved = brvrp.solve(day, settings)
    if solved.routes:
        sheet = io.File("routes.csv", csv_bytes(routes_table(day, solved)))
        plan = plan_of_routes(day, read_routes(sheet, day), settings)
        assert broken(day, plan) == []
        for figure in ("unmet", "idle", "extra_visits", "km", "idle_km"):
            assert getattr(plan.figures, figure) == pytest.approx(getattr(solved.figures, figure), abs=1e-6)


def test_score_lists_violations_and_stores_a_manual_run(tmp_path):
    io.save(tiny_day({"A": 10}, [("A", 5000)]), tmp_path / "day.json")
    (tmp_path / "rotas.csv").write_bytes(f"{HEADER}T1;1;A;Diesel;10.000".encode("cp1252"))
    result = CliRunner().invoke(
        app, ["score", str(tmp_path / "day.json"), str(tmp_path / "rotas.csv"), "--save"]
    )
    assert result.exit_code == 1 and "more is delivered than was ordered" in result.stdout
    (run,) = Store().runs()
    assert (run.solver, run.figures.km) == ("manual", 20)
