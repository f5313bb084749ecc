"""What stands in the way in this plan, for litres that another plan might deliver."""

import math
from collections.abc import Iterator

from brvrp.analysis.feasibility import Rebuilder
from brvrp.analysis.relaxation import Relaxation
from brvrp.analysis.state import State
from brvrp.analysis.unmet import words
from brvrp.analysis.unmet.causes import Reason, UnmetCause, odd_volume_cause
from brvrp.analysis.unmet.fleet import Fleet
from brvrp.analysis.unmet.insertions import Insertion, Search
from brvrp.analysis.unmet.reach import Reach
from brvrp.analysis.unmet.words import duration, joined, volume
from brvrp.model import Base, Order, Route, Trip, Truck
from brvrp.model.parameters import OBJECTIVES
from brvrp.model.volumes import SLACK_LITRES, carrying
from brvrp.model.walk import Walk
from brvrp.text import Text, clock

OBSTACLES = (
    ("stock",), ("weight",), ("reserve",), ("bays",), ("due",), ("window",), ("loading",), ("meal",),
    ("rest",), ("rest", "meal"), ("no_base",),
)  # fmt: skip
"""The rules to lift, in turn, to see whether the litres then go. The first of each is named as the cause."""


class Guesser:
    """Tries to add the litres to the plan. The cause is what that would cost, or the rule in the way."""

    def __init__(self, state: State, fleet: Fleet, relaxation: Relaxation, reach: Reach) -> None:
        self.state, self.fleet, self.day, self.reach = state, fleet, state.day, reach
        self.search = Search(fleet, Rebuilder(state, relaxation))
        self.relaxation, self._lifted = relaxation, dict[tuple[str, ...], Search | None]()

    def reason(self, order: Order, litres: float) -> Reason:
        client = self.day.clients[order.client]
        legal, barred = self.search.best(order)
        if legal and legal.serves(order):
            return self._passed_over(legal, barred)
        if barred:
            en, pt = "{could}, but {limit} bars the hop.", "{could}, mas {limit} proíbe o trecho."
            evidence = Text.of(en, pt, could=self._could_take(barred), limit=words.LIMITS[barred.bars[0]])
            return Reason(UnmetCause[barred.bars[0]], evidence, words.ease(barred.bars))
        if legal:
            evidence = Text.of(
                "Room was found for {part} of the {litres}, and the order goes whole or not at all.",
                "Achou-se lugar para {part} dos {litres}, e o pedido vai inteiro ou não vai.",
                part=volume(legal.litres), litres=volume(order.litres),
            )  # fmt: skip
            return Reason(
                UnmetCause.whole, evidence, Text("Let it go in part.", "Permita a entrega parcial.")
            )
        allowed = self.fleet.allowed(client)
        if not (able := [kind for kind in allowed if any(self.search.lone_trips(kind, order))]):
            return self._fits_nowhere(order, litres, allowed)
        if not any(self.state.in_service(truck.id) for truck in self.fleet.trucks(able)):
            evidence = Text(
                "No truck that could take it is in service.", "Nenhum caminhão apto está em serviço."
            )
            remedy = Text("Add a truck.", "Inclua um caminhão.")
            return Reason(UnmetCause.no_truck, joined([evidence, self._incidents(able)]), remedy)
        if not self.search.may_visit(client.id):
            return _visited(self.day.demand(client), max(kind.capacity for kind in allowed))
        alone = self.search.on_an_idle_truck(order, self.state.plan.dispatch.at)
        if not alone and self.reach.has_detours and (together := self.search.with_companions(order)):
            return self._passed_over(together, None)
        for rule, search in self._obstacles(order):
            if found := search.first(order):
                return self._in_the_way(rule, found, order, add_a_truck=bool(alone))
        return self._fleet_is_busy(order, able, alone) if alone else self._not_even_alone(order)

    def _without(self, *rules: str) -> Search | None:
        """The search with these rules lifted, if the day has them."""
        if rules not in self._lifted:
            plan, day, told = self.state.plan, self.relaxation.day(*rules), self.state.plan.dispatch
            if halts := [one for one in told.incidents if one.base and "stock" in rules]:
                plan = plan.with_dispatch(incidents=[one for one in told.incidents if not one.base])
            search = Search(Fleet(day), Rebuilder(State(day, plan), self.relaxation, rules))
            self._lifted[rules] = search if halts or all(map(self.relaxation.uses, rules)) else None
        return self._lifted[rules]

    def _obstacles(self, order: Order, *last: tuple[str, ...]) -> Iterator[tuple[str, Search]]:
        binds = {"window": self.day.clients[order.client].all_windows, "due": order.due is not None}
        for rules in (*OBSTACLES, *last):
            if binds.get(rules[0], True) and (search := self._without(*rules)):
                yield rules[0], search

    def _in_the_way(self, rule: str, found: Insertion, order: Order, add_a_truck: bool) -> Reason:
        other = Text("Or add a truck.", "Ou inclua um caminhão.") if add_a_truck else None
        if rule == "stock":
            reason = self._no_stock(order, self.day.bases[found.base.id], found.litres)
            could = joined([self._could_take(found), "."], "")
            return reason._replace(
                evidence=joined([could, reason.evidence]), remedy=joined([reason.remedy, other])
            )
        obstacle, remedy = words.OBSTACLES[rule]
        hours = f" ({words.time_spans(self.day.clients[order.client].all_windows)})" * (rule == "window")
        en, pt = "{could}, but {obstacle}{hours} prevents it.", "{could}, mas {obstacle}{hours} impede."
        evidence = Text.of(en, pt, could=self._could_take(found), obstacle=obstacle, hours=hours)
        gain = found.litres if rule in ("due", "no_base") else 0
        return Reason(UnmetCause[rule], evidence, joined([remedy, other]), gain)

    def _no_stock(self, order: Order, base: Base, litres: float) -> Reason:
        """This base lacks the stock for so many litres."""
        left, told = self.state.stock_left(base, order.product), self.state.plan.dispatch
        halts = [
            one for one in told.in_force() if one.base == base.id and one.product in (None, order.product)
        ]
        reason = Reason.of(
            UnmetCause.stock,
            "This plan leaves {left} of {product} at {base}.",
            "Neste plano sobram {left} de {product} em {base}.",
            "Add {more} of {product} to the stock of {base}.",
            "Acrescente {more} de {product} ao estoque de {base}.",
            left=volume(left), more=volume(max(litres - left, 0) or litres),
            product=order.product, base=base.label,
        )  # fmt: skip
        if halts:
            remedy = Text.of(
                "Replan once {base} loads again.",
                "Replaneje quando {base} voltar a carregar.",
                base=base.label,
            )
            reason = Reason(UnmetCause.stock, words.told(halts), remedy)
        return reason._replace(gain=litres)

    def _could_take(self, found: Insertion) -> Text:
        trip = Text.of("its trip {n}", "sua viagem {n}", n=found.trip)
        if len(found.routes) > 1:
            trip = Text.of("{n} trips", "{n} viagens", n=len(found.routes))
        elif not found.trip:
            trip = Text("a new trip", "uma nova viagem")
        if len(self.day.bases) > 1 and len(found.routes) == 1:
            trip = Text.of(
                "{trip} from {base}", "{trip} a partir de {base}", trip=trip, base=found.base.label
            )
        if found.companions:
            trip = joined([trip, Text(", together with ", ", junto com "), ", ".join(found.companions)], "")
        trucks = ", ".join(dict.fromkeys(route.truck for route in found.routes))
        en, pt = "{trucks} could take {litres} on {trip}", "{trucks} poderia levar {litres} em {trip}"
        return Text.of(en, pt, trucks=trucks, litres=volume(found.litres), trip=trip)

    def _passed_over(self, legal: Insertion, barred: Insertion | None) -> Reason:
        if self.search.balance(legal) >= 0:
            return self._outweighed(legal, barred if barred and self.search.balance(barred) < 0 else None)
        remedy = Text("Add it by hand, or use the hybrid solver.", "Inclua-o à mão ou use o solver híbrido.")
        if self.state.plan.solver == "hybrid":
            remedy = Text("Add it by hand, or search longer.", "Inclua-o à mão ou busque por mais tempo.")
        en, pt = "{could}, for a better score.", "{could}, com pontuação melhor."
        return Reason(UnmetCause.search, Text.of(en, pt, could=self._could_take(legal)), remedy)

    def _outweighed(self, legal: Insertion, barred: Insertion | None) -> Reason:
        weights, change, parts = self.state.plan.weights, legal.change, [self._could_take(legal)]
        if (idle := change["idle"] * self.day.scenario.unit_litres) > 0.005:
            parts.append(Text.of("with {idle} empty", "com {idle} vazios", idle=volume(idle)))
        if change["extra_visits"]:
            parts.append(Text("as an extra visit", "como visita extra"))
        balance, cost = weights.score(**change), weights.score(**change | {"unmet": 0, "urgent_unmet": 0})
        evidence = Text.of(
            "{could}: that costs {cost:,.1f} points, against {worth:,.1f} for leaving it.",
            "{could}: isso custa {cost:,.1f} pontos, contra {worth:,.1f} por não entregar.",
            could=joined(parts, ", "), cost=cost, worth=cost - balance,
        )  # fmt: skip
        remedy = Text(
            "Use the objective service-first.", "Use o objetivo service-first (atendimento primeiro)."
        )
        if weights.unmet >= (first := OBJECTIVES["service-first"]).unmet or first.score(**change) >= 0:
            remedy = Text.of(
                "Raise the weight of what is not delivered to {n:,}.",
                "Aumente o peso do que não é entregue para {n:,}.",
                n=math.floor(weights.unmet - balance / change["unmet"]) + 1,
            )
        other = None if not barred else Text.of(
            "Or ease {limit}, which keeps it off trip {n} of {truck}.",
            "Ou alivie {limit}, que o tira da viagem {n} de {truck}.",
            limit=words.LIMITS[barred.bars[0]], n=barred.trip, truck=barred.truck,
        )  # fmt: skip
        return Reason(UnmetCause.weights, evidence, joined([remedy, other]))

    def _fits_nowhere(self, order: Order, litres: float, kinds: list[Truck]) -> Reason:
        for rule in ("stock", "weight", "no_base"):
            if (search := self._without(rule)) and (found := search.first(order)):
                return self._in_the_way(rule, found, order, False)
        for base, trip in self._lone_trips("stock", kinds, order):
            return self._no_stock(order, self.day.bases[base.id], trip.stops[0].litres)._replace(gain=0)
        parts, fill = [part for kind in kinds for part in carrying(kind, order)], self.day.rules.min_fill
        cause, smallest = odd_volume_cause(order, parts), min(part.litres for part in parts)
        evidence = words.cannot_fill(litres, smallest, fill)
        if marks := [mark for part in parts for mark in part.marks]:
            en, pt = "{fill} The lowest mark is {mark}.", "{fill} A menor seta é de {mark}."
            evidence = Text.of(en, pt, fill=evidence, mark=volume(min(marks)))
        change = words.lower_the_fill(litres, smallest)
        if cause is not UnmetCause.compartments:
            change = words.allow_up_to(order.litres - litres + min([fill * smallest, *marks]))
        en, pt = (
            "Split the order over other compartments, or ",
            "Divida o pedido entre outros compartimentos ou ",
        )
        return Reason(cause, evidence, joined([Text(en, pt), change, "."], ""))

    def _lone_trips(self, rule: str, kinds: list[Truck], order: Order) -> Iterator[tuple[Base, Trip]]:
        if search := self._without(rule):
            yield from (trip for kind in kinds for trip in search.lone_trips(kind, order))

    def _incidents(self, kinds: list[Truck]) -> Text:
        """What keeps trucks of these kinds from working."""
        ids = {truck.id for truck in self.fleet.trucks(kinds)}
        return words.told([one for one in self.state.plan.dispatch.in_force() if one.truck in ids])

    def _not_even_alone(self, order: Order) -> Reason:
        """Another truck would not help."""
        if (now := self.state.plan.dispatch.at) and self.search.on_an_idle_truck(order, 0):
            return Reason.of(
                UnmetCause.too_late,
                "The day was replanned at {now}, too late for even an idle truck to start a trip there.",
                "O dia foi replanejado às {now}, tarde demais até para um caminhão livre sair para lá.",
                "Extend the trucks' hours and any window, or leave it for tomorrow.",
                "Estenda o horário dos caminhões e a janela, se houver, ou deixe para amanhã.",
                now=clock(now),
            )
        for rule, search in self._obstacles(order, ("night",)):
            if route := search.on_an_idle_truck(order, now):
                [trip] = Walk(search.day, [route]).trip_figures
                if rule == "stock":
                    return self._no_stock(order, self.day.bases[trip.base.id], trip.litres)
                evidence = Text.of(
                    "Even for an idle truck, {obstacle} prevents a trip there and back.",
                    "Mesmo para um caminhão livre, {obstacle} impede a ida e a volta.",
                    obstacle=words.OBSTACLES[rule][0],
                )
                gain = trip.litres if rule in ("due", "night", "no_base") else 0
                return Reason(UnmetCause[rule], evidence, words.OBSTACLES[rule][1], gain)
        client = self.day.clients[order.client]
        if not any(self.reach.drives(base, base, client, None).possible for base in self.day.scenario.bases):
            evidence = Text(
                "A trip there must pass through another client, and none that does has room and time.",
                "A viagem precisa passar por outro cliente, e nenhuma das que passam tem espaço e tempo.",
            )
            return Reason(UnmetCause.no_road, evidence, words.CHECK_ROADS)
        detours = self.reach.has_detours
        evidence = Text(
            "Even an idle truck has no time for a trip there and back."
            + " No way through other clients was found with room and time." * detours,
            "Nem um caminhão livre tem tempo de ir até lá e voltar."
            + " Não se achou caminho por outros clientes com espaço e tempo." * detours,
        )
        return Reason(UnmetCause.distance, evidence, words.LONGER_DAY)

    def _fleet_is_busy(self, order: Order, kinds: list[Truck], alone: Route) -> Reason:
        trucks = [truck for truck in self.fleet.trucks(kinds) if self.state.in_service(truck.id)]
        for truck in () if order.urgent else trucks:
            for route, names, litres in self._without_urgent_loads(truck.id):
                found = self.search.after(route).first(order, truck)
                if found and found.litres >= litres - SLACK_LITRES:
                    return Reason.of(
                        UnmetCause.urgent,
                        "{truck} could take {litres} in place of what it carries of {orders}, marked urgent.",
                        "{truck} poderia levar {litres} no lugar do que leva de {orders} (urgente).",
                        "Review which orders are urgent, or add a truck.",
                        "Reveja quais pedidos são urgentes ou inclua um caminhão.",
                        truck=truck.id, litres=volume(found.litres), orders=", ".join(names),
                    )  # fmt: skip
        [trip], left = Walk(self.day, [alone]).trip_figures, set(map(self.search.has_trips_left, trucks))
        more = {True: Text("longer days", "jornadas maiores"), False: Text("more trips", "mais viagens")}
        return Reason.of(
            UnmetCause.fleet_time,
            "Of the trucks that could take it ({n}), none has a trip to spare for the {trip} it needs.{told}",
            "Dos caminhões aptos ({n}), nenhum tem tempo para mais uma viagem de {trip}.{told}",
            "Add a truck, or allow {more}.",
            "Inclua um caminhão ou permita {more}.",
            n=len(trucks), trip=duration(trip.end - trip.events[0].start),
            told=joined([" ", told], "") if (told := self._incidents(kinds)).en else "",
            more=joined((text for spare, text in more.items() if spare in left), words.OR),
        )  # fmt: skip

    def _without_urgent_loads(self, truck: str) -> Iterator[tuple[Route, list[str], float]]:
        """For each trip that has some: the route without them, their orders and their litres."""
        trips, orders = self.state.trips(truck), self.day.orders
        for index in range(self.state.started(truck), len(trips)):
            stops = trips[index].stops
            if urgent := [load for stop in stops for load in stop.loads if orders[load.order].urgent]:
                lighter = (stop.replace(loads=[x for x in stop.loads if x not in urgent]) for stop in stops)
                rest = trips[index].replace(stops=[stop for stop in lighter if stop.loads])
                kept = [*trips[:index], *([rest] if rest.stops else []), *trips[index + 1 :]]
                names = sorted({load.order for load in urgent})
                yield self.state.routes[truck].replace(trips=kept), names, sum(x.litres for x in urgent)


def _visited(demand: float, largest: float) -> Reason:
    evidence = Text.of(
        "Its one stop takes no more. The client ordered {demand}; the largest truck allowed has {largest}.",
        "A única parada não comporta mais. O cliente pediu {demand}; o maior caminhão apto leva {largest}.",
        demand=volume(demand), largest=volume(largest),
    )  # fmt: skip
    second = Text("Allow a second visit.", "Permita uma segunda visita.")
    return Reason(UnmetCause.single_visit, evidence, words.MORE_VISITS if demand > largest else second)
