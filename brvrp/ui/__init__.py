"""What the dashboard's pages share. A page starts with `ui.header`:

    from brvrp import ui

    ui.header(tr("Plan", "Plano"), tr("One line on what the page is for.", "..."))
    run = ui.pick_run()
    ui.figure_cards(run.figures, run.scenario.unit_litres)
    ui.show_map(some_map(run.scenario, ui.report(run)))

An `InputError` that a page lets through is shown as its faults.
"""

from brvrp.ui.pages import fragment, go, header, link
from brvrp.ui.pickers import choice, pick_day, pick_run, pick_two_runs, run_label
from brvrp.ui.progress import watch_job
from brvrp.ui.safe import md, show_faults
from brvrp.ui.state import (
    current_day,
    current_settings,
    jobs,
    report,
    set_current_day,
    set_current_settings,
    store,
)
from brvrp.ui.widgets import cards, figure_cards, show_chart, show_map, show_table
from brvrp.views.cards import Card

__all__ = [
    "Card", "cards", "choice", "current_day", "current_settings", "figure_cards", "fragment", "go", "header",
    "jobs", "link", "md", "pick_day", "pick_run", "pick_two_runs", "report", "run_label", "set_current_day",
    "set_current_settings", "show_chart", "show_faults", "show_map", "show_table", "store", "watch_job",
]  # fmt: skip
