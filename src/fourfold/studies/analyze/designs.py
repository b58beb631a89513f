"""Which study analyses a file's records, for each design and aim."""

from functools import partial

from fourfold.analysis.file_settings import Analyse
from fourfold.analysis.question import Question
from fourfold.analysis.two_groups import from_file as two_groups
from fourfold.analysis.two_groups.designs.by_name import DESIGNS
from fourfold.report.plot_kinds import ROC
from fourfold.studies import auc, correlation, diagnostic, paired, survival
from fourfold.studies.compare_means import from_file as means
from fourfold.studies.compare_means import one_mean, paired_means
from fourfold.studies.compare_means.groups import DISTRIBUTIONS
from fourfold.studies.matched import from_file as matched
from fourfold.studies.occurrence import from_file as occurrence
from fourfold.studies.survival import one_group
from fourfold.studies.survival.figure import CURVE_KINDS

OWN_PLOTS = (*CURVE_KINDS, correlation.SCATTER, ROC, DISTRIBUTIONS)  # besides those of two groups
_COMPARISONS: dict[str, Analyse] = {
    **{name: partial(two_groups.from_records, design) for name, design in DESIGNS.items()},
    "matched": matched.from_records,
    "survival": survival.from_records,
    "means": means.from_records,
    "paired-means": paired_means.from_records,
    "correlation": correlation.from_records,
    "auc": auc.from_records,
    "diagnostic": diagnostic.from_records,
    "paired": paired.from_records,
}
# With no exposure. The other designs then say how common the outcome is.
_ALONE: dict[str, Analyse] = {"means": one_mean.from_records, "survival": one_group.from_records}


def analysis_for(question: Question) -> Analyse:
    if question.aim == "cases":
        return occurrence.cases_over_time
    if question.aim == "occurrence":
        return _ALONE.get(question.design.name) or partial(occurrence.from_records, question.design.name)
    return _COMPARISONS[question.design.name]
