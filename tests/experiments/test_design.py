from collections import Counter
from itertools import pairwise

import pytest

import brvrp
from brvrp.model import STUDY, Driver, InputError, Settings
from brvrp.runs.experiments import batch, study, sweep
from brvrp.runs.experiments.fleets import with_trucks
from brvrp.runs.experiments.parameters import (
    COUNTS,
    PARAMETERS,
    applied,
    resized,
    sample,
    spaced,
)
from tests.builders import tiny_day, truck
from tests.model.test_bases_and_nights import day as two_bases

DAYS = {"near": tiny_day({"A": 10}, [("A", 5000)]), "far": tiny_day({"A": 90}, [("A", 5000)])}


def all_settings(design):
    return [(trial.day, design.settings(trial)) for trial in map(design.trial, range(design.size))]


def test_the_study_runs_six_configurations_of_the_ga_on_25_seeds():
    runs = [(day, s.solver, s.preset, s.ga.allocation, s.seed) for day, s in all_settings(study(DAYS))]
    configurations = [("C1", "A1"), ("C2", "A1"), ("C3", "A1"), ("C4", "A1"), ("C1", "A2"), ("C1", "A3")]
    assert runs == [(day, "ga", *pair, seed) for seed in range(25) for day in DAYS for pair in configurations]


def test_every_point_of_a_grid_gets_the_same_seeds():
    design = sweep({"near": DAYS["near"]}, {"amt": [40, 10, 10], "hop_km": [30]}, Settings(seed=7), runs=2)
    runs = [(s.rules.cut_factor.amt, s.rules.max_hop.km, s.seed) for _, s in all_settings(design)]
    assert runs == [(10, 30, 7), (40, 30, 7), (10, 30, 8), (40, 30, 8)]


def test_a_sweep_with_no_choices_surrounds_the_study_and_repeats_exactly():
    variants = sweep(DAYS).variants
    assert len(variants) == 9
    assert variants[4].settings.rules == Settings().rules
    assert variants[4].settings.iterations and not variants[4].settings.seconds


@pytest.mark.parametrize("name", [name for name in PARAMETERS if name not in COUNTS])
def test_each_parameter_changes_the_settings_over_its_usual_range(name):
    ends = (PARAMETERS[name].low, PARAMETERS[name].high)
    assert len({applied(Settings(), {name: value}) for value in ends}) == 2


def test_a_rate_is_varied_at_one_end_or_at_both():
    ga = applied(Settings(), {"mutation_rate_last": 0.5, "crossover_rate": 0.6}).ga
    assert (ga.mutation_rate, ga.crossover_rate) == ((0.05, 0.5), (0.6, 0.6))


def test_points_with_crossed_limits_are_left_out_and_counted():
    design = sweep(DAYS, {"lim_max": [2, 4], "lim_min": [2, 3]})
    assert [tuple(variant.point.values()) for variant in design.variants] == [(2, 2), (4, 2), (4, 3)]
    assert design.left_out == 1


def test_sampling_puts_one_point_in_each_tenth_of_each_range():
    points = sample({"amt": [100, 200], "hop_km": [0, 1000]}, 10, seed=1)
    assert sorted(point["amt"] // 10 for point in points) == list(range(10, 20))
    assert sorted(point["hop_km"] // 100 for point in points) == list(range(10))
    assert points == sample({"amt": [100, 200], "hop_km": [0, 1000]}, 10, seed=1)


def test_ranges_give_tidy_values_and_whole_trucks():
    assert spaced("lim_min", 1, 3, 4) == [1, 1.67, 2.33, 3]
    assert spaced("trucks", 20, 25, 4) == [20, 22, 23, 25]
    assert spaced("bays", 1, 6, 4) == [1, 3, 4, 6]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"axes": {"limmax": [3]}}, "try lim_max"),
        ({"axes": {}}, "choose a parameter"),
        ({"axes": {"amt": [float("nan")]}}, "finite"),
        ({"axes": {"amt": [-1, 5]}}, "must be above 0"),
        ({"axes": {"lim_min": [11, 12]}}, "LimMin .11. is above LimMax"),
        ({"axes": {"trucks": [2.5]}}, "whole number"),
        ({"axes": {"bays": [0, 1]}}, "bays must be a whole number from 1"),
        ({"axes": {"reserve": [-5]}}, "reserve: must be at least 0"),
        ({"axes": {"amt": range(1, 999), "hop_km": range(999)}}, "10,000 points"),
        ({"samples": 0}, "from 1 to"),
        ({"runs": 0}, "at least 1"),
        ({"runs": 10**12}, "100,000 runs"),
        ({"settings": Settings(seed=2**63 - 1)}, "seed"),
    ],
)
def test_a_bad_sweep_is_refused_before_any_run(options, message):
    with pytest.raises(InputError, match=message):
        sweep(DAYS, **options)


