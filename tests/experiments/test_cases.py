"""What each change of a what-if makes of a day."""

from collections import Counter
from contextlib import suppress

import pytest

import brvrp
from brvrp.model import InputError, Settings
from brvrp.runs.experiments.cases import against_today, read_case
from brvrp.runs.experiments.estimate import estimate
from brvrp.runs.experiments.fleets import homed, layout
from brvrp.runs.store import Store
from brvrp.text import speaking
from brvrp.views.experiments.cases import case_name
from tests.builders import real_day, tiny_day, truck
from tests.model.test_bases_and_nights import day as two_bases

DAY = brvrp.load("paraiba")


def then(case, day=DAY):
    return read_case(case, {"monday": day}, Settings()).day(day)


def fleet(day):
    return Counter((one.home, one.capacity) for one in homed(day))


@pytest.mark.parametrize("type", ["30000", "30,000", "30", "30 m3", "10+5+5+5+3+2", "10000+3x5000+3000+2000"])
def test_trucks_of_a_type_are_added_at_a_base_however_the_type_is_written(type):
    day = then(f"trucks@crato=+2x{type}")
    assert fleet(day) - fleet(DAY) == {("CRA", 30000): 2} and day.trucks[:50] == DAY.trucks
    assert {layout(one) for one in day.trucks[50:]} == {(10000, 5000, 5000, 5000, 3000, 2000)}


def test_trucks_of_a_type_are_removed_at_a_base_and_one_can_be_named():
    assert fleet(DAY) - fleet(then("trucks@CAB=-3x15")) == {("CAB", 15000): 3}
    assert {t.id for t in DAY.trucks} - {t.id for t in then("trucks=-1xt07").trucks} == {"T07"}


def test_a_new_type_has_costs_and_a_copy_is_banned_where_its_original_is():
    new = then("trucks@GUA=+1x10+10+5+5").trucks[-1]
    assert (new.home, layout(new)) == ("GUA", (10000, 10000, 5000, 5000)) and new.cost.km > 0
    day = tiny_day({"A": 10}, [("A", 5000)], [truck("T1")], {"A": {"banned_trucks": ["T1"]}})
    assert then("trucks=+1", day).clients[0].banned_trucks == ("T1", "extra 1")


def test_a_new_base_takes_trucks_from_the_others_unless_it_is_given_its_own():
    moved, own = then("open=Patos/PB"), then("trucks@Patos=+3; open=Patos/PB")
    assert (moved.bases[-1].lat, moved.bases[-1].lon) == pytest.approx((-7.02, -37.28), abs=0.05)
    assert len(moved.trucks) == 50 and any(one.home == "Patos" for one in moved.trucks)
    assert own.trucks[:50] == DAY.trucks and [one.home for one in own.trucks[50:]] == ["Patos"] * 3


def test_a_closed_base_leaves_its_trucks_and_orders_to_the_others_and_their_roads_stay():
    day = then("close=B", two_bases(order={"bases": ["B"]}, home="B"))
    assert (day.trucks[0].home, day.orders[0].bases) == ("A", None)
    assert [list(row) for row in day.travel.km] == [[0, 400], [400, 0]]
    assert Counter(one.home for one in then("close@SUA=CRA").trucks)["CRA"] == 7 + 4


@pytest.mark.parametrize("percent", [-40, -10, 10, 150])
def test_demand_changes_by_whole_orders_that_still_fill_compartments(percent):
    before, after = ([order.litres for order in day.orders] for day in (DAY, then(f"demand={percent:+}%")))
    assert sum(after) == pytest.approx(sum(before) * (1 + percent / 100), abs=max(before) / 2)
    assert set(after) <= set(before)


def test_limits_hold_at_one_base_or_at_all_and_a_sign_adds_to_today():
    day = then("bays@CAB=10; bays=+1; load_minutes@SUA=-10; max_day=+1:00; nights@CRA=0")
    assert [(base.bays, base.load_minutes) for base in day.bases] == [(10, 40), (4, 30), (3, 40), (3, 40)]
    assert {one.max_minutes for one in day.trucks} == {660 + 60}
    assert [t.max_nights for t in day.trucks] == [t.max_nights * (t.home != "CRA") for t in DAY.trucks]
    cut = read_case("LimMax=8; lim_min=1,5; Amt=40", {"": DAY}, Settings()).settings.rules.cut_factor
    assert (cut.lim_max, cut.lim_min, cut.amt) == (8, 1.5, 40)


@pytest.mark.parametrize(
    ("case", "cause"),
    [
        ("truck=+1", "cannot be changed; try trucks@"),
        ("trucks=3", "needs a value as in"),
        ("max_day=+2", "needs a value as in"),
        ("trucks@CRA=-8", "day monday: has 7 such"),
        ("trucks=+1x12345", "give its compartments"),
        ("bays=-2", "at Guamaré, RN would be 0"),
        ("bays@X=2", "not one of the bases: CAB"),
        ("bays@CAB=6", "changes nothing"),
        ("bays=7; bays=8", "gives bays twice"),
        ("close@SUA=GUA; close=GUA", "cannot take trucks"),
        ("open=Porto Alegre/RS", "km from the nearest client"),
        ("lim_min=20", "above LimMax"),
    ],
)
def test_a_case_that_cannot_be_run_is_named_with_its_cause(case, cause):
    with pytest.raises(InputError, match=cause) as refusal:
        against_today({"monday": DAY}, ["nights=0", case])
    assert str(refusal.value).startswith(case)


def test_a_day_cannot_count_twice():
    with pytest.raises(InputError, match="copy: is the same day as monday"):
        against_today({"monday": DAY, "copy": DAY.replace(name="copy")}, ["nights=0"])


def test_on_days_with_any_rule_a_change_gives_a_whole_day_or_a_message():
    cases = [
        "trucks=+2",
        "trucks=-1",
        "demand=+50%",
        "bays=1",
        "max_day=9:00",
        "nights=1",
        "open=-20.1,-44.1",
    ]
    made = []
    for seed, case in enumerate(cases * 6):
        with suppress(InputError):
            day = then(case, real_day(seed))
            assert brvrp.Scenario.parse(day.model_dump()) == day
            made.append(case)
    assert set(made) == set(cases)


def test_by_default_three_cases_on_five_such_days_are_given_under_three_minutes_on_two_cores():
    days = {str(n): DAY.replace(orders=DAY.orders[n:]) for n in range(5)}
    design = against_today(days, ["amt=30", "amt=40", "amt=50"])
    assert design.size == 40 and estimate(Store(), design, days, 2) < 180


def test_a_case_is_put_in_words():
    variant = read_case("trucks@CAB=+2x30; max_day=12:30; close=SUA", {"": DAY}, Settings())
    with speaking("pt"):
        assert case_name(variant) == (
            "+2 caminhões de 30.000 L em Cabedelo, PB; Jornada 12 h 30 min; Base Ipojuca, PE fechada"
        )
