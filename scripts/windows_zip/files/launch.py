"""Start fourfold, without any settings that the user has for a Matplotlib of their own."""

import os
from pathlib import Path

import fourfold
from fourfold.__main__ import main

os.environ.pop("MPLBACKEND", None)
os.environ["MATPLOTLIBRC"] = str(Path(fourfold.__file__).parents[1] / "matplotlib" / "mpl-data")
if __name__ == "__main__":  # a classroom's workers import this too
    main()
