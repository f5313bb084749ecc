"""How models are kept in the store: as compressed JSON, and a day under the digest of what it says."""

import sqlite3
import zlib
from functools import lru_cache
from typing import TypeVar

from brvrp.model import Scenario
from brvrp.model.base import Model
from brvrp.model.digests import digest_of

M = TypeVar("M", bound=Model)


def pack(model: Model) -> bytes:
    return zlib.compress(model.model_dump_json().encode(), 1)


def unpack(model: type[M], packed: bytes) -> M:
    return model.model_validate_json(zlib.decompress(packed))


unpack_cached = lru_cache(maxsize=16)(unpack)


def keep_scenario(connection: sqlite3.Connection, scenario: Scenario) -> str:
    """Add the day to `scenarios` unless it is there, and give its digest."""
    digest = digest_of(scenario)
    if not connection.execute("SELECT 1 FROM scenarios WHERE digest = ?", (digest,)).fetchone():
        row = (digest, scenario.name, scenario.unit_litres, pack(scenario))
        connection.execute("INSERT INTO scenarios VALUES (?, ?, ?, ?)", row)
    return digest
