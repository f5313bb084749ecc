"""A plan's own hops under other limits, and the Cut factor page without a browser."""

import pytest

import brvrp
from brvrp.analysis.pairs import Bar, Pairs, plan_hops
from brvrp.model import Cause, CutFactor, Day, MaxHop, Rules, Settings
from brvrp.runs.experiments.stored import Experiments
from brvrp.runs.jobs import Jobs
from brvrp.runs.store import Store, digest_of
from brvrp.text import speaking
from brvrp.views.cards import effect_cards
from brvrp.views.plan_hops import barred_rows, hop_cards
from brvrp.views.plan_view import PlanView
from tests.builders import plan_of, random_day, random_settings, stop, tiny_day, trip, truck
from tests.dashboard.test_pages import button, open_page
from tests.views.examples import cut_chart

NO_LIMITS = Rules(cut_factor=None, max_hop=None)
DAY = tiny_day(
    {"A": 25, "B": 100, "C": 160, "D": 170},
    [("A", 5000), ("B", 10000), ("C", 5000), ("D", 5000)],
    [truck("T1", [5000, 10000, 5000, 5000])],
)
STOPS = [("A", 25, 5000), ("B", 100, 10000), ("C", 160, 5000), ("D", 170, 5000)]
PLAN = plan_of(
    {"T1": [trip(0, *(stop(id, at, (n, f"O{n}", litres)) for n, (id, at, litres) in enumerate(STOPS, 1)))]},
    rules=NO_LIMITS,
)
VIEW = PlanView(DAY, PLAN)
SECTIONS = ("curve", "effect", "recommendation", "followers", "alone")


@pytest.fixture
def store(monkeypatch):
    """No job starts: runs stay in the queue."""
    monkeypatch.setattr(Jobs, "tend", lambda self: None)
    return Store()


def hops_under(rules):
    return plan_hops(VIEW.day, VIEW.report, rules)


def test_each_hop_has_its_ratio_its_drop_and_the_rule_that_would_bar_it():
    assert [(hop.ratio, hop.litres, hop.bar) for hop in hops_under(Rules())] == [
        (4, 10000, Bar.CUT_FACTOR),
        (1.6, 5000, Bar.HOP_LIMIT),
        (170 / 160, 5000, Bar.NONE),
    ]


@pytest.mark.parametrize("seed", range(25))
def test_the_barred_hops_are_those_that_the_checker_would_refuse(seed):
    day, rules = random_day(seed), random_settings(seed).rules
    visits = [stop(order.client, 0, (1, order.id, order.litres)) for order in day.orders]
    plan = plan_of({one.id: [trip(0, *visits)] for one in day.trucks[:1]}, rules=rules)
    report = brvrp.check(day, plan)
    hops = plan_hops(Day(day), report, rules)
    for bar, cause in ((Bar.CUT_FACTOR, Cause.cut_factor), (Bar.HOP_LIMIT, Cause.max_hop)):
        refused = {violation.client for violation in report.violations if violation.cause is cause}
        assert {hop.destination.id for hop in hops if hop.bar & bar} == refused


def test_the_cards_the_table_and_the_chart_tell_the_same_barred_hops():
    hops = hops_under(Rules())
    assert [card.value for card in hop_cards(VIEW, hops)] == ["3", "2", "15,000 L"]
    with speaking("pt"):
        assert [(ends, why, drop) for ends, _, why, drop in barred_rows(hops, Rules(), 5000)[1:]] == [
            ("A → B", "100 km ÷ 25 km = 4,00×, acima de 2,15×", "10.000 L"),
            ("B → C", "salto de 60 km, acima de 50 km", "5.000 L"),
        ]
    *_, allowed, barred, _ = cut_chart(Pairs(DAY).judge(Rules()), own=hops).data
    assert (barred.x, barred.y, allowed.y) == ((100, 160, 170), (4, 1.6, None), (None, None, 170 / 160))


