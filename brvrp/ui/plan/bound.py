"""How far is this plan from the best possible?"""

import math

import streamlit as st

from brvrp import ui
from brvrp.model import Figures, Scenario
from brvrp.runs.bounding import best_bound, bound_jobs, submit_bound
from brvrp.runs.jobs import Job
from brvrp.runs.store import Run
from brvrp.solvers.exact import Bound
from brvrp.text import number, tr
from brvrp.ui import say
from brvrp.views import labels

TIMES = {15: "15 s", 60: "1 min", 300: "5 min"}
BEST_POSSIBLE = 5e-4
"""A gap this small is the bound's own tolerance."""


def headline(run: Run) -> str:
    """For a legal plan that leaves litres behind: the most that any delivers, or where to prove it."""
    figures, proven = ui.report(run).figures, best_bound(bound_jobs(run))
    if not figures.unmet or run.plan.dispatch.incidents:
        return ""
    if proven is None:
        return tr(
            "Could another plan deliver more? See *Lower bound*.",
            "Outro plano poderia entregar mais? Veja *Limite inferior*.",
        )
    return f"**{proven.beside(run.scenario, figures)}**"


def render(run: Run) -> None:
    say.caption(
        "Is the fleet short, or could a longer search do better? This proves the most litres that any plan "
        "can deliver, and a score that no plan can beat.",
        "Falta frota, ou uma busca mais longa faria melhor? Aqui se prova o máximo de litros que um plano "
        "pode entregar, e uma pontuação que nenhum plano supera.",
    )
    if run.plan.dispatch.incidents:
        say.caption(
            "The proof is for the day without its incidents.", "A prova vale para o dia sem os imprevistos."
        )
    jobs = bound_jobs(run)
    if active := next((job for job in jobs if job.status.active), None):
        ui.watch_job(active.id, lambda job: _show(run, best_bound([job, *jobs]), running=True))
        return
    proven = best_bound(jobs)
    _show(run, proven, running=False)
    if proven is None or proven.state != "complete":
        _offer(run, jobs)


def _offer(run: Run, jobs: list[Job]) -> None:
    if jobs and jobs[0].error:
        st.error(ui.md(str(jobs[0].error)))
    with st.container(horizontal=True, vertical_alignment="bottom"):
        seconds = st.segmented_control(
            tr("Time limit", "Tempo máximo"),
            list(TIMES),
            default=60,
            required=True,
            format_func=TIMES.__getitem__,
            key="bound.seconds",
            help=tr(
                "A day of 100 clients needs about a minute. It uses one core, and goes on if you leave "
                "this page.",
                "Um dia de 100 clientes pede cerca de um minuto. Usa um núcleo e continua se você sair "
                "desta página.",
            ),
        )
        if st.button(
            tr("Prove again", "Provar de novo")
            if jobs
            else tr("Prove a lower bound", "Provar um limite inferior"),
            type="secondary" if jobs else "primary",
            icon=":material/verified:",
            key="bound.start",
        ):
            submit_bound(run, seconds)
            st.rerun()


def _show(run: Run, proven: Bound | None, running: bool) -> None:
    if proven is None:
        return
    report, unit = ui.report(run), run.scenario.unit_litres
    ui.cards(_cards(proven, report.figures, run.scenario, report.ok))
    if not running:
        verdict = _verdict(proven, report.figures.score, report.ok)
        st.markdown("\n".join([f"**{verdict}**\n", *(f"- {line}" for line in proven.sentences(unit))]))


def _gap(proven: Bound, score: float) -> str:
    """Rounded up, as it is a ceiling."""
    return f"{number(math.ceil(1000 * proven.gap(score)) / 10, 1)}%"


def _cards(proven: Bound, figures: Figures, day: Scenario, legal: bool) -> list[ui.Card]:
    unit_litres, ordered = day.unit_litres, sum(order.litres for order in day.orders)
    return [
        ui.Card(
            tr("This plan's score", "Pontuação deste plano"),
            number(figures.score, 2),
            str(labels.FIGURES["score"].help),
        ),
        ui.Card(
            tr("Lower bound", "Limite inferior"),
            number(proven.shown, 2),
            tr("No legal plan scores less.", "Nenhum plano viável tem pontuação menor."),
        ),
        ui.Card(
            tr("Most that could be gained", "Ganho máximo possível"),
            _gap(proven, figures.score) if legal else "–",
            tr(
                "The difference, as a share of this plan's score.",
                "A diferença, como parte da pontuação deste plano.",
            ),
            tr("of the score", "da pontuação"),
        ),
        ui.Card(
            tr("Most that any plan delivers", "Entrega máxima possível"),
            labels.litres(proven.most_litres(day)),
            tr(
                "No plan delivers more of what was ordered, whatever the weights. There may be none that "
                "delivers as much.",
                "Nenhum plano entrega mais do que isto dos pedidos, quaisquer que sejam os pesos. Talvez "
                "nenhum entregue tanto.",
            ),
            tr(
                "this plan delivers {litres}",
                "este plano entrega {litres}",
                litres=labels.litres(ordered - figures.unmet * unit_litres),
            ),
        ),
    ]


def _verdict(proven: Bound, score: float, legal: bool) -> str:
    if not legal:
        return tr(
            "This plan breaks rules, so its score cannot be compared with the bound.",
            "Este plano descumpre regras, então sua pontuação não pode ser comparada com o limite.",
        )
    if proven.gap(score) < BEST_POSSIBLE:
        return tr(
            "For all practical purposes, this is the best possible plan.",
            "Para todos os efeitos, este é o melhor plano possível.",
        )
    return tr(
        "No plan can be more than {gap} better than this one, and there may be none that is better at all.",
        "Nenhum plano pode ser mais de {gap} melhor que este, e talvez nem exista um melhor.",
        gap=_gap(proven, score),
    )
