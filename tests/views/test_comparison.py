import math

from brvrp import views
from brvrp.model import STUDY
from brvrp.text import speaking
from brvrp.views import comparison, labels
from brvrp.views.cards import Change, change
from tests.builders import plan_of
from tests.views import examples


def with_plan(view, **fields):
    return views.PlanView(view.scenario, view.plan.replace(**fields))


def test_figures_are_compared_in_litres_and_km():
    table = views.figure_table(examples.no_trips(), examples.two_carriers())
    assert list(table.loc["Not delivered (L)"]) == [25_000, 5000, -20_000]
    assert list(table.loc["Distance (km)"]) == [0, 240, 240]


def test_scores_under_different_weights_are_not_ranked():
    a = examples.two_carriers()
    b = with_plan(a, weights={"unmet": 1})
    assert math.isnan(views.figure_table(a, b).loc["Score", "B − A"])
    assert "other weights" in comparison.figures_compared(a, b)
    assert "number best" not in comparison.figures_compared(a, b, b)


def test_a_change_says_how_much_and_whether_it_is_better():
    km = labels.FIGURES["km"]
    assert change(km, 2000, 1900) == Change("−100 km (−5.0%)", "good")
    assert change(km, 0, 30) == Change("+30 km", "bad")
    assert change(km, 10.1, 10.2) == Change("same")
    with speaking("pt"):
        assert change(labels.FILL, 90, 92.5) == Change("+2,5 p.p.", "good")


def test_only_clients_that_changed_truck_are_listed():
    changed = views.changed_clients(examples.two_carriers(), examples.swapped())
    assert changed.to_numpy().tolist() == [
        ["C", "Cliente secreto", "RIVAL-7", "T3", "Concorrente", "No carrier"]
    ]


def test_another_days_client_with_the_same_id_is_not_the_same_client():
    a = examples.two_carriers()
    elsewhere = [client.replace(name=None, lat=-5) for client in a.scenario.clients]
    assert views.changed_clients(a, views.PlanView(a.scenario.replace(clients=elsewhere), plan_of({}))).empty


def test_only_the_settings_that_differ_are_listed():
    def run(**options):
        settings = STUDY.with_options(solver="ga", **options)
        record = {"settings": settings.model_dump(), "rules": settings.rules, "weights": settings.weights}
        return with_plan(examples.no_trips(), solver="ga", **record)

    assert comparison.settings_rows(
        [run(), run(seed=7, amt=12.5, allocation="A3", objective="service-first")]
    ) == [
        ["Setting", "A", "B"],
        ["Cut factor", "LimMax 10 · LimMin 2 · Amt 25", "LimMax 10 · LimMin 2 · Amt 12.5"],
        ["Weight: Not delivered", "100", "10,000"],
        ["Weight: Urgent, not delivered", "1,000", "100,000"],
        ["Weight: After a night", "50", "1,000"],
        ["Seed", "0", "7"],
        ["Allocation", "A1", "A3"],
    ]


def test_the_newer_figures_are_compared_on_days_that_have_them():
    table = views.figure_table(examples.real_base(), examples.two_carriers())
    assert list(table.loc["Urgent, not delivered (L)"]) == [5000, 0, -5000]
    assert table.loc["Cost (R$)", "A"] == 1507
    assert "Cost (R$)" not in views.figure_table(examples.two_carriers()).index


def test_clients_with_no_position_are_matched_by_id_and_name():
    a, b = examples.no_positions(), examples.no_positions(examples.swapped())
    assert len(comparison.shared_clients(a, b)) == 4
