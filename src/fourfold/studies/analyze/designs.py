"""Which study analyses a file's records, for each design and aim."""

from functools import partial

from fourfold.analysis.file_settings import Analyse
from fourfold.analysis.question import Question
from fourfold.analysis.two_groups import from_file as two_groups
from fourfold.analysis.two_groups.designs.by_name import DESIGNS
from fourfold.studies import auc, compare_means, correlation, diagnostic, paired, survival
from fourfold.studies.matched import from_file as matched
from fourfold.studies.occurrence import from_file as occurrence
from fourfold.studies.survival.figure import KINDS

OWN_PLOTS = (*KINDS, correlation.SCATTER, auc.ROC)  # besides those of two groups
_COMPARISONS: dict[str, Analyse] = {
    **{name: partial(two_groups.from_records, design) for name, design in DESIGNS.items()},
    "matched": matched.from_records,
    "survival": survival.from_records,
    "means": compare_means.from_records,
    "correlation": correlation.from_records,
    "auc": auc.from_records,
    "diagnostic": diagnostic.from_records,
    "paired": paired.from_records,
}


def analysis_for(question: Question) -> Analyse:
    if question.aim == "cases":
        return occurrence.cases_over_time
    if question.aim == "occurrence":
        return partial(occurrence.from_records, question.design.name)
    return _COMPARISONS[question.design.name]
