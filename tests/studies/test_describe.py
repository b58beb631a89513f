"""Table 1, against NumPy, SciPy, and R 4.2 with survey 4.1."""

import docx
import numpy as np
import pandas as pd
import polars as pl
import pytest
from scipy import stats
from support import codes, patients, triple, words

from fourfold import InputError, describe, language

ROWS = np.arange(300)
PATIENTS = patients().assign(w=1 + ROWS % 4, ward=ROWS % 30, zone=ROWS % 2, age=lambda f: f.age.where(ROWS % 17 != 0))
SURVEY = {"sampling_weight": "w", "cluster": "ward", "sampling_strata": "zone", "small_sample": "never"}
SUMMARIES = ("n", "missing", "mean", "sd", "minimum", "lower_quartile", "median", "upper_quartile", "maximum")


def by_numpy(values):
    known = values.dropna()
    return [known.size, values.isna().sum(), known.mean(), known.std(), *np.quantile(known, [0, 0.25, 0.5, 0.75, 1])]


def p_of(part):
    return part.tests["association"].p


def table_of(counts, **options):
    """A column `x` whose levels are the rows of the counts, in groups that are their columns."""
    cells = [(f"level{row}", f"group{column}", n) for (row, column), n in np.ndenumerate(counts)]
    return describe(pd.DataFrame(cells, columns=["x", "g", "n"]), columns="x", by="g", weight="n", **options)


def test_a_number_in_two_groups():
    age = describe(PATIENTS, columns=["age", "site"], by="ill").parts["age"]
    groups = [PATIENTS.age[PATIENTS.ill == each] for each in (0, 1)]
    for part, values in zip((age, age.parts["0"], age.parts["1"]), (PATIENTS.age, *groups), strict=True):
        assert [part[key].value for key in SUMMARIES] == pytest.approx(by_numpy(values))
    assert triple(age["mean"])[1:] == pytest.approx(stats.ttest_1samp(PATIENTS.age.dropna(), 0).confidence_interval())
    assert p_of(age) == pytest.approx(stats.ttest_ind(*groups, equal_var=False, nan_policy="omit").pvalue)
    gap = abs(groups[0].mean() - groups[1].mean())
    assert age["standardised_difference"].value == pytest.approx(gap / np.sqrt(np.mean([g.var() for g in groups])))


def test_the_test_follows_the_summary():
    by_site = [each.dropna() for _, each in PATIENTS.groupby("site").age]
    by_ill = [each.dropna() for _, each in PATIENTS.groupby("ill").age]
    for by, summary, wanted in (
        ("site", "age=mean", 0.8950521208),
        ("site", "age=median", stats.kruskal(*by_site).pvalue),
        ("ill", "age=median", stats.mannwhitneyu(*by_ill).pvalue),
    ):
        assert p_of(describe(PATIENTS, columns="age", by=by, summary=summary).parts["age"]) == pytest.approx(wanted)


@pytest.mark.parametrize("sign", [1, -1])
def test_only_plain_skew_brings_the_median(sign):
    places = (np.arange(80) + 0.5) / 80
    frame = pd.DataFrame({"long": sign * stats.lognorm.ppf(places, 0.8), "even": stats.gamma.ppf(places, 9)})
    said = words(describe(frame, columns="all"))
    assert ("long, median" in said, "even, mean" in said, "long is skewed" in said) == (True, True, True)


def test_each_column_keeps_its_own_rows():
    frame = PATIENTS.assign(site=PATIENTS.site.where(ROWS % 10 != 1), ill=PATIENTS.ill.where(ROWS != 5))
    table = describe(frame, columns=["age", "site"], by="ill")
    known = frame[frame.ill.notna()]
    assert (table.rows_used, table.rows_dropped) == (299, 1)
    assert [table.parts[name]["missing"].value for name in ("age", "site")] == [18, 30]
    assert table.parts["site: B"]["share"].value == pytest.approx((known.site == "B").sum() / 269)
    assert p_of(table.parts["site"]) == pytest.approx(stats.chi2_contingency(pd.crosstab(frame.site, frame.ill)).pvalue)


def test_shares_of_the_group_and_of_the_row():
    counts = [[30, 10], [20, 40]]
    assert table_of(counts).parts["x: level0"].parts["group1"]["share"].value == 0.2
    found = table_of(counts, percent="row")
    assert found.parts["x: level0"].parts["group1"]["share"].value == 0.25
    assert "level0 40 30 (75.0%) 10 (25.0%)" in words(found)
    assert p_of(found.parts["x"]) == pytest.approx(stats.chi2_contingency(counts, correction=False).pvalue)
    assert found.parts["x"]["standardised_difference"].value == pytest.approx(0.4 / np.sqrt((0.24 + 0.16) / 2))


