"""Entering a day's prices: the tariff or a freight rate, the trucks' costs and the carriers' shares."""

from collections.abc import Iterable
from contextlib import suppress
from typing import Any

import pandas as pd
import streamlit as st

from brvrp.analysis.slips.limits import tariff_slips
from brvrp.io import File
from brvrp.io.sheets.columns import TARIFF
from brvrp.io.sheets.reading import read_grids
from brvrp.io.sheets.sources import SUFFIXES
from brvrp.io.sheets.writing import lookup_tables
from brvrp.io.tables import xlsx_bytes
from brvrp.model import Fault, InputError, Scenario, Truck, TruckCost
from brvrp.runs.prices import at_prices_of, has_prices, read_tariff, save_prices, store_at_prices
from brvrp.runs.register import Edit, merge, same_base
from brvrp.runs.store import Run
from brvrp.text import Text, language, read_number, tr, typed_number
from brvrp.ui import say, state
from brvrp.ui.safe import show_faults
from brvrp.ui.widgets import download
from brvrp.ui.your_day import editor
from brvrp.views import labels
from brvrp.views.names import is_synthetic

RATE = Text("Freight (R$ per m³·km)", "Frete (R$ por m³·km)")
COSTS = {
    "day": Text("R$ a day", "R$ por dia"),
    "trip": Text("R$ a trip", "R$ por viagem"),
    "km": Text("R$ a km", "R$ por km"),
}
MOST = 1e9


def amount_in(typed: object, *place: object) -> float | None:
    """Such as `0,45`, `R$ .50` or `1.250,00`. Only `1.250` and `1,250` depend on the language."""
    text = typed.strip().removeprefix("R$").removesuffix("%").strip() if isinstance(typed, str) else ""
    if not text:
        return None
    if (amount := read_number(text)) is not None and 0 <= amount <= MOST:
        return amount
    raise InputError.of(
        "{place}: write a number from 0 to {most:,.0f}, such as 0.45, not {text!r}",
        "{place}: escreva um número de 0 a {most:,.0f}, como 0,45, e não {text!r}",
        place=", ".join(map(str, place)),
        most=MOST,
        text=text[:40],
    )


def tried(run: Run) -> Scenario:
    """The run's day, at the prices that the reader is trying on it or on another plan of that day."""
    priced = st.session_state.get("prices.tried", {}).get(run.work)
    return at_prices_of(run.scenario, priced) if priced else run.scenario


def _take(day: Scenario, priced: Scenario, run: Run | None, lasting: bool = False) -> None:
    """On a run, prices are only tried. Otherwise `day` is the current one, and is saved with them."""
    if run:
        st.session_state.setdefault("prices.tried", {})[run.work] = priced
    else:
        save_prices(state.store(), day, priced)
        state.set_current_day(priced)
        if lasting:
            _keep(day, priced)
        say.after_rerun(tr("Prices saved with the day.", "Preços salvos com o dia."))
    st.rerun()


def _ask_to_keep(day: Scenario, key: str) -> bool:
    with suppress(InputError):  # the page of the register tells of a damaged one
        if not is_synthetic(day) and (kept := state.register().read()) and same_base(kept, day):
            label = tr(
                "Also in the register, for the next mornings", "Também no cadastro, para as próximas manhãs"
            )
            return st.checkbox(label, key=f"{key}.keep")
    return False


def _keep(day: Scenario, priced: Scenario) -> None:
    """Only the prices that were changed reach the register."""
    if kept := state.register().read():
        edit = Edit(at_prices_of(kept, day), at_prices_of(kept, priced), typed=True)
        if (lasting := merge(kept, [edit])) != kept:
            state.register().write(lasting)


def offer_to_store(run: Run, reference: Run | None) -> None:
    """While prices are being tried: says so, and stores the plans at those prices as new runs."""
    if (priced := tried(run)) is run.scenario:
        return
    with st.container(horizontal=True, vertical_alignment="center", border=True):
        said = tr(
            "**Trying prices.** Run #{id} keeps its own.",
            "**Simulação de preços.** A execução #{id} não muda.",
            id=str(run.id),
        )
        st.markdown(said, width="stretch")
        lasting = _ask_to_keep(priced, f"prices.{run.id}")
        storing = st.button(tr("Store as a new run", "Guardar como nova execução"), icon=":material/save:")
        leaving = st.button(tr("Discard", "Descartar"), type="tertiary")
    if storing:
        if reference:
            st.query_params["against"] = str(store_at_prices(reference, priced))
        st.query_params["run"] = id = str(store_at_prices(run, priced))
        if lasting:
            _keep(run.scenario, priced)
        say.after_rerun(tr("Stored as run #{id}.", "Guardada como execução #{id}.", id=id))
    if storing or leaving:
        del st.session_state["prices.tried"][run.work]
        st.rerun()


