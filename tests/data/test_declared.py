"""What a format declares about its rows and columns holds, and rows that are not people are not counted."""

import json
import struct
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
import xlsxwriter
from odf.opendocument import OpenDocumentSpreadsheet
from odf.table import Table, TableCell, TableRow
from odf.text import P
from support import CELLS, cells_of, codes, cohort_of, line_list, patients, words

from fourfold import InputError, analyze, risk_factors
from fourfold.data.arguments.standards import STANDARDS

FROM_R = Path(__file__).parent / "from_r"
PARTY = pd.DataFrame(line_list(1, 0), columns=["id", "ill", "cake"])


def test_haven_s_missing_codes_are_missing():
    found = analyze(FROM_R / "declared.rds", design="means", outcome="bmi", exposure="cake")
    assert (found["mean_difference"].value, found.rows_dropped) == (24 - 33.5, 3)
    assert cohort_of(FROM_R / "declared.rds", strata="job").rows_used == 20


def test_posixlt_is_a_date():
    found = cohort_of(FROM_R / "declared.rds", exposure="onset>=2024-06-10")
    assert (cells_of(found), found.rows_dropped) == ((3, 9, 5, 4), 1)


def test_a_workspace_may_hold_a_model_and_a_function():
    assert cells_of(cohort_of(FROM_R / "workspace.RData")) == CELLS
    assert cells_of(cohort_of(FROM_R / "workspace.RData", sheet="fit$model")) == CELLS


def test_a_vector_from_arrow_is_its_own_state(tmp_path):
    def whole(*numbers):
        return struct.pack(f">{len(numbers)}i", *numbers)

    def text(word):
        return whole(9, len(word)) + word.encode()

    def from_arrow(values):
        kind = whole(2, 1) + text("arrow::array_int_vector") + whole(254)
        return whole(238) + kind + whole(13, len(values), *values) + whole(254)

    def attribute(name, value):
        return whole(0x402, 1) + text(name) + value

    content = b"X\n" + whole(2, 0, 0, 0x313, 2) + from_arrow(PARTY.ill) + from_arrow(PARTY.cake)
    content += attribute("names", whole(16, 2) + text("ill") + text("cake"))
    content += attribute("class", whole(16, 1) + text("data.frame"))
    content += attribute("row.names", whole(13, 2, -(2**31), -22)) + whole(254)
    (tmp_path / "list.rds").write_bytes(content)
    assert cells_of(cohort_of(tmp_path / "list.rds")) == CELLS


@pytest.mark.parametrize(
    ("driver", "encoding", "word", "beside"),
    [
        (0x12, "cp850", "Tiramisù", None),
        (0x24, "cp860", "Pão", None),
        (0x58, "cp1252", "Crème", None),
        (0xCB, "cp1253", "ψωμί", None),
        (0x57, "utf-8", "Phở", "UTF-8"),
        (0, "cp1251", "хлеб", "ANSI 1251"),
    ],
)
def test_a_dbf_file_s_language(tmp_path, driver, encoding, word, beside):
    fields = b"".join(struct.pack("<11sc4xBB14x", name, b"C", 12, 0) for name in (b"ILL", b"CAKE")) + b"\r"
    rows = [(ill, word if cake == "yes" else "none") for _, ill, cake in line_list()]
    records = b"".join(b" " + b"".join(cell.encode(encoding).ljust(12) for cell in row) for row in rows)
    header = struct.pack("<BBBBIHH17xB2x", 3, 124, 1, 1, len(rows), 32 + len(fields), 25, driver)
    (tmp_path / "list.dbf").write_bytes(header + fields + records)
    if beside:
        (tmp_path / "list.cpg").write_text(beside)
    assert cells_of(cohort_of(tmp_path / "list.dbf", exposure=f"cake={word}")) == CELLS


DOSES = ["nessuna", "bassa", "più alta"]


@pytest.mark.parametrize("writer", ["snappy", "zstd", "gzip", "none", "pages of version 2", "partitioned", "polars"])
def test_parquet_keeps_the_order_of_categories(tmp_path, writer):
    people = patients().sort_values("dose", ascending=False)
    frame = people.assign(dose=pd.Categorical.from_codes(people.dose, DOSES, ordered=True))
    path = tmp_path / "list"
    if writer == "polars":
        pl.from_pandas(frame).with_columns(pl.col("dose").cast(pl.String).cast(pl.Enum(DOSES))).write_parquet(path)
    elif writer == "partitioned":
        frame.to_parquet(path, partition_cols=["site"])
    elif writer.startswith("pages"):
        frame.to_parquet(path, data_page_version="2.0", row_group_size=20, write_page_checksum=True)
    else:
        frame.to_parquet(path, compression=writer)
    found = risk_factors(path, design="cohort", outcome="ill", factors="dose")
    assert list(found.parts) == ["dose: bassa", "dose: più alta"]
    risks = people.groupby("dose").ill.mean()
    assert found.parts["dose: bassa"]["conditional_risk_ratio"].value == pytest.approx(risks[1] / risks[0])
    assert "trend" in found.parts["dose: bassa"].tests


