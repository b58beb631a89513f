"""Fill a folder from a Windows environment of conda-forge's, and zip it."""

import shutil
import sys
from importlib.metadata import distribution, distributions
from pathlib import Path

from windows_zip import interpreter, launchers, libraries, licences, packages

# Windows' longest path is 259 characters, and the folder that the user unzips into takes some of them.
LONGEST_NAME = 120


def fill(folder: Path, environment: Path) -> None:
    python = folder / "python"
    site = python / interpreter.PACKAGES
    interpreter.copy(environment, python)
    packages.install(site)
    for package in (*distributions(path=[str(site)]), distribution("distlib")):
        licences.of_wheel(package, folder / "Licences")
    packages.trim(site)
    packages.compile_all(site)
    libraries.complete(python, [environment, environment / "Library" / "bin"])
    licences.of_environment(environment, {path.name for path in python.iterdir()}, folder / "Licences")
    launchers.write(folder)
    libraries.complete(folder / "bin", [])


def main(environment: Path, folder: Path, output: Path) -> None:
    fill(folder, environment)
    files = [path for path in folder.rglob("*") if path.is_file()]
    longest = max((path.relative_to(folder).as_posix() for path in files), key=len)
    if len(longest) > LONGEST_NAME:
        sys.exit(f"{longest} has more than {LONGEST_NAME} characters, so Windows might not unzip it.")
    (fourfold,) = distributions(name="fourfold", path=[str(folder / "python" / interpreter.PACKAGES)])
    archive = Path(shutil.make_archive(str(output / f"fourfold-{fourfold.version}-windows"), "zip", folder))
    unzipped = sum(path.stat().st_size for path in files)
    print(
        f"{archive}: {archive.stat().st_size / 1e6:.0f} MB; unzipped, {unzipped / 1e6:.0f} MB in {len(files):,} files"
    )


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
