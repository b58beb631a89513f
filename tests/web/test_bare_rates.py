"""A risk or a rate that is typed into the table in place of counts."""

from urllib.parse import urlencode

import pytest


def page_of(server, study, cells, **more):
    return server.ask(f"/{study}?{urlencode([*(('cell', text) for text in cells), *more.items()])}").text


@pytest.mark.parametrize(
    "cells",
    [("8.2/100000", "", "4.1/100000", ""), ("8.2", "100000", "0.041‰", ""), ("8.2/100000", "", "41", "1000000")],
)
@pytest.mark.parametrize("per", [{}, {"per": "100000"}])
def test_a_rate_keeps_its_own_unit(server, cells, per):
    assert "about 8.20 events, against 4.10" in page_of(server, "person-time", cells, **per)


@pytest.mark.parametrize("language", ["it", "vi"])
def test_a_risk_with_a_decimal_comma(server, language):
    assert "RR 2,00" in page_of(server, "cohort", ("2,61‰", "", "130,5/100000", ""), language=language)


@pytest.mark.parametrize("cells", [("5%", "", "", ""), ("5%", "", "3", ""), ("5%", "20", "3", "20")])
def test_an_unfinished_or_mixed_table_has_no_result(server, cells):
    assert "Risk ratio (RR)" not in page_of(server, "cohort", cells)