def test_a_partitioned_folder_keeps_durations_and_blanks(tmp_path):
    frame = PARTY.assign(time=pd.Timedelta(days=2), site=["a"] * 21 + [None])
    frame.to_parquet(tmp_path, partition_cols=["cake", "site"])
    found = cohort_of(tmp_path, design="person-time", time="time", strata="site")
    assert (found.table.exposed_time, found.rows_dropped) == (20, 1)


def test_a_plain_subfolder_is_read_and_named(tmp_path):
    (tmp_path / "2021").mkdir()
    PARTY[:9].to_parquet(tmp_path / "2020.parquet")
    PARTY[9:].to_parquet(tmp_path / "2021" / "part.parquet")
    found = cohort_of(tmp_path)
    assert cells_of(found) == CELLS
    assert 'subfolders were read too: "2021"' in words(found)


def test_a_file_outside_the_partitions_is_refused(tmp_path):
    PARTY.to_parquet(tmp_path, partition_cols=["cake"])
    PARTY.to_parquet(tmp_path / "all.parquet")
    with pytest.raises(InputError, match="all.parquet.*same columns"):
        cohort_of(tmp_path)


def delta_table(folder, commits):
    """Its first file was replaced by two."""
    (folder / "_delta_log").mkdir()
    PARTY.assign(ill=0).to_parquet(folder / "old.parquet")
    PARTY[:9].to_parquet(folder / "new 1.parquet")
    PARTY[9:].to_parquet(folder / "new2.parquet")
    for version, actions in commits.items():
        (folder / "_delta_log" / f"{version:020}.json").write_text("\n".join(map(json.dumps, actions)))
    return folder


OLD, FIRST, SECOND = ({"path": name} for name in ("old.parquet", "new%201.parquet", "new2.parquet"))
REPLACED = [{"add": FIRST}, {"add": SECOND}, {"remove": OLD}]


def test_a_delta_table_has_only_its_current_files(tmp_path):
    assert cells_of(cohort_of(delta_table(tmp_path, {0: [{"add": OLD}], 1: REPLACED}))) == CELLS


def test_a_delta_log_may_start_at_a_checkpoint(tmp_path):
    delta_table(tmp_path, {11: REPLACED[1:]})
    checkpoint = pa.table({"add": [OLD, FIRST, None], "remove": [None, None, {"path": "gone.parquet"}]})
    pq.write_table(checkpoint, tmp_path / "_delta_log" / f"{10:020}.checkpoint.parquet")
    assert cells_of(cohort_of(tmp_path)) == CELLS


@pytest.mark.parametrize(
    "commits",
    [
        {1: REPLACED},
        {0: [{"add": OLD}], 1: [{"add": OLD | {"deletionVector": {"cardinality": 2}}}, {"remove": OLD}]},
        {0: [{"add": OLD}, {"add": {"path": "../elsewhere.parquet"}}]},
        {0: [{"metaData": {"configuration": {"delta.columnMapping.mode": "name"}}}, {"add": OLD}]},
        {0: [["add"]]},
    ],
)
def test_a_delta_table_whose_rows_are_unclear_is_refused(tmp_path, commits):
    with pytest.raises(InputError, match="Delta format"):
        cohort_of(delta_table(tmp_path, commits))


def test_an_iceberg_table_s_data_folder_is_refused(tmp_path):
    for name in ("data", "metadata"):
        (tmp_path / name).mkdir()
    (tmp_path / "metadata" / "v1.metadata.json").write_text("{}")
    PARTY.to_parquet(tmp_path / "data" / "part.parquet")
    with pytest.raises(InputError, match="Iceberg format"):
        cohort_of(tmp_path / "data")


AGES = [["F", 70], ["M", 50], ["F", 66], ["M", 80]]


def older(path):
    return analyze(path, design="cross-sectional", outcome="age>=65")


