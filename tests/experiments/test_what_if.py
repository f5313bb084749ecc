"""The answers of a what-if, on results written by hand and on days that can be worked out by hand."""

import random
from types import SimpleNamespace

import pytest
from openpyxl import load_workbook

import brvrp
from brvrp.model import InputError
from brvrp.runs.experiments import pools, smallest_fleet, what_if
from brvrp.runs.experiments.answers import Answer, Verdict
from brvrp.runs.experiments.cases import against_today
from brvrp.runs.experiments.stored import Experiments
from brvrp.runs.experiments.work import MEASURES, Result
from brvrp.views.experiments.differences import headline
from brvrp.views.experiments.what_if import WhatIfView
from tests.builders import truck
from tests.experiments.made_up import QUICK, InlinePool, one_trip_days
from tests.experiments.test_commands import QUICK as QUICK_OPTIONS
from tests.experiments.test_commands import command, rows  # noqa: F401

DAYS = one_trip_days([4, 5, 6, 7, 8], trucks=3)


@pytest.fixture(autouse=True)
def pool(monkeypatch):
    monkeypatch.setattr(pools, "LocalPool", lambda workers, one=InlinePool(): one)  # noqa: B008
    return pools.LocalPool(1)


def made_up(cases, changes, seed=0, noise=1.0, missing=0):
    """Days of 1,000 to 1,400 m³ at R$ 100 a m³. `changes(case, day)` gives the m³ and the R$/m³ gained."""
    rng, design = random.Random(seed), against_today(DAYS, cases, QUICK)
    results = {}
    for number in range(design.size - missing):
        label, case, _ = design.trial(number)
        day = design.days.index(label)
        more, dearer = changes(case, day) if case else (0, 0)
        unmet, ordered = 100 - more + rng.gauss(0, noise), 1100 + 100 * day
        cost = (ordered - unmet) * (100 + dearer + rng.gauss(0, noise))
        given = {"ordered": 1000 * ordered, "unmet": unmet / 5, "cost": cost}
        results[number] = Result(dict.fromkeys(MEASURES, 0) | given)
    return Answer(
        SimpleNamespace(
            design=design, days=DAYS, labels=list(DAYS), results=lambda: results, complete=not missing,
            ended=len(results), failed=0,
            scenario=lambda n: design.variants[design.trial(n).variant].day(DAYS["4"]),
        )
    )  # fmt: skip


def test_the_interval_is_students_over_the_days():
    answer = made_up(["trucks=+1"], lambda case, day: (10 + day, 0), noise=0)
    row, half = answer.table().loc["trucks=+1", "delivered"], 2.7764 * 1581.14 / 5**0.5
    assert list(row[:5]) == pytest.approx([1_200_000, 1_212_000, 12_000, 12_000 - half, 12_000 + half], abs=1)
    assert "Better than today. On a mean day: delivered +12,000 L ± 1,963" in WhatIfView.of(answer).lines[1]


@pytest.mark.parametrize(
    ("changes", "verdict"),
    [
        (lambda day: (20, 0), Verdict.better),
        (lambda day: (0, -20), Verdict.better),
        (lambda day: (-20, 0), Verdict.worse),
        (lambda day: (0, 20), Verdict.worse),
        (lambda day: (20, 20), Verdict.trade_off),
        (lambda day: (-20, -20), Verdict.trade_off),
        (lambda day: (-60 * (day == 0), -8), Verdict.trade_off),
        (lambda day: (60 * (day == 0), 0), Verdict.noise),
    ],
)
def test_only_a_gain_that_holds_over_the_days_and_costs_no_litres_is_recommended(changes, verdict):
    answer = made_up(["trucks=+1"], lambda case, day: changes(day))
    assert answer.verdict(1) is verdict and bool(answer.recommended) is (verdict is Verdict.better)
    assert headline(answer).startswith("Recommended") is (verdict is Verdict.better)


def test_of_three_cases_that_change_nothing_one_is_seldom_recommended():
    answers = [made_up(["amt=30", "amt=40", "amt=50"], lambda *_: (0, 0), seed) for seed in range(20)]
    assert sum(bool(answer.recommended) for answer in answers) <= 1
    assert headline(answers[0]) == "Within the noise: no recommendation."


def test_demand_an_unlawful_day_and_unfinished_work_are_never_recommended():
    cases = ["demand=-50%", "max_day=14:00", "max_day=13:00"]
    answer = made_up(cases, lambda *_: (20, -20))
    lines = WhatIfView.of(answer).lines
    assert answer.recommended == [3] and "past the 13 h" in lines[2] and "collective agreement" in lines[3]
    assert "Less is left behind." in lines[1] and "Better" not in lines[1]
    assert made_up(cases, lambda *_: (20, -20), missing=1).recommended == []


