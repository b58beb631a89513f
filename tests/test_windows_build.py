"""The checks that building the zip for Windows makes. .ci/windows builds it, and tries it."""

import json
import sys

import build_windows
import pytest
from windows_zip import libraries, licences, packages


def make(folder, *names):
    for name in names:
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(f"# {name}", "utf-8")


def names_in(folder):
    return {path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file()}


def test_a_dll_is_added_with_those_that_it_needs(tmp_path):
    own = {"python.exe", "site/numpy/core/math.pyd", "site/numpy.libs/blas.dll"}
    make(tmp_path / "zip", *own)
    make(tmp_path / "source", "msvcp140.dll", "vcruntime140.dll", "ucrtbase.dll", "blas.dll", "tk.dll")
    needs = {
        "math.pyd": ["blas.dll", "MSVCP140.dll", "KERNEL32.dll"],
        "msvcp140.dll": ["vcruntime140.dll", "ucrtbase.dll", "api-ms-win-crt-heap-l1-1-0.dll"],
    }
    libraries.complete(tmp_path / "zip", [tmp_path / "source"], lambda program: needs.get(program.name, []))
    assert names_in(tmp_path / "zip") == own | {"msvcp140.dll", "vcruntime140.dll"}


def test_a_dll_that_only_another_package_has_stops_the_build(tmp_path):
    make(tmp_path, "site/scipy/solve.pyd", "site/numpy.libs/blas.dll")
    with pytest.raises(SystemExit, match="solve.pyd needs blas.dll"):
        libraries.complete(tmp_path, [], lambda program: ["blas.dll"] if program.suffix == ".pyd" else [])


def test_each_package_that_was_taken_gives_its_licence(tmp_path):
    (tmp_path / "conda-meta").mkdir()
    for name in ("zlib", "tk", "bare"):
        record = {"name": name, "version": "1", "files": [f"bin/{name}.dll"], "link": {"source": str(tmp_path / name)}}
        (tmp_path / "conda-meta" / f"{name}.json").write_text(json.dumps(record), "utf-8")
    make(tmp_path, "zlib/info/licenses/LICENSE", "tk/info/licenses/LICENSE")
    licences.of_environment(tmp_path, {"zlib.dll"}, tmp_path / "Licences")
    assert names_in(tmp_path / "Licences") == {"zlib-1.txt"}
    assert "# zlib/info/licenses/LICENSE" in (tmp_path / "Licences" / "zlib-1.txt").read_text("utf-8")
    with pytest.raises(SystemExit, match="bare-1 came with no licence"):
        licences.of_environment(tmp_path, {"bare.dll"}, tmp_path / "Licences")


def test_trimming_keeps_all_of_fourfold_and_of_its_languages(tmp_path):
    kept = {"fourfold/stats/tests/exact.py", "fourfold/locales/fr.po", "babel/locale-data/fr.dat", "numpy/core.py"}
    make(tmp_path, *kept, "babel/locale-data/de.dat", "numpy/tests/test_core.py", "numpy/core.pyi")
    packages.trim(tmp_path)
    assert names_in(tmp_path) == kept


def test_without_micromamba_the_build_says_so(monkeypatch):
    monkeypatch.setattr("shutil.which", lambda _: None)
    monkeypatch.setattr(sys, "argv", ["build_windows.py"])
    with pytest.raises(SystemExit, match="needs micromamba"):
        build_windows.main()