@pytest.mark.parametrize("label", ["", "Media"])
@pytest.mark.parametrize("is_declared", [True, False])
def test_a_sheet_s_total_row_is_nobody(tmp_path, label, is_declared):
    with xlsxwriter.Workbook(tmp_path / "list.xlsx") as book:
        sheet = book.add_worksheet()
        if is_declared:
            names = [{"header": "sex", "total_string": label}, {"header": "age", "total_function": "average"}]
            sheet.add_table("B3:C8", {"data": AGES, "total_row": True, "columns": names})
        else:
            for place, row in enumerate([["sex", "age"], *AGES, [label]]):
                sheet.write_row(2 + place, 1, row)
            sheet.write_formula("C8", "=ROUND(AVERAGE(C4:C7),1)", None, 66.5)
    found = older(tmp_path / "list.xlsx")
    assert (found["prevalence"].value, found.rows_used) == (0.75, 4)
    assert "Row 8 was left out as a total" in words(found)
    assert "unsaved_formulas" not in codes(found)


def test_counts_that_formulas_made_under_the_rows_are_a_table(tmp_path):
    with xlsxwriter.Workbook(path := tmp_path / "list.xlsx") as book:
        sheet = book.add_worksheet()
        for place, row in enumerate([["id", "ill", "cake"], *line_list(), [], ["group", "sick", "people"]]):
            sheet.write_row(place, 0, row)
        for row, (name, *counts) in enumerate([("yes", 6, 10), ("no", 3, 12)], start=25):
            sheet.write(row, 0, name)
            sheet.write_formula(row, 1, f'=COUNTIFS(B2:B23,"yes",C2:C23,"{name}")', None, counts[0])
            sheet.write_formula(row, 2, f'=COUNTIF(C2:C23,"{name}")', None, counts[1])
    options = {"outcome": None, "events": "sick", "total": "people", "exposure": "group"}
    assert cells_of(cohort_of(path, cell_range="A25:C27", **options)) == CELLS
    with pytest.raises(InputError, match="more than one table"):
        cohort_of(path)


def test_a_person_whose_value_is_a_mean_is_somebody(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "list.xlsx") as book:
        sheet = book.add_worksheet()
        for place, row in enumerate([["sex", "age", "id"], *([*row, 1] for row in AGES), ["F", None, 5]]):
            sheet.write_row(place, 0, row)
        sheet.write_formula("B6", "=AVERAGE(B2:B5)", None, 66.5)
    assert older(tmp_path / "list.xlsx").rows_used == 5


@pytest.mark.parametrize(
    ("last", "rows"), [(",266", 4), (",66.5", 4), ("4,66.5", 4), (",66", 5), (",70", 5), ("F,66.5", 5)]
)
def test_a_total_with_no_label_is_known_by_its_numbers(write, last, rows):
    found = older(write("sex,age,town\n" + "".join(f"{sex},{age},A\n" for sex, age in AGES) + f"{last},\n"))
    assert found.rows_used == rows
    assert ("total_row" in codes(found)) == (rows == 4)


def test_a_total_row_in_an_open_document(tmp_path):
    book, table = OpenDocumentSpreadsheet(), Table(name="list")
    for values in [["sex", "age"], *AGES, ["", 266]]:
        table.addElement(row := TableRow())
        for value in values:
            kind = {"valuetype": "string"} if isinstance(value, str) else {"valuetype": "float", "value": value}
            row.addElement(cell := TableCell(**kind, **({"formula": "of:=SUM([.B2:.B5])"} if value == 266 else {})))
            cell.addElement(P(text=str(value)))
    book.spreadsheet.addElement(table)
    book.save(tmp_path / "list.ods")
    assert older(tmp_path / "list.ods").rows_used == 4


WONDER = [
    ["Notes", "Sex", "Sex Code", "Year", "Deaths", "Population"],
    [None, "Female", "F", 2020, 100, 50_000],
    [None, "Female", "F", 2021, 120, 51_000],
    ["Total", "Female", "F", None, 220, 101_000],
    [None, "Male", "M", 2020, 130, 49_000],
    [None, "Male", "M", 2021, "Suppressed", 400],
    ["Total", "Male", "M", None, 137, 49_400],
    ["Total", None, None, None, 357, 150_400],
]
FOOTER = [["---"], ["Dataset: Synthetic"], *([f"Caveat {number}"] for number in range(40))]
RATES = {"design": "person-time", "events": "Deaths", "time": "Population"}


@pytest.mark.parametrize("footer", [FOOTER, []])
@pytest.mark.parametrize("form", ["xlsx", ",", ";", "frame"])
def test_a_wonder_export_that_was_saved_again(tmp_path, form, footer):
    padded = [row + [None] * (len(WONDER[0]) - len(row)) for row in WONDER[1:] + footer]
    frame = pd.DataFrame(padded, columns=WONDER[0], dtype=object)
    data = tmp_path / "export"
    if form == "xlsx":
        book = openpyxl.Workbook()
        for row in WONDER + footer:
            book.active.append(row)
        book.save(data)
    elif form == "frame":
        data = frame.replace("Suppressed", None)
    else:
        frame.to_csv(data, sep=form, index=False)
    assert analyze(data, **RATES)["rate"].value == pytest.approx(350 / 150_000)


