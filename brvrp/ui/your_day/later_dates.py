"""From an export with several dates to a week, whose first day is the one on the page."""

from dataclasses import replace

import streamlit as st

from brvrp.analysis.carrying import with_orders
from brvrp.io import Reading
from brvrp.io.days import Dated, read_dates, rested, with_own_ids
from brvrp.io.sheets.times import date_text
from brvrp.model import InputError
from brvrp.text import tr
from brvrp.ui import say, state
from brvrp.ui.pages import go
from brvrp.ui.safe import show_faults
from brvrp.ui.your_day.editor import Draft
from brvrp.ui.your_day.intake import Intake, without_hints

FROM_FILES = "week.from_files"
"""Holds the days that the Week page is to offer."""


def offer(draft: Draft) -> None:
    if not (intake := draft.intake) or not (first := intake.look.date) or draft.faults:
        return
    if not (later := [date for date in intake.look.dates if date > first]):
        return
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        say.info(
            "The file has orders for {n:,} more day(s), until {last}.",
            "O arquivo tem pedidos para mais {n:,} dia(s), até {last}.",
            n=len(later),
            last=date_text(max(later)),
            icon="date_range",
        )
        help = tr(
            "Each day gets today's stock and fleet. Trucks that are off stay off.",
            "Cada dia recebe o estoque e a frota de hoje. Os caminhões parados seguem parados.",
        )
        pressed = st.button(
            tr("Plan as a week", "Planejar como semana"), icon=":material/date_range:", help=help
        )
    if pressed:
        try:
            st.session_state[FROM_FILES] = _days(intake)
        except InputError as error:
            return show_faults(without_hints(error.faults))
        go("week", week="new")


def _days(intake: Intake) -> list[Dated]:
    """What the planner typed into today's clients, fleet and bases holds for the later days too."""
    today, look = state.current_day(), intake.look
    days: list[Dated] = [(look.date, Reading(today))]
    known = {client.id for client in today.clients}
    for date, reading in read_dates(intake.files, intake.onto, look.profile, date=look.date):
        if date != look.date:
            own = with_own_ids(reading, today.orders, may_repeat=False).scenario
            new = [client for client in own.clients if client.id not in known]
            name = own.name.replace(str(date), str(date_text(date))) if date else own.name
            day = with_orders(rested(today), list(own.orders), new, own, name=name)
            days.append((date, replace(reading, scenario=day)))
    return days
