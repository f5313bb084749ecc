"""A question that was put: how it stands, and its answer so far. It is kept in the address."""

from functools import partial

import streamlit as st

from brvrp import ui
from brvrp.model import Fault
from brvrp.runs.experiments.fleet_search import FleetSearch
from brvrp.runs.experiments.stored import Experiment, Experiments
from brvrp.runs.status import Status
from brvrp.text import tr
from brvrp.ui import say
from brvrp.ui.experiments import results
from brvrp.ui.pickers import say_gone
from brvrp.ui.widgets import show_frame
from brvrp.views.experiments.report import failures
from brvrp.views.experiments.summary import budget_text, progress_text, runs_done, title
from brvrp.views.experiments.what_if import WhatIfView

ANSWER_SECONDS = 10.0


def show(stored: Experiments) -> None:
    questions = {str(one.id): one for one in stored.where("kind IN ('what-if', 'fleet') AND parent IS NULL")}
    asked = st.query_params.get("experiment")
    if asked is not None and asked not in questions:
        say_gone(tr("answer", "resposta"), asked)
    if not questions:
        return say.info(
            "No answer yet. Ask under Compare cases or Smallest fleet.",
            "Ainda não há respostas. Pergunte em Comparar casos ou em Menor frota.",
        )
    first = questions.get(asked or "") or next(iter(questions.values()))
    status = _standing(first)[0]
    with st.container(horizontal=True, vertical_alignment="bottom"):
        ui.choice(
            tr("Question", "Pergunta"), {one.id: title(one) for one in questions.values()}, first.id,
            lambda id: st.query_params.from_dict({"experiment": str(id)}),
            key="what_if", label_visibility="collapsed",
        )  # fmt: skip
        file = f"{first.kind}-{first.id}"
        ui.download("Excel", lambda: WhatIfView.of(first.reread()).workbook(), f"{file}.xlsx")
        ui.download(tr("Report", "Relatório"), lambda: WhatIfView.of(first.reread()).report(), f"{file}.html")
        results.offer_deleting(first)
    with st.container():  # always there, so that the answer is not drawn anew when the bar goes
        if status is not Status.done or first.stages()[-1].failed:
            results.follow(first, status, partial(_standing, first))
        ui.show_faults([Fault(first.job.error)] if first.job and first.job.error else [])
    ui.fragment(_answer, run_every=ANSWER_SECONDS if status.active else None)(first)


def _standing(first: Experiment) -> tuple[Status, float, str]:
    steps = first.reread().stages()
    status = FleetSearch(steps).status if first.kind == "fleet" else steps[0].status
    ended, size = runs_done(steps[-1])
    return status, ended / size, progress_text(steps[-1])


def _answer(first: Experiment) -> None:
    view = WhatIfView.of(first := first.reread())
    failed = [line for stage in view.stages if stage.failed for line in failures(stage.table())]
    ui.show_faults(failed, warning=True)
    if not view.charts:
        return results.say_that_results_are_coming() if first.status.active else None
    sentences = (
        (f"- **{ui.md(name)}**  \n  " if name else "- ") + ui.md(said) for name, said in view.sentences
    )
    st.container(border=True).markdown("\n".join([f"**{ui.md(view.headline)}**\n", *sentences]))
    for place, chart in enumerate(view.charts):
        ui.show_chart(chart, key=f"what_if.chart.{place}", config={"displayModeBar": False})
    for section in view.sections:
        show_frame(section.table, 1)
        st.caption(ui.md(section.note))
    st.caption(ui.md(f"{view.days} ({budget_text(first.design)})."))
    label = tr("Open the plans, day by day", "Abrir os planos, dia a dia")
    ui.link("experiments", label, experiment=view.stages[-1].id)
