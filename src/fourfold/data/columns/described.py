"""A column that is only described. Its missing values are kept, since they leave no row out of any other column."""

import numpy as np

from fourfold.data.columns.bands import BandedKey
from fourfold.data.columns.numeric import is_varied
from fourfold.data.columns.records import Categories
from fourfold.data.columns.variables import VariableReader
from fourfold.data.parsing import vocabulary
from fourfold.data.parsing.numerals import bounds
from fourfold.data.parsing.selection import Selection
from fourfold.model.arrays import Floats

DESCRIBED = ("columns", "summary")  # the options that name one; with the second, it must be numbers
_MOST_CHOICES = 20
UNKNOWN = ""  # the name of the category of missing values


def _as_yes_no(found: Categories) -> Categories:
    """A symptom that everyone has, or nobody, is still yes or no."""
    says = vocabulary.answer(vocabulary.key_of(found.names[0])) if len(found.names) == 1 else None
    if says is None:
        return found
    names = ["0", found.names[0]] if says else [found.names[0], "1"]
    return Categories(found.codes + int(says), names, yes_no=True)


def _has_bounds(read: VariableReader, selection: Selection) -> bool:
    """A few counts that end in ">8" or the like are a form's choices."""
    key = read.request.key(selection)
    if selection.operator or isinstance(key, BandedKey) or is_varied(read.rows, key):
        return False
    levels = read.rows.all_levels(key)[0]
    known = [each for each in levels if not read.rows.is_missing(selection.column, each)]
    return len(known) <= _MOST_CHOICES and any(bounds(each.text) for each in known)


def read_described(read: VariableReader, selection: Selection) -> Floats | Categories:
    """Numbers with nan for the missing, or categories that end with UNKNOWN. The score of yes is 1, and of no 0."""
    if selection.option == "summary":
        return read.rows.keeping_all(lambda: read.measured(selection))[0].values
    reader = read.groups if _has_bounds(read, selection) else read.covariate
    found, known = read.rows.keeping_all(lambda: reader(selection))
    if not isinstance(found, Categories):
        return found
    found = _as_yes_no(found if found.yes_no else found.by_numbers())
    codes = np.where(known, found.codes, len(found.names))
    return Categories(codes, [*found.names, UNKNOWN], [0.0, 1.0, np.nan] if found.yes_no else None, found.yes_no)
