"""Street tiles are off until someone asks for them, as their server sees the area being looked at.

`BRVRP_TILES` is `on` for OpenStreetMap's, an address with {z}, {x} and {y}, or `off` to forbid them.
"""

import os
from contextvars import ContextVar
from typing import Any

OPENSTREETMAP = "https://tile.openstreetmap.org/{z}/{x}/{y}.png"

tiles_chosen: ContextVar[bool | None] = ContextVar("tiles_chosen", default=None)
"""Whether this thread's reader turned them on or off. With `None`, `BRVRP_TILES` decides."""


def _named() -> str:
    return os.environ.get("BRVRP_TILES", "").strip()


def tiles_offered() -> str | None:
    """The address that they would come from."""
    if _named().lower() in ("", "on"):
        return OPENSTREETMAP
    return _named() if "{z}" in _named() else None


def tile_source() -> dict[str, Any] | None:
    """What a map's script needs to fetch them, if they are on."""
    address, chosen = tiles_offered(), tiles_chosen.get()
    if not address or not (_named() if chosen is None else chosen):
        return None
    public = address == OPENSTREETMAP
    credit = "© OpenStreetMap contributors" if public else os.environ.get("BRVRP_TILES_CREDIT", "")
    return {"address": address, "credit": credit, "needsReferrer": public}
