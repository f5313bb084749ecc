"""The driver's rules, which the base's row and each truck's row give in the same columns."""

from collections.abc import Mapping
from typing import Any

from brvrp.io.sheets.log import Log
from brvrp.io.sheets.records import Record
from brvrp.io.sheets.words import as_flag, fold, shown
from brvrp.model import BRAZIL, Driver
from brvrp.text import Text, tr

DRIVER_KEYS = ("driver_rules", "max_driving", "rest", "meal", "meal_from", "meal_to", "max_day", "night")
_USUAL_WINDOW = (0, 360)
_LEFT_OUT = {"rest": 0, "meal": 0, "meal_window": _USUAL_WINDOW}
"""What versions 1 and 2 wrote for a limit that was not given."""


def take_driver(
    record: Record, log: Log, days: Mapping[str, Any] | None = None, as_written: bool = False
) -> dict[str, Any] | None:
    """Removes those columns' values from the record. `None` if all are empty.

    In the model a truck's driver replaces the day's whole, so its empty cells get the `days` values here.
    """
    given = {key: record.values.pop(key) for key in DRIVER_KEYS if key in record.values}
    if not given:
        return None
    word = fold(said := given.pop("driver_rules", ""))
    if word in ("none", "nenhuma", "nenhum", "livre", "free", "off") or as_flag(word) is False:
        return {}
    whole = as_written and not said and {"rest", "meal", "meal_from", "meal_to"} <= set(given)
    driver = dict(days or {})
    if word in ("brasil", "brazil", "br", "lei", "law") or as_flag(word):
        driver = BRAZIL.model_dump()
    elif word in ("own", "proprias", "propria") or whole:
        driver = {}
    elif said:
        cause = Text.of(
            "must be empty, 'Brazil', 'own' or 'none', not {got}",
            "deve ficar vazio ou ser 'Brasil', 'próprias' ou 'nenhuma', não {got}",
            got=shown(said),
        )
        record.fail(cause, "driver_rules", log)
    if {"meal_from", "meal_to"} & set(given):
        start, end = driver.get("meal_window") or _USUAL_WINDOW
        given["meal_window"] = given.pop("meal_from", start), given.pop("meal_to", end)
    if whole:
        return {key: value for key, value in given.items() if _LEFT_OUT.get(key) != value}
    return driver | given or None


def driver_cells(driver: Driver | None, days: Driver | None = None) -> dict[str, Any]:
    """What `take_driver` reads back exactly."""
    if driver is None or not (cells := driver.model_dump()):
        return {"driver_rules": driver and tr("none", "nenhuma")}
    if days and set(days.model_dump()) - set(cells):
        cells["driver_rules"] = tr("own", "próprias")
    return cells | dict(zip(("meal_from", "meal_to"), driver.meal_window or (), strict=False))
