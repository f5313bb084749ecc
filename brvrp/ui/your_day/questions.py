"""Asking what the files leave open: each column's meaning, the date, the base, the statuses and the fuels."""

import datetime
import re
from functools import partial
from pathlib import Path
from typing import Any

import streamlit as st

from brvrp.io import File, Profiles
from brvrp.io.sheets.columns import TABLE_TITLES
from brvrp.io.sheets.fuels import usual_density
from brvrp.io.sheets.inspection import SheetView
from brvrp.io.sheets.shapes.selection import unlikely
from brvrp.io.sheets.times import date_text
from brvrp.io.sheets.words import fold
from brvrp.io.sheets.writing import lookup_tables
from brvrp.io.tables import csv_bytes
from brvrp.model import Fault, InputError
from brvrp.text import language, tr
from brvrp.ui import day_account, say
from brvrp.ui.inputs import bound, choice, number_box, refused
from brvrp.ui.safe import md, show_faults
from brvrp.ui.your_day.intake import Intake, without_hints
from brvrp.views import labels

MOST_BOXES = 60
"""Columns of a sheet, or names of products, that get a box each."""
MOST_UNKNOWN = 4
"""Statuses that are asked about at a time."""
ROWS_SHOWN = 3
BOX_WIDTH = 158

_DENSITIES_FILE = "densidades (brvrp).csv"


def ask(intake: Intake) -> bool:
    """The questions, over what the answers so far give. True once the planner accepts that."""
    look = intake.look
    if look.dates and look.date and (doubt := unlikely(look.date)):
        show_faults([Fault(doubt)], warning=True)
    _unknown_statuses(intake)
    for sheet in look.sheets:
        _sheet(intake, sheet)
    with st.container(horizontal=True, gap="large"):
        _date(intake)
        _base(intake)
        _statuses(intake)
    if look.products:
        _fuels(intake)
    if any(sheet.grid.hidden_rows or sheet.grid.struck for sheet in look.sheets):
        _marked_rows(intake)
    if any("has no density" in fault.cause.en for fault in look.faults):
        _densities(intake)
    if look.reading:
        day_account.show(look.reading.accounts)
    elif intake.questions or intake.reviewing:
        asked = [fault for fault in look.faults if fault.cause in look.questions]
        show_faults(without_hints(asked), warning=True)
        show_faults(without_hints(fault for fault in look.faults if fault not in asked))
    return _accept(intake)


def _key(intake: Intake, *parts: object) -> str:
    return ".".join(map(str, ("questions", intake.serial, *parts, language())))


def _sheet(intake: Intake, sheet: SheetView) -> None:
    label, doubts = sheet.label, intake.doubts(sheet.label)
    tables = {"": tr("nothing: ignore it", "nada: ignorar")} | {k: str(t) for k, t in TABLE_TITLES.items()}
    with st.expander(md(label), expanded=doubts is not None or intake.reviewing, key=_key(intake, label)):
        with st.container(horizontal=True, vertical_alignment="bottom"):
            choice(
                tr("This table holds", "Esta tabela traz"), tables, sheet.table or "",
                lambda table: intake.say_table(sheet, table=table or None),
                key=_key(intake, label, "table"), width=BOX_WIDTH,
            )  # fmt: skip
            number_box(
                tr("Row of the titles", "Linha dos títulos"), 1, 1000, sheet.header_row,
                key=_key(intake, label, "header"), change=partial(_say_header, intake, sheet),
                width=BOX_WIDTH,
            )  # fmt: skip
            if sheet.missing:
                names = ", ".join(map(str, sheet.missing))
                say.text(
                    ":red[**Which column is: {names}?**]", ":red[**Qual coluna é: {names}?**]", names=names
                )
        with st.container(horizontal=True):
            for index in range(min(len(sheet.columns), MOST_BOXES)):
                _column(intake, sheet, index, sheet.columns[index].title in (doubts or ()))


def _say_header(intake: Intake, sheet: SheetView, row: int) -> None:
    try:
        intake.say_table(sheet, header_row=row)
    except InputError as error:
        st.toast(md(error), icon=":material/error:")


def _column(intake: Intake, sheet: SheetView, index: int, guessed: bool) -> None:
    column = sheet.columns[index]
    options = {key: str(name) for key, name in sheet.choices.items()}
    with st.container(width=BOX_WIDTH, gap="xxsmall"):
        title = md(labels.shortened(column.title, 14 if guessed else 22))
        doubt = tr(" :orange-badge[check]", " :orange-badge[confira]") * guessed
        choice(
            f"**{title}**{doubt}", options, column.key,
            lambda key: intake.say_column(sheet, column.title, key),
            key=_key(intake, sheet.label, "column", index), disabled=not sheet.table,
            help=md(column.title) if len(column.title) > 14 else None,
        )  # fmt: skip
        cells = (row[index] if index < len(row) else "" for row in sheet.rows[:ROWS_SHOWN])
        st.caption("  \n".join(md(labels.shortened(cell, 22)) or "·" for cell in cells))


