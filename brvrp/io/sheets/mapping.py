"""Which column is which: by the user's answers, then by the titles, then by what stands under them."""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import lru_cache
from math import isclose

from brvrp.io.sheets.fuels import fuel_of
from brvrp.io.sheets.grids import Cell, Unreadable
from brvrp.io.sheets.layout import Column, Layout, without_brackets, words_of
from brvrp.io.sheets.numbers import PACKAGE, VOLUME, Numbers, digits_in
from brvrp.io.sheets.statuses import is_status, is_status_title, mentions_status, names_terms
from brvrp.io.sheets.times import as_date, is_span, is_time, written_date
from brvrp.io.sheets.words import as_flag, as_label, fold, is_filled

Roles = dict[int, str]
"""The key of each column that is used, by its place. The main column of a key comes before its repeats."""
Lines = Sequence[Sequence[Cell]]

ADDRESS_PARTS = ("street_number", "complement", "district")
SUM_OF = re.compile(r"^(?:soma de|sum of|soma -|sum -) ", re.IGNORECASE)
"""How a pivot table titles its values."""
_LETTER = re.compile("[A-Za-z]")
_NUMBER = re.compile(r"(?:(?<=[^\W\d]{2})|\b)(\d\d?)[ºª°oa]?\b|\b(manh[ãa]|tarde|noite)\b", re.IGNORECASE)
_NUMBERED_COMPARTMENT = re.compile(r"(?:compartimento |c ?|comp|compartimento)\d+(?: litros| m3)?")
_CLOSED = re.compile(
    r"\b(?:almoco|nao (?:recebe|atende|entregar)|sem recebimento|fechado|proibid[oa]|proibicao|circulacao"
    r"|trafego|transito|rodizio|zmrc|pausa|bloqueado|bloqueio|lunch"
    r"|closed|closure|ban|curfew|blackout|no deliver(?:y|ies))\b"
    r"|^horario restricao$|^intervalo$"
)
_OPEN_AFTER_ALL = re.compile(r"\b(?:exceto|fora|sem (?:o )?almoco|antes|apos|depois|except|before|after)\b")
_DELIVERY = re.compile(r"\b(?:entreg\w*|deliver\w*|remessa|program\w*|agend\w*|prev\w*|embarque|saida)\b")
_BASE = re.compile(r"(?:cod |codigo |nome )?(?:da )?base (?!(?:de )?(?:calc|icms|ipi|pis|cofins|st\b)).*")
_MAYBE_BASE = re.compile(r"origem|origin|unidade|deposito|armazem|local|empresa|estabelecimento|cd|site")
_INITIALS = re.compile(r"(?:G[ACP]|GCA|E[HTA]|EHA|OD|DS? ?-?(?:10|500))(?: ?\(.*\))?")
"""As planners head the columns of their fuels."""
_HOURS = {"horario", "janela", "hours", "funcionamento"}
_OTHER_HOURS = re.compile(
    r"\b(?:restri\w*|prefer\w*|escritorio|seg\w*|terca|quarta|quinta|sex\w*|sab\w*|dom\w*|feriado|\w+day)\b"
)
_BALANCE = re.compile(
    r"\b(?:saldo|sld|pend\w*|abert[oa]|restante|entregar|faturar|remaining|open|outstanding)\b"
)
_DESCRIPTION = {"descricao", "denominacao", "texto", "text", "descr"}
_NO_VOLUME = re.compile(
    r"\b(?:preco|valor|vl|vlr|r|price|cost|custo|tanque|tancagem|estoque|stock|capacidade|capacity|frete"
    r"|densidade|margem|desconto|total)\b"
)
_PAY = "r|rs|preco|valor|vl|vlr|frete|tarifa|price|rate|freight|pay|unitario"
_PER_VOLUME = "m3|metro cubico|(?:1 ?000 |mil )?litros|liter"
_TERMS = r"c|s|com|sem|icms|impostos|bruto|liquido|vigente|atual|20\d\d"
_BAND = "faixas?|bands?|distancia|distance|dist|km|quilometragem|raio"
_WAY = "ida|e|volta|one|way|round|viagem"
_TARIFF_TITLES = {
    "from_km": ("inicio|de|min|minim[ao]|minimum", f"{_BAND}|ida|e|volta"),
    "to_km": ("fim|max", f"{_BAND}|ida|e|volta"),
    "band": (f"faixa frete|{_BAND}", f"base|{_WAY}"),
    "minimum": ("min|minim[ao]|minimum", f"{_PAY}|viagem"),
    "night": ("pernoites?|noite|nights?|overnight", f"{_PAY}|diaria|adicional|taxa"),
    "per_m3": (_PAY, f"{_PER_VOLUME}|{_TERMS}"),
    "per_m3_km": (_PER_VOLUME, f"{_PAY}|km|e|x|and"),
}
"""The words of which a title has one, and the only others that it may have. The first that fits counts."""


