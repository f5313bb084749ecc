"""The usual Brazilian fuels: which one a product's name means, and what a litre of it weighs."""

import re
from collections.abc import Collection, Iterable, Mapping
from functools import lru_cache

from brvrp.io.sheets.words import fold

DENSITIES = {
    "Gasolina": 0.75,
    "Gasolina aditivada": 0.75,
    "Gasolina premium": 0.75,
    "Etanol": 0.81,
    "Etanol anidro": 0.79,
    "Diesel S10": 0.84,
    "Diesel S500": 0.85,
    "Diesel": 0.85,
    "Biodiesel": 0.88,
    "Querosene": 0.80,
    "Arla 32": 1.09,
}
"""Typical kg a litre at 20 °C. Each batch has its own, which its invoice gives."""

_FUELS = {
    "Arla 32": r"arla(?: ?32)?",
    "Biodiesel": r"biodiesel|b100",
    "Querosene": r"querosene|kerosene|qav ?1?|jet a ?1?",
    "Óleo combustível": r"oleo combustivel|fuel oil|oc ?[ab][12]|bpf",
    "Diesel S500": r"(?:od)?b?s ?500",
    "Diesel S10": r"(?:od)?b?s ?10",
    "Diesel": r"diesel",
    "Etanol anidro": r"anidro|anhydrous|eac|aeac",
    "Etanol": r"etanol|ethanol|alcool|hidratado|ehc|aehc",
    "Gasolina A": r"gasolina a",
    "Gasolina": r"gasolina|gasoline|petrol|gasol|gas (?:c|comum|adit\w*)",
}
_PATTERNS = {fuel: re.compile(rf"\b(?:{pattern})\b") for fuel, pattern in _FUELS.items()}
_GRADES = {
    "premium": re.compile(r"\b(?:premium|podium|octapro|racing)\b"),
    "aditivada": re.compile(r"\b(?:ad|adit\w*|grid|v ?power|ipimax|dt clean|additi\w*)\b"),
}
_PLAIN_WORDS = re.compile(
    r"\b(?:oleo|comum|combustivel|tipo|granel|diesel|etanol|alcool|hidratado|[abc]|\d+)\b"
)
_NO_FUEL = re.compile(r"\b(?:aditivo|lubrificante|filtro|graxa|posto)\b")
_OTHER_GOODS = re.compile(
    r"\b(?:arla ?(?:32)?|adblue|ureia|lubrif\w*|lubricants?|lubrax|lub|lube|graxas?|grease|filtros?|filters?"
    r"|fluidos?|coolant|estopa|sae ?\d+|\d+ ?w ?\d+|atf|(?:engine|motor|gear|hydraulic) oil"
    r"|oleo (?:de |para |p )?(?:motor|hidraulico|cambio|transmissao|engrenage\w+|[24] ?t\w*))\b"
    r"|^(?:aditivos?|additives?|frete|freight|taxa|servicos?|agua)\b"
)


@lru_cache(maxsize=4096)
def fuel_of(name: str) -> str | None:
    """The usual name of a product: `ÓLEO DIESEL B S-10 COMUM` is `Diesel S10`. Grades are kept apart."""
    words = fold(name[:200])
    fuel = next((fuel for fuel, pattern in _PATTERNS.items() if pattern.search(words)), None)
    if not fuel or _NO_FUEL.search(words):
        return None
    grade = next((grade for grade, pattern in _GRADES.items() if pattern.search(words)), None)
    if grade == "aditivada" and not fuel.startswith("Gasolina"):
        grade = "aditivado"
    return f"{fuel} {grade}" if grade else fuel


@lru_cache(maxsize=4096)
def is_no_fuel(name: str) -> bool:
    """What is sold along with fuel, and would spoil a compartment or needs none."""
    return bool(_OTHER_GOODS.search(fold(name[:200])))


def _surely(name: str) -> str | None:
    """As `fuel_of`, but a word that is not known, such as `marítimo`, may make it another product."""
    rest = fold(name[:200])
    for pattern in (*_PATTERNS.values(), *_GRADES.values(), _PLAIN_WORDS):
        rest = pattern.sub("", rest)
    return None if rest.strip() else fuel_of(name)


def same_fuel(names: Iterable[str], known: Iterable[str]) -> dict[str, str]:
    """For each name that seems another spelling, the name to use: one of the `known`, or else the first."""
    names, known = list(names), list(known)
    first: dict[str, str] = {}
    for name in (*known, *names):
        first.setdefault(_surely(name) or fold(name), name)
    chosen = {name: first[_surely(name) or fold(name)] for name in names if name not in known}
    return {name: fuel for name, fuel in chosen.items() if fuel != name}


def usual_density(product: str) -> float | None:
    """Kg a litre, for a product whose name tells the fuel."""
    fuel = re.sub(r" (?:premium|aditivad[ao]|A)\b", "", fuel_of(product) or "")
    return DENSITIES.get(fuel)


def names_meant(name: str, known: Collection[str], answers: Mapping[str, str]) -> list[str] | None:
    """The `known` products that a name stands for, by the user's `answers` or as another spelling.

    `None` is a name that fits none, and an empty list one that the user leaves out.
    """
    said = answers.get(name, {fold(given): fuel for given, fuel in answers.items()}.get(fold(name)))
    if name in known and not said:
        return [name]
    if said == "":
        return []
    fuel = said or name
    alike = [other for other in known if (_surely(other) or fold(other)) == (_surely(fuel) or fold(fuel))]
    return [fuel] if fuel in known else alike or (said and [said]) or None
