"""The errors that fourfold raises on purpose."""

from collections.abc import Sequence
from typing import Self

from fourfold.locales import options_in, say
from fourfold.model.message import Text, joined


class InputError(ValueError):
    """Input that cannot be analysed. The message names the value and the way out.

    Attributes
    ----------
    field : str or None
        The keyword at fault, where there is one.
    """

    def __init__(self, message: Text, field: str | None = None, choices: Sequence[str] = ()) -> None:
        super().__init__(say(message))
        self.message = message
        self.choices = choices  # values of the field that would do, for a page to offer
        self.field = field or next((each.keyword for each in options_in(message)), None)

    def reworded(self, message: Text) -> Self:
        self.args = (say(message),)
        self.message = message
        return self

    def within(self, context: Text) -> "InputError":
        """The same error, saying which of several items it is about."""
        return InputError(joined(context, self.message, by=": "), self.field)


class NotGivenError(InputError):
    """Something that is needed was left out. On a page that is no mistake: the user has not finished."""


class SolverError(ArithmeticError):
    """An equation was not solved to the promised accuracy, so there is no number to give."""

    def __init__(self, message: Text) -> None:
        super().__init__(say(message))
