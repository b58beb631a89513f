"""Build the zip for Windows, which holds Python, fourfold and all that it needs. It can be built on any system."""

import argparse
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

SCRIPTS = Path(__file__).resolve().parent
PYTHON = "python=3.12"
TOOLS = ["distlib>=0.3.9", "pefile>=2024.8", "uv>=0.8"]


def run(*command: str | Path) -> None:
    status = subprocess.run(command, cwd=SCRIPTS, check=False).returncode
    if status:
        sys.exit(status)


def create_environment(folder: Path, *arguments: str) -> None:
    from_conda_forge = ["--override-channels", "--channel", "conda-forge"]
    run("micromamba", "create", "--yes", "--quiet", "--prefix", folder, *from_conda_forge, *arguments)


def build(output: Path, work: Path) -> None:
    create_environment(work / "windows", "--platform", "win-64", PYTHON)
    # The rest is done by the same version of Python, since it compiles the modules for that one.
    create_environment(work / "tools", PYTHON, "pip")
    python = work / "tools" / ("python.exe" if os.name == "nt" else "bin/python")
    run(python, "-m", "pip", "install", "--quiet", "--root-user-action=ignore", *TOOLS)
    run(python, "-m", "windows_zip", work / "windows", work / "zip", output)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--output", type=Path, default=SCRIPTS.parent / "dist", help="the zip's folder (default: dist)")
    output = parser.parse_args().output.resolve()
    if not shutil.which("micromamba"):
        sys.exit("This needs micromamba, which fetches Python for Windows. Install it, and put it on the PATH.")
    with tempfile.TemporaryDirectory(prefix="fourfold-build-") as work:
        build(output, Path(work))


if __name__ == "__main__":
    main()
