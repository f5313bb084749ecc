"""A freight tariff: a row for each band of distance, with a column of carriers or a column for each."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice, pairwise, zip_longest
from typing import Any

from brvrp.io.sheets.columns import TARIFF
from brvrp.io.sheets.grids import HEADER_WITHIN, MOST_COLUMNS, Cell, Grid, Unreadable
from brvrp.io.sheets.headers import Header, header_at, unit_in
from brvrp.io.sheets.layout import without_brackets, words_of
from brvrp.io.sheets.mapping import tariff_key
from brvrp.io.sheets.numbers import DISTANCE, PRICE, Numbers, normal
from brvrp.io.sheets.parts.contract import EXTRAS, Contract
from brvrp.io.sheets.records import Record, read_values
from brvrp.io.sheets.shapes import Rows
from brvrp.io.sheets.words import (
    Names,
    Quoted,
    check_not_error,
    fold,
    is_blank,
    listed,
    names_of,
    shown,
    unquoted,
)
from brvrp.model import Fault, Scenario
from brvrp.model.base import REQUIRED
from brvrp.text import Text

_KM = re.compile(r"(\d(?:[\d.,]*\d)?)")
_SIGNS = {
    ">=": "over",
    "≥": "over",
    ">": "over",
    "+": "over",
    "<=": "ate",
    "≤": "ate",
    "<": "under",
    "∞": "over",
}
_ONWARDS = "over|acima|above|(?:ou|e|or|and) (?:mais|acima|more|above|over)|em diante|onwards|sem limite"
_BEYOND = (
    "over|acima(?: de)?|alem de|mais(?: de| que)?|maior que|superior a|a partir de|above|beyond|more than"
)
_BANDS = {
    ("from_km", "to_km"): re.compile(
        rf"(?:(?:de|from|entre|between|{_BEYOND}) )?0(?: (?:a|ate|e|to|and))? 0"
    ),
    ("to_km",): re.compile("(?:ate|up to|to) 0"),
    ("from_km",): re.compile(rf"(?:{_BEYOND}) 0|(?:de |from )?0 (?:{_ONWARDS})"),
}
"""What a cell's numbers are, by its words with a 0 for each number."""
_EVERYONE = re.compile(r"(?:tod[ao]s|demais|outr[ao]s|geral|padrao|all|any|others?|default)(?: as| os)?")
_PRICES = ("per_m3", "per_m3_km")


def read_bands(rows: Rows, contract: Contract) -> list[Record]:
    """A record for each band of each carrier, with the values of a `Band`."""
    header, log, names = rows.header, rows.log, contract.carriers
    log.faults += _title_faults(header)
    records = read_values(rows)
    cells = [row.cells.get(key, "") for row in rows.kept for key in ("band", "from_km", "to_km")]
    written = [number for cell in cells for number in _KM.findall(str(cell))]
    for record in records:
        assert record.source
        for key in ("band", "from_km", "to_km"):
            if record.values.pop(key, None) is not None:
                km = Numbers(DISTANCE, written, header.unit(key), header.grid.separator)
                with record.reading(key, log):
                    record.values.setdefault("ends", {}).update(_ends(record.source.cells[key], key, km))
        record.values |= record.values.pop("ends", {})
        record.values.pop("carrier_price", None)
        for key in set(EXTRAS) & set(header.places):
            if not all(map(is_blank, record.source.line[header.places[key] :][:1])):
                record.values.setdefault(key, 0)  # a dash says that this band has none
        with record.reading("carrier", log):
            if "carrier" in record.values:
                exact = unquoted(text := str(record.source.cells["carrier"]))
                name = record.values["carrier"]
                record.values["carrier"] = exact if exact != text else _carrier(name, names)
    if "carrier_price" in header.places:
        records = list(_by_column(rows, records, names))
    for record in records:
        if not record.failed and not any(key in record.values for key in _PRICES):
            record.fail(REQUIRED, next((key for key in _PRICES if key in header.places), "per_m3"), log)
    contract.name_carriers(records)
    _continue_carriers(records)
    contract.add_clauses(records)
    tariffs: dict[str, list[dict[str, Any]]] = defaultdict(list)
    for record in records:
        tariffs[record.values.get("carrier", "")].append(record.values)
    for bands in tariffs.values():
        _complete(bands)
    _check_unit(rows, [r for r in records if r.values.get("per_m3") and not r.header.unit("per_m3")])
    return records


