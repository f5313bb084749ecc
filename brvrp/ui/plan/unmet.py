"""Why was this not delivered?"""

from functools import lru_cache

import streamlit as st

from brvrp import ui
from brvrp.analysis.unmet import Unmet, UnmetCause, explain_unmet
from brvrp.analysis.unmet.causes import shortfalls
from brvrp.model.parameters import OBJECTIVES, Weights
from brvrp.runs.solving import submit_solve
from brvrp.runs.store import MAX_NAME, Run
from brvrp.text import number, tr
from brvrp.ui import plans
from brvrp.views import labels
from brvrp.views.markup import text_table

ROWS_A_PAGE = 25


def service_first(weights: Weights) -> Weights:
    """These weights, with those of undelivered litres raised to the objective `service-first`'s."""
    least = OBJECTIVES["service-first"]
    return weights.replace(
        unmet=max(weights.unmet, least.unmet), urgent_unmet=max(weights.urgent_unmet, least.urgent_unmet)
    )


@lru_cache(maxsize=16)
def _explained(run: Run) -> list[Unmet]:
    return explain_unmet(run.scenario, run.plan)


def headline(run: Run) -> str:
    """The two largest causes of what is not delivered, in litres."""
    return " ".join(shortfalls(_explained(run))[:2])


def render(run: Run) -> None:
    """The unmet orders, the proven causes apart from the likely ones."""
    items = _explained(run)
    if not items:
        st.success(tr("Every order is delivered in full.", "Todos os pedidos são entregues por inteiro."))
    if proven := [item for item in items if item.proven]:
        meaning = tr(
            "No plan can deliver this, whatever the solver, the weights or the time given.",
            "Nenhum plano entrega isto, qualquer que seja o solver, os pesos ou o tempo de busca.",
        )
        _heading(tr("Proven", "Comprovado"), proven, meaning)
        _table(run, proven, "proven")
    removed = [item for item in items if item.cause is UnmetCause.removed]
    if likely := [item for item in items if not item.proven and item.cause is not UnmetCause.removed]:
        meaning = tr(
            "What stands in the way in this plan. Another plan might deliver it.",
            "O que impede a entrega neste plano. Outro plano talvez consiga entregar.",
        )
        with st.container(horizontal=True, vertical_alignment="center"):
            _heading(tr("Likely", "Provável"), likely, meaning)
            if run.settings.weights.unmet < service_first(run.settings.weights).unmet:
                _offer_service_first(run, likely)
        _table(run, likely, "likely")
    if removed:
        meaning = tr(
            "Replans and new searches leave it out.", "Replanejamentos e novas buscas o deixam de fora."
        )
        _heading(tr("Removed by hand", "Retirado à mão"), removed, meaning)
        _table(run, removed, "removed")


def _heading(title: str, items: list[Unmet], meaning: str) -> None:
    with st.container(gap=None):
        st.markdown(f"**{title}: {labels.litres(sum(item.litres for item in items))}**")
        st.caption(meaning)


def _table(run: Run, items: list[Unmet], key: str) -> None:
    clients = {client.id: client.label for client in run.scenario.clients}
    heading = [
        tr("Order", "Pedido"),
        tr("Client", "Cliente"),
        tr("Cause", "Causa"),
        tr("What to check", "O que conferir"),
        tr("What would change it", "O que mudaria isso"),
        tr("Litres", "Litros"),
    ]
    rows = [
        [f"{i.order} · {i.product}", clients[i.client], i.cause.title, i.evidence, i.remedy, number(i.litres)]
        for i in plans.one_page(items, ROWS_A_PAGE, f"unmet.{key}")
    ]
    st.html(text_table([heading, *rows], text_columns=5))


def _offer_service_first(run: Run, likely: list[Unmet]) -> None:
    if st.button(
        tr("Run again, service first", "Executar de novo com atendimento primeiro"),
        icon=":material/play_arrow:",
        type="primary" if any(item.cause is UnmetCause.weights for item in likely) else "secondary",
        help=tr(
            "The same day and rules, delivering all it can, even in part-empty trucks.",
            "O mesmo dia e as mesmas regras, entregando tudo o que der, mesmo com caminhões incompletos.",
        ),
    ):
        settings = run.settings.with_options(weights=service_first(run.settings.weights))
        if run.solver == "manual":
            settings = settings.replace(solver="hybrid")
        name = f"{run.name[: MAX_NAME - 30]} · {tr('service first', 'atendimento primeiro')}"
        again = submit_solve(run.store, run.scenario, settings, name=name, start=run.start, parent=run.parent)
        ui.go("plan", run=again, section="unmet")
