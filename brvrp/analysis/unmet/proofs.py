"""Litres that no plan can deliver.

Each proof sets the other orders aside and gives this one the whole fleet, and every limit is relaxed in the
order's favour. What cannot go even then cannot go at all. Marks and a tolerance allow more, so both are
counted in full. Bays and urgent orders only matter among several orders, so they prove nothing.
"""

import math
from collections import Counter

from brvrp.analysis.relaxation import Relaxation
from brvrp.analysis.unmet import words
from brvrp.analysis.unmet.causes import Reason, UnmetCause, odd_volume_cause
from brvrp.analysis.unmet.fleet import Fleet
from brvrp.analysis.unmet.timing import Timing
from brvrp.analysis.unmet.words import joined, volume, volumes
from brvrp.model import Client, Compartment, Order, Truck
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
        if not (allowed := self.fleet.allowed(client)):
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
        if not (fitting := [kind for kind in kinds if any(self._levels(kind, order))]):
            return order.litres, self._why_only(0, kinds, order)
        if not (able := self.timing.able(fitting, order)):
            return order.litres, self.timing.why_none(fitting, order)
        if (most := self._most(able, order, client.single_visit)) >= order.litres - SLACK_LITRES:
            return None
        reason = self._why_only(most, able, order)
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

    def _no_truck(self, client: Client) -> Reason:
        trucks = self.fleet.trucks(self.fleet.kinds)
        if not (bars := Counter(bar for truck in trucks for bar in self.day.access_bars(truck, client))):
            evidence = Text("No truck is in service.", "Não há caminhão em serviço.")
            return Reason(UnmetCause.no_truck, evidence, Text("Add a truck.", "Inclua um caminhão."))
        limit, km = volume(client.max_truck_litres or 0), self.day.base_km(client) or 0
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
