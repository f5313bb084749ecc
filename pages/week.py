"""Week: days planned in a row, each with what the one before left."""

from pathlib import Path

import pandas as pd
import streamlit as st

from brvrp import ui
from brvrp.io import Reading
from brvrp.io.bundle import sample_days
from brvrp.io.days import MOST_DAYS, Dated, told_apart
from brvrp.io.sheets.times import date_text
from brvrp.model import InputError
from brvrp.runs.jobs import Job
from brvrp.runs.stored_weeks import StoredWeek, stored_weeks, submit_week
from brvrp.runs.week import Days, Week, read_week
from brvrp.text import language, tr
from brvrp.ui import offers, plans, say, state
from brvrp.ui.inputs import number_box, refused
from brvrp.ui.your_day.intake import without_hints
from brvrp.ui.your_day.later_dates import FROM_FILES
from brvrp.views import labels
from brvrp.views.cards import Card
from brvrp.views.markup import text_table
from brvrp.views.names import day_name, run_name
from brvrp.views.week import (
    COLUMNS,
    WeekTable,
    day_label,
    week_chart,
    week_tables,
    week_totals,
    week_workbook,
)

MOST_LISTED = 20
USUAL_SECONDS = 30


def name_of(week: StoredWeek) -> str:
    try:
        days = week.days
    except InputError:
        return week.key
    first, last = (labels.shortened(day_name(days.scenarios[n]), 30) for n in (0, -1))
    return f"{first} → {last} · {days.settings.seconds or 0:g} s"


def ask_days() -> list[Dated]:
    """Those of an export, or else saved days and samples."""
    if days := st.session_state.get(FROM_FILES):
        with st.container(horizontal=True, vertical_alignment="center"):
            dates = " · ".join(f"{date_text(date)} ({len(day.scenario.orders)})" for date, day in days)
            say.text(
                "**The file's days (orders):** {dates}",
                "**Os dias do arquivo (pedidos):** {dates}",
                dates=dates,
            )
            label = tr("Choose other days", "Escolher outros dias")
            st.button(label, type="tertiary", on_click=st.session_state.pop, args=(FROM_FILES,))
        return days
    samples = {digest: day for day, digest in map(state.sample, sample_days())}
    names = {day.digest: day.name for day in reversed(ui.store().days())}
    names |= {digest: day.name for digest, day in samples.items() if digest not in names}
    chosen = st.multiselect(
        tr("The days, in their order", "Os dias, na ordem"),
        list(names),
        format_func=lambda digest: run_name(names[digest]),
        max_selections=MOST_DAYS,
        placeholder=tr(
            "Your saved days, then the synthetic samples", "Seus dias salvos, depois os exemplos sintéticos"
        ),
        key="week.days",
    )
    ui.link("your_day", tr("Or send an export with several dates", "Ou envie um arquivo com várias datas"))
    days = []
    for digest in chosen:
        earlier = [order for _, one in days for order in one.scenario.orders]
        day, ids = samples.get(digest) or ui.store().scenario(digest), {order.id for order in earlier}
        own = [order for order in day.orders if not (order.waited and order.id in ids)]  # it is carried anew
        days.append((None, Reading(told_apart(day.replace(orders=own), earlier)[0])))
    return days


def show_form() -> None:
    days, settings = ask_days(), ui.current_settings()
    undecided = next((day.scenario for _, day in days if offers.fill_is_open(day.scenario)), None)
    if undecided:
        offers.offer_min_fill(undecided)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        label = tr("Seconds of search a day", "Segundos de busca por dia")
        seconds = number_box(
            label, 0.1, 3600, settings.seconds or USUAL_SECONDS, key="week.seconds", width=200
        )
        pressed = st.button(
            tr("Plan the week", "Planejar a semana"), type="primary", icon=":material/play_arrow:",
            disabled=not days or bool(undecided) or refused("week."),
        )  # fmt: skip
    say.caption(
        "Rules and objective are those of the Run page. What a day does not deliver is urgent on the next.",
        "Regras e objetivo são os da página Executar. O que um dia não entrega fica urgente no seguinte.",
    )
    if pressed:
        asked = Days.of(days, settings.replace(seconds=seconds, iterations=None), deduct=True)
        st.query_params["week"] = submit_week(ui.store(), asked).key
        st.session_state.pop(FROM_FILES, None)
        st.rerun()


