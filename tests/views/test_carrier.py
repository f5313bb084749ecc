import pytest

from brvrp import InputError, views
from brvrp.text import speaking
from brvrp.views.earnings import measures
from tests.views import examples


def test_a_carrier_is_paid_by_the_distance_from_the_base():
    own = examples.two_carriers().only(carrier="Azul")
    assert measures(own, own.trips, rate=0.5) == {
        "fill": 75,
        "trips": 1,
        "litres": 15_000,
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
    assert "+5,000 L" in report


def test_an_unknown_carrier_is_refused():
    with pytest.raises(InputError, match="no carrier 'Verde'"):
        views.carrier_report(examples.two_carriers(), "Verde")
