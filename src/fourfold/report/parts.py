"""A table with a row for each of several comparisons: strata, levels or exposures."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

from fourfold.locales import in_english, numbers
from fourfold.model.message import Text, bracketed, joined, listed, msg
from fourfold.model.remark import Remark
from fourfold.report import estimates, plots
from fourfold.report.document import Grid, grid, item_of
from fourfold.report.findings import Findings, GroupCounts


def _cells(groups: GroupCounts | None, unit: float) -> list[str]:
    """Each group's counts, with its risk or rate."""
    if groups is None:
        return ["", ""]

    def cell(x: float, n: float, risk: float) -> str:
        if groups.timed:
            rate = "" if math.isnan(risk) else f" ({numbers.significant(risk * unit)})"
            return f"{numbers.whole(x)}/{numbers.trimmed(n, 4)}{rate}"
        return estimates.counted(x, n, "" if math.isnan(risk) else numbers.fraction(risk))

    (x1, n1, x0, n0) = groups.counts
    (p1, p0) = groups.risks or (math.nan, math.nan)
    return [cell(x1, n1, p1), cell(x0, n0, p0)]


def _share_of_cases(groups: GroupCounts | None) -> str:
    share = None if groups is None or groups.by_outcome else groups.cases_exposed
    return "" if share is None or math.isnan(share) else numbers.fraction(share)


def comparisons_table(
    heading: Text,
    rows: Sequence[tuple[Text, Findings]],
    heads: Sequence[Text] = (),
    *,
    with_cases: bool = False,
    uncounted: Findings | None = None,
) -> Grid:
    """`heads` name the two columns of counts, if not the usual names. The row of `uncounted` has no counts."""
    first = rows[0][1]
    counted = [None if part is uncounted else part.group_counts() for _, part in rows]
    key = first.main
    level = first.settings.level
    unit = 1.0
    usual = next(filter(None, counted), None)
    if usual is None:
        heads = ("", "")
    elif usual.by_outcome or not heads:
        heads = usual.heads
    if usual and usual.timed and usual.risks:
        rates = (rate for groups in counted if groups for rate in groups.risks or ())
        unit = first.settings.per or numbers.readable_unit(*rates)
        heads = [msg("{group} (rate per {unit})", group=name, unit=numbers.trimmed(unit)) for name in heads]
    measure = first.measure(key)
    beside_crude = all(part.crude for _, part in rows)
    body = []
    for (label, part), groups in zip(rows, counted, strict=True):
        limits = "-" if math.isnan(part.estimates[key].value) else estimates.compact_limits(part, key)
        test = part.tests.get(part.row_test)
        p = numbers.p_number(test.p, level) if test and not math.isnan(test.p) else ""
        crude = _value(part.crude, key) if beside_crude and part.crude else ""
        share = _share_of_cases(groups) if with_cases and not beside_crude else ""
        body.append([label, *_cells(groups, unit), crude, _value(part, key), limits, p, share])
    ratio = plots.adjusted_label(measure) if beside_crude else measure.label
    ratio = bracketed(ratio, measure.short)
    header = [heading, *heads, msg("Crude"), ratio, numbers.interval_name(level), "p", msg("Cases exposed")]
    return grid(header, body, "<>>>>>>>")


def _value(findings: Findings, key: str) -> str:
    return "-" if math.isnan(findings.estimates[key].value) else estimates.row(findings, key).value


def main_name(part: Findings) -> Text:
    """What a part's main measure is called in a sentence."""
    name = part.measure(part.main).name
    return msg("adjusted {ratio}", ratio=name) if part.crude else name


def saying_adjusted(title: Text, findings: Findings) -> Text:
    columns = listed(next(iter(findings.parts.values())).adjusted_for)
    return msg("{title}, adjusted for {columns}", title=title, columns=columns) if columns else title


def methods_of_parts(findings: Findings) -> Text:
    first = next(iter(findings.parts.values()))
    columns = listed(first.adjusted_for)
    parts = list(findings.parts.values())
    tests = listed(dict.fromkeys(each.methods[each.row_test].label for each in parts if each.row_test in each.methods))
    return joined(
        msg("Intervals: {methods}.", methods=listed(dict.fromkeys(each.methods[each.main].label for each in parts))),
        msg("P-values: {method}.", method=tests) if tests else "",
        msg("Adjusted for {columns}; the counts are crude.", columns=columns) if columns else "",
    )


def _gathered(
    parts: Mapping[str, Findings], wanted: Callable[[Remark], bool], name_of: Callable[[str], str] = str
) -> list[Remark]:
    """Each note said once, with the parts that it applies to unless that is all of them."""
    notes: dict[str, Remark] = {}
    applying: dict[str, list[str]] = {}
    for label, part in parts.items():
        for note in filter(wanted, part.notes):
            # Notes whose numbers differ only past the digits shown are one note.
            notes[words := in_english(note.text)] = note
            applying.setdefault(words, []).append(label)
    return [
        notes[words] if len(labels) == len(parts) else notes[words].about(listed(map(name_of, labels)))
        for words, labels in applying.items()
    ]


def notes_of_parts(findings: Findings, everything: bool, name_of: Callable[[str], str] = str) -> list[Text]:
    """Those that bear on a table of the parts."""
    found = _gathered(
        findings.parts, lambda note: note.in_tables and not note.is_caution and (everything or not note.aside), name_of
    )
    return [item_of(note) for note in found]


def cautions_of_parts(parts: Mapping[str, Findings]) -> tuple[Remark, ...]:
    """For the findings that hold these parts to open with. Of several of one kind, the first stands for the rest."""
    kinds: dict[str, Remark] = {}
    for note in _gathered(parts, lambda note: note.is_caution):
        kinds.setdefault(note.code, note)
    found = []
    for code, note in kinds.items():
        first = next(each for part in parts.values() for each in part.cautions if each.code == code)
        others = [
            label
            for label, part in parts.items()
            for each in part.cautions
            if each.code == code and in_english(each.text) != in_english(first.text)
        ]
        also = msg("The same applies to {parts}.", parts=listed(dict.fromkeys(others))) if others else ""
        found.append(replace(note, text=joined(note.text, also)))
    return tuple(found)
