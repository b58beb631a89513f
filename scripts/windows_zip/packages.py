"""fourfold and the packages that it needs, from their wheels for Windows, without the parts that it never uses."""

import shutil
import subprocess
import sys
from importlib.util import cache_from_source
from pathlib import Path

from windows_zip.interpreter import compile_module

PROJECT = Path(__file__).resolve().parents[2]

_FOR_DEVELOPERS = (
    "tests", "include", "includes", "py.typed",
    "*.pyi", "*.pyx", "*.pxd", "*.pxi", "*.c", "*.cpp", "*.h", "*.lib", "*.a",
)  # fmt: skip
_UNUSED = (
    ".lock", "bin", "share", "*.whl", "*.dist-info/licenses", "*.dist-info/sboms", "*.dist-info/RECORD",
    "*.dist-info/direct_url.json", "*.dist-info/uv_*",
    "duckdb/experimental", "duckdb/query_graph",
    "lxml/html", "lxml/isoschematron", "lxml/objectify.*",
    "matplotlib/backends/_tkagg.*", "matplotlib/backends/qt_editor", "matplotlib/backends/web_backend",
    "matplotlib/mpl-data/images", "matplotlib/mpl-data/sample_data", "matplotlib/sphinxext", "matplotlib/testing",
    "mpl_toolkits/axes_grid1", "mpl_toolkits/axisartist",
    "numpy/_pyinstaller", "numpy/random/_examples",
    "PIL/_avif.*", "PIL/_imagingcms.*", "PIL/_imagingtk.*", "PIL/_webp.*",
    "pygments", "pygments-*",  # rich would colour source code with it
    "scipy/cluster", "scipy/datasets", "scipy/io", "scipy/odr",
)  # fmt: skip


def install(site: Path) -> None:
    """By uv, since pip would choose the dependencies for this system even when it takes wheels for another."""
    target = ["--python", sys.executable, "--python-platform", "x86_64-pc-windows-msvc", "--target", str(site)]
    fresh_copies = ["--reinstall-package", "fourfold", "--link-mode", "copy"]
    command = [sys.executable, "-m", "uv", "pip", "install", "--quiet", *target, *fresh_copies, str(PROJECT)]
    subprocess.run(command, check=True)


def _remove(path: Path) -> None:
    if path.is_dir():
        shutil.rmtree(path)
    else:
        path.unlink(missing_ok=True)


def trim(site: Path) -> None:
    patterns = [*_UNUSED, *(f"**/{name}" for name in _FOR_DEVELOPERS)]
    for path in [path for pattern in patterns for path in site.glob(pattern)]:
        if not path.is_relative_to(site / "fourfold"):
            _remove(path)
    languages = {"root", "en", *(catalog.stem for catalog in site.glob("fourfold/locales/*.po"))}
    for path in list(site.glob("babel/locale-data/*.dat")):
        if path.stem not in languages:
            path.unlink()


def compile_all(site: Path) -> None:
    """So that the first start is as quick as any. Only fourfold keeps its source: Windows unzips each file slowly."""
    for source in list(site.rglob("*.py")):
        if source.is_relative_to(site / "fourfold"):
            compile_module(source, Path(cache_from_source(source)), site)
        else:
            compile_module(source, source.with_suffix(".pyc"), site)
            source.unlink()
