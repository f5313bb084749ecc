"""Put OSRM's programs in .osrm/, for the tests that need a real server: python .ci/install_osrm.py

They come in the osrm-bindings wheel. It asks for Python 3.12, but the programs are native and need none.
"""

import subprocess
import sys
from pathlib import Path

VERSION = "26.10.0"
TARGET = Path(__file__).resolve().parents[1] / ".osrm"


def main() -> None:
    if not (TARGET / f"osrm_bindings-{VERSION}.dist-info").is_dir():
        pip = [sys.executable, "-m", "pip", "install", "--quiet", "--upgrade", "--target", str(TARGET)]
        wheel = ["--python-version", "3.12", "--only-binary", ":all:", "--no-deps", "--no-compile"]
        subprocess.run([*pip, *wheel, f"osrm-bindings=={VERSION}"], check=True)
    (TARGET / ".gitignore").write_text("*\n")
    print(f"OSRM {VERSION} is in {TARGET}")


if __name__ == "__main__":
    main()
