"""A plan's rules and its search, as widgets and in words."""

from itertools import cycle

import streamlit as st

from brvrp.model import BRAZIL, CutFactor, MaxHop, Rules, Settings
from brvrp.text import Text, tr
from brvrp.ui import state
from brvrp.ui.fields import Field
from brvrp.views import labels
from brvrp.views.labels import limits_name

SOLVERS = {
    "hybrid": Text("Hybrid", "Híbrido"),
    "ga": Text("Genetic", "Genético"),
    "mip": Text("MIP", "MIP"),
}
CUT_FACTOR = Field(
    "rules.cut_factor",
    Text("Cut factor", "Fator de corte"),
    Text(
        "Keeps a near client off a far client's trip. Two consecutive stops need far ÷ near ≤ "
        "(LimMax − LimMin) × exp(−far ÷ Amt) + LimMin, in km from the trip's base.",
        "Impede que um cliente próximo entre na viagem de um distante. Duas paradas seguidas exigem maior ÷ "
        "menor ≤ (LimMax − LimMin) × exp(−maior ÷ Amt) + LimMin, em km desde a base da viagem.",
    ),
)
LIM_MAX = Field(
    "rules.cut_factor.lim_max",
    Text("LimMax", "LimMax"),
    Text(
        "The ratio allowed right beside the base. Higher lets more town clients share a trip.",
        "A razão permitida junto à base. Mais alto, mais clientes urbanos podem dividir uma viagem.",
    ),
)
LIM_MIN = Field(
    "rules.cut_factor.lim_min",
    Text("LimMin", "LimMin"),
    Text(
        "The ratio allowed far away. At 2, a client at 200 km pairs with none nearer than 100 km.",
        "A razão permitida longe da base. Com 2, um cliente a 200 km só faz par com outro a 100 km ou mais.",
    ),
)
AMT = Field(
    "rules.cut_factor.amt",
    Text("Amt (km)", "Amt (km)"),
    Text(
        "The km over which the curve falls about two thirds of the way from LimMax to LimMin.",
        "Em quantos km a curva desce cerca de dois terços do caminho de LimMax até LimMin.",
    ),
)
HOP_LIMIT = Field(
    "rules.max_hop",
    Text("Hop limit", "Limite de salto"),
    Text(
        "Limits the drive from one client to the next. It does not apply to or from the base.",
        "Limita o trecho de um cliente ao seguinte. Não vale para a ida nem para a volta à base.",
    ),
)
HOP_KM = Field(
    "rules.max_hop.km",
    Text("Longest hop (km)", "Salto máximo (km)"),
    Text("The km allowed between two clients.", "Os km permitidos entre dois clientes."),
)
MIN_FILL = Field(
    "rules.min_fill",
    Text("Least fill of a compartment", "Enchimento mínimo do compartimento"),
    Text(
        "At 100%, a loaded compartment is always full. Lower lets odd volumes go.",
        "Com 100%, todo compartimento carregado sai cheio. Abaixo disso, volumes quebrados podem seguir.",
    ),
)
RESERVE = Field(
    "rules.reserve",
    Text("Reserve for delays (min)", "Folga para atrasos (min)"),
    Text(
        "Minutes kept in hand. Each window closes, and each truck's day ends, that much earlier.",
        "Minutos para imprevistos. Cada janela fecha, e cada jornada termina, esse tanto mais cedo.",
    ),
)
DRIVER = Field(
    "rules.driver",
    Text("Brazil's driver rules", "Lei do motorista"),
    Text(
        "Wherever the day gives no limit: a 30-minute rest in every 5.5 hours at the wheel, an hour's meal "
        "in a day of over 6 hours, and a working day of 11 hours.",
        "Onde o dia não dá um limite: descanso de 30 minutos a cada 5,5 horas ao volante, 1 hora de refeição "
        "em dia de mais de 6 horas, e jornada de 11 horas.",
    ),
)
MAX_DAY = Field(
    "rules.driver.max_day",
    Text("Working day (min)", "Jornada (min)"),
    Text(
        "For trucks with none of their own. The law gives 660, with the meal; a collective agreement, 780.",
        "Para caminhões sem jornada própria. A lei dá 660, com a refeição; um acordo coletivo, até 780.",
    ),
)
_BREAKS = {
    "max_driving": Text("At the wheel (min)", "Ao volante (min)"),
    "rest": Text("Rest (min)", "Descanso (min)"),
    "meal": Text("Meal (min)", "Refeição (min)"),
    "night": Text("Night's rest (min)", "Interjornada (min)"),
}
_WHERE_MISSING = Text("Where the day and the truck give none.", "Onde o dia e o caminhão não informam.")


