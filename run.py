#!/usr/bin/env python3
"""Sets brvrp up in .venv and runs it. Needs only Python 3.11 or later.

python3 run.py               open the dashboard
python3 run.py test          run the tests; further arguments go to pytest
python3 run.py solve day1    any other brvrp command
"""

import contextlib
import hashlib
import locale
import os
import re
import shutil
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")

DEEPEST_FILE = 149
"""The characters that the longest path in .venv adds to this folder's, on Windows."""
LONGEST_PATH = 259
# Building these from source needs compilers. Where the newest has no wheel, as on Intel Macs, take an older.
WHEELS = ("--prefer-binary", "--only-binary", "numba,llvmlite,numpy,scipy,pandas,pyarrow,highspy")

SIGNS = {
    "path": r"Long Path|WinError 206|File name too long",
    "disk": r"Errno 28\b|WinError 112|No space left|Disk quota",
    "access": r"Errno (13|30)\]|WinError (5|32)\]",
    "certificate": r"CERTIFICATE_VERIFY_FAILED|SSLError",
    "network": r"NewConnectionError|ProxyError|Timeout|timed out|Connection.?(reset|abort|broken)|HTTP error",
    "wheels": r"No matching distribution|ResolutionImpossible|Failed (building|to build)|metadata-generation",
}
"""What pip prints for each cause, in order: with no network, it also says that it found no distribution."""
ADVICE = {
    "path": (
        "This folder's path is too long: Windows allows it {room} characters, and it has {length}. "
        "Move the folder to a short one, such as C:\\brvrp.",
        "O caminho desta pasta é longo demais: o Windows permite {room} caracteres, e ele tem {length}. "
        "Mova a pasta para um caminho curto, como C:\\brvrp.",
    ),
    "disk": (
        "The disk is full. The installation needs about 1.5 GB.",
        "O disco está cheio. A instalação precisa de cerca de 1,5 GB.",
    ),
    "access": (
        "A file in {root} could not be written. Close any other brvrp, or use a folder of your own.",
        "Não foi possível gravar em {root}. Feche outro brvrp aberto, ou use uma pasta sua.",
    ),
    "certificate": (
        "The network's certificate is not trusted, as happens behind a company's proxy. "
        "Ask for the company's certificate file, and set PIP_CERT to its path.",
        "O certificado da rede não é confiável, como ocorre atrás do proxy de uma empresa. "
        "Peça o arquivo de certificado da empresa e aponte PIP_CERT para ele.",
    ),
    "network": (
        "The libraries could not be downloaded. The first start needs the internet; behind a proxy, set "
        "HTTPS_PROXY. To install with no internet, see docs/install.md.",
        "Não foi possível baixar as bibliotecas. O primeiro início precisa de internet; atrás de um proxy, "
        "defina HTTPS_PROXY. Para instalar sem internet, veja docs/install.md.",
    ),
    "wheels": (
        "A library is not published for Python {python} on {platform}. Install Python 3.13 from python.org, "
        "and start again with it.",
        "Uma biblioteca não é publicada para o Python {python} em {platform}. Instale o Python 3.13 de "
        "python.org e comece de novo com ele.",
    ),
    "x64": (
        'The libraries do not exist for this Python ({platform}). Install the "Windows installer (64-bit)" '
        "from python.org, which also runs on ARM computers with Windows 11, and start again with run.bat.",
        'As bibliotecas não existem para este Python ({platform}). Instale o "Windows installer (64-bit)" '
        "de python.org, que também roda em computadores ARM com Windows 11, e abra run.bat de novo.",
    ),
    "venv": (
        "Could not create .venv. On Debian or Ubuntu, first run: sudo apt install python3-venv",
        "Não foi possível criar .venv. No Debian ou Ubuntu, execute antes: sudo apt install python3-venv",
    ),
    "old": (
        "brvrp needs Python 3.11 or later, and this is {python}.",
        "O brvrp precisa do Python 3.11 ou mais novo, e este é o {python}.",
    ),
    "unknown": ("The installation failed; see above.", "A instalação falhou; veja acima."),
}


def tr(en: str, pt: str) -> str:
    """As `brvrp.text.tr`, which cannot be imported before the installation."""
    name = os.environ.get("BRVRP_LANG") or locale.setlocale(locale.LC_CTYPE)
    return pt if name.lower().startswith(("pt", "portuguese")) else en


