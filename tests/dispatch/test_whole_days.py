"""A dispatcher's day: random edits, incidents and replans, each stored and read back before the next."""

import random
from contextlib import suppress

import pytest

from brvrp import InputError, check, solve
from brvrp.analysis.replan import Changes, replan
from brvrp.model import BRAZIL, Dispatch, Order, Scenario, Settings
from brvrp.runs import edits
from brvrp.runs.store import Store
from tests.builders import real_day, real_settings, truck
from tests.editing.test_random_edits import random_pick, spots

QUICK = {"iterations": 80, "workers": 1}
SLACK = 0.05


def busy_day(seed, bases=1):
    """Several trips a truck. With several bases: stock, due times, and far clients that need a night."""
    rng = random.Random(f"busy {seed}")

    def near(degrees):
        return {"lat": -20 + rng.uniform(-degrees, degrees), "lon": -44 + rng.uniform(-degrees, degrees)}

    def now_and_then(chance, **fields):
        return {name: value for name, value in fields.items() if rng.random() < chance}

    several, products = bases > 1, ["Diesel", "Etanol"]
    places = [
        {"id": f"B{n}", **near(0.6 * several), "hours": [300, 1320], "load_minutes": 30}
        | now_and_then(0.6, bays=1)
        | now_and_then(0.5 * several, stock={"Diesel": rng.choice([10_000, 30_000])})
        for n in range(bases)
    ]
    clients = [
        {"id": f"C{n}", **near(3.5 if several and n < 2 else 0.8), "stop_minutes": 20}
        | now_and_then(0.3, window=[420, rng.choice([660, 900, 1080])])
        for n in range(10)
    ]
    orders = [
        {
            "id": f"O{n}",
            "client": f"C{n % 10}",
            "product": rng.choice(products),
            "litres": rng.choice([5000, 10_000]),
        }
        | now_and_then(0.2 * several, due=rng.choice([720, 1000]))
        for n in range(13)
    ]
    trucks = [
        truck(
            f"T{n}",
            [5000] * rng.randint(2, 3),
            home=f"B{n % bases}",
            **now_and_then(0.6 * several, max_nights=1),
        )
        for n in range(4)
    ]
    return Scenario.parse(
        {"name": "busy", "bases": places, "clients": clients, "orders": orders, "trucks": trucks}
    )


