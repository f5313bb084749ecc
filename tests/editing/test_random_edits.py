"""Random edits of random days that mix the rules of a real base."""

import random
from collections import Counter
from contextlib import suppress

import pytest

from brvrp import Editor, InputError, Plan, check
from brvrp.analysis.editing import History
from brvrp.model import Cause
from brvrp.model.generate import generate
from tests.builders import real_day, real_settings

OF_LOADING = {
    Cause.compartment_reused, Cause.unknown_compartment, Cause.volume, Cause.min_fill, Cause.product,
    Cause.weight, Cause.excess, Cause.wrong_client, Cause.empty_stop, Cause.empty_trip,
}  # fmt: skip
"""Rules that not even a forced edit may break."""


def random_editor(seed):
    """Its plan is legal: most orders, each put in its best place in turn."""
    rng, settings = random.Random(seed), real_settings(seed)
    if seed % 4 == 1:
        day = generate(clients=7, tightness=0.5, odd_compartments=seed % 8 == 1, seed=seed, rules="all")
    else:
        day = real_day(seed)
    editor = Editor(day, Plan(routes=(), rules=settings.rules, weights=settings.weights))
    for order in rng.sample(day.orders, len(day.orders))[:12]:
        with suppress(InputError):
            editor.add(order.id)
    assert editor.report.ok
    return day, Editor(day, editor.plan), rng


def spots(plan):
    for route in plan.routes:
        for number, trip in enumerate(route.trips, 1):
            yield route.truck, number
            yield from ((route.truck, number, stop) for stop in range(1, len(trip.stops) + 1))


def random_pick(editor, rng):
    return rng.choice([*spots(editor.plan), *editor.report.unmet_litres] or [None])


def random_edit(day, editor, rng):
    what, truck = random_pick(editor, rng), rng.choice(day.trucks).id
    to = (truck, rng.randint(1, 2), rng.randint(1, 2))[: rng.randint(2, 3)]
    edits = [
        lambda: editor.move(what, truck),
        lambda: editor.move(what, to, new_trip=rng.random() < 0.3),
        lambda: editor.swap(what, random_pick(editor, rng)),
        lambda: editor.remove(what),
        lambda: next(map(editor.apply, editor.offers(what, most=2)), None),
    ]
    with suppress(InputError):
        return rng.choice(edits)()


@pytest.mark.parametrize("seed", range(16))
def test_edits_keep_the_figures_true_and_undo_restores_each_plan(seed):
    day, editor, rng = random_editor(seed)
    seen = [(editor.plan, editor.locked)]
    for _ in range(15):
        before, made = editor.plan, random_edit(day, editor, rng)
        if not made:
            assert editor.plan == before
            continue
        report = check(day, editor.plan)
        assert editor.plan.figures == made.figures == report.figures
        assert made.cost == pytest.approx(report.figures.score - before.figures.score, abs=1e-6)
        assert not OF_LOADING & {violation.cause for violation in report.violations}
        assert set(made.broken) <= set(report.violations)
        assert editor.locked <= set(spots(editor.plan))
        if made.kind != "remove":
            assert made.place[:2] in editor.locked
            rise = (report.figures.unmet - before.figures.unmet) * day.unit_litres
            assert rise <= made.lost_litres + 1e-3 or any(order.up_to for order in day.orders)
        assert len({route.truck for route in set(editor.plan.routes) ^ set(before.routes)}) <= 2
        seen.append((editor.plan, editor.locked))

    stored = History.model_validate_json(editor.history.model_dump_json())
    resumed = Editor(day, seen[0][0], history=stored)
    for state in reversed(seen):
        assert (resumed.plan, resumed.locked) == state
        resumed.undo()
    for state in seen:
        assert (resumed.plan, resumed.locked) == state
        resumed.redo()


@pytest.mark.parametrize("seed", range(16))
def test_every_offer_is_legal_loses_nothing_and_costs_what_it_says(seed):
    day, editor, rng = random_editor(seed)
    for _ in range(3):
        what, before = random_pick(editor, rng), editor.report
        offers = editor.offers(what) if what else []
        assert [offer.cost for offer in offers] == sorted(offer.cost for offer in offers)
        for offer in offers:
            report = check(day, offer.after.plan)
            assert report.ok
            assert offer.cost == pytest.approx(report.figures.score - before.figures.score, abs=1e-6)
            more_unmet = Counter(report.unmet_litres) - Counter(before.unmet_litres)
            assert sum(more_unmet.values()) < 1e-3
        if offers:
            editor.apply(rng.choice(offers))


@pytest.mark.parametrize("seed", range(12))
def test_no_edit_by_hand_beats_the_best_offer(seed):
    day, editor, rng = random_editor(seed)
    what, costs = random_pick(editor, rng), []
    edits = [(editor.swap, other, {}) for other in spots(editor.plan)]
    for truck in day.trucks:
        for number in range(1, len(editor.state.trips(truck.id)) + 2):
            edits += [(editor.move, (truck.id, number), {"new_trip": True})]
            edits += [(editor.move, (truck.id, number, stop), {}) for stop in range(1, 7)]
    for edit, to, options in edits:
        with suppress(InputError):
            made = edit(what, to, **options)
            costs += [made.cost] * made.legal
            editor.undo()
    offered = [offer.cost for offer in editor.offers(what, most=1)] if what else []
    assert offered == pytest.approx(sorted(costs)[:1])


@pytest.mark.parametrize("seed", range(12))
def test_improving_keeps_every_locked_trip_unless_it_is_refused_at_once(seed):
    day, editor, rng = random_editor(seed)
    for _ in range(4):
        random_edit(day, editor, rng)
    try:
        start = editor.start()
    except InputError:
        assert not editor.report.ok
        return
    better = editor.improve(iterations=100, workers=1)
    assert check(day, better).ok
    trips = {route.truck: route.trips for route in start.plan.routes}
    kept = {(route.truck, trip) for route in better.routes for trip in route.trips}
    assert len(start.fixed) == len(editor.locked)
    assert {(truck, trips[truck][number - 1]) for truck, number in start.fixed} <= kept
