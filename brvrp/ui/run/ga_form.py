"""The genetic algorithm's settings."""

import streamlit as st

from brvrp.text import Text, tr
from brvrp.ui import say, state
from brvrp.ui.fields import Field

_DECODING = Field(
    "ga.decoding",
    Text("Decoding", "Decodificação"),
    Text(
        "Horizontal: every truck's first trip, then the second. Vertical: one truck's whole day at a time.",
        "Horizontal: a primeira viagem de todos, depois a segunda. Vertical: o dia inteiro de um por vez.",
    ),
)
_ALLOCATION = Field(
    "ga.allocation",
    Text("Allocation", "Alocação"),
    Text(
        "A1 first seeks clients that fill the truck exactly; A2, those that fit whole. A3 takes any part.",
        "A1 busca antes quem completa o caminhão; A2, quem cabe inteiro. A3 aceita qualquer parte.",
    ),
)
_COUNTS = [
    Field(
        "ga.populations",
        Text("Populations", "Populações"),
        Text("They evolve apart, side by side.", "Evoluem separadas, em paralelo."),
    ),
    Field(
        "ga.population_size",
        Text("Individuals", "Indivíduos"),
        Text("The size of each population.", "O tamanho de cada população."),
    ),
    Field(
        "ga.generations",
        Text("Generations", "Gerações"),
        Text("Used when no time or iterations are given.", "Valem se não houver tempo nem iterações."),
    ),
    Field(
        "ga.migration_interval",
        Text("Migration", "Migração"),
        Text(
            "Generations between each population's best moving on to the next one. 0 is never.",
            "A cada quantas gerações o melhor de uma população passa à seguinte. 0 é nunca.",
        ),
    ),
]
_COUNT_LIMITS = (1, 100), (2, 10_000), (1, 10_000_000), (0, 10_000_000)
_RATES = [
    Field(
        "ga.crossover_rate",
        Text("Crossover", "Cruzamento"),
        Text("The chance that a child mixes its two parents.", "A chance de um filho combinar os dois pais."),
    ),
    Field(
        "ga.mutation_rate",
        Text("Mutation", "Mutação"),
        Text("The chance that a child is changed at random.", "A chance de um filho ser alterado ao acaso."),
    ),
    Field(
        "ga.reproduction_rate",
        Text("Reproduction", "Reprodução"),
        Text(
            "The share of a population that children replace.",
            "A parte da população que os filhos substituem.",
        ),
    ),
]
_CROSSOVERS = Field(
    "ga.crossovers",
    Text("Crossovers", "Cruzamentos"),
    Text(
        "Partially mapped, cycle and order, drawn with equal chance.",
        "Parcialmente mapeado, de ciclo e de ordem, sorteados com a mesma chance.",
    ),
)
_MUTATIONS = Field(
    "ga.mutations",
    Text("Mutations", "Mutações"),
    Text("Two places swapped, or a stretch reversed.", "Duas posições trocadas, ou um segmento invertido."),
)
_PRESSURE = Field(
    "ga.selection_pressure",
    Text("Selection pressure", "Pressão de seleção"),
    Text(
        "A parent is the best of this many individuals, drawn at random. At 1, rank does not count.",
        "Cada pai é o melhor entre tantos indivíduos sorteados. Com 1, a classificação não conta.",
    ),
)


def show() -> None:
    if state.current_settings().solver == "hybrid":
        say.caption("The hybrid starts from this algorithm's plans.", "O híbrido parte dos planos dele.")
    _DECODING.buttons({"horizontal": "Horizontal", "vertical": "Vertical"})
    _ALLOCATION.buttons({name: name for name in ("A1", "A2", "A3")})
    for field, limits, column in zip(_COUNTS, _COUNT_LIMITS, [*st.columns(2), *st.columns(2)], strict=True):
        with column:
            field.number(*limits)
    for field in _RATES:
        field.ends(0, 100, percent=True)
    _CROSSOVERS.several({name: name for name in ("PMX", "CX", "OX")})
    _MUTATIONS.several({"swap": tr("swap", "troca"), "inversion": tr("inversion", "inversão")})
    _PRESSURE.ends(1, 20)
