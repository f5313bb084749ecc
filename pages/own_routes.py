"""Your own routes: score the planner's plan, and set it against the solver's."""

import pandas as pd
import streamlit as st

from brvrp import ui
from brvrp.analysis.own_routes import plan_of_routes, read_routes
from brvrp.io import File
from brvrp.io.sheets.routes import routes_table
from brvrp.io.sheets.sources import SUFFIXES
from brvrp.io.tables import Table, xlsx_bytes
from brvrp.model import Plan, Scenario, Settings
from brvrp.runs.solving import submit_solve
from brvrp.runs.store import Run
from brvrp.text import tr
from brvrp.ui import offers, plans, rules_form, say, state
from brvrp.views.cards import figure_cards
from brvrp.views.plan_view import PlanView
from brvrp.views.routes import route_map

EXAMPLE_ROWS = 8


def runs_of_the_day() -> list[Run]:
    return [run for run in ui.store().runs() if run.digest == state.current_digest() and run.figures]


def best_rival(settings: Settings) -> Run | None:
    """The solvers' best plan of this day under the same rules and weights: no other score compares."""
    alike = [
        run
        for run in runs_of_the_day()
        if run.solver != "manual"
        and not run.parent
        and (run.settings.rules, run.settings.weights) == (settings.rules, settings.weights)
    ]
    return min(alike, key=lambda run: run.figures.score if run.figures else 0, default=None)


def show_example(example: Table) -> None:
    say.text(
        "A row for each product dropped, with the stops in driving order. Times, breaks and compartments "
        "are worked out for you. Like this:",
        "Uma linha para cada produto entregue, com as paradas na ordem do percurso. Horários, pausas e "
        "compartimentos são calculados para você. Assim:",
    )
    titles = [heading.title for heading in example.headings]
    ui.show_table(pd.DataFrame(list(example.rows[:EXAMPLE_ROWS]), columns=titles), width="content")


def offer_comparison(scenario: Scenario, plan: Plan, settings: Settings) -> None:
    rival = best_rival(settings)
    if waiting := not rival and offers.fill_is_open(scenario):
        offers.offer_min_fill(scenario)
    with st.container(horizontal=True, vertical_alignment="center"):
        pressed = st.button(
            tr("Save and compare", "Salvar e comparar"),
            type="primary",
            icon=":material/compare_arrows:",
            disabled=waiting,
        )
        if rival and rival.figures:
            say.caption(
                "With {run}, which scores {score:,.2f}.",
                "Com {run}, de pontuação {score:,.2f}.",
                run=ui.run_label(rival),
                score=rival.figures.score,
            )
        else:
            say.caption(
                "The solver will plan this day under the same rules.",
                "O solver vai planejar este dia com as mesmas regras.",
            )
    if pressed:
        same = (run.id for run in runs_of_the_day() if run.solver == "manual" and run.plan == plan)
        name = tr("{day} · own routes", "{day} · rotas próprias", day=scenario.name[:100])
        own = next(same, None) or ui.store().add(scenario, plan, name)
        ui.go("compare", a=own, b=rival.id if rival else submit_solve(ui.store(), scenario, settings))


ui.header(
    "own_routes",
    "Score the routes that you made by hand, and see what the solver gains on them.",
    "Pontue as rotas que você montou à mão e veja o que o solver ganha sobre elas.",
)
settings = ui.current_settings()
left, right = st.columns(2, gap="medium")
with left:
    scenario = ui.pick_day(tr("The day that they deliver", "O dia que elas atendem"))
    example = routes_table(scenario, next((run.plan for run in runs_of_the_day()), None))
    with st.container(horizontal=True, vertical_alignment="center"):
        label = tr("Download an example", "Baixar um exemplo")
        ui.download(label, lambda: xlsx_bytes([example]), tr("routes.xlsx", "rotas.xlsx"))
        ui.link("your_day", tr("Bring your own day", "Traga o seu próprio dia"))
upload = right.file_uploader(
    tr(
        "Routes: truck, trip, client, product and litres",
        "Rotas: caminhão, viagem, cliente, produto e litros",
    ),
    type=SUFFIXES,
    key="own_routes.file",
)
if upload is None:
    show_example(example)
else:
    itinerary = read_routes(File(upload.name, upload.getvalue()), scenario)
    plan = plan_of_routes(scenario, itinerary, settings)
    view = PlanView(scenario, plan, upload.name)
    ui.show_faults([*itinerary.notes, *plan.notes], warning=True)
    st.html(figure_cards(view))
    offer_comparison(scenario, plan, settings)
    with st.container(horizontal=True, vertical_alignment="center"):
        verdict = "" if view.violations else tr("No rule is broken. ", "Nenhuma regra é descumprida. ")
        st.caption(verdict + rules_form.in_words(settings.rules, scenario.unit_litres), width="content")
        ui.link("cut_factor", tr("Change the limits", "Mudar os limites"))
    plans.show_violations(view)
    ui.show_map(route_map(plans.on_roads(view)), 440)
    plans.say_if_estimated(view)
