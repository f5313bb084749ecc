"""Phrases that proven and likely causes share."""

import math
from collections.abc import Callable, Sequence
from functools import wraps
from typing import ParamSpec

from brvrp.analysis.unmet.causes import Reason, UnmetCause, volume
from brvrp.model import Compartment, Order
from brvrp.text import Text, clock, speaking, tr

P = ParamSpec("P")
Words = tuple[UnmetCause, str, str]
"""A cause, its evidence and its remedy, in the current language."""


def in_both_languages(words: Callable[P, Words]) -> Callable[P, Reason]:
    @wraps(words)
    def reason(*args: P.args, **kwargs: P.kwargs) -> Reason:
        with speaking("en"):
            cause, evidence, remedy = words(*args, **kwargs)
        with speaking("pt"):
            _, evidence_pt, remedy_pt = words(*args, **kwargs)
        return Reason(cause, Text(evidence, evidence_pt), Text(remedy, remedy_pt))

    return reason


def cannot_fill(litres: float, smallest: float, min_fill: float) -> str:
    return tr(
        "The smallest compartment that could take the {litres} holds {size}, and must leave {fill:.0%} full.",
        "O menor compartimento que poderia levar os {litres} tem {size} e precisa sair {fill:.0%} cheio.",
        litres=volume(litres), size=volume(smallest), fill=min_fill,
    )  # fmt: skip


def lower_the_fill(litres: float, total: float) -> str:
    share = math.floor(100 * litres / total) / 100
    return tr(
        "lower the minimum fill to {share:.0%}", "reduza o enchimento mínimo para {share:.0%}", share=share
    )


def allow_more_visits() -> str:
    return tr("Allow a second visit, or a larger truck.", "Permita uma segunda visita ou um caminhão maior.")


def check_the_roads() -> str:
    return tr(
        "Check the client's position and its gaps in the matrices.",
        "Confira a posição do cliente e as lacunas dele nas matrizes.",
    )


def limit_name(bar: str) -> str:
    return (
        tr("the cut factor", "o fator de corte")
        if bar == "cut_factor"
        else tr("the hop limit", "o limite de salto")
    )


def ease(bars: Sequence[str]) -> str:
    return tr("Ease {limits}.", "Alivie {limits}.", limits=tr(" and ", " e ").join(map(limit_name, bars)))


def widen_the_day() -> str:
    return tr(
        "Lengthen a truck's day or the base's hours.",
        "Estenda a jornada de um caminhão ou o horário da base.",
    )


def time_spans(spans: Sequence[tuple[float, float]]) -> str:
    return ", ".join(f"{clock(opens)}–{clock(closes)}" for opens, closes in spans)


def volumes(litres: Sequence[float]) -> str:
    return " / ".join(map(volume, litres[:6])) + (" / …" if len(litres) > 6 else "")


def odd_volume_cause(order: Order, compartments: Sequence[Compartment]) -> UnmetCause:
    """What to blame for litres that match no load: the last thing that the planner did to make them match."""
    if order.most_litres > order.litres:
        return UnmetCause.tolerance
    return UnmetCause.marks if any(part.marks for part in compartments) else UnmetCause.compartments


def allow_up_to(litres: float) -> str:
    return tr(
        "let the order go up to {litres}", "permita que o pedido vá até {litres}", litres=volume(litres)
    )


def lift(cause: UnmetCause) -> str:
    """What removes this obstacle. A driver's breaks are the law, so dropping them is never advised."""
    second_driver = tr(
        "Allow a longer day or a wider window, or give a truck a second driver.",
        "Permita uma jornada ou uma janela maior, ou dê a um caminhão um segundo motorista.",
    )
    return {
        UnmetCause.rest: second_driver,
        UnmetCause.meal: second_driver,
        UnmetCause.reserve: tr("Plan with a smaller reserve.", "Planeje com uma folga menor."),
        UnmetCause.bays: tr("Open another bay.", "Abra mais uma baia."),
        UnmetCause.loading: tr(
            "Check the trucks' own loading times.", "Confira o tempo de carregamento próprio dos caminhões."
        ),
        UnmetCause.window: tr("Widen the window.", "Amplie a janela."),
        UnmetCause.weight: tr(
            "Check the product's density and the trucks' weight limits.",
            "Confira a densidade do produto e o limite de peso dos caminhões.",
        ),
    }[cause]


def obstacle(cause: UnmetCause) -> str:
    """The rule, as the subject of a sentence."""
    return {
        UnmetCause.rest: tr("the driver's rest", "o descanso do motorista"),
        UnmetCause.meal: tr("the driver's meal", "a refeição do motorista"),
        UnmetCause.reserve: tr("the reserve for delays", "a folga para atrasos"),
        UnmetCause.bays: tr("the wait for a free bay", "a espera por uma baia livre"),
        UnmetCause.loading: tr("the truck's own loading time", "o tempo de carregamento do caminhão"),
        UnmetCause.window: tr("the client's window", "a janela do cliente"),
        UnmetCause.weight: tr("the weight limit", "o limite de peso"),
    }[cause]
