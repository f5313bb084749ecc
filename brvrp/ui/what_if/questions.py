"""Putting a question: the days, the changes a row each, and the time that the answer will take."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from uuid import uuid4

import streamlit as st

from brvrp import ui
from brvrp.model import Settings
from brvrp.runs.experiments.cases import MOST_CASES, PAIRS, Wish, against_today, default_seconds, seeds_for
from brvrp.runs.experiments.changes import LIMITS
from brvrp.runs.experiments.conclusions import DAYS_TO_GENERALISE
from brvrp.runs.experiments.design import Days, Design
from brvrp.runs.experiments.fleet_search import PAIRS_A_FLEET, TARGET, first_step
from brvrp.runs.experiments.fleets import layout, working
from brvrp.runs.experiments.stored import Experiments
from brvrp.text import Text, language, number, tr
from brvrp.ui import say
from brvrp.ui.experiments.forms import offer, pick_days
from brvrp.ui.inputs import bound, number_box, refused, take_in
from brvrp.ui.offers import fill_is_open, offer_min_fill
from brvrp.views.experiments.cases import CHANGES, compartments_text
from brvrp.views.experiments.differences import letter

_HINTS = {
    "trucks": Text("+2 or -2", "+2 ou -2"),
    "open": Text("Patos/PB", "Patos/PB"),
    "demand": Text("+10% or -10%", "+10% ou -10%"),
    "bays": Text("8 or +1", "8 ou +1"),
    "load_minutes": Text("30 or -10 (min)", "30 ou -10 (min)"),
    "max_day": Text("13:00 or +1:00", "13:00 ou +1:00"),
    "nights": Text("0, 1 or 2", "0, 1 ou 2"),
    "lim_max": Text("8", "8"),
    "lim_min": Text("2.5", "2,5"),
    "amt": Text("40 (km)", "40 (km)"),
}
_NEW_TYPE = "new"


@dataclass
class _Row:
    """One change, as it stands in its boxes."""

    name: str = "trucks"
    base: str = ""
    value: str = ""
    type: str = ""
    compartments: str = ""
    key: str = field(default_factory=lambda: uuid4().hex)

    def wish(self) -> Wish | None:
        """`None` until it is filled in."""
        if self.name == "close":
            return Wish("close", "", self.base) if self.base else None
        value, type = self.value.strip(), self.compartments.strip() if self.type == _NEW_TYPE else self.type
        if not value or (self.name == "trucks" and self.type and not type):
            return None
        base = "" if self.name in (*LIMITS, "open") else self.base
        return Wish(self.name, base, f"{value}x{type}" if self.name == "trucks" and type else value)


def cases(stored: Experiments) -> None:
    days, settings, runs = _days_and_budget("cases", PAIRS)
    table: list[list[_Row]] = st.session_state.setdefault("what_if.cases", [[_Row()]])
    for place, rows in enumerate(table, 1):
        with st.container(border=True, horizontal=True, wrap=False):
            st.markdown(f"#### {letter(place)}", width=28)
            with st.container(gap="xsmall"):
                _edit(rows, days, partial(_tidy, table))
    st.button(
        tr("Add a case", "Adicionar um caso"), icon=":material/add:", disabled=len(table) >= MOST_CASES,
        on_click=_then(lambda: table.append([_Row()])),
    )  # fmt: skip
    wishes = [_wishes(rows) for rows in table]
    if None in wishes:
        return _ask_to_fill_in()
    _offer(stored, days, lambda: against_today(days, list(filter(None, wishes)), settings, runs=runs))


def fleet(stored: Experiments) -> None:
    days, settings, runs = _days_and_budget("fleet", PAIRS_A_FLEET)
    label = tr("Litres to deliver (%)", "Litros a entregar (%)")
    target = number_box(label, 2.0, 100.0, TARGET, key="what_if.fleet.target", width=200)
    say.caption(
        "The search halves the range of sizes at each step, and keeps the trucks that did most. Add changes "
        "to search under them, such as a new base or more demand.",
        "A cada passo a busca divide ao meio a faixa de tamanhos, e fica com os caminhões que mais renderam. "
        "Adicione mudanças para buscar com elas, como uma nova base ou mais demanda.",
    )
    rows: list[_Row] = st.session_state.setdefault("what_if.fleet", [])
    if rows:
        with st.container(border=True, gap="xsmall"):
            _edit(rows, days, lambda: None)
    else:
        add = _then(lambda: rows.append(_Row("demand")))
        st.button(tr("Add a change", "Adicionar uma mudança"), icon=":material/add:", on_click=add)
    if (case := _wishes(rows)) is None:
        return _ask_to_fill_in()
    _offer(stored, days, lambda: first_step(days, target, settings, case=case, runs=runs))


def _days_and_budget(form: str, pairs: int) -> tuple[Days, Settings, int | None]:
    left, middle, right = st.columns([4, 1, 1])
    with left:
        days = pick_days("what_if")
    if not days:
        say.info("Choose at least one day.", "Escolha ao menos um dia.")
        st.stop()
    with middle:
        explained = tr("Runs on each day, alike for every case.", "Execuções por dia, iguais em todo caso.")
        label, usual = tr("Seeds", "Sementes"), f"{seeds_for(days, None, pairs)} (auto)"
        runs = number_box(label, 1, 1000, None, empty=usual, help=explained, key=f"what_if.{form}.seeds")
    with right:
        label, usual = tr("Seconds a run", "Segundos por execução"), f"{default_seconds(days)} (auto)"
        seconds = number_box(label, 0.1, 3600.0, None, empty=usual, key=f"what_if.{form}.seconds")
    if len(days) < DAYS_TO_GENERALISE:
        say.caption(
            "Choose three days or more for an answer that holds on other days. Save them on Your own day.",
            "Escolha três dias ou mais para que a resposta valha em outros. Salve-os em Seu próprio dia.",
        )
    return days, ui.current_settings().replace(solver="hybrid", seconds=seconds, iterations=None), runs


def _offer(stored: Experiments, days: Days, make: Callable[[], Design]) -> None:
    if day := next(filter(fill_is_open, days.values()), None):
        return offer_min_fill(day)
    if not refused(f"what_if.{st.query_params.get('view', 'cases')}"):
        offer(stored, days, make)
    say.caption(
        "Today is each day as it is, under the settings of the Cut factor and Run pages.",
        "Hoje é cada dia como ele é, com as configurações das páginas Fator de corte e Executar.",
    )


def _wishes(rows: list[_Row]) -> list[Wish] | None:
    wishes = [row.wish() for row in rows]
    return None if None in wishes else list(filter(None, wishes))


def _ask_to_fill_in() -> None:
    say.info(
        "Fill in each change, and press Enter. A sign adds to what there is today, or takes from it.",
        "Preencha cada mudança e tecle Enter. Um sinal soma ao que há hoje, ou subtrai.",
    )


def _tidy(table: list[list[_Row]]) -> None:
    table[:] = [rows for rows in table if rows] or [[_Row()]]


def _then(*actions: Callable[[], object]) -> Callable[[], None]:
    """A button's callback, which first takes in what was just typed."""

    def act() -> None:
        for action in (take_in, *actions):
            action()

    return act


