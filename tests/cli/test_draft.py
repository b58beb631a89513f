"""The three drafts, from the command line to a report that runs."""

import json
import tomllib

import pandas as pd
import pytest

from fourfold.analysis.examples import EXAMPLE_PATH, FILES


@pytest.fixture
def drafted(command, tmp_path):
    def run(line):
        kind, _, options = line.partition(" ")
        target = tmp_path / "report.toml"
        done = command(f"draft {kind}", str(EXAMPLE_PATH), *options.split(), "-o", str(target))
        return tomllib.loads(target.read_text("utf-8")) if target.exists() else done.err

    return run


def headings(report):
    return [each["heading"] for each in report["section"]]


def test_an_outbreak_is_stratified_by_its_leading_exposure_and_says_so(drafted, command, tmp_path):
    report = drafted("outbreak --outcome ill --columns sex --columns age --where age>=18")
    assert headings(report) == ["Cases", "Who fell ill", "Exposures", "Allowing for the leading exposure"]
    assert report["data"]["where"] == "age>=18"
    last = report["section"][-1]
    assert last["keywords"]["strata"] == "tiramisu"
    assert "tiramisu" not in last["keywords"]["exposure"]
    assert "chosen after the data were seen" in last["text"]
    ran = json.loads(command("report", str(tmp_path / "report.toml"), "--format", "json").out)
    assert ran["part_order"] == headings(report)


def test_nothing_is_stratified_without_evidence_of_harm(drafted):
    assert headings(drafted("outbreak --outcome ill --exposure sex=M --exposure age>=50")) == ["Cases", "Exposures"]


def test_every_factor_stays_in_the_model(drafted):
    report = drafted("risk-factors --design cohort --outcome ill --factors tiramisu --factors sex --factors age")
    assert [each["study"] for each in report["section"]] == ["risk_factors", "describe", "analyze", "risk_factors"]
    assert report["section"][-1]["keywords"]["factors"] == ["tiramisu", "sex", "age"]


def test_those_who_were_analysed_are_the_models(command, tmp_path):
    data = EXAMPLE_PATH.with_name(FILES["births"])
    frame = pd.read_csv(data)
    asked = "--design case-control --outcome low_birth_weight --factors smoked=1 --missing smoked=9"
    assert command(f"draft risk-factors {asked} -o", tmp_path / "report.toml", data).status == 0
    said = command("report", tmp_path / "report.toml").words
    assert (
        f"Of {len(frame)} people, {frame.smoked.isin([1, 2]).sum()} were analysed. Left out: 9"
        in said.split("Characteristics")[0]
    )
    assert "How common" not in said  # which cases and controls cannot tell


def test_a_column_that_lists_foods_is_stratified_too(command, tmp_path):
    data = EXAMPLE_PATH.with_name(FILES["line-list"])
    asked = "--outcome diarrhoea --blank-as-no diarrhoea --exposure foods"
    assert command(f"draft outbreak {asked} -o", tmp_path / "report.toml", data).status == 0
    last = tomllib.loads((tmp_path / "report.toml").read_text("utf-8"))["section"][-1]
    assert last["keywords"]["strata"] == "foods has tiramisu"


def test_a_trials_baseline_is_not_tested_and_its_harms_stay_bad(drafted):
    report = drafted(
        "trial --exposure tiramisu --outcome prosecco --outcome ill --columns age --modifier sex --event-is good"
    )
    flow, baseline, primary, every, subgroups = (each["keywords"] for each in report["section"])
    assert flow == primary
    assert baseline["compare"] == "none"
    assert primary["event_is"] == subgroups["event_is"] == "good"
    assert every["good"] == ["prosecco"]


@pytest.mark.parametrize(
    ("line", "said"),
    [
        ("risk-factors --outcome ill", "needs --design and --factors"),
        ("outbreak --outcome ill --modifier sex", "no use for --modifier"),
        ("outbreak --outcome il", "ill"),
    ],
)
def test_a_draft_that_would_not_run_is_not_written(drafted, line, said):
    assert said in " ".join(drafted(line).split())
