"""Phrases that proven and likely causes share."""

import math
from collections.abc import Callable, Sequence
from functools import wraps
from typing import ParamSpec

from brvrp.analysis.unmet.causes import Reason, UnmetCause, volume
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


def time_span(span: tuple[float, float]) -> str:
    return f"{clock(span[0])}–{clock(span[1])}"
