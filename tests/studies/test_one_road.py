"""Every family through every entry point, and the table of options under every study of a file."""

import inspect
import itertools

import numpy as np
import pytest
from support import patients, triple

from fourfold import InputError, analyze, risk_factors
from fourfold.analysis.options import EVERY, OPTIONS
from fourfold.errors import NotGivenError
from fourfold.locales import options_in
from fourfold.result import findings_of

ROWS = np.arange(300)
PATIENTS = patients().assign(
    w=1 + ROWS % 4,
    ward=lambda f: np.where(f.exposed, ROWS % 6, 6 + ROWS % 34),  # the exposed are in only six
    set=ROWS // 5,
    town=lambda f: np.where((f.ill == 0) & (f.age < 33), "Z", f.site),  # Z has no events
)
# A design, its keywords, and the key of its model's ratio.
FAMILIES = {
    "logistic": ("case-control", {}, "odds_ratio"),
    "robust Poisson": ("cohort", {}, "conditional_risk_ratio"),
    "prevalence": ("cross-sectional", {}, "conditional_prevalence_ratio"),
    "Poisson": ("person-time", {"time": "time"}, "rate_ratio"),
    "Cox": ("survival", {"time": "time"}, "hazard_ratio"),
    "Cox, Breslow": ("survival", {"time": "time", "ties": "breslow"}, "hazard_ratio"),
    "conditional": ("matched", {"pair": "set"}, "odds_ratio"),
}
SAMPLES = {
    "plain": {},
    "counts": {"weight": "w"},
    "weighted": {"sampling_weight": "w"},
    "clustered": {"cluster": "ward"},
}
OF_THE_MODEL = {"few_clusters", "sample_design", "few_events_per_term", "level_without_events", "overdispersed"}


def model_notes(*results):
    """Each note's code, whether it is a caution, and its first sentence, which has any degrees of freedom."""
    notes = (note for each in results for note in each.notes if note.code in OF_THE_MODEL or note.caution)
    return {(note.code, note.caution, note.text.split(". ")[0].rstrip(".").split(": ")[-1]) for note in notes}


@pytest.mark.parametrize(
    ("family", "sample"),
    [
        each
        for each in itertools.product(FAMILIES, SAMPLES)
        if each[0] != "conditional" or each[1] in ("plain", "counts")
    ],
)
def test_every_entry_point_gives_the_same_fit(family, sample):
    design, own, key = FAMILIES[family]
    asked = {"design": design, "outcome": "ill", "adjust": ["age", "town"], **own, **SAMPLES[sample]}
    alone = analyze(PATIENTS, exposure="exposed", **asked)
    ranked = analyze(PATIENTS, exposure=["exposed"], **asked)
    table = risk_factors(PATIENTS, factors=["exposed"], **asked)
    # Two copies of the data, in clusters and sets of their own, are each a subgroup.
    twice = PATIENTS.loc[[*ROWS, *ROWS]].assign(copy=["a"] * 300 + ["b"] * 300)
    twice = twice.assign(ward=twice.ward.astype(str) + twice["copy"], set=twice.set.astype(str) + twice["copy"])
    subgroup = analyze(twice, exposure="exposed", modifier="copy", **asked).parts["b"]
    for other in (ranked.parts["exposed"], table.parts["exposed"]):
        assert triple(other[key]) == pytest.approx(triple(alone[key]), rel=1e-7)
    assert subgroup[key].value == pytest.approx(alone[key].value, rel=1e-7)
    assert model_notes(table) == model_notes(ranked.parts["exposed"]) == model_notes(alone)
    assert {each[:2] for each in model_notes(subgroup)} == {each[:2] for each in model_notes(alone)}
    assert "level_without_events" in {each[0] for each in model_notes(alone)}
    assert (("few_clusters", True) in {each[:2] for each in model_notes(alone)}) == (sample == "clustered")


def test_every_keyword_is_in_the_table():
    keywords = {name for study in (analyze, risk_factors) for name in inspect.signature(study).parameters}
    assert keywords - {"data"} <= OPTIONS.keys()


VISITS = PATIENTS.assign(patient_id=ROWS // 2, survey_weight=10 + ROWS % 23, placebo=lambda f: f.exposed).assign(
    **{f"food{n}": (ROWS * n % 7 < 3) * 1 for n in range(1, 6)}
)
VALUES = {"cluster": "ward", "sampling_weight": "w", "strata": "site", "adjust": "age", "at": 5, "person": "patient_id"}


@pytest.mark.parametrize("design", EVERY)
@pytest.mark.parametrize(
    "more",
    [{}, {"weight": "survey_weight"}, {"exposure": "placebo"}, {"exposure": [f"food{n}" for n in range(1, 6)]}],
    ids=["repeated ids", "weights", "placebo", "many"],
)
def test_no_note_suggests_an_option_that_is_refused(design, more):
    needed = {"person-time": {"time": "time"}, "survival": {"time": "time"}, "matched": {"pair": "set"}}
    asked = {"design": design, "outcome": "ill", "exposure": "exposed", **needed.get(design, {}), **more}
    notes = findings_of(analyze(VISITS, **asked)).notes
    assert any(note.is_caution for note in notes)
    for keyword in {each.keyword for note in notes for each in options_in(note.text)} - asked.keys():
        with pytest.raises(InputError, match="no file|There is no") as refusal:
            analyze("absent.csv", **asked, **{keyword: VALUES.get(keyword, 0.5)})
        assert not isinstance(refusal.value, NotGivenError)


def test_help_has_headings_and_says_which_designs_take_a_flag(command):
    said = command("analyze --help").words
    assert (
        said.index("The question:") < said.index("--outcome") < said.index("Rows of counts:") < said.index("--events")
    )
    assert "--format" in said.partition("Output:")[2]
    assert "Only for matched." in said.partition("--pair")[2].partition("Time:")[0]