@st.cache_resource(max_entries=4, show_spinner=False)
def worked_out(folder: str, version: tuple, _days: Days) -> tuple[Week, dict[str, WeekTable]]:
    week = read_week(_days, Path(folder))
    return week, week_tables(week)


def show_state(stored: StoredWeek, week: Week, job: Job | None) -> None:
    """The progress, or the way to go on."""

    def follow(going: Job) -> None:
        if going.progress.get("day", 0) > max(len(week) + 1, job.progress.get("day", 0) if job else 0):
            st.rerun()

    if job and job.status.active:
        if not ui.watch_job(job.id, follow):
            st.rerun()
    elif not week.complete:
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            say.warning(
                "This week stopped after {n} of {all} days.",
                "Esta semana parou após {n} de {all} dias.",
                n=len(week),
                all=week.asked,
                icon="stop_circle",
            )
            st.button(
                tr("Resume", "Retomar"), type="primary", icon=":material/play_arrow:", on_click=stored.start
            )
        ui.show_faults([job.error] if job and job.error else [])


def show_week(stored: StoredWeek) -> None:
    job = stored.job
    files = sorted((file.name, file.stat().st_mtime_ns) for file in stored.folder.glob("*-plan.json"))
    week, tables = worked_out(str(stored.folder), (*files, language()), stored.days)
    show_state(stored, week, job)
    if week:
        totals = week_totals(week, tables)
        ui.cards(
            [
                Card(
                    str(label.name),
                    label.write(n),
                    tone="alert" if key in ("waiting", "overdue") and n else "",
                )
                for key, n in totals.items()
                for label in [COLUMNS[key]]
            ]
        )
        table = tables[section := plans.open_section({name: str(one.title) for name, one in tables.items()})]
        if section == "days":
            left, right = st.columns([3, 2])
            left.html(text_table(table.written(), 1))
            with right:
                ui.show_chart(week_chart(table.rows))
        else:
            show_table(table)
        ui.show_faults(without_hints(week.notes), warning=True)
    with st.container(horizontal=True, vertical_alignment="center"):
        if week:
            label = tr("Download as a workbook", "Baixar como planilha")
            ui.download(label, lambda: week_workbook(tables), tr("week.xlsx", "semana.xlsx"))
            with st.popover(tr("Open a day's plan", "Abrir o plano de um dia"), icon=":material/route:"):
                for day in week:
                    if st.button(day_label(day), type="tertiary", key=f"week.open.{day.number}"):
                        ui.go("plan", run=stored.run_of(day))
        with st.popover(
            tr("Delete", "Excluir"), icon=":material/delete:", disabled=bool(job and job.status.active)
        ):
            st.button(
                tr("Delete this week and its plans", "Excluir esta semana e seus planos"),
                on_click=stored.delete,
            )


def show_table(table: WeekTable) -> None:
    if not table.rows:
        return say.success("Everything was delivered.", "Tudo foi entregue.")
    labelled = {key: table.label(key) for key in table.keys.split()}
    frame = pd.DataFrame(table.rows, columns=list(labelled)).round(1)
    ui.show_table(frame.rename(columns={key: label.title for key, label in labelled.items()}), height=388)


picker = ui.header(
    "week",
    "Day after day: what is not delivered is carried over, and drivers get their night's rest.",
    "Dia após dia: o que não é entregue passa adiante, e os motoristas têm o seu descanso.",
    beside=0.45,
)
weeks = {week.key: week for week in stored_weeks(ui.store())}
listed = [key for n, key in enumerate(weeks) if n < MOST_LISTED or key == st.query_params.get("week")]
with picker:
    options = {key: name_of(weeks[key]) for key in listed} | {"new": tr("A new week", "Uma nova semana")}
    chosen = plans.address_choice(tr("Week", "Semana"), "week", options)
if chosen in weeks:
    show_week(weeks[chosen])
else:
    show_form()
