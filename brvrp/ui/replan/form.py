"""The form in which a planner tells what has changed since a run."""

from contextlib import nullcontext
from dataclasses import replace
from typing import Any

import streamlit as st

from brvrp import ui
from brvrp.analysis.replan import Changes, news
from brvrp.analysis.replan.changes import MOST_MINUTES_LATE
from brvrp.analysis.replan.difference import describe, naming_bases
from brvrp.model import Dispatch, InputError
from brvrp.runs.store import Run
from brvrp.text import clock, tr
from brvrp.ui import say
from brvrp.ui.inputs import number_box
from brvrp.ui.replan.orders import ask_orders
from brvrp.views import labels

USUAL_MINUTES_LATE = 30


def ask_changes(run: Run) -> Changes | None:
    """Draw the form, and give what it says; or `None`, with the faults shown, if it cannot be read."""
    left, right = st.columns(2, gap="medium")
    with right, st.container(border=True):
        typed, files = ask_orders(run)
    with left, st.container(border=True):
        changes = _time_and_incidents(run)
    with right, st.container(border=True):
        locked, before = _ask_locks(run), set(run.plan.dispatch.locked)
        bases = _ask_bases(run)
    if changes is None:
        return None
    changes = replace(
        changes, clients=typed.clients, locked=locked - before, unlocked=before - locked, **bases
    )
    try:
        changes, remarks = news.with_files(changes, run.scenario, files)
        changes = news.with_typed_orders(changes, run.scenario, typed.orders)
    except InputError as error:
        ui.show_faults(error)
        return None
    if files or typed.clients:
        right.caption(news.tally(changes))
    ui.show_faults(remarks, warning=True)
    return changes


def _several(run: Run, key: str, label: str, options: dict, help: str) -> list:
    if not options:
        return []
    return st.multiselect(
        label,
        list(options),
        format_func=options.__getitem__,
        key=f"replan.{key}.{run.id}",
        help=help,
        placeholder=tr("None", "Nenhum"),
        persist_state="session",
    )


def _time_and_incidents(run: Run) -> Changes | None:
    day, at, out = run.scenario, _ask_time(run), run.plan.dispatch.out
    names = {client.id: client.label for client in day.clients}
    cancelled = _several(
        run, "cancelled", tr("Cancelled orders", "Pedidos cancelados"),
        {o.id: f"{o.id} · {names[o.client]} · {o.product} · {labels.litres(o.litres)}" for o in day.orders},
        tr("Fuel that has left the base stays in the plan.", "O que já saiu da base continua no plano."),
    )  # fmt: skip
    trucks = {
        truck.id: f"{truck.id} · {labels.litres(truck.capacity)}"
        for truck in day.trucks
        if truck.id not in out or out[truck.id].kind != "broken_down"
    }
    late = _ask_delays(run, trucks)
    first, second = st.columns(2)
    with first:
        withdrawn = _several(
            run, "out", tr("Out of service", "Fora de serviço"),
            {id: words for id, words in trucks.items() if id not in out},
            tr("It finishes its trip, and makes no other.", "Ele termina a viagem e não faz outra."),
        )  # fmt: skip
    with second:
        broken = _several(
            run, "broken", tr("Broken down", "Quebrados"), trucks,
            tr(
                "The truck stops now. The stops that it has not begun are planned again, from the base.",
                "O caminhão para agora. As paradas que não começou são replanejadas, a partir da base.",
            ),
        )  # fmt: skip
    back = _several(
        run, "back", tr("Back in service", "De volta ao serviço"), {id: str(why) for id, why in out.items()},
        tr("It is at its base, and can take trips again.", "Ele está na base e pode voltar a fazer viagens."),
    )  # fmt: skip
    if at is None:
        return None
    return Changes(
        at=at, cancelled=cancelled, out_of_service=withdrawn, broken_down=broken, back_in_service=back,
        late=late,
    )  # fmt: skip


