"""Test under other versions than the pinned ones, in an environment of their own.

python .ci/other_versions.py lowest    the lowest libraries that pyproject.toml allows, on this Python
python .ci/other_versions.py newest    the newest Python on this computer, with the pinned libraries

Each installs a wheel built from the tree, and runs the tour of the product in .ci/tour.py on it.
With further arguments, it runs those tests instead, on the tree.
"""

import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
PINNED = ("--constraint", ROOT / "constraints.txt")


def uv(*arguments: object) -> None:
    subprocess.run([sys.executable, "-m", "uv", "--quiet", *map(str, arguments)], check=True, cwd=ROOT)


def newest_python() -> str:
    """Among this one, those on the PATH, and pyenv's."""
    pyenv = Path(os.environ.get("PYENV_ROOT") or Path.home() / ".pyenv")
    on_path = (shutil.which(f"python3.{minor}") for minor in range(11, 30))
    versions = {}
    for python in (sys.executable, *filter(None, on_path), *map(str, pyenv.glob("versions/3.*/bin/python"))):
        said = subprocess.run([python, "--version"], capture_output=True, text=True).stdout
        if found := re.fullmatch(r"Python (\d+)\.(\d+)\.(\d+)\s*", said):
            versions[python] = [*map(int, found.groups())]
    return max(versions, key=versions.__getitem__)


def main(which: str, tests: list[str]) -> int:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        python = folder / "venv" / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
        uv("venv", "--python", newest_python() if which == "newest" else sys.executable, folder / "venv")
        install = ("pip", "install", "--python", python, "--only-binary", ":all:")
        versions = PINNED if which == "newest" else ("--resolution", "lowest-direct")
        uv(*install, *versions, "--requirements", "pyproject.toml", "--extra", "cluster")
        uv("build", "--wheel", "--out-dir", folder)
        uv(*install, "--no-deps", *folder.glob("*.whl"))
        uv(*install, "pytest", *["hypothesis", "nbmake", "xlwt"] * bool(tests))
        tour = [shutil.copy(ROOT / ".ci" / "tour.py", folder), "--rootdir", folder]
        subprocess.run([python, "--version"], check=True)
        command = [python, "-m", "pytest", "--quiet", "-p", "no:cacheprovider", *(tests or tour)]
        return subprocess.run(command, cwd=ROOT if tests else folder).returncode


if __name__ == "__main__":
    if sys.argv[1:2] not in (["lowest"], ["newest"]):
        sys.exit(__doc__)
    sys.exit(main(sys.argv[1], sys.argv[2:]))
