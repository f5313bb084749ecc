"""The integer programme that chooses among the hybrid's trips."""

from unittest import mock

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import Bounds, LinearConstraint, milp

import brvrp
from brvrp.model import STUDY
from brvrp.solvers.search import recombine
from tests.builders import random_day, random_settings, real_day, real_settings, tiny_day, truck
from tests.solvers.region_days import region_day


def programmes(day, *options, **more):
    with mock.patch.object(recombine, "shortlist", wraps=recombine.shortlist) as shortlist:
        brvrp.solve(day, *options, **more)
    return [call.args[0] for call in shortlist.call_args_list]


@pytest.mark.parametrize(
    ("day", "options"),
    [(random_day, random_settings), (real_day, real_settings), (region_day, real_settings)],
)
@settings(max_examples=20)
@given(st.integers(0, 10**6))
def test_the_plan_in_hand_is_always_a_solution(day, options, seed):
    for model in programmes(day(seed, most_clients=10), options(seed, iterations=600, workers=1)):
        rows = model.matrix @ model.start
        assert (model.lower - 1e-3 <= rows).all()
        assert (rows <= model.upper + 1e-3).all()


def test_the_relaxation_cannot_buy_a_fraction_of_a_visit():
    """Two thirds of the small truck would bring the last 2,000 L, for two thirds of an extra visit."""
    fleet = [truck("T1", [5000]), truck("T2", [3000]), truck("one visit is expected", [10000])]
    day = tiny_day({"A": 10}, [("A", 7000)], fleet)
    model = programmes(day, STUDY, iterations=600)[0]
    rows = LinearConstraint(model.matrix, model.lower, model.upper)
    relaxed = milp(model.costs, bounds=Bounds(model.least, model.most), constraints=rows)
    assert model.trips == 2
    assert relaxed.fun == pytest.approx(model.costs @ model.start, rel=1e-2)
