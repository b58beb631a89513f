"""A module or a folder for each study, with all that is true of it alone: its function, findings, report and record.

What several share is in `fourfold.analysis`.
"""
