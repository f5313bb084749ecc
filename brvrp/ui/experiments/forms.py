"""Setting up a study or a sweep, with its estimate, and starting it."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from brvrp import ui
from brvrp.io.bundle import sample_days
from brvrp.model import STUDY, InputError, Scenario, Settings
from brvrp.runs.experiments import design, runner
from brvrp.runs.experiments.conclusions import CONCLUSIONS
from brvrp.runs.experiments.estimate import duration, estimate
from brvrp.runs.experiments.parameters import MOST_POINTS, PARAMETERS, spaced
from brvrp.runs.experiments.stored import Experiments
from brvrp.solvers import cores
from brvrp.text import tr
from brvrp.ui import say, state
from brvrp.ui.inputs import held, number_box
from brvrp.ui.offers import fill_is_open, offer_min_fill
from brvrp.ui.plan.robustness import spread_sliders
from brvrp.ui.rules_form import SOLVERS
from brvrp.views.experiments.report import no_score_note
from brvrp.views.experiments.study import configuration_rows
from brvrp.views.experiments.summary import left_out_note, outline, parameter_name, parameter_value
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
    offer(stored, days, lambda: design.study(days, STUDY.replace(**budget), runs=runs, spread=spread))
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
        solver = ui.choice("Solver", SOLVERS, "hybrid", key="sweep.solver", help=explained)
    with columns[2]:
        budget = _pick_budget(solver)
    with columns[3]:
        runs = _pick_seeds("sweep", design.SWEEP_SEEDS)
    axes, samples = _pick_axes(days)
    if "min_fill" not in axes and (day := next(filter(fill_is_open, days.values()), None)):
        return offer_min_fill(day)
    base = ui.current_settings().replace(**{"solver": solver, "seconds": None, "iterations": None, **budget})
    say.caption(
        "Whatever is not varied is as on the Cut factor and Run pages.",
        "O que não varia fica como nas páginas Fator de corte e Executar.",
    )
    offer(stored, days, lambda: design.sweep(days, axes, base, samples=samples, runs=runs))


def _pick_seeds(form: str, default: int) -> int:
    explained = tr(
        "Runs of each configuration on each day, with the same seeds for all. More seeds give surer means.",
        "Execuções de cada configuração em cada dia, com as mesmas sementes em todas. Mais sementes dão "
        "médias mais seguras.",
    )
    return number_box(tr("Seeds", "Sementes"), 1, 1000, default, help=explained, key=f"{form}.seeds")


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
            **_kept("scheduler"),
        )
    return address.strip() or None


def offer(stored: Experiments, days: design.Days, make: Callable[[], design.Design]) -> None:
    """The size and time of the experiment, and the button that starts it."""
    if not days:
        say.info("Choose at least one day.", "Escolha ao menos um dia.")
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
            runner.submit(experiment, scheduler)
            st.query_params.from_dict({"experiment": str(experiment.id)})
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


def pick_days(form: str, default: list[str] | None = None) -> dict[str, Scenario]:
    """Among the saved days, the samples and the current day.

    With no `default` it is the days of the What if page if the current day is among them, else that day.
    """
    digests = {day.name: day.digest for day in ui.store().days()}
    samples = {name: state.sample(name) for name in sample_days() if name not in digests}
    digests |= {name: digest for name, (_, digest) in samples.items()}
    current = next((name for name, digest in digests.items() if digest == state.current_digest()), None)
    if current is None:
        current = f"{ui.current_day().name} *"
    if form != "what_if" and current in (pooled := st.session_state.get("experiments.what_if.days", ())):
        default = default or pooled
    chosen = st.multiselect(
        tr("Days", "Dias"),
        list(dict.fromkeys([current, *digests])),
        [name for name in default or () if name in digests] or [current],
        placeholder=tr("Choose at least one day", "Escolha ao menos um dia"),
        help=tr(
            "The sample days are synthetic. Days saved on the Your own day page are here too; * is not "
            "saved.",
            "Os dias de exemplo são sintéticos. Os salvos em Seu próprio dia também aparecem; * não está "
            "salvo.",
        ),
        **_kept(f"{form}.days"),
    )

    def day(name: str) -> Scenario:
        if name == current:
            return ui.current_day()
        return samples[name][0] if name in samples else ui.store().scenario(digests[name])

    return {name: day(name) for name in chosen}


def _pick_axes(days: design.Days) -> tuple[dict[str, list[float]], int | None]:
    """Each parameter's values, and the number of points to sample, or `None` for a grid."""
    left, middle, right = st.columns([4, 1, 1], vertical_alignment="bottom")
    names = left.multiselect(
        tr("Parameters to vary", "Parâmetros a variar"),
        list(PARAMETERS),
        format_func={name: parameter_name(name) for name in PARAMETERS}.__getitem__,
        placeholder=tr("Choose at least one", "Escolha ao menos um"),
        help=tr(
            "Fewer or more trucks keep the fleet's mix of sizes. Varying a limit that is off turns it on.",
            "Menos ou mais caminhões mantêm a proporção de tamanhos da frota. Variar um limite desligado o "
            "liga.",
        ),
        **held("experiments.sweep.parameters", list(design.DEFAULT_AXES)),
    )
    sampling = middle.toggle(
        tr("Sample", "Amostrar"),
        help=tr(
            "Spread a fixed number of points over the ranges, instead of trying every combination. "
            "It suits three or more parameters.",
            "Espalha um número fixo de pontos pelas faixas, em vez de testar todas as combinações. "
            "Convém a três ou mais parâmetros.",
        ),
        **_kept("sweep.sampling"),
    )
    samples = None
    if sampling:
        explained = tr("How many points to draw.", "Quantos pontos sortear.")
        label = tr("Points", "Pontos")
        with right:
            samples = number_box(label, 2, MOST_POINTS, 30, help=explained, key="sweep.samples")
    return {name: _pick_values(name, days, sampling) for name in names}, samples


def _pick_values(name: str, days: design.Days, sampling: bool) -> list[float]:
    low, high = map(float, (PARAMETERS[name].low, PARAMETERS[name].high))
    key = f"sweep.{name}"
    if name == "trucks" and days:  # around the fleet that there is
        fleet = max(len(day.trucks) for day in days.values())
        low, high, key = float(round(0.75 * fleet)), float(round(1.25 * fleet)), f"{key}.{fleet}"
    if name == "bays" and (
        bays := max((base.bays or 0 for day in days.values() for base in day.bases), default=0)
    ):
        low, high, key = float(max(bays - 2, 1)), float(bays + 2), f"{key}.{bays}"
    title, first, last, count, shown = st.columns([1.5, 1, 1, 1, 1.5], vertical_alignment="bottom")
    title.markdown(f"**{parameter_name(name)}**")
    with first:
        low = number_box(tr("From", "De"), 0.0, 1e9, low, key=f"{key}.low")
    with last:
        high = number_box(tr("To", "Até"), 0.0, 1e9, high, key=f"{key}.high")
    if sampling:
        return [low, high]
    explained = tr("Evenly spaced, both ends included.", "Igualmente espaçados, incluindo os extremos.")
    with count:
        steps = number_box(tr("Values", "Valores"), 1, 50, 3, help=explained, key=f"{key}.steps")
    values = sorted(set(spaced(name, low, high, steps)))
    shown.caption("  ·  ".join(map(parameter_value, values)))
    return values


def _kept(name: str) -> dict[str, Any]:
    return {"key": f"experiments.{name}", "persist_state": "session"}
