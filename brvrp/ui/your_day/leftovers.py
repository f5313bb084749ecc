"""What the day before left: offered to today, after the planner has corrected what really happened."""

import re
from collections.abc import Callable
from functools import lru_cache
from itertools import islice

import pandas as pd
import streamlit as st

from brvrp.analysis.carrying import Carried, Leftovers, held_up, last_returns
from brvrp.io.days import read_litres, told_apart, written_ids
from brvrp.io.sheets.times import read_clock, written_date
from brvrp.model import Fault, InputError, Scenario
from brvrp.model.digests import origin_of
from brvrp.runs.register import same_base
from brvrp.runs.store import Run
from brvrp.text import Text, clock, language, number, tr
from brvrp.ui import say, state
from brvrp.ui.inputs import choice, number_box
from brvrp.ui.pickers import run_label
from brvrp.ui.safe import md, show_faults
from brvrp.ui.your_day.editor import Draft
from brvrp.ui.your_day.intake import without_hints
from brvrp.views import labels

MOST_OFFERED = 12
MOST_SEARCHED = 60
"""The newest runs, among which those are looked for."""

_UNDO = "leftovers.undo"
"""Holds the digest of the day with its leftovers, the day without them, and what there was to tell."""


def offer(draft: Draft) -> None:
    """Not for a sample, the register, or a day that has been planned and is only being looked at."""
    day, store = state.current_day(), state.store()
    if draft.brought_from:
        return _say_brought(draft)
    planned = not draft.intake and store.runs(state.current_digest())
    if draft.faults or planned or not (day.orders or draft.intake) or draft.from_kept or state.is_sample(day):
        return
    if not (runs := _earlier_runs(draft, day)):
        return
    with st.container(border=True, gap="xsmall"):
        line = st.container(horizontal=True, vertical_alignment="center", wrap=False)
        title = tr(
            "Correct what was really delivered, or take another plan",
            "Corrigir o que foi entregue, ou usar outro plano",
        )
        try:
            with st.expander(title, icon=":material/edit_note:"):
                run, left, days = _ask(draft, runs)
            reading = draft.intake and draft.intake.look.reading
            written = written_ids(reading) if reading and reading.from_tables else None
            fresh, notes = told_apart(day, run.scenario.orders, written, not _days_since(run, draft))
            carried = left.into(fresh, days)
            if carried.again and _deducts(carried):
                carried = left.into(fresh, days, deduct=True)
        except InputError as error:
            return show_faults(without_hints(error.faults))
        with line:
            _offer(draft, run, carried, without_hints([*notes, *carried.notes]), carried.day != fresh)
        show_faults(without_hints([*notes, *carried.notes]), warning=True)


def _earlier_runs(draft: Draft, day: Scenario) -> list[Run]:
    """The last day's newest run first. Those with this day's name, which may be today's own, come last."""
    work = origin_of(day)
    runs = (
        run
        for run in state.store().runs()[:MOST_SEARCHED]
        if run.figures and not run.status.active and run.work != work
        if (days := _days_since(run, draft)) is None or days > 0
        if same_base(other := _scenario(run), day) and not state.is_sample(other)
        if days or not (run.day.startswith(day.name) and _has_most_of(day, other))
    )
    return sorted(
        islice(runs, MOST_OFFERED),
        key=lambda run: (run.day.startswith(day.name), _days_since(run, draft) or 1),
    )


def _days_since(run: Run, draft: Draft) -> int | None:
    """Known if today's files have a date, and the run's day was named after its own."""
    today = draft.intake and draft.intake.look.date
    named = re.search(r" · ([\d/-]{10})", run.day)
    then = written_date(named[1]) if named else None
    return (today - then).days if today and then else None


def _has_most_of(day: Scenario, other: Scenario) -> bool:
    """As when the morning's export is sent again with a correction."""
    rows = {(order.id, order.client, order.product) for order in day.orders}
    new = [order for order in other.orders if not order.waited]
    return 2 * sum((order.id, order.client, order.product) in rows for order in new) > len(new)


@lru_cache(maxsize=MOST_SEARCHED)
def _scenario(run: Run) -> Scenario:
    return run.scenario


def _ask(draft: Draft, runs: list[Run]) -> tuple[Run, Leftovers, int]:
    with st.container(horizontal=True):
        names, key = {run.id: run_label(run) for run in runs}, f"leftovers.{draft.serial}"
        chosen = choice(
            tr("The plan that was driven", "O plano que foi executado"), names, runs[0].id, key=key
        )
        run = next(run for run in runs if run.id == chosen)
        since = min(_days_since(run, draft) or 1, 366)
        days = number_box(
            tr("Days since that day", "Dias desde aquele dia"), 1, 366, since,
            key=f"{key}.days.{run.id}", width=180,
            help=tr("From a Friday to a Monday, 3.", "De sexta para segunda, 3."),
        )  # fmt: skip
    report, clients = state.report(run), {client.id: client.label for client in run.scenario.clients}
    left, right = st.columns([7, 3])
    with left:
        titles = tr(
            "Order|Client|Product|Ordered|Planned|Delivered (L)",
            "Pedido|Cliente|Produto|Litros|No plano|Entregue (L)",
        )
        short = report.unmet_litres
        rows = [
            [o.id, clients[o.client], o.product, number(o.litres), number(o.litres - short.get(o.id, 0))]
            for o in sorted(run.scenario.orders, key=lambda order: order.id not in short)
        ]
        delivered = _corrections(f"{run.id}.orders", titles, rows, read_litres, "5000")
    with right:
        titles, back = tr("Truck|Planned|Back at", "Caminhão|No plano|Voltou às"), last_returns(report)
        trucks = sorted((truck.id for truck in run.scenario.trucks), key=lambda id: -back.get(id, 0))
        rows = [[id, clock(back[id]) if id in back else "–"] for id in trucks]
        returns = _corrections(f"{run.id}.trucks", titles, rows, read_clock, "23:00, 01:30 +1")
    say.caption(
        "Fill in the last columns only where the day went otherwise than planned.",
        "Preencha as últimas colunas só onde o dia não saiu como no plano.",
    )
    return run, Leftovers.of(run.scenario, run.plan, delivered=delivered, back=returns, as_driven=True), days