def _field(intake: Intake, name: str, value: object, given_as: str = "") -> dict[str, Any]:
    """Binds a widget to the profile's field of this name."""
    return bound(_key(intake, name), value, lambda answer: intake.change(**{name: answer}), given_as)


def _pills(intake: Intake, name: str, label: str, options: dict, value: object) -> None:
    value = value if value in options else None
    binding = _field(intake, name, value, "default")
    st.pills(label, list(options), format_func=options.__getitem__, required=value is not None, **binding)


def _date(intake: Intake) -> None:
    look = intake.look
    if not look.dates and "orders" in intake.tables:  # it decides which orders were released the day before
        label, form = tr("The day to plan", "O dia a planejar"), tr("YYYY-MM-DD", "DD/MM/YYYY")
        st.date_input(label, None, format=form, width=BOX_WIDTH, **_field(intake, "date", look.date))
    elif look.dates:
        dates = {
            date: f"{date_text(date)} ({rows})" for date, rows in sorted(look.dates.items())[-MOST_BOXES:]
        }
        with st.container(width="content", gap="xxsmall"):
            label = tr("The day to plan (rows)", "O dia a planejar (linhas)")
            _pills(intake, "date", label, dates, look.date)
            if len(dates) > 1:
                say.caption("For a week, choose its first day.", "Para uma semana, escolha o primeiro dia.")


def _base(intake: Intake) -> None:
    """A day with several bases plans them all, unless one is picked."""
    look = intake.look
    bases = {name: f"{md(name)} ({rows})" for name, rows in list(look.bases.items())[:MOST_BOXES]}
    label = tr("The base (rows)", "A base (linhas)")
    if len(bases) > 1 and (len(intake.onto.bases) > 1 or "base" in intake.tables):
        options = {"": tr("All bases", "Todas as bases")} | bases
        picked = look.profile.base if look.profile.base in bases else look.base if look.base in bases else ""
        binding = bound(
            _key(intake, "base"), picked, lambda name: intake.change(base=name or None), "default"
        )
        st.pills(label, list(options), format_func=options.__getitem__, required=True, **binding)
    elif bases:
        _pills(intake, "base", label, bases, look.base)


def _unknown_statuses(intake: Intake) -> None:
    """Each needs an answer of its own, and then joins the others."""
    unknown = [(name, one.rows) for name, one in intake.look.statuses.items() if one.kept is None]
    for name, rows in unknown[:MOST_UNKNOWN]:
        with st.container(horizontal=True, vertical_alignment="center", border=True):
            say.text(
                "Are the rows with the status **{name}** ({n:,}) to be planned?",
                "As linhas com a situação **{name}** ({n:,}) entram no plano?",
                n=rows,
                name=name,
            )
            for kept, label in ((True, tr("Plan them", "Entram")), (False, tr("Leave out", "Ficam de fora"))):
                answer = partial(_update, intake, "statuses", name, kept)
                st.button(label, key=_key(intake, "status", name, kept), on_click=answer)


def _update(intake: Intake, table: str, name: str, answer: object) -> None:
    intake.answer(intake.look.profile.updated(**{table: {name: answer}}))


def _statuses(intake: Intake) -> None:
    known = [(name, one) for name, one in intake.look.statuses.items() if one.kept is not None]
    if not (statuses := dict(known[:MOST_BOXES])):
        return

    def choose(kept: list[str]) -> None:
        intake.answer(intake.look.profile.updated(statuses={name: name in kept for name in statuses}))

    st.pills(
        tr("The statuses to keep (rows)", "As situações que entram (linhas)"),
        list(statuses),
        selection_mode="multi",
        format_func=lambda name: f"{md(name) or tr('empty', 'em branco')} ({statuses[name].rows})",
        **bound(
            _key(intake, "statuses", len(statuses)),
            [name for name, one in statuses.items() if one.kept],
            choose,
            "default",
        ),
    )


def _marked_rows(intake: Intake) -> None:
    boxes = {
        "skip_hidden": tr("Leave out hidden and filtered rows", "Ignorar linhas ocultas e filtradas"),
        "skip_struck": tr("Leave out rows that are struck through", "Ignorar linhas tachadas"),
    }
    with st.container(horizontal=True, gap="medium"):
        for name, label in boxes.items():
            st.checkbox(label, **_field(intake, name, getattr(intake.look.profile, name), "value"))


