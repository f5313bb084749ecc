"""Taking a day, or some of its tables, from uploaded files."""

import datetime
from dataclasses import replace
from pathlib import Path
from typing import Any

import streamlit as st

from brvrp.io import File, Reading, read
from brvrp.io.bundle import sample_days
from brvrp.io.sheets.sources import SUFFIXES
from brvrp.model import InputError, Scenario
from brvrp.text import tr
from brvrp.ui import day_editor, state
from brvrp.ui.safe import md, show_faults


def translate_uploaders() -> None:
    """Streamlit words its upload box in English only, and offers no way to change that but style."""
    button = '[data-testid="stFileUploaderDropzone"] button [data-testid="stMarkdownContainer"] p'
    hint = '[data-testid="stFileUploaderDropzoneInstructions"] span'
    words = {
        button: tr("Choose", "Escolher"),
        hint: tr("or drop it here: .xlsx, .xls, .ods, .csv", "ou arraste para cá: .xlsx, .xls, .ods, .csv"),
    }
    rules = (
        f'{at}{{font-size:0}} {at}::after{{content:"{text}";font-size:.875rem}}' for at, text in words.items()
    )
    st.html(f"<style>{''.join(rules)}</style>")


def uploader() -> list[Any]:
    """The box for files. It empties itself once they have been taken."""
    translate_uploaders()
    return st.file_uploader(
        tr(
            "A workbook, or CSV files. Today's orders alone will do, once clients and trucks are saved.",
            "Uma planilha, ou arquivos CSV. Com clientes e caminhões já salvos, bastam os pedidos de hoje.",
        ),
        type=[*SUFFIXES, ".json"],
        accept_multiple_files=True,
        key=f"day_upload.files.{st.session_state.get('day_upload.taken', 0)}",
    )


def take(uploads: list[Any]) -> bool:
    """Make the files the current day. If they have faults, list those and give `False`."""
    if not uploads:
        return True
    latest = {upload.name: upload for upload in uploads}  # a mended file takes the place of the faulty one
    files = [File(name, upload.getvalue()) for name, upload in latest.items()]
    try:
        with st.spinner(tr("Reading…", "Lendo…")):
            reading, onto = _read(files)
    except InputError as error:
        _explain(error)
        return False
    draft = day_editor.start(_named(reading, files))
    st.session_state["day_upload.taken"] = st.session_state.get("day_upload.taken", 0) + 1
    st.session_state["day_upload.last"] = draft.serial, [file.name for file in files], reading.kept, onto
    st.rerun()


def _is_sample(scenario: Scenario) -> bool:
    return any(scenario is state.sample(name)[0] for name in sample_days())


def _days_to_complete() -> list[Scenario]:
    """Where missing tables come from: the current day, but the last one saved before a sample."""
    current, saved = state.current_day(), state.store().days()
    return [state.store().scenario(saved[0].digest), current] if saved and _is_sample(current) else [current]


def _read(files: list[File]) -> tuple[Reading, Scenario]:
    errors = []
    for onto in _days_to_complete():
        try:
            return read(files, onto), onto
        except InputError as error:
            errors.append(error)
    raise errors[0]


def _named(reading: Reading, files: list[File]) -> Reading:
    """Every morning's file may be called pedidos.xlsx, so a day named after its file also gets the date."""
    if not reading.from_tables or reading.scenario.name != Path(files[0].name).stem:
        return reading
    today = datetime.date.today().strftime(tr("%Y-%m-%d", "%d/%m/%Y"))
    stem = reading.scenario.name[:150] if len(files) == 1 else tr("Day", "Dia")
    return replace(reading, scenario=reading.scenario.model_copy(update={"name": f"{stem} · {today}"}))


def _explain(error: InputError) -> None:
    st.markdown(
        tr(
            "**Nothing was changed: {n:,} thing(s) to fix.** Mend the file, save it and drop it here again.",
            "**Nada foi alterado: {n:,} ponto(s) a corrigir.** Ajuste o arquivo, salve e envie de novo.",
            n=len(error.faults),
        )
    )
    show_faults(error)


def say_what_was_read(draft: day_editor.Draft) -> None:
    serial, names, kept, onto = st.session_state.get("day_upload.last", (None, (), (), None))
    if serial != draft.serial:
        return
    done = tr("Read {files}.", "Lido: {files}.", files=md(", ".join(names)))
    if not kept:
        st.success(done, icon=":material/check_circle:")
        return
    values = {"tables": ", ".join(map(str, kept)), "name": md(onto.name)}
    if _is_sample(onto):
        rest = tr(
            "Still those of the **synthetic sample** “{name}”: {tables}. Send yours, or edit them below.",
            "Ainda vêm do **exemplo sintético** “{name}”: {tables}. Envie os seus, ou edite abaixo.",
            **values,
        )
        st.warning(f"{done} {rest}", icon=":material/warning:")
    else:
        rest = tr("Kept from “{name}”: {tables}.", "Mantidos de “{name}”: {tables}.", **values)
        st.success(f"{done} {rest}", icon=":material/check_circle:")
