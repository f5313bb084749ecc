"""Pay by a tariff, on plans worked out by hand."""

import io

import openpyxl
import pytest

from brvrp import views
from brvrp.runs.prices import store_at_prices
from brvrp.runs.store import Store
from brvrp.views.earnings import without_prices
from brvrp.views.exports import exported
from tests.views import examples

NEAR, FAR = {"to_km": 40, "per_m3": 20}, {"from_km": 41, "to_km": 100, "per_m3": 50}
RIVAL = {"carrier": "Concorrente", "per_m3": 77.77, "minimum": 313.13}


def under(*bands, view=None, **more):
    view = view or examples.two_carriers()
    return views.PlanView(view.scenario.replace(tariff=bands, **more), view.plan)


def pay(view, by="trip", **more):
    return list(views.earnings_by(view, by, **more).pay.fillna(-1).round(6))


def test_each_delivery_is_paid_by_its_own_band_which_includes_its_end():
    assert pay(under(NEAR, FAR)) == [10 * 20 + 5 * 50, 5 * 20]


def test_a_distance_between_two_whole_numbers_is_in_the_farther_band():
    near, far = {"to_km": 39.5, "per_m3": 20}, FAR | {"from_km": 40}
    day = examples.two_carriers().scenario
    km = [[39.7 if one == 40 else one for one in row] for row in day.travel.km]
    assert pay(under(near, far, travel=day.travel.replace(km=km)))[0] == 15 * 50


def test_the_minimum_is_that_of_the_farthest_delivery_and_holds_for_the_whole_trip():
    assert pay(under(NEAR | {"minimum": 150}, FAR | {"minimum": 400})) == [450, 150]
    assert pay(under(NEAR, FAR | {"minimum": 500})) == [500, 100]


def test_a_night_is_paid_on_top_of_the_minimum_and_distance_counts_from_the_trips_base():
    bands = NEAR, FAR | {"to_km": 300, "minimum": 400, "night": 180}
    assert pay(under(*bands, view=examples.two_bases())) == [400 + 180, 5 * 20, 400]


def test_a_carriers_own_bands_come_before_those_for_all_and_those_before_the_freight_rate():
    assert pay(under(NEAR, FAR, RIVAL, freight_rate=9)) == [450, 388.85]
    assert pay(under(RIVAL, freight_rate=0.5)) == pay(under(RIVAL, {"per_m3_km": 0.5})) == [450, 388.85]
    assert pay(under(NEAR, FAR, RIVAL), rate=1) == [900, 100]


def test_a_trip_beyond_the_last_band_has_no_pay_nor_has_any_total_with_it():
    view = under(NEAR, freight_rate=0.5)
    assert (pay(view), pay(view, "carrier")) == ([-1, 100], [-1, 100, 0])
    report = views.carrier_report(view, "Azul", money=True)
    assert "T1, trip 1 delivers 100.0 km from the base, and the last band ends at 40 km" in report
    book = openpyxl.load_workbook(io.BytesIO(exported(view.only(carrier="Azul"), ".xlsx", money=True)))
    row = dict(zip(*book["Pay by trip"].values, strict=True))
    assert (row["Pay (R$)"], row["Trips with no price in the tariff"]) == (None, 1)


def test_a_stored_run_keeps_the_tariff_that_it_was_priced_with():
    view, store = under(NEAR, FAR), Store()
    first = store.add(view.scenario, view.plan)
    second = store_at_prices(store.run(first), under({"per_m3": 1}).scenario)
    runs = map(Store().run, (first, second))
    assert [pay(views.PlanView(run.scenario, run.plan)) for run in runs] == [[450, 100], [15, 5]]


@pytest.mark.parametrize("money", [True, False])
def test_a_report_shows_no_rates_but_its_carriers_own(money):
    own = [band | {"carrier": "Azul"} for band in (NEAR, FAR)]
    view, alone = under(*own, RIVAL, {"per_m3": 66.66}, freight_rate=0.4321), under(*own)
    report = views.carrier_report(view, "Azul", against=view, money=money)
    assert report == views.carrier_report(alone, "Azul", against=alone, money=money)
    assert ("R$ 50.00" in report, "R$" in report) == (money, money)
    assert without_prices(view.scenario) == examples.two_carriers().scenario
