"""Counts, groups and options as they were typed or passed, checked."""
