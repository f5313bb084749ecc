"""Each likely cause in words: the facts to check, and what would change them."""

import math
from collections.abc import Sequence

from brvrp.analysis.unmet import phrases
from brvrp.analysis.unmet.causes import UnmetCause, duration, volume
from brvrp.analysis.unmet.phrases import Words, in_both_languages, limit_name
from brvrp.analysis.unmet.trial import Opening
from brvrp.model import Client, Compartment, Order, Weights
from brvrp.model.levers import OBJECTIVES
from brvrp.text import clock, tr


@in_both_languages
def leftover(order: Order, litres: float, compartments: Sequence[Compartment], min_fill: float) -> Words:
    cause, smallest = phrases.odd_volume_cause(order, compartments), min(part.litres for part in compartments)
    evidence = phrases.cannot_fill(litres, smallest, min_fill)
    if marks := [mark for part in compartments for mark in part.marks]:
        evidence += tr(" The lowest mark is {mark}.", " A menor seta é de {mark}.", mark=volume(min(marks)))
    if cause is UnmetCause.compartments:
        change = phrases.lower_the_fill(litres, smallest)
    else:
        change = phrases.allow_up_to(order.litres - litres + min([min_fill * smallest, *marks]))
    remedy = tr(
        "Split the order over other compartments, or {change}.",
        "Divida o pedido entre outros compartimentos ou {change}.",
        change=change,
    )
    return cause, evidence, remedy


@in_both_languages
def visited(demand: float, largest: float) -> Words:
    evidence = tr(
        "Its one stop takes no more. The client ordered {demand}; the largest truck allowed has {largest}.",
        "A única parada não comporta mais. O cliente pediu {demand}; o maior caminhão apto leva {largest}.",
        demand=volume(demand),
        largest=volume(largest),
    )
    second = tr("Allow a second visit.", "Permita uma segunda visita.")
    return UnmetCause.single_visit, evidence, phrases.allow_more_visits() if demand > largest else second


@in_both_languages
def no_direct_road() -> Words:
    evidence = tr(
        "A trip there must pass through another client, and none that does has room and time.",
        "A viagem precisa passar por outro cliente, e nenhuma das que passam tem espaço e tempo.",
    )
    return UnmetCause.no_road, evidence, phrases.check_the_roads()


@in_both_languages
def too_far_alone(has_detours: bool) -> Words:
    evidence = tr(
        "Even an idle truck has no time for a trip there and back.",
        "Nem um caminhão livre tem tempo de ir até lá e voltar.",
    )
    if has_detours:
        evidence += tr(
            " No way through other clients was found with room and time.",
            " Não se achou caminho por outros clientes com espaço e tempo.",
        )
    return UnmetCause.distance, evidence, phrases.widen_the_day()


@in_both_languages
def stops_any_truck(cause: UnmetCause) -> Words:
    evidence = tr(
        "Even for an idle truck, {obstacle} prevents a trip there and back.",
        "Mesmo para um caminhão livre, {obstacle} impede a ida e a volta.",
        obstacle=phrases.obstacle(cause),
    )
    return cause, evidence, phrases.lift(cause)


@in_both_languages
def in_the_way(cause: UnmetCause, opening: Opening, client: Client, add_a_truck: bool) -> Words:
    hours = f" ({phrases.time_spans(client.all_windows)})" if cause is UnmetCause.window else ""
    evidence = tr(
        "{could}, but {obstacle} prevents it.",
        "{could}, mas {obstacle} impede.",
        could=_could_take(opening),
        obstacle=phrases.obstacle(cause) + hours,
    )
    other = tr(" Or add a truck.", " Ou inclua um caminhão.") if add_a_truck else ""
    return cause, evidence, phrases.lift(cause) + other


@in_both_languages
def replanned_late(now: float) -> Words:
    evidence = tr(
        "The day was replanned at {now}, too late for even an idle truck to start a trip there.",
        "O dia foi replanejado às {now}, tarde demais até para um caminhão livre começar essa viagem.",
        now=clock(now),
    )
    remedy = tr(
        "Extend the trucks' hours and any window, or leave it for tomorrow.",
        "Estenda o horário dos caminhões e a janela, se houver, ou deixe para amanhã.",
    )
    return UnmetCause.too_late, evidence, remedy


@in_both_languages
def fleet_time(trucks: int, at_limit: int, trip_minutes: float) -> Words:
    """`at_limit` of the trucks have made all the trips that they may."""
    evidence = tr(
        "Of the trucks that could take it ({n}), none has a trip to spare for the {trip} it needs.",
        "Dos caminhões que poderiam levá-lo ({n}), nenhum tem tempo para mais uma viagem de {trip}.",
        n=trucks,
        trip=duration(trip_minutes),
    )
    more = [tr("longer days", "jornadas maiores")] * (at_limit < trucks)
    more += [tr("more trips", "mais viagens")] * (at_limit > 0)
    remedy = tr(
        "Add a truck, or allow {more}.",
        "Inclua um caminhão ou permita {more}.",
        more=tr(" or ", " ou ").join(more),
    )
    return UnmetCause.fleet_time, evidence, remedy