def test_a_ratio_just_over_its_limit_gets_the_decimals_that_show_it():
    rules = Rules(cut_factor=CutFactor(lim_max=1.06, lim_min=1.06), max_hop=None)
    assert barred_rows(hops_under(rules), rules, 5000)[-1][2].endswith("= 1.062×, over 1.060×")


def test_the_change_is_told_in_litres_km_and_idle_volume():
    shorter = plan_of({"T1": [trip(0, *PLAN.routes[0].trips[0].stops[1:])]})
    cards = effect_cards(DAY, VIEW.report.figures, brvrp.check(DAY, shorter).figures)
    assert [(card.name, card.value, card.note, card.tone) for card in cards[:3]] == [
        ("Delivered as ordered", "20,000 L", "−5,000 L (−20%)", "bad"),
        ("Distance", "340 km", "same", ""),
        ("Idle volume × distance", "1,600,000 L·km", "+125,000 L·km (+8.5%)", "bad"),
    ]


def test_a_plan_with_the_sliders_differs_from_the_current_one_only_in_its_limits(store):
    made_with = Settings(solver="ga", seed=7, iterations=3).with_options(objective="distance", min_fill=0.5)
    recorded = {"solver": "ga", "settings": made_with.model_dump(), "weights": made_with.weights}
    store.add(DAY, PLAN.replace(**recorded, rules=made_with.rules))
    app = open_page("cut_factor", DAY, **{"ui.settings": Settings().with_options(amt=60, max_hop=None)})
    button(app, "Plan with these values").click().run()
    assert store.run(2).settings == made_with.with_options(amt=60, max_hop=None)
    assert app.query_params == {"run": "1", "trial": "2", "section": "effect"}


@pytest.mark.parametrize(("own", "before"), [(Rules(), NO_LIMITS), (Rules(max_hop=MaxHop(km=20)), Rules())])
def test_a_day_with_no_plan_gets_one_to_compare_with(store, own, before):
    store.add(random_day(1), plan_of({}))
    app = open_page("cut_factor", DAY, **{"ui.settings": Settings(rules=own)})
    assert "no plan yet" in app.info[0].value
    button(app, "Plan with these values").click().run()
    assert [store.run(id).settings.rules for id in (2, 3)] == [before, own]


def test_a_link_to_a_run_brings_its_day_and_another_day_drops_the_run(store):
    other = random_day(1)
    store.save_day(other)
    store.add(DAY, PLAN)
    app = open_page("cut_factor", other, params={"run": "1"})
    assert app.session_state["ui.day"][1] == digest_of(DAY)
    app.selectbox(key="pick.day.en").set_value(digest_of(other)).run()
    assert app.session_state["ui.day"][1] == digest_of(other) and "run" not in app.query_params


@pytest.mark.parametrize("section", SECTIONS)
@pytest.mark.parametrize("unplaced", [0, 1, 4])
def test_every_section_opens_with_all_some_or_no_positions(store, section, unplaced):
    clients = [c.replace(lat=None, lon=None) if n < unplaced else c for n, c in enumerate(DAY.clients)]
    day = DAY.replace(clients=clients)
    for rules in (NO_LIMITS, Rules(cut_factor=CutFactor(lim_min=5), max_hop=None)):
        store.add(day, PLAN.replace(rules=rules))
    app = open_page("cut_factor", day, "pt", {"run": "1", "trial": "2", "section": section})
    assert not app.error
    assert len(app.get("iframe")) == (unplaced < 4 and section != "recommendation")


@pytest.mark.parametrize("param", ["run", "trial", "recommendation"])
@pytest.mark.parametrize("id", ["x", "9" * 30])
def test_a_link_to_what_is_gone_says_so(store, param, id):
    store.add(DAY, PLAN)
    section = "recommendation" if param == "recommendation" else "effect"
    app = open_page("cut_factor", DAY, params={"run": "1", param: id, "section": section})
    assert "may have been deleted" in app.warning[0].value and not Experiments().all()
