"""The names of days and runs in the reader's language. What is stored stays as it is."""

import re

from brvrp.model import Scenario
from brvrp.text import Text, language

_NAME = re.compile(r"(?:(?P<stem>[\w-]+) · )?(?P<place>[^·]+, [A-Z]{2}) \(synthetic\)")
_STEMS = {
    "day1": "dia 1",
    "day2": "dia 2",
    "day3": "dia 3",
    "day1-lawful": "dia 1 dentro da lei",
    "short-fleet": "frota curta",
    "all-rules": "todas as regras",
    "tenfold": "dez vezes maior",
}
_SENTENCES = [
    Text("Synthetic orders and fleet.", "Pedidos e frota sintéticos."),
    Text("Synthetic: generated clients,", "Sintético: clientes,"),
    Text("orders and fleet, in invented towns.", "pedidos e frota gerados, em cidades inventadas."),
    Text("Town positions: GeoNames", "Posições das cidades: GeoNames"),
    Text(
        "Stations' positions and tank sizes: ANP's public register.",
        "Posições e tancagem dos postos: cadastro público da ANP.",
    ),
    Text(
        "Orders, fleet, stocks and hours are synthetic.",
        "Pedidos, frota, estoques e horários são sintéticos.",
    ),
]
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
    "fleet of": "frota de",
    "bays": "baias",
    "service first": "atendimento primeiro",
}
_OURS = re.compile(rf"(?<= · )({'|'.join(_WORDS)})(?=( C[1-4]| [\d:.+ ]+(min)?)?( · |$))")
"""The parts that the product adds to a run's name, such as `· hybrid C1` and `· replanned 10:30`."""


def localized(text: str) -> str:
    """A day's name or note, or a run's name that starts with a day's. What a user wrote stays as it is."""
    if language() != "pt":
        return text
    if name := _NAME.match(text):
        stem = f"{_STEMS.get(name['stem'], name['stem'])} · " if name["stem"] else ""
        return f"{stem}{name['place']} (sintético){text[name.end() :]}"
    if text.startswith(tuple(sentence.en for sentence in _SENTENCES)):
        for sentence in _SENTENCES:
            text = text.replace(sentence.en, sentence.pt)
    text = re.sub(r"day (\d+) \(synthetic orders\)", r"dia \1 (pedidos sintéticos)", text)
    return re.sub(r"\(synthetic day( \d+)?\)", r"(dia sintético\1)", text)


def run_name(name: str) -> str:
    """`day1 · Betim, MG (synthetic) · hybrid C1` becomes `dia 1 · Betim, MG (sintético) · híbrido C1`."""
    if language() != "pt":
        return name
    return _OURS.sub(lambda word: _WORDS[word[1]], localized(name))


def day_name(scenario: Scenario) -> str:
    return run_name(scenario.name)


def is_synthetic(scenario: Scenario) -> bool:
    """Whether it is a sample or a generated day, whose prices are then only illustrative."""
    return (note := scenario.note or "").startswith("Synthetic") or _SENTENCES[-1].en in note