def _check_unit(rows: Rows, unitless: Sequence[Record]) -> None:
    """Cents are a price for a litre, or for a m³ and a km."""
    if unitless and all(0 < record.values["per_m3"] < 1 for record in unitless):
        cause = Text(
            "is too low for a m³; put the unit in the title: R$/litre, R$/m³/km or R$/m³",
            "é baixo demais para um m³; ponha a unidade no título: R$/litro, R$/m³/km ou R$/m³",
        )
        unitless[0].fail(cause, "per_m3", rows.log)
    elif unitless:
        rows.note(Text("prices were read as money per m³", "os preços foram lidos como valor por m³"))


def _title_faults(header: Header) -> Iterator[Fault]:
    unit = header.unit("per_m3")
    for place, title in enumerate(header.titles):
        if place in header.roles and {"volta", "round"} & set(words_of(title)):
            cause = Text(
                "bands count the distance one way; halve the distances there and back",
                "as faixas contam só a ida; divida por dois as distâncias de ida e volta",
            )
            yield header.fault(cause, header.row, place)
        spare = "per_m3" in header.places and place not in {*header.roles, *header.answered}
        if spare and tariff_key(title) == "per_m3" and (unit_in(title, TARIFF["per_m3"]) or not unit):
            cause = Text.of(
                "is a second price, beside '{title}'; keep only the one in force",
                "é um segundo preço, além de '{title}'; deixe só o que está em vigor",
                title=header.titles[header.places["per_m3"]],
            )
            yield header.fault(cause, header.row, place)


def bands_across(grid: Grid) -> Header | None:
    """The header of a table with a column for each band, and a row for each carrier or kind of price."""
    top = list(islice(grid.filled_rows(), HEADER_WITHIN))
    said = " ".join([grid.full_label, *(str(cell) for _, line in top for cell in line[:MOST_COLUMNS])])
    for number, line in top if re.search(r"(?i)frete|tarif|freight|faixa|km|R\$", said) else ():
        places = [at for at, cell in enumerate(line[:MOST_COLUMNS]) if is_band(cell) and "/" not in str(cell)]
        if len(places) > 1 and places[0]:
            lines = [line[:MOST_COLUMNS] for line in grid.rows[:MOST_COLUMNS]]
            lines[number] = [*[""] * (places[0] - 1), str(TARIFF["band"].title), *line[places[0] :]]
            turned = replace(grid, rows=list(zip_longest(*lines, fillvalue="")), merged=())
            header = header_at(turned, TARIFF, places[0] - 1, {})
            return None if header.missing else replace(header, turned=True)
    return None


def _unnumbered(cell: Cell) -> str:
    """`Faixa 2 - 51 a 100` without its number."""
    return re.sub(r"(?i)^(?:faixa|band) ?\w{1,3} ?[-–:(] ?", "", normal(str(cell))[:100])


def _words(cell: Cell) -> str:
    """With a 0 for each number, words for signs, and no unit."""
    text = _KM.sub(" 0 ", _unnumbered(cell))
    for sign, word in _SIGNS.items():
        text = text.replace(sign, f" {word} ")
    return " ".join(word for word in fold(text).split() if word not in ("km", "kms"))


def is_band(cell: Cell) -> bool:
    return isinstance(cell, str) and any(pattern.fullmatch(_words(cell)) for pattern in _BANDS.values())


