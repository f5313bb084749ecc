"""Edit: change a plan by hand, then save it as a new run or have the search improve the rest."""

import streamlit as st

from brvrp import ui
from brvrp.analysis.editing import Editor
from brvrp.model import InputError
from brvrp.runs import edits
from brvrp.runs.store import Run
from brvrp.text import tr
from brvrp.ui import plans, say
from brvrp.ui.editing import board
from brvrp.ui.editing.session import Session, session_of
from brvrp.ui.inputs import number_box
from brvrp.views.cards import amount_card, amounts, change
from brvrp.views.labels import figures_for

SHOWN = ("unmet", "idle", "extra_visits", "km", "idle_km", "cost", "trucks_used", "score")
SECONDS = 10


def show_figures(run: Run, editor: Editor) -> None:
    """The figures against the run's own or, before any edit, against those of the run that it came from."""
    parent = run.store.run(run.parent) if run.parent and not editor.history.done else None
    earlier = parent.figures if parent and parent.work == run.work else None
    before = amounts(earlier or editor.original.report.figures, run.unit_litres)
    after, shown = amounts(editor.report.figures, run.unit_litres), figures_for(run.scenario)
    cards = []
    for key in filter(shown.__contains__, SHOWN):
        note = change(shown[key], before[key], after[key])
        text = note.text.partition(" (")[0]  # without its percentage, for which there is no room
        if earlier:
            text = f"#{run.parent}: {shown[key].write(before[key])}"
        elif not editor.history.done:
            text = tr("as planned", "como planejado")
        cards.append(amount_card(shown[key], after[key], text, note.tone))
    ui.cards(cards)


def show_status(run: Run, editor: Editor) -> None:
    if editor.history.done:
        st.caption(ui.md(editor.history.applied[-1].said), width="stretch")
        return
    ui.link("plan", tr("Open this plan", "Abrir este plano"), run=run.id)
    if run.parent:
        label = tr("Compare with #{id}", "Comparar com a #{id}", id=str(run.parent))
        ui.link("compare", label, a=run.parent, b=run.id)


def ask_search() -> tuple[float, bool]:
    """The seconds of search, and whether removed litres stay out."""
    with st.popover("", icon=":material/tune:", help=tr("Search settings", "Ajustes da busca")):
        seconds = number_box(
            tr("Seconds of search", "Segundos de busca"), 1.0, 3600, SECONDS, key="edit.seconds"
        )
        keep_removed = st.checkbox(
            tr("Leave out what I removed", "Deixar de fora o que retirei"),
            True,
            key="edit.keep_removed",
            help=tr(
                "Otherwise the search looks for a place for it.", "Senão, a busca procura um lugar para isso."
            ),
        )
    return seconds, keep_removed


def show_endings(session: Session) -> None:
    run, editor = session.run, session.editor
    with st.container(horizontal=True, vertical_alignment="center"):
        status = st.container(horizontal=True, vertical_alignment="center")
        saving = st.button(
            tr("Save as a new run", "Salvar como nova execução"),
            icon=":material/save:",
            disabled=not editor.history.done,
        )
        improving = st.button(
            tr("Keep my changes and improve the rest", "Manter minhas mudanças e melhorar o resto"),
            type="primary",
            icon=":material/lock:",
            disabled=not (editor.history.done or editor.locked),
        )
        seconds, keep_removed = ask_search()
    if saving:
        ui.go("edit", run=edits.save(run, editor))
    if improving:
        try:
            new = edits.submit_improvement(run, editor, keep_removed=keep_removed, seconds=seconds)
        except InputError as error:
            session.refusal = error
            st.rerun()
        ui.go("edit", run=new)
    with status:
        show_status(run, editor)
        with st.spinner(tr("Getting ready…", "Preparando…")):
            editor.warm_up()


picker = ui.header(
    "edit",
    "Change a plan by hand, and see at once what it costs.",
    "Mude um plano à mão e veja na hora quanto custa.",
    beside=0.5,
)
with picker:
    run = ui.pick_run()
if run.status.active:
    ui.figure_cards(run.figures, run.scenario)
    plans.follow(run)
    say.caption("The plan can be edited when the search ends.", "O plano poderá ser editado ao fim da busca.")
    st.stop()

session = session_of(run)
with session.lock:
    session.catch_up()
    show_figures(run, session.editor)
    board.show(session)
    show_endings(session)
