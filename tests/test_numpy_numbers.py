"""A number taken from a pandas table serves wherever a plain one does."""

import numpy as np
import pytest

import brvrp
from brvrp import views
from brvrp.analysis.replan import Changes, replan
from brvrp.analysis.robustness import Spread, replay
from brvrp.model.generate import generate
from brvrp.runs import experiments
from brvrp.runs.experiments.screening import screening
from brvrp.runs.experiments.stored import Experiments
from tests.experiments.made_up import QUICK, done_here

DAY = generate(clients=8, rules="all")
DAYS = {"day": DAY}


@pytest.fixture(scope="module")
def plan():
    return brvrp.solve(DAY, iterations=50, workers=1)


def solving(plan, whole, real):
    return brvrp.solve(DAY, iterations=whole(20), seed=whole(3), workers=whole(1), min_fill=real(0.5))


def generating(plan, whole, real):
    return generate(clients=whole(5), tightness=real(0.5), seed=whole(2))


def replaying(plan, whole, real):
    return replay(DAY, plan, Spread(driving=real(0.25)), replays=whole(20), seed=whole(1)).at_risk


def replanning(plan, whole, real):
    changes = Changes(at=whole(630), late={plan.routes[0].truck: real(10)})
    new = replan(DAY, plan, changes, keep_km=real(5), iterations=whole(20), workers=1)
    return new.plan.model_dump_json(), views.PlanView(new.scenario, new.plan).replanned_at


def editing(plan, whole, real):
    editor = brvrp.Editor(DAY, plan)
    editor.lock((plan.routes[1].truck, whole(1)))
    editor.remove((plan.routes[0].truck, whole(1), whole(1)))
    return editor.history.model_dump_json()


def pricing(plan, whole, real):
    view = views.PlanView(DAY, plan)
    report = views.carrier_report(view, DAY.trucks[0].carrier, rate=real(0.5))
    one = view.only(truck=plan.routes[0].truck, trip=whole(1))
    return report is not None, views.earnings_by(one, rate=real(0.5)).to_csv()


def designing(plan, whole, real):
    values = [5, 9] if whole is int else np.array([5, 9])
    return experiments.sweep(DAYS, {"amt": values}, runs=whole(2)), screening(DAYS, minutes=real(0.5))


def reading_results(plan, whole, real):
    done = done_here(Experiments(), experiments.batch(DAYS, QUICK, runs=2), DAYS)
    return done.plan(whole(1)), done.scenario(whole(1)), done.store.run(whole(done.as_run(whole(1)))).name


@pytest.mark.parametrize(
    "call", [solving, generating, replaying, replanning, editing, pricing, designing, reading_results]
)
def test_numpy_numbers_give_what_plain_ones_give(call, plan):
    assert call(plan, np.int64, np.float32) == call(plan, int, float)
