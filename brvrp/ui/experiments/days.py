"""Choosing the days of an experiment."""

import streamlit as st

from brvrp import ui
from brvrp.io.bundle import sample_days
from brvrp.model import Scenario
from brvrp.text import tr
from brvrp.ui import state
from brvrp.ui.experiments.keeping import kept


def pick_days(form: str, default: list[str] | None = None) -> dict[str, Scenario]:
    """Among the saved days, the samples and the current day, which is the default if none is given."""
    digests = {day.name: day.digest for day in ui.store().days()}
    samples = {name: state.sample(name) for name in sample_days() if name not in digests}
    digests |= {name: digest for name, (_, digest) in samples.items()}
    current = next((name for name, digest in digests.items() if digest == state.current_digest()), None)
    if current is None:
        current = f"{ui.current_day().name} *"
    chosen = st.multiselect(
        tr("Days", "Dias"),
        list(dict.fromkeys([current, *digests])),
        [name for name in default or () if name in digests] or [current],
        placeholder=tr("Choose at least one day", "Escolha ao menos um dia"),
        help=tr(
            "The sample days are synthetic. Days saved on the Your own day page are here too; * is not "
            "saved.",
            "Os dias de exemplo são sintéticos. Os salvos em Seu próprio dia também aparecem; * não está "
            "salvo.",
        ),
        **kept(f"{form}.days"),
    )

    def day(name: str) -> Scenario:
        if name == current:
            return ui.current_day()
        return samples[name][0] if name in samples else ui.store().scenario(digests[name])

    return {name: day(name) for name in chosen}
