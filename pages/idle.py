"""Idle volume by distance: where trucks run part empty, for one run or two."""

import streamlit as st

from brvrp import ui, views
from brvrp.text import tr
from brvrp.ui import plans, say
from brvrp.ui.samples import runs_with_plans
from brvrp.views import idle
from brvrp.views.markup import text_table
from brvrp.views.plan_view import PlanView, titles


def show_worst_legs(shown: list[PlanView]) -> None:
    for title, view in zip(titles(shown), shown, strict=True):
        if len(shown) > 1:
            st.subheader(ui.md(title), anchor=False)
        if len(rows := idle.worst_legs(view)) > 1:
            st.html(text_table(rows, 3))
        else:
            say.info("No leg runs with empty space.", "Nenhum trecho roda com espaço vazio.")


ui.header(
    "idle",
    "Empty litres × km, leg by leg. The return to a base is always empty, and does not count.",
    "Litros vazios × km, trecho a trecho. O retorno a uma base é sempre vazio e não entra na conta.",
    title=tr("Idle volume by distance", "Volume ocioso por distância"),
)
left, right = st.columns(2)
with left:
    run = ui.pick_run()
with right:
    reference = plans.reference_run(run, runs_with_plans())
runs = [run, reference] if reference else [run]
plans.follow(*runs)
plans.warn_if_unlike(*runs)
shown = [plans.view_of(one) for one in runs]
st.html(idle.idle_cards(*shown))
for view in shown:
    plans.show_violations(view, named=True)

section = plans.open_section(
    {
        "map": tr("On the map", "No mapa"),
        "truck": tr("By truck", "Por caminhão"),
        "carrier": tr("By carrier", "Por transportadora"),
        "legs": tr("Worst legs", "Piores trechos"),
    }
)
if section == "map":
    plans.show_main_map(views.idle_map(*map(plans.on_roads, shown)))
elif section == "legs":
    show_worst_legs(shown)
elif any(view.trips for view in shown):
    ui.show_chart(views.idle_matrix(*shown, by="truck" if section == "truck" else "carrier"))
else:
    say.info("No truck leaves the base.", "Nenhum caminhão sai da base.")
plans.say_if_estimated(*shown)
