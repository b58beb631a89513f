"""What the user sees: the files to double-click, the read-me, and the command."""

import io
import shutil
import zipfile
from importlib.resources import files
from pathlib import Path

_FILES = Path(__file__).parent / "files"
_FOURFOLD = r'"%~dp0python\python.exe" "%~dp0python\launch.py"'
_LAUNCHERS = {
    "Start fourfold": [f"{_FOURFOLD} serve %*"],
    "Start classroom": [f"{_FOURFOLD} serve --classroom %*"],
    "Command window": ['set "PATH=%~dp0bin;%PATH%"', 'cd /d "%USERPROFILE%"', "cmd /k fourfold --help", "exit /b"],
}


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
    template = (_FILES / "launcher.cmd").read_text("utf-8")
    for name, commands in _LAUNCHERS.items():
        (folder / f"{name}.cmd").write_text(template.format(commands="\n".join(commands)), "utf-8", newline="\r\n")
    (folder / "Read me.txt").write_text((_FILES / "Read me.txt").read_text("utf-8"), "utf-8-sig", newline="\r\n")
    shutil.copy(_FILES / "launch.py", folder / "python")
    (folder / "bin").mkdir()
    (folder / "bin" / "fourfold.exe").write_bytes(_command())
