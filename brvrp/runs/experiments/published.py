"""The results that the study reports, measured on three real days that were never released.

M. R. de Almeida, F. F. Mazzini, M. L. Ballesteros and P. C. Ribas, "Algoritmos Genéticos Aplicados a um Caso
Real do Problema de Roteamento de Veículos", tables 3 to 8.
"""

import math
from dataclasses import dataclass

from brvrp.model import Scenario

STUDY_FIGURES = ("unmet", "idle", "extra_visits", "km", "idle_km", "trucks_used")
STATISTICS = ("worst", "mean", "best")
MISPRINT = math.nan
"""Table 8 gives the worst `idle_km` of A2 again as its best."""


@dataclass(frozen=True)
class PublishedDay:
    """`results` has a row for each of `STATISTICS` by configuration, in the order of `STUDY_FIGURES`."""

    number: int
    units: int
    clients: int
    trucks: int
    results: dict[str, tuple[tuple[float, ...], ...]]


# fmt: off
PUBLISHED = (
    PublishedDay(1, units=275, clients=85, trucks=28, results={
        "C1/A1": ((3, 7, 5, 12830, 5816, 27),
                  (0.72, 4.64, 1.52, 12054, 4512, 27),
                  (0, 2, 0, 11536, 3697, 27)),
        "C2/A1": ((8, 9, 3, 13218, 9493, 27),
                  (2.5, 2.46, 1.38, 12736, 7135.46, 27),
                  (1, 1, 0, 11865, 5325, 27)),
        "C3/A1": ((2, 10, 5, 12361, 6579, 26),
                  (0.45, 6.82, 2.18, 11987, 4924.86, 25.82),
                  (0, 4, 0, 11514, 3921, 24)),
        "C4/A1": ((3, 7, 3, 13614, 8780, 26),
                  (1.12, 4.58, 1.17, 12969, 7470.58, 26),
                  (0, 3, 0, 12303, 5788, 26)),
        "C1/A2": ((4, 6, 4, 12391, 6602, 27),
                  (0.68, 3.95, 1.91, 11990, 5136, 27),
                  (0, 2, 0, 11531, 3802, 27)),
        "C1/A3": ((6, 9, 16, 12929, 6514, 27),
                  (2.32, 4.6, 11.52, 12126, 5394, 27),
                  (0, 1, 7, 11401, 4054, 27)),
    }),
    PublishedDay(2, units=211, clients=74, trucks=23, results={
        "C1/A1": ((0, 3, 2, 7734, 5208, 23),
                  (0, 0.17, 0.65, 7342.91, 4055, 23),
                  (0, 0, 0, 6954, 3368, 23)),
        "C2/A1": ((0, 0, 1, 8703, 7980, 23),
                  (0, 0, 0.17, 8266, 6317, 23),
                  (0, 0, 0, 7353, 4470, 23)),
        "C3/A1": ((0, 2, 2, 8298, 5268, 21),
                  (0, 0.76, 1.24, 7922, 4110, 20),
                  (0, 0, 0, 7494, 2635, 19)),
        "C4/A1": ((0, 0, 1, 9923, 10187, 22),
                  (0, 0, 0.09, 9328, 7646, 21.13),
                  (0, 0, 0, 8589, 4547, 19)),
        "C1/A2": ((0, 0, 2, 7859, 5762, 23),
                  (0, 0, 0.56, 7467, 4289, 23),
                  (0, 0, 0, 7192, 3041, 23)),
        "C1/A3": ((0, 4, 8, 8495, 6505, 23),
                  (0, 1.56, 5.48, 7944, 5001, 23),
                  (0, 0, 3, 7580, 3480, 23)),
    }),
    PublishedDay(3, units=197, clients=67, trucks=25, results={
        "C1/A1": ((1, 5, 3, 9193, 5264, 23),
                  (0.14, 2.68, 0.95, 8676.55, 4145, 23),
                  (0, 1, 0, 8144, 3291, 23)),
        "C2/A1": ((0, 1, 1, 10436, 8221, 23),
                  (0, 0.05, 0.32, 9125, 6300, 23),
                  (0, 0, 0, 8151, 4969, 23)),
        "C3/A1": ((0, 6, 5, 9260, 6821, 21),
                  (0, 3.2, 1.8, 8493, 4817, 20.15),
                  (0, 1, 0, 7949, 3791, 19)),
        "C4/A1": ((0, 1, 1, 10457, 10229, 22),
                  (0, 0.05, 0.27, 9558, 6993, 21),
                  (0, 0, 0, 8916, 5054, 20)),
        "C1/A2": ((0, 3, 3, 8753, 6576, 23),
                  (0, 1.95, 1.4, 8007, 5000, 23),
                  (0, 1, 0, 7525, MISPRINT, 23)),
        "C1/A3": ((0, 6, 9, 9046, 5906, 23),
                  (0, 3.31, 5.41, 8166, 4681, 22.77),
                  (0, 2, 2, 7782, 3457, 21)),
    }),
)
# fmt: on


def nearest_published(scenario: Scenario) -> PublishedDay:
    """The study's day that is closest in demand."""
    units = sum(order.litres for order in scenario.orders) / scenario.unit_litres
    return min(PUBLISHED, key=lambda day: abs(day.units - units))