def test_a_truck_more_delivers_its_load_on_every_day_with_the_same_seeds():
    answer = what_if(DAYS, ["trucks=+1", "trucks=-1", "bays=5"], QUICK, runs=1)
    assert list(answer.table().xs("delivered", level="measure")["difference"]) == [5000, -5000, 0]
    assert [answer.verdict(case) for case in answer.cases] == [Verdict.better, Verdict.worse, Verdict.noise]
    experiment = answer.experiment
    assert all(brvrp.check(experiment.scenario(n), experiment.plan(n)).ok for n in range(experiment.size))
    assert set(experiment.table().groupby(["scenario", "seed"]).size()) == {4}


@pytest.mark.parametrize(("today", "target", "least"), [(40, 99, 8), (2, 99, 8), (12, 85, 6)])
def test_the_smallest_fleet_is_found_from_above_or_below_without_trying_every_size(today, target, least):
    """Five trucks leave 1 + 3 of these 18 loads behind (78% go), six leave 2 (89%), and seven 1 (94%)."""
    search = smallest_fleet(one_trip_days([4, 6, 8], today), target, QUICK, runs=1)
    assert len(search.found.fleet) == least and search.found.fresh
    assert not search.best(least - 1).enough and len({len(one.fleet) for one in search.tried}) <= 7
    assert f"delivers {target}%: {least}, against {today}" in WhatIfView.of(search).headline


def test_the_search_drops_the_trucks_that_do_nothing():
    useless = [truck(f"X{n}", [20000]) for n in range(5)]
    days = {n: day.replace(trucks=[*useless, *day.trucks]) for n, day in one_trip_days([2, 3], 3).items()}
    found = smallest_fleet(days, 99, QUICK, runs=1).found
    assert [one.capacity for one in found.fleet] == [5000] * 3


def test_where_trucks_are_not_what_is_missing_the_search_says_so_and_ends():
    [(name, day)] = one_trip_days([4], 4).items()
    search = smallest_fleet({name: day.replace(bases=[day.base.replace(stock={"Diesel": 10000})])}, 99, QUICK)
    assert search.ended and search.found is None and len(search.steps) == 2
    assert "No fleet that was tried delivers 99%" in WhatIfView.of(search).headline
    with pytest.raises(InputError, match="such as 99"):
        smallest_fleet(DAYS, 0.99)


def test_a_search_that_is_stopped_resumes_and_repeats_no_run(pool):
    days, told = one_trip_days([4, 6], 12), []
    stopped = smallest_fleet(days, 99, QUICK, runs=1, progress=told.append, stop=lambda: len(pool.given) == 5)
    assert stopped.found is None and stopped.status.name == "stopped" and told[0].seconds_left > 0
    search = smallest_fleet(days, 99, QUICK, runs=1)
    assert len(search.found.fleet) == 6 and len(pool.given) == sum(step.size for step in search.steps)
    search.steps[0].delete()
    assert not Experiments().all()


def test_the_command_prints_and_writes_the_answer_and_names_stay_text(command, tmp_path, monkeypatch):  # noqa: F811
    monkeypatch.chdir(tmp_path)
    for name, day in one_trip_days([4, 5, 6], 3).items():
        brvrp.save(day.replace(bases=[day.base.replace(name="=<img src=x>")]), f"{name}.json")
    line = "experiment what-if 4.json 5.json 6.json --runs 2 --solver ga"
    for file in ("a.html", "a.xlsx", "a.csv"):
        code, out, err = command(f"{line} --case trucks@BASE=+1 --out {file}", *QUICK_OPTIONS)
        assert code == 0 and "Recommended" in out and "+5,000 ± 0" in out
    assert "not repeated: 12" in err and [run["trucks"] for run in rows(tmp_path / "a.csv")[1:3]] == [
        "3",
        "4",
    ]
    page = (tmp_path / "a.html").read_text("utf-8")
    assert "at =&lt;img src=x&gt;" in page and "<img src=x" not in page and "Plotly.newPlot" in page
    assert [cell.value for cell in load_workbook("a.xlsx")["Against today"][2]][2:5] == [15000, 20000, 5000]

    line = "experiment what-if 6.json --runs 1 --solver ga"
    code, out, _ = command(f"{line} --smallest-fleet 99 --case demand=+100% --out f.xlsx", *QUICK_OPTIONS)
    assert code == 0 and "Demand +100%: Smallest fleet found that delivers 99%: 12" in out
    assert [cell.value for cell in load_workbook("f.xlsx")["The fleet"][2]][-2:] == [3, 12]
    assert command(line)[0] == command(f"{line} --case trucks=+1 --out 6.json")[0] == 2
