"""What the two groups are called."""

from typing import NamedTuple

from fourfold.model.message import Text, msg
from fourfold.model.settings import Labels


class GroupWords(NamedTuple):
    """The usual names of two groups: as `heads` in a table, and as `nouns` in a title."""

    heads: tuple[Text, Text]
    nouns: tuple[Text, Text]

    def names(self, labels: Labels) -> tuple[Text, Text]:
        return _own_or(labels, self.heads)

    def title(self, study: Text, labels: Labels) -> Text:
        first, second = _own_or(labels, self.nouns)
        return msg("{study}: {first} compared with {second}", study=study, first=first, second=second)


def _own_or(labels: Labels, usual: tuple[Text, Text]) -> tuple[Text, Text]:
    return labels.exposed or labels.treated or usual[0], labels.unexposed or labels.control or usual[1]


BY_EXPOSURE = GroupWords((msg("Exposed"), msg("Unexposed")), (msg("exposed"), msg("unexposed")))
EXPOSED_BY_OUTCOME = msg("Cases exposed"), msg("Controls exposed")
