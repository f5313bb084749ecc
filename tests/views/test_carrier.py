import pytest

from brvrp import InputError, views
from brvrp.text import speaking
from brvrp.views.earnings import measures, price_notes, priced
from tests.views import examples


def test_a_carrier_is_paid_by_the_distance_from_the_base():
    own = examples.two_carriers().only(carrier="Azul")
    assert measures(priced(own, 0.5), own.trips) == {
        "fill": 75,
        "trips": 1,
        "litres": 15_000,
        "stranded": 0,
        "km": 200,
        "empty_km": 100,
        "idle_km": 1_100_000,
        "paid": 10_000 * 40 + 5000 * 100,
        "paid_per_km": 4500,
        "hours": 290 / 60,
        "pay": 450,
        "cost": None,
        "margin": None,
        "pay_per_km": 2.25,
        "pay_per_hour": 450 / (290 / 60),
    }


def test_revenue_needs_a_rate():
    view = examples.two_carriers()
    assert "R$" not in views.carrier_report(view, "Azul")
    with speaking("pt"):
        assert "R$ 4.500,00" in views.carrier_report(view, "Azul", rate=5)


def test_the_report_holds_nothing_of_other_carriers():
    report = views.carrier_report(examples.two_carriers(), "Azul", against=examples.swapped(), rate=1)
    assert "Posto Alfa" in report
    for secret in ("Concorrente", "RIVAL-7", "Cliente secreto", "-20.0777", "Nafta", "Posto esquecido"):
        assert secret not in report


def test_the_report_does_not_change_with_what_other_carriers_do():
    assert views.carrier_report(examples.two_carriers(), "Azul") == views.carrier_report(
        examples.swapped(), "Azul"
    )


def test_trucks_with_no_carrier_have_a_report_of_their_own():
    report = views.carrier_report(examples.swapped(), "", against=examples.two_carriers())
    assert "<h1>No carrier</h1>" in report
    assert "ref.: 0 L" in report and "Two single plans show no gain or loss" in report
    assert "+5,000 L" not in report and 'class="card good"' not in report


def test_an_unknown_carrier_is_refused():
    with pytest.raises(InputError, match="no carrier 'Verde'"):
        views.carrier_report(examples.two_carriers(), "Verde")


def test_a_trucks_trips_share_its_day_by_their_hours():
    far, near, rival = views.earnings_by(examples.real_base(), "trip").itertuples()
    assert (far.pay, far.cost) == pytest.approx((950, 290 * 520 / 560 + 10 + 400))
    assert (near.pay, near.cost) == pytest.approx((25, 290 * 40 / 560 + 10 + 20))
    assert (far.losing_trips, near.losing_trips, rival.margin) == (0, 1, 250 - 777)


def test_a_carrier_has_its_pay_per_km_and_hour_and_its_share_against_its_due():
    azul, _ = views.earnings_by(examples.real_base(), "carrier").itertuples()
    assert (azul.pay, azul.cost, azul.margin) == pytest.approx((975, 730, 245))
    assert (azul.pay_per_km, azul.pay_per_hour) == pytest.approx((975 / 420, 975 / (560 / 60)))
    assert (azul.share, azul.due) == pytest.approx((100 * 1950 / 2450, 75))


def test_the_report_has_the_money_and_flags_a_loss_with_no_rivals_figures():
    assert "R$" not in views.carrier_report(examples.real_base(), "Azul", against=examples.real_base())
    report = views.carrier_report(examples.real_base(), "Azul", money=True)
    assert "Share of the work" not in report
    assert all(text in report for text in ("R$ 245.00", "1 trip at a loss", "loses money"))
    assert not [text for text in ("Concorrente", "RIVAL-7", "secreto", "777.00", "527.00") if text in report]
    assert "illustrative" not in report


def test_a_synthetic_days_prices_are_called_illustrative():
    view = examples.real_base()
    sample = views.PlanView(view.scenario.replace(note="Synthetic orders and fleet."), view.plan)
    assert "prices are illustrative" in views.carrier_report(sample, "Azul", money=True)
    assert "illustrative" in views.figure_cards(sample)


def test_a_truck_with_no_costs_has_no_margin_and_the_totals_say_so():
    view = examples.real_base()
    first, second = view.scenario.trucks
    view = views.PlanView(view.scenario.replace(trucks=[first, second.replace(cost=None)]), view.plan)
    assert list(views.earnings_by(view).margin.isna()) == [False, True]
    assert price_notes(view) == ["Trucks used that have no costs, and count as free in the totals: 1."]
