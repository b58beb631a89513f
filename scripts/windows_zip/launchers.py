"""What the user sees: the files to double-click, the read-me, and the command."""

import io
import shutil
import zipfile
from importlib.resources import files
from pathlib import Path

_FILES = Path(__file__).parent / "files"


def _command() -> bytes:
    """The kind of .exe that pip makes: a launcher, the path of its Python, and a zipped script.

    A batch file would not do. PowerShell passes it "age>=65" without the quotes, and it would write a file named 65.
    """
    script = io.BytesIO()
    with zipfile.ZipFile(script, "w") as archive:
        archive.write(_FILES / "launch.py", "__main__.py")
    launcher = files("distlib").joinpath("t64.exe").read_bytes()
    return launcher + b"#!<launcher_dir>\\..\\python\\python.exe\r\n" + script.getvalue()


def write(folder: Path) -> None:
    # cmd needs Windows' line endings and no byte order mark. An old Notepad needs both.
    for path in _FILES.glob("*.cmd"):
        (folder / path.name).write_text(path.read_text("utf-8"), "utf-8", newline="\r\n")
    for path in _FILES.glob("*.txt"):
        (folder / path.name).write_text(path.read_text("utf-8"), "utf-8-sig", newline="\r\n")
    shutil.copy(_FILES / "launch.py", folder / "python")
    (folder / "bin").mkdir()
    (folder / "bin" / "fourfold.exe").write_bytes(_command())
