"""The form in which a planner tells what has changed since a run."""

from contextlib import nullcontext
from dataclasses import replace

import streamlit as st

from brvrp import ui
from brvrp.analysis.replan import Changes, news
from brvrp.analysis.replan.changes import MOST_MINUTES_LATE
from brvrp.analysis.replan.difference import describe
from brvrp.model import InputError, Truck
from brvrp.runs.store import Run
from brvrp.text import clock, tr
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
        changes = _time_and_withdrawals(run)
    if changes is None:
        return None
    try:
        changes, remarks = news.with_files(replace(changes, clients=typed.clients), run.scenario, files)
        changes = news.with_typed_orders(changes, run.scenario, typed.orders)
    except InputError as error:
        ui.show_faults(error)
        return None
    if files or typed.clients:
        right.caption(news.tally(changes))
    ui.show_faults(remarks, warning=True)
    return changes


def _several(run: Run, key: str, label: str, options: dict, help: str) -> list:
    return st.multiselect(
        label,
        list(options),
        format_func=options.__getitem__,
        key=f"replan.{key}.{run.id}",
        help=help,
        placeholder=tr("None", "Nenhum"),
        persist_state="session",
    )


def _time_and_withdrawals(run: Run) -> Changes | None:
    day, at = run.scenario, _ask_time(run)
    names = {client.id: client.label for client in day.clients}
    orders = {
        o.id: f"{o.id} · {names[o.client]} · {o.product} · {labels.litres(o.litres)}" for o in day.orders
    }
    cancelled = _several(
        run,
        "cancelled",
        tr("Cancelled orders", "Pedidos cancelados"),
        orders,
        tr(
            "Fuel that has already left the base stays in the plan.",
            "O que já saiu da base continua no plano.",
        ),
    )
    trucks = {truck.id: f"{truck.id} · {labels.litres(truck.capacity)}" for truck in day.trucks}
    late = _ask_delays(run, trucks)
    first, second = st.columns(2)
    with first:
        out = _several(
            run,
            "out",
            tr("Out of service", "Fora de serviço"),
            trucks,
            tr(
                "The truck finishes its trip, and makes no other.",
                "O caminhão termina a viagem e não faz outra.",
            ),
        )
    with second:
        broken = _several(
            run,
            "broken",
            tr("Broken down", "Quebrados"),
            trucks,
            tr(
                "The truck stops now. The stops that it has not begun are planned again, from the base.",
                "O caminhão para agora. As paradas que não começou são replanejadas, a partir da base.",
            ),
        )
    back, locked = _ask_returns(run), _ask_locks(run, at or 0)
    if at is None:
        return None
    return Changes(
        at=at,
        cancelled=cancelled,
        out_of_service=out,
        broken_down=broken,
        trucks=back,
        locked=locked,
        late=late,
    )


def _ask_delays(run: Run, trucks: dict[str, str]) -> dict[str, float]:
    chosen = _several(
        run,
        "late",
        tr("Running late", "Atrasados"),
        trucks,
        tr(
            "The truck is where its sheet had it that many minutes ago. It finishes the trip that it is on.",
            "O caminhão está onde a folha o previa esses minutos atrás. Ele termina a viagem em curso.",
        ),
    )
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
    first, last = min((t.start for t in trips), default=0), max((t.end for t in trips), default=0)
    suggested = max((first + (last - first) / 3) // 60 * 60, run.start.not_before if run.start else 0)
    field, state = st.columns([1, 2], vertical_alignment="bottom")
    text = field.text_input(
        tr("Time now", "Horário atual"),
        clock(suggested),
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
    started = sum(trip.start < at for trip in trips)
    state.caption(
        tr(
            "Trips already started, and so frozen: **{n:,} of {all:,}**",
            "Viagens já iniciadas, e por isso congeladas: **{n:,} de {all:,}**",
            n=started,
            all=len(trips),
        )
    )
    return at


def _ask_locks(run: Run, at: float) -> list[tuple[str, int]]:
    """The trips that were locked when this run was made start out locked again."""
    trips = {
        f"{route.truck}:{n}": (route.truck, n, trip)
        for route in run.plan.routes
        for n, trip in enumerate(route.trips, 1)
        if trip.start >= at
    }
    before = {route.truck: route.trips for route in run.start.plan.routes} if run.start else {}
    locked = {(truck, before[truck][n - 1].start) for truck, n in (run.start.fixed if run.start else ())}
    st.session_state.setdefault(
        f"replan.locked.{run.id}",
        [key for key, (truck, _, trip) in trips.items() if (truck, trip.start) in locked],
    )
    chosen = _several(
        run,
        "locked",
        tr("Locked trips", "Viagens travadas"),
        {key: f"{truck} #{n} · {describe(trip)}" for key, (truck, n, trip) in trips.items()},
        tr(
            "Trips yet to start that must stay as they are.",
            "Viagens por começar que devem ficar como estão.",
        ),
    )
    return [trips[key][:2] for key in chosen if key in trips]


def _ask_returns(run: Run) -> list[Truck]:
    """Trucks that an earlier replan took out of service, with the trips that they were allowed before it."""
    out: dict[str, Truck] = {}
    now = {truck.id: truck for truck in run.scenario.trucks}
    later = run
    while later.start and later.parent:
        earlier = run.store.run(later.parent)
        out |= {
            truck.id: truck for truck in earlier.scenario.trucks if truck.id in later.start.out_of_service
        }
        later = earlier
    if not (options := {name: name for name, truck in out.items() if truck.max_trips != now[name].max_trips}):
        return []
    meaning = tr("The truck can take trips again.", "O caminhão pode voltar a fazer viagens.")
    return [
        now[name].replace(max_trips=out[name].max_trips)
        for name in _several(run, "back", tr("Back in service", "De volta ao serviço"), options, meaning)
    ]
