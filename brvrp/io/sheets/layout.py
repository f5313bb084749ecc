"""What a table and a column are, and how a header's words are matched to them."""

import re
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Literal

from brvrp.io.sheets.numbers import Measure
from brvrp.io.sheets.words import fold
from brvrp.text import Text

Kind = Literal[
    "text", "label", "list", "flag", "degrees", "number", "duration", "clock", "span", "spans",
    "compartments", "marks",
]  # fmt: skip
"""A label only helps to choose or to place rows, so nothing in it is a fault."""
Words = frozenset[str]

_FILLERS = {"de", "do", "da", "dos", "das", "of", "the", "em", "in", "por", "per", "para", "a", "o"}
_SAME = {
    word: words.split()[0]
    for words in (
        "codigo cod cd code id ident identificador",
        "numero n no nr nro num number",
        "quantidade qtd qtde qde qt quant quantity qty",
        "max maximo maxima maximum limite limit",
        "cliente clientes cli client clients customer customers",
        "caminhao caminhoes truck trucks veiculo veiculos vehicle vehicles",
        "pedido pedidos ped order orders",
        "produto produtos prod product products",
        "compartimento compartimentos comp compart compartment compartments tanque tanques",
        "litros litro litres litre liters liter lts lt l",
        "inicio ini inicial start starts begin from opens open abre abertura",
        "fim final termino ate end ends until to closes close fecha fechamento",
        "preferido preferida preferencial preferencia preferred",
        "horario horarios hora",
        "nome name",
        "volume vol",
        "descricao desc description",
        "viagem viagens trip trips",
        "data dt date",
        "status situacao sit",
        "documento doc document",
        "venda vendas sales",
        "ordem ord",
        "mercadoria merc",
        "centro cen",
        "item itm",
    )
    for word in words.split()
}


@lru_cache(maxsize=4096)
def words_of(title: str) -> tuple[str, ...]:
    """The words that count: `Cód. do Cliente`, `CodCliente` and `client_id` all give the same two."""
    *first, last = fold(re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])", " ", title[:200])).split() or [""]
    return tuple(_SAME.get(word, word) for word in (*(w for w in first if w not in _FILLERS), last) if word)


@dataclass(frozen=True, eq=False)
class Column:
    """`others` are more titles for it, between commas and the surest first."""

    key: str
    kind: Kind
    title: Text
    others: str = ""
    help: Text | None = None
    """A column with no help is read, but never written."""
    measure: Measure | None = None
    required: bool = False
    repeats: bool = False
    """A table may have several, as in `Window 1` and `Window 2`."""
    span: str | None = None
    """The key of the span that it starts or ends."""

    @cached_property
    def ranks(self) -> dict[Words, int]:
        """Each title by its words, in any order. The lower rank wins where two columns have one."""
        own = [without_brackets(self.title.en), without_brackets(self.title.pt)]
        titles = [*own, *filter(None, self.others.split(", ")), self.key]
        return {frozenset(words_of(title)): rank for rank, title in reversed(list(enumerate(titles)))}


@dataclass(frozen=True, eq=False)
class Layout:
    """A kind of table. `names` are the words that mark it in the name of a sheet or a file."""

    key: str
    title: Text
    names: str
    columns: tuple[Column, ...]
    most_rows: int

    def __getitem__(self, key: str) -> Column:
        return self.by_key[key]

    @cached_property
    def by_key(self) -> dict[str, Column]:
        return {column.key: column for column in self.columns}

    @cached_property
    def vocabulary(self) -> Words:
        """Every word of every title, to pass quickly over rows that are no header."""
        return frozenset(word for column in self.columns for words in column.ranks for word in words)

    @property
    def written(self) -> list[Column]:
        return [column for column in self.columns if column.help]


def without_brackets(title: str) -> str:
    return re.sub(r"[(\[][^()\[\]]*[)\]]", " ", title)
