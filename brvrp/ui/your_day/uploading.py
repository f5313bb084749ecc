"""Taking a day, or some of its tables, from uploaded files."""

import datetime
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import streamlit as st

from brvrp.io import File, Reading
from brvrp.io.sheets.sources import SUFFIXES
from brvrp.io.sheets.times import date_text
from brvrp.model import Fault, InputError, Scenario
from brvrp.model.matrices import with_matrices
from brvrp.runs.register import Edit, lasting_part, same_base
from brvrp.text import Text, tr
from brvrp.ui import say, state
from brvrp.ui.safe import md, show_faults
from brvrp.ui.your_day import editor, leftovers, places, questions, trucks_off
from brvrp.ui.your_day.intake import Intake, without_hints
from brvrp.views import labels
from brvrp.views.names import localized

_INTAKE = "upload.intake"
"""Holds the uploads' ids, and the `Intake` of those files."""
_LASTING = {"clients", "trucks", "base"}


def uploader() -> list[Any]:
    """The box for files. It empties itself once they have been taken."""
    return st.file_uploader(
        tr(
            "A workbook, or CSV files, as your system exports them.",
            "Uma planilha, ou arquivos CSV, como saem do seu sistema.",
        ),
        type=[*SUFFIXES, ".json"],
        accept_multiple_files=True,
        key=f"upload.files.{st.session_state.get('upload.taken', 0)}",
    )


def take(uploads: list[Any]) -> bool:
    """Make the files the current day. While they have faults or questions, show those and give `False`."""
    ids = [upload.file_id for upload in uploads]
    known, intake = st.session_state.get(_INTAKE, ([], None))
    if ids != known:
        latest = {upload.name: upload for upload in uploads}  # a mended file takes the faulty one's place
        try:
            with st.spinner(tr("Reading…", "Lendo…")):
                files = [File(name, upload.getvalue()) for name, upload in latest.items()]
                intake = _open(files) if files else None
        except InputError as error:
            _say_nothing_changed(error.faults)
            show_faults(error)
            return False
        st.session_state[_INTAKE] = ids, intake
    if intake is None:
        return True
    anew = state.has_sample_clients(intake.onto) and intake.tables >= {"clients", "trucks"}
    if anew or (intake.onto_sample and intake.tables & _LASTING):  # own tables never go onto a sample
        intake = _again(ids, Intake.of(intake.files, places.NOWHERE, intake.answers))
    if intake.onto is places.NOWHERE and "base" not in intake.tables:
        if day := places.ask_bases(intake.look.unknown_bases):
            _again(ids, Intake.of(intake.files, day, intake.answers))
            st.rerun()
        return False
    if intake.asking and (day := places.ask_new(intake)):
        _again(
            ids, replace(Intake.of(intake.files, day, intake.answers), before=intake.before or intake.onto)
        )
        st.rerun()
    if intake.asking and not _settled(intake):
        return False
    _adopt(intake)
    st.rerun()


def _own_days() -> list[Scenario]:
    """Where missing tables may come from, best first: this morning's work, the register, the last own day."""
    current, draft, kept = state.current_day(), editor.opened(), state.register().read()
    kept = None if kept and state.is_sample(kept) else kept
    days = [editor.register_as_day(kept)] if kept else []
    if draft and draft.worked_on == datetime.date.today() and (not kept or _has_news(draft, current)):
        usual = leftovers.without_waits(draft, trucks_off.without_ticks(draft, current))
        days.insert(0 if not kept or same_base(kept, current) else 1, usual)
    elif not kept or not same_base(kept, current):
        saved = (state.store().scenario(day.digest) for day in state.store().days()[: 0 if kept else 1])
        days += [lasting_part(day).replace(name=day.name, orders=day.orders) for day in (current, *saved)]
    return [day for day in days if not state.is_sample(day)]


def _has_news(draft: editor.Draft, day: Scenario) -> bool:
    """An older day in which only orders were corrected has none: its clients and trucks may be outdated."""
    return bool(draft.intake or draft.sent or draft.from_kept) or lasting_part(
        draft.baseline
    ) != lasting_part(day)


def _open(files: list[File]) -> Intake:
    """Onto the first day that has the orders' clients. A sample will do only if none of them is one's own."""
    current, tried = state.current_day(), []
    for onto in _own_days():
        tried.append(intake := Intake.of(files, onto))
        if not intake.look.unknown_clients or intake.tables & _LASTING:
            return intake
    nearest = min(tried, key=lambda intake: len(intake.look.unknown_clients), default=None)
    if nearest and not state.is_sample(current):
        return nearest
    trial = Intake.of(files, current)
    ordering = {order.client for order in trial.look.reading.scenario.orders} if trial.look.reading else None
    return (
        nearest
        if nearest and not (ordering and len(ordering) <= len(nearest.look.unknown_clients))
        else trial
    )


def _again(ids: list[str], intake: Intake) -> Intake:
    st.session_state[_INTAKE] = ids, intake
    return intake


def _settled(intake: Intake) -> bool:
    """Asks, and says what is wrong. True once the planner accepts the result."""
    look = intake.look
    if look.faults and not (intake.questions or intake.reviewing):
        _say_nothing_changed(look.faults)
        show_faults(without_hints(look.faults))
    else:
        say.text("**3. Say how to read the files**", "**3. Diga como ler os arquivos**")
        if asked := [str(question) for question in intake.questions]:
            st.caption(" · ".join(md(words[:1].upper() + words[1:]) for words in asked))
    if look.faults and intake.onto_sample:
        say.info(
            "The first time, send your clients and your trucks along with the orders.",
            "Na primeira vez, envie os seus clientes e os seus caminhões junto com os pedidos.",
        )
    return questions.ask(intake)


