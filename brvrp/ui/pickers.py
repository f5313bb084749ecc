"""Choosing a day or a run. A chosen run is kept in the address, so a link or a refresh opens it again."""

import html
from collections.abc import Iterable, Sequence
from contextlib import nullcontext, suppress
from functools import partial
from typing import Any

import streamlit as st

from brvrp.io.bundle import sample_days
from brvrp.model import InputError, Scenario
from brvrp.runs.status import Status
from brvrp.runs.store import Run
from brvrp.text import tr
from brvrp.ui import say, state
from brvrp.ui.inputs import choice
from brvrp.ui.progress import wait_for_plan
from brvrp.ui.safe import show_faults
from brvrp.ui.samples import runs_with_plans
from brvrp.views.names import run_name


def run_label(run: Run) -> str:
    """Such as `#7 Monday · hybrid C1`, or `#7 (stopped) Monday…`. It is users' text."""
    cut_short = run.status is not Status.done and not run.status.active
    return f"#{run.id} {f'({run.status.value}) ' * cut_short}{run_name(run.name)}"


def pick_run(
    param: str = "run", label: str | None = None, default: Run | None = None, box: Any = None
) -> Run:
    """A box to choose a run, tied to `?run=ID`. The page stops here until that run has a plan.

    With nothing in the address it takes `default`, or the current run, or the newest. What there is to say
    about the run goes where this is called, and the box in `box`.
    """
    planned = runs_with_plans()
    runs = [run for run in state.store().runs() if run.figures or run.status.active]
    run = asked_run(param) or default or current_run() or next(iter(runs), planned[0])
    with box or nullcontext():
        run_box(label or tr("Run", "Execução"), runs, run, param)
    if param == "run" or not run.figures:  # two runs share one warning
        say_how_it_ended(run)
    if not run.figures:
        if run.job and run.status.active:
            say.info("Waiting for the plan of {run}.", "Aguardando o plano de {run}.", run=run_label(run))
            wait_for_plan(run.job)
        st.stop()
    return run


def current_run() -> Run | None:
    with suppress(InputError):
        return state.store().run(state.current_run())
    return None


def say_how_it_ended(run: Run) -> None:
    """Unless it ran to its end."""
    kept = (
        tr("Its best plan so far was kept.", "O melhor plano até então foi guardado.")
        if run.figures
        else tr("It had no plan yet.", "Ela ainda não tinha um plano.")
    )
    if run.status is Status.stopped:
        st.info(
            tr("This run was stopped. ", "Esta execução foi parada. ") + kept, icon=":material/stop_circle:"
        )
    elif run.status is Status.interrupted:
        lost = tr(
            "This run was interrupted: its process was ended from outside. ",
            "Esta execução foi interrompida: o processo dela foi encerrado por fora. ",
        )
        st.warning(lost + kept, icon=":material/power_off:")
    elif run.status is Status.failed and run.job:
        why = state.jobs().get(run.job).error
        show_faults([tr("This run failed: {why}", "Esta execução falhou: {why}", why=why)])


def run_box(label: str, runs: Iterable[Run], chosen: Run, param: str = "run", **more: Any) -> None:
    """Shows the `chosen` run among others, and keeps it in the address."""
    labels = {run.id: run_label(run) for run in (*runs, chosen)}
    with st.container(gap="xxsmall"):
        choice(label, labels, chosen.id, partial(keep_run, param=param), key=f"run.{param}", **more)
        show_whole_name(labels[chosen.id])
    keep_run(chosen.id, param)


def letters_wide(name: str) -> int:
    """Its width in small letters."""
    return round(len(name) + 0.4 * sum(map(str.isupper, name)))


def show_whole_name(name: str) -> None:
    """Under a select box. The style shows it only where the box is too narrow for the name."""
    st.html(
        f'<div class="whole-name" style="--letters: {letters_wide(name)}"><p>{html.escape(name)}</p></div>'
    )


def delete_runs(ids: Iterable[int]) -> None:
    for id in ids:
        state.store().delete(id)
        if st.query_params.get("run") == str(id):
            del st.query_params["run"]


def pick_two_runs() -> tuple[Run, Run]:
    """Two boxes side by side, tied to `?a=ID&b=ID`. By default B is the run last seen, and A an earlier one.

    With a single run in the store, both are that run.
    """
    runs = runs_with_plans()
    by_id = {str(run.id): run for run in runs}
    a = by_id.get(st.query_params.get("a", ""))
    b = by_id.get(st.query_params.get("b", ""))
    b = b or (partner(a, runs) if a else by_id.get(str(state.current_run()), runs[0]))
    left, right = st.columns(2)
    with left:
        first = pick_run("a", tr("Run A", "Execução A"), default=a or partner(b, runs))
    with right:
        return first, pick_run("b", tr("Run B", "Execução B"), default=b)


def partner(run: Run, runs: Sequence[Run]) -> Run:
    """The natural run to set against this one: its parent, or else the newest other of the same day."""
    return max(runs, key=lambda other: (other.id != run.id, other.id == run.parent, other.work == run.work))


def asked_run(param: str = "run") -> Run | None:
    """The run that the address names. If there is no such run, the reader is told."""
    if (asked := st.query_params.get(param)) is None:
        return None
    with suppress(ValueError, InputError):
        return state.store().run(int(asked))
    say_gone(tr("run", "execução"), asked)
    return None


def say_gone(kind: str, id: str) -> None:
    say.warning(
        "There is no {kind} {id}; it may have been deleted.",
        "Não há {kind} {id}; pode ter havido uma exclusão.",
        kind=kind,
        id=id[:40],
    )


def keep_run(id: int, param: str = "run") -> None:
    """Put a run in the address. As `run`, it is the one that other pages open on."""
    if param == "run":
        state.set_current_run(id)
    if st.query_params.get(param) != str(id):
        st.query_params[param] = str(id)


def pick_day(label: str | None = None) -> Scenario:
    """A box to choose the current day among the saved ones and the samples."""
    current, digest = state.current_day(), state.current_digest()
    labels = {day.digest: day.name for day in state.store().days()}
    for name in sample_days():
        scenario, key = state.sample(name)
        labels.setdefault(key, scenario.name if name in scenario.name else f"{name} · {scenario.name}")
    for day, key in filter(None, [state.unsaved_day(), (current, digest)]):
        if key not in labels and (day.orders or key == digest):
            labels = {key: tr("{name} (not saved)", "{name} (não salvo)", name=day.name), **labels}
    labels = {key: run_name(name) for key, name in labels.items()}
    help = tr(
        "Your saved days, then the synthetic samples.", "Seus dias salvos, depois os exemplos sintéticos."
    )
    choice(label or tr("Day", "Dia"), labels, digest, state.open_day, key="day", help=help)
    return current
