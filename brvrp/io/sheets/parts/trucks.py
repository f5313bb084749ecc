"""The trucks: their compartments, marks, costs and drivers."""

import math
import re
from typing import Any

from brvrp.io.sheets.compartments import put_marks
from brvrp.io.sheets.log import Log
from brvrp.io.sheets.numbers import scaled
from brvrp.io.sheets.parts.base import take_driver
from brvrp.io.sheets.records import Record, differs, disagreement, merge, take_pump
from brvrp.io.sheets.shapes import Surroundings
from brvrp.io.sheets.shapes.orders import AS_CUBIC_METRES
from brvrp.model.scenario import TruckCost
from brvrp.text import Text

MOST_EQUAL_COMPARTMENTS = 30


def finish_trucks(
    records: list[Record], driver: dict[str, Any] | None, around: Surroundings, log: Log
) -> list[Record]:
    """One record a truck. `driver` is the day's."""
    by_source = {record.source: record for record in records}
    trucks = []
    for record in records:
        take_pump(record.values, "features")
        _fill_compartments(record, log)
        if (first := by_source.get(record.source and record.source.above)) is None:
            trucks.append(record)
        elif key := disagreement(first, record):
            differs(first, record, key, log)
        else:
            merge(first, record)
    for truck in trucks:
        values = truck.values
        _infer_unit(truck, around.least, log)
        if not values.pop("available", True):
            values["max_trips"] = 0
        cost = {key: values.pop(f"cost_{key}") for key in TruckCost.model_fields if f"cost_{key}" in values}
        values |= {"cost": cost or None, "driver": take_driver(truck, log, driver, around.as_written)}
        sizes = [compartment["litres"] for compartment in values.get("compartments", ())]
        if (capacity := values.pop("capacity", None)) and sizes and not math.isclose(sum(sizes), capacity):
            cause = Text.of(
                "differs from the compartments, which add up to {litres:,.0f} L and were used",
                "difere dos compartimentos, que somam {litres:,.0f} L e foram usados",
                litres=sum(sizes),
            )
            log.notes.append(truck.header.fault(cause, truck.row, "capacity"))
    return trucks


def _infer_unit(truck: Record, least: float, log: Log) -> None:
    """Sizes with no unit that are all under the `least` litres are m³. One alone may be a count."""
    values, header, keys = truck.values, truck.header, ("compartments", "capacity")
    parts, cells = values.get("compartments", ()), truck.source.cells if truck.source else {}
    key = "compartments" if "compartments" in header.places else "capacity"
    if not parts or not all(0 < part["litres"] < least for part in parts):
        return
    if header.unit(key) or any(re.search(r"\d ?(?:l|m[3³])", str(cells.get(k, "")).lower()) for k in keys):
        return
    if len(parts) == 1 and "capacity" not in values and str(cells.get(key)).removesuffix(".0").isdecimal():
        cause = Text.of(
            "{n:g} may be the number of compartments, or m³; write their sizes, as 3x5000, or {n:g} m³",
            "{n:g} pode ser o número de compartimentos, ou m³; escreva os volumes, como 3x5000, ou {n:g} m³",
            n=parts[0]["litres"],
        )
        return truck.fail(cause, key, log)

    def litres(amount: float) -> float:
        return scaled(amount, 1000) if amount < least else amount

    for part in parts:
        part.update(litres=litres(part["litres"]), marks=list(map(litres, part.get("marks", ()))))
    values["capacity"] = litres(values.get("capacity", 0))
    log.notes.append(header.fault(AS_CUBIC_METRES, None, key))


def _fill_compartments(record: Record, log: Log) -> None:
    values = record.values
    capacity, number = values.get("capacity"), values.pop("count", None)
    sizes = [compartment["litres"] for compartment in values.get("compartments", ())]
    number = number if not sizes else sizes[0] if len(sizes) == 1 and sizes[0] != capacity else None
    if capacity and number and number in range(1, MOST_EQUAL_COMPARTMENTS + 1):
        values["compartments"] = [{"litres": capacity / number} for _ in range(int(number))]
        cause = Text(
            "where only the number of compartments is given, they were taken as equal",
            "onde só há o número de compartimentos, eles foram tomados como iguais",
        )
        log.notes.append(record.header.fault(cause))
    if products := values.pop("products", None):
        for compartment in values.get("compartments", ()):
            compartment.setdefault("products", products)
    with record.reading("marks", log):
        if (marks := values.pop("marks", None)) and values.get("compartments"):
            put_marks(marks, values["compartments"])
