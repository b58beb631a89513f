"""Figures, drawn on Matplotlib's objects with no global state. Each can be read in grey."""

import logging

# The first time that it is loaded, Matplotlib lists the computer's fonts. If that is slow, it says so, in English.
logging.getLogger("matplotlib.font_manager").addFilter(lambda record: "building the font cache" not in str(record.msg))
