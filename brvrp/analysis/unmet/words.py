"""Amounts and phrases that several causes share, in both languages."""

import math
from collections.abc import Iterable, Sequence

from brvrp.model import Base
from brvrp.model.plan import Incident
from brvrp.text import Text, clock

AND, OR = Text(" and ", " e "), Text(" or ", " ou ")
LIMITS = {
    "cut_factor": Text("the cut factor", "o fator de corte"),
    "max_hop": Text("the hop limit", "o limite de salto"),
}
MORE_VISITS = Text(
    "Allow a second visit, or a larger truck.", "Permita uma segunda visita ou um caminhão maior."
)
CHECK_ROADS = Text(
    "Check the client's position and its gaps in the matrices.",
    "Confira a posição do cliente e as lacunas dele nas matrizes.",
)
LONGER_DAY = Text(
    "Lengthen a truck's day or the base's hours.", "Estenda a jornada de um caminhão ou o horário da base."
)
_SECOND_DRIVER = Text(
    "Allow a longer day or a wider window, or give a truck a second driver.",
    "Permita uma jornada ou uma janela maior, ou dê a um caminhão um segundo motorista.",
)
OBSTACLES = {
    "rest": (Text("the driver's rest", "o descanso do motorista"), _SECOND_DRIVER),
    "meal": (Text("the driver's meal", "a refeição do motorista"), _SECOND_DRIVER),
    "reserve": (
        Text("the reserve for delays", "a folga para atrasos"),
        Text("Plan with a smaller reserve.", "Planeje com uma folga menor."),
    ),
    "bays": (
        Text("the wait for a free bay", "a espera por uma baia livre"),
        Text("Open another bay.", "Abra mais uma baia."),
    ),
    "loading": (
        Text("the truck's own loading time", "o tempo de carregamento do caminhão"),
        Text(
            "Check the trucks' own loading times.", "Confira o tempo de carregamento próprio dos caminhões."
        ),
    ),
    "window": (
        Text("the client's window", "a janela do cliente"),
        Text("Widen the window.", "Amplie a janela."),
    ),
    "due": (
        Text("the order's due time", "o prazo do pedido"),
        Text("Give it a later due time.", "Dê a ele um prazo maior."),
    ),
    "night": (
        Text("the limit on nights on the road", "o limite de pernoites"),
        Text(
            "Allow a truck one more night on the road (max_nights).",
            "Permita a um caminhão mais um pernoite (max_nights).",
        ),
    ),
    "no_base": (
        Text("the list of bases allowed", "a lista de bases permitidas"),
        Text(
            "Allow another base, on the order, the client or a truck.",
            "Permita outra base, no pedido, no cliente ou em um caminhão.",
        ),
    ),
    "weight": (
        Text("the weight limit", "o limite de peso"),
        Text(
            "Check the product's density and the trucks' weight limits.",
            "Confira a densidade do produto e o limite de peso dos caminhões.",
        ),
    ),
}
"""Each rule as the subject of a sentence, and what removes it. We never advise dropping a break."""


def joined(parts: Iterable[Text | str | None], by: Text | str = " ") -> Text:
    """Empty parts are left out."""
    glue, *texts = (Text.of("{x}", "{x}", x=part) for part in (by, *filter(None, parts)))
    texts = [text for text in texts if text.en]
    return Text(glue.en.join(text.en for text in texts), glue.pt.join(text.pt for text in texts))


def volume(litres: float) -> Text:
    """`5,000 L`, with decimals only where they matter."""
    template = "{n:,.0f} L" if abs(litres - round(litres)) < 0.005 else "{n:,.2f} L"
    return Text.of(template, template, n=litres)


def volumes(litres: Iterable[float]) -> Text:
    each = sorted(set(litres))
    return joined([*map(volume, each[:6]), "…" * (len(each) > 6)], " / ")


def bases(each: Iterable[Base]) -> str:
    return ", ".join(dict.fromkeys(base.label for base in each))


def told(incidents: Sequence[Incident]) -> Text:
    """A sentence for each of the first few."""
    shown = (Text.of("{what}.", "{what}.", what=incident) for incident in incidents[:3])
    return joined([*shown, "…" * (len(incidents) > 3)])


def duration(minutes: float) -> str:
    """`2 h 05`."""
    hours, rest = divmod(round(minutes), 60)
    return f"{hours} h {rest:02d}" if hours else f"{rest} min"


def time_spans(spans: Sequence[tuple[float, float]]) -> str:
    return ", ".join(f"{clock(opens)}–{clock(closes)}" for opens, closes in spans)


def ease(bars: Iterable[str]) -> Text:
    return Text.of("Ease {limits}.", "Alivie {limits}.", limits=joined(map(LIMITS.get, bars), AND))


def cannot_fill(litres: float, smallest: float, min_fill: float) -> Text:
    return Text.of(
        "The smallest compartment that could take the {litres} holds {size}, and must leave {fill:.0%} full.",
        "O menor compartimento que poderia levar os {litres} tem {size} e precisa sair {fill:.0%} cheio.",
        litres=volume(litres), size=volume(smallest), fill=min_fill,
    )  # fmt: skip


def lower_the_fill(litres: float, total: float) -> Text:
    fill = math.floor(100 * litres / total) / 100
    return Text.of("lower the minimum fill to {n:.0%}", "reduza o enchimento mínimo para {n:.0%}", n=fill)


def allow_up_to(litres: float) -> Text:
    return Text.of("let the order go up to {n}", "permita que o pedido vá até {n}", n=volume(litres))