def _fuels(intake: Intake) -> None:
    look = intake.look
    known = {p for truck in intake.onto.trucks for part in truck.compartments for p in part.products or ()}
    fuels = sorted({*look.products, *look.same_fuel.values(), *look.profile.products.values(), *known} - {""})
    options = {fuel: fuel for fuel in fuels} | {"": tr("no fuel: leave out", "não é combustível: ignorar")}
    title = tr("Which names mean the same fuel", "Quais nomes são o mesmo combustível")
    alike = bool(intake.first.same_fuel) or (not intake.saved and bool(look.profile.products))
    with (
        st.expander(title, expanded=alike or intake.reviewing, key=_key(intake, "fuels")),
        st.container(horizontal=True),
    ):
        for name, litres in list(look.products.items())[:MOST_BOXES]:
            choice(
                f"{md(name)} · {labels.litres(litres)}", options,
                look.profile.products.get(name, "" if name in look.no_fuel else name),
                partial(_update, intake, "products", name),
                key=_key(intake, "fuel", name), width=245,
            )  # fmt: skip


def _densities(intake: Intake) -> None:
    """For a weight limit, when the files have no such table. The answers join them as one more."""
    look, known = intake.look, intake.onto.densities or {}
    if any(sheet.table == "densities" and sheet.grid.file != _DENSITIES_FILE for sheet in look.sheets):
        return
    fuels = sorted(
        {look.profile.products.get(name, name) for name in look.products} - {"", *known, *look.no_fuel}
    )
    key = _key(intake, "densities")
    with st.form(key), st.container(horizontal=True, vertical_alignment="bottom"):
        typed = {
            fuel: number_box(
                f"{md(fuel)} (kg/L)",
                0.1,
                25.0,
                usual_density(fuel),
                key=f"{key}.{fuel}",
                empty="–",
                width=BOX_WIDTH,
            )
            for fuel in fuels[:MOST_BOXES]
        }
        sent = st.form_submit_button(tr("Use these densities", "Usar estas densidades"), type="primary")
        if sent and not refused(key):
            day = intake.onto.replace(densities=known | {fuel: n for fuel, n in typed.items() if n})
            others = [file for file in intake.files if file.name != _DENSITIES_FILE]
            intake.files = [*others, File(_DENSITIES_FILE, csv_bytes(lookup_tables(day)[0]))]
            intake.answer(look.profile)
            st.rerun()


def _accept(intake: Intake) -> bool:
    look, blocked = intake.look, intake.look.reading is None
    with st.container(horizontal=True, vertical_alignment="bottom"):
        name = st.text_input(
            tr("Remember these answers as", "Lembrar estas respostas como"),
            intake.saved or _free_name(intake),
            60,
            key=_key(intake, "name"),
            width=260,
        ).strip()
        profile = (
            look.profile.replace(date=_date_rule(intake))
            if len(look.dates) > 1 or look.profile.date
            else look.profile
        )
        remember = st.button(
            tr("Use and remember", "Usar e lembrar"), type="primary", disabled=blocked or not name
        )
        once = st.button(tr("Use this once", "Usar só desta vez"), disabled=blocked)
    if remember:
        intake.saved = Profiles().save(name, profile).name
    return remember or once


def _free_name(intake: Intake) -> str:
    """After the file of the orders, but for the date in its name."""
    files = [sheet.grid.file for sheet in intake.look.sheets if sheet.table == "orders"]
    stem = Path(next(filter(None, files), intake.files[0].name)).stem
    stem = re.sub(r"[\W\d_]+$", "", stem)[:50] or tr("orders", "pedidos")
    taken = {fold(profile.name) for profile in Profiles().all()}
    return next(
        name for name in (stem, *(f"{stem} {n}" for n in range(2, len(taken) + 3))) if fold(name) not in taken
    )


def _date_rule(intake: Intake) -> str | None:
    """How the date is chosen on later days. A rule is proposed only if it gives the date chosen now."""
    rules = {
        None: tr("ask me", "perguntar"),
        "today": tr("today's", "a de hoje"),
        "tomorrow": tr("tomorrow's", "a de amanhã"),
        "earliest": tr("the earliest", "a mais antiga"),
        "latest": tr("the latest", "a mais recente"),
    }
    look = intake.look
    ahead = (look.date - datetime.date.today()).days if look.date else -1
    proposed = (
        look.profile.date if isinstance(look.profile.date, str) else {0: "today", 1: "tomorrow"}.get(ahead)
    )
    options: list[str | None] = list(rules)
    return st.selectbox(
        tr("Next time, the date is", "Da próxima vez, a data é"), options, options.index(proposed),
        rules.__getitem__, key=_key(intake, "rule", look.date), width=200,
    )  # fmt: skip
