"""Writing a file so that it appears whole or not at all."""

import os
import re
import secrets
import shutil
import stat
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from fourfold.errors import InputError
from fourfold.model.message import msg
from fourfold.model.user_text import quoted

_NOT_IN_A_WINDOWS_NAME = re.compile(r'[<>:"|?*]')
_WINDOWS_DEVICE = re.compile(r"(CON|PRN|AUX|NUL|COM[1-9]|LPT[1-9]) *(\..*)?", re.IGNORECASE)


def _check_windows_name(name: str) -> None:
    if found := _NOT_IN_A_WINDOWS_NAME.search(name):
        fault = msg("Cannot write {name}: Windows does not allow {sign} in a file's name. Choose another name.")
        raise InputError(fault.given(name=quoted(name, 200), sign=quoted(found[0])))
    if found := _WINDOWS_DEVICE.fullmatch(name):
        fault = msg("Cannot write {name}: Windows keeps the name {device} for a device. Choose another name.")
        raise InputError(fault.given(name=quoted(name, 200), device=quoted(found[1])))


def check_target(target: Path, source: object = None) -> None:
    """Refuse, before any work is done, a place that cannot be written or that holds the input."""
    if sys.platform == "win32":
        _check_windows_name(target.name)
    name = quoted(str(target), 200)
    try:
        if (
            isinstance(source, str | os.PathLike)
            and target.exists()
            and Path(source).exists()
            and target.samefile(source)
        ):
            raise InputError(
                msg("{name} is the input file, which is never changed. Give the output another name.", name=name)
            )
        if not target.parent.is_dir():
            raise InputError(
                msg("Cannot write {name}: its folder does not exist. Make the folder, or choose another.", name=name)
            )
        if target.exists() and not target.is_file():
            raise InputError(
                msg("Cannot write {name}: it is a folder or a device. Give the name of a file.", name=name)
            )
    except OSError as error:
        raise InputError(
            msg("Cannot write {name}: {reason}. Choose another name.", name=name, reason=error.strerror)
        ) from None


@contextmanager
def replacing(target: Path) -> Iterator[Path]:
    """A path to write to, which takes the target's place only if all goes well."""
    check_target(target)
    try:
        target = target.resolve()  # on Windows this can fail, as on a very long path
        draft = target.with_name(f".fourfold-{secrets.token_hex(6)}{target.suffix}")
        draft.touch(exist_ok=False)
        try:
            if target.exists():
                shutil.copymode(target, draft)
            yield draft
            draft.replace(target)
        finally:
            with suppress(OSError):
                draft.chmod(stat.S_IWRITE)  # it has the target's mode, and Windows deletes no read-only file
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(
            msg(
                "Could not write {target}: {reason}. Close it if it is open, or choose another place. Any earlier "
                "file there is as it was.",
                target=quoted(str(target), 200),
                reason=error.strerror or str(error),
            )
        ) from None
