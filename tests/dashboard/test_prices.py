"""Prices are tried on a run, or saved with a day. A stored run never changes."""

import pytest

from brvrp import InputError
from brvrp.runs import prices
from brvrp.runs.register import Register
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


def shown(app):
    return " ".join(element.proto.body for element in app.get("html"))


def click(app, label):
    return next(button for button in app.button if label in button.label).click().run()


def test_a_rate_is_tried_on_a_run_and_stored_as_another():
    store, run = Store(), stored(VIEW)
    saved, register = store.save_day(DAY, "Monday"), Register(store.home)
    register.write(DAY)
    app = opened("carrier", run=run)
    for typed in ("2", "0,5"):
        app.text_input[0].input(typed).run()
    assert "R$ 450.00" in shown(app) and "R$ 450.00" not in shown(opened("carrier", run=run))
    click(app, "Store as a new run")
    new, old = store.runs()
    assert (new.scenario.freight_rate, new.plan.routes, old.scenario) == (0.5, VIEW.plan.routes, DAY)
    assert "R$ 450.00" in shown(opened("carrier", run=new.id))
    assert [plans.view_of(one).scenario.freight_rate for one in (new, old)] == [0.5, None]
    assert store.days() == [saved] and register.read().freight_rate is None
    assert "write a number" in said(app.text_input[0].input("-1").run().error)


def test_only_the_changed_price_reaches_the_register_and_only_if_asked():
    run, register = stored(VIEW), Register(Store().home)
    register.write(kept := DAY.replace(trucks=[DAY.trucks[0].replace(cost={"km": 4})]))
    app = opened("carrier", run=run)
    app.text_input[0].input("0,5").run()
    next(box for box in app.checkbox if "register" in box.label).check().run()
    click(app, "Store as a new run")
    assert (register.read().freight_rate, register.read().trucks) == (0.5, kept.trucks)


def test_prices_saved_with_a_day_reach_neither_its_runs_nor_another_day():
    store, other = Store(), DAY.replace(orders=DAY.orders[:-1])
    run = store.run(store.add(DAY, VIEW.plan))
    store.save_day(DAY)
    prices.save_prices(store, DAY, DAY.replace(freight_rate=1))
    prices.save_prices(store, other, other.replace(freight_rate=2))
    assert [store.load_day(day.name).freight_rate for day in store.days()] == [2, 1]
    assert plans.view_of(run).scenario == DAY


def test_runs_at_different_prices_are_compared_each_at_its_own():
    store = Store()
    a, b = (store.add(day, VIEW.plan) for day in (DAY, DAY.replace(freight_rate=3)))
    assert [plans.view_of(store.run(id)).scenario.freight_rate for id in (a, b)] == [None, 3]
    assert "different prices" in said(opened("compare", a=a, b=b).caption)
