"""Choosing the language of everything that is read."""

from contextlib import AbstractContextManager

from fourfold import locales
from fourfold.errors import InputError
from fourfold.locales import languages
from fourfold.model.message import listed, msg
from fourfold.model.user_text import quoted


def language(code: str) -> AbstractContextManager[None]:
    """Word reports, notes, errors and figures in another language, inside a `with` block.

    A result has no language of its own: it is worded when it is shown. Keys, codes and numbers do not change. The
    choice holds for this thread or task alone; the variable FOURFOLD_LANGUAGE sets the default.

    Parameters
    ----------
    code : str
        "en" for English, "it" for Italian or "vi" for Vietnamese.

    Returns
    -------
    A context manager.

    Examples
    --------
    >>> import fourfold
    >>> with language("it"):
    ...     "2,29" in str(fourfold.case_control(cases=(328, 435), controls=(258, 451)))
    True
    """
    if not isinstance(code, str) or (found := locales.code_in(code)) is None:
        fault = msg(
            "There is no language {code}. Choose {codes}.", code=quoted(code), codes=listed(languages.codes(), "or")
        )
        raise InputError(fault, "language")
    return locales.using(languages.load(found))
