"""Setting up a study or a sweep, with its estimate, and starting it."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from brvrp import ui
from brvrp.model import STUDY, InputError, Settings
from brvrp.runs.experiments import background, design
from brvrp.runs.experiments.conclusions import CONCLUSIONS
from brvrp.runs.experiments.estimate import duration, estimate
from brvrp.runs.experiments.stored import Experiments
from brvrp.solvers import cores
from brvrp.text import tr
from brvrp.ui.experiments.address import open_results
from brvrp.ui.experiments.axes import pick_axes
from brvrp.ui.experiments.days import pick_days
from brvrp.ui.experiments.keeping import kept, worded
from brvrp.ui.inputs import number_box
from brvrp.ui.offers import fill_is_open, offer_min_fill
from brvrp.ui.plan.robustness import spread_sliders
from brvrp.ui.run.search_form import SOLVERS
from brvrp.views.experiments.study import configuration_rows
from brvrp.views.experiments.summary import outline
from brvrp.views.experiments.sweep import left_out_note, no_score_note
from brvrp.views.markup import text_table


def study(stored: Experiments) -> None:
    left, middle, right = st.columns([3, 1, 1])
    with left:
        days = pick_days("study", ["day1", "day2", "day3"])
    with middle:
        runs = _pick_seeds("study", design.STUDY_SEEDS)
    with right:
        budget = _pick_generations("study")
    spread = spread_sliders("experiments.spread")
    _offer(stored, days, lambda: design.study(days, STUDY.replace(**budget), runs=runs, spread=spread))
    left, right = st.columns(2, gap="large")
    left.subheader(tr("What is run", "O que é executado"), anchor=False)
    left.markdown(
        tr(
            "The study's genetic algorithm, in six configurations. The limits are the hop limit and the cut "
            "factor. Each plan is then replayed with the spreads above.",
            "O algoritmo genético do estudo, em seis configurações. Os limites são o de salto e o fator de "
            "corte. Depois, cada plano é simulado com as variações acima.",
        )
    )
    left.html(text_table(configuration_rows()))
    right.subheader(tr("The conclusions put to the test", "As conclusões postas à prova"), anchor=False)
    right.markdown("\n".join(f"{conclusion.number}. {conclusion.text}" for conclusion in CONCLUSIONS))


def sweep(stored: Experiments) -> None:
    columns = st.columns([3, 1, 1, 1])
    with columns[0]:
        days = pick_days("sweep")
    with columns[1]:
        explained = tr(
            "The hybrid is the strongest; the other two are the study's.",
            "O híbrido é o mais forte; os outros dois são os do estudo.",
        )
        solver = pick_solver("sweep", "hybrid", explained)
    with columns[2]:
        budget = _pick_budget(solver)
    with columns[3]:
        runs = _pick_seeds("sweep", design.SWEEP_SEEDS)
    axes, samples = pick_axes(days)
    if "min_fill" not in axes and (day := next(filter(fill_is_open, days.values()), None)):
        return offer_min_fill(day)
    base = ui.current_settings().replace(**{"solver": solver, "seconds": None, "iterations": None, **budget})
    st.caption(
        tr(
            "Whatever is not varied is as on the Cut factor and Run pages.",
            "O que não varia fica como nas páginas Fator de corte e Executar.",
        )
    )
    _offer(stored, days, lambda: design.sweep(days, axes, base, samples=samples, runs=runs))


def _pick_seeds(form: str, default: int) -> int:
    explained = tr(
        "Runs of each configuration on each day, with the same seeds for all. More seeds give surer means.",
        "Execuções de cada configuração em cada dia, com as mesmas sementes em todas. Mais sementes dão "
        "médias mais seguras.",
    )
    return number_box(tr("Seeds", "Sementes"), 1, 1000, default, help=explained, key=f"{form}.seeds")


def pick_solver(form: str, default: str, explained: str) -> str:
    names = {name: str(text) for name, text in SOLVERS.items()}
    keeping = worded(f"{form}.solver", default)
    return st.selectbox("Solver", list(names), format_func=names.__getitem__, help=explained, **keeping)


def _pick_generations(form: str) -> dict[str, Any]:
    explained = tr("Of each run. The study used 300.", "De cada execução. O estudo usou 300.")
    label, default = tr("Generations", "Gerações"), Settings().ga.generations
    return {"iterations": number_box(label, 1, 100_000, default, help=explained, key=f"{form}.generations")}


def _pick_budget(solver: str) -> dict[str, Any]:
    if solver == "ga":
        return _pick_generations("sweep")
    if solver == "mip":
        explained = tr("The time limit of each run.", "O tempo máximo de cada execução.")
        label = tr("Seconds", "Segundos")
        return {"seconds": number_box(label, 1, 86_400, 30, help=explained, key="sweep.seconds")}
    explained = tr(
        "Search steps of each run. Unlike a time limit, they give the same plan on any machine.",
        "Passos de busca de cada execução. Ao contrário do tempo, dão o mesmo plano em qualquer máquina.",
    )
    label, default = tr("Steps", "Passos"), design.SWEEP_STEPS
    return {"iterations": number_box(label, 100, 10**9, default, help=explained, key="sweep.steps")}


def pick_scheduler() -> str | None:
    """The address of a Dask cluster, or `None` for this machine."""
    with st.popover(tr("Where to run", "Onde executar"), icon=":material/dns:"):
        address = st.text_input(
            tr("Dask scheduler", "Agendador Dask"),
            placeholder="tcp://HOST:8786",
            help=tr(
                "Leave it empty to use this machine. Name only a cluster that you trust, on a trusted "
                "network.",
                "Deixe vazio para usar esta máquina. Indique só um cluster de confiança, em rede confiável.",
            ),
            **kept("scheduler"),
        )
    return address.strip() or None


def _offer(stored: Experiments, days: design.Days, make: Callable[[], design.Design]) -> None:
    """The size and time of the experiment, and the button that starts it."""
    if not days:
        st.info(tr("Choose at least one day.", "Escolha ao menos um dia."))
        return
    try:
        wanted = make()
    except InputError as error:
        ui.show_faults(error)
        return
    with st.container(border=True, horizontal=True, vertical_alignment="center"):
        summary = st.container()
        scheduler = pick_scheduler()
        if st.button(tr("Start", "Iniciar"), type="primary", icon=":material/play_arrow:"):
            experiment = stored.add(wanted, days, scheduler)
            background.submit(experiment, scheduler)
            open_results(experiment.id)
            st.rerun()
    time = duration(estimate(stored.store, wanted, days, cores()))
    line = tr("about {time} on this machine", "cerca de {time} nesta máquina", time=f"**{time}**")
    if scheduler:
        line += tr("; it will run on {address}", "; será executado em {address}", address=ui.md(scheduler))
    summary.markdown(f"**{outline(wanted)}**, {line}.")
    if wanted.left_out:
        st.caption(left_out_note(wanted))
    if not wanted.one_score:
        st.caption(no_score_note())
