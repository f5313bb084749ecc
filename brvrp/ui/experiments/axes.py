"""Choosing what a sweep varies."""

import streamlit as st

from brvrp.runs.experiments.design import DEFAULT_AXES, Days
from brvrp.runs.experiments.parameters import MOST_POINTS, PARAMETERS, spaced
from brvrp.text import tr
from brvrp.ui.experiments.keeping import kept, worded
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
        samples = right.number_input(label, 2, MOST_POINTS, 30, 10, help=explained, **kept("sweep.samples"))
    return {name: _pick_values(name, days, sampling) for name in names}, samples


def _pick_values(name: str, days: Days, sampling: bool) -> list[float]:
    low, high = map(float, (PARAMETERS[name].low, PARAMETERS[name].high))
    key, step = f"sweep.{name}", 0.001 if high <= 0.01 else 0.05 if high <= 1 else 0.25 if high <= 5 else 1.0
    if name == "trucks" and days:  # around the fleet that there is
        fleet = max(len(day.trucks) for day in days.values())
        low, high, key = float(round(0.75 * fleet)), float(round(1.25 * fleet)), f"{key}.{fleet}"
    if name == "bays" and (bays := max((day.base.bays or 0 for day in days.values()), default=0)):
        low, high, key = float(max(bays - 2, 1)), float(bays + 2), f"{key}.{bays}"
    title, first, last, count, shown = st.columns([1.5, 1, 1, 1, 1.5], vertical_alignment="bottom")
    title.markdown(f"**{parameter_name(name)}**")
    low = first.number_input(tr("From", "De"), 0.0, None, low, step, "%g", **kept(f"{key}.low"))
    high = last.number_input(tr("To", "Até"), 0.0, None, high, step, "%g", **kept(f"{key}.high"))
    if sampling:
        return [low, high]
    explained = tr("Evenly spaced, both ends included.", "Igualmente espaçados, incluindo os extremos.")
    steps = count.number_input(tr("Values", "Valores"), 1, 50, 3, help=explained, **kept(f"{key}.steps"))
    values = sorted(set(spaced(name, low, high, steps)))
    shown.caption("  ·  ".join(map(parameter_value, values)))
    return values