@lru_cache(maxsize=4096)
def tariff_key(title: str) -> str | None:
    """Every word counts, also in brackets: `Frete (R$/t)` and `Mínimo (m³)` are none of our prices."""
    words = " ".join(words_of(title))
    for key, (needed, others) in _TARIFF_TITLES.items():
        fits = re.search(rf"\b(?:{needed})\b", words) and re.fullmatch(
            rf"(?:(?:{needed}|{others})\b ?)+", words
        )
        if fits and not (key.endswith("_km") and re.fullmatch(r"min\w*|max", words)):
            if key == "band" and words_of(without_brackets(title)) == ("de",):
                return "from_km"
            return key if key != "per_m3_km" or re.search(r"\bkm\b", words) else None
    return None


def may_be_title(title: str, layout: Layout) -> bool:
    return _LETTER.search(title) is not None and not layout.vocabulary.isdisjoint(words_of(title))


@lru_cache(maxsize=65_536)
def rank(title: str, column: Column) -> int | None:
    """How surely the title names this column: 0 is best, and `None` is not at all."""
    title = SUM_OF.sub("", title)
    forms = [frozenset(words_of(form)) for form in (title, without_brackets(title))]
    if column.measure:
        words = fold(without_brackets(title)).split()
        forms += [
            frozenset(words_of(re.sub(r" (?:em|in)$", "", " ".join(words[:-count]))))
            for count in (1, 2)
            if " ".join(words[-count:]) in column.measure.units
        ]
    return next((column.ranks[key] for key in forms if key in column.ranks), None)


@lru_cache(maxsize=4096)
def is_title(title: str, layout: Layout) -> bool:
    """Whether it names a column of the layout."""
    if layout.key == "tariff" and tariff_key(title):
        return True
    return may_be_title(title, layout) and any(rank(title, column) is not None for column in layout.columns)


def names_closed_hours(title: str) -> bool:
    return bool(_CLOSED.search(fold(title))) and not _OPEN_AFTER_ALL.search(fold(title))


def names_balance(title: str) -> bool:
    """Whether a column of litres is already what remains."""
    return bool(_BALANCE.search(fold(title)))


def names_stock(title: str) -> bool:
    return bool({"estoque", "stock"} & set(words_of(title)))


def may_name_base(title: str) -> bool:
    """Titles that mean the base in one system, and something else in the next."""
    return bool(_MAYBE_BASE.fullmatch(fold(title)))


def cells_at(lines: Lines, place: int) -> list[Cell]:
    return [line[place] for line in lines if place < len(line) and is_filled(line[place])]


def share(cells: Sequence[Cell], test: Callable[[Cell], object]) -> float:
    """The part of the cells that pass."""
    return sum(bool(test(cell)) for cell in cells) / len(cells) if cells else 0


@lru_cache(maxsize=4096, typed=True)
def as_volume(cell: Cell) -> float | None:
    if isinstance(cell, str) and not digits_in(cell):
        return None
    with suppress(Unreadable):
        return Numbers(VOLUME, ())(cell)
    return None


def map_columns(titles: Sequence[str], layout: Layout, lines: Lines, answers: Roles) -> Roles:
    """`lines` are the first under the titles. An empty answer keeps a column from being used."""
    mapper = _Mapper(titles, layout, lines, answers)
    if layout.key == "clients":
        mapper.closed_hours()
    mapper.tariff() if layout.key == "tariff" else mapper.by_titles()
    if layout.key == "clients":
        mapper.more_windows()
        mapper.tanks()
        mapper.address()
    elif layout.key in ("base", "stock"):
        mapper.stock_columns()
    elif layout.key == "trucks":
        mapper.statuses()
        mapper.numbered_compartments()
    elif layout.key == "orders":
        mapper.statuses()
        mapper.date_and_base()
        mapper.repeated_groups("product", "litres", "unit")
        mapper.unit_by_cells()
        mapper.product_by_name()
        mapper.product_columns()
        mapper.date_columns()
        mapper.client_by_code()
        mapper.deliveries()
    return {place: key for place, key in mapper.roles.items() if key}


