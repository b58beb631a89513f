"""Every DLL that a program imports must be in the zip, or be part of Windows 10.

Running it would not show that, since Wine and a developer's Windows both have more DLLs than a user's may.
"""

import shutil
import sys
from collections.abc import Callable, Sequence
from pathlib import Path

_API_SETS = ("api-ms-win-core-", "api-ms-win-crt-")
_PART_OF_WINDOWS = (
    "advapi32", "bcrypt", "bcryptprimitives", "crypt32", "gdi32", "iphlpapi", "kernel32", "ntdll", "ole32", "oleaut32",
    "propsys", "rpcrt4", "rstrtmgr", "shell32", "shlwapi", "ucrtbase", "user32", "version", "ws2_32",
)  # fmt: skip


def imported_by(program: Path) -> list[str]:
    import pefile

    tables = ("IMPORT", "DELAY_IMPORT")
    with pefile.PE(program, fast_load=True) as image:
        numbers = [pefile.DIRECTORY_ENTRY[f"IMAGE_DIRECTORY_ENTRY_{table}"] for table in tables]
        image.parse_data_directories(numbers, import_dllnames_only=True)
        return [entry.dll.decode() for table in tables for entry in getattr(image, f"DIRECTORY_ENTRY_{table}", [])]


def _find(name: str, folders: Sequence[Path]) -> Path | None:
    return next((path for folder in folders for path in folder.glob("*") if path.name.lower() == name), None)


def _searched_for(program: Path, home: Path) -> list[Path]:
    """Beside it, beside the .exe, and in the folder that its own package adds, such as numpy.libs."""
    return [program.parent, home, *(Path(f"{folder}.libs") for folder in program.parents)]


def complete(home: Path, sources: Sequence[Path], imports: Callable[[Path], list[str]] = imported_by) -> None:
    """Copy into the folder of an .exe each DLL that it and its extensions lack."""
    waiting = [path for path in home.rglob("*") if path.suffix.lower() in (".exe", ".dll", ".pyd")]
    while waiting:
        program = waiting.pop()
        for name in map(str.lower, imports(program)):
            is_windows_own = name.startswith(_API_SETS) or name.removesuffix(".dll") in _PART_OF_WINDOWS
            if is_windows_own or _find(name, _searched_for(program, home)):
                continue
            source = _find(name, sources)
            if source is None:
                sys.exit(f"{program.name} needs {name}, which is neither at hand nor known to be part of Windows 10.")
            waiting.append(Path(shutil.copy(source, home)))
