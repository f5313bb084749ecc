"""Finds the dashboard and the sample days, in a checkout or inside an installed wheel."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parents[1]

ROOT = _PACKAGE / "bundled" if (_PACKAGE / "bundled").is_dir() else _PACKAGE.parent
"""The folder that holds `app.py`, `pages/` and `data/`."""


def sample_days() -> dict[str, Path]:
    """The synthetic days that ship with the product, by name."""
    return {path.stem: path for path in sorted((ROOT / "data").glob("*.json"))}
