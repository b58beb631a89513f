"""What holds for every study, run from its record; and for a study that nothing else knows of."""

import shlex
from dataclasses import dataclass, replace
from typing import ClassVar

import pytest
from matplotlib.text import Text
from starlette.datastructures import QueryParams
from support import STUDIES, words

from fourfold.analysis.estimating import estimated, with_numbers
from fourfold.analysis.examples import EXAMPLE_PATH
from fourfold.analysis.settings import read_settings
from fourfold.analysis.study import Study, study
from fourfold.forms.keywords import ConfidenceLevel, Count
from fourfold.model.measures import Measure
from fourfold.model.message import msg
from fourfold.report import estimates, plots
from fourfold.report.document import Document, lead
from fourfold.report.findings import Findings
from fourfold.result import findings_of
from fourfold.stats.methods import TESTS
from fourfold.web import pages, queries, state, uploads
from fourfold.web.visit import Visit


@pytest.mark.parametrize("record", STUDIES.values(), ids=STUDIES)
def test_the_example_has_its_figures_and_documents(record, tmp_path):
    arguments = queries.read_fields(record.form, QueryParams(queries.example_of(record)))
    result = record.function(**arguments, **({"data": EXAMPLE_PATH} if record.form.reads_file else {}))
    assert set(plots.available(findings_of(result))) <= {kind.name for kind in record.plots}
    assert max(map(len, str(result).splitlines())) <= 80
    result.save(tmp_path / "report.md", steps=True)
    assert f"fourfold {record.form.command} " in (tmp_path / "report.md").read_text("utf-8")


@dataclass(frozen=True, kw_only=True)
class Clinics(Findings):
    study: str = "clinics"
    own_measures: tuple = (Measure("uptake", msg("uptake"), "risk"),)
    own_tests: ClassVar = {"balance": msg("balance")}

    def document(self, everything):
        return Document(
            msg("Clinics"), [lead(estimates.with_interval(self, "uptake")), estimates.table(self, self.estimates)]
        )

    def plots(self):
        return [plots.forest(self)]


@study
def clinics(*, cases: Count = None, level: ConfidenceLevel = 0.95) -> Findings:
    """Three clinics.

    Parameters
    ----------
    cases : int
        The cases in the first.
        Only Python is told this.
    level : float
        The confidence level.
    """

    def at(count):
        table = (count, 100, 10, 100)
        found = {
            "uptake": estimated("proportion", table[:2], "score", level),
            "risk_ratio": estimated("risk_ratio", table, "score", level),
        }
        return with_numbers(
            Clinics(settings=read_settings(level=level)),
            found,
            {"balance": (TESTS["score"].run(table), TESTS["score"])},
        )

    return replace(at(cases), parts={name: at(cases + place) for place, name in enumerate("ABC")})


def test_a_new_study_needs_only_its_own_module(tmp_path):
    result = clinics(cases=20)
    assert "Uptake 20.0%" in words(result)
    assert {"A", "B", "C", "Overall"} <= {each.get_text() for each in result.plot().findobj(Text)}
    for extension in ("md", "docx", "xlsx", "html", "csv", "json"):
        result.save(tmp_path / f"clinics.{extension}")
    assert "p-values were calculated for balance by N-1" in (tmp_path / "clinics.md").read_text("utf-8")
    record = Study(clinics, msg("Clinics"), msg("I have three clinics"), shlex.join(["--cases", "20"]))
    visit = Visit(QueryParams("cases=20"), {}, "", uploads.Uploads())
    page = pages.study_page(visit, state.work_out(state.State(record, visit.query), visit))
    assert ("The cases in the first." in page, "Only Python" in page, "20.0%" in page) == (True, False, True)
