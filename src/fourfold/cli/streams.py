"""Standard output and error, when they go to a file or a pipe. A console is left as Python set it up."""

import errno
import io
import os
import sys
from typing import Any, TextIO

# Windows calls a write to a closed pipe an invalid argument.
_READER_HAS_GONE = (errno.EPIPE, errno.EINVAL)


class _Outlet(io.FileIO):
    """It drops what nobody is left to read, so that the command still writes its files and gives its own status."""

    def write(self, data: Any, /) -> int:
        try:
            return super().write(data)
        except OSError as error:
            if error.errno not in _READER_HAS_GONE:
                raise
            return len(data)


def _reopened(stream: TextIO) -> TextIO:
    """Python's own choice on Windows is the system's code page, which lacks most Vietnamese letters."""
    if stream is None or stream.isatty():
        return stream
    is_chosen = os.environ.get("PYTHONIOENCODING") and not sys.flags.ignore_environment
    outlet = io.BufferedWriter(_Outlet(stream.fileno(), "w", closefd=False))
    return io.TextIOWrapper(outlet, stream.encoding if is_chosen else "utf-8", stream.errors, line_buffering=True)


def set_up() -> None:
    sys.stdout = _reopened(sys.stdout)
    sys.stderr = _reopened(sys.stderr)
