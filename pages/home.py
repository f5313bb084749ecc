"""Start: the way through the product, and the latest plan."""

from brvrp import ui

ui.header("brvrp")
run = ui.pick_run()
ui.figure_cards(run.figures, run.scenario.unit_litres)
