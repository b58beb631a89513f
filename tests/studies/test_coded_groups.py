"""Groups that a file codes as 0 and 1 are shown as no and yes, where that is what they mean. The data are synthetic."""

import pandas as pd
import pytest
from support import words

from fourfold import analyze, describe, language, risk_factors


def people(no=0, yes=1):
    """Of 60 people, the first 20 have the code `yes`."""
    rows = range(60)
    return pd.DataFrame(
        {
            "smokes": [yes if row < 20 else no for row in rows],
            "treated": [row % 2 for row in rows],
            "ill": [int(row % 5 < 2) for row in rows],
            "age": [20 + row for row in rows],
        }
    )


@pytest.mark.parametrize(("code", "no", "yes"), [("en", "no", "yes"), ("it", "no", "sì"), ("vi", "không", "có")])
@pytest.mark.parametrize("values", [(0, 1), ("N", "Y")])
def test_table_one_heads_them_by_the_label_with_no_and_yes(values, code, no, yes):
    result = describe(people(*values), columns="age", by="smokes", labels="smokes=Smoker")
    with language(code):
        assert f"Smoker = {no}" in words(result)
        assert f"Smoker = {yes}" in words(result)
        assert list(result.to_dict()["parts"]["age"]["parts"]) == [str(each) for each in values]
    assert "20 (33%) with “Smoker” and 40 (67%) without" in words(result)


def test_a_code_of_one_is_not_called_yes_when_zero_means_that():
    assert "20 (33%) in the group “smokes = 1”" in words(describe(people(), columns="age", by="smokes", yes=0))
    subgroups = analyze(people(), design="cohort", outcome="ill=1", exposure="treated=1", modifier="smokes", yes=0)
    assert " 1 4/10 (40%) 4/10 (40%)" in words(subgroups)


def test_the_sexes_are_not_no_and_yes():
    data = people().rename(columns={"smokes": "sex"})
    assert "the group “sex = 1”" in words(describe(data, columns="age", by="sex"))
    assert " 1 8/20 (40%)" in words(risk_factors(data, design="cohort", outcome="ill", factors="sex"))
