"""What goes into the zip for Windows. scripts/build_windows.py runs this, with the tools that it needs."""
