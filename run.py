#!/usr/bin/env python3
"""Sets brvrp up in .venv and runs it. Needs only Python 3.11 or later.

python3 run.py               open the dashboard
python3 run.py test          run the tests; further arguments go to pytest
python3 run.py solve day1    any other brvrp command
"""

import contextlib
import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


def succeeds(*arguments: object, quiet: bool = False) -> bool:
    """Whether the environment's Python runs these arguments."""
    command = [str(part) for part in (PYTHON, *arguments)]
    return PYTHON.exists() and subprocess.run(command, capture_output=quiet, cwd=ROOT).returncode == 0


def make_environment() -> None:
    if succeeds("-m", "pip", "--version", quiet=True):
        return
    print("Creating .venv", flush=True)
    try:
        venv.create(VENV, clear=True, with_pip=True, symlinks=os.name != "nt")
    except (OSError, subprocess.CalledProcessError, SystemExit):
        sys.exit("Could not create .venv. On Debian or Ubuntu, first run: sudo apt install python3-venv")


def install(extras: str) -> None:
    """Install, unless it is done and nothing has changed since: starting must work with no internet."""
    declared = b"".join((ROOT / name).read_bytes() for name in ("pyproject.toml", "constraints.txt"))
    wanted, stamp = hashlib.sha256(declared + os.fsencode(ROOT)).hexdigest(), VENV / f"installed{extras}"
    if PYTHON.exists() and stamp.exists() and stamp.read_text() == wanted:
        return
    make_environment()
    print("Installing brvrp and its libraries. This happens once, and takes a few minutes.", flush=True)
    pip = ("-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--editable", f".{extras}")
    if not succeeds(*pip, "--constraint", "constraints.txt"):
        print("The tested versions did not install on this Python. Trying the newest ones.", flush=True)
        if not succeeds(*pip):
            sys.exit("The installation failed; see above. The first run needs the internet.")
    for done in (stamp, VENV / "installed"):
        done.write_text(wanted)


def main(arguments: "list[str]") -> int:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("brvrp needs Python 3.11 or later, and this is " + sys.version.split()[0])
    if arguments[:1] == ["test"]:
        install("[test]")
        command, folder = ["pytest", "-n", "auto", "--maxprocesses", "4", *arguments[1:]], ROOT
    else:
        install("")
        dashboard = not arguments or arguments[0] in ("--port", "--host", "--no-browser")
        command, folder = ["brvrp", *["app"] * dashboard, *arguments], Path.cwd()
    os.chdir(folder)
    if os.name != "nt":
        os.execv(PYTHON, [str(PYTHON), "-m", *command])
    child = subprocess.Popen([str(PYTHON), "-m", *command])
    while True:
        with contextlib.suppress(KeyboardInterrupt):  # Ctrl-C reaches the child too, which winds up
            return child.wait()


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
