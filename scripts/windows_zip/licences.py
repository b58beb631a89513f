"""A text file for each thing in the zip, with all the licences that came with it."""

import json
import re
import sys
from collections.abc import Iterable, Set
from importlib.metadata import Distribution
from pathlib import Path

_LICENCE = re.compile(r"LICEN[CS]E|COPYING|COPYRIGHT|NOTICE|AUTHORS", re.IGNORECASE)
_NOT_TEXT = (".docx", ".rtf", ".py", ".pyc")


def _write(title: str, paths: Iterable[Path], root: Path, folder: Path) -> None:
    texts = [
        f"===== {path.relative_to(root).as_posix()} =====\n\n{path.read_text('utf-8', 'replace')}"
        for path in sorted(paths)
        if path.is_file() and path.suffix.lower() not in _NOT_TEXT
    ]
    if not texts:
        sys.exit(f"{title} came with no licence, so it cannot go in the zip.")
    folder.mkdir(exist_ok=True)
    (folder / f"{title}.txt").write_text("\n\n".join(texts), "utf-8", newline="\r\n")


def of_wheel(package: Distribution, folder: Path) -> None:
    root = Path(str(package.locate_file("")))
    paths = (root / file for file in package.files or () if _LICENCE.search(str(file)))
    _write(f"{package.name}-{package.version}", paths, root, folder)


def of_environment(environment: Path, taken: Set[str], folder: Path) -> None:
    """For each conda package that has a program or DLL among the files that were `taken`."""
    for path in environment.glob("conda-meta/*.json"):
        package = json.loads(path.read_text("utf-8"))
        if any(Path(file).name in taken for file in package["files"] if file.endswith((".exe", ".dll"))):
            root = Path(package["link"]["source"], "info", "licenses")
            _write(f"{package['name']}-{package['version']}", root.rglob("*"), root, folder)
