"""Experiments: repeat the study, sweep the parameters, and read the results."""

from brvrp import ui
from brvrp.runs.experiments.stored import Experiments
from brvrp.text import tr
from brvrp.ui.experiments import address, forms, results

ui.header(
    tr("Experiments", "Experimentos"),
    tr(
        "Repeat the study on your days, or look for the parameters that suit your base.",
        "Repita o estudo com os seus dias ou procure os parâmetros que servem à sua base.",
    ),
)
stored = Experiments(ui.store())
{"results": results.show, "study": forms.study, "sweep": forms.sweep}[address.pick_view(stored)](stored)
