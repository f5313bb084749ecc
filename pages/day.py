"""Day."""

from brvrp import ui

ui.header("Day")
ui.pick_day()
ui.pick_two_runs()
