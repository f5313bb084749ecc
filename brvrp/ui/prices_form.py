"""Entering a day's prices, in text boxes: a number box drops the decimal mark that is not the browser's."""

import re
from collections.abc import Iterable
from typing import Any

import pandas as pd
import streamlit as st

from brvrp.model import Fault, InputError, Scenario, TruckCost
from brvrp.runs.prices import at_prices_of, has_prices, save_prices
from brvrp.text import Text, language, tr
from brvrp.ui import day_kept, state
from brvrp.ui.safe import show_faults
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
    for thousands, point in (".,", ",.") if language() == "pt" else (",.", ".,"):
        grouped = rf"[1-9][0-9]{{0,2}}([{thousands}][0-9]{{3}})+"
        fits = re.fullmatch(rf"(?=.*[0-9])({grouped}|[0-9]*)([{point}][0-9]*)?", text)
        if fits and (amount := float(text.replace(thousands, "").replace(point, "."))) <= MOST:
            return amount
    raise InputError.of(
        "{place}: write a number from 0 to {most:,.0f}, such as 0.45, not {text!r}",
        "{place}: escreva um número de 0 a {most:,.0f}, como 0,45, e não {text!r}",
        place=", ".join(map(str, place)),
        most=MOST,
        text=text[:40],
    )


def _written(amount: float | None) -> str:
    if amount is None:
        return ""
    text = f"{amount:.10f}".rstrip("0").rstrip(".")
    text += "0" * (text[-4:-3] == ".")  # three decimals could be read as thousands
    return text.replace(".", "," if language() == "pt" else ".")


def _save(day: Scenario, priced: Scenario) -> None:
    """The fleet kept for each morning follows, and so does the current day if it is this one."""
    save_prices(state.store(), day, priced)
    if not is_synthetic(day):
        day_kept.amend(day, lambda kept: at_prices_of(kept, priced))
    current = state.current_day()
    if current.name == day.name and at_prices_of(current.replace(driver=day.driver), day) == day:
        state.set_current_day(at_prices_of(current, priced))
    st.session_state["prices.saved"] = True
    st.rerun()


def confirm_saving() -> None:
    if st.session_state.pop("prices.saved", False):
        st.toast(tr("Prices saved with the day.", "Preços salvos com o dia."), icon=":material/check:")


def _key(day: Scenario) -> str:
    """The boxes start afresh with another day, other prices or another language."""
    return f"prices.{hash((day, day.freight_rate, str(day.shares)))}.{language()}"


def _rate_box(day: Scenario, key: str) -> str:
    return st.text_input(
        str(RATE),
        _written(day.freight_rate),
        placeholder=tr("optional, such as 0.45", "opcional, ex.: 0,45"),
        help=tr(
            "The pay for each 1,000 L delivered, per km from the base to the client. Saved with the day.",
            "O valor pago por 1.000 L entregues, por km da base até o cliente. Fica salvo com o dia.",
        ),
        key=key,
    )


def rate_box(day: Scenario) -> None:
    """The freight rate alone, saved as soon as it is entered."""
    key = f"{_key(day)}.alone"
    typed = _rate_box(day, key)
    try:
        rate = amount_in(typed, RATE)
    except InputError as error:
        return show_faults(error)
    if typed != _written(day.freight_rate) and rate != day.freight_rate:
        _save(day, day.replace(freight_rate=rate))


def show(day: Scenario, *, rate: bool = True) -> None:
    """The trucks' costs and the carriers' shares, with the freight rate unless the page has its box."""
    key = _key(day)
    with st.form(key, border=False):
        boxes = iter(st.columns([3, 2.4, 2.4, 2.4, 1.9] if rate else 4, vertical_alignment="bottom"))
        typed_rate = _written(day.freight_rate)
        if rate:
            with next(boxes):
                typed_rate = _rate_box(day, f"{key}.rate")
        for_all = {
            part: next(boxes).text_input(**_box_for_all(day, part), key=f"{key}.{part}") for part in COSTS
        }
        saving = next(boxes).form_submit_button(tr("Save", "Salvar"), type="primary", icon=":material/save:")
        faults = st.container()
        left, right = (st.container(), st.container()) if rate else st.columns([5, 3])
        with left:
            costs = _editor(_cost_table(day), 2, f"{key}.costs")
            st.caption(
                tr(
                    "A box above sets every truck, and a cell sets one. Cells can be pasted from Excel.",
                    "As caixas acima valem para todos; a célula, para um caminhão. Dá para colar do Excel.",
                )
            )
        with right:
            shares = _editor(_share_table(day), 1, f"{key}.shares")
            st.caption(
                tr(
                    "In any unit. Left empty, each carrier is due its part of the fleet's capacity.",
                    "Em qualquer unidade. Em branco, a cota é a parte de cada uma na capacidade da frota.",
                )
            )
    if saving:
        try:
            priced = priced_day(day, typed_rate, for_all, costs, shares)
        except InputError as error:
            with faults:
                return show_faults(error)
        _save(day, priced)


def offer_illustrative(day: Scenario) -> None:
    """For a synthetic day with no freight rate: a button that fills in the prices that it lacks."""
    if day.freight_rate or not is_synthetic(day):
        return
    if st.button(tr("Try illustrative prices", "Testar com preços ilustrativos"), icon=":material/payments:"):
        trucks = (
            day.trucks
            if has_prices(day)
            else [
                truck.replace(
                    cost=TruckCost(
                        day=round(300 + 0.014 * truck.capacity),
                        trip=40,
                        km=round(2.4 + 7e-5 * truck.capacity, 2),
                    )
                )
                for truck in day.trucks
            ]
        )
        _save(day, day.replace(trucks=trucks, freight_rate=0.7))


def _cost(day: Scenario, part: str) -> list[str]:
    return [_written(getattr(truck.cost, part, None)) for truck in day.trucks]


def _common(day: Scenario, part: str) -> str:
    values = set(_cost(day, part))
    return values.pop() if len(values) == 1 else ""


def _box_for_all(day: Scenario, part: str) -> dict:
    varies = len(set(_cost(day, part))) > 1
    return {
        "label": tr("Cost: {part}", "Custo: {part}", part=COSTS[part]),
        "value": _common(day, part),
        "placeholder": tr("varies by truck", "varia por caminhão") if varies else tr("every truck", "todos"),
    }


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
                _written((day.shares or {}).get(n)) for n in _carriers(day)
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
            untouched = cell == _written(getattr(truck.cost, part, None))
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
