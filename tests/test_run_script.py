"""run.py gives the true cause when it cannot install. pip is real, and sees only this computer."""

import importlib.util
import os
import socket
import sys
import zipfile
from pathlib import Path

import pytest

from brvrp.io.bundle import ROOT


@pytest.fixture
def script(tmp_path, monkeypatch):
    """run.py in a folder of its own."""
    for name in "run.py", "pyproject.toml", "constraints.txt":
        (tmp_path / name).write_bytes((ROOT / name).read_bytes())
    spec = importlib.util.spec_from_file_location("run", tmp_path / "run.py")
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    for name in [name for name in os.environ if name.upper().startswith("PIP_") or "proxy" in name.lower()]:
        monkeypatch.delenv(name)
    monkeypatch.setenv("PIP_CONFIG_FILE", os.devnull)
    return module


def real_pip(script, monkeypatch, *options):
    """Ask this environment's pip for a wheel of numba with these options, in place of the installation."""
    pip, asked = script.pip, []

    def instead(*arguments):
        if arguments[0] == "install":
            asked.append(arguments)
            return pip("download", "--quiet", *script.WHEELS, *options, "numba")
        return "there is no environment"

    monkeypatch.setattr(script, "PYTHON", Path(sys.executable))
    monkeypatch.setattr(script, "make_environment", script.VENV.mkdir)
    monkeypatch.setattr(script, "pip", instead)
    return asked


def test_no_network_is_told_at_the_first_try(script, monkeypatch):
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        index = f"http://127.0.0.1:{deaf.getsockname()[1]}"
        asked = real_pip(script, monkeypatch, "--index-url", index, "--retries", "1", "--timeout", "1")
        with pytest.raises(SystemExit, match="needs the internet"):
            script.install("")
    assert len(asked) == 1


@pytest.mark.parametrize(
    ("platform", "way_out"),
    [("win-arm64", r"installer \(64-bit\)"), ("macosx-11.0-x86_64", "Install Python")],
)
def test_missing_wheels_are_not_blamed_on_the_internet(script, monkeypatch, tmp_path, platform, way_out):
    zipfile.ZipFile(tmp_path / "numba-1.0-cp27-cp27m-win32.whl", "w").close()
    asked = real_pip(script, monkeypatch, "--no-index", "--find-links", str(tmp_path))
    monkeypatch.setattr("sysconfig.get_platform", lambda: platform)
    with pytest.raises(SystemExit, match=f"{platform}.*{way_out}") as ended:
        script.install("")
    assert "internet" not in str(ended.value)
    assert [("--constraint" in one, "--prefer-binary" in one) for one in asked] == [
        (True, True),
        (False, True),
    ]
    assert not script.VENV.exists()  # so that another Python makes its own


def test_a_folder_too_deep_for_windows_is_refused_before_any_download(script, monkeypatch):
    monkeypatch.setattr(script, "paths_are_limited", lambda: True)
    monkeypatch.setattr(script, "DEEPEST_FILE", 260 - len(str(script.ROOT)))
    monkeypatch.setenv("BRVRP_LANG", "pt")
    with pytest.raises(SystemExit, match=rf"ele tem {len(str(script.ROOT))}\. Mova a pasta"):
        script.install("")
    assert not script.VENV.exists()


def test_no_library_lies_deeper_than_the_script_expects(script):
    site = Path(importlib.util.find_spec("streamlit").origin).parents[1]
    files = (path for path in (site / "streamlit").rglob("*") if path.suffix != ".pyc")  # pip can do without
    deepest = max(len(str(path.relative_to(site))) for path in files)
    assert len("\\.venv\\Lib\\site-packages\\") + deepest <= script.DEEPEST_FILE


def test_a_folder_that_cannot_be_written_is_not_blamed_on_python(script, monkeypatch):
    def refuse(*_, **__):
        raise PermissionError(13, "Permission denied")

    monkeypatch.setattr("venv.create", refuse)
    with pytest.raises(SystemExit, match="could not be written"):
        script.install("")


@pytest.mark.parametrize(
    ("printed", "cause"),
    [
        (
            "OSError: [Errno 2] ... HINT: ... this system does not have Windows Long Path support enabled",
            "path",
        ),
        ("OSError: [WinError 32] O arquivo já está sendo usado por outro processo", "access"),
        ("OSError: [Errno 28] No space left on device", "disk"),
        ("WARNING: Retrying ... [SSL: CERTIFICATE_VERIFY_FAILED]\n(from versions: none)", "certificate"),
        (
            "WARNING: Retrying ... ReadTimeoutError\n(from versions: 0.62.1)\nNo matching distribution",
            "wheels",
        ),
        ("something else", "unknown"),
    ],
)
def test_other_causes_are_told_from_pips_words(script, printed, cause):
    assert script.cause_of(printed) == cause


def test_the_windows_launcher_has_the_line_ends_that_its_labels_need():
    launcher = (ROOT / "run.bat").read_bytes()
    assert launcher.isascii() and launcher.count(b"\n") == launcher.count(b"\r\n") > 0
