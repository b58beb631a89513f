"""What shapes the analysis of a file's records, once they are read."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

from fourfold.data.arguments.standards import Standard
from fourfold.data.columns.records import Records
from fourfold.model.message import glued
from fourfold.model.settings import Labels, Settings
from fourfold.regression.families import Family
from fourfold.regression.fitted_model import ModelSpec
from fourfold.report.findings import Findings


class PatientChoices(NamedTuple):
    """The keywords for several outcomes, as they were given."""

    good: object = None
    baseline_risks: object = None
    weights: object = None
    per: float | None = None


class FileSettings(NamedTuple):
    """`strata`, `by` and `onset` name columns."""

    settings: Settings
    labels: Labels
    family: Family | None = None
    strata: Sequence[str] = ()
    at: float | None = None
    method: str | None = None
    scores: object = None
    standard: Standard | None = None
    by: Sequence[str] = ()
    onset: str = ""
    bin_width: object = None
    prevalence: float | None = None
    choices: PatientChoices = PatientChoices()

    def model(self, family: Family | None = None) -> ModelSpec:
        """Of the design's own family, unless another is given."""
        family = family or self.family
        assert family
        return ModelSpec(family, self.settings.level, small_sample=self.settings.small_sample)

    def with_strata_for_model(self, records: Records) -> Records:
        """A Cox model has strata of its own. To any other, they are one more category."""
        has_strata = self.family and self.family.takes_strata
        if has_strata or not records.strata:
            return records
        return replace(
            records, strata=None, covariates={**records.covariates, glued(*self.strata, by=", "): records.strata}
        )


# How a design analyses the records of one outcome and one exposure.
Analyse = Callable[[Records, FileSettings], Findings]