class _Mapper:
    def __init__(self, titles: Sequence[str], layout: Layout, lines: Lines, answers: Roles) -> None:
        self.titles, self.layout, self.lines, self.answers = titles, layout, lines, answers
        self.roles = dict(sorted(answers.items()))

    def free(self) -> Iterator[tuple[int, str]]:
        return ((at, title) for at, title in enumerate(self.titles) if title and at not in self.roles)

    def place(self, key: str) -> int | None:
        return next((at for at, role in self.roles.items() if role == key), None)

    def has(self, key: str) -> bool:
        return key in self.roles.values()

    def drop(self, key: str) -> None:
        """Undoes a guess, never an answer."""
        self.roles = {at: role for at, role in self.roles.items() if role != key or at in self.answers}

    def share(self, place: int, test: Callable[[Cell], object]) -> float:
        return share(cells_at(self.lines, place), test)

    def by_titles(self) -> None:
        likely = [(at, title) for at, title in self.free() if may_be_title(title, self.layout)]
        for column in self.layout.columns:
            ranks = [(n, at) for at, title in likely if (n := rank(title, column)) is not None]
            fitting = [at for _, at in sorted(ranks) if at not in self.roles and self.fits(column, at)]
            if fitting and not self.has(column.key):
                self.roles[fitting[0]] = column.key
        for span in {self.layout[key].span for key in self.roles.values() if key}:
            if span and span != "closed":  # two columns say it all
                self.drop(span)

    def fits(self, column: Column, place: int) -> bool:
        """`Entrega` may be a date or a number, and `Liberado` a time or a yes."""
        if column.key in ("date", "ready_date"):
            return not cells_at(self.lines, place) or self.share(place, as_date) >= 0.5
        if column.key in ("delivered", "remaining"):  # `Entregue` may also be a yes, a 1 or a date
            amounts = [as_volume(cell) for cell in cells_at(self.lines, place)]
            flags = is_status(self.titles[place], "orders") and set(amounts) <= {0, 1}
            other = re.search("[$%]", self.titles[place])
            return not (flags or other) and 2 * amounts.count(None) <= len(amounts)
        if column.key == "due":  # `Prazo` may be `28 dias` or `48h`, and `Entregar até` a date
            own = rank(self.titles[place], column) in (0, 1) or fold(self.titles[place]) == "due"
            dates = self.share(place, lambda cell: written_date(cell) and not is_time(cell))
            times = self.share(place, lambda cell: is_time(cell) and re.search(r"\d[:h]\d", str(cell)))
            return dates < 0.5 and (own or times > 0)
        if column.key == "ready":
            return self.share(place, self.is_verdict) <= 0.5
        if column.key == "available":
            return not self.share(place, lambda cell: mentions_status(as_label(cell), self.layout.key))
        return column.key != "shift" or not self.share(place, self.is_verdict)

    def is_verdict(self, cell: Cell) -> bool:
        """A yes, a no or a status, in words."""
        text = as_label(cell)
        words = as_flag(text) is not None or mentions_status(text, self.layout.key)
        return words and not re.search(r"\d", text)

    def is_answer(self, cell: Cell) -> bool:
        return self.is_verdict(cell) or as_label(cell) in ("0", "1")

    def statuses(self) -> None:
        """Under a title that says so, such as `Liberado` over yes and no, or under any title at all."""
        table = self.layout.key
        for at, title in list(self.free()):
            verdicts = is_status(title, table) and self.share(at, self.is_answer) > 0.5
            by_cells = not names_terms(title) and self.share(at, lambda c: is_status(str(c), table)) >= 0.5
            if is_status_title(title) or verdicts or by_cells:
                self.roles[at] = "status"

    def date_and_base(self) -> None:
        for at, title in list(self.free()):
            if not self.has("date") and _DELIVERY.search(fold(title)) and self.share(at, as_date) >= 0.5:
                self.roles[at] = "date"
            elif not self.has("base") and _BASE.fullmatch(fold(title)) and not self.share(at, as_volume):
                self.roles[at] = "base"

    def closed_hours(self) -> None:
        """Under a title such as `Almoço`, the client does not receive. Two columns are a start and an end."""
        closed = [at for at, title in self.free() if names_closed_hours(title)]
        times = [at for at in closed if self.share(at, is_time) >= 0.5]
        for at in closed:
            if self.share(at, is_span):
                self.roles[at] = "closed"
            elif at in times and len(times) % 2 == 0:
                self.roles[at] = ("closed_from", "closed_to")[times.index(at) % 2]
            elif rank(self.titles[at], self.layout["banned_trucks"]) is None:
                self.roles[at] = ""

    def numbered(self, key: str) -> list[int]:
        """The columns of this key that differ only by a number, or not even by that, from left to right."""
        best: dict[tuple[str, int], tuple[int, int]] = {}
        seen = Counter[str]()
        for at, title in enumerate(self.titles):
            if self.roles.get(at, key) != key or not title:
                continue
            title = title.replace("_", " ")
            number = "".join(found.groups("")) if (found := _NUMBER.search(title)) else ""
            n = -1 if at in self.roles else rank(_NUMBER.sub(" ", title, 1), self.layout[key])
            if n is not None:
                seen[fold(title)] += 1
                ordinal = number.lstrip("0") or (f"answer {at}" if at in self.answers else "1")
                group = ordinal, seen[fold(title)]
                best[group] = min(best.get(group, (n, at)), (n, at))
        return sorted(at for _, at in best.values())

    def repeated_groups(self, *keys: str) -> None:
        """As `Produto 2` with `Litros 2`. The first two keys must come as often as each other."""
        places = {key: self.numbered(key) for key in keys}
        size = len(places[keys[0]])
        for key in keys if size == len(places[keys[1]]) else ():
            if len(places[key]) == size:
                self.roles = {at: role for at, role in self.roles.items() if role != key}
                self.roles |= dict.fromkeys(places[key], key)

    def more_windows(self) -> None:
        """`Janela 2`, `Tarde`, or, where there is no other, any title of hours that has spans under it."""
        self.repeated_groups("window_from", "window_to")
        alone = not any(map(self.has, ("window_from", "window_to", "windows")))
        for at, title in list(self.free()):
            unnumbered = _NUMBER.sub(" ", title.replace("_", " "), 1).strip()
            numbered = unnumbered != title and rank(unnumbered, self.layout["window"]) is not None
            hours = _HOURS & set(words_of(title)) and not _OTHER_HOURS.search(fold(title))
            likely = alone and (not unnumbered or (hours and not self.has("window")))
            if numbered or (likely and self.share(at, is_span) >= 0.5):
                self.roles[at] = "window"

    def tanks(self) -> None:
        """`Tanque S10` is one product's. Beside a column for any, `Produto` says which."""
        for at, title in list(self.free()):
            if self.has("tank") and words_of(title) in (("produto",), ("combustivel",)):
                self.roles[at] = "tank_product"
            elif re.search(r"\b(?:tanque|tancagem|tank)\b", fold(title)) and fuel_of(title):
                self.roles[at] = "tank"

    def address(self) -> None:
        for key in ADDRESS_PARTS if not self.has("address") else ():
            self.drop(key)

    def stock_columns(self) -> None:
        """In the bases' own table, a product's column must say that it is stock."""
        for at, title in list(self.free()) if not self.has("product") else ():
            if fuel_of(title) and (self.layout.key == "stock" or names_stock(title)):
                self.roles[at] = "product_litres"

    def tariff(self) -> None:
        """With no column of prices or of carriers, the columns of amounts may be one for each carrier."""
        for at, title in sorted(
            self.free(), key=lambda free: not re.search(_PER_VOLUME, " ".join(words_of(free[1])))
        ):
            key = "carrier" if rank(title, self.layout["carrier"]) is not None else tariff_key(title)
            if key and not self.has(key):
                self.roles[at] = key
        if self.has("from_km") and self.has("to_km"):  # a column of bands then only names or numbers them
            self.roles |= {at: "" for at, key in self.roles.items() if key == "band"}
        banded = any(map(self.has, ("band", "from_km", "to_km")))
        if banded and not any(map(self.has, ("carrier", "per_m3", "per_m3_km", "carrier_price"))):
            priced = (at for at, _ in self.free() if self.share(at, lambda c: digits_in(str(c))) > 0.5)
            self.roles |= dict.fromkeys(list(priced), "carrier_price")

    def numbered_compartments(self) -> None:
        size = self.layout["compartment_size"]
        for at, title in list(self.free()):
            numbered = _NUMBER.search(title) and rank(_NUMBER.sub(" ", title, 1), size) is not None
            if numbered or _NUMBERED_COMPARTMENT.fullmatch(" ".join(words_of(title))):
                self.roles[at] = size.key

    def unit_by_cells(self) -> None:
        """`M3` or `CX` must not go unseen, whatever its title. A price or a weight has a unit of its own."""
        given = self.place("unit")
        if given is not None and (given in self.answers or self.share(given, _is_unit)):
            return
        for at, title in self.free():
            other = re.search(r"\b(?:preco|price|cond\w*|peso|weight|trib\w*|estoque)\b", fold(title))
            volumes = self.share(at, lambda cell: fold(str(cell)) in VOLUME.units)
            if volumes and not other and self.share(at, _is_unit) >= 0.8:
                self.drop("unit")
                self.roles[at] = "unit"
                return

    def product_by_name(self) -> None:
        """Where the product's column holds its number, another may hold its name."""
        given = self.place("product")
        if given in self.answers or list(self.roles.values()).count("product") > 1:
            return
        if given is not None and self.share(given, _is_code) < 0.5:
            return
        described = [
            at
            for at, title in self.free()
            if rank(title, self.layout["product"]) is not None
            or (_DESCRIPTION & set(words_of(title)) and "cliente" not in words_of(title))
        ]
        best = max(described, key=lambda at: self.share(at, lambda c: fuel_of(str(c))), default=None)
        if best is not None and self.share(best, lambda cell: fuel_of(str(cell))):
            self.drop("product")
            self.roles[best] = "product"

    def product_columns(self) -> None:
        """With no column of products, each may have its own. A column of litres is then their total."""
        if not self.has("product"):
            free = [at for at, title in self.free() if not _NO_VOLUME.search(fold(title))]
            numeric = [at for at in free if self.share(at, lambda cell: as_volume(cell) is None) <= 0.5]
            fuels = [at for at in free if fuel_of(self.titles[at]) or _INITIALS.fullmatch(self.titles[at])]
            fuels = fuels if set(fuels) & set(numeric) else []  # a list of clients may tick what each sells
            self.roles |= dict.fromkeys(self.adding_up(numeric, fuels) or fuels, "product_litres")
        if not self.has("product_litres"):
            self.drop("total")
        elif (total := self.place("litres")) is not None and total not in self.answers:
            self.drop("litres")
            self.roles |= {} if self.has("total") else {total: "total"}

    def date_columns(self) -> None:
        """A week's orders may have a column a day."""
        if self.has("product") and not self.has("litres"):
            self.roles |= {at: "date_litres" for at, title in self.free() if as_date(title)}

    def client_by_code(self) -> None:
        """In a list of clients that also holds their orders, a bare `Código` or `Nome` is the client."""
        words = [words_of(title) for title in self.titles]
        placed = not {("lat",), ("latitude",), ("cidade",), ("municipio",)}.isdisjoint(words)
        listed = self.has("product_litres") or (placed and self.has("product") and self.has("litres"))
        if listed and not (self.has("client") or self.has("outline")):
            codes = [at for at, own in enumerate(words) if own == ("codigo",) and at not in self.answers]
            names = [at for at, _ in self.free() if words[at] in (("nome",), ("nome", "fantasia"))]
            self.roles |= dict.fromkeys([*codes, *names][:1], "client")

    def deliveries(self) -> None:
        """What has left, or remains, counts against one column of litres that is not itself a balance."""
        for at, title in list(self.free()):
            if rank(title, self.layout["delivered"]) is not None and self.fits(self.layout["delivered"], at):
                self.roles[at] = "delivered"
        amounts = [at for at, role in self.roles.items() if role == "litres"]
        if len(amounts) != 1 or names_balance(self.titles[amounts[0]]):
            self.drop("delivered")
            self.drop("remaining")

    def adding_up(self, numeric: list[int], fuels: list[int]) -> list[int]:
        """The columns next to a total that add up to it are products, whatever their names."""
        total = self.place("total") if self.has("total") else self.place("litres")
        if total is None or self.has("product_litres"):
            return []

        def amount(line: Sequence[Cell], at: int) -> float:
            return (as_volume(line[at]) or 0) if at < len(line) and line[at] != "" else 0

        run: list[int] = []
        while total - len(run) - 1 in numeric:
            run.append(total - len(run) - 1)
        lines = [line for line in self.lines if amount(line, total)]
        for size in range(len(run), 1, -1) if lines and len(run) < 50 else ():
            sums = (
                isclose(sum(amount(line, at) for at in run[:size]), amount(line, total)) for line in lines
            )
            if set(fuels) <= set(run[:size]) and all(sums):
                return sorted(run[:size])
        return []


def _is_unit(cell: Cell) -> bool:
    return (word := fold(str(cell))) in (*VOLUME.units, "kg", "t") or bool(PACKAGE.fullmatch(word))


def _is_code(cell: Cell) -> bool:
    text = as_label(cell)
    return not fuel_of(text) and bool(re.search(r"\d{3}|^[\d.\- ]+$", text))
