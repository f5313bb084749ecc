"""A freight tariff: a row for each band of distance, with a column of carriers or a column for each."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any

from brvrp.io.sheets.grids import Cell, Unreadable
from brvrp.io.sheets.headers import unit_in
from brvrp.io.sheets.layout import without_brackets
from brvrp.io.sheets.numbers import DISTANCE, PRICE, Numbers, normal
from brvrp.io.sheets.records import Record, read_values
from brvrp.io.sheets.shapes import Rows
from brvrp.io.sheets.words import (
    Names,
    Quoted,
    check_not_error,
    fold,
    listed,
    names_of,
    shown,
    unquoted,
)
from brvrp.model import Scenario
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


def read_bands(rows: Rows, carriers: Sequence[str]) -> list[Record]:
    """A record for each band of each carrier, with the values of a `Band`. `carriers` are the fleet's."""
    header, log, names = rows.header, rows.log, names_of(carriers)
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
    _continue_carriers(records)
    tariffs: dict[str, list[dict[str, Any]]] = defaultdict(list)
    for record in records:
        tariffs[record.values.get("carrier", "")].append(record.values)
    for bands in tariffs.values():
        _complete(bands)
    if "per_m3" in header.places and not header.unit("per_m3"):
        rows.note(Text("prices were read as money per m³", "os preços foram lidos como valor por m³"))
    return records


def _words(cell: Cell) -> str:
    """With a 0 for each number, words for signs, and no unit."""
    text = _KM.sub(" 0 ", normal(str(cell))[:100])
    for sign, word in _SIGNS.items():
        text = text.replace(sign, f" {word} ")
    return " ".join(word for word in fold(text).split() if word not in ("km", "kms"))


def is_band(cell: Cell) -> bool:
    return isinstance(cell, str) and any(pattern.fullmatch(_words(cell)) for pattern in _BANDS.values())


def _ends(cell: Cell, key: str, km: Numbers) -> dict[str, float]:
    """`from_km` and `to_km`, as far as the cell tells them."""
    check_not_error(text := normal(str(cell)))
    if is_band(cell):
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
    for key in ("minimum", "night"):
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
