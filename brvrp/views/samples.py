"""The sample days' names and notes in the reader's language. Their files, and so their digests, stay."""

import re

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
]


def localized(text: str) -> str:
    """A day's name or note, or a run's name that starts with a day's. What a user wrote stays as it is."""
    if language() != "pt":
        return text
    if name := _NAME.match(text):
        stem = f"{_STEMS.get(name['stem'], name['stem'])} · " if name["stem"] else ""
        return f"{stem}{name['place']} (sintético){text[name.end() :]}"
    if text.startswith((_SENTENCES[0].en, _SENTENCES[1].en)):
        for sentence in _SENTENCES:
            text = text.replace(sentence.en, sentence.pt)
    return re.sub(r"\(synthetic day (\d+)\)", r"(dia sintético \1)", text)
