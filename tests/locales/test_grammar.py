"""Sentences stay grammatical once their values are in them."""

import re

import pytest
from mirror_images import CASES, Input
from specimens import MAKERS, specimen

import fourfold
from fourfold.locales import italian


def report_in(code, result):
    with fourfold.language(code):
        return " ".join(str(result).split())


@pytest.mark.parametrize(
    ("before", "value", "whole"),
    [
        ("rispetto a ", "l'amoxicillina", "rispetto all'amoxicillina"),
        ("rispetto a ", "l’amoxicillina", "rispetto all'amoxicillina"),
        ("invece di ", "il placebo", "invece del placebo"),
        ("invece di ", "lo stent", "invece dello stent"),
        ("rispetto a ", "gli esposti", "rispetto agli esposti"),
        ("In ", "le donne", "Nelle donne"),
        ("dipende da ", "i pasti", "dipende dai pasti"),
        ("rispetto a ", "La Spezia", "rispetto a La Spezia"),
        ("rispetto a ", "lo = 1", "rispetto a lo = 1"),
        ("con ", "la dieta", "con la dieta"),
        ("Su 1.000 ", "le fumatrici", "Su 1.000 fumatrici"),
        ("Tabella 1. ", "le fumatrici", "Tabella 1. le fumatrici"),
        ("pari a ", "80%", "pari all'80%"),
        ("pari a ", "1,5%", "pari all'1,5%"),
        ("pari a ", "11%", "pari all'11%"),
        ("pari a ", "18%", "pari al 18%"),
        ("pari a ", "110%", "pari al 110%"),
        ("pari a ", "1.804%", "pari al 1.804%"),
        ("pari a ", "0,5%", "pari allo 0,5%"),
        ("pari a ", "0,5", "pari a 0,5"),
        ("la potenza è ", "90%", "la potenza è del 90%"),
        ("va da ", "8% per A", "va dall'8% per A"),
        ("rispetto a ", "amoxicillina", "rispetto ad amoxicillina"),
        ("score e ", "esatto", "score ed esatto"),
        ("score e ", "altro", "score e altro"),
        ("da 8% a ", "12%", "da 8% a 12%"),
        ("dal ", "08/06/2024", "dall'08/06/2024"),
        ("dal ", "02/06/2024", "dal 02/06/2024"),
        ("Il ", "odds ratio", "L'odds ratio"),
        ("il ", "hazard ratio", "l'hazard ratio"),
        ("il ", "rischio relativo", "il rischio relativo"),
        ("del ", "differenza tra medie", "della differenza tra medie"),
        ("un ", "frazione prevenuta", "una frazione prevenuta"),
    ],
)
def test_italian_articles(before, value, whole):
    assert italian.fitted(before, value, ".") == (whole, ".")


def test_an_italian_interval_has_no_articles():
    assert "da 71,1% a 86,7%" in report_in("it", fourfold.diagnostic(cases=(80, 100), controls=(30, 300)))


def test_an_italian_adjective_agrees_with_its_measure():
    assert italian.fitted("", "differenza tra medie", " aggiustato.")[1] == " aggiustata."
    assert italian.fitted("", "rischio relativo", " aggiustato.")[1] == " aggiustato."


UNJOINED = r"(?i)\b(?:a|di|da|in|su|\d+) (?:l'|(?:il|lo|la|i|gli|le) )"


def test_italian_reports_around_labels_with_articles():
    trial = fourfold.trial(
        treated=(12, 229), control=(90, 226), treated_label="la doxiciclina", control_label="l'amoxicillina"
    )
    cohort = fourfold.cohort(
        exposed=(84, 3000), unexposed=(87, 5000), exposed_label="le fumatrici", unexposed_label="le altre"
    )
    assert "all'amoxicillina" in report_in("it", trial)
    assert "00 fumatrici" in report_in("it", cohort)
    assert re.findall(UNJOINED, report_in("it", trial) + report_in("it", cohort)) == []


@pytest.mark.parametrize("name", MAKERS)
def test_an_italian_percentage_has_its_article(name):
    assert re.findall(r"\b(?:pari a|superiore a|di|in|è) [\d.,]+%", report_in("it", specimen(name))) == []


@pytest.mark.parametrize("name", [name for name, case in CASES.items() if case.takes_good])
@pytest.mark.parametrize("events", [(74, 26), (26, 74)])
def test_a_good_outcome_is_no_adverse_event_in_vietnamese(name, events):
    assert re.findall(r".{,30}(?i:biến cố).{,30}", report_in("vi", CASES[name].run(Input(*events, "good")))) == []
