"""Litres that no plan can deliver.

Each proof sets the other orders aside and gives this one the whole fleet, and every limit is relaxed in the
order's favour. What cannot go even then cannot go at all. Marks and a tolerance allow more, so both are
counted in full. So do bases and nights: each truck is tried from every base at which it may load the order,
with all that base's stock and all its own nights. Bays and urgent orders only matter among several orders, so
they prove nothing, and nor does stock that several orders share.
"""

import math
from collections import Counter

from brvrp.analysis.relaxation import Relaxation
from brvrp.analysis.unmet import words
from brvrp.analysis.unmet.causes import Reason, UnmetCause, odd_volume_cause
from brvrp.analysis.unmet.fleet import Fleet
from brvrp.analysis.unmet.timing import Source, Timing
from brvrp.analysis.unmet.words import joined, volume, volumes
from brvrp.model import Base, Client, Compartment, Order, Truck
from brvrp.model.day import admits
from brvrp.model.volumes import (
    SLACK_LITRES,
    Levels,
    carrying,
    least_total,
    levels_of,
    most_in_any_trips,
    most_in_one_trip,
)
from brvrp.text import Text


class Prover:
    """Narrows the fleet rule by rule. The rule that leaves no truck is the cause."""

    def __init__(self, relaxation: Relaxation) -> None:
        self.day = relaxation.day()
        self.fleet, self.timing, self.fill = Fleet(self.day), Timing(relaxation), self.day.rules.min_fill

    def proof(self, order: Order) -> tuple[float, Reason] | None:
        """The litres that cannot go, and why."""
        client = self.day.clients[order.client]
        sources = self._sources(client)
        if not (allowed := _kinds(sources)):
            return order.litres, self._no_truck(client)
        if not (kinds := [kind for kind in allowed if carrying(kind, order)]):
            return order.litres, Reason.of(
                UnmetCause.product,
                "No compartment of the trucks allowed there ({n}) lists {product}.",
                "Nenhum compartimento dos caminhões permitidos ({n}) aceita {product}.",
                "Check its spelling, or open a compartment to it.",
                "Confira a grafia ou libere um compartimento para ele.",
                n=len(self.fleet.trucks(allowed)), product=order.product,
            )  # fmt: skip
        if not (fitting := {kind.id for kind in kinds if any(self._levels(kind, order))}):
            return order.litres, self._why_only(0, kinds, order)
        sources = [(kind, base) for kind, base in sources if kind.id in fitting]
        permitted = [
            (k, b) for k, b in sources if self.day.may_load(k, b) and admits(client, b) and admits(order, b)
        ]
        if not (able := self.timing.able(permitted, order)):
            return order.litres, self._out_of_reach(sources, permitted, order)
        kinds = _kinds(able)
        most, stocked = self._most(kinds, order, client.single_visit), self._most_in_stock(able, order)
        if (
            stocked < most - SLACK_LITRES
            and (gain := self._gain(able, order) - stocked * (not order.whole)) > 0
        ):
            left = order.litres - stocked * (not order.whole)
            return left, self._no_stock(able, order, most)._replace(gain=gain)
        if most >= order.litres - SLACK_LITRES:
            return None
        reason = self._why_only(most, kinds, order)
        if not order.whole:
            return order.litres - most, reason
        return order.litres, Reason(
            UnmetCause.whole,
            joined(
                [
                    reason.evidence,
                    Text("The order goes whole or not at all.", "O pedido vai inteiro ou não vai."),
                ]
            ),
            joined([reason.remedy, Text("Or let it go in part.", "Ou permita a entrega parcial.")]),
        )

    def _bars(self, truck: Truck, client: Client) -> list[list[str]]:
        """What keeps the truck from the client from each base, whether or not that base may supply it."""
        each = (self.day.access_bars(truck, client, base) for base in self.day.scenario.bases)
        return [[bar for bar in bars if bar != "bases"] for bars in each]

    def _sources(self, client: Client) -> list[Source]:
        bases, kinds = self.day.scenario.bases, self.fleet.kinds
        return [
            (k, base)
            for k in kinds
            for base, bars in zip(bases, self._bars(k, client), strict=True)
            if not bars
        ]

    def _out_of_reach(self, sources: list[Source], permitted: list[Source], order: Order) -> Reason:
        others = self.timing.able(sources, order) if len(permitted) < len(sources) else []
        if permitted and not others:
            reason = self.timing.why_none(permitted, order)
            if reason.cause is UnmetCause.night:
                return reason._replace(gain=self._gain(self.timing.able(permitted, order, 1), order, True))
            if reason.cause is UnmetCause.due:
                undated = self.timing.able(permitted, order.replace(due=None))
                return reason._replace(gain=self._gain(undated, order, True))
            return reason
        evidence = Text(
            "No truck that could go may load it at a base that both the client and the order allow.",
            "Nenhum caminhão apto pode carregá-lo em uma base aceita pelo cliente e pelo pedido.",
        )
        if permitted:
            evidence = Text.of(
                "It may be loaded only at {bases}, and no truck makes that trip in time.",
                "Só pode ser carregado em {bases}, e nenhum caminhão faz essa viagem a tempo.",
                bases=words.bases(base for _, base in permitted),
            )
        remedy = words.OBSTACLES["no_base"][1]
        if stocked := [base for _, base in others if _stock(base, order)]:
            en, pt = "It is within reach of {bases}.", "Ele está ao alcance de {bases}."
            evidence = joined([evidence, Text.of(en, pt, bases=words.bases(stocked))])
        return Reason(UnmetCause.no_base, evidence, remedy, self._gain(others, order, True))

    def _gain(self, sources: list[Source], order: Order, in_stock: bool = False) -> float:
        """The litres that would be within reach, if these could bring the order."""
        once = self.day.clients[order.client].single_visit
        most = self._most_in_stock(sources, order) if in_stock else self._most(_kinds(sources), order, once)
        return 0 if order.whole and most < order.litres - SLACK_LITRES else most

    def _most_in_stock(self, sources: list[Source], order: Order) -> float:
        """A base counts only if it has enough for one load."""
        once, fill = self.day.clients[order.client].single_visit, self.fill
        stocked = [(k, b) for k, b in sources if levels_of(carrying(k, order), fill, _stock(b, order))]
        stocks = [_stock(base, order) for base in dict.fromkeys(base for _, base in stocked)]
        if not stocks or (total := max(stocks) if once else sum(stocks)) >= order.most_litres:
            return self._most(_kinds(stocked), order, once) if stocks else 0
        return self._most(_kinds(stocked), order.replace(litres=min(order.litres, total), up_to=total), once)

    def _no_stock(self, sources: list[Source], order: Order, most: float) -> Reason:
        limited = (base for _, base in sources if _stock(base, order) < math.inf)
        stocks = (joined([f"{base.label}:", volume(_stock(base, order))]) for base in dict.fromkeys(limited))
        parts = [part for kind in _kinds(sources) for part in carrying(kind, order)]
        needed = least_total(levels_of(parts, self.fill), most)
        return Reason.of(
            UnmetCause.stock,
            "The bases that can supply it in time have too little {product} for it ({stocks}).",
            "As bases que podem atendê-lo a tempo não têm {product} suficiente ({stocks}).",
            "It needs a stock of {needed} at one of them.",
            "É preciso um estoque de {needed} em uma delas.",
            product=order.product, needed=volume(needed),
            stocks=joined(stocks, "; "),
        )  # fmt: skip

    def _no_truck(self, client: Client) -> Reason:
        trucks = self.fleet.trucks(self.fleet.kinds)
        if not (bars := Counter(bar for truck in trucks for bar in min(self._bars(truck, client), key=len))):
            evidence = Text("No truck is in service.", "Não há caminhão em serviço.")
            return Reason(UnmetCause.no_truck, evidence, Text("Add a truck.", "Inclua um caminhão."))
        limit, km = volume(client.max_truck_litres or 0), self.day.base_km(client.replace(bases=None)) or 0
        rules = {
            "max_truck_litres": Text.of("larger than {most}", "acima de {most}", most=limit),
            "requires": Text.of("without {names}", "sem {names}", names=" + ".join(client.requires)),
            "banned_trucks": Text("banned by the client", "vetados pelo cliente"),
            "max_base_km": Text.of(
                "with a range under {km:,.0f} km", "com raio menor que {km:,.0f} km", km=km
            ),
        }
        return Reason.of(
            UnmetCause.no_truck,
            "Every truck is barred ({counts}).",
            "Todos os caminhões estão barrados ({counts}).",
            "Ease one of these limits, or add a truck that meets them.",
            "Alivie um desses limites ou inclua um caminhão que os atenda.",
            counts=joined((joined([rules[bar], f": {count}"], "") for bar, count in bars.items()), "; "),
        )

    def _payload(self, kind: Truck, order: Order) -> float:
        """The litres of the order's product that the weight limit allows."""
        densities = self.day.scenario.densities
        return math.inf if kind.max_kg is None or not densities else kind.max_kg / densities[order.product]

    def _ceiling(self, kind: Truck, order: Order, weighed: bool) -> float:
        """The most that one trip of this kind may bring."""
        return min(order.most_litres, self._payload(kind, order) if weighed else math.inf)

    def _levels(self, kind: Truck, order: Order, weighed: bool = True) -> tuple[Levels, ...]:
        most = self._ceiling(kind, order, weighed)
        return tuple(sorted(levels_of([part], self.fill, most) for part in carrying(kind, order)))

    def _most(self, kinds: list[Truck], order: Order, once: bool, weighed: bool = True) -> float:
        """The most of the order that goes, when it is cut into compartments in the best way."""
        trips = {(self._levels(kind, order, weighed), self._ceiling(kind, order, weighed)) for kind in kinds}
        if once:
            return max(most_in_one_trip(levels, order.litres, most) for levels, most in trips)
        levels = {level for parts, _ in trips for own in parts for level in own}
        return most_in_any_trips(tuple(sorted(levels)), order.litres, order.most_litres)

    def _why_only(self, most: float, kinds: list[Truck], order: Order) -> Reason:
        densities, once = self.day.scenario.densities, self.day.clients[order.client].single_visit
        amounts = {"most": volume(most), "litres": volume(order.litres)}
        if densities and self._most(kinds, order, once, weighed=False) > most + SLACK_LITRES:
            payload = max(min(self._payload(kind, order), kind.capacity) for kind in kinds)
            evidence = Text.of(
                "At {density:g} kg a litre, no truck that could go carries over {payload} on a trip. "
                "That lets at most {most} of the {litres} be loaded.",
                "A {density:g} kg por litro, nenhum caminhão apto leva mais que {payload} por viagem. "
                "Assim, carregam-se no máximo {most} dos {litres}.",
                density=densities[order.product], payload=volume(math.floor(payload)), **amounts,
            )  # fmt: skip
            return Reason(UnmetCause.weight, evidence, words.OBSTACLES["weight"][1])
        room = max(sum(part.litres for part in carrying(kind, order)) for kind in kinds)
        if once and most and (room < order.litres or self._most(kinds, order, False) > most + SLACK_LITRES):
            evidence = Text.of(
                "The client takes one stop, and no truck that can go loads over {most} of the {litres}.",
                "O cliente aceita uma só parada, e nenhum caminhão apto leva mais que {most} dos {litres}.",
                **amounts,
            )
            return Reason(UnmetCause.single_visit, evidence, words.MORE_VISITS)
        return self._no_such_total(most, [part for kind in kinds for part in carrying(kind, order)], order)

    def _no_such_total(self, most: float, parts: list[Compartment], order: Order) -> Reason:
        cause, sizes = odd_volume_cause(order, parts), [part.litres for part in parts]
        above = least_total(levels_of(parts, self.fill), order.litres)
        values = {"sizes": volumes(sizes), "fill": self.fill, "most": volume(most), "above": volume(above)}
        en, pt = "Change the order to {litres}, or {change}.", "Mude o pedido para {litres} ou {change}."
        change = words.lower_the_fill(order.litres, most + min(sizes))
        if cause is not UnmetCause.compartments:
            marks, tolerant = [mark for part in parts for mark in part.marks], cause is UnmetCause.tolerance
            evidence, change = Text.of(
                "Compartments of {sizes}, each {fill:.0%} full{marks}, make no total between {most} and "
                "{above}." + " The order allows up to {up_to}." * tolerant,
                "Compartimentos de {sizes}, cada um {fill:.0%} cheio{marks}, não somam nada entre {most} e "
                "{above}." + " O pedido aceita até {up_to}." * tolerant,
                marks=Text.of(" or at a mark ({n})", " ou na seta ({n})", n=volumes(marks)) if marks else "",
                up_to=volume(order.most_litres), **values,
            ), words.allow_up_to(above)  # fmt: skip
        elif most:
            evidence = Text.of(
                "Compartments of {sizes}, each {fill:.0%} full, take at most {most} of the {litres}.",
                "Compartimentos de {sizes}, cada um {fill:.0%} cheio, levam no máximo {most} dos {litres}.",
                litres=volume(order.litres), **values,
            )  # fmt: skip
        else:
            evidence = words.cannot_fill(order.litres, min(sizes), self.fill)
            en, pt = (
                "Raise the order to {litres}, or {change}.",
                "Aumente o pedido para {litres} ou {change}.",
            )
        return Reason(cause, evidence, Text.of(en, pt, litres=volume(most or above), change=change))


def _kinds(sources: list[Source]) -> list[Truck]:
    return list({kind.id: kind for kind, _ in sources}.values())


def _stock(base: Base, order: Order) -> float:
    return (base.stock or {}).get(order.product, math.inf)