def _say_nothing_changed(faults: Sequence[Fault]) -> None:
    say.text(
        "**Nothing was changed: {n:,} thing(s) to fix.** Mend the file, save it and drop it here again.",
        "**Nada foi alterado: {n:,} ponto(s) a corrigir.** Ajuste o arquivo, salve e envie de novo.",
        n=len(faults),
    )


def _adopt(intake: Intake) -> None:
    if reading := intake.look.reading:
        reading = replace(reading, notes=without_hints(reading.notes))
        earlier, current = editor.opened(), state.current_day()
        onto = intake.before or intake.onto
        sent = Edit(onto if reading.kept else _saved_namesake(reading.scenario), reading.scenario)
        reading = _with_kept_roads(_named(reading, intake))
        if "clients" in intake.tables or not reading.from_tables:
            state.take_as_own(reading.scenario)
        draft = editor.start(reading, own=not state.is_sample(reading.scenario))
        draft.intake, draft.sent = intake, [sent]
        if earlier and earlier.intake and intake.files is earlier.intake.files:  # the same files, read anew
            draft.sent, draft.keeps = [*earlier.sent[:-1], sent], earlier.keeps
        elif earlier and reading.kept and onto.clients == current.clients:
            draft.sent, draft.keeps = [*earlier.edits(current), sent], earlier.keeps
            draft.saved_as = draft.saved_as if "orders" in intake.tables else earlier.saved_as
        if earlier and earlier.worked_on and "trucks" not in intake.tables:
            draft.usual_trips = earlier.usual_trips
        trucks_off.carry_over(draft, new_fleet="trucks" in intake.tables or not reading.from_tables)
        trucks_off.note_those_back(draft, current)
    st.session_state["upload.taken"] = st.session_state.get("upload.taken", 0) + 1
    del st.session_state[_INTAKE]


def _saved_namesake(day: Scenario) -> Scenario | None:
    """A whole day that comes back from Excel has changed only where it differs from the saved one."""
    return next(
        (state.store().scenario(one.digest) for one in state.store().days() if one.name == day.name), None
    )


def _with_kept_roads(reading: Reading) -> Reading:
    """A whole day in sheets, with no distances, takes those that the register has measured."""
    day, kept = reading.scenario, state.register().read()
    if (
        reading.kept
        or not reading.from_tables
        or day.travel.has_matrix
        or not (kept and same_base(kept, day))
    ):
        return reading
    if not (day := with_matrices(day, kept)).travel.has_matrix:
        return reading
    cause = Text(
        "the road distances are those of the register", "as distâncias por estrada são as do cadastro"
    )
    return replace(reading, scenario=day, notes=(*reading.notes, Fault(cause)))


def _named(reading: Reading, intake: Intake) -> Reading:
    """Every morning's file may be called pedidos.xlsx, so a day named after its file also gets the date."""
    files = intake.files
    if not reading.from_tables or reading.scenario.name != Path(files[0].name).stem:
        return reading
    stem = reading.scenario.name[:150] if len(files) == 1 else tr("Day", "Dia")
    name = f"{stem} · {date_text(intake.look.date or datetime.date.today())}"
    return replace(reading, scenario=reading.scenario.model_copy(update={"name": name}))


def _review(intake: Intake) -> None:
    _again([], intake.reopened())


def say_what_was_read(draft: editor.Draft) -> None:
    if not (intake := draft.intake) or not (reading := intake.look.reading):
        return
    words = [tr("Read {files}.", "Lido: {files}.", files=md(", ".join(file.name for file in intake.files)))]
    if intake.saved:
        words.append(tr("Profile: “{name}”.", "Perfil: “{name}”.", name=md(intake.saved)))
    values = {"tables": ", ".join(map(str, reading.kept)), "name": md(localized(intake.onto.name))}
    synthetic = reading.kept and intake.onto_sample
    if synthetic:
        words.append(
            tr(
                "Still those of the **synthetic sample** “{name}”: {tables}. Send yours, or edit them below.",
                "Ainda vêm do **exemplo sintético** “{name}”: {tables}. Envie os seus, ou edite abaixo.",
                **values,
            )
        )
    elif reading.kept and (intake.onto.clients or intake.onto.trucks):
        words.append(tr("Kept from “{name}”: {tables}.", "Mantidos de “{name}”: {tables}.", **values))
    if "trucks" in intake.tables and intake.onto.trucks and not reading.scenario.orders:
        words.append(
            tr(
                "Trucks that the file does not list stay in the fleet: tick those that are off today.",
                "Os caminhões que o arquivo não traz continuam na frota: marque os parados hoje.",
            )
        )
    if off := trucks_off.off_in(state.current_day()):
        words.append(
            tr(
                "Off today: {trucks}.",
                "Parados hoje: {trucks}.",
                trucks=md(labels.shortened(", ".join(off), 120)),
            )
        )
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        if synthetic:
            st.warning(" ".join(words), icon=":material/warning:")
        else:
            st.success(" ".join(words), icon=":material/check_circle:")
        if intake.look.sheets:
            st.button(
                tr("Review the reading", "Rever a leitura"), icon=":material/table_edit:", on_click=_review,
                args=(intake,),
            )  # fmt: skip
