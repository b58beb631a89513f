import math
import re
from xml.etree import ElementTree

import numpy as np
import pytest
from scipy.special import chdtrc, ndtr, stdtr
from specimens import MAKERS, specimen
from support import printed, triple

import fourfold
from fourfold.model.steps import Step
from fourfold.report.formulas import as_text
from fourfold.result import findings_of

WITHOUT_STEPS = {"correlation", "convert", "survival", "recover", "arms", "modifiers", "clustered"}
WITHOUT_STEPS |= {"curve by hours", "adjusted means"}
FUNCTIONS = {
    "sqrt": np.sqrt,
    "ln": np.log,
    "exp": np.exp,
    "Phi": ndtr,
    "T": lambda t, df: stdtr(df, t),
    "Q": lambda x, df: chdtrc(df, x),
}


@pytest.mark.parametrize("name", MAKERS)
def test_each_formula_gives_the_result_beside_it(name):
    """Results come from the engine, and formulas are only displayed, so this keeps the two together."""
    with np.errstate(all="ignore"):
        steps = [step for section in findings_of(specimen(name)).working() for step in section.steps]
    assert bool(steps) != (name in WITHOUT_STEPS)
    for step in steps:
        with np.errstate(all="ignore"):
            by_hand = eval(step.formula, FUNCTIONS | {key: np.float64(value) for key, value in step.values.items()})
        if math.isfinite(step.result) and math.isfinite(by_hand):
            assert by_hand == pytest.approx(step.result, rel=1e-9, abs=1e-15), step
        else:
            assert not math.isfinite(by_hand), step


@pytest.mark.parametrize("name", MAKERS)
def test_it_reads_as_text_and_as_mathml(name):
    working = specimen(name).steps()
    assert max(map(len, working.splitlines())) <= 80
    assert "nan" not in working
    formulas = re.findall(r"<math.*?</math>", working._repr_html_())
    assert all(ElementTree.fromstring(each).tag == "math" for each in formulas)
    assert formulas or "no short hand calculation" in working


def test_the_working_is_walds_and_leaves_the_report_alone():
    result = fourfold.cohort(exposed=(23, 327), unexposed=(133, 2949))
    before, working = triple(result["risk_ratio"]), " ".join(result.steps().split())
    assert "SE = √(1/a - 1/n1 + 1/c - 1/n0) = √(1/23 - 1/327 + 1/133 - 1/2,949) = 0.2182" in working
    assert float(re.search(r"U = exp\(ln U\) = exp\(\S+\) = (\S+)", working)[1]) == printed("2.39")
    assert 'ci="wald" makes the two match' in working
    assert triple(result["risk_ratio"]) == before
    assert "makes the two" not in fourfold.cohort(exposed=(23, 327), unexposed=(133, 2949), ci="wald").steps()


def test_the_command_shows_it_on_a_plain_console(command):
    assert "ln RR = ln(" in command("cohort --cells 27 455 77 1831 --ci wald --steps").out


def test_a_tiny_number_is_written_with_its_power_of_ten():
    with fourfold.language("it"):
        working = fourfold.case_control(cases=(96, 200), controls=(327, 1200)).steps()
    assert "3,287 × 10⁻⁹" in " ".join(working.split())  # SciPy's chi2_contingency, without the correction
    step = Step("", "R", "a / b", {"a": 1.0, "b": 2e-9}, 5e8)
    assert as_text(step)[2] == "1 / (2 × 10⁻⁹)"


@pytest.mark.parametrize("event_is", ["bad", "good"])
@pytest.mark.parametrize("way", [1, -1])
def test_a_number_needed_is_worked_as_a_positive_number(way, event_is):
    # By hand, RD = 0.028 - 0.0174 = 0.0106 with SE 0.003534, so its limits are 0.003673 and 0.01753.
    treated, control = [(84, 3000), (87, 5000)][::way]
    result = fourfold.trial(treated=treated, control=control, event_is=event_is, cost=10)
    (section,) = (each for each in findings_of(result).working() if each.steps and each.steps[0].symbol[:2] == "NN")
    is_harm = (way == 1) == (event_is == "bad")
    assert [step.symbol for step in section.steps] == ["NNH" if is_harm else "NNT", "L", "U", "C"]
    assert [step.result for step in section.steps] == pytest.approx([94.34, 57.05, 272.27, 943.4], rel=1e-4)
    for step in section.steps:
        assert eval(step.formula, dict(step.values)) == pytest.approx(step.result)
