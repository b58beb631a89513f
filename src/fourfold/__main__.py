"""Where the `fourfold` command starts. `python -m fourfold` does the same."""

import gc
import os
import signal
import sys


def main() -> None:
    # Most of a short run is imports. They are quicker without a pool of threads for matrix algebra, which little here
    # would use, and without the collector searching what they make, now or at exit.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.disable()
    from fourfold.cli import run

    gc.freeze()
    gc.enable()
    # By default these end the process on the spot, which would leave its private copies of the data behind.
    for name in ("SIGHUP", "SIGTERM"):
        if hasattr(signal, name) and signal.getsignal(getattr(signal, name)) == signal.SIG_DFL:
            signal.signal(getattr(signal, name), lambda number, _: sys.exit(128 + number))
    sys.exit(run(sys.argv[1:]))


if __name__ == "__main__":
    main()
