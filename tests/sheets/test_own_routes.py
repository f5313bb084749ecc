import pytest
from typer.testing import CliRunner

import brvrp
from brvrp import InputError, Settings, io
from brvrp.analysis.own_routes import plan_of_routes, read_routes
from brvrp.cli import app
from brvrp.io.sheets.routes import routes_table
from brvrp.io.tables import csv_bytes
from brvrp.model import BRAZIL, STUDY, Break
from brvrp.runs.store import Store
from brvrp.text import speaking
from brvrp.views.exports import exported
from brvrp.views.plan_view import PlanView
from tests.builders import random_day, real_day, real_settings, tiny_day, truck
from tests.dispatch.tight_days import tight_day

HEADER = "Caminhão;Viagem;Cliente;Produto;Litros\n"


def planned(day, rows, header=HEADER, **options):
    itinerary = read_routes(io.File("rotas.csv", (header + rows).encode()), day)
    return plan_of_routes(day, itinerary, STUDY.with_options(**options))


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


def test_breaks_are_put_in():
    day = tiny_day({"A": 200}, [("A", 5000)], driver=BRAZIL)
    plan = planned(day, "T1;1;A;Diesel;5000")
    assert broken(day, plan) == []
    assert [pause.minutes for pause in plan.routes[0].breaks] == [60]


def test_trucks_share_the_bays_and_the_one_in_a_hurry_goes_first():
    clients, base = {"B": {"window": [0, 50]}}, {"load_minutes": 30, "bays": 1}
    day = tiny_day({"A": 10, "B": 20}, [("A", 5000), ("B", 5000)], [truck(), truck("T2")], clients, base)
    plan = planned(day, "T1;1;A;Diesel;5000\nT2;1;B;Diesel;5000")
    assert broken(day, plan) == []
    assert [route.trips[0].start for route in plan.routes] == [30, 0]


def test_a_load_goes_to_a_mark():
    day = tiny_day({"A": 10}, [("A", 9500)], [truck(sizes=[5000, {"litres": 5000, "marks": [4500]}])])
    assert loads(planned(day, "T1;1;A;Diesel;9500")) == [(1, "O1", 5000), (2, "O1", 4500)]


def test_a_heavy_trip_and_a_whole_order_in_part_are_listed():
    orders, densities = [("A", 15_000, {"whole": True})], {"Diesel": 0.84}
    day = tiny_day({"A": 10}, orders, [truck(max_kg=8000)], densities=densities)
    assert broken(day, planned(day, "T1;1;A;Diesel;10000")) == ["weight", "whole"]


def test_tolerances_are_used_before_anything_is_in_excess():
    day = tiny_day({"A": 10}, [("A", 4990, {"up_to": 5000}), ("A", 4900, {"up_to": 5000})])
    assert broken(day, planned(day, "T1;1;A;Diesel;10000")) == []
    assert broken(day, planned(day, "T1;1;A;Diesel;5000\nT1;2;A;Diesel;5000")) == []


TIMED = "Caminhão;Viagem;Cliente;Produto;Litros;Carrega às;Descarrega às;Pausas\n"
LONG_DAY = tiny_day({"A": 200}, [("A", 5000)], driver=BRAZIL)


def test_the_sheets_times_and_breaks_are_kept():
    plan = planned(LONG_DAY, "T1;1;A;Diesel;5000;05:00;09:30:15;08:00 (62,5 min)", TIMED)
    assert (times(plan), plan.notes) == ([(300, 570.25)], ())
    assert plan.routes[0].breaks == (Break(start=480, minutes=62.5),)


@pytest.mark.parametrize("cells", ["05:00;06:00;", "05:00;09:30;almoço", "cedo;09:30;"])
def test_times_that_are_illegal_or_unreadable_are_worked_out_anew_with_a_note(cells):
    itinerary = read_routes(io.File("r.csv", f"{TIMED}T1;1;A;Diesel;5000;{cells}".encode()), LONG_DAY)
    plan = plan_of_routes(LONG_DAY, itinerary)
    assert broken(LONG_DAY, plan) == []
    assert itinerary.notes or plan.notes


@pytest.mark.parametrize(("kind", "language"), [(".csv", "pt"), (".csv", "en"), (".xlsx", "pt")])
def test_an_exported_plan_scores_the_same_when_read_back(kind, language):
    for seed in range(25):
        day, plan = tight_day(seed)
        day = day.replace(clients=[client.replace(preferred=(400, 420)) for client in day.clients])
        with speaking(language):
            file = io.File(f"plan{kind}", exported(PlanView(day, plan), kind))
        back = plan_of_routes(day, read_routes(file, day), Settings(rules=plan.rules, weights=plan.weights))
        assert (broken(day, back), back.notes) == ([], ()), seed
        assert back.figures.score == pytest.approx(brvrp.check(day, plan).figures.score, abs=1e-3)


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
    day = real_day(seed) if seed % 2 else random_day(seed)
    day = day.replace(orders=list({(order.client, order.product): order for order in day.orders}.values()))
    settings = real_settings(seed, solver="ga", iterations=2, population_size=10, workers=1)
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