def _per_unit() -> Field:
    unit = labels.litres(state.current_day().unit_litres)
    return Field(
        "rules.max_hop.per_unit",
        Text.of("For each {unit} dropped", "A cada {unit} entregues", unit=unit),
        Text(
            "On: twice the volume at the next client allows twice the drive. Off: one limit for any volume.",
            "Ligado: o dobro do volume no próximo cliente permite o dobro do trecho. Desligado: limite fixo.",
        ),
    )


def sliders() -> None:
    """For exploring."""
    CUT_FACTOR.switch(CutFactor(), None)
    LIM_MAX.slider([n / 2 for n in range(2, 61)], off=CutFactor().lim_max)
    LIM_MIN.slider(
        [*(n / 10 for n in range(10, 31)), *(n / 2 for n in range(7, 21))], off=CutFactor().lim_min
    )
    AMT.slider(range(1, 151), off=CutFactor().amt)
    HOP_LIMIT.switch(MaxHop(), None)
    HOP_KM.slider(range(5, 301, 5), off=MaxHop().km)
    _per_unit().switch(disabled=HOP_LIMIT.value is None)


def boxes() -> None:
    """For typing exact values."""
    DRIVER.switch(BRAZIL, None)
    if DRIVER.value:
        breaks = [Field(f"rules.driver.{name}", label, _WHERE_MISSING) for name, label in _BREAKS.items()]
        for field, column in zip((MAX_DAY, *breaks), cycle(st.columns(2))):
            with column:
                field.number(1.0, 1440, optional=tr("none", "sem"))
    CUT_FACTOR.switch(CutFactor(), None)
    if CUT_FACTOR.value:
        for field, least, column in zip(
            (LIM_MAX, LIM_MIN, AMT), (0.01, 0.0, 0.01), st.columns(3), strict=True
        ):
            with column:
                field.number(least, 1e6)
    HOP_LIMIT.switch(MaxHop(), None)
    if HOP_LIMIT.value:
        HOP_KM.number(0.0, 1e6)
        _per_unit().switch()
    MIN_FILL.slider([n / 100 for n in range(0, 101, 5)], "%")
    RESERVE.number(0.0, 1440)


def in_words(rules: Rules, unit_litres: float) -> str:
    """Such as `LimMax 10 · LimMin 2 · Amt 25 · hops of 50 km for each 5,000 L`."""
    parts = [limits_name(rules, unit_litres)]
    if rules.min_fill < 1:
        parts.append(tr("fill from {share:.0%}", "enchimento desde {share:.0%}", share=rules.min_fill))
    if rules.reserve:
        parts.append(tr("reserve {n:g} min", "folga de {n:g} min", n=rules.reserve))
    return " · ".join(parts)


def search_in_words(settings: Settings) -> str:
    """Such as `Hybrid · 10 s · reserve 0 min · seed 0`."""
    if settings.seconds or settings.iterations:
        seconds = settings.seconds and tr("{n:,.12g} s", "{n:,.12g} s", n=settings.seconds)
        steps = settings.iterations and tr("{n:,} iterations", "{n:,} iterações", n=settings.iterations)
        budget = ", ".join(str(part) for part in (seconds, steps) if part)
    elif settings.solver == "ga":
        budget = tr("{n:,} generations", "{n:,} gerações", n=settings.ga.generations)
    else:
        budget = tr("default time", "tempo padrão")
    return tr(
        "{solver} · {budget} · reserve {reserve:g} min · seed {seed}",
        "{solver} · {budget} · folga de {reserve:g} min · semente {seed}",
        solver=SOLVERS[settings.solver],
        budget=budget,
        reserve=settings.rules.reserve,
        seed=str(settings.seed),
    )