@pytest.mark.parametrize(
    ("counts", "exact"),
    [
        ([[3, 1], [1, 6]], stats.fisher_exact([[3, 1], [1, 6]]).pvalue),
        ([[3, 1, 0], [1, 4, 2], [0, 2, 5]], 0.04655034508),
        ([[8, 1, 6], [2, 5, 0]], 0.005113050005),
    ],
)
def test_small_counts_get_fishers_test_in_any_order(counts, exact):
    p = p_of(table_of(counts).parts["x"])
    assert p == pytest.approx(exact, abs=3 * np.sqrt(exact / 100_000))
    assert p_of(table_of(np.transpose(counts)[::-1]).parts["x"]) == pytest.approx(p)


def test_fishers_test_starts_below_an_expected_count_of_five():
    methods = [table_of([[5, 5], [5, last]]).parts["x"].tests["association"].method for last in (5, 4)]
    assert methods == ["pearson", "fisher"]


def test_the_standardised_difference_of_several_levels():
    """By hand: the last two levels differ by (0.1, 0.2), with variances 0.185 and 0.2, and a covariance of -0.08."""
    wanted = np.sqrt((0.01 * 0.2 + 2 * 0.02 * 0.08 + 0.04 * 0.185) / (0.185 * 0.2 - 0.0064))
    found = table_of([[60, 30], [20, 30], [20, 40]], compare="difference")
    assert found.parts["x"]["standardised_difference"].value == pytest.approx(wanted)
    assert ("0.64" in words(found), "P-values" in words(found)) == (True, False)


def test_a_survey():
    parts = describe(PATIENTS, columns=["age", "site", "time"], by="ill", summary="time=median", **SURVEY).parts
    age = parts["age"]
    assert triple(age["mean"]) == pytest.approx((54.25318246, 52.45929748, 56.04706744))
    assert triple(age.parts["1"]["mean"]) == pytest.approx((57.15426997, 54.06905774, 60.23948220))
    assert [age[key].value for key in ("n", "sd", *SUMMARIES[5:8])] == pytest.approx([282, 14.57206883, 42, 54, 66])
    assert age.tests["association"].statistic == pytest.approx(9.000588428)
    # By svyglm on the weighted midranks. With ties, svyranktest depends a little on the order of the rows.
    assert parts["time"].tests["association"].statistic == pytest.approx(21.60958865)
    assert p_of(parts["site"]) == pytest.approx(0.005809510082)
    cell = parts["site: B"].parts["1"]
    assert triple(cell["share"]) == pytest.approx((0.4256410256, 0.3484834232, 0.5065985295))
    assert cell["count"].value == ((PATIENTS.site == "B") & (PATIENTS.ill == 1)).sum()
    by_row = describe(PATIENTS, columns="site", by="ill", percent="row", **SURVEY).parts["site: B"].parts["1"]
    assert triple(by_row["share"]) == pytest.approx((0.6311787072, 0.5113643915, 0.7367390908))
    assert p_of(describe(PATIENTS, columns="site", by="dose", **SURVEY).parts["site"]) == pytest.approx(0.4752753072)


def numbers_of(result):
    return result.to_frame()[["value", "lower", "upper", "p"]].to_numpy()


def test_rows_of_counts_are_their_people():
    asked = {"columns": ["age", "time", "site", "exposed"], "by": "ill", "summary": "time=median"}
    people = PATIENTS.loc[PATIENTS.index.repeat(PATIENTS.w)]
    np.testing.assert_allclose(
        numbers_of(describe(PATIENTS, weight="w", **asked)), numbers_of(describe(people, **asked))
    )


def test_every_source_gives_the_same_table(tmp_path):
    random = np.random.default_rng(1)
    frame = pd.DataFrame({"g": random.choice(["a", "b"], 2500), "town": random.choice(["x", "y", None], 2500)})
    frame["mass"] = np.where(random.random(2500) < 0.1, np.nan, random.normal(70, 9, 2500).round(2))
    frame.to_csv(tmp_path / "a.csv", index=False)
    first, *others = (
        describe(data, columns="all", by="g")
        for data in (frame, pl.from_pandas(frame), pl.from_pandas(frame).lazy(), tmp_path / "a.csv")
    )
    assert [first.parts["mass"][key].value for key in SUMMARIES] == pytest.approx(by_numpy(frame.mass))
    for other in others:
        np.testing.assert_allclose(numbers_of(other), numbers_of(first))


