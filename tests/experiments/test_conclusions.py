import math

import numpy as np
import pytest

import brvrp
from brvrp.runs.experiments import study
from brvrp.runs.experiments.conclusions import Verdict, findings, interval
from brvrp.runs.experiments.tables import PUBLISHED, nearest_published
from brvrp.text import speaking
from brvrp.views.experiments.measures import Scale
from brvrp.views.experiments.study import study_text, verdicts
from tests.experiments.made_up import small_day, table_of

ONE, TWO = {"a": small_day()}, {"a": small_day(), "b": small_day()}


def study_runs(measure, values, days=ONE, runs=5):
    """`values(day, configuration, seed)` gives the one measure that is not 0."""

    def measures(day, variant, seed):
        value = values(day, variant.label, seed)
        return None if value is None else {measure: value}

    return table_of(study(days, runs=runs), days, measures)


def test_the_interval_is_students():
    values = np.array([3.0, -1, 4, 1, 5, 9])
    half = 2.5706 * math.sqrt(11.9 / 6)  # t for five degrees of freedom, and the variance
    assert interval(values) == pytest.approx((3.5 - half, 3.5 + half), abs=1e-3)


@pytest.mark.parametrize(
    ("savings", "verdict"),
    [
        ([2, 3, 2, 3, 2], Verdict.holds),
        ([-2, -3, -2, -3, -2], Verdict.fails),
        ([2, -3, 2, 3, -1], Verdict.unclear),
        ([0, 0, 0, 0, 0], Verdict.fails),
        ([1, 1, 1, 1, 1], Verdict.holds),
        ([1, 1], Verdict.unclear),
        ([9], Verdict.unclear),
    ],
)
def test_a_claim_holds_only_if_its_whole_interval_agrees(savings, verdict):
    def trucks(day, name, seed):
        return 20 + 7 * seed - savings[seed] * (name in ("C3/A1", "C4/A1"))

    finding = findings(study_runs("trucks_used", trucks, runs=len(savings)))[2]
    assert finding.verdict is verdict
    assert finding.evidence[0].mean == pytest.approx(-sum(savings) / len(savings))


@pytest.mark.parametrize(
    ("a2", "a3", "expected"),
    [(2, 9, "holds holds holds"), (2, 3, "fails fails holds"), (4, 7, "holds fails fails")],
)
def test_far_more_and_alike_have_margins(a2, a3, expected):
    visits = {"C1/A2": a2, "C1/A3": a3}
    finding = findings(study_runs("extra_visits", lambda day, name, seed: visits.get(name, 2)))[3]
    on_visits = [one.verdict.name for one in finding.evidence if one.claim.measure == "extra_visits"]
    assert on_visits == expected.split()
    assert finding.verdict is (Verdict.partly if "fails" in expected else Verdict.holds)


def test_a_failed_run_drops_its_seed_and_favours_neither_side():
    def km(day, name, seed):
        return None if (day, name, seed) == ("b", "C2/A1", 0) else {"a": 100, "b": 9000}[day]

    evidence = findings(study_runs("km", km, TWO))[0].evidence[0]
    assert (evidence.seeds, evidence.these, evidence.those) == (4, 4550, 4550)


def test_an_unfinished_study_is_inconclusive():
    runs = study_runs("km", lambda *_: 1)
    for part in (runs.head(0), runs.head(1)):
        assert {finding.verdict for finding in findings(part)} == {Verdict.unclear}


def test_each_day_is_also_judged_alone():
    def km(day, name, seed):
        return 100 + {"a": -30, "b": 10}[day] * (name in ("C1/A1", "C3/A1"))

    finding, evidence = verdicts(study_runs("km", km, TWO), Scale())[0]
    assert finding.verdict is Verdict.partly
    assert list(evidence.iloc[0]) == [
        "Distance (km)", "C1, C3 < C2, C4", "90 / 100", "−10", "−10 to −10", "holds", "1/2",
    ]  # fmt: skip


def test_the_published_means_lead_to_the_published_conclusions():
    tables = {str(day.number): day.results().sort_index() for day in PUBLISHED}
    days = dict.fromkeys(tables, small_day())

    def means(day, variant, seed):
        published = dict(tables[day].loc[(variant.label, "mean"), :])
        whole = {name: math.floor(published[name] + seed / 25) for name in ("extra_visits", "trucks_used")}
        return published | whole | {"at_risk": 5 + (variant.label in ("C3/A1", "C4/A1")), "overtime": 60}

    found = findings(table_of(study(days), days, means))
    assert [finding.verdict.name for finding in found] == [
        "holds", "partly", "holds", "holds", "holds", "partly",
    ]  # fmt: skip
    # Even in the study's own tables, more is left undelivered with the limits off.
    assert [evidence.verdict.name for evidence in found[1].evidence] == ["fails", "holds", "holds"]


def test_the_table_sets_the_nearest_published_day_beside_ours():
    assert [nearest_published(brvrp.load(f"day{n}")).number for n in (1, 2, 3)] == [1, 2, 3]
    day = brvrp.load("day3")
    runs = study_runs("idle", lambda day, name, seed: [4, 1, 2][seed], {"a": day}, runs=3)
    table = study_text(runs, "a", day, Scale())
    assert list(table["Idle volume (units)"][:3]) == ["4 (5)", "2.33 (2.68)", "1 (1)"]
    assert table["Idle volume × distance (units·km)"][14] == "0 (–)"  # the study's misprint
    with speaking("pt"):
        assert study_text(runs, "a", day, Scale(2500))["Volume ocioso (L)"][0] == "10.000 (25.000)"
