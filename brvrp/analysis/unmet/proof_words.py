"""Each proven cause in words: the facts to check, and what would change them."""

from collections.abc import Mapping, Sequence

from brvrp.analysis.unmet.causes import UnmetCause, duration, volume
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
from brvrp.model import Client, Order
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
    listed = " / ".join(map(volume, sizes[:6])) + (" / …" if len(sizes) > 6 else "")
    return (
        UnmetCause.compartments,
        tr(
            "Compartments of {sizes}, each {fill:.0%} full, take at most {most} of the {litres}.",
            "Compartimentos de {sizes}, cada um {fill:.0%} cheio, levam no máximo {most} dos {litres}.",
            sizes=listed,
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
def window(span: tuple[float, float], first: float, last: float) -> Words:
    if first > span[1]:
        fact = tr(
            "no truck gets there before {time}", "nenhum caminhão chega antes das {time}", time=clock(first)
        )
    elif last < span[0]:
        fact = tr(
            "a truck must start unloading by {time} to be back in time",
            "para voltar a tempo a descarga precisa começar até as {time}",
            time=clock(last),
        )
    else:
        fact = tr("it falls between the trucks' shifts", "ela cai entre os turnos dos caminhões")
    return (
        UnmetCause.window,
        tr(
            "The window is {span}, and {fact}.",
            "A janela é {span}, e {fact}.",
            span=time_span(span),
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
