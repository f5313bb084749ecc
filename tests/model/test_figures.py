"""Each figure, on days small enough to work out by hand."""

import math

import pytest

from brvrp.model import CutFactor, Day, Weights, check
from tests.builders import plan_of, stop, tiny_day, trip, truck


@pytest.fixture
def report():
    """A 20,000 L truck drops 10,000 L at km 40 and 5,000 L at km 50, and leaves 7,500 L behind."""
    day = tiny_day(
        {"A": 40, "B": 50},
        [("A", 10000), ("B", 5000), ("B", 7500)],
        [truck(sizes=[5000] * 4), truck("T2")],
        clients={"A": {"preferred": [70, 100]}, "B": {"preferred": [0, 20]}},
    )
    stops = stop("A", 40, (1, "O1", 5000), (2, "O1", 5000)), stop("B", 50, (3, "O2", 5000))
    return check(day, plan_of({"T1": [trip(0, *stops)], "T2": []}))


def test_unmet_is_in_units(report):
    assert report.figures.unmet == 1.5
    assert report.unmet_litres == {"O3": 7500}


def test_idle_is_the_empty_space_on_leaving_the_base(report):
    assert report.figures.idle == 1


def test_km_include_the_return(report):
    assert report.figures.km == 40 + 10 + 50


def test_idle_km_leave_out_the_return(report):
    assert [leg.idle_km for leg in report.legs] == [40 * 1, 10 * 3, 0]
    assert report.figures.idle_km == 70


def test_off_hours_count_both_early_and_late(report):
    assert report.figures.off_hours == (30 + 30) / 60


def test_a_truck_with_no_trip_is_not_used(report):
    assert report.figures.trucks_used == 1


def test_the_score_weighs_distances_per_thousand(report):
    assert report.ok
    assert report.figures.score == pytest.approx(150 + 70 + 0.1 + 0.07 + 0.1)


def test_every_weight_can_be_set():
    weights = Weights(unmet=1, idle=2, extra_visits=3, km=4, idle_km=5, off_hours=6)
    assert (
        weights.score(unmet=1, idle=10, extra_visits=100, km=1000, idle_km=2000, off_hours=0.5)
        == 1 + 20 + 300 + 4 + 10 + 3
    )


@pytest.mark.parametrize(("limit", "extra"), [(None, 1), (5000, 0)])
def test_extra_visits_count_against_the_largest_truck_allowed_there(limit, extra):
    fleet = [truck(sizes=[5000]), truck("T2", sizes=[5000, 5000])]
    day = tiny_day({"A": 10}, [("A", 10000)], fleet, clients={"A": {"max_truck_litres": limit}})
    trips = [trip(start, stop("A", start + 10, (1, "O1", 5000))) for start in (0, 20)]
    assert check(day, plan_of({"T1": trips})).figures.extra_visits == extra


def test_without_a_matrix_distance_is_the_great_circle_times_the_detour():
    day = Day(tiny_day({"A": 1}, [], clients={"A": {"lat": -21, "lon": -44}}, travel={"speed_kmh": 30}))
    km = 1.3 * 6371 * math.pi / 180
    assert day.road(0, 1) == pytest.approx((km, 2 * km))


def test_the_studys_two_cut_factor_examples():
    cut = CutFactor(lim_max=10, lim_min=2, amt=25)
    assert (round(cut.limit(100), 4), round(cut.limit(10), 4)) == (2.1465, 7.3626)
    assert not cut.allows(100, 25)
    assert cut.allows(2.5, 10)
