"""The Python interface, as help() and an editor show it."""

import ast
import inspect
import pickle
import re
import typing
from collections import Counter
from pathlib import Path

import pytest
from support import STUDIES

import fourfold
from fourfold.analysis.designs import FILE_DESIGNS
from fourfold.analysis.two_groups.designs.by_name import DESIGNS
from fourfold.forms.fields import form_of
from fourfold.model.settings import EVENT_KINDS
from fourfold.stats.correlation import CORRELATIONS
from fourfold.stats.methods import ESTIMATORS, FAMILY_TESTS, TESTS
from fourfold.stats.multiplicity import ADJUSTMENTS
from fourfold.stats.power import DIRECTIONS, FORMULAS
from fourfold.studies.batch import batch

FUNCTIONS = {
    **{name: getattr(fourfold, name) for name in fourfold.__all__ if inspect.isfunction(getattr(fourfold, name))},
    **{f"plan.{name}": getattr(fourfold.plan, name) for name in fourfold.plan.__all__},
}


def entries(function):
    section = re.search(r"^Parameters\n-+\n(.*?)\n\n\S", inspect.getdoc(function), re.DOTALL | re.MULTILINE)[1]
    found = re.findall(r"^(\S.*?) : (.*(?:\n    .*)+)", section, re.MULTILINE)
    return {name: text for names, text in found for name in names.split(", ")}


def choices(hint):
    if typing.get_origin(hint) is typing.Literal:
        return list(typing.get_args(hint))
    return [choice for each in typing.get_args(hint) for choice in choices(each)]


@pytest.mark.parametrize("function", FUNCTIONS.values(), ids=FUNCTIONS)
def test_the_docstring_matches_the_signature(function):
    described, hints = entries(function), typing.get_type_hints(function)
    assert list(described) == list(inspect.signature(function).parameters)
    for name, text in described.items():
        assert [choice for choice in choices(hints[name]) if f'"{choice}"' not in text] == [], name
    assert re.search(r"Returns\n-+\n.*Examples\n-+\n.*>>> ", inspect.getdoc(function), re.DOTALL)


def test_every_study_is_exported_and_registered():
    returning = {name for name, each in FUNCTIONS.items() if typing.get_type_hints(each)["return"] is fourfold.Result}
    assert returning == {*STUDIES, "combine"}  # it takes results, which cannot be typed
    assert all(STUDIES[name].function is FUNCTIONS[name] and STUDIES[name].form.name == name for name in STUDIES)


@pytest.mark.parametrize(
    ("name", "keyword", "registered"),
    [
        *((name, "method", each.methods) for name, each in ESTIMATORS.items()),
        ("independence_test", "method", TESTS),
        ("trial", "ci", FAMILY_TESTS),
        ("trial", "event_is", EVENT_KINDS),
        ("check", "design", DESIGNS),
        ("analyze", "design", FILE_DESIGNS),
        ("analyze", "method", CORRELATIONS),
        ("correlation", "method", CORRELATIONS),
        ("plan.cohort", "method", FORMULAS),
        ("plan.cohort", "direction", DIRECTIONS),
    ],
)
def test_the_choices_are_those_that_are_taken(name, keyword, registered):
    assert choices(typing.get_type_hints(FUNCTIONS[name])[keyword]) == list(registered)


def test_the_choices_of_a_batch():
    offered = {field.name: field.choices for field in form_of(batch).fields}
    assert (offered["adjust_p"], offered["test"]) == (list(ADJUSTMENTS), list(TESTS))


def test_signatures_are_short():
    assert len(str(inspect.signature(fourfold.odds_ratio))) < 300
    assert "numpy" not in "".join(str(inspect.signature(each)) for each in FUNCTIONS.values())


def test_a_misspelt_keyword_is_not_taken_for_a_reading_option():
    with pytest.raises(TypeError, match="analyze.*shet"):
        fourfold.analyze("list.csv", design="cohort", shet="one")


def test_a_result_is_like_a_mapping_but_always_true():
    result = fourfold.matched(case_only=7, control_only=1)
    assert dict(result) == {"odds_ratio": result["odds_ratio"]}
    several = fourfold.absolute_effect(baseline_risk=[0.1, 0.2], risk_ratio=0.5)
    assert (len(result), len(several), bool(several), dict(several)) == (1, 0, True, {})
    assert isinstance(several.notes[0], fourfold.Note)
    assert isinstance(result.table, fourfold.Table)


def test_an_error_can_cross_processes():
    with pytest.raises(fourfold.InputError) as raised:
        fourfold.trial(treated=(5, 3), control=(1, 3))
    again = pickle.loads(pickle.dumps(raised.value))
    assert (str(again), again.field) == (str(raised.value), "treated")


def test_no_two_classes_share_a_name():
    trees = (ast.parse(path.read_text("utf-8")) for path in Path(fourfold.__file__).parent.rglob("*.py"))
    names = Counter(node.name for tree in trees for node in tree.body if isinstance(node, ast.ClassDef))
    assert [name for name, count in names.items() if count > 1] == []
