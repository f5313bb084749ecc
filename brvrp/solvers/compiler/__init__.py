"""What stands behind `solvers.jit`, and leans on Numba's internals. This file imports no Numba."""

import os
import time
from contextlib import suppress
from pathlib import Path

from platformdirs import user_cache_path

from brvrp.version import __version__

DAYS_KEPT = 30
"""After a file's last use."""


def cache_folder() -> Path:
    """This version's folder."""
    chosen = os.environ.get("NUMBA_CACHE_DIR")
    root = Path(chosen).absolute() / "brvrp" if chosen else user_cache_path("brvrp", appauthor=False)
    return root / "kernels" / __version__


def prune() -> None:
    """Delete what no version has used for `DAYS_KEPT` days."""
    oldest = time.time() - DAYS_KEPT * 86_400
    for path in list(cache_folder().parent.glob("*/*")):
        with suppress(OSError):
            if path.stat().st_mtime < oldest:
                path.unlink()
                path.parent.rmdir()  # Fails unless that was the version's last file.
