"""Check that what run.py installs is published, ready built, for the users' computers. Installs nothing."""

import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
PYTHONS = ("3.11", "3.12", "3.13", "3.14")
PINNED = ("--constraint", "constraints.txt")
SYSTEMS = {
    "x86_64-pc-windows-msvc": PINNED,
    "aarch64-apple-darwin": PINNED,
    "x86_64-apple-darwin": (),  # Numba has left Intel Macs, so run.py falls back on older versions.
}


def main() -> int:
    failures = 0
    for system, versions in SYSTEMS.items():
        for python in PYTHONS:
            target = ("--python-platform", system, "--python-version", python, "--only-binary", ":all:")
            command = [sys.executable, "-m", "uv", "--quiet", "pip", "compile", "pyproject.toml"]
            failed = subprocess.run(
                [*command, *target, *versions], stdout=subprocess.DEVNULL, cwd=ROOT
            ).returncode
            print(f"{system}, Python {python}: {'wheels are missing' if failed else 'all wheels exist'}")
            failures += bool(failed)
    return failures


if __name__ == "__main__":
    sys.exit(main())
