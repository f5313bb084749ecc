"""Where Brazil's municipalities are, with no internet. README.md, beside this file, gives the sources."""

import csv
import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, lru_cache
from importlib.resources import files
from math import cos, hypot, isnan, radians

from brvrp.text import Text

STATES = {
    "AC": "Acre", "AL": "Alagoas", "AM": "Amazonas", "AP": "Amapá", "BA": "Bahia", "CE": "Ceará",
    "DF": "Distrito Federal", "ES": "Espírito Santo", "GO": "Goiás", "MA": "Maranhão", "MG": "Minas Gerais",
    "MS": "Mato Grosso do Sul", "MT": "Mato Grosso", "PA": "Pará", "PB": "Paraíba", "PE": "Pernambuco",
    "PI": "Piauí", "PR": "Paraná", "RJ": "Rio de Janeiro", "RN": "Rio Grande do Norte", "RO": "Rondônia",
    "RR": "Roraima", "RS": "Rio Grande do Sul", "SC": "Santa Catarina", "SE": "Sergipe", "SP": "São Paulo",
    "TO": "Tocantins",
}  # fmt: skip

_LINKS = {"d", "da", "das", "de", "do", "dos"}
_SHORT = {
    "alm": "almirante", "cap": "capitao", "cel": "coronel", "cons": "conselheiro", "dep": "deputado",
    "dr": "doutor", "eng": "engenheiro", "gal": "general", "gen": "general", "gov": "governador",
    "mal": "marechal", "mons": "monsenhor", "n": "nossa", "pe": "padre", "pres": "presidente",
    "prof": "professor", "pto": "porto", "rib": "ribeirao", "s": "sao", "sen": "senador", "sra": "senhora",
    "sta": "santa", "sto": "santo", "visc": "visconde",
}  # fmt: skip
_OLD_LETTERS = str.maketrans("yz", "is")


Position = tuple[float, float]

NEAR_KM = 500
"""In a straight line, the farthest that a truck goes from its base in a day."""
MOST_MATCHES = 4

_WITH_STATE = re.compile(r"(.+)[-–/,(]\s*([^-–/,()]+?)\)?|(.+)\s([A-Za-z]{2})")


def words_of(name: str) -> list[str]:
    """In small letters without accents, and without `de` and its kin."""
    plain = unicodedata.normalize("NFKD", re.sub("[’´`]", "'", name)).encode("ascii", "ignore").decode()
    return [word for word in re.findall(r"[a-z0-9]+", plain.lower()) if word not in _LINKS]


def key_of(name: str) -> str:
    """Equal for `Sta. Bárbara d'Oeste` and `SANTA BARBARA DOESTE`, and for `Paraty` and `Parati`."""
    words = words_of(re.sub(r"(?i)\bd(?=(?:oeste|[aá]gua|alho|arco|[aá]vila|anta)\b)", "d ", name))
    return "".join(_SHORT.get(word, word) for word in words).translate(_OLD_LETTERS)


_STATE_KEYS = {"".join(words_of(text)): code for code, name in STATES.items() for text in (code, name)}


def state_of(text: str) -> str | None:
    """The two letters, from themselves or from the state's name."""
    return _STATE_KEYS.get("".join(words_of(text)))


class UnknownTown(LookupError):
    """A name that leads to no one place. `cause` says why, with the near matches."""

    def __init__(self, cause: Text) -> None:
        super().__init__(cause)
        self.cause = cause


@dataclass(frozen=True)
class Town:
    """A municipality, at its seat. The few whose position is not known have NaN, and are never found."""

    name: str
    state: str
    lat: float
    lon: float

    def __str__(self) -> str:
        return f"{self.name}/{self.state}"


@cache
def _entries() -> dict[str, list[Town]]:
    """By IBGE code, and by the key of each spelling."""
    index: dict[str, list[Town]] = {}
    lines = files(__name__).joinpath("municipalities.csv").read_text("utf-8").splitlines()
    for code, state, name, alias, lat, lon in csv.reader(lines[1:]):
        entry = Town(name, state, float(lat or "nan"), float(lon or "nan"))
        for key in {code, key_of(name), key_of(alias)} - {""}:
            index.setdefault(key, []).append(entry)
    return index


