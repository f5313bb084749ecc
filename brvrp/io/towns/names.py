"""The names of Brazil's towns and states, reduced to what their usual spellings have in common."""

import re
import unicodedata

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
