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
    """Version 2 kept the time of a replan, and when its late trucks were free, in `stats`."""
    data = _renumbered(data, PLAN)
    if isinstance(data.get("settings"), dict):
        data["settings"] = settings(data["settings"])
    if isinstance(stats := data.get("stats"), dict) and "replanned_at" in stats:
        stats, at = dict(stats), stats["replanned_at"]
        free = {name[8:]: stats.pop(name) for name in list(stats) if name.startswith("free_at:")}
        del stats["replanned_at"]
        data |= {"stats": stats, "dispatch": {"at": at, "incidents": _late(free, at)}}
    return data


def stored_plan(data: dict[str, Any], start: dict[str, Any], removed: dict[str, float]) -> dict[str, Any]:
    """A plan of version 2, with what its run kept beside it: the search's `start`, and `removed` litres."""

    def trips(holder: dict[str, Any]) -> list[tuple[str, int, Any]]:
        routes = holder.get("routes", ())
        return [(route["truck"], n, trip) for route in routes for n, trip in enumerate(route["trips"], 1)]

    data, at = plan(data), start.get("not_before", 0)
    fixed = [(t, trip) for t, n, trip in trips(start["plan"]) if [t, n] in start["fixed"]]
    out = [{"kind": "out_of_service", "at": at, "truck": t} for t in sorted(start.get("out_of_service", ()))]
    late = _late(start.get("free_at", {}), at)
    notes = [note for note in start["plan"].get("notes", ()) if note not in data.get("notes", ())]
    dispatch = {
        "at": at,
        "incidents": [*late, *out],
        "locked": [(t, n) for t, n, trip in trips(data) if (t, trip) in fixed and trip["start"] >= at],
        "removed": removed,
    }
    return data | {"dispatch": dispatch, "notes": [*notes, *data.get("notes", ())]}


def _late(free_at: dict[str, float], at: float) -> list[dict[str, Any]]:
    return [{"kind": "late", "at": at, "truck": truck, "until": until} for truck, until in free_at.items()]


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
