"""Choosing what a sweep varies."""

import streamlit as st

from brvrp.runs.experiments.design import DEFAULT_AXES, Days
from brvrp.runs.experiments.parameters import MOST_POINTS, PARAMETERS, spaced
from brvrp.text import tr
from brvrp.ui.experiments.keeping import kept, worded
from brvrp.ui.inputs import number_box
from brvrp.views.experiments.summary import parameter_name, parameter_value


def pick_axes(days: Days) -> tuple[dict[str, list[float]], int | None]:
    """Each parameter's values, and the number of points to sample, or `None` for a grid."""
    left, middle, right = st.columns([4, 1, 1], vertical_alignment="bottom")
    names = left.multiselect(
        tr("Parameters to vary", "Parâmetros a variar"),
        list(PARAMETERS),
        format_func={name: parameter_name(name) for name in PARAMETERS}.__getitem__,
        placeholder=tr("Choose at least one", "Escolha ao menos um"),
        help=tr(
            "Fewer or more trucks keep the fleet's mix of sizes. Varying a limit that is off turns it on.",
            "Menos ou mais caminhões mantêm a proporção de tamanhos da frota. Variar um limite desligado o "
            "liga.",
        ),
        **worded("sweep.parameters", list(DEFAULT_AXES)),
    )
    sampling = middle.toggle(
        tr("Sample", "Amostrar"),
        help=tr(
            "Spread a fixed number of points over the ranges, instead of trying every combination. "
            "It suits three or more parameters.",
            "Espalha um número fixo de pontos pelas faixas, em vez de testar todas as combinações. "
            "Convém a três ou mais parâmetros.",
        ),
        **kept("sweep.sampling"),
    )
    samples = None
    if sampling:
        explained = tr("How many points to draw.", "Quantos pontos sortear.")
        label = tr("Points", "Pontos")
        with right:
            samples = number_box(label, 2, MOST_POINTS, 30, help=explained, key="sweep.samples")
    return {name: _pick_values(name, days, sampling) for name in names}, samples


def _pick_values(name: str, days: Days, sampling: bool) -> list[float]:
    low, high = map(float, (PARAMETERS[name].low, PARAMETERS[name].high))
    key = f"sweep.{name}"
    if name == "trucks" and days:  # around the fleet that there is
        fleet = max(len(day.trucks) for day in days.values())
        low, high, key = float(round(0.75 * fleet)), float(round(1.25 * fleet)), f"{key}.{fleet}"
    if name == "bays" and (bays := max((day.base.bays or 0 for day in days.values()), default=0)):
        low, high, key = float(max(bays - 2, 1)), float(bays + 2), f"{key}.{bays}"
    title, first, last, count, shown = st.columns([1.5, 1, 1, 1, 1.5], vertical_alignment="bottom")
    title.markdown(f"**{parameter_name(name)}**")
    with first:
        low = number_box(tr("From", "De"), 0.0, 1e9, low, key=f"{key}.low")
    with last:
        high = number_box(tr("To", "Até"), 0.0, 1e9, high, key=f"{key}.high")
    if sampling:
        return [low, high]
    explained = tr("Evenly spaced, both ends included.", "Igualmente espaçados, incluindo os extremos.")
    with count:
        steps = number_box(tr("Values", "Valores"), 1, 50, 3, help=explained, key=f"{key}.steps")
    values = sorted(set(spaced(name, low, high, steps)))
    shown.caption("  ·  ".join(map(parameter_value, values)))
    return values
