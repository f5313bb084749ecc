"""Earlier versions of the formats, as plain data of the newest. Nothing else knows them."""

from typing import Any

SCENARIO, PLAN, SETTINGS = "brvrp-scenario/3", "brvrp-plan/3", "brvrp-settings/3"
LATER_WEIGHTS = {"nights": 30, "next_day": 50, "urgent_unmet": 1000}
"""What the weights that came with versions 3 and 2 are taken to have been before."""


def scenario(data: dict[str, Any]) -> dict[str, Any]:
    """Versions 1 and 2 have one `base`."""
    data = _renumbered(data, SCENARIO)
    if "base" in data and "bases" not in data:
        data["bases"] = [data.pop("base")]
    return data


def plan(data: dict[str, Any]) -> dict[str, Any]:
    data = _renumbered(data, PLAN)
    if isinstance(data.get("settings"), dict):
        data["settings"] = settings(data["settings"])
    return data


def settings(data: dict[str, Any]) -> dict[str, Any]:
    """Versions 1 and 2 had no `format` and no driver rules, and a weight that they lack is the study's.

    They were always written whole. A file with only some settings was typed, and gets today's defaults.
    """
    if "format" in data or not all(isinstance(data.get(part), dict) for part in _WHOLE_SETTINGS):
        return data
    rules, weights = {"driver": None} | data["rules"], LATER_WEIGHTS | data["weights"]
    return {"format": SETTINGS} | data | {"rules": rules, "weights": weights}


_WHOLE_SETTINGS = ("rules", "weights", "ga", "mip")


def _renumbered(data: dict[str, Any], newest: str) -> dict[str, Any]:
    earlier = data.get("format") in (f"{newest[:-1]}1", f"{newest[:-1]}2")
    return data | {"format": newest} if earlier else dict(data)
