"""The answer to a what-if, as the page, the command and their files all give it."""

from dataclasses import dataclass, field

import pandas as pd
import plotly.graph_objects as go

from brvrp.io.tables import xlsx_bytes
from brvrp.runs.experiments.answers import Answer
from brvrp.runs.experiments.fleet_search import FleetSearch
from brvrp.runs.experiments.stored import Experiment
from brvrp.text import tr
from brvrp.views.experiments import differences, fleet
from brvrp.views.experiments.report import Section, as_sheet, with_litres
from brvrp.views.markup import Html, page
from brvrp.views.names import run_name


@dataclass
class WhatIfView:
    """All in plain text. Each of the `sentences` comes after the name of what it is about, if any."""

    stages: list[Experiment]
    ended: bool
    headline: str
    sentences: list[tuple[str, str]] = field(default_factory=list)
    sections: list[Section] = field(default_factory=list)
    charts: list[go.Figure] = field(default_factory=list)
    sheets: dict[str, pd.DataFrame] = field(default_factory=dict)

    @classmethod
    def of(cls, found: Answer | FleetSearch | Experiment) -> "WhatIfView":
        if isinstance(found, Experiment):
            found = FleetSearch.of(found) if found.kind == "fleet" else Answer(found)
        if isinstance(found, Answer):
            view = cls([found.experiment], found.experiment.complete, differences.headline(found))
            if found.experiment.ended > found.experiment.failed:
                view.sentences = [
                    (differences.name(found, n), differences.sentence(found, n)) for n in found.cases
                ]
                view._add_differences(found)
            return view
        view = cls(list(found.steps), found.ended, fleet.headline(found))
        view.sentences = [("", said) for said in fleet.sentences(found)]
        view.charts += [fleet.chart(found)] if found.tried else []
        if found.found and found.answer:
            view._add_differences(found.answer)
            view.sheets[title := tr("The fleet", "A frota")] = trucks = fleet.table(found, found.found)
            view.sections.append(Section(title, trucks.astype(str)))
        return view

    def _add_differences(self, answer: Answer) -> None:
        title = tr("Against today", "Frente a hoje")
        self.sections.append(Section(title, differences.table(answer), differences.method_note(answer)))
        self.charts.append(differences.chart(answer))
        self.sheets[title] = differences.numbers(answer)

    @property
    def lines(self) -> list[str]:
        return [self.headline, *(f"{name}. {said}" if name else said for name, said in self.sentences)]

    @property
    def days(self) -> str:
        return tr("Days: ", "Dias: ") + "; ".join(run_name(day.name) for day in self.stages[0].days.values())

    def runs(self) -> pd.DataFrame:
        """The rows of RUNS.csv, of every stage."""
        tables = [stage.table() for stage in self.stages if stage.ended]
        return pd.concat(tables or [self.stages[0].table()], ignore_index=True)

    def workbook(self) -> bytes:
        title, notes = tr("Answer", "Resposta"), [section.note for section in self.sections if section.note]
        sheets = {title: pd.DataFrame({title: [*self.lines, *notes, self.days]}), **self.sheets}
        sheets[tr("Runs", "Execuções")] = with_litres(self.runs(), self.stages[0])
        return xlsx_bytes(as_sheet(name, frame) for name, frame in sheets.items())

    def report(self) -> Html:
        """A page that needs no other file and no internet."""
        charts = [
            chart.to_html(full_html=False, include_plotlyjs=not place, config={"displayModeBar": False})
            for place, chart in enumerate(self.charts)
        ]
        return page("what_if.html", view=self, charts=charts)
