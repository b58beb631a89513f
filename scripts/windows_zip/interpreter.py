"""Python itself, laid out like its embeddable edition: it heeds no other Python, variable or registry key."""

import py_compile
import shutil
import sys
import tempfile
import zipfile
from collections.abc import Iterable
from pathlib import Path

NAME = f"python{sys.version_info.major}{sys.version_info.minor}"
PACKAGES = "packages"

_UNUSED_MODULES = (
    "__phello__", "curses", "dbm", "ensurepip", "idlelib", "lib2to3", "msilib", "pydoc_data", "site-packages",
    "sqlite3", "test", "tkinter", "turtle.py", "turtledemo", "venv",
)  # fmt: skip
_UNUSED_EXTENSIONS = ("_ctypes_test*", "_msi.*", "_sqlite3.*", "_test*", "_tkinter.*", "winsound.*", "xx*", "*.ico")


def compile_module(source: Path, target: Path, root: Path) -> None:
    """Python is told not to compare the result with its source, since unzipping changes their dates."""
    name = source.relative_to(root).as_posix()
    unchecked = py_compile.PycInvalidationMode.UNCHECKED_HASH
    py_compile.compile(str(source), str(target), name, doraise=True, invalidation_mode=unchecked)


def _zip_modules(sources: Iterable[Path], root: Path, target: Path) -> None:
    with zipfile.ZipFile(target, "w") as archive, tempfile.TemporaryDirectory() as scratch:
        compiled = Path(scratch, "module.pyc")
        for source in sources:
            compile_module(source, compiled, root)
            archive.write(compiled, source.relative_to(root).with_suffix(".pyc"))


def copy(environment: Path, python: Path) -> None:
    shutil.copytree(environment / "DLLs", python, ignore=shutil.ignore_patterns(*_UNUSED_EXTENSIONS))
    for name in ("python.exe", "python3.dll", f"{NAME}.dll"):
        shutil.copy(environment / name, python)
    library = environment / "Lib"
    used = (path for path in sorted(library.rglob("*.py")) if path.relative_to(library).parts[0] not in _UNUSED_MODULES)
    _zip_modules(used, library, python / f"{NAME}.zip")
    (python / f"{NAME}._pth").write_text(f"{NAME}.zip\n.\n{PACKAGES}\n", "ascii")
