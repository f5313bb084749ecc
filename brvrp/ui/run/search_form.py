"""The settings of a run: the common ones in view, and each of the others in a fold."""

from typing import Any

import streamlit as st

from brvrp.model import Settings
from brvrp.solvers import cores
from brvrp.text import Text, tr
from brvrp.ui import rules_form, state
from brvrp.ui.fields import Field
from brvrp.ui.run import ga_form
from brvrp.views import labels

OBJECTIVES = {
    "service-first": Text("Service first", "Atendimento"),
    "study": Text("Study", "Estudo"),
    "distance": Text("Distance", "Distância"),
    "cost": Text("Least cost", "Menor custo"),
}
FAIR_KM = 500
"""To share the work fairly, a point of `share_gap` weighs as much as this many km."""
LARGEST_WHOLE = 2**53 - 1
"""The most that a browser's number box holds."""

_SOLVER = Field(
    "solver",
    Text("Solver", "Solver"),
    Text(
        "**Hybrid** finds the best plans. **Genetic** is the study's algorithm. **MIP** is the study's "
        "mixed-integer model, which suits only small days.",
        "O **híbrido** encontra os melhores planos. O **genético** é o algoritmo do estudo. O **MIP** é o "
        "modelo inteiro misto do estudo, que só serve para dias pequenos.",
    ),
)
_PRESET = Field(
    "preset",
    Text("Preset", "Configuração"),
    Text(
        "The study's four. **C1** and **C3** keep its cut factor and hop limit, and **C2** and **C4** turn "
        "both off. C3 and C4 decode vertically. None is lit when the rules are your own.",
        "As quatro do estudo. **C1** e **C3** mantêm o fator de corte e o limite de salto; **C2** e **C4** "
        "desligam os dois. C3 e C4 decodificam na vertical. Nenhuma fica acesa quando as regras são suas.",
    ),
)


class _Objective(Field):
    """Any objective goes with sharing the work fairly."""

    @property
    def value(self) -> str | None:
        settings = state.current_settings()
        return settings.replace(weights=settings.weights.replace(share_gap=0)).objective

    def set(self, value: Any) -> None:
        settings = state.current_settings()
        chosen = settings.with_options(objective=value)
        state.set_current_settings(_sharing(chosen, bool(settings.weights.share_gap)))


class _Fair(Field):
    @property
    def value(self) -> bool:
        return bool(state.current_settings().weights.share_gap)

    def set(self, value: Any) -> None:
        state.set_current_settings(_sharing(state.current_settings(), value))


def _sharing(settings: Settings, fairly: bool) -> Settings:
    """The weight is 0.5 unless cost is weighed too, beside which that would count for nothing."""
    per_km = [truck.cost.km for truck in state.current_day().trucks if truck.cost]
    weight = FAIR_KM * (1 / 1000 + settings.weights.cost * sum(per_km) / max(len(per_km), 1))
    return settings.with_options(weights={"share_gap": round(weight, 1) * fairly})


