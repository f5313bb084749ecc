import csv
import io

import pandas as pd
from hypothesis import given
from hypothesis import strategies as st

from brvrp.runs.experiments import sweep
from brvrp.runs.experiments.tables import comparable_measures, pareto_front, points_table
from brvrp.text import speaking
from brvrp.views.experiments.charts import curve, heatmap, pareto_chart
from brvrp.views.experiments.measures import Scale
from brvrp.views.experiments.report import points_text, runs_csv
from tests.experiments.made_up import small_day, table_of

DAYS = {"a": small_day(), "b": small_day()}


def points_of(axes, measures, **options):
    design = sweep(DAYS, axes, runs=3, **options)
    runs = table_of(
        design, DAYS, lambda day, variant, seed: measures(variant.point, seed) if day == "a" else {}
    )
    return design, points_table(design, runs, "a")


@given(st.lists(st.tuples(st.integers(95, 100), st.integers(0, 5)), min_size=1, max_size=12))
def test_the_front_is_the_points_that_no_other_beats(pairs):
    beaten = [any(s >= a and k <= b and (s, k) != (a, b) for s, k in pairs) for a, b in pairs]
    assert list(~pareto_front(*map(pd.Series, zip(*pairs, strict=True)))) == beaten


def test_a_point_has_its_days_means_and_stands_for_its_median_run():
    design, points = points_of(
        {"amt": [10, 20]}, lambda point, seed: {"score": [5, 90, 1][seed] - point["amt"]}
    )
    assert list(points["score"]) == [22, 12]
    assert [design.trial(run) for run in points["run"]] == [("a", 0, 0), ("a", 1, 0)]
    assert list(points_text(design, points, Scale())["Amt (km)"]) == ["20", "10"]


def test_scores_under_different_weights_are_neither_shown_nor_ranked():
    design, points = points_of(
        {"weights.idle": [1, 2, 3]}, lambda point, seed: {"score": -point["weights.idle"]}
    )
    text = points_text(design, points, Scale())
    assert "score" not in [*comparable_measures(design), *points] and "Score" not in text
    assert list(text["Weight of idle volume"]) == ["1", "2", "3"]


def test_each_cell_of_the_heatmap_has_its_points_mean_and_leads_to_its_run():
    axes = {"lim_max": [2, 10], "lim_min": [1.5, 3]}
    design, points = points_of(axes, lambda point, seed: {"idle": point["lim_max"] * point["lim_min"]})
    with speaking("pt"):
        cells, marks = heatmap(points, "lim_max", "lim_min", "idle", Scale(5000)).data
    assert (cells.x, cells.y) == (("2", "10"), ("1,5", "3"))
    assert [list(row) for row in cells.text] == [["15.000", "75.000"], ["", "150.000"]]
    behind = [design.variants[design.trial(run).variant].label for (run,) in marks.customdata]
    assert behind[1] == "lim_max=10 lim_min=1.5" and (marks.x[1], marks.y[1]) == ("10", "1,5")


def test_sampled_points_are_drawn_however_few_have_arrived():
    axes = {"amt": [10, 50], "trucks": [1, 3]}
    _, points = points_of(axes, lambda point, seed: {"km": point["amt"]}, samples=12)
    for part in (points.head(1), points):
        cells, marks = heatmap(part, "amt", "trucks", "km", Scale(), sampled=True).data
        assert cells.x[0] <= min(marks.x) <= max(marks.x) <= cells.x[-1]
        assert len(marks.x) == len(curve(part, "amt", "km", Scale()).data[0].x) == len(part)


def test_the_pareto_chart_joins_the_front():
    figures = {1: (90, 10), 2: (95, 30), 3: (100, 20)}
    _, points = points_of(
        {"trucks": [1, 2, 3]},
        lambda p, seed: dict(zip(("service", "idle_km"), figures[p["trucks"]], strict=True)),
    )
    others, front = pareto_chart(points, Scale()).data
    assert (others.x, front.x, front.y) == ((30,), (10, 20), (90, 100))


def test_the_csv_is_plain_in_any_language_and_holds_no_formula():
    days = {"=1+1": small_day(), "2027-01-05": small_day()}
    runs = table_of(sweep(days, {"amt": [12.5]}, runs=1), days, lambda *_: {"km": 1234.5})
    with speaking("pt"):
        rows = list(csv.DictReader(io.StringIO(runs_csv(runs).decode())))
    assert [(row["scenario"], row["amt"], row["km"]) for row in rows] == [
        ("'=1+1", "12.5", "1234.5"),
        ("2027-01-05", "12.5", "1234.5"),
    ]
