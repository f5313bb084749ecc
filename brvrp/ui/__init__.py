"""What the dashboard's pages share. An `InputError` that a page lets through is shown as its faults."""

from brvrp.ui.inputs import choice
from brvrp.ui.pages import fragment, go, header, link
from brvrp.ui.pickers import pick_day, pick_run, pick_two_runs, run_label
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
from brvrp.ui.widgets import cards, download, figure_cards, file_name, show_chart, show_map, show_table
from brvrp.views.cards import Card

__all__ = [
    "Card", "cards", "choice", "current_day", "current_settings", "download", "figure_cards", "file_name",
    "fragment", "go", "header", "jobs", "link", "md", "pick_day", "pick_run", "pick_two_runs", "report",
    "run_label", "set_current_day", "set_current_settings", "show_chart", "show_faults", "show_map",
    "show_table", "store", "watch_job",
]  # fmt: skip
