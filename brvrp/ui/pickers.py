"""Choosing a day or a run. A chosen run is kept in the address, so a link or a refresh opens it again."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from typing import Any

import streamlit as st

from brvrp.io.bundle import sample_days
from brvrp.model import InputError, Scenario
from brvrp.runs.status import Status
from brvrp.runs.store import Run
from brvrp.text import language, tr
from brvrp.ui import state
from brvrp.ui.inputs import bound
from brvrp.ui.progress import wait_for_plan
from brvrp.ui.safe import md
from brvrp.ui.samples import runs_with_plans
from brvrp.views.names import run_name


def run_label(run: Run) -> str:
    """Such as `#7 Monday · hybrid C1`. It is users' text."""
    return f"#{run.id} {run_name(run.name)}"


def pick_run(
    param: str = "run",
    label: str | None = None,
    *,
    default: Run | None = None,
    among: Sequence[Run] | None = None,
) -> Run:
    """A box to choose a run that has a plan, tied to `?run=ID`. While there is none, the page stops here.

    With nothing in the address it takes `default`, or the run last chosen on any page, or the newest.
    """
    runs = {run.id: run for run in among or runs_with_plans()}
    remembered = runs.get(st.session_state.get(f"ui.chosen.{param}", 0))
    finished = (run for run in runs.values() if not run.status.active)
    asked = asked_run(param)
    run = runs.get(asked.id) if asked else None
    run = run or default or remembered or next(finished, next(iter(runs.values())))

    _run_box(label or tr("Run", "Execução"), runs.values(), run, param)
    if asked and asked.id != run.id and not asked.figures:
        _wait_for(asked)
    keep_run(run, param)
    if run.status in (Status.interrupted, Status.failed):
        st.caption(
            tr(
                "This run was interrupted: this is the best plan that it had found.",
                "Esta execução foi interrompida: este é o melhor plano que ela tinha encontrado.",
            )
        )
    return run


def pick_any_run(runs: Sequence[Run]) -> Run:
    """As `pick_run`, with a plan or not. With nothing in the address, the one under way or the newest."""
    run = asked_run() or next((run for run in runs if run.status is Status.running), runs[0])
    _run_box(tr("Run", "Execução"), {other.id: other for other in (*runs, run)}.values(), run, "run")
    keep_run(run)
    return run


def _run_box(label: str, runs: Iterable[Run], chosen: Run, param: str) -> None:
    labels = {run.id: run_label(run) for run in runs}
    choice(label, labels, chosen.id, lambda id: st.query_params.update({param: str(id)}), key=f"run.{param}")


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
    b = b or (partner(a, runs) if a else by_id.get(str(st.session_state.get("ui.chosen.run")), runs[0]))
    left, right = st.columns(2)
    with left:
        first = pick_run("a", tr("Run A", "Execução A"), default=a or partner(b, runs), among=runs)
    with right:
        return first, pick_run("b", tr("Run B", "Execução B"), default=b, among=runs)


def partner(run: Run, runs: Sequence[Run]) -> Run:
    """The natural run to set against this one: its parent, or else the newest other of the same day."""
    return max(
        runs, key=lambda other: (other.id != run.id, other.id == run.parent, other.digest == run.digest)
    )


def asked_run(param: str = "run") -> Run | None:
    """The run that the address names. If there is no such run, the reader is told."""
    if (asked := st.query_params.get(param)) is None:
        return None
    with suppress(ValueError, InputError):
        return state.store().run(int(asked))
    st.warning(
        tr(
            "There is no run {id}; it may have been deleted.",
            "Não há execução {id}; ela pode ter sido excluída.",
            id=md(asked[:40]),
        )
    )
    return None


def keep_run(run: Run, param: str = "run") -> None:
    """Put a run in the address, and offer it first on other pages."""
    st.session_state[f"ui.chosen.{param}"] = run.id
    if st.query_params.get(param) != str(run.id):
        st.query_params[param] = str(run.id)


def _wait_for(run: Run) -> None:
    message = tr(
        "{run} has no plan: {status}.",
        "{run} não tem plano: {status}.",
        run=md(run_label(run)),
        status=run.status.value,
    )
    st.info(message)
    if run.job and run.status.active:
        wait_for_plan(run.job)


def pick_day(label: str | None = None) -> Scenario:
    """A box to choose the current day among the saved ones and the samples."""
    current, digest = state.current_day(), state.current_digest()
    labels = {day.digest: day.name for day in state.store().days()}
    for name in sample_days():
        scenario, key = state.sample(name)
        labels.setdefault(key, scenario.name if name in scenario.name else f"{name} · {scenario.name}")
    if digest not in labels:
        labels = {digest: tr("{name} (not saved)", "{name} (não salvo)", name=current.name), **labels}
    labels = {key: run_name(name) for key, name in labels.items()}
    help = tr(
        "Your saved days, then the synthetic samples.", "Seus dias salvos, depois os exemplos sintéticos."
    )
    choice(label or tr("Day", "Dia"), labels, digest, state.open_day, key="day", help=help)
    return current


def choice(
    label: str, options: dict[Any, str], value: Any, choose: Callable[[Any], None], *, key: str, **more: Any
) -> None:
    """A select box that shows a value kept elsewhere, and calls `choose` when the user picks another."""
    seen: Counter[str] = Counter()
    texts = {}
    for option, text in options.items():  # the browser tells options apart by their text alone
        seen[text] += 1
        texts[option] = f"{text} ({seen[text]})" if seen[text] > 1 else text
    # The browser keeps the chosen option's old text unless the box is set again.
    binding = bound(f"pick.{key}.{language()}", value, choose)
    st.session_state[binding["key"]] = value
    st.selectbox(label, list(texts), format_func=texts.__getitem__, **binding, **more)
