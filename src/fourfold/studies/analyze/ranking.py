"""The outbreak table: a row for each exposure, ranked by the evidence of harm."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import ClassVar

from fourfold.analysis.skipped import skipped_notes
from fourfold.analysis.two_groups.adjusted import Pooled
from fourfold.analysis.two_groups.design import STRATA_DISAGREE
from fourfold.data.columns.naming import in_quotes
from fourfold.data.columns.records import Account
from fourfold.locales import numbers
from fourfold.model.message import Text, bracketed, joined, later, listed, msg, plural, preferably
from fourfold.model.remark import Remark
from fourfold.model.settings import Origin
from fourfold.report import estimates, forest_rows, plots
from fourfold.report import parts as tables
from fourfold.report.associations import abbreviated, as_sentence
from fourfold.report.document import Block, Document, Grid, Notes, footnote, lead, recorded
from fourfold.report.findings import Findings
from fourfold.report.groups import with_event
from fourfold.report.plot_kinds import Plot

_MANY = 5  # exposures: too many to list, and enough for one to be significant by chance
_MOST_STRATA = 3  # that fit side by side
_SMALLEST_P = 1e-320
_TELLING_APART = preferably(msg("`strata` tells those apart."), msg("`adjust` tells those apart."))


def exposure_coding(exposed: Text | None, unexposed: Text | None) -> Text:
    return msg("Exposed: {exposed}; unexposed: {unexposed}", exposed=exposed, unexposed=unexposed)


def outcome_coding(origin: Origin) -> Text:
    if not origin.outcome_coding:
        return ""
    case, noncase = origin.outcome_coding.spelt
    return msg("Case: {case}; non-case: {noncase}.", case=case, noncase=noncase)


def _harms(findings: Findings) -> bool:
    raises = findings.estimates[findings.main].value > (findings.measure(findings.main).null or 0)
    return raises != findings.settings.good


def _evidence_of_harm(findings: Findings) -> tuple[float, float]:
    """Strong evidence of harm first, then no evidence, then strong evidence of protection."""
    test = findings.tests.get("association")
    if math.isnan(findings.estimates[findings.main].value) or test is None or math.isnan(test.p):
        return 0.0, 0.0
    sign = 1 if _harms(findings) else -1
    # The statistic breaks ties between p-values that are too small for a float.
    statistic = 0.0 if math.isnan(test.statistic) else abs(test.statistic)
    return sign * math.log(max(test.p, _SMALLEST_P)), -sign * statistic


def ranked(parts: Mapping[str, Findings], skipped: Mapping[str, Text]) -> Findings:
    """`skipped` has the reason for each column that could not be an exposure."""
    ordered = dict(sorted(parts.items(), key=lambda item: _evidence_of_harm(item[1])))
    first = next(iter(ordered.values()))
    findings = RankedExposures(
        study=first.study,
        title=first.title,
        settings=first.settings,
        labels=first.labels,
        parts=ordered,
        notes=tables.cautions_of_parts(ordered),
        origin=first.origin,
    )
    findings = findings.noting(*skipped_notes(skipped))
    if len(parts) >= _MANY:
        text = msg(
            "With {count} exposures, a p-value below {alpha} can easily turn up by chance. An exposure can also seem "
            "a cause because it goes with the real one, as a food does that was eaten with another.",
            count=len(parts),
            alpha=later(numbers.trimmed, 1 - first.settings.level),
        )
        findings = findings.noting(
            Remark("many_comparisons", joined(text, _TELLING_APART), aside=bool(first.adjusted_for))
        )
    return findings


@dataclass(frozen=True, kw_only=True)
class RankedExposures(Findings):
    tabulates_parts: ClassVar[bool] = True

    def name_of(self, label: str) -> str:
        """A whole column goes by the file's own label for it, unless another has the same."""
        titles = [part.origin.exposure for part in self.parts.values() if part.origin]
        origin = self.parts[label].origin
        return origin.exposure if origin and origin.names_exposure and titles.count(origin.exposure) == 1 else label

    def _found(self, label: str) -> Text:
        part = self.parts[label]
        return bracketed(in_quotes(self.name_of(label)), abbreviated(part, part.main, test=part.row_test))

    def plots(self) -> Sequence[Plot | None]:
        return [plots.forest_of_parts(self, next(iter(self.parts.values())).main, names=self.name_of)]

    def _lead(self) -> Text:
        labels = list(self.parts)
        top, bottom = self.parts[labels[0]], self.parts[labels[-1]]
        found = self._found(labels[0])
        if top.measure(top.main).scale != "ratio" or not top.may_harm:
            return msg("First in the ranking is {exposure}.", exposure=found)
        if top.rejects(top.row_test) and _harms(top):
            if top.crude:
                return self._adjusted_lead(labels[0])
            groups = top.group_counts()
            if groups is None or groups.cases_exposed is None:
                return msg("The strongest evidence of harm was for {exposure}.", exposure=found)
            return msg(
                "The strongest evidence of harm was for {exposure}, and {share} of cases were exposed to it.",
                exposure=found,
                share=numbers.fraction(groups.cases_exposed),
            )
        if bottom.rejects(bottom.row_test) and not _harms(bottom):
            return msg(
                "No exposure was significantly associated with harm. The strongest evidence of benefit was for "
                "{exposure}.",
                exposure=self._found(labels[-1]),
            )
        nearest = msg("The nearest was {exposure}.", exposure=found) if _harms(top) else ""
        return joined(msg("No exposure was significantly associated with harm, though none is ruled out."), nearest)

    def _adjusted_lead(self, label: str) -> Text:
        """It is what is left of an association, and no second verdict on the cause."""
        top = self.parts[label]
        assert top.crude
        found = msg(
            "After allowing for {columns}, the strongest remaining evidence of harm was for {exposure}. Its crude "
            "{ratio} was {crude}.",
            columns=listed(top.adjusted_for),
            exposure=self._found(label),
            ratio=top.measure(top.main).name,
            crude=estimates.row(top.crude, top.main).value,
        )
        return joined(found, STRATA_DISAGREE if top.has_note("strata_disagree") else "")

    def _by_stratum(self) -> list[Block]:
        """Each exposure's ratio in each of a few strata, which a pooled one may hide."""
        pooled = {label: part for label, part in self.parts.items() if isinstance(part, Pooled)}
        if len(pooled) < len(self.parts) or any(len(each.parts) > _MOST_STRATA for each in pooled.values()):
            return []
        strata = {key: name for each in pooled.values() for key, name in each.stratum_headings().items()}
        rows: list[list[Text]] = []
        for label, part in pooled.items():
            cells = [
                forest_rows.estimate_text(part.parts[key], part.main) if key in part.parts else "-" for key in strata
            ]
            homogeneity = forest_rows.p_cell("", part, "homogeneity")
            rows.append([self.name_of(label), *cells, homogeneity.text if homogeneity else "-"])
        first = next(iter(pooled.values()))
        about = msg(
            "{ratio} ({interval}) in each stratum",
            ratio=first.measure(first.main).name,
            interval=numbers.interval_name(self.settings.level),
        )
        header: list[Text] = [msg("Exposure"), *strata.values(), msg("p for homogeneity")]
        return [Grid(header, rows, "<" + ">" * (len(header) - 1), about=about), footnote(as_sentence(about))]

    def _codings(self) -> Text:
        """Which values counted as what."""
        codings: dict[Text, list[str]] = {}
        for label, part in self.parts.items():
            if part.origin and part.origin.exposure_coding:
                codings.setdefault(exposure_coding(*part.origin.exposure_coding.brief), []).append(label)
        said = list(codings)
        if len(said) > 1:
            usual = max(said, key=lambda each: len(codings[each]))
            is_rest = len(codings[usual]) > _MANY
            said = [
                msg("{coding} for {exposures}", coding=coding, exposures=listed(labels, most=60))
                for coding, labels in codings.items()
                if not (is_rest and coding == usual)
            ]
            if is_rest:
                said.append(msg("{coding} for the other columns", coding=usual))
        return joined(outcome_coding(self.origin) if self.origin else "", *(joined(each, ".", by="") for each in said))

    def _losses(self) -> Text:
        """How many rows each exposure lost. The table's totals show it too, so many are not listed."""
        losses: dict[int, list[str]] = {}
        for label, part in self.parts.items():
            losses.setdefault(part.rows_dropped or 0, []).append(self.name_of(label))
        least, most = min(losses), max(losses)
        first = next(iter(self.parts.values()))
        rows = (first.rows_used or 0) + (first.rows_dropped or 0)
        if not most:
            return Account(rows, 0).note.text
        lost: Text
        if least == most:
            lost = msg("{count:,} for each", count=most)
        elif len(losses) > _MANY:
            lost = msg("from {least:,} to {most:,}", least=least, most=most)
        else:
            each = msg("{count:,} for {exposures}")
            counted = (each.given(count=n, exposures=listed(names, most=60)) for n, names in losses.items() if n)
            lost = joined(*counted, by="; ")
        sentence = msg("Of {count:,} rows, each exposure leaves out only those with a value missing: {losses}.")
        return sentence.given(count=rows, losses=lost)

    def document(self, everything: bool) -> Document:
        assert self.origin
        notes = [recorded(self._codings()), self._losses(), *tables.notes_of_parts(self, everything, self.name_of)]
        blocks: list[Block] = [
            lead(self._lead()),
            tables.comparisons_table(
                msg("Exposure"), [(self.name_of(label), part) for label, part in self.parts.items()], with_cases=True
            ),
            footnote(tables.methods_of_parts(self)),
            *self._by_stratum(),
            Notes([note for note in notes if note]),
        ]
        title = plural(
            "{study}: {outcome} by {count:,} exposure", "{study}: {outcome} by {count:,} exposures", len(self.parts)
        )
        title = title.given(study=with_event(self.title, self.labels), outcome=self.origin.outcome)
        return Document(tables.saying_adjusted(title, self), blocks)
