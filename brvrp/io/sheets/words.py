"""Text in cells: tidied when read, and quoted when written if tidying would change it."""

import datetime
import json
import re
import unicodedata
from collections.abc import Iterable, Sequence
from functools import cached_property, lru_cache

from brvrp.io.sheets.grids import UNCALCULATED, Cell, Padded, Unreadable
from brvrp.io.tables import plain_number

QUOTED = r'"(?:[^"\\]|\\.)*"'
DASHES = {"-", "--", "–", "—"}
"""What people type for an empty cell."""
TOTAL = re.compile(
    r"sub ?tota(?:l|is)\b.*|(?:tota(?:l|is)|soma|resultado)(?: geral| global| total)?|grand total|sum"
    r"|(?:overall )?result"
)
"""What, once folded, can only label a row of totals."""
STARS = re.compile(r"\*+")
"""How SAP marks its totals."""

_INVISIBLE = re.compile(
    "\x1b\\[[0-9;]*m|[\x00-\x08\x0b-\x1f\x7f-\x9f\xad\u200b\u200e\u200f\u202a-\u202e\ufeff]"
)
_WORD = re.compile(r"[^\W_]+")
_ERROR = re.compile(
    r"#(?:N/[AD]|(?:REF|VALUE|VALOR|DIV/0|NUM|NÚM|NULL|NULO|SPILL|DESPEJAR|CALC)!|N[AO]ME\?|FORMULA\?|##+)"
)
_ROUNDED_BY_EXCEL = re.compile(r"\d(?:[.,]\d{1,5})?E\+[12]\d")
_AS_DECIMAL = re.compile(r"([1-9]\d*)[.,]0")
"""An id that a program took for a number."""
_UNSAFE_IN_XML = re.compile("_x[0-9a-fA-F]{4}|[\ufffe\uffff]")
_ITEM = re.compile(rf"\s*({QUOTED}(?=\s*(?:[;,|\n]|\Z))|[^;,|\n]+)")
_YES = {"sim", "s", "yes", "y", "true", "verdadeiro", "v", "x", "1", "1 0"}
_NO = {"nao", "n", "no", "false", "falso", "f", "0", "0 0"}


@lru_cache(maxsize=4096)
def fold(text: str) -> str:
    """Small letters and digits, without accents or punctuation: `Nº do Caminhão` is `no do caminhao`."""
    if not text.isascii():
        text = "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    return " ".join(_WORD.findall(text.casefold()))


def tidy(text: str) -> str:
    """Without the spaces around it and the invisible characters that come with pasting."""
    if not (text.isascii() and text.isprintable()):
        text = unicodedata.normalize("NFC", _INVISIBLE.sub("", text)).replace("\xa0", " ")
    return text.strip()


def is_blank(cell: Cell) -> bool:
    return isinstance(cell, str) and not tidy(cell)


def is_total(text: str) -> bool:
    return not text.startswith('"') and bool(TOTAL.fullmatch(fold(text)) or STARS.fullmatch(text))


def is_filled(cell: Cell) -> bool:
    return not isinstance(cell, str) or ((text := tidy(cell)) != "" and text not in DASHES)


def as_label(cell: Cell) -> str:
    """Any cell as text, on one line."""
    if isinstance(cell, Padded):
        return cell.shown
    return " ".join(tidy(str(cell)).split()) if not isinstance(cell, float) else repr(cell).removesuffix(".0")


def shown(cell: Cell) -> str:
    """A cell for a message."""
    text = plain_number(cell) if isinstance(cell, float) else tidy(str(cell))
    return repr(text if len(text) <= 40 else f"{text[:39]}…")


def is_error(text: str) -> bool:
    return bool(_ERROR.fullmatch(text))


def check_not_error(text: str) -> None:
    if text == UNCALCULATED:
        raise Unreadable(
            "holds a formula that was never calculated; open the file in Excel and save it",
            "tem uma fórmula que nunca foi calculada; abra o arquivo no Excel e salve-o",
        )
    if _ERROR.fullmatch(text):
        raise Unreadable("holds the error {got}", "contém o erro {got}", got=text)