FORTY = pd.DataFrame(
    {
        "id": range(101, 141),
        "row": range(1, 41),
        "name": [f"person {chr(65 + i % 26)}{i}" for i in range(40)],
        "seen": pd.date_range("2024-03-01", periods=40),
        "nothing": None,
        "age": range(20, 60),
        "school": [1, 2, 3, 4] * 10,
        "band": ["<5", "5-9", "10-14", "10-14"] * 10,
        "fever": "yes",
        "rash": "no",
        "arm": ["a"] * 39 + ["b"],
    }
)


def test_every_column_leaves_out_ids_dates_and_free_text():
    table = describe(FORTY, columns="all", by="arm")
    assert [name for name in table.parts if ":" not in name] == ["age", "school", "band", "fever", "rash"]
    assert [name for name in table.parts if name.startswith("band:")] == ["band: <5", "band: 5-9", "band: 10-14"]
    assert "Skipped: id and row (ids); name (free text); seen (dates); nothing (empty)." in words(table)
    assert [table.parts[name]["share"].value for name in ("fever", "rash", "school: 4")] == [1, 0, 0.25]
    assert (table.parts["age"].tests, "There is no test for age" in words(table)) == ({}, True)
    assert describe(FORTY, columns="school", summary="school=mean").parts["school"]["mean"].value == 2.5


def test_a_column_that_cannot_be_read_stops_no_other():
    frame = pd.DataFrame({"dose": [*(ROWS[1:] / 7), ">80"], "mass": ROWS / 3})
    table = describe(frame, columns="all")
    assert (list(table.parts), 'Skipped: dose. "dose" must hold numbers' in words(table)) == (["mass"], True)
    with pytest.raises(InputError, match="must hold numbers"):
        describe(frame, columns=["dose", "mass"])
    with pytest.raises(InputError, match="leaves nothing to describe"):
        describe(frame[["dose"]], columns="all")


def test_a_column_or_a_group_with_no_values():
    frame = FORTY.assign(age=FORTY.age.where(FORTY.arm == "a"))
    table = describe(frame, columns=["age", "nothing"], by="arm")
    assert (table.parts["age"].parts["b"]["missing"].value, table.parts["nothing"]["missing"].value) == (1, 40)
    assert "nan" not in words(table)


def test_the_symptoms_of_cases():
    ticks = pd.DataFrame({"cough": [1, None, 1, None] * 5, "signs": ["fever; rash", "fever", "rash; pain", "pain"] * 5})
    assert [note.code for note in describe(ticks, columns="cough").notes if note.caution] == ["mostly_blank"]
    table = describe(ticks, columns="all", blank_as_no="cough")
    assert "mostly_blank" not in codes(table)
    shares = {name: part["share"].value for name, part in table.parts.items()}
    assert shares == dict.fromkeys(["cough", "signs has fever", "signs has pain", "signs has rash"], 0.5)


@pytest.mark.parametrize(
    ("options", "says"),
    [
        ({}, "Name the columns"),
        ({"columns": "age", "percent": "row"}, "needs groups"),
        ({"columns": "age", "compare": "t"}, "p, difference or none"),
        ({"columns": "age", "summary": "age=mode"}, "=mean or =median"),
        ({"columns": "age", "summary": "school=mean"}, "one of the columns"),
        ({"columns": "band", "summary": "band=mean"}, "must hold numbers"),
        ({"columns": "arm", "by": "arm"}, "Use each column once"),
        ({"columns": "arm", "by": "age"}, "room for 20"),
        ({"columns": "seen"}, "holds dates"),
        ({"columns": "age", "time_unit": "days"}, "no use in a description"),
    ],
)
def test_refusals(options, says):
    with pytest.raises(InputError, match=says):
        describe(FORTY, **options)


def test_the_word_file_names_only_the_tests_that_it_shows(tmp_path):
    def text_of(**options):
        describe(PATIENTS, columns=["age", "site"], by="ill", labels="age=Age (years)", **options).save(
            tmp_path / "t.docx"
        )
        file = docx.Document(tmp_path / "t.docx")
        return " ".join(
            [*(each.text for each in file.paragraphs), *(cell.text for cell in file.tables[0].column_cells(0))]
        )

    assert "Welch's t test [1] and Pearson's" in text_of()
    assert "Welch" not in text_of(compare="none")
    with language("it"):
        assert "Age (years), media (DS)" in text_of()
