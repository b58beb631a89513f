"""What a document says about itself: its methods, their sources, and how to make it again."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import islice
from typing import NamedTuple

from fourfold.locales import numbers, say
from fourfold.model.message import Text, joined, listed, msg
from fourfold.model.method import NO_INTERVAL, Method
from fourfold.model.sources import SOURCES
from fourfold.model.version import __version__
from fourfold.report.document import Block, Heading, Notes, Paragraph
from fourfold.report.findings import ONE_SIDED, Findings

_PARTS_READ = 50
_ALTMAN = "Altman 1998"


class _Use(NamedTuple):
    """A method, the findings and key that it was used for, and whether those are the unadjusted ones."""

    method: Method
    findings: Findings
    key: str
    crude: bool


def _used(findings: Findings, crude: bool = False) -> Iterator[_Use]:
    for key, method in findings.methods.items():
        if method != NO_INTERVAL and (key in findings.tests or not findings.measure(key).extra):
            yield _Use(method, findings, key, crude)
    if findings.crude:
        yield from _used(findings.crude, crude=True)
    for part in islice(findings.parts.values(), _PARTS_READ):
        for use in _used(part, crude or bool(findings.crude)):
            if not findings.tabulates_parts or (use.key in (part.row_test, part.main) and use.crude == crude):
                yield use


def _cited(method: Method) -> Text:
    return joined(method.label, method.source and f"[{method.source}]")


def _sentences(findings: Findings, uses: Iterable[_Use], *, crude: bool) -> Iterator[Text]:
    measures: dict[Text, dict[Text, None]] = {}
    tests: dict[tuple[Text, bool], dict[Text, None]] = {}
    for method, found, key, _ in uses:
        if key in found.tests:
            tests.setdefault((found.test_name(key), key in ONE_SIDED), {})[_cited(method)] = None
        elif not crude or found.measure(key).scale == "ratio":
            measures.setdefault(_cited(method), {})[found.measure(key).general_name] = None
    each = (
        msg("{method} for the {measures}", method=method, measures=listed(names)) for method, names in measures.items()
    )
    if measures and crude:
        yield msg(
            "{level} confidence intervals of the unadjusted estimates used these methods: {uses}.",
            level=numbers.given_percent(findings.settings.level),
            uses=joined(*each, by="; "),
        )
    elif measures:
        yield findings.methods_sentence(joined(*each, by="; "), list(measures))
    for (test, one_sided), methods in tests.items():
        if one_sided:
            yield msg("The one-sided p-value for {test} was by {methods}.", test=test, methods=listed(methods))
        elif crude:
            yield msg(
                "The two-sided p-value for unadjusted {test} was by {methods}.", test=test, methods=listed(methods)
            )
        else:
            yield msg("The two-sided p-value for {test} was by {methods}.", test=test, methods=listed(methods))


def _own_methods(findings: Findings) -> Text:
    used, sentences = list(_used(findings)), [findings.methods_of_adjustment()]
    for crude in dict.fromkeys(use.crude for use in used):
        sentences += _sentences(findings, (use for use in used if use.crude == crude), crude=crude)
    if "nnt" in findings.estimates and findings.estimates["nnt"].through_infinity:
        sentences.append(
            msg(
                "The limits of the {measure} are written to pass through infinity [{source}].",
                measure=findings.measure("nnt").general_name,
                source=_ALTMAN,
            )
        )
    return joined(*sentences)


def blocks(sections: Mapping[str, Findings], recipe: Sequence[Block]) -> list[Block]:
    """`sections` go by their headings. A lone one needs none."""
    headings: dict[str, list[str]] = {}
    for heading, findings in sections.items():
        headings.setdefault(say(_own_methods(findings)), []).append(heading)
    version = msg("The analysis was done with fourfold {version}.", version=__version__)
    paragraphs: list[Text] = [joined(version, *headings)]
    if len(headings) > 1:
        paragraphs = [version, *(joined(listed(names), text, by=": ") for text, names in headings.items() if text)]
    citations = re.findall(r"\[(.*?)\]", " ".join(headings))
    references = [f"{key}: {SOURCES[key]}" for key in sorted(SOURCES.keys() & citations)]
    found: list[Block] = [Heading(msg("Methods")), *map(Paragraph, paragraphs)]
    found += [Heading(msg("References"))] if references and len(sections) > 1 else []
    found += [Notes(references, quiet=True)] if references else []
    return [*found, Heading(msg("To reproduce this")), *recipe] if recipe else found
