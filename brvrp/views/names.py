"""The names of days and runs in the reader's language. What is stored stays as it is."""

import re

from brvrp.model import Scenario
from brvrp.text import language
from brvrp.views.samples import localized

_WORDS = {
    "hybrid": "híbrido",
    "ga": "genético",
    "mip": "MIP",
    "manual": "rotas próprias",
    "edited": "editado",
    "improved": "melhorado",
    "replanned": "replanejado",
    "reserve": "folga de",
    "lawful": "dentro da lei",
    "with prices": "com preços",
    "service first": "atendimento primeiro",
}
_OURS = re.compile(rf"(?<= · )({'|'.join(_WORDS)})(?=( C[1-4]| [\d:.+ ]+(min)?)?( · |$))")
"""The parts that the product adds to a run's name, such as `· hybrid C1` and `· replanned 10:30`."""


def run_name(name: str) -> str:
    """`day1 · Betim, MG (synthetic) · hybrid C1` becomes `dia 1 · Betim, MG (sintético) · híbrido C1`."""
    if language() != "pt":
        return name
    return _OURS.sub(lambda word: _WORDS[word[1]], localized(name))


def day_name(scenario: Scenario) -> str:
    return localized(scenario.name) if language() == "pt" else scenario.name


def is_synthetic(scenario: Scenario) -> bool:
    """Whether it is a sample or a generated day, whose prices are then only illustrative."""
    return (scenario.note or "").startswith("Synthetic")
