"""What each measure of a run is called, and how it is written."""

import math
from dataclasses import dataclass, replace

from brvrp.runs.experiments.design import Days
from brvrp.text import Text, tr
from brvrp.views.labels import FIGURES, Label

STUDY_UNIT_LITRES = 5000
MISSING = "–"
MEASURES = {
    **FIGURES,
    "service": Label(
        Text("Demand delivered", "Demanda atendida"),
        Text(
            "The share of the litres ordered that is delivered.", "A parte dos litros pedidos que é entregue."
        ),
        "%",
        decimals=2,
        better=1,
    ),
    "at_risk": Label(
        Text("Volume at risk", "Volume em risco"),
        Text(
            "On a mean day, the share of the litres on trips that miss a window or end past the truck's day.",
            "Em um dia médio, a parte dos litros em viagens que perdem uma janela ou estouram a jornada.",
        ),
        "%",
        decimals=1,
    ),
    "overtime": Label(
        Text("Overtime", "Tempo excedido"),
        Text(
            "On a mean day, the minutes past the end of their day, over all trucks.",
            "Em um dia médio, os minutos além do fim da jornada, somando todos os caminhões.",
        ),
        "min",
    ),
    "overruns": Label(
        Text("Trucks that overrun", "Jornadas estouradas"),
        Text(
            "On a mean day, the trucks back after their shift, their longest day or the base's closing.",
            "Em um dia médio, caminhões que voltam após o turno, a jornada máxima ou o fechamento da base.",
        ),
        decimals=1,
    ),
    "missed_windows": Label(
        Text("Windows missed", "Janelas perdidas"),
        Text(
            "On a mean day, the stops reached after the client's window has closed.",
            "Em um dia médio, as paradas alcançadas depois de fechada a janela do cliente.",
        ),
        decimals=1,
    ),
    "queue_minutes": Label(
        Text("Queue at the bays", "Fila nas baias"),
        Text(
            "On a mean day, the minutes of unplanned wait for a free bay, over all trucks.",
            "Em um dia médio, os minutos de espera imprevista por uma baia livre, somando todos os "
            "caminhões.",
        ),
        "min",
    ),
}


@dataclass(frozen=True)
class Scale:
    """How measures are written: volumes in litres, given `unit_litres`, or else in the study's units."""

    unit_litres: float | None = None

    @classmethod
    def of(cls, days: Days) -> "Scale":
        """Litres, unless the days' units differ."""
        sizes = {day.unit_litres for day in days.values()}
        return cls(sizes.pop() if len(sizes) == 1 else None)

    def label(self, measure: str) -> Label:
        """With enough decimals for a mean."""
        label = MEASURES[measure]
        if label.in_units and self.unit_litres is None:
            label = replace(label, unit=label.unit.replace("L", tr("units", "unid.")), in_units=False)
        counted = (
            measure in ("unmet", "urgent_unmet", "idle", "extra_visits", "trucks_used", "nights", "next_day")
            and not label.in_units
        )
        return replace(label, decimals=2) if counted else label

    def amount(self, measure: str, value: float) -> float:
        return self.label(measure).amount(value, self.unit_litres or 1)

    def write(self, measure: str, value: float, signed: bool = False) -> str:
        """Without the unit, and without decimals that are all zero."""
        if math.isnan(value):
            return MISSING
        label, amount = self.label(measure), self.amount(measure, value)
        return replace(label, unit="", decimals=label.decimals if amount % 1 else 0).write(amount, signed)
