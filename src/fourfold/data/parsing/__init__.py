"""From text to values: numbers, dates, words, and the conditions that name columns."""