_OBJECTIVE = _Objective(
    "objective",
    Text("Objective", "Objetivo"),
    Text(
        "**Study** may leave a little behind rather than send a part-empty truck. **Service first** delivers "
        "all that it can. **Distance** counts only what is not delivered and the km. **Least cost** "
        "delivers all that it can, for the least money.",
        "**Estudo** pode deixar um pouco para trás em vez de mandar um caminhão meio vazio. **Atendimento** "
        "entrega tudo o que puder. **Distância** só conta o que não é entregue e os km. **Menor custo** "
        "entrega tudo o que puder, gastando o mínimo.",
    ),
)
_FAIR = _Fair(
    "fair",
    Text("Share the work fairly", "Repartir o trabalho com justiça"),
    Text(
        "Brings each carrier's part of the paid work close to its due, for a few more km.",
        "Aproxima da cota a parte de cada transportadora no trabalho pago, em troca de alguns km a mais.",
    ),
)
_SECONDS = Field(
    "seconds",
    Text("Time (s)", "Tempo (s)"),
    Text(
        "How long to search. Left empty, the hybrid takes 10 s and the genetic runs all its generations.",
        "Por quanto tempo buscar. Em branco, o híbrido leva 10 s e o genético roda todas as gerações.",
    ),
)
_SEED = Field(
    "seed",
    Text("Seed", "Semente"),
    Text("Another seed makes other random choices.", "Outra semente faz outros sorteios."),
)
_ITERATIONS = Field(
    "iterations",
    Text("Iterations", "Iterações"),
    Text(
        "A budget that gives the same plan every time: the hybrid's steps, generations, or the MIP's nodes.",
        "Um limite que sempre dá o mesmo plano: passos do híbrido, gerações ou nós do MIP.",
    ),
)
_WORKERS = Field(
    "workers",
    Text("Cores", "Núcleos"),
    Text(
        "With fewer than all, several runs go at once; otherwise they queue.",
        "Com menos que todos, várias execuções rodam juntas; senão, entram na fila.",
    ),
)
_MIP_TRIPS = Field(
    "mip.max_trips",
    Text("Trips a truck", "Viagens por caminhão"),
    Text(
        "The model grows in proportion. The study took 3.", "O modelo cresce na proporção. O estudo usou 3."
    ),
)
_MIP_ARC = Field(
    "mip.max_arc_km",
    Text("Longest arc (km)", "Maior arco (km)"),
    Text(
        "Longer drives between clients are left out of the model. The study took 10.",
        "Trechos mais longos entre clientes ficam fora do modelo. O estudo usou 10.",
    ),
)


def essentials() -> None:
    settings = state.current_settings()
    _SOLVER.buttons(rules_form.SOLVERS)
    _PRESET.buttons({name: name for name in ("C1", "C2", "C3", "C4")})
    st.caption(rules_form.in_words(settings.rules, state.current_day().unit_litres))
    st.caption(labels.working_day(state.current_day(), settings.rules))
    with st.container(key="objective"):
        _OBJECTIVE.buttons(OBJECTIVES)
    _FAIR.switch()
    left, right = st.columns(2)
    with left:
        _SECONDS.number(0.1, 1e7, optional=tr("default", "padrão"))
    with right:
        if settings.seed <= LARGEST_WHOLE:
            _SEED.number(0, LARGEST_WHOLE)
        else:
            st.button(tr("Reset the seed", "Zerar a semente"), on_click=_SEED.set, args=(0,))


def details() -> None:
    settings = state.current_settings()
    folds = {
        "rules": (tr("Rules", "Regras"), rules_form.boxes),
        "weights": (tr("Weights", "Pesos"), _weights),
        "ga": (tr("Genetic algorithm", "Algoritmo genético"), ga_form.show),
        "mip": (tr("Integer model", "Modelo inteiro"), _mip),
        "budget": (tr("Iterations and cores", "Iterações e núcleos"), _budget),
    }
    del folds["ga" if settings.solver == "mip" else "mip"]
    for key, (title, draw) in folds.items():
        with st.expander(title, key=f"fold.{key}", on_change="rerun") as fold:
            if fold.open:
                draw()


def _weights() -> None:
    unit = state.current_day().unit_litres
    per = {
        "unmet": labels.litres(unit),
        "urgent_unmet": labels.litres(unit),
        "idle": labels.litres(unit),
        "extra_visits": tr("visit", "visita"),
        "km": labels.km(1000),
        "idle_km": f"{labels.litres(unit)} × {labels.km(1000)}",
        "off_hours": tr("hour", "hora"),
        "cost": "R$ 1",
        "share_gap": tr("point", "ponto"),
        "nights": tr("night", "noite"),
        "next_day": labels.litres(unit),
    }
    for key, amount in per.items():
        figure = labels.FIGURES[key]
        label = Text.of("{name}, per {amount}", "{name}, por {amount}", name=figure.name, amount=amount)
        Field(f"weights.{key}", label, figure.help or label).number(0.0, 1e12)


def _mip() -> None:
    _MIP_TRIPS.number(1, 50)
    _MIP_ARC.number(0.0, 1e6, optional=tr("no limit", "sem limite"))


def _budget() -> None:
    _ITERATIONS.number(1, 10**12, optional=tr("no limit", "sem limite"))
    _WORKERS.number(1, cores(), optional=tr("all {n}", "todos os {n}", n=cores()))
