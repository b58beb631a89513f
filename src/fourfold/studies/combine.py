"""Several results as one report."""

from __future__ import annotations

from collections.abc import Mapping

from fourfold.data.arguments.labelled import by_name
from fourfold.errors import InputError
from fourfold.forms.labels import read_words
from fourfold.model.message import msg
from fourfold.report.combined import Combined, Presentation
from fourfold.report.findings import Findings
from fourfold.result import Result, findings_of

MOST_SECTIONS = 100


def combine(*, results: Mapping[str, Result] | None = None, title: str | None = None) -> Result:
    """Several results as one document.

    Its tables and figures are numbered, and it has one section of methods and one list of references. To run a report
    again from its data, write it as a file for the command `fourfold report`.

    Parameters
    ----------
    results : dict of heading to Result
        The sections, in order.
    title : str
        The document's title.

    Returns
    -------
    Result
        A part for each section. `save` writes it as a document, with each section's natural figure.

    Examples
    --------
    >>> import fourfold
    >>> cases = fourfold.occurrence(groups=(46, 75), design="cohort")
    >>> food = fourfold.cohort(exposed=(43, 54), unexposed=(3, 21))
    >>> list(combine(results={"Cases": cases, "Ice cream": food}, title="The supper").parts)
    ['Cases', 'Ice cream']
    """
    return Result(combined(by_name("results", results, _section), title))


def _section(keyword: str, given: object) -> Findings:
    if not isinstance(given, Result) or isinstance(findings_of(given), Combined):
        raise InputError(msg("`results` takes what a study returns, under each heading."))
    return findings_of(given)


def combined(
    parts: Mapping[str, Findings], title: object, presentations: Mapping[str, Presentation] | None = None
) -> Combined:
    if len(parts) > MOST_SECTIONS:
        raise InputError(msg("A report has at most {most} sections. Make two of it.", most=MOST_SECTIONS))
    words = read_words("title", "" if title is None else title)
    return Combined(title=words or msg("Report"), parts=parts, presentations=presentations or {})
