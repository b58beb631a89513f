"""Being told to stop. By default that ends the process on the spot, and leaves its private copies of data behind."""

import signal
import sys
import time

_WINDOW_CLOSED = 2  # CTRL_CLOSE_EVENT; logging off and shutting down have higher numbers
_GRACE = 5  # seconds that Windows waits for the program of a closed window
_handlers: list[object] = []  # Windows keeps only their addresses


def unwind_when_told() -> None:
    for name in ("SIGHUP", "SIGTERM", "SIGBREAK"):
        if hasattr(signal, name) and signal.getsignal(getattr(signal, name)) == signal.SIG_DFL:
            signal.signal(getattr(signal, name), lambda number, _: sys.exit(128 + number))
    if sys.platform == "win32":
        import ctypes

        handler = ctypes.WINFUNCTYPE(ctypes.c_int, ctypes.c_uint)(_on_console_event)
        _handlers.append(handler)
        ctypes.windll.kernel32.SetConsoleCtrlHandler(handler, True)


def _on_console_event(event: int) -> bool:
    """Windows calls this in a thread of its own. Once the window is closed, the process ends as soon as it returns."""
    if event < _WINDOW_CLOSED:
        return False  # Ctrl+C and Ctrl+Break become signals by themselves
    signal.raise_signal(signal.SIGTERM)
    time.sleep(_GRACE)
    return True