def _key(day: Scenario) -> str:
    """The boxes start afresh with another day, other prices or another language."""
    return f"prices.{hash((day, day.tariff, day.freight_rate, str(day.shares)))}.{language()}"


def _rate_box(day: Scenario, key: str) -> str:
    return st.text_input(
        str(RATE),
        typed_number(day.freight_rate),
        placeholder=tr("optional, such as 0.45", "opcional, ex.: 0,45"),
        help=tr(
            "The pay for each 1,000 L delivered, per km from the base to the client.",
            "O valor pago por 1.000 L entregues, por km da base até o cliente.",
        ),
        key=key,
    )


def rate_box(run: Run, carrier: str) -> None:
    """The freight rate alone, tried as soon as it is entered. It is shut to a carrier that has bands."""
    day = tried(run)
    if any(band.carrier in (carrier, "") for band in day.tariff):
        st.text_input(str(RATE), placeholder=tr("by the tariff", "pela tarifa"), disabled=True)
        return
    key = f"{_key(day)}.{run.id}.alone"
    typed = _rate_box(day, key)
    try:
        rate = amount_in(typed, RATE)
    except InputError as error:
        return show_faults(error)
    if typed != typed_number(day.freight_rate) and rate != day.freight_rate:
        _take(day, day.replace(freight_rate=rate), run)


def show(day: Scenario, run: Run | None = None) -> None:
    """The trucks' costs and the carriers' shares. To try them on a `run`, the rate has its own box."""
    key, rate = _key(day), run is None
    with st.form(key, border=False):
        boxes = iter(st.columns([3, 2.4, 2.4, 2.4, 1.9] if rate else 4, vertical_alignment="bottom"))
        typed_rate = typed_number(day.freight_rate)
        if rate:
            with next(boxes):
                typed_rate = _rate_box(day, f"{key}.rate")
        for_all = {part: _box_for_all(day, part, next(boxes), key) for part in COSTS}
        label = tr("Try", "Simular") if run else tr("Save", "Salvar")
        saving = next(boxes).form_submit_button(label, type="primary")
        lasting = not run and _ask_to_keep(day, key)
        faults = st.container()
        left, right = (st.container(), st.container()) if rate else st.columns([5, 3])
        with left:
            costs = _editor(_cost_table(day), 2, f"{key}.costs")
            say.caption(
                "A box above sets every truck, and a cell sets one. Cells can be pasted from Excel.",
                "As caixas acima valem para todos; a célula, para um caminhão. Dá para colar do Excel.",
            )
        with right:
            shares = _editor(_share_table(day), 1, f"{key}.shares")
            say.caption(
                "In any unit. Left empty, each carrier is due its part of the fleet's capacity.",
                "Em qualquer unidade. Em branco, a cota é a parte de cada uma na capacidade da frota.",
            )
    if saving:
        try:
            priced = priced_day(day, typed_rate, for_all, costs, shares)
        except InputError as error:
            with faults:
                return show_faults(error)
        _take(day, priced, run, lasting)


def show_tariff(day: Scenario, run: Run) -> None:
    """Every carrier's bands, to type or to read from a file, and to try on the run."""
    key, table = f"{_key(day)}.tariff", lookup_tables(day)[-1]
    with st.container(horizontal=True, vertical_alignment="center"):
        label = tr("The contract's table, as a sheet", "A tabela do contrato, em planilha")
        upload = st.file_uploader(label, type=SUFFIXES, key=f"{key}.file", label_visibility="collapsed")
        label = tr("Download as a sheet", "Baixar como planilha")
        download(label, lambda: xlsx_bytes([table]), tr("tariff.xlsx", "tarifa.xlsx"), type="tertiary")
    messages = st.container()
    with st.form(key, border=False):
        typed = editor.edit_table(TARIFF, editor.frame_of(TARIFF, table), f"{key}.bands")
        trying = st.form_submit_button(tr("Try", "Simular"), type="primary")
    reading = None
    try:
        if trying:
            reading = read_grids([editor.grid_of(TARIFF, typed)], day.name, day)
        elif upload:
            reading = read_tariff([File(upload.name, upload.getvalue())], day)
    except InputError as error:
        with messages:
            return show_faults(error)
    if reading and (tariff := reading.scenario.tariff) != day.tariff:
        st.session_state["prices.read"] = tariff, reading.notes
        _take(day, day.replace(tariff=tariff), run)
    tariff, notes = st.session_state.get("prices.read", ((), ()))
    show_faults([*notes * (tariff == day.tariff), *(slip.cause for slip in tariff_slips(day))], warning=True)