class Dispatcher:
    """Keeps its own record of what it has said, to hold each plan against."""

    def __init__(self, seed, day, settings):
        self.rng, self.store, self.first_day = random.Random(seed), Store(), day
        self.run = self.store.run(self.store.add(day, solve(day, settings.with_options(**QUICK))))
        self.work, self.now = self.run.work, 0
        self.out, self.late, self.free, self.halted = set(), set(), {}, set()

    def some(self, items, share):
        return [item for item in sorted(items) if self.rng.random() < share]

    def keep(self, id):
        """Nothing may depend on an earlier run."""
        self.store.delete(self.run.id)
        self.run = Store().run(id)
        assert self.run.work == self.work

    def edit(self):
        editor = edits.editor_of(self.run)
        for _ in range(3):
            what, choice = random_pick(editor, self.rng), self.rng.random()
            with suppress(InputError):
                if choice < 0.6:
                    editor.apply(self.rng.choice(editor.offers(what, most=3) or [editor.remove(what)]))
                else:
                    editor.remove(what) if choice < 0.75 else editor.lock(what)
            if not editor.report.ok:
                editor.undo()
        old = self.run.scenario, self.run.plan
        if self.rng.random() < 0.3:
            better = editor.improve(**QUICK)
            assert locked_trips(better) == locked_trips(editor.plan)
            self.keep(self.store.add(self.run.scenario, better))
        else:
            self.keep(edits.save(self.run, editor))
        assert self.run.plan.dispatch.removed == editor.state.removed
        self.verify(*old, {})

    def news(self):
        day, rng, plan = self.run.scenario, self.rng, self.run.plan
        back = self.some(self.out, 0.5)
        working = {lorry.id for lorry in day.trucks} - self.out
        broken = self.some(working, 0.15)
        withdrawn = self.some(working - {*broken}, 0.1)
        several = len(day.bases) > 1
        bases = [base.id for base in day.bases]
        client = rng.choice(day.clients).id
        return Changes(
            at=self.now,
            orders=[Order(id=f"N{self.now}", client=client, product="Diesel", litres=10_000, urgent=True)],
            cancelled=self.some([order.id for order in day.orders], 0.05),
            broken_down=broken,
            out_of_service=withdrawn,
            back_in_service=back,
            late={name: rng.choice([10, 50, 50, 170, 300]) for name in self.some(working - {*broken}, 0.25)},
            locked=self.some(
                [t for t in spots(plan) if len(t) == 2 and t[0] not in (*broken, *withdrawn)], 0.1
            ),
            closed=self.some(bases, 0.12 * several),
            out_of_stock=[(base, "Diesel") for base in self.some(bases, 0.15 * several)],
            reopened=self.some({base for base, _ in self.halted}, 0.3),
        )

    def replan(self):
        day, plan = self.run.scenario, self.run.plan
        starts = [trip.start for *_, trip in plan.numbered_trips()] or [0]
        self.now = max(self.now, round(min(starts)) - 60 * (len(day.bases) > 1)) + self.rng.randint(5, 200)
        moments = [event.start + 50 for event in check(day, plan).events if event.start > self.now - 50]
        if moments and self.rng.random() < 0.4:  # so that a delay begins just as something else does
            self.now = min(moments)
        told = self.news()
        new = replan(day, plan, told, **QUICK)
        self.keep(self.store.add(new.scenario, new.plan))
        self.out = self.out - {*told.back_in_service} | told.withdrawn
        self.halted = {halt for halt in self.halted if halt[0] not in told.reopened}
        self.halted |= {*told.out_of_stock, *((base, None) for base in told.closed)}
        self.late |= told.late.keys()
        self.free |= {name: new.plan.dispatch.free_at(name) for name in told.late}
        self.verify(day, plan, told.late)

        kept = {id: n for id, n in plan.dispatch.removed.items() if id not in told.cancelled}
        assert new.plan.dispatch.removed == kept
        notes = " ".join(map(str, new.plan.notes))
        for name, trip in locked_trips(plan):
            touched = any(x.order in told.cancelled for stop in trip.stops for x in stop.loads)
            if not (touched or name in (*told.late, *told.broken_down) or f"of {name} is unlocked" in notes):
                assert (name, trip) in locked_trips(new.plan)

    def verify(self, old_day, old, late):
        day, plan = self.run.scenario, self.run.plan
        report, before = check(day, plan), check(old_day, old)
        assert day.replace(orders=()) == self.first_day.replace(orders=())
        assert report.ok, report.violations
        assert set(check(day, plan.replace(dispatch=Dispatch())).violations) == set(report.overruns)
        assert {overrun.truck for overrun in report.overruns} <= self.late
        assert plan.dispatch.out.keys() == self.out
        orders = {order.id: order for order in day.orders}
        for id, litres in plan.dispatch.removed.items():
            assert orders[id].whole or report.unmet_litres[id] >= litres - 1e-3
        for figures, (name, _, trip) in zip(report.trips, plan.numbered_trips(), strict=True):
            if trip.start >= self.now - SLACK:
                assert name not in self.out and trip.start >= self.free.get(name, 0) - SLACK
                products = {None, *(orders[load.order].product for s in trip.stops for load in s.loads)}
                assert not {(figures.base.id, product) for product in products} & self.halted
        for lorry in day.trucks:
            then = self.now - late.get(lorry.id, 0) - SLACK
            assert loaded(plan, lorry.id, then) == loaded(old, lorry.id, then)
            assert done(report, lorry.id, then) == pytest.approx(done(before, lorry.id, then), abs=0.1)


def locked_trips(plan):
    locks = plan.dispatch.locked
    return {(name, trip.replace(via=())) for name, n, trip in plan.numbered_trips() if (name, n) in locks}


def loaded(plan, name, then):
    """The trips that had left, with all that they carried."""
    trips = [
        trip
        for lorry, _, trip in plan.numbered_trips()
        if lorry == name and trip.start < then and not trip.called_off
    ]
    return [(t.start, t.base, [*(x for stop in t.stops for x in stop.loads), *t.stranded]) for t in trips]


def done(report, name, then):
    """The minutes that the truck had driven towards each place, and when its work began."""
    found = {}
    for event in (event for event in report.events if event.truck == name and event.start < then):
        key = event.kind, event.destination.id
        if event.kind == "driving":
            found[key] = found.get(key, 0) + min(event.end, then) - event.start
        elif event.kind in ("loading", "unloading") and event.end > event.start:
            found[event.trip, *key] = event.start
    return {key: value for key, value in found.items() if value > 0.1}


def live(seed, day, settings):
    dispatcher = Dispatcher(seed, day, settings.with_options(objective="service-first"))
    for _ in range(4):
        if dispatcher.rng.random() < 0.6:
            dispatcher.edit()
        dispatcher.replan()


@pytest.mark.parametrize("seed", range(8))
def test_a_busy_day_stays_lawful_and_keeps_all_that_was_said(seed):
    live(seed, busy_day(seed), Settings(rules={"driver": BRAZIL, "reserve": seed % 3 // 2 * 20}))


@pytest.mark.parametrize("seed", range(8))
def test_so_does_a_day_with_any_rules(seed):
    live(seed, real_day(seed), real_settings(seed))


@pytest.mark.parametrize("seed", range(8))
def test_so_does_a_day_with_several_bases_stock_and_nights(seed):
    live(seed, busy_day(seed, bases=3), Settings())