def find_town(name: str, state: str | None = None, near: Sequence[Position] = ()) -> Town:
    """The town of this name, or of this IBGE code. The state may also follow the name, as in `Betim/MG`.

    Without a state, `near` (the positions of the bases) settles a name that several states have, if only
    one of those towns is within a day's drive of any.
    """
    found = _find(name.strip()[:200], (state or "").strip()[:200], tuple(near))
    if isinstance(found, Text):
        raise UnknownTown(found)
    return found


@lru_cache(maxsize=8192)
def _find(name: str, written_state: str, near: tuple[Position, ...]) -> Town | Text:
    state = state_of(written_state)
    if written_state and not state:
        return Text.of(
            "'{state}' is not a state of Brazil; write its two letters, as in MG",
            "'{state}' não é um estado do Brasil; escreva a sigla, como MG",
            state=written_state[:40],
        )
    if key_of(name) not in _entries():
        name, state = _apart(name, state)
    everywhere = _entries().get(key_of(name), [])
    entries = [entry for entry in everywhere if state in (None, entry.state)]
    if len(entries) > 1:
        entries = [entry for entry in entries if words_of(entry.name) == words_of(name)] or entries
    if (
        len(entries) > 1
        and near
        and len(close := [e for e in entries if any(_may_be_near(e, at) for at in near)]) == 1
    ):
        entries = close
    if not entries:
        return _unknown(name, state, everywhere)
    if len(entries) > 1:
        return Text.of(
            "'{name}' could be {towns}; give the state",
            "'{name}' pode ser {towns}; informe a UF",
            name=name,
            towns=_listed(entries),
        )
    (entry,) = entries
    if isnan(entry.lat):
        return Text.of(
            "the position of {town} is not in our list; give a latitude and a longitude",
            "a posição de {town} não consta da nossa lista; informe latitude e longitude",
            town=_listed(entries),
        )
    return entry


def _apart(name: str, state: str | None) -> tuple[str, str | None]:
    """The name without the state that ends it, unless that contradicts the state given."""
    if parts := _WITH_STATE.fullmatch(name):
        town, ending = filter(None, parts.groups())
        if (own := state_of(ending)) and state in (None, own):
            return town.strip(), own
    return name, state


def _may_be_near(town: Town, near: Position) -> bool:
    return not 111.2 * hypot(town.lat - near[0], (town.lon - near[1]) * cos(radians(town.lat))) > NEAR_KM


@cache
def _names_in(state: str | None) -> dict[str, Town]:
    named = ((key, entry) for key, entries in _entries().items() if not key.isdigit() for entry in entries)
    return {key: entry for key, entry in named if state in (None, entry.state)}


def _unknown(name: str, state: str | None, elsewhere: Sequence[Town]) -> Text:
    from rapidfuzz import fuzz, process

    names, key = _names_in(state), key_of(name)
    alike = process.extract(key, list(names), scorer=fuzz.ratio, limit=MOST_MATCHES, score_cutoff=70)
    cut_short = [other for other in names if len(key) > 4 and other.startswith(key)]
    keys = [*cut_short[:MOST_MATCHES], *(other for other, score, _ in alike if score >= alike[0][1] - 8)]
    matches = list(dict.fromkeys([*elsewhere[:MOST_MATCHES], *(names[other] for other in keys)]))
    advice = Text(
        "give its municipality, or a latitude and a longitude", "informe o município, ou latitude e longitude"
    )
    if near := _listed(matches[: MOST_MATCHES + 1]):
        advice = Text(f"the nearest names are {near}", f"os nomes mais parecidos são {near}")
    return Text.of(
        "no town in {where} is called '{name}'; {advice}",
        "não há a cidade '{name}' em {where}; {advice}",
        name=name[:60],
        where=state or Text("Brazil", "todo o Brasil"),
        advice=advice,
    )


def _listed(entries: Sequence[Town]) -> str:
    return ", ".join(map(str, entries))
