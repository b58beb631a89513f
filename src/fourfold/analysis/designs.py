"""What a study declares in order to be a design of `analyze`."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, NamedTuple

from fourfold.model.message import Message
from fourfold.model.remark import Remark
from fourfold.model.settings import Labels, Settings
from fourfold.report.findings import Findings
from fourfold.report.plot_kinds import PlotKind

if TYPE_CHECKING:
    from fourfold.analysis.models import Family
    from fourfold.data.arguments.standards import Standard
    from fourfold.data.columns.records import Records


LABELS = ("exposed_label", "unexposed_label", "event_label", "follow_up")


class PatientChoices(NamedTuple):
    """The keywords for several outcomes, as they were given."""

    good: object = None
    baseline_risks: object = None
    weights: object = None
    per: float | None = None


class FileOptions(NamedTuple):
    """The options of `analyze` that are not about reading the data. `strata`, `by` and `onset` name columns."""

    settings: Settings
    labels: Labels
    strata: Sequence[str] = ()
    at: float | None = None
    method: str | None = None
    scores: object = None
    standard: Standard | None = None
    by: Sequence[str] = ()
    onset: str = ""
    prevalence: float | None = None
    choices: PatientChoices = PatientChoices()


class FileDesign(NamedTuple):
    """`analyse` takes the clean records of one outcome and one exposure. `takes` and `needs` are keywords."""

    name: str
    analyse: Callable[[Records, FileOptions], Findings]
    takes: Sequence[str]
    needs: Sequence[str] = ()
    plots: Sequence[PlotKind] = ()  # besides those of two groups
    measured: Sequence[str] = ()  # which of "outcome" and "exposure" are numbers instead of yes or no
    by_outcome: bool = False  # it compares cases with controls
    sums_time: bool = False
    family: Family | None = None  # the regression that gives its ratio
    variant: Callable[[Mapping[str, object]], FileDesign] | None = None  # the design, as these keywords change it
    has_exposure: bool = True
    has_groups: bool = True  # its exposure parts the people, and is not a second outcome
    summarise: Callable[[Mapping[str, Findings], FileOptions], Findings] | None = None  # several outcomes' findings
    without_exposure: FileDesign | None = None  # what it comes to if no exposure is named
    is_model: bool = False  # it is always a regression
    usable: Callable[[Records], tuple[Records, int, list[Remark]]] = lambda records: (records, 0, [])
    unusable: Message | None = None  # why the `count` of people that its findings give as `rows_dropped` were dropped

    def given(self, keywords: Mapping[str, object]) -> FileDesign:
        """The design that these keywords make of it."""
        design = (
            self.without_exposure
            if self.without_exposure and keywords.keys().isdisjoint(("exposure", "factors"))
            else self
        )
        return design.variant(keywords) if design.variant else design

    @property
    def options(self) -> set[str]:
        several = PatientChoices._fields if self.summarise else ()
        return {*self.takes, *self.needs, *several, *(("start", "time_unit") if "time" in self.needs else ())}
