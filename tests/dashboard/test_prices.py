"""Prices are entered on the page, saved with the day, and shown on its runs."""

import pytest

from brvrp import InputError
from brvrp.runs import prices
from brvrp.runs.store import Store
from brvrp.text import speaking
from brvrp.ui import plans
from brvrp.ui.prices_form import amount_in, priced_day
from tests.views import examples
from tests.views.test_pages import opened, said, stored

VIEW = examples.two_carriers()
DAY = VIEW.scenario


@pytest.mark.parametrize(
    ("typed", "english", "portuguese"),
    [
        ("0,5", 0.5, 0.5),
        ("R$ .50", 0.5, 0.5),
        ("1.250,5", 1250.5, 1250.5),
        ("1.250", 1.25, 1250),
        (" ", None, None),
    ],
)
def test_an_amount_takes_either_decimal_mark(typed, english, portuguese):
    assert amount_in(typed) == english
    with speaking("pt"):
        assert amount_in(typed) == portuguese


@pytest.mark.parametrize("typed", ["-1", "nan", "1e3", ",", "1,2,3", "9" * 11])
def test_what_is_not_an_amount_is_refused(typed):
    with pytest.raises(InputError, match="write a number"):
        amount_in(typed)


def test_a_box_sets_every_truck_but_those_with_a_cell_of_their_own():
    cells, boxes = [["", "", "9"], ["", "", ""], ["", "", ""]], {"day": "500", "trip": "", "km": "3,5"}
    day = priced_day(DAY, "0.45", boxes, cells, [[None], ["2"], ["1"]])
    assert [(truck.cost.day, truck.cost.km) for truck in day.trucks] == [(500, 9), (500, 3.5), (500, 3.5)]
    assert (day.freight_rate, day.shares) == (0.45, {"Azul": 2, "Concorrente": 1})
    with pytest.raises(InputError, match=r"T1, R\$ a km: .*'x'"):
        priced_day(DAY, "", boxes, [["", "", "x"], *cells[1:]], [[""]] * 3)


def test_a_rate_is_saved_with_the_day_and_leaves_the_run_as_it_was():
    store, run = Store(), stored(VIEW)
    store.save_day(DAY, "Monday")
    app = opened("carrier", run=run)
    for typed in ("2", "0,5"):
        app.text_input[0].input(typed).run()
    assert [(day.name, store.load_day(day.name).freight_rate) for day in store.days()] == [("Monday", 0.5)]
    assert store.run(run).scenario == DAY
    app = opened("carrier", run=run)
    assert "R$ 450.00" in " ".join(element.proto.body for element in app.get("html"))
    assert "write a number" in said(app.text_input[0].input("-1").run().error)


def test_prices_reach_no_other_day_of_the_same_name():
    store, other = Store(), DAY.replace(orders=DAY.orders[:-1])
    runs = [store.run(store.add(day, VIEW.plan)) for day in (DAY, other)]
    prices.save_prices(store, DAY, DAY.replace(freight_rate=1))
    assert [view.scenario.freight_rate for view in plans.views_of(*runs)] == [1, None]
    prices.save_prices(store, other, other.replace(freight_rate=2))
    assert [plans.view_of(run).scenario.freight_rate for run in runs] == [1, 2]


def test_runs_made_before_and_after_the_prices_are_compared_at_those_prices():
    store = Store()
    a, b = (store.add(day, VIEW.plan) for day in (DAY, DAY.replace(freight_rate=3)))
    assert [view.scenario.freight_rate for view in plans.views_of(store.run(a), store.run(b))] == [3, 3]
    assert not opened("compare", a=a, b=b).warning
