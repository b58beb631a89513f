"""What the two groups, and the study of them, are called."""

from typing import NamedTuple

from fourfold.model.message import Text, bracketed, joined, msg
from fourfold.model.settings import Labels


def with_event(study: Text, labels: Labels) -> Text:
    """For a report whose sentences have no place for the user's event and period."""
    return bracketed(study, joined(labels.event, labels.period))


class GroupWords(NamedTuple):
    """The usual names of two groups: as `heads` in a table, and as `nouns` in a title."""

    heads: tuple[Text, Text]
    nouns: tuple[Text, Text]

    def names(self, labels: Labels) -> tuple[Text, Text]:
        return _own_or(labels, self.heads)

    def title(self, study: Text, labels: Labels) -> Text:
        first, second = _own_or(labels, self.nouns)
        if labels.groups and not (labels.first or labels.second):
            first, second = labels.groups.nouns
        return msg("{study}: {first} compared with {second}", study=study, first=first, second=second)

    def title_if_named(self, study: Text, labels: Labels) -> Text:
        """For a report that is not headed by its groups unless the user has named them."""
        return (
            self.title(with_event(study, labels), labels)
            if labels.first or labels.second
            else with_event(study, labels)
        )


def subjects(labels: Labels, first: Text, second: Text) -> tuple[Text, Text]:
    """The two groups in a sentence: by the user's words, the file's, or else these."""
    first, second = labels.groups.subjects if labels.groups else (first, second)
    return labels.first or first, labels.second or second


def _own_or(labels: Labels, usual: tuple[Text, Text]) -> tuple[Text, Text]:
    return labels.first or labels.exposed or usual[0], labels.second or labels.unexposed or usual[1]


BY_EXPOSURE = GroupWords((msg("Exposed"), msg("Unexposed")), (msg("exposed"), msg("unexposed")))
EXPOSED_BY_OUTCOME = msg("Cases exposed"), msg("Controls exposed")
