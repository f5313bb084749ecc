"""Which plan's leftovers a morning is offered, without a browser."""

import datetime

import pytest

from brvrp.io import File, read
from brvrp.runs.register import Register
from brvrp.runs.store import Store
from brvrp.runs.stored_weeks import stored_weeks
from tests.builders import plan_of, stop, tiny_day, trip
from tests.dashboard.test_your_day import Page, no_jobs  # noqa: F401

TODAY = datetime.date.today()
REGISTER = tiny_day({"A": 10, "B": 30}, [], travel={})
LATE = plan_of({"T1": [trip(1300, stop("A", 1360, (1, "7", 5000)))]}, rules={"driver": {"night": 660}})


def export(*rows, days_ago=None):
    date = "" if days_ago is None else f";{TODAY - datetime.timedelta(days_ago)}"
    return "\n".join(
        ["Order;Client;Product;Litres" + ";Date" * bool(date), *(r + date for r in rows)]
    ).encode()


def morning_after(days_ago, today):
    """That day's plan took half of order 7, late at night."""
    store, name = Store(), f"orders · {TODAY - datetime.timedelta(days_ago)}"
    Register(store.home).write(REGISTER)
    day = read([File("orders.csv", export("7;A;Diesel;10000"))], REGISTER).scenario
    store.add(day.replace(name=name), LATE)
    return Page().send(orders=today)


def orders(page):
    return [(order.id, order.litres, order.waited) for order in page.day.orders]


@pytest.mark.parametrize(("days", "rests"), [(1, True), (3, False)])
def test_the_dates_tell_how_long_ago_the_plan_was(days, rests):
    page = morning_after(days, export("8;B;Diesel;5000", days_ago=0)).click("Bring into today")
    assert orders(page) == [("8", 5000, 0), ("7", 5000, days)]
    assert (page.day.trucks[0].free_at > 580) == rests
    assert orders(page.click("Take back")) == [("8", 5000, 0)]


def test_an_export_that_repeats_yesterdays_order_doubles_nothing_however_often_it_is_sent():
    today = export("7;A;Diesel;10000", "8;B;Diesel;5000")
    page = morning_after(1, today).click("Bring into today").send(orders=today).click("Bring into today")
    assert orders(page) == [("7", 5000, 1), ("8", 5000, 0)]
    assert not Register(Store().home).read().trucks[0].free_at


@pytest.mark.parametrize("days_ago", [None, 0])
def test_todays_own_plan_is_not_offered_to_a_corrected_export(days_ago):
    page = morning_after(0, export("7;A;Diesel;10000", "8;B;Diesel;5000", days_ago=days_ago))
    assert len(page.day.orders) == 2
    assert not [button for button in page.app.button if "Bring" in button.label]


def test_saved_days_whose_ids_start_again_make_a_week_that_loses_no_order():
    store, page = Store(), Page()
    days = [store.save_day(tiny_day({"A": 10, "B": 30}, [(id, 15000)]), id).digest for id in "AB"]
    page.run(page.app.switch_page("pages/week.py")).set("multiselect", "The days", days).click(
        "Plan the week"
    )
    (week,) = stored_weeks(store)
    assert [order.id for day in week.days.scenarios for order in day.orders] == ["O1", "O1#2"]
    assert week.job.status.active