@pytest.mark.parametrize("form", ["xlsx", "csv"])
@pytest.mark.parametrize("are_totals", [True, False])
def test_a_wonder_export_without_its_notes(tmp_path, form, are_totals):
    frame = pd.DataFrame(WONDER[1:], columns=WONDER[0], dtype=object).drop(columns="Notes")
    frame["Year Code"] = frame.Year
    if not are_totals:
        frame.loc[frame.Year.isna(), ["Deaths", "Population"]] = [10, 1000]  # people whose year is not known
    path = tmp_path / f"export.{form}"
    frame.to_excel(path, index=False) if form == "xlsx" else frame.to_csv(path, index=False)
    found = analyze(path, **RATES, missing="Suppressed")
    assert found["rate"].value == pytest.approx(350 / 150_000 if are_totals else 380 / 153_000)


def by_kind(name, kinds, sizes):
    rows = [(area, kind, 30, size) for area, size in enumerate(sizes) for kind in kinds]
    return pd.DataFrame(rows, columns=["Area", name, "Deaths", "Population"])


@pytest.mark.parametrize(
    ("name", "kinds", "sizes", "is_repeated"),
    [
        ("ICD Chapter", ["Heart", "Cancer", "Lung"], [100_000, 120_000], True),
        ("Causa", [1, 2, 3], [100_000], True),
        ("Kind", ["Heart", "Cancer", "Lung"], [48_213, 51_007], True),
        ("Year", [2019, 2020, 2021], [48_213, 51_007], False),
        ("Sex", ["F", "M"], [50_000, 20_000], False),
    ],
)
def test_one_population_for_each_cause_is_doubted(name, kinds, sizes, is_repeated):
    frame = by_kind(name, kinds, sizes)
    assert ("population_repeated" in codes(analyze(frame, **RATES))) == is_repeated
    one = analyze(frame, **RATES, where=f'"{name}"={kinds[0]}')
    assert one["rate"].value == pytest.approx(30 * len(sizes) / sum(sizes))
    assert "population_repeated" not in codes(one)


def test_one_population_before_and_after_is_not_doubted():
    frame = by_kind("Ban", ["before", "after"], [48_213, 51_007])
    assert "population_repeated" not in codes(analyze(frame, **RATES, exposure="Ban=after"))


def standardised(frame, **options):
    return analyze(frame, design="cross-sectional", outcome="ill", strata="age", standard="us-2000", **options)


def people_aged(first, last):
    ages = np.arange(first, last + 1).repeat(2)
    return pd.DataFrame({"age": ages + 0.5, "ill": (ages >= 40).astype(float)})


def share_over_40(youngest):
    sizes = {int(label.split("-")[0].rstrip("+")): size for label, size in STANDARDS["us-2000"].sizes.items()}
    return sum(size for age, size in sizes.items() if age >= 40) / sum(
        size for age, size in sizes.items() if age >= youngest
    )


@pytest.mark.parametrize(("first", "start"), [(0, 0), (18, 15), (20, 20), (33, 30)])
def test_the_lowest_band_has_no_weight_for_ages_that_nobody_has(first, start):
    found = standardised(people_aged(first, 90), bands="age=40,60")
    assert found["standardised"].value == pytest.approx(share_over_40(start))
    assert ("standard_truncated" in codes(found)) == bool(start)


def test_children_who_are_not_analysed_have_no_weight():
    frame = people_aged(0, 90)
    chosen = standardised(frame, bands="age=40,60", where="age>=20")
    unmeasured = standardised(frame.assign(ill=frame.ill.where(frame.age > 20)), bands="age=40,60")
    assert [each["standardised"].value for each in (chosen, unmeasured)] == pytest.approx([share_over_40(20)] * 2)


def test_an_open_age_group_is_pointed_out():
    assert "add 65 as a cut point" in words(standardised(people_aged(20, 64), bands="age=40,60"))
    assert "open_age_group" not in codes(standardised(people_aged(20, 64), bands="age=40,60,65"))
    frame = people_aged(20, 90)
    assert "as in 20-39" in words(standardised(frame.assign(age=np.where(frame.ill, "40+", "<40"))))
    relabelled = standardised(frame.assign(age=np.where(frame.ill, "40+", "20-39")))
    assert relabelled["standardised"].value == pytest.approx(share_over_40(20))