def _corrections(
    name: str, titles: str, rows: list[list[str]], read: Callable[[str], float | None], example: str
) -> dict[str, float]:
    """What is typed in a last column, by the first. It lasts when the editor goes out of sight."""
    typed: dict[str, str] = st.session_state.setdefault(f"leftovers.typed.{name}", {})
    key, columns = f"leftovers.editor.{name}.{language()}", titles.split("|")
    if key not in st.session_state or f"{key}.shown" not in st.session_state:
        cells = [[*row, typed.get(row[0], "")] for row in rows]
        st.session_state[f"{key}.shown"] = pd.DataFrame(cells, columns=columns, dtype="string")
    edited = st.data_editor(
        st.session_state[f"{key}.shown"], key=key, hide_index=True, disabled=columns[:-1], placeholder="",
        height=38 + 35 * min(len(rows), 6),
    )  # fmt: skip
    typed.update(zip(edited[columns[0]], edited[columns[-1]].fillna("").str.strip(), strict=True))
    values = {id: read(text) for id, text in typed.items() if text}
    words = (
        "'{got}' cannot be read; write as in {example}",
        "'{got}' não pôde ser lido; escreva como em {example}",
    )
    if unread := [id for id, value in values.items() if value is None]:
        raise InputError(
            Fault(Text.of(*words, got=typed[id], example=example), column=columns[-1], item=id)
            for id in unread
        )
    return {id: value for id, value in values.items() if value is not None}


def _deducts(carried: Carried) -> bool:
    label = tr(
        "{n:,} order(s) came again in full: take off the {litres:,.0f} L already delivered",
        "{n:,} pedido(s) voltaram inteiros: descontar os {litres:,.0f} L já entregues",
        n=len(carried.again),
        litres=sum(carried.again.values()),
    )
    return st.checkbox(label, key="leftovers.deduct", value=True)


def _offer(draft: Draft, run: Run, carried: Carried, notes: tuple[Fault, ...], changes: bool) -> None:
    late = [f"{id} {clock(minute)}" for id, minute in held_up(carried.day).items()]
    words = tr(
        "**Left by “{run}”:** {litres:,.0f} L in {n:,} order(s).",
        "**Sobrou de “{run}”:** {litres:,.0f} L em {n:,} pedido(s).",
        run=md(labels.shortened(run_label(run), 50)),
        litres=sum(carried.orders.values()),
        n=len(carried.orders),
    )
    trucks = md(", ".join(late[:6] + ["…"] * (len(late) > 6)))
    away = (
        "{n:,} truck(s) away or resting until: {trucks}",
        "{n:,} caminhão(ões) fora ou em descanso até: {trucks}",
    )
    st.markdown(f"{words} {tr(*away, n=len(late), trucks=trucks) * bool(late)}", width="stretch")
    label = tr("Bring into today", "Trazer para hoje")
    if changes and st.button(label, type="primary", icon=":material/move_down:"):
        before = state.current_day()
        pairs = zip(before.trucks, carried.day.trucks, strict=True)
        draft.usual_starts = {old.id: old.free_at for old, new in pairs if old.free_at != new.free_at}
        draft.brought_from, warnings = run.id, draft.warnings  # they point into the files
        draft.change(carried.day)
        draft.warnings, st.session_state[_UNDO] = warnings, (draft.digest, before, notes)
        st.rerun()


def _say_brought(draft: Draft) -> None:
    day = state.current_day()
    digest, before, notes = st.session_state.get(_UNDO, (None, None, ()))
    waiting = [order.litres for order in day.orders if order.waited]
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        say.success(
            "Brought from run #{id}: {litres:,.0f} L in {n:,} urgent order(s); "
            "{trucks:,} truck(s) start later.",
            "Trazido da execução #{id}: {litres:,.0f} L em {n:,} pedido(s) urgente(s); "
            "{trucks:,} caminhão(ões) começam mais tarde.",
            id=draft.brought_from,
            litres=sum(waiting),
            n=len(waiting),
            trucks=len(held_up(day)),
            icon="check_circle",
        )
        if digest == draft.digest and st.button(tr("Take back", "Devolver"), icon=":material/undo:"):
            draft.brought_from, draft.usual_starts = None, {}
            draft.change(before)
            st.rerun()
    show_faults(notes if digest == draft.digest else (), warning=True)


def without_waits(draft: Draft, day: Scenario) -> Scenario:
    """The day to read other files onto: its trucks' rest after one day says nothing of another."""
    trucks = (t.model_copy(update={"free_at": draft.usual_starts.get(t.id, t.free_at)}) for t in day.trucks)
    return day.model_copy(update={"trucks": tuple(trucks)})
