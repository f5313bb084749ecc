"""Days planned in a row: their tables, their folder and their commands."""

import io
import json

import openpyxl
import pytest

import brvrp
from brvrp.views.week import week_tables, week_totals, week_workbook
from tests.builders import tiny_day, truck
from tests.commands.running import brvrp_command
from tests.solvers.region_days import region_day

pytestmark = pytest.mark.filterwarnings("ignore::brvrp.io.ReadingWarning")

QUICK = {"solver": "ga", "iterations": 2, "population_size": 6, "workers": 1}
OPTIONS = "--solver", "ga", "--iterations", "2", "--workers", "1"


def day(*orders, trucks=None, **fields):
    """One trip of 10,000 L a day, of two hours to A."""
    orders = [(client, litres, {"id": id, **dict(*more)}) for id, client, litres, *more in orders]
    return tiny_day({"A": 60, "B": 30}, orders, [truck(max_trips=1)] if trucks is None else trucks, **fields)


DAYS = [
    day(("M", "A", 25000), ("X", "B", 700, {"due": 600})),
    day(("T", "A", 10000)),
    day(("W", "A", 5000)),
]


def cells(table, keys):
    return [tuple(row.get(key) for key in keys.split()) for row in table.rows]


def test_the_tables_of_a_week_worked_out_by_hand():
    week = brvrp.week(DAYS, **QUICK)
    tables = week_tables(week)
    assert cells(tables["days"], "ordered brought delivered carried overdue trucks") == [
        (25700, 0, 10000, 15000, 700, 1),
        (10000, 15000, 10000, 15000, 0, 1),
        (5000, 15000, 10000, 10000, 0, 1),
    ]
    assert cells(tables["drivers"], "truck hours hours_1 hours_3") == [("T1", 6, 2, 2)]
    assert cells(tables["stations"], "client late waiting overdue") == [
        ("A", 20000, 10000, 0),
        ("B", 0, 0, 700),
    ]
    assert cells(tables["left"], "order overdue impossible")[0] == ("X", 700, 700)
    assert sum(row.get("waiting", 0) for row in tables["left"].rows) == 10000
    workbook = openpyxl.load_workbook(io.BytesIO(week_workbook(tables)))
    assert [cell.value for cell in workbook["By day"][2]] == ["Day 1", 25700, 0, 10000, 15000, 700, 1, 1]


def test_stock_that_is_left_is_shown_and_not_carried():
    days = [one.replace(bases=[one.base.replace(stock={"Diesel": 7000})]) for one in DAYS[:2]]
    assert (
        cells(week_tables(brvrp.week(days, **QUICK))["stock"], "stock drawn left") == [(7000, 5000, 2000)] * 2
    )


def test_a_truck_and_a_base_that_miss_a_day_are_remembered():
    first = day(("M", "A", 5000, {"bases": ["BASE"]}), trucks=[truck(free_at=3500, max_trips=0)])
    far = first.base.replace(id="FAR", lat=-19)
    first, last = (one.replace(bases=[one.base, far], travel={}) for one in (first, day()))
    last = brvrp.week([first, day(trucks=[truck("T2")]).replace(bases=[far]), last], **QUICK)[-1]
    assert (last.scenario.trucks[0].free_at, last.scenario.orders[0].waited) == (620, 2)
    assert last.left.served == {"M": 5000}


@pytest.mark.parametrize("seed", range(12))
def test_the_litres_add_up_and_drivers_rest(seed):
    """Each day has other clients, bases and trucks."""
    days = [region_day(3 * seed + n, most_clients=5) for n in range(3)]
    days = [d.replace(orders=[o.replace(id=f"{n}.{o.id}") for o in d.orders]) for n, d in enumerate(days)]
    week = brvrp.week(days, min_fill=0.8, **QUICK)
    got, rested = {}, {}
    for planned in week:
        assert planned.report.ok
        for load in (x for r in planned.plan.routes for t in r.trips for s in t.stops for x in s.loads):
            got[load.order] = got.get(load.order, 0) + load.litres
        for worked in planned.report.working_days:
            assert worked.start + 1440 * planned.offset >= rested.get(worked.truck, 0) - 0.02
        limits = brvrp.model.Day(planned.scenario, planned.plan.rules)
        for worked in planned.report.working_days:
            night = limits.limits(limits.trucks[worked.truck]).night
            rested[worked.truck] = worked.end + 1440 * planned.offset + night
    orders, tables = [order for one in days for order in one.orders], week_tables(week)
    totals, left = week_totals(week, tables), {}
    for row in tables["left"].rows:
        assert row["order"] not in left
        left[row["order"]] = row.get("waiting") or row["overdue"]
    for order in orders:
        assert min(got.get(order.id, 0), order.litres) + left.get(order.id, 0) == pytest.approx(order.litres)
    assert totals["ordered"] == pytest.approx(sum(order.litres for order in orders))
    assert totals["waiting"] + totals["overdue"] == pytest.approx(sum(left.values()))
    assert totals["delivered"] == pytest.approx(totals["ordered"] - sum(left.values()))


def test_a_stopped_week_resumes_and_ends_as_one_that_was_not(tmp_path):
    stopped = brvrp.week(DAYS, out=tmp_path, stop=(tmp_path / "1-plan.json").exists, **QUICK)
    assert (len(stopped), stopped.complete) == (1, False)
    resumed = brvrp.week(DAYS, out=tmp_path, **QUICK)
    assert [one.reused for one in resumed] == [True, False, False]
    assert [one.plan.routes for one in resumed] == [one.plan.routes for one in brvrp.week(DAYS, **QUICK)]


def test_only_plans_of_the_same_day_and_settings_are_kept(tmp_path):
    def reused(days, **options):
        return [one.reused for one in brvrp.week(days, out=tmp_path, **QUICK | options)]

    reused(DAYS)
    (tmp_path / "3-plan.json").write_text("{")
    assert reused(DAYS) == [True, True, False]
    assert reused([DAYS[0], DAYS[2]]) == [True, False]
    assert not (tmp_path / "3-plan.json").exists()
    assert reused(DAYS[:1], reserve=30) == [False]


def test_the_commands_over_a_weekend(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    brvrp.save(day(base={"hours": [1200, 1440]}), "register.json")
    rows = "F;18/12/2026;A;Diesel;15000", "M;21/12/2026;A;Diesel;5000"
    (tmp_path / "erp.csv").write_text("\n".join(["Pedido;Data;Cliente;Produto;Litros", *rows]))
    command = "week", "erp.csv", "--onto", "register.json", "--out", "w", *OPTIONS
    result = brvrp_command(*command)
    assert "mantidos: 2" in brvrp_command("--lang", "pt", *command).out
    assert result.code == 0 and "Ordered: 20,000 L; Delivered: 20,000 L" in result.out
    monday = json.loads((tmp_path / "w" / "2-day.json").read_text())
    assert [(order["id"], order.get("waited")) for order in monday["orders"]] == [("M", None), ("F", 3)]
    assert not monday["trucks"][0].get("free_at") and (tmp_path / "w" / "week.xlsx").exists()

    carry = "carry", "w/1-day.json", "w/1-plan.json", "erp.csv", "--date", "2026-12-21", "--out", "next.json"
    result = brvrp_command(*carry, "--delivered", "F=4.000", "--back", "T1=23:00")
    assert "Carried: 11,000 L" in result.out and brvrp.load("next.json").trucks[0].free_at == 600
    for wrong, words in (("T1=01:30", "write 01:30 +1"), ("T1=late", "looks like")):
        result = brvrp_command(*carry, "--back", wrong)
        assert result.code == 2 and words in result.err