def read_text(cell: Cell) -> str:
    """An id or a name."""
    if isinstance(cell, str):
        text = tidy(cell)
        check_not_error(text)
        if _ROUNDED_BY_EXCEL.fullmatch(text):
            raise Unreadable(
                "Excel rounded this long id to {got}; format the column as text and enter it again",
                "o Excel arredondou este código longo para {got}; formate a coluna como texto e redigite",
                got=text,
            )
        if whole := _AS_DECIMAL.fullmatch(text):
            return whole[1]
        literal = _literal(text)
        return literal if literal is not None and _needs_quotes(literal) else text
    if isinstance(cell, datetime.date | datetime.time | datetime.timedelta):
        raise Unreadable(
            "Excel made a date or a time of this ({got}); format the column as text and enter it again",
            "o Excel transformou isto em data ou hora ({got}); formate a coluna como texto e redigite",
            got=cell,
        )
    if isinstance(cell, Padded):
        return cell.shown
    return str(cell).upper() if isinstance(cell, bool) else repr(cell).removesuffix(".0")


def write_text(text: str) -> str:
    """What `read_text` reads back as exactly this text."""
    return quoted(text) if _needs_quotes(text) else text


def unquoted(text: str) -> str:
    return _literal(text) or text


def _literal(text: str) -> str | None:
    try:
        return json.loads(text) if text.startswith('"') else None
    except (ValueError, RecursionError):
        return None


def _needs_quotes(text: str) -> bool:
    if not text or text != tidy(text) or text in DASHES or is_total(text):
        return True
    if _ERROR.fullmatch(text) or _ROUNDED_BY_EXCEL.fullmatch(text) or _UNSAFE_IN_XML.search(text):
        return True
    inner = _literal(text)
    return bool(_AS_DECIMAL.fullmatch(text)) or (inner is not None and _needs_quotes(inner))


def quoted(text: str) -> str:
    literal = json.dumps(text, ensure_ascii=False)
    if literal != tidy(literal) or _UNSAFE_IN_XML.search(literal):
        return json.dumps(text).replace("_x", "\\u005fx").replace("\x7f", "\\u007f")
    return literal


class Quoted(str):
    """An item of a list that stands in quotes, and so means exactly what it says."""


def read_list(cell: Cell) -> list[str]:
    """Items between semicolons, commas, bars or line breaks. One that holds any of those is in quotes."""
    if not isinstance(cell, str):
        return [read_text(cell)]
    items = filter(None, map(tidy, _ITEM.findall(tidy(cell))))
    return [read_text(item) if (literal := _literal(item)) is None else Quoted(literal) for item in items]


def write_list(items: Sequence[str], separator: str = "; ") -> str:
    marks = re.compile(r'[;,|\n"()\[\]]')
    return separator.join(
        quoted(item) if isinstance(item, Quoted) or marks.search(item) else write_text(item) for item in items
    )


def as_flag(text: str) -> bool | None:
    """`None` for what is neither yes nor no."""
    return True if fold(text) in _YES else False if fold(text) in _NO else None


def read_flag(cell: Cell) -> bool:
    if (flag := as_flag(read_text(cell))) is None:
        raise Unreadable.expecting("yes or no", "sim ou não", shown(cell))
    return flag


def listed(names: Iterable[str], most: int = 8) -> str:
    """The first few, for a message."""
    names = list(names)
    return ", ".join(name[:40] for name in names[:most]) + (", …" if len(names) > most else "")


class Names:
    """Finds what a cell refers to: by id; failing that, by id or name apart from case, accents and zeros."""

    def __init__(self, entries: Iterable[tuple[str, str | None]]) -> None:
        self.entries = list(entries)
        self.ids = {id for id, _ in self.entries}

    @cached_property
    def alike(self) -> list[dict[str, set[str]]]:
        """The ids, by the key of each id and then of each name."""
        indexes: list[dict[str, set[str]]] = [{}, {}]
        for id, name in self.entries:
            for index, text in zip(indexes, (id, name), strict=True):
                if text and (key := self._key(text)):
                    index.setdefault(key, set()).add(id)
        return indexes

    @staticmethod
    def _key(text: str) -> str:
        return fold(re.sub(r"^(\d+)[.,]0$", r"\1", text)).replace(" ", "").lstrip("0")

    def knows(self, text: str) -> bool:
        try:
            return self.find(text) is not None
        except Unreadable:
            return True

    def find(self, text: str) -> str | None:
        """The id, or `None` if nothing matches. Raises `Unreadable` if several do."""
        if text in self.ids:
            return text
        for index in self.alike:
            if len(ids := index.get(self._key(text), set())) > 1:
                raise Unreadable(
                    "{got} could be any of {ids}; use the exact id",
                    "{got} pode ser qualquer um de {ids}; use o código exato",
                    got=shown(text),
                    ids=listed(sorted(ids)),
                )
            if ids:
                return next(iter(ids))
        code, dash, _ = text.partition(" - ")  # as in "C001 - Posto Central"
        return self.find(code) if dash else None


def names_of(ids: Iterable[str]) -> Names:
    return Names((id, None) for id in ids)
