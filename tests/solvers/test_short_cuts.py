"""The quick answers that spare the scheduler, against the scheduler itself."""

import random
from collections import Counter

import numpy as np
import pytest

from brvrp.solvers.compiler.reference import by_reference
from brvrp.solvers.core.arrays import BARRED, NEVER, day_arrays
from brvrp.solvers.core.plans import Visit, visit_rows
from brvrp.solvers.core.routes import new_bays
from brvrp.solvers.core.schedule import LEEWAY, loads_in_a_day, new_scheduler, without_waiting
from brvrp.solvers.core.timetable import time_route
from brvrp.solvers.jit import kernel
from tests.builders import real_settings
from tests.solvers.region_days import region_day
from tests.solvers.test_schedule import RULES, random_case


@kernel
def quick_answers(day, truck, visits):
    day, length = by_reference(day), len(visits)
    return without_waiting(day, truck, visits, length), loads_in_a_day(day, day.trucks[truck], visits, length)


def random_route(day, truck, rng):
    visits = []
    for trip in range(rng.randint(1, 3)):
        loading = Visit.loading(day, truck, rng.randrange(len(day.bases)), trip, rng.choice([0, 0, 0, 400]))
        visits.append(loading)
        for place in rng.choices(range(len(day.bases), len(day.places)), k=rng.randint(1, 2)):
            visits.append(loading.stop(day, place, 5000, rng.choice([NEVER] * 9 + [900])))
    return visit_rows(day, truck, visits)


def compare(seed, seen):
    """Odd days have whole tens of minutes, so that limits are often met exactly."""
    rng = random.Random(seed)
    day = day_arrays(
        *(random_case(seed)[0], RULES) if seed % 2 else (region_day(seed), real_settings(seed).rules)
    )
    work, bays = new_scheduler(day, 16, 0), new_bays(day, 0)
    for truck in rng.choices(range(len(day.trucks)), k=25):
        visits, limits = random_route(day, truck, rng), day.trucks[truck]
        timed = time_route(day, work, bays, truck, visits) < BARRED
        labels = work.reached[: work.counts[1] * timed]
        minutes, may_sleep = quick_answers(day, truck, visits)
        one_day = timed and not labels["nights"].any()
        if 0 <= minutes <= limits["longest_day"] + LEEWAY:
            assert one_day, seed
            least = np.maximum(labels["minutes"], labels["ends"] - labels["latest"]).min()
            assert minutes == pytest.approx(least, abs=1e-6), seed
            seen["breaks"] += minutes > visits["leg"].sum() + visits["minutes"].sum() + 1
        elif minutes >= 0:
            assert not one_day, seed
            seen["too long"] += 1
        assert may_sleep or not timed, seed
        seen["nights"] += timed and not one_day
        seen["loads too late"] += not may_sleep


def test_a_quick_answer_is_the_schedulers_own():
    seen = Counter()
    for seed in range(300):
        compare(seed, seen)
    assert min(seen[kind] for kind in ("breaks", "too long", "nights", "loads too late")) > 50, seen
