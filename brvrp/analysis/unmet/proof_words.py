"""Each proven cause in words: the facts to check, and what would change them."""

import math
from collections.abc import Mapping, Sequence

from brvrp.analysis.unmet.causes import Reason, UnmetCause, duration, volume
from brvrp.analysis.unmet.phrases import (
    Words,
    allow_more_visits,
    allow_up_to,
    cannot_fill,
    check_the_roads,
    ease,
    in_both_languages,
    lift,
    limit_name,
    lower_the_fill,
    obstacle,
    odd_volume_cause,
    time_spans,
    volumes,
    widen_the_day,
)
from brvrp.model import Client, Compartment, Order
from brvrp.text import clock, tr


@in_both_languages
def no_truck(client: Client, bars: Mapping[str, int], base_km: float) -> Words:
    if not bars:
        evidence = tr("No truck is in service.", "Não há caminhão em serviço.")
        return UnmetCause.no_truck, evidence, tr("Add a truck.", "Inclua um caminhão.")
    rules = {
        "max_truck_litres": tr(
            "larger than {most}", "acima de {most}", most=volume(client.max_truck_litres or 0)
        ),
        "requires": tr("without {names}", "sem {names}", names=" + ".join(client.requires)),
        "banned_trucks": tr("banned by the client", "vetados pelo cliente"),
        "max_base_km": tr("with a range under {km:,.0f} km", "com raio menor que {km:,.0f} km", km=base_km),
    }
    counts = "; ".join(f"{rules[bar]}: {count}" for bar, count in bars.items())
    return (
        UnmetCause.no_truck,
        tr(
            "Every truck is barred ({counts}).",
            "Todos os caminhões estão barrados ({counts}).",
            counts=counts,
        ),
        tr(
            "Ease one of these limits, or add a truck that meets them.",
            "Alivie um desses limites ou inclua um caminhão que os atenda.",
        ),
    )


@in_both_languages
def product(order: Order, trucks: int) -> Words:
    return (
        UnmetCause.product,
        tr(
            "No compartment of the trucks allowed there ({n}) lists {product}.",
            "Nenhum compartimento dos caminhões permitidos ({n}) aceita {product}.",
            n=trucks,
            product=order.product,
        ),
        tr(
            "Check its spelling, or open a compartment to it.",
            "Confira a grafia ou libere um compartimento para ele.",
        ),
    )


@in_both_languages
def too_small(litres: float, smallest: float, min_fill: float) -> Words:
    remedy = tr(
        "Raise the order to {least}, or {lower}.",
        "Aumente o pedido para {least} ou {lower}.",
        least=volume(min_fill * smallest),
        lower=lower_the_fill(litres, smallest),
    )
    return UnmetCause.compartments, cannot_fill(litres, smallest, min_fill), remedy


@in_both_languages
def remainder(order: Order, most: float, sizes: Sequence[float], min_fill: float) -> Words:
    return (
        UnmetCause.compartments,
        tr(
            "Compartments of {sizes}, each {fill:.0%} full, take at most {most} of the {litres}.",
            "Compartimentos de {sizes}, cada um {fill:.0%} cheio, levam no máximo {most} dos {litres}.",
            sizes=volumes(sizes),
            fill=min_fill,
            most=volume(most),
            litres=volume(order.litres),
        ),
        tr(
            "Change the order to {most}, or {lower}.",
            "Mude o pedido para {most} ou {lower}.",
            most=volume(most),
            lower=lower_the_fill(order.litres, most + sizes[0]),
        ),
    )


@in_both_languages
def no_such_total(
    order: Order, most: float, above: float, compartments: Sequence[Compartment], min_fill: float
) -> Words:
    """For an order with a tolerance, or compartments with marks. `above` is the next total that exists."""
    marks = sorted({mark for part in compartments for mark in part.marks})
    evidence = tr(
        "Compartments of {sizes}, each {fill:.0%} full{marks}, make no total between {most} and {above}.",
        "Compartimentos de {sizes}, cada um {fill:.0%} cheio{marks}, não somam nada entre {most} e {above}.",
        sizes=volumes(sorted({part.litres for part in compartments})),
        fill=min_fill,
        marks=tr(" or at a mark ({marks})", " ou na seta ({marks})", marks=volumes(marks)) if marks else "",
        most=volume(most),
        above=volume(above),
    )
    if order.most_litres > order.litres:
        evidence += tr(
            " The order allows up to {most}.", " O pedido aceita até {most}.", most=volume(order.most_litres)
        )
    remedy = tr(
        "Change the order to {litres}, or {allow}.",
        "Mude o pedido para {litres} ou {allow}.",
        litres=volume(most or above),
        allow=allow_up_to(above),
    )
    return odd_volume_cause(order, compartments), evidence, remedy