def _edit(rows: list[_Row], days: Days, removed: Callable[[], None]) -> None:
    bases = {base.id: base.label for day in days.values() for base in day.bases}
    opened = {town: town for row in rows if row.name == "open" and (town := row.value.strip())}
    for row in rows:
        with st.container(horizontal=True, vertical_alignment="bottom", wrap=False, gap="xsmall"):
            with st.container(horizontal=True, gap="xsmall"):
                _boxes(row, bases if row.name == "close" else bases | opened, days)
            st.button(
                "", icon=":material/add:", key=f"what_if.add.{row.key}",
                help=tr("Add a change to this case", "Adicionar uma mudança a este caso"),
                on_click=_then(lambda: rows.append(_Row())),
            )  # fmt: skip
            st.button(
                "", icon=":material/delete:", key=f"what_if.remove.{row.key}", help=tr("Remove", "Remover"),
                on_click=_then(partial(rows.remove, row), removed),
            )  # fmt: skip


def _boxes(row: _Row, bases: dict[str, str], days: Days) -> None:
    def choose(name: str, label: str, options: dict[str, str], width: int) -> None:
        if getattr(row, name) not in options:
            setattr(row, name, "")
        key = f"what_if.{row.key}.{name}"
        ui.choice(label, options, getattr(row, name), partial(setattr, row, name), key=key, width=width)

    def write(name: str, label: str, hint: object, width: int) -> None:
        kept = bound(
            f"what_if.{row.key}.{name}.{language()}", getattr(row, name), partial(setattr, row, name), "value"
        )
        st.text_input(label, placeholder=str(hint), autocomplete="off", width=width, **kept)

    choose("name", tr("Change", "Mudança"), {name: str(words) for name, words in CHANGES.items()}, 185)
    if row.name == "open":
        return write(
            "value",
            tr("Town, or latitude and longitude", "Cidade, ou latitude e longitude"),
            _HINTS["open"],
            320,
        )
    if row.name == "close":
        return choose("base", "Base", {"": tr("Choose one", "Escolha uma"), **bases}, 175)
    if row.name not in LIMITS:
        choose("base", "Base", {"": tr("All", "Todas"), **bases}, 175)
    write("value", tr("Value", "Valor"), _HINTS[row.name], 130)
    if row.name == "trucks":
        types = sorted({layout(t) for day in days.values() for t in working(day)}, key=lambda t: (-sum(t), t))
        named = {
            "+".join(f"{size:.15g}" for size in sizes): f"{number(sum(sizes))} L ({compartments_text(sizes)})"
            for sizes in types
        }
        others = {"": tr("The fleet's mix", "Como a frota"), **named, _NEW_TYPE: tr("Another…", "Outro…")}
        choose("type", tr("Type", "Tipo"), others, 240)
        if row.type == _NEW_TYPE:
            write("compartments", tr("Compartments (m³)", "Compartimentos (m³)"), "10+10+5+5", 185)
