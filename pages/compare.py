"""Compare: two runs side by side, and a table for more."""

import streamlit as st

from brvrp import ui, views
from brvrp.runs.store import Run
from brvrp.text import language, tr
from brvrp.ui import plans, say
from brvrp.ui.samples import runs_with_plans
from brvrp.views import comparison
from brvrp.views.carrier import earnings_table
from brvrp.views.earnings import price_notes
from brvrp.views.markup import text_table
from brvrp.views.plan_view import PlanView

MOST_RUNS = 12


def show_maps(a: Run, b: Run) -> None:
    both = plans.view_of(a), plans.view_of(b)
    box, links = st.columns([1, 2], vertical_alignment="center")
    with box:
        carrier = plans.carrier_filter(*both)
    with links, st.container(horizontal=True, horizontal_alignment="right"):
        ui.link("idle", tr("Both as heatmaps", "Os dois em mapas de calor"), run=a.id, against=b.id)
        ui.link("carrier", tr("As a carrier sees it", "Na visão da transportadora"), run=b.id, against=a.id)
    plans.show_main_map(views.route_map(*(plans.on_roads(view.only(carrier=carrier)) for view in both)))


def show_carriers(a: PlanView, b: PlanView) -> None:
    say.caption("Plan B, with A as the reference.", "O plano B, com o A como referência.")
    st.html(earnings_table(b, "carrier", a))


def show_settings(runs: list[Run]) -> None:
    rows = comparison.settings_rows([plans.view_of(run) for run in runs])
    if len(rows) > 1:
        st.html(text_table(rows, 1))
    else:
        say.info("The settings are the same.", "As configurações são as mesmas.")


def show_clients(a: PlanView, b: PlanView) -> None:
    changed = views.changed_clients(a, b)
    say.text(
        "Clients that changed truck or base: **{trucks:,}** of {shared:,}. "
        "Of those, changed carrier: **{carriers:,}**.",
        "Clientes que mudaram de caminhão ou base: **{trucks:,}** de {shared:,}. "
        "Desses, mudaram de transportadora: **{carriers:,}**.",
        trucks=len(changed),
        shared=len(comparison.shared_clients(a, b)),
        carriers=int((changed.carriers_a != changed.carriers_b).sum()),
    )
    if len(changed):
        headings = {
            "client": tr("Client", "Cliente"),
            "name": tr("Name", "Nome"),
            "trucks_a": tr("Trucks in A", "Caminhões em A"),
            "trucks_b": tr("Trucks in B", "Caminhões em B"),
            "carriers_a": tr("Carriers in A", "Transportadoras em A"),
            "carriers_b": tr("Carriers in B", "Transportadoras em B"),
            "bases_a": tr("Bases in A", "Bases em A"),
            "bases_b": tr("Bases in B", "Bases em B"),
        }
        table = changed.replace("", tr("not served", "não atendido")).rename(columns=headings)
        st.dataframe(table, hide_index=True, height=min(500, 38 + 35 * len(table)))


def show_many(a: Run, b: Run) -> None:
    others = {run.id: run for run in runs_with_plans() if run.id not in (a.id, b.id)}
    chosen = st.multiselect(
        tr("Runs to show beside A and B", "Execuções para mostrar ao lado de A e B"),
        list(others),
        default=[id for id, run in others.items() if run.work == a.work][:3],
        format_func=lambda id: ui.run_label(others[id]),
        max_selections=MOST_RUNS - 2,
        placeholder=tr("Choose runs", "Escolha execuções"),
        help=tr(
            "The best value of each figure is in bold.", "O melhor valor de cada indicador fica em negrito."
        ),
        key=f"compare.more.{a.id}.{b.id}.{language()}",
    )
    runs = [a, b, *(others[id] for id in chosen)]
    if a.work == b.work and chosen:
        plans.warn_if_unlike(*runs)
    show_figures(runs)
    st.subheader(tr("What differs in the settings", "O que muda nas configurações"), anchor=False)
    show_settings(runs)


def show_figures(runs: list[Run]) -> None:
    compared = list(map(plans.view_of, runs))
    st.html(comparison.figures_compared(*compared))
    if not comparison.same_weights(compared):
        say.caption(
            "The weights differ, so the scores cannot be compared. The other figures can.",
            "Os pesos são diferentes, então as pontuações não se comparam. Os demais indicadores, sim.",
        )


pickers = ui.header(
    "compare", "What changes from plan A to B.", "O que muda do plano A para o B.", beside=0.75
)
with pickers:
    run_a, run_b = ui.pick_two_runs()
plans.follow(run_a, run_b)
view_a, view_b = map(plans.view_of, (run_a, run_b))
if run_a.id == run_b.id:
    say.info(
        "A and B are the same run. Choose or make another.",
        "A e B são a mesma execução. Escolha ou faça outra.",
    )
plans.warn_if_unlike(run_a, run_b)
if run_a.id != run_b.id:
    say.caption(
        "These are two single plans: the same settings with another seed would differ too.",
        "São dois planos isolados: a mesma configuração com outra semente também daria diferença.",
    )
st.html(comparison.change_cards(view_a, view_b))
for view in dict.fromkeys([view_a, view_b]):
    plans.show_violations(view, named=True)

match plans.open_section(
    {
        "maps": tr("Maps", "Mapas"),
        "figures": tr("Figures", "Indicadores"),
        "carriers": tr("Carriers", "Transportadoras"),
        "settings": tr("Settings", "Configurações"),
        "clients": tr("Clients that changed truck", "Clientes que mudaram de caminhão"),
        "many": tr("More than two", "Mais de duas"),
    }
):
    case "maps":
        show_maps(run_a, run_b)
    case "figures":
        show_figures([run_a, run_b])
    case "carriers":
        show_carriers(view_a, view_b)
        ui.link(
            "carrier",
            tr("Compare over days and seeds; prices", "Comparar em vários dias e sementes; preços"),
            run=run_b.id,
            against=run_a.id,
        )
    case "settings":
        show_settings([run_a, run_b])
    case "clients":
        show_clients(view_a, view_b)
    case "many":
        show_many(run_a, run_b)
for note in price_notes(view_b):
    st.caption(note)
plans.say_if_estimated(view_a, view_b)
