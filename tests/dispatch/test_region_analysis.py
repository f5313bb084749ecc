"""Delays, warnings, stranded litres, pairs, a planner's routes and the summary, with bases and nights."""

from itertools import permutations

import numpy as np
import pytest

import brvrp
from brvrp import io
from brvrp.analysis.own_routes import plan_of_routes, read_routes
from brvrp.analysis.pairs import Bar, Pairs
from brvrp.analysis.robustness import replay
from brvrp.analysis.slips import find_slips
from brvrp.model import STUDY, Day, Plan, Rules, check
from brvrp.model.stranding import stranded
from brvrp.views.exports import exported
from brvrp.views.plan_view import PlanView
from tests.builders import stop, tiny_day, trip, truck
from tests.commands.running import brvrp_command
from tests.dispatch.test_unmet_region import diesel, two_bases
from tests.dispatch.tight_days import tight_day
from tests.experiments.test_robustness import NONE, chance_above
from tests.solvers.region_days import region_day


def from_near(name="T1", loads=100, unloads=150, order="O1", **route):
    made = trip(loads, stop("A", unloads, (1, order, 5000))) | {"base": "NEAR"}
    return {"truck": name, "start": loads - 100, "trips": [made], **route}


def test_with_no_spread_a_legal_plan_never_breaks_even_with_every_limit_met_exactly():
    for seed in range(60):
        risks = replay(*tight_day(seed, region=True), NONE, replays=2)
        assert (risks.clean_chance, risks.queue_minutes) == (1, 0), seed


@pytest.mark.parametrize("limit", [{"near": {"hours": [0, 120]}}, {"orders": [{"due": 170}]}])
def test_a_slow_drive_to_the_base_may_miss_its_closing_or_a_due_time(limit):
    day = two_bases(**limit)
    day = day.replace(travel=day.travel.replace(minutes=[[0, 100, 150], [100, 0, 0], [150, 0, 0]]))
    plan = Plan.parse({"routes": [from_near(unloads=100)]})
    [risk] = replay(day, plan, NONE.replace(driving=0.4), replays=50_000).trips
    assert risk.chance == pytest.approx(chance_above(1.2 if "near" in limit else 1.7, 0.4), abs=0.006)


def test_each_working_day_has_its_own_deadline_and_the_night_absorbs_a_delay():
    day = two_bases(max_nights=1, max_minutes=200, driver={"night": 600}, client={"stop_minutes": 40})
    plan = Plan.parse({"routes": [from_near(breaks=[{"start": 190, "minutes": 1250, "night": True}])]})
    assert check(day, plan).ok
    [risk] = replay(day, plan, NONE.replace(unloading=0.4), replays=50_000).trucks
    assert (risk.planned_end, risk.deadline) == (1590, 1640)
    assert risk.chance == pytest.approx(chance_above(1.25, 0.4), abs=0.006)


def test_a_truck_queues_only_at_its_own_base():
    bay = {"bays": 1, "load_minutes": 50}
    day = two_bases(near=bay, far=bay).replace(trucks=[truck("T1"), truck("T2")])
    at_home = {"truck": "T2", "trips": [trip(150, stop("A", 350, (1, "O1", 5000)))]}
    for other, queues in ((at_home, False), (from_near("T2", 150, 250), True)):
        plan = Plan.parse({"routes": [from_near(unloads=200), other]})
        assert check(day, plan).ok
        assert (replay(day, plan, NONE.replace(loading=0.4)).queue_minutes > 0) == queues


TIMED = {"load_minutes": 30}


@pytest.mark.parametrize(
    ("changes", "path", "words"),
    [
        ({"near": {}}, ("bases", 1, "load_minutes"), "loading takes no time"),
        ({"near": TIMED | diesel(45)}, ("bases", 1, "stock", "Diesel"), "write 45 m³"),
        ({"near": TIMED | {"stock": {"DIESEL": 9000}}}, ("bases", 1, "stock", "DIESEL"), "spelt two ways"),
        (
            {"near": TIMED | diesel(0), "far": TIMED | diesel(5000)},
            ("bases", 0, "stock", "Diesel"),
            "5,000 L",
        ),
        ({"orders": [{"due": 60, "ready": 600}]}, ("orders", 0, "due"), "before 10:00"),
        ({"orders": [{"bases": []}]}, ("orders", 0, "bases"), "no base is allowed"),
        (
            {"near": TIMED | {"bays": 1, "hours": [0, 15]}, "orders": [{"bases": ["NEAR"]}]},
            ("bases", 1, "bays"),
            "at most 5,000 L",
        ),
    ],
)
def test_each_slip_in_bases_and_stock_is_located(changes, path, words):
    usual = {"near": TIMED, "far": TIMED, "client": {"stop_minutes": 20}}
    assert find_slips(two_bases(**usual)) == []
    [slip] = find_slips(two_bases(**usual | changes))
    assert slip.path == path and words in str(slip.cause)


