"""Synthetic data to practise on."""

from pathlib import Path

FILES = {
    "outbreak": "synthetic_outbreak.csv",
    "line-list": "synthetic_line_list.csv",
    "births": "synthetic_births.csv",
    "trial": "synthetic_trial.csv",
}
EXAMPLE_FILE = FILES["outbreak"]
EXAMPLE_PATH = Path(__file__).with_name(EXAMPLE_FILE)
