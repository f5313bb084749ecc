"""Each likely cause in words: the facts to check, and what would change them."""

from brvrp.analysis.unmet.causes import UnmetCause, duration, volume
from brvrp.analysis.unmet.openings import Opening
from brvrp.analysis.unmet.phrases import (
    Words,
    allow_more_visits,
    cannot_fill,
    check_the_roads,
    ease,
    in_both_languages,
    limit_name,
    lower_the_fill,
    time_span,
    widen_the_day,
)
from brvrp.text import clock, tr


@in_both_languages
def leftover(litres: float, smallest: float, min_fill: float) -> Words:
    remedy = tr(
        "Search longer for another way to split the order, or {lower}.",
        "Busque por mais tempo outra divisão do pedido ou {lower}.",
        lower=lower_the_fill(litres, smallest),
    )
    return UnmetCause.compartments, cannot_fill(litres, smallest, min_fill), remedy


@in_both_languages
def visited(demand: float, largest: float) -> Words:
    evidence = tr(
        "Its one stop takes no more. The client ordered {demand}; the largest truck allowed has {largest}.",
        "A única parada não comporta mais. O cliente pediu {demand}; o maior caminhão apto leva {largest}.",
        demand=volume(demand),
        largest=volume(largest),
    )
    return UnmetCause.single_visit, evidence, allow_more_visits()


@in_both_languages
def no_direct_road() -> Words:
    evidence = tr(
        "A trip there must pass through another client, and none that does has room and time.",
        "A viagem precisa passar por outro cliente, e nenhuma das que passam tem espaço e tempo.",
    )
    return UnmetCause.no_road, evidence, check_the_roads()


@in_both_languages
def busy_in_window(span: tuple[float, float]) -> Words:
    return (
        UnmetCause.window,
        tr(
            "A truck has time for the trip, but not to unload within {span}.",
            "Há caminhão com tempo para a viagem, mas não para descarregar na janela {span}.",
            span=time_span(span),
        ),
        tr("Widen the window, or add a truck.", "Amplie a janela ou inclua um caminhão."),
    )


@in_both_languages
def replanned_late(now: float, last_loading: float) -> Words:
    evidence = tr(
        "The day was replanned at {now}, and a direct trip had to start by {last}.",
        "O dia foi replanejado às {now}, e uma viagem direta precisava começar até as {last}.",
        now=clock(now),
        last=clock(last_loading),
    )
    return UnmetCause.too_late, evidence, widen_the_day()


@in_both_languages
def fleet_time(trucks: int, trip_minutes: float) -> Words:
    return (
        UnmetCause.fleet_time,
        tr(
            "Of the trucks that could take it ({n}), none has a trip to spare for the {trip} it needs.",
            "Dos caminhões que poderiam levá-lo ({n}), nenhum tem folga para mais uma viagem de {trip}.",
            n=trucks,
            trip=duration(trip_minutes),
        ),
        tr(
            "Add a truck, or allow longer days or more trips.",
            "Inclua um caminhão ou permita jornadas maiores ou mais viagens.",
        ),
    )


def _could_take(opening: Opening) -> str:
    trip = (
        tr("its trip {n}", "sua viagem {n}", n=opening.trip)
        if opening.trip
        else tr("a new trip", "uma nova viagem")
    )
    return tr(
        "{truck} could take {litres} on {trip}",
        "{truck} poderia levar {litres} em {trip}",
        truck=opening.truck,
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
    return UnmetCause[opening.bars[0]], evidence, ease(opening.bars)


@in_both_languages
def missed(opening: Opening) -> Words:
    return (
        UnmetCause.search,
        tr("{could}, for a better score.", "{could}, com pontuação melhor.", could=_could_take(opening)),
        tr("Give the hybrid solver more time.", "Dê mais tempo ao solver híbrido."),
    )


@in_both_languages
def outweighed(opening: Opening, worth: float, barred: Opening | None) -> Words:
    parts = [_could_take(opening)]
    if opening.idle_litres > 0:
        parts.append(tr("with {idle} empty", "com {idle} vazios", idle=volume(opening.idle_litres)))
    if opening.extra_visit:
        parts.append(tr("as an extra visit", "como visita extra"))
    evidence = tr(
        "{could}: that costs {cost:,.1f} points, against {worth:,.1f} for leaving it.",
        "{could}: isso custa {cost:,.1f} pontos, contra {worth:,.1f} por não entregar.",
        could=", ".join(parts),
        cost=opening.points,
        worth=worth,
    )
    remedy = tr("Use the objective service-first.", "Use o objetivo service-first (atendimento primeiro).")
    if barred:
        remedy += tr(
            " Or ease {limit}, which keeps it off trip {n} of {truck}.",
            " Ou alivie {limit}, que o tira da viagem {n} de {truck}.",
            limit=limit_name(barred.bars[0]),
            n=barred.trip,
            truck=barred.truck,
        )
    return UnmetCause.weights, evidence, remedy
