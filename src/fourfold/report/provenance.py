"""A document's paragraph of methods, and its references."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import islice
from typing import NamedTuple

from fourfold.locales import in_english, numbers, say
from fourfold.model.message import Message, Text, bracketed, joined, listed, msg, plural
from fourfold.model.method import NO_INTERVAL, Method
from fourfold.model.sources import SOURCES
from fourfold.model.version import __version__
from fourfold.report.document import Block, Heading, Notes, Paragraph, SelfContained
from fourfold.report.findings import ONE_SIDED, Findings

_PARTS_READ = 50
_ALTMAN = "Altman 1998"
_USUAL_TESTS = ("association", "ratio")


class Reported(NamedTuple):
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


def _cited(text: Text, sources: Iterable[str | None]) -> Text:
    keys = "; ".join(dict.fromkeys(filter(None, sources)))
    return joined(text, keys and f"[{keys}]")


def _intervals(findings: Findings, uses: Sequence[_Use]) -> Text:
    families: dict[Text, list[_Use]] = {}
    for use in uses:
        families.setdefault(use.method.family or use.method.label, []).append(use)
    by_measures: dict[Text, list[Text]] = {}
    for family, own in families.items():
        name = bracketed(family, joined(*dict.fromkeys(use.method.variant for use in own), by=", "))
        measures = listed(dict.fromkeys(map(_measure_name, own)), most=40)
        by_measures.setdefault(measures, []).append(_cited(name, (use.method.source for use in own)))
    clause = msg("for the {measures} by {method}")
    clauses = (
        clause.given(measures=measures, method=listed(methods, "or")) for measures, methods in by_measures.items()
    )
    every = [method for methods in by_measures.values() for method in methods]
    return findings.methods_sentence(joined(*clauses, by="; "), every) if uses else ""


def _tests(uses: Iterable[_Use], sentence: Message) -> Text:
    tested: dict[Text, dict[Text, None]] = {}
    for method, found, key, _ in uses:
        name = found.test_name("association" if key in _USUAL_TESTS else key)
        tested.setdefault(name, {})[_cited(method.label, [method.source])] = None
    clauses = [msg("for {test} by {methods}", test=name, methods=listed(own, "or")) for name, own in tested.items()]
    return sentence.given(uses=joined(*clauses, by="; ")) if clauses else ""


def _through_infinity(uses: Iterable[_Use]) -> Text:
    if not any(use.key == "nnt" and use.findings.estimates["nnt"].through_infinity for use in uses):
        return ""
    text = msg("Where a difference was not significant, the number needed has one limit of benefit and one of harm")
    return joined(_cited(text, [_ALTMAN]), ".", by="")


def _numbered(paragraph: Text) -> tuple[str, list[str]]:
    """With each source that it cites as a number, and the references in that order."""
    places: dict[str, int] = {}

    def number(citation: re.Match[str]) -> str:
        keys = citation[1].split("; ")
        if not all(each in SOURCES for each in keys):
            return citation[0]
        return f"[{', '.join(map(str, sorted({places.setdefault(each, len(places) + 1) for each in keys})))}]"

    text = re.sub(r"\[([^][]*)\]", number, say(paragraph))
    return text, [f"[{place}] {SOURCES[key]}" for key, place in places.items()]


def _measure_name(use: _Use) -> Text:
    name = use.findings.measure(use.key).general_name
    return msg("unadjusted {measure}", measure=name) if use.crude else name


def _adjustments(sections: Mapping[str, Reported]) -> tuple[list[Text], list[Text]]:
    """What needs to name no section, and what does. Sections that would say the same say it once."""
    texts: dict[str, Text] = {}
    headings: dict[str, list[str]] = {}
    for heading, (findings, _) in sections.items():
        if text := findings.methods_of_adjustment():
            texts[words := in_english(text)] = text
            headings.setdefault(words, []).append(heading)
    general: list[Text] = []
    particular: list[Text] = []
    for words, text in texts.items():
        own = headings[words]
        study = sections[own[0]].findings.study
        rivals = [name for name, each in sections.items() if name not in own and each.findings.study == study]
        if len(own) == len(sections) or (isinstance(text, SelfContained) and not rivals):
            general.append(text)
        else:
            where = plural("In the section {headings}:", "In the sections {headings}:", len(own))
            particular.append(joined(where.given(headings=listed(msg("“{name}”", name=each) for each in own)), text))
    return general, particular


def _significance(uses: Iterable[_Use]) -> Text:
    levels = {use.findings.settings.level for use in uses if use.key not in ONE_SIDED}
    if len(levels) != 1:
        return ""
    alpha = numbers.trimmed(1 - levels.pop())
    return msg("A p-value below {alpha} was taken as statistically significant.", alpha=alpha)


def blocks(sections: Mapping[str, Reported]) -> list[Block]:
    """`sections` go by their headings. A lone one needs none."""
    # Sections share a sentence on their intervals if they would open it with the same words.
    kinds: dict[str, tuple[Findings, list[_Use]]] = {}
    tests: list[_Use] = []
    for findings, everything in sections.values():
        _, intervals = kinds.setdefault(in_english(findings.methods_sentence("", [])), (findings, []))
        only = findings.only_shown()
        for use in (each for each in _used(findings, everything) if only is None or each.key in only):
            (tests if use.key in use.findings.tests else intervals).append(use)
    general, particular = _adjustments(sections)
    whole = joined(
        *general,
        *(_intervals(findings, uses) for findings, uses in kinds.values()),
        _through_infinity(use for _, uses in kinds.values() for use in uses),
        _tests((use for use in tests if use.key not in ONE_SIDED), msg("Two-sided p-values were calculated {uses}.")),
        _tests((use for use in tests if use.key in ONE_SIDED), msg("One-sided p-values were calculated {uses}.")),
        _significance(tests),
        *particular,  # last, or what follows would seem to be of that section
        msg("The analysis was done with fourfold {version}.", version=__version__),
    )
    paragraph, references = _numbered(whole)
    cited: list[Block] = [Heading(msg("References")), Notes(references, quiet=True)] if references else []
    return [Heading(msg("Methods")), Paragraph(paragraph), *cited]