@in_both_languages
def only_a_part(opening: Opening, order: Order) -> Words:
    evidence = tr(
        "Room was found for {part} of the {litres}, and the order goes whole or not at all.",
        "Achou-se lugar para {part} dos {litres}, e o pedido vai inteiro ou não vai.",
        part=volume(opening.litres),
        litres=volume(order.litres),
    )
    return UnmetCause.whole, evidence, tr("Let it go in part.", "Permita a entrega parcial.")


@in_both_languages
def gave_way(opening: Opening, urgent: Sequence[str]) -> Words:
    evidence = tr(
        "{truck} could take {litres} in place of what it carries of {orders}, marked urgent.",
        "{truck} poderia levar {litres} no lugar do que leva de {orders}, com marca de urgente.",
        truck=opening.truck,
        litres=volume(opening.litres),
        orders=", ".join(urgent),
    )
    remedy = tr(
        "Review which orders are urgent, or add a truck.",
        "Reveja quais pedidos são urgentes ou inclua um caminhão.",
    )
    return UnmetCause.urgent, evidence, remedy


def _could_take(opening: Opening) -> str:
    trucks = ", ".join(dict.fromkeys(route.truck for route in opening.routes))
    if len(opening.routes) > 1:
        trip = tr("{n} trips", "{n} viagens", n=len(opening.routes))
    elif opening.trip:
        trip = tr("its trip {n}", "sua viagem {n}", n=opening.trip)
    else:
        trip = tr("a new trip", "uma nova viagem")
    if opening.companions:
        trip += tr(", together with {orders}", ", junto com {orders}", orders=", ".join(opening.companions))
    return tr(
        "{trucks} could take {litres} on {trip}",
        "{trucks} poderia levar {litres} em {trip}",
        trucks=trucks,
        litres=volume(opening.litres),
        trip=trip,
    )


@in_both_languages
def barred(opening: Opening) -> Words:
    evidence = tr(
        "{could}, but {limit} bars the hop.",
        "{could}, mas {limit} proíbe o trecho.",
        could=_could_take(opening),
        limit=limit_name(opening.bars[0]),
    )
    return UnmetCause[opening.bars[0]], evidence, phrases.ease(opening.bars)


@in_both_languages
def missed(opening: Opening, solver: str | None) -> Words:
    evidence = tr(
        "{could}, for a better score.", "{could}, com pontuação melhor.", could=_could_take(opening)
    )
    if solver == "hybrid":
        remedy = tr("Add it by hand, or search longer.", "Inclua-o à mão ou busque por mais tempo.")
    else:
        remedy = tr("Add it by hand, or use the hybrid solver.", "Inclua-o à mão ou use o solver híbrido.")
    return UnmetCause.search, evidence, remedy


@in_both_languages
def outweighed(opening: Opening, weights: Weights, unit_litres: float, barred: Opening | None) -> Words:
    change, parts = opening.change, [_could_take(opening)]
    if (idle := change["idle"] * unit_litres) > 0.005:
        parts.append(tr("with {idle} empty", "com {idle} vazios", idle=volume(idle)))
    if change["extra_visits"]:
        parts.append(tr("as an extra visit", "como visita extra"))
    balance, cost = weights.score(**change), weights.score(**change | {"unmet": 0, "urgent_unmet": 0})
    evidence = tr(
        "{could}: that costs {cost:,.1f} points, against {worth:,.1f} for leaving it.",
        "{could}: isso custa {cost:,.1f} pontos, contra {worth:,.1f} por não entregar.",
        could=", ".join(parts),
        cost=cost,
        worth=cost - balance,
    )
    service_first = OBJECTIVES["service-first"]
    if weights.unmet < service_first.unmet and service_first.score(**change) < 0:
        remedy = tr(
            "Use the objective service-first.", "Use o objetivo service-first (atendimento primeiro)."
        )
    else:
        remedy = tr(
            "Raise the weight of what is not delivered to {n:,}.",
            "Aumente o peso do que não é entregue para {n:,}.",
            n=math.floor(weights.unmet - balance / change["unmet"]) + 1,
        )
    if barred:
        remedy += tr(
            " Or ease {limit}, which keeps it off trip {n} of {truck}.",
            " Ou alivie {limit}, que o tira da viagem {n} de {truck}.",
            limit=limit_name(barred.bars[0]),
            n=barred.trip,
            truck=barred.truck,
        )
    return UnmetCause.weights, evidence, remedy