def advice(cause: str) -> str:
    platform = sysconfig.get_platform()
    if cause == "wheels" and platform in ("win32", "win-arm64"):
        cause = "x64"
    return tr(*ADVICE[cause]).format(
        root=ROOT,
        length=len(str(ROOT)),
        room=LONGEST_PATH - DEEPEST_FILE,
        python=sys.version.split()[0],
        platform=platform,
    )


def cause_of(printed: str, otherwise: str = "unknown") -> str:
    """Judged by the errors alone if packages were found: a download may have succeeded at the second try."""
    if re.search(r"from versions: \d|ResolutionImpossible", printed):
        printed = re.sub(r"WARNING: Retrying.*", "", printed)
    return next((cause for cause, sign in SIGNS.items() if re.search(sign, printed)), otherwise)


def paths_are_limited() -> bool:
    if sys.platform != "win32":
        return False
    else:
        import winreg

        settings = r"SYSTEM\CurrentControlSet\Control\FileSystem"
        with contextlib.suppress(OSError), winreg.OpenKey(winreg.HKEY_LOCAL_MACHINE, settings) as key:
            return not winreg.QueryValueEx(key, "LongPathsEnabled")[0]
        return True


def pip(*arguments: str) -> "str | None":
    """Run the environment's pip. Gives `None` if it succeeds, and else what it printed."""
    command = [str(PYTHON), "-m", "pip", "--disable-pip-version-check", *arguments]
    try:
        done = subprocess.run(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, cwd=ROOT)
    except OSError as error:
        return str(error)
    return done.stdout.decode(locale.getpreferredencoding(), "replace") if done.returncode else None


def make_environment() -> None:
    print(tr("Creating .venv", "Criando .venv"), flush=True)
    try:
        venv.create(VENV, clear=True, with_pip=True, symlinks=os.name != "nt")
    except (OSError, subprocess.CalledProcessError, SystemExit) as error:
        sys.exit(advice(cause_of(f"{error} {getattr(error, 'output', '')}", "venv")))


def install(extras: str) -> None:
    """Install, unless it is done and nothing has changed since: starting must work with no internet."""
    declared = b"".join((ROOT / name).read_bytes() for name in ("pyproject.toml", "constraints.txt"))
    wanted, stamp = hashlib.sha256(declared + os.fsencode(ROOT)).hexdigest(), VENV / f"installed{extras}"
    if stamp.exists() and stamp.read_text() == wanted and starts():
        return
    if len(str(ROOT)) + DEEPEST_FILE > LONGEST_PATH and paths_are_limited():
        sys.exit(advice("path"))
    fresh = pip("--version") is not None
    if fresh:
        make_environment()
    failure = install_libraries(extras)
    if failure is not None:
        if fresh:  # the next try may be with another Python
            shutil.rmtree(VENV, ignore_errors=True)
        sys.exit(f"{failure}\n{advice(cause_of(failure))}")
    for done in (stamp, VENV / "installed"):
        done.write_text(wanted)
    subprocess.run([str(PYTHON), "-m", "brvrp", "compile", "--background"], cwd=ROOT)


def starts() -> bool:
    """Whether the environment's Python runs. It does not once the Python that made it is uninstalled."""
    return PYTHON.exists() and not subprocess.run([str(PYTHON), "-Sc", ""], capture_output=True).returncode


def install_libraries(extras: str) -> "str | None":
    message = tr(
        "Installing brvrp and its libraries. This happens once, and takes a few minutes.",
        "Instalando o brvrp e suas bibliotecas. Isso acontece uma vez e leva alguns minutos.",
    )
    print(message, flush=True)
    command = ["install", "--quiet", *WHEELS, "--editable", f".{extras}"]
    if (ROOT / "wheels").is_dir():
        command += ["--no-index", "--find-links", "wheels"]
    failure = pip(*command, "--constraint", "constraints.txt")
    if failure is None or cause_of(failure) not in ("wheels", "unknown"):
        return failure
    message = tr(
        "The tested versions do not exist for this computer. Trying others.",
        "As versões testadas não existem para este computador. Tentando outras.",
    )
    print(message, flush=True)
    return pip(*command)


def main(arguments: "list[str]") -> int:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit(advice("old"))
    if arguments[:1] == ["test"]:
        install("[test]")
        command, folder = (
            ["pytest", "-n", "auto", "--maxprocesses", "4", "--dist", "worksteal", *arguments[1:]],
            ROOT,
        )
    else:
        install("")
        options = ("--port", "--host", "--no-browser", "--allow-host")
        dashboard = not arguments or arguments[0].partition("=")[0] in options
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
