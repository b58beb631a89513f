"""A synthetic outbreak to practise on: clean, and as a raw line list."""

from pathlib import Path

EXAMPLE_FILE = "synthetic_outbreak.csv"
RAW_EXAMPLE_FILE = "synthetic_line_list.csv"
EXAMPLE_PATH = Path(__file__).with_name(EXAMPLE_FILE)