@in_both_languages
def too_heavy(order: Order, density: float, payload: float, most: float) -> Words:
    evidence = tr(
        "At {density:g} kg a litre, no truck that could go carries over {payload} on a trip. "
        "That lets at most {most} of the {litres} be loaded.",
        "A {density:g} kg por litro, nenhum caminhão apto leva mais que {payload} por viagem. "
        "Assim, carregam-se no máximo {most} dos {litres}.",
        density=density,
        payload=volume(math.floor(payload)),
        most=volume(most),
        litres=volume(order.litres),
    )
    return UnmetCause.weight, evidence, lift(UnmetCause.weight)


@in_both_languages
def never_whole(part: Reason) -> Words:
    """`part` is why a part of the order cannot go."""
    evidence = tr(
        "{why} The order goes whole or not at all.",
        "{why} O pedido vai inteiro ou não vai.",
        why=part.evidence,
    )
    return (
        UnmetCause.whole,
        evidence,
        f"{part.remedy} {tr('Or let it go in part.', 'Ou permita a entrega parcial.')}",
    )


@in_both_languages
def no_time_for(cause: UnmetCause, trip_minutes: float, minutes: float) -> Words:
    evidence = tr(
        "The quickest trip takes {trip} and would be in time, but {obstacle} takes {more} more.",
        "A viagem mais rápida leva {trip} e caberia no horário, mas {obstacle} toma mais {more}.",
        trip=duration(trip_minutes),
        obstacle=obstacle(cause),
        more=duration(minutes),
    )
    return cause, evidence, lift(cause)


@in_both_languages
def one_truckload(order: Order, most: float) -> Words:
    evidence = tr(
        "The client takes one stop, and no truck that can go loads over {most} of the {litres}.",
        "O cliente aceita uma só parada, e nenhum caminhão apto leva mais que {most} dos {litres}.",
        most=volume(most),
        litres=volume(order.litres),
    )
    return UnmetCause.single_visit, evidence, allow_more_visits()


@in_both_languages
def no_road(outward: bool) -> Words:
    way = (
        tr("from the base to the client", "da base ao cliente")
        if outward
        else tr("from the client back to the base", "do cliente de volta à base")
    )
    evidence = tr(
        "No road leads {way}, even through other clients.",
        "Nenhuma estrada leva {way}, nem passando por outros clientes.",
        way=way,
    )
    return UnmetCause.no_road, evidence, check_the_roads()


@in_both_languages
def only_through_others(cut_factor: bool) -> Words:
    bar = "cut_factor" if cut_factor else "max_hop"
    evidence = tr(
        "A truck can only go there and back in time through other clients, and {limit} bars every such way.",
        "Só dá para ir e voltar a tempo passando por outros clientes, e {limit} proíbe todos esses caminhos.",
        limit=limit_name(bar),
    )
    return UnmetCause[bar], evidence, ease([bar])


@in_both_languages
def distance(trip_minutes: float, day_minutes: float) -> Words:
    evidence = tr(
        "The quickest trip takes {trip}, and the longest day of a truck that could go is {day}.",
        "A viagem mais rápida leva {trip}, e a maior jornada de um caminhão que poderia ir é de {day}.",
        trip=duration(trip_minutes),
        day=duration(day_minutes),
    )
    return UnmetCause.distance, evidence, widen_the_day()


@in_both_languages
def window(spans: Sequence[tuple[float, float]], first: float, last: float, reserve: float) -> Words:
    """Unloading could start from `first` to `last`, were there no window."""
    if first > max(max(opens, closes - reserve) for opens, closes in spans):
        fact = tr(
            "no truck gets there before {time}", "nenhum caminhão chega antes das {time}", time=clock(first)
        )
    elif last < spans[0][0]:
        fact = tr(
            "a truck must start unloading by {time} to be back in time",
            "para voltar a tempo a descarga precisa começar até as {time}",
            time=clock(last),
        )
    else:
        fact = tr(
            "no truck can unload then and be back within its hours",
            "nenhum caminhão consegue descarregar então e voltar dentro do seu horário",
        )
    return (
        UnmetCause.window,
        tr(
            "The client receives at {spans}{less}, and {fact}.",
            "O cliente recebe em {spans}{less}, e {fact}.",
            spans=time_spans(spans),
            less=tr(", less the reserve", ", menos a folga") if reserve else "",
            fact=fact,
        ),
        tr(
            "Widen the window, or the hours of the base and the trucks.",
            "Amplie a janela ou os horários da base e dos caminhões.",
        ),
    )


@in_both_languages
def ready_late(order: Order, last_loading: float) -> Words:
    return (
        UnmetCause.too_late,
        tr(
            "The order is ready at {ready}, and loading must start by {last}.",
            "O pedido é liberado às {ready}, e o carregamento precisa começar até as {last}.",
            ready=clock(order.ready),
            last=clock(last_loading),
        ),
        tr(
            "Release it earlier, or extend the window and the trucks' hours.",
            "Libere-o mais cedo ou estenda a janela e os horários dos caminhões.",
        ),
    )
