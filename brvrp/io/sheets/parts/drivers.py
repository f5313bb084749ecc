"""The driver's rules, which the base's row and each truck's row give in the same six columns."""

from typing import Any

from brvrp.io.sheets.log import Log
from brvrp.io.sheets.records import Record
from brvrp.io.sheets.words import as_flag, fold, shown
from brvrp.model import BRAZIL, Driver
from brvrp.text import Text, tr

DRIVER_KEYS = ("driver_rules", "max_driving", "rest", "meal", "meal_from", "meal_to")


def take_driver(record: Record, log: Log) -> dict[str, Any] | None:
    """Removes those columns' values from the record. `None` if all are empty."""
    given = {key: record.values.pop(key) for key in DRIVER_KEYS if key in record.values}
    if not given:
        return None
    word = fold(said := given.pop("driver_rules", ""))
    if word in ("none", "nenhuma", "nenhum", "livre", "free", "off") or as_flag(word) is False:
        return {}
    brazil = word in ("brasil", "brazil", "br", "lei", "law") or as_flag(word)
    if said and not brazil:
        cause = Text.of(
            "must be empty, 'Brazil' or 'none', not {got}",
            "deve ficar vazio ou ser 'Brasil' ou 'nenhuma', não {got}",
            got=shown(said),
        )
        record.fail(cause, "driver_rules", log)
    driver = dict(BRAZIL if brazil else Driver())
    start, end = driver["meal_window"]
    driver["meal_window"] = given.pop("meal_from", start), given.pop("meal_to", end)
    return driver | given


def driver_cells(driver: Driver | None) -> dict[str, Any]:
    """What `take_driver` reads back exactly."""
    if driver is None or driver == Driver():
        return {"driver_rules": driver and tr("none", "nenhuma")}
    return dict(driver) | dict(zip(("meal_from", "meal_to"), driver.meal_window, strict=True))
