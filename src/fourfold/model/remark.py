"""A note as a study makes it, before it is worded."""

from dataclasses import dataclass, replace

from fourfold.model.message import Text, joined


@dataclass(frozen=True)
class Remark:
    """An `aside` would not change what a reader does, so a report shows it only on request.

    `in_tables` is false if it is about something that a table of several comparisons does not show. A caution has what
    was `seen`, which is its short form.
    """

    code: str
    text: Text
    in_tables: bool = True
    aside: bool = False
    seen: Text = ""
    boxed: bool = False  # it is for the reader to copy, and stands apart from the other notes
    is_record: bool = False  # it says how the file was read or coded

    @property
    def is_caution(self) -> bool:
        return bool(self.seen)

    def about(self, parts: Text) -> "Remark":
        return replace(
            self, text=joined(parts, self.text, by=": "), seen=self.seen and joined(parts, self.seen, by=": ")
        )


def caution(code: str, seen: Text, effect: Text, remedy: Text) -> Remark:
    """A sign that the analysis does not fit the data: what was seen, what it does to the result, and what mends it."""
    return Remark(code, joined(seen, effect, remedy), seen=seen)
