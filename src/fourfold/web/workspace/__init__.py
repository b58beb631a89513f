"""The workspace for a data file: its variables, its analyses and its report.

The browser keeps the project. Each action sends it here with the form, and gets back the new project and its page.
"""