def _ask_bases(run: Run) -> dict[str, Any]:
    """The fields of `Changes` that tell of bases."""
    names = {one.id: f"{one.id} · {one.name}" if one.name else one.id for one in run.scenario.bases}
    products = sorted({order.product for order in run.scenario.orders})
    halted = {one.base: names.get(one.base) for one in run.plan.dispatch.in_force() if one.base}
    with st.container(horizontal=True):
        closed = _several(
            run, "closed", tr("Bases closed", "Bases fechadas"), names,
            tr("No further loading begins there.", "Nenhum outro carregamento começa ali."),
        )  # fmt: skip
        gone = _several(
            run, "gone", tr("Out of stock", "Sem estoque"),
            {(id, product): f"{name} · {product}" for id, name in names.items() for product in products},
            tr("The base has run out of this product.", "Este produto acabou na base."),
        )  # fmt: skip
        reopened = _several(
            run, "reopened", tr("Back to normal", "De volta ao normal"), halted,
            tr("The base is open, and has its stock again.", "A base está aberta e tem estoque de novo."),
        )  # fmt: skip
    return {"closed": closed, "out_of_stock": gone, "reopened": reopened}


def _ask_delays(run: Run, trucks: dict[str, str]) -> dict[str, float]:
    chosen = _several(
        run, "late", tr("Running late", "Atrasados"), trucks,
        tr(
            "The truck is where its sheet had it that many minutes ago. It finishes the trip that it is on.",
            "O caminhão está onde a folha o previa esses minutos atrás. Ele termina a viagem em curso.",
        ),
    )  # fmt: skip
    with st.container(horizontal=True) if chosen else nullcontext():
        return {
            name: number_box(
                tr("Minutes late: {truck}", "Minutos de atraso: {truck}", truck=ui.md(name)),
                1, MOST_MINUTES_LATE, USUAL_MINUTES_LATE,
                key=f"replan.minutes.{run.id}.{name}", width=190,
            )
            for name in chosen
        }  # fmt: skip


def _ask_time(run: Run) -> float | None:
    trips = ui.report(run).trips
    today = [one for one in ui.report(run).working_days if one.number == 1]
    first, last = min((one.start for one in today), default=0), max((one.end for one in today), default=0)
    field, state = st.columns([1, 2], vertical_alignment="bottom")
    text = field.text_input(
        tr("Time now", "Horário atual"),
        clock(max((first + (last - first) / 3) // 60 * 60, run.plan.dispatch.at)),
        key=f"replan.at.{run.id}",
        persist_state="session",
        help=tr(
            "Trips that began loading before this are frozen. After midnight, write 25:30.",
            "Viagens que começaram a carregar antes disso ficam congeladas. Após a meia-noite, use 25:30.",
        ),
    )
    try:
        at = news.read_time(text)
    except InputError as error:
        ui.show_faults(error)
        return None
    with state:
        say.caption(
            "Trips already started, and so frozen: **{n:,} of {all:,}**",
            "Viagens já iniciadas, e por isso congeladas: **{n:,} de {all:,}**",
            n=sum(map(Dispatch(at=at).started, run.plan.routes)),
            all=len(trips),
        )
    return at


def _ask_locks(run: Run) -> set[tuple[str, int]]:
    """The choices do not depend on the time typed, so a lock outlasts a change of it."""
    plan, told = naming_bases(run.scenario, run.plan), run.plan.dispatch
    started = {route.truck: told.started(route) for route in run.plan.routes}
    trips = {f"{t}:{n}": (t, n, trip) for t, n, trip in plan.numbered_trips() if n > started[t]}
    st.session_state.setdefault(f"replan.locked.{run.id}", [k for k in trips if trips[k][:2] in told.locked])
    chosen = _several(
        run, "locked", tr("Locked trips", "Viagens travadas"),
        {key: f"{truck} #{n} · {describe(trip)}" for key, (truck, n, trip) in trips.items()},
        tr("Trips that must stay as they are.", "Viagens que devem ficar como estão."),
    )  # fmt: skip
    return {trips[key][:2] for key in chosen}