def _ends(cell: Cell, key: str, km: Numbers) -> dict[str, float]:
    """`from_km` and `to_km`, as far as the cell tells them."""
    check_not_error(text := _unnumbered(cell))
    if is_band(cell) and not re.fullmatch(r"\d+ \d{3}", text):  # a space may group thousands
        keys = next(keys for keys, pattern in _BANDS.items() if pattern.fullmatch(_words(cell)))
        return dict(zip(keys, map(km, _KM.findall(text)), strict=False))
    if key != "band":
        return {} if key == "to_km" and re.fullmatch(_ONWARDS, _words(cell)) else {key: km(cell)}
    raise Unreadable.expecting(
        "a band, as text, such as '0 to 50', 'up to 50' or 'over 300'",
        "uma faixa, em texto, como '0 a 50', 'até 50' ou 'acima de 300'",
        shown(cell),
    )


def _carrier(name: str, carriers: Names) -> str:
    """As the trucks spell it. It is empty for a word such as `Todas`."""
    return carriers.find(name) or ("" if _EVERYONE.fullmatch(fold(name)) else name)


def _by_column(rows: Rows, records: Sequence[Record], carriers: Names) -> Iterator[Record]:
    """A column's title must be a carrier, as it might as well be a product or a kind of truck."""
    header = rows.header
    for place in header.every("carrier_price"):
        own, title = header.reading(per_m3=place), header.titles[place]
        name = without_brackets(title).strip()
        if not carriers.knows(name) and not _EVERYONE.fullmatch(fold(name)):
            cause = Text.of(
                "is neither 'Price per m³' nor one of the trucks' carriers ({names})",
                "não é 'Preço por m³' nem uma das transportadoras dos caminhões ({names})",
                names=listed(sorted(carriers.ids)),
            )
            rows.log.faults.append(header.fault(cause, header.row, place))
            continue
        unit = unit_in(title, header.layout["per_m3"])
        price = Numbers(PRICE, [row.at(place) for row in rows.kept], unit, header.grid.separator)
        for record in records:
            if record.source and (cell := record.source.at(place)) != "":
                band = replace(record, header=own, values=dict(record.values), failed=set(record.failed))
                with band.reading("per_m3", rows.log):
                    band.values |= {"carrier": _carrier(name, carriers), "per_m3": price(cell)}
                yield band


def _continue_carriers(records: Sequence[Record]) -> None:
    """In a table that opens with a carrier, its name may stand only beside its first band."""
    if records and "carrier" in records[0].values:
        for above, below in pairwise(records):
            start = below.values.get("from_km", below.values.get("to_km", 0))
            if "carrier" in above.values and start >= above.values.get("to_km", start + 1):
                below.values.setdefault("carrier", above.values["carrier"])


def _complete(bands: Sequence[dict[str, Any]]) -> None:
    """A band with only an end starts at the one before. A minimum or a night given once holds for all."""
    ends = sorted(band["to_km"] for band in bands if "to_km" in band)
    for band in bands:
        if "from_km" not in band and "to_km" in band:
            band["from_km"] = [0, *ends][ends.index(band["to_km"])]
    for key in EXTRAS:
        if len(given := [band[key] for band in bands if key in band]) == 1:
            for band in bands:
                band[key] = given[0]


def tariff_rows(scenario: Scenario) -> Iterator[dict[str, Any]]:
    """A name that reading would change stands in quotes. A kind of price that no band has is left empty."""
    names = names_of(filter(None, (truck.carrier for truck in scenario.trucks)))
    used = {key for band in scenario.tariff for key, value in band if value}
    unused = dict.fromkeys({"per_m3_km", "minimum", "night"} - used)
    for band in scenario.tariff:
        name = band.carrier
        changed = name not in names.ids and (names.knows(name) or _EVERYONE.fullmatch(fold(name)))
        exact = Quoted(name) if changed or unquoted(name) != name else name
        yield dict(band) | unused | {"carrier": exact or None}