def test_the_fingerprint_follows_the_days_and_settings_but_not_the_cores():
    def fingerprint(days=DAYS, **options):
        return batch(days, Settings(**options)).fingerprint(days)

    assert fingerprint() == fingerprint(workers=3)
    assert len({fingerprint(), fingerprint(seed=1), fingerprint({**DAYS, "far": DAYS["near"]})}) == 3


def test_smaller_fleets_are_nested_and_keep_the_mix_of_sizes():
    day = brvrp.load("day1")
    fleets = [with_trucks(day, size).trucks for size in range(31)]
    assert [len(fleet) for fleet in fleets] == list(range(31))
    assert all(set(fewer) < set(more) for fewer, more in pairwise(fleets))
    whole, half = (Counter(one.capacity for one in fleet) for fleet in (day.trucks, fleets[14]))
    assert all(abs(half[capacity] - count / 2) <= 0.5 for capacity, count in whole.items())


def test_extra_trucks_are_copies_that_inherit_bans():
    trucks = [truck("extra 1"), truck("big", [9000] * 3)]
    day = with_trucks(tiny_day({"A": 10}, [], trucks, {"A": {"banned_trucks": ["big"]}}), 5)
    banned = day.clients[0].banned_trucks
    assert [(one.capacity, one.id in banned) for one in day.trucks].count((27000, True)) == len(banned) == 3
    assert len({one.id for one in day.trucks}) == 5


@pytest.mark.parametrize("settings", [None, Settings(iterations=5), Settings().with_options(seed=2), STUDY])
def test_the_study_has_the_studys_rules_and_weights_whatever_its_budget(settings):
    first = study(DAYS, settings).variants[0].settings
    assert (first.rules, first.weights) == (STUDY.rules, STUDY.weights)


def state(**trucks):
    """Twelve trucks at A and four at B, of many sizes."""
    fleet = [truck(f"T{n}", [1000 * n], **trucks, **({"home": "B"} if n <= 4 else {})) for n in range(1, 17)]
    return two_bases(b={"bays": 2}).replace(trucks=fleet)


def test_a_fleet_of_any_size_keeps_each_bases_share_of_the_trucks():
    for size in range(33):
        homes = Counter(one.home for one in with_trucks(state(), size).trucks)
        assert homes.total() == size and abs(homes["B"] - size / 4) <= 0.75


def test_trucks_that_are_off_go_first_and_an_extra_truck_is_ready_and_has_no_driver():
    fleet = [truck("off", max_trips=0), truck("late", free_at=600, driver_name="Ana", max_nights=1)]
    day = two_bases().replace(trucks=fleet)
    assert [one.id for one in with_trucks(day, 1).trucks] == ["late"]
    extra = with_trucks(day, 4).trucks[2:]
    assert {(one.max_trips, one.free_at, one.driver_name, one.max_nights) for one in extra} == {
        (None, 0, None, 1)
    }
    with pytest.raises(InputError, match="no truck to copy"):
        sweep({"a": day.replace(trucks=fleet[:1])}, {"trucks": [2]})


@pytest.mark.parametrize(
    ("point", "name", "bays"),
    [
        ({"trucks": 16, "amt": 9}, "two bases", [None, 2]),
        ({"trucks": 20.0}, "two bases · fleet of 20", [None, 2]),
        ({"trucks": 3.0, "bays": 2.0}, "two bases · fleet of 3 · bays 2", [2, 2]),
    ],
)
def test_a_day_that_a_sweep_changed_says_so_in_its_name(point, name, bays):
    day = resized(state(), point)
    assert (day.name, [base.bays for base in day.bases]) == (name, bays)


def test_trucks_that_sleep_out_get_a_nights_rest_in_the_study_and_are_refused_elsewhere_without_one():
    days = {"a": two_bases().replace(driver=None)}
    assert study(days).variants[0].settings.rules.driver == Driver(night=660)
    with pytest.raises(InputError, match="max_nights"):
        batch(days, Settings().with_options(driver=None))
