"""Where the `fourfold` command starts. `python -m fourfold` does the same."""

import gc
import os
import sys


def main() -> None:
    # Most of a short run is imports. They are quicker without a pool of threads for matrix algebra, which little here
    # would use, and without the collector searching what they make, now or at exit.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.disable()
    from fourfold.cli import run, stopping, streams

    gc.freeze()
    gc.enable()
    streams.set_up()
    stopping.unwind_when_told()
    sys.exit(run(sys.argv[1:]))


if __name__ == "__main__":
    main()
