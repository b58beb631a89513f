"""A new result in the calculator on a 50,000-row workbook, against the same call on a frame in memory.

    python benchmarks/workspace.py

Prints the figures of docs/performance.md. The data are synthetic.
"""

import tempfile
import time
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from fourfold.studies import registry
from fourfold.web.uploads import Upload

ROWS, REPEATS = 50_000, 7
ASKED = {"design": "cohort", "outcome": "ill"}
CALLS = {
    "One exposure": ("analyze", {**ASKED, "exposure": "food0"}),
    "Eight exposures": ("analyze", {**ASKED, "exposure": [f"food{place}" for place in range(8)]}),
    "Risk factors": ("risk_factors", {**ASKED, "factors": ["food0", "site", "age"]}),
    "Table 1": ("describe", {"columns": ["age", "site", "food0"], "by": "ill"}),
}


def seconds(call, arguments):
    """Each call has a level of its own, so that no result is remembered."""
    times = []
    for repeat in range(REPEATS):
        start = time.process_time()
        call({**arguments, "level": 0.9 + repeat / 100})
        times.append(time.process_time() - start)
    return np.median(times)


def main():
    rng = np.random.default_rng(1)
    frame = pd.DataFrame({f"food{place}": rng.choice(["yes", "no"], ROWS) for place in range(8)})
    frame = frame.assign(
        ill=rng.integers(0, 2, ROWS), site=rng.choice(list("ABCD"), ROWS), age=rng.integers(18, 90, ROWS)
    )
    with tempfile.TemporaryDirectory() as folder:
        frame.to_excel(path := Path(folder) / "people.xlsx", index=False)
        upload = Upload(path, path.name)
        upload.contents({})
        print("| Call | Time, as a multiple of the frame's |\n|---|--:|")
        for name, (key, arguments) in CALLS.items():
            study = registry.load(key)
            held = seconds(partial(upload.analysed, study), arguments)
            print(f"| {name} | {held / seconds(study.run, {**arguments, 'data': frame}):.2f} |")


if __name__ == "__main__":
    main()