def offer_illustrative(day: Scenario, run: Run | None = None) -> None:
    """For a synthetic day with no freight rate: a button that fills in the prices that it lacks."""
    if day.tariff or day.freight_rate or not is_synthetic(day):
        return
    if st.button(tr("Try illustrative prices", "Testar com preços ilustrativos"), icon=":material/payments:"):
        trucks = day.trucks if has_prices(day) else list(map(_with_illustrative_cost, day.trucks))
        _take(day, day.replace(trucks=trucks, freight_rate=0.7), run)


def _with_illustrative_cost(truck: Truck) -> Truck:
    day, km = round(300 + 0.014 * truck.capacity), round(2.4 + 7e-5 * truck.capacity, 2)
    return truck.replace(cost=TruckCost(day=day, trip=40, km=km))


def _cost(day: Scenario, part: str) -> list[str]:
    return [typed_number(getattr(truck.cost, part, None)) for truck in day.trucks]


def _common(day: Scenario, part: str) -> str:
    values = set(_cost(day, part))
    return values.pop() if len(values) == 1 else ""


def _box_for_all(day: Scenario, part: str, column: Any, key: str) -> str:
    varies = len(set(_cost(day, part))) > 1
    empty = tr("varies by truck", "varia por caminhão") if varies else tr("every truck", "todos")
    label = tr("Cost: {part}", "Custo: {part}", part=COSTS[part])
    return column.text_input(label, _common(day, part), placeholder=empty, key=f"{key}.{part}")


def _cost_table(day: Scenario) -> pd.DataFrame:
    return pd.DataFrame(
        {
            tr("Truck", "Caminhão"): [f"{t.id} · {labels.litres(t.capacity)}" for t in day.trucks],
            tr("Carrier", "Transportadora"): [labels.carrier_name(truck.carrier) for truck in day.trucks],
            **{str(title): _cost(day, part) for part, title in COSTS.items()},
        },
        dtype=str,
    )


def _carriers(day: Scenario) -> list[str]:
    return sorted({truck.carrier or "" for truck in day.trucks}.union(day.shares or ()))


def _share_table(day: Scenario) -> pd.DataFrame:
    return pd.DataFrame(
        {
            tr("Carrier", "Transportadora"): list(map(labels.carrier_name, _carriers(day))),
            tr("Share agreed", "Cota combinada"): [
                typed_number((day.shares or {}).get(n)) for n in _carriers(day)
            ],
        },
        dtype=str,
    )


def _editor(table: pd.DataFrame, fixed: int, key: str) -> list[list[object]]:
    """Gives the cells that may be edited, row by row."""
    height: Any = "content" if len(table) <= 7 else 300
    edited = st.data_editor(
        table, hide_index=True, disabled=list(table)[:fixed], height=height, placeholder="", key=key
    )
    return edited.iloc[:, fixed:].to_numpy().tolist()


def priced_day(
    day: Scenario,
    rate: str,
    for_all: dict[str, str],
    costs: Iterable[list[object]],
    shares: Iterable[list[object]],
) -> Scenario:
    """The day with what was typed. A changed box replaces the cells of its column that were not changed."""
    faults: list[Fault] = []

    def read(typed: object, *place: object) -> float | None:
        try:
            return amount_in(typed, *place)
        except InputError as error:
            faults.extend(error.faults)
            return None

    freight_rate, trucks = read(rate, RATE), []
    boxes = {part: read(text, COSTS[part]) for part, text in for_all.items() if text != _common(day, part)}
    for truck, cells in zip(day.trucks, costs, strict=True):
        cost = {}
        for part, cell in zip(COSTS, cells, strict=True):
            untouched = cell == typed_number(getattr(truck.cost, part, None))
            cost[part] = boxes[part] if untouched and part in boxes else read(cell, truck.id, COSTS[part])
        given = {part: amount for part, amount in cost.items() if amount}
        trucks.append(truck.replace(cost=given or None))
    due = {
        carrier: amount
        for carrier, (cell,) in zip(_carriers(day), shares, strict=True)
        if (amount := read(cell, labels.carrier_name(carrier)))
    }
    if faults:
        raise InputError(faults)
    return day.replace(freight_rate=freight_rate, trucks=trucks, shares=due or None)
