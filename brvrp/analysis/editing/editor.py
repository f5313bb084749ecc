"""The editor: it checks what it is asked, makes the edits, and remembers them."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from itertools import chain
from typing import Any

from brvrp.analysis.editing import naming
from brvrp.analysis.editing.history import History, Step
from brvrp.analysis.editing.naming import To, What
from brvrp.analysis.editing.offers import Offer, Pricer, name_of
from brvrp.analysis.feasibility import Rebuilder
from brvrp.analysis.moves import Move, Moves, Spot, cargo_at
from brvrp.analysis.relaxation import Relaxation
from brvrp.analysis.state import State
from brvrp.model import Cause, Day, Fault, InputError, Plan, Report, Route, Scenario, Settings, Stop, Trip
from brvrp.solvers import Progress, Start, solve
from brvrp.text import Text


class Editor:
    """Changes a plan by hand. The plan given is left as it is, and `plan` is the result so far.

    >>> editor = Editor(day, plan)
    >>> editor.apply(editor.offers(("T01", 2, 1))[0])  # the best place for T01's second trip's first stop
    >>> editor.move(("T03", 1), "T07")                 # a whole trip, to its best place on another truck
    >>> editor.report.violations, editor.plan

    A trip is `(truck, trip)` and a stop `(truck, trip, stop)`, numbered from 1 as `plan` now has them. An
    edit that breaks a rule is made, and `report` says which. One that cannot be made raises an `InputError`.
    The plan's `dispatch` says what has started, and keeps the locks and removals. `history` resumes edits.
    """

    def __init__(self, scenario: Scenario, plan: Plan, *, history: History | None = None) -> None:
        self.original = State(Day(scenario, plan.rules), plan)
        self._relaxation = Relaxation(self.original.day)
        self.original.report.refuse_another_days_plan()
        if twice := [v for v in self.original.report.violations if v.cause is Cause.two_routes]:
            raise InputError.of(
                "the plan cannot be edited ({why})", "o plano não pode ser editado ({why})", why=twice[0]
            )
        self.resume(history or History())

    @property
    def plan(self) -> Plan:
        return self.state.plan.model_copy(update={"figures": self.report.figures})

    @property
    def report(self) -> Report:
        """The checker's, on `plan`."""
        return self.state.report

    @property
    def locked(self) -> frozenset[tuple[str, int]]:
        """The trips that `improve` keeps: those that something was put in, and those locked by `lock`."""
        return self.state.locked

    def offers(
        self, what: What, *, truck: str | None = None, most: int = 5, legal: bool = True
    ) -> list[Offer]:
        """The best places for a trip, a stop or undelivered orders, cheapest first, on any truck or on one.

        A legal offer breaks no rule and loses no litre. With `legal=False`, others follow them. In a plan
        that breaks rules, the offers that mend most come first.
        """
        moves = self._moves(what)
        fleet = [id for id in self.state.day.trucks if not naming.why_out(self.state, id)]
        trucks = fleet if truck is None else [naming.truck(self.state, truck)]
        every = chain.from_iterable(chain(moves.onto(id), moves.swaps(id)) for id in trucks)
        return self._pricer(moves).best(every, most, legal=legal)

    def apply(self, offer: Offer) -> Offer:
        if offer.before is not self.state:
            raise InputError.of(
                "the plan has changed since this offer was made", "o plano mudou depois desta sugestão"
            )
        self._take(offer.said, offer.routes, offer.after)
        return offer

    def move(self, what: What, to: To, *, new_trip: bool = False) -> Offer:
        """Move a trip or a stop `to` a truck, a `(truck, trip)` or a `(truck, trip, stop)`.

        What `to` leaves open is chosen for the best. A trip takes that number, and a stop joins that trip or,
        with `new_trip`, becomes it. Litres that do not fit go undelivered.
        """
        moves = self._moves(what)
        return self._make(moves, naming.places(moves, to, new_trip))

    def add(self, orders: str | Sequence[str], to: To | None = None, *, new_trip: bool = False) -> Offer:
        """Deliver what fits of an order, or of several of one client, at `to` or in the best legal place."""
        if to is not None:
            return self.move(orders, to, new_trip=new_trip)
        for offer in self.offers(orders, most=1):
            return self.apply(offer)
        for nearest in self.offers(orders, most=1, legal=False):
            raise InputError.of(
                "there is no legal place for it; the nearest has this against it: {why}",
                "não há lugar permitido para isso; contra o mais próximo: {why}",
                why=(*nearest.broken, nearest.said)[0],
            )
        raise InputError.of(
            "no truck in service can load it", "nenhum caminhão em serviço pode carregar isso"
        )

    def swap(self, one: What, other: What) -> Offer:
        """Two trips, or two stops of different trips, change places."""
        first, second = naming.spot(self.state, one), naming.spot(self.state, other)
        if (first.stop is None) != (second.stop is None) or first[:2] == second[:2]:
            raise InputError.of(
                "a swap takes two trips, or two stops of different trips",
                "uma troca exige duas viagens, ou duas paradas de viagens diferentes",
            )
        naming.truck(self.state, first.truck), naming.truck(self.state, second.truck)
        moves = self._moves(first)
        return self._make(moves, [moves.swap(second)])

    def load_at(self, trip: What, base: str) -> Offer:
        """Have a trip load at another base."""
        spot, bases = Spot(*naming.spot(self.state, trip)[:2]), self.state.day.bases
        if base not in bases:
            raise InputError.of("there is no base {id!r}", "não existe a base {id!r}", id=base)
        moves = self._moves(spot)
        return self._make(moves, [moves.as_trip(spot.truck, spot.trip, bases[base])])

    def remove(self, what: What) -> Offer:
        """Take a trip or a stop out of the plan. Its litres go undelivered."""
        moves = self._moves(naming.spot(self.state, what))
        return self._make(moves, [moves.remove()])

    def lock(self, trip: What, locked: bool = True) -> None:
        """Have `improve` keep a trip as it is, or let it change."""
        spot = Spot(*naming.spot(self.state, trip)[:2])
        locks = self.locked | {spot[:2]} if locked else self.locked - {spot[:2]}
        if locks != self.locked:
            en, pt = ("Locked {what}", "Travou {what}") if locked else ("Unlocked {what}", "Destravou {what}")
            said = Text.of(en, pt, what=name_of(self.state, cargo_at(self.state, spot)))
            self._take(said, (), self.state.with_marks(locks, self.state.removed))

    def undo(self) -> bool:
        """Whether there was an edit to take back."""
        return self._step(-1)

    def redo(self) -> bool:
        return self._step(1)

    def resume(self, history: History) -> None:
        """Go to where these edits of the same plan lead."""
        self.history, self.state = history, self.original
        if steps := history.applied:
            routes = [route for step in steps for route in step.routes]
            changed = self.original.with_routes(routes) if routes else self.original
            self.state = changed.with_marks(steps[-1].locked, steps[-1].removed)

    def start(self, keep_removed: bool = True) -> Start:
        """For a search that keeps the locked trips. An `InputError` if one is illegal even by itself.

        A truck that breaks a rule keeps only its started and locked trips: the search places the others.
        """
        state, fixed = self.state, Start.of(self.state.plan).fixed
        alone = {
            truck: route.replace(trips=[t for n, t in enumerate(route.trips, 1) if (truck, n) in fixed])
            for truck, route in state.routes.items()
        }
        broken = {
            v.truck for v in self.report.violations if v.cause is not Cause.whole and alone[v.truck].trips
        }
        for truck in sorted(broken):
            others = [route for route in alone.values() if route.truck != truck and route.trips]
            alone[truck] = (
                Rebuilder(state, self._relaxation).schedule(truck, alone[truck].trips, others).route
            )
        start, kept = state.with_routes(alone[truck] for truck in broken), state.with_routes(alone.values())
        left = [v for v in kept.report.violations if v.truck in broken and v.cause is not Cause.whole]
        left += [v for v in start.report.violations if v.cause is Cause.whole and kept.served[v.order or ""]]
        if left:
            en = "a locked trip breaks a rule even by itself; change or unlock it ({why})"
            pt = "uma viagem travada descumpre uma regra mesmo sozinha; altere-a ou destrave-a ({why})"
            raise InputError(Fault(Text.of(en, pt, why=replace(violation, trip=None))) for violation in left)
        locked = {lock for lock in state.locked if lock[0] not in broken}
        locked |= {(t, n + 1) for t in broken for n in range(state.started(t), len(alone[t].trips))}
        marked = start.with_marks(locked, state.removed if keep_removed else {})
        return Start.of(marked.plan)

    def improve(
        self,
        *,
        keep_removed: bool = True,
        progress: Callable[[Progress], object] | None = None,
        stop: Callable[[], bool] | None = None,
        **options: Any,
    ) -> Plan:
        """A new plan that keeps the locked trips and, if `keep_removed`, leaves out what was removed.

        The other arguments are those of `solve`, under the plan's rules and weights.
        """
        plan, start = self.state.plan, self.start(keep_removed)
        settings = Settings(rules=plan.rules, weights=plan.weights)
        return solve(self.state.day.scenario, settings, start=start, progress=progress, stop=stop, **options)

    def warm_up(self) -> None:
        """Load the packer and the scheduler now, so that the first edit does not wait for them."""
        scenario = self.original.day.scenario
        for truck, order in zip(scenario.trucks[:1], scenario.orders, strict=False):
            self._relaxation.pack(truck.id, ((order.client, ((order.id, order.litres),)),))
            trip = Trip(start=0, stops=(Stop(client=order.client, start=0, loads=()),))
            self._relaxation.builder().schedule(truck.id, [trip])

    def _moves(self, what: What) -> Moves:
        return Moves(self.state, naming.cargo(self.state, what))

    def _pricer(self, moves: Moves) -> Pricer:
        return Pricer(moves, Rebuilder(self.state, self._relaxation))

    def _make(self, moves: Moves, choices: Iterable[Move]) -> Offer:
        pricer = self._pricer(moves)
        for offer in pricer.best(choices, 1, legal=False):
            return self.apply(offer)
        if pricer.refusal:
            raise InputError.of(
                "none of it fits there: {why}", "nada disso cabe ali: {why}", why=pricer.refusal
            )
        raise InputError.of("it is already there", "já está nesse lugar")

    def _take(self, said: Text, routes: tuple[Route, ...], state: State) -> None:
        step = Step(said=said, routes=routes, locked=state.locked, removed=dict(state.removed))
        self.history, self.state = self.history.then(step), state

    def _step(self, by: int) -> bool:
        if possible := 0 <= self.history.done + by <= len(self.history.steps):
            self.resume(self.history.replace(done=self.history.done + by))
        return possible

    def __repr__(self) -> str:
        return f"<Editor: {self.history.done} edits; {self.report!r}>"
