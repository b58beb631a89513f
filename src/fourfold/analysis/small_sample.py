"""The note that says a small-sample method was used."""

from collections.abc import Iterator

from fourfold.model.message import joined, msg
from fourfold.model.method import Method
from fourfold.model.remark import Remark
from fourfold.report.findings import Findings, LazyParts


def _methods_in(findings: Findings) -> Iterator[Method]:
    yield from findings.methods.values()
    if findings.crude:
        yield from _methods_in(findings.crude)
    if not isinstance(findings.parts, LazyParts):  # those are single tables
        for part in findings.parts.values():
            yield from _methods_in(part)


def small_sample_notes(findings: Findings) -> Iterator[Remark]:
    if findings.settings.small_sample == "never" or not any(each.is_small_sample for each in _methods_in(findings)):
        return
    fact = msg(
        "Where there were few people or events, a small-sample method was used, because the usual interval "
        "would too often miss the true value."
    )
    if findings.settings.small_sample == "always":
        fact = msg("Small-sample methods replace the usual limits.")
    yield Remark("small_sample", joined(fact, msg("For what R, Stata and SPSS print, give `small_sample=never`.")))
