"""A document's paragraph of methods, and its references."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import islice
from typing import NamedTuple

from fourfold.locales import in_english, numbers
from fourfold.model.message import Text, bracketed, joined, listed, msg
from fourfold.model.method import NO_INTERVAL, Method
from fourfold.model.sources import SOURCES
from fourfold.model.user_text import quoted
from fourfold.model.version import __version__
from fourfold.report.document import Block, Heading, Notes, Paragraph
from fourfold.report.findings import ONE_SIDED, Findings

_PARTS_READ = 50
_ALTMAN = "Altman 1998"
_USUAL_TESTS = ("association", "ratio")


class Shown(NamedTuple):
    findings: Findings
    everything: bool


class _Use(NamedTuple):
    """A method, the findings and key that it was used for, and whether those are the unadjusted ones."""

    method: Method
    findings: Findings
    key: str
    crude: bool


def _own_uses(findings: Findings, keys: Iterable[str], crude: bool) -> Iterator[_Use]:
    for key in keys:
        if (method := findings.methods.get(key, NO_INTERVAL)) != NO_INTERVAL:
            yield _Use(method, findings, key, crude)


def _used(findings: Findings, everything: bool) -> Iterator[_Use]:
    """Of a row in a table of comparisons, only the main measure and its test are shown."""
    tests = [key for key in findings.tests if everything or key == findings.row_test or key not in _USUAL_TESTS]
    yield from _own_uses(findings, [*findings.shown_keys(everything), *tests], crude=False)
    if crude := findings.crude:
        yield from _own_uses(crude, [crude.main, crude.row_test], crude=True)
    for part in islice(findings.parts.values(), _PARTS_READ):
        if findings.tabulates_parts or findings.crude:
            yield from _own_uses(part, [part.main, part.row_test], crude=bool(findings.crude))
        else:
            yield from _used(part, everything)


class _Methods:
    """Words the methods, and numbers their sources in the order that they are cited."""

    def __init__(self) -> None:
        self.sources: dict[str, int] = {}

    def cited(self, text: Text, sources: Iterable[str | None]) -> Text:
        known = (each for each in sources if each and each in SOURCES)
        places = sorted({self.sources.setdefault(each, len(self.sources) + 1) for each in known})
        return joined(text, f"[{', '.join(map(str, places))}]" if places else "")

    def _named(self, methods: Iterable[Method]) -> list[Text]:
        return [self.cited(each.label, [each.source]) for each in dict.fromkeys(methods)]

    def intervals(self, findings: Findings, uses: Sequence[_Use]) -> Text:
        families: dict[Text, list[_Use]] = {}
        for use in uses:
            families.setdefault(use.method.family or use.method.label, []).append(use)
        methods, clauses = [], []
        for family, own in families.items():
            variants = dict.fromkeys(use.method.variant for use in own)
            name = bracketed(family, joined(*variants, by=", "))
            methods.append(self.cited(name, (use.method.source for use in own)))
            measures = listed(dict.fromkeys(map(_measure_name, own)), most=40)
            clauses.append(msg("for the {measures} by {method}", measures=measures, method=methods[-1]))
        return findings.methods_sentence(joined(*clauses, by="; "), methods) if uses else ""

    def tests(self, uses: Sequence[_Use]) -> Iterator[Text]:
        for is_one_sided in (False, True):
            tested: dict[Text, list[Method]] = {}
            for method, found, key, _ in uses:
                if (key in ONE_SIDED) == is_one_sided:
                    name = found.test_name("association" if key in _USUAL_TESTS else key)
                    tested.setdefault(name, []).append(method)
            each = [
                msg("for {test} by {methods}", test=name, methods=listed(self._named(own)))
                for name, own in tested.items()
            ]
            sentence = msg("Two-sided p-values were calculated {uses}.")
            if is_one_sided:
                sentence = msg("One-sided p-values were calculated {uses}.")
            yield sentence.given(uses=joined(*each, by="; ")) if each else ""

    def through_infinity(self, uses: Iterable[_Use]) -> Text:
        if not any(use.key == "nnt" and use.findings.estimates["nnt"].through_infinity for use in uses):
            return ""
        text = msg("Where a difference was not significant, the number needed has one limit of benefit and one of harm")
        return joined(self.cited(text, [_ALTMAN]), ".", by="")


def _measure_name(use: _Use) -> Text:
    name = use.findings.measure(use.key).general_name
    return msg("unadjusted {measure}", measure=name) if use.crude else name


def _adjustments(sections: Mapping[str, Shown]) -> Iterator[Text]:
    for heading, (findings, _) in sections.items():
        if text := findings.methods_of_adjustment():
            yield joined(quoted(heading), text, by=": ") if len(sections) > 1 else text


def _significance(uses: Iterable[_Use]) -> Text:
    levels = {use.findings.settings.level for use in uses if use.key not in ONE_SIDED}
    if len(levels) != 1:
        return ""
    alpha = numbers.trimmed(1 - levels.pop())
    return msg("A p-value below {alpha} was taken as statistically significant.", alpha=alpha)


def blocks(sections: Mapping[str, Shown]) -> list[Block]:
    """`sections` go by their headings. A lone one needs none."""
    # Sections share a sentence on their intervals if they would open it with the same words.
    kinds: dict[str, tuple[Findings, list[_Use]]] = {}
    tests: list[_Use] = []
    for findings, everything in sections.values():
        _, intervals = kinds.setdefault(in_english(findings.methods_sentence("", [])), (findings, []))
        for use in _used(findings, everything):
            (tests if use.key in use.findings.tests else intervals).append(use)
    methods = _Methods()
    paragraph = joined(
        *_adjustments(sections),
        *(methods.intervals(findings, uses) for findings, uses in kinds.values()),
        methods.through_infinity(use for _, uses in kinds.values() for use in uses),
        *methods.tests(tests),
        _significance(tests),
        msg("The analysis was done with fourfold {version}.", version=__version__),
    )
    references = [f"[{number}] {SOURCES[key]}" for key, number in methods.sources.items()]
    cited: list[Block] = [Heading(msg("References")), Notes(references, quiet=True)] if references else []
    return [Heading(msg("Methods")), Paragraph(paragraph), *cited]