def test_a_client_near_another_base_is_no_stray_but_a_base_with_a_lost_sign_is():
    day = tiny_day({f"C{n}": 10 * n for n in range(1, 20)}, []).replace(travel={})
    far = {"id": "FAR", "lat": -7, "lon": -35}
    day = day.replace(clients=[*day.clients, {"id": "X", "lat": -7.2, "lon": -35.5}])
    assert [slip.item for slip in find_slips(day)] == ["X"]
    assert find_slips(day.replace(bases=[*day.bases, far])) == []
    slips = find_slips(day.replace(bases=[*day.bases, far | {"lon": 35}]))
    assert slips[0].path == ("bases", 1, "lat") and "minus sign" in str(slips[0])


def test_only_trucks_that_may_load_an_order_save_it_from_stranding():
    day = two_bases([{"litres": 3000}]).replace(trucks=[truck(), truck("small", [3000], bases=[])])
    assert stranded(day) is None
    assert stranded(day.replace(orders=[day.orders[0].replace(bases=["NEAR"])])).orders == {"O1": 3000}


def test_a_client_at_the_very_edge_of_a_trucks_range_is_told_from_one_beyond_it():
    fleet = [truck(), truck("small", [3000], max_base_km=50)]
    day = tiny_day({"A": 50 + 1e-9, "B": 60}, [("A", 3000), ("B", 3000)], fleet)
    assert stranded(day).orders == {"O2": 3000}


def test_a_pair_is_judged_from_the_base_nearest_to_both():
    judged = 0
    for seed in range(40):
        scenario, rules = region_day(seed), Rules(max_hop=None)
        day, pairs = Day(scenario), Pairs(scenario)
        hops = pairs.judge(rules)
        for (i, a), (j, b) in permutations(enumerate(pairs.clients), 2):
            far, near = pairs.far_and_near(np.array(i), np.array(j))
            if not (np.isnan(far) or hops.bars[i, j] & Bar.NO_ROAD):
                total = {x: sum(day.base_km(c, x) or 0 for c in (a, b)) for x in scenario.bases}
                base = next(x for x, km in total.items() if km == pytest.approx(far + near))
                assert bool(hops.bars[i, j]) == bool(day.hop_bars(rules, a, b, 5000, base)), seed
                judged += base is not scenario.bases[0]
    assert judged > 50


def planned(day, rows):
    sheet = io.File("rotas.csv", f"Caminhão;Viagem;Base;Cliente;Produto;Litros\n{rows}".encode())
    return plan_of_routes(day, read_routes(sheet, day), STUDY)


def test_own_routes_load_at_their_base_and_sleep_out_if_they_must():
    day = two_bases(max_minutes=200, max_nights=1, driver={"night": 600}, near=diesel(5000))
    plan = planned(day, "T1;1;NEAR;A;diesel;5000\n")
    report = check(day, plan)
    assert (report.ok, report.drawn, report.figures.nights) == (True, {("NEAR", "Diesel"): 5000}, 1)
    assert [v.cause.name for v in check(day, planned(day, "T1;1;NEAR;A;Diesel;10000\n")).violations] == [
        "stock"
    ]


def test_an_exported_plan_with_bases_and_nights_scores_the_same_when_read_back():
    for seed in range(8):
        day, plan = tight_day(seed, region=True)
        sheet = io.File("plan.xlsx", exported(PlanView(day, plan), ".xlsx"))
        settings = STUDY.replace(rules=plan.rules)
        report = check(day, plan_of_routes(day, read_routes(sheet, day), settings))
        assert report.ok and report.figures.score == pytest.approx(check(day, plan).figures.score), seed


def test_the_summary_gives_litres_by_base(tmp_path):
    brvrp.save(two_bases(far=diesel(0), near=diesel(12000)), tmp_path / "day.json")
    (tmp_path / "routes.csv").write_text("truck,trip,base,client,product,litres\nT1,1,NEAR,A,Diesel,10000\n")
    said = " ".join(brvrp_command("score", tmp_path / "day.json", tmp_path / "routes.csv").out.split())
    assert "FAR 0 0 Diesel 0 L NEAR 10,000 1 Diesel 2,000 L" in said
