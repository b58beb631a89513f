"""What the table of exposures says, and above all what it must not pass over."""

import numpy as np
import pandas as pd

import fourfold

ASKED = {"design": "cohort", "outcome": "ill"}
# Synthetic, as rows of counts. Without cake, mousse has a risk ratio of (5/20) / (2/100); with it, (60/80) / (24/32).
SUPPER = pd.DataFrame(
    [
        (0, 1, 1, 5),
        (0, 1, 0, 15),
        (0, 0, 1, 2),
        (0, 0, 0, 98),
        (1, 1, 1, 60),
        (1, 1, 0, 20),
        (1, 0, 1, 24),
        (1, 0, 0, 8),
    ],
    columns=["cake", "mousse", "ill", "n"],
)
GUESTS = SUPPER.loc[SUPPER.index.repeat(SUPPER.n)].drop(columns="n").reset_index(drop=True)
GUESTS = GUESTS.assign(pork=np.resize([0, 1, 0, 1, 1, 0, 9], len(GUESTS)), soup=np.resize([0, 1, 1], len(GUESTS)))


def cautions(result):
    return {note.code: note.text for note in result.notes if note.caution}


def test_an_exposure_with_a_stray_code_is_not_lost_from_a_document(tmp_path):
    result = fourfold.analyze(GUESTS, **ASKED, exposure="all")
    assert 'missing=["pork=9"]' in cautions(result)["exposures_left_out"]
    result.save(path := tmp_path / "report.md")
    assert "also have the value 9: pork" in path.read_text("utf-8")
    assert "Skipped: pork" in path.read_text("utf-8")
    mended = fourfold.analyze(GUESTS, **ASKED, exposure="all", missing=["pork=9"])
    assert ("pork" in mended.parts, cautions(mended)) == (True, {})


def test_a_code_among_the_unexposed_is_a_caution_but_other_amounts_are_not():
    assert 'missing=["pork=9"]' in cautions(fourfold.analyze(GUESTS, **ASKED, exposure="pork=1"))["mixed_comparison"]
    portions = GUESTS.assign(pork=np.resize(range(10), len(GUESTS)))
    assert cautions(fourfold.analyze(portions, **ASKED, exposure="pork=1")) == {}


def test_a_stratified_table_shows_each_stratum_and_leads_with_what_is_left():
    said = " ".join(
        str(fourfold.analyze(GUESTS, **ASKED, exposure=["mousse", "soup"], strata="cake", ci="wald")).split()
    )
    assert "cake = no cake = yes" in said
    assert "mousse 12.5 (2.61–60.0) 1.00 (0.79–1.27)" in said  # Katz's limits, by hand


def test_a_row_says_which_of_two_named_groups_is_exposed():
    named = fourfold.analyze(GUESTS, **ASKED, exposure=["cake", "soup"], regroup="soup: women=0; men=1")
    assert ("soup = men" in str(named), list(named.parts)) == (True, ["cake", "soup"])
