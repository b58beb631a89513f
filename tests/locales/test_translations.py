"""Each catalog is whole, and says what the English says, the same way round."""

import re
from collections import Counter
from functools import cache

import pytest
import update_catalog
from babel.messages.pofile import read_po
from mirror_images import CASES, Input
from specimens import MAKERS, specimen

import fourfold
from fourfold.locales import languages

OTHERS = languages.codes()[1:]
# For each language, the words for up and for down, then those for harm and for benefit.
POLES = {
    "en": [
        ("higher|more|rising|increase|above|upper|longer", "lower|fewer|less|falling|decrease|reduction|below"),
        ("harm|is against|caused", "benefit|favours|prevented"),
    ],
    "it": [
        (
            "più alt[oaie]|in più|più probabile|più della|crescente|aumento|maggiore|superiore|in su|terzo",
            "più bass[oaie]|in meno|meno probabile|meno della|decrescente|riduzione|minore|inferiore|in giù|primo",
        ),
        ("danno|sfavore|esito sfavorevole|causato", "beneficio|favore|evitato"),
    ],
    "vi": [
        ("cao|tăng|nhiều hơn|lớn hơn|dễ|trên|dài hơn|thêm|trở lên", "thấp|giảm|ít|nhỏ hơn|dưới|ngắn hơn|bớt|trở xuống"),
        ("hại|bất lợi|nghiêng về phía không|gây ra", "lợi|nghiêng về phía|ngừa"),
    ],
}


@cache
def messages(code):
    path = update_catalog.TEMPLATE.with_name(f"{code}.po") if code != "en" else update_catalog.TEMPLATE
    with path.open("rb") as file:
        return {each.id: each for each in read_po(file, code) if each.id}


def forms(text):
    return [text] if isinstance(text, str) else list(text)


def slots(text):
    return set(re.findall(r"\{.*?\}|`\w+(?:=[^`]*)?`", text))


def leaning(code, axis, text):
    up, down = POLES[code][axis]
    found = re.findall(rf"\b(?:({up})|{down})\b", re.sub(r"\{.*?\}", "", text.lower()))
    return sum(1 if each else -1 for each in found)


@pytest.mark.parametrize("code", OTHERS)
def test_every_message_is_translated_with_its_own_values(code):
    assert messages(code).keys() == messages("en").keys(), "run scripts/update_catalog.py"
    plurals = update_catalog.Catalog(code).num_plurals
    for english, message in messages(code).items():
        translated = forms(message.string)
        assert all(translated) and not message.fuzzy, english
        assert len(translated) == (plurals if message.pluralizable else 1), english
        # The form for one may leave its count out, as the English may.
        wanted = [slots(each) for each in forms(english)]
        assert slots(translated[0]) in wanted, english
        assert all(slots(each) == wanted[-1] for each in translated[plurals > 1 and message.pluralizable :]), english


@pytest.mark.parametrize("code", list(POLES)[1:])
@pytest.mark.parametrize("axis", [0, 1], ids=["size", "harm"])
def test_twin_messages_are_translated_the_same_way_round(code, axis):
    """Twins differ only in a word for a direction."""
    catalog, (up, down) = messages(code), POLES["en"][axis]
    twins = [
        (english, twin)
        for english in catalog
        if isinstance(english, str)
        for word in down.split("|")
        if (twin := re.sub(rf"\b(?:{up})\b(?![}}:])", word, english)) != english and twin in catalog
    ]
    assert len(twins) >= 8
    leanings = {pair: [leaning(code, axis, catalog[each].string) for each in pair] for pair in twins}
    assert [catalog[pair[0]].string for pair, (high, low) in leanings.items() if high <= low] == []


def lead_in(code, result):
    with fourfold.language(code):
        return next(" ".join(block.split()) for block in str(result).split("\n\n")[1:] if block[:3] != "  !")


def digits_in(text):
    return [re.sub(r"\D", "", each) for each in re.findall(r"\d+(?:[.,]\d+)*", text)]


@pytest.mark.parametrize("name", CASES)
def test_the_mirror_image_says_the_opposite_in_each_language(name):
    case = CASES[name]
    for kind in ("bad", "good") if case.takes_good else ("bad",):
        results = [case.run(Input(*events, kind)) for events in ((74, 26), (26, 74))]
        leads = {code: [lead_in(code, result) for result in results] for code in POLES}
        for code, (more, fewer) in leads.items():
            assert [Counter(digits_in(each)) for each in (more, fewer)] == [
                Counter(digits_in(each)) for each in leads["en"]
            ]
            for axis in (0, 1):
                change = leaning(code, axis, more) - leaning(code, axis, fewer)
                wanted = leaning("en", axis, leads["en"][0]) - leaning("en", axis, leads["en"][1])
                assert not wanted or change * wanted > 0, (more, fewer)


def without_words(found):
    if isinstance(found, dict):
        return {key: without_words(value) for key, value in found.items() if key != "text"}
    return list(map(without_words, found)) if isinstance(found, list) else found


@pytest.mark.parametrize("code", OTHERS)
@pytest.mark.parametrize("name", MAKERS)
def test_the_language_changes_only_words(name, code):
    english = specimen(name)
    with fourfold.language(code):
        result = MAKERS[name]()
        found, report = result.to_dict(), str(result)
        assert report == str(english)
    assert without_words(found) == without_words(english.to_dict())
    assert str(result) == str(english) != report


def test_vietnamese_compares_groups_without_words_for_change():
    """ "Tăng" and "giảm" say that something rose or fell, which reverses the sense if the earlier group comes first."""
    comparing = r"(?i)\b(?:more|fewer|higher|lower|less)\b"
    changing = r"(?i)\b(?:add|increase|decrease|reduc|rise|rising|fall|rais|would|lower one)"
    wrong = [
        english
        for id, message in messages("vi").items()
        if re.search(comparing, english := forms(id)[0])
        and not re.search(changing, english)
        and re.search(r"(?i)\b(?:tăng|giảm)\b", forms(message.string)[0])
    ]
    assert wrong == []


@pytest.mark.parametrize(
    ("code", "unwanted"),
    [("it", r"rischio? istantane|rischi proporzionali"), ("vi", r"tỉ số nguy cơ|nguy cơ tức thời|người dùng \{")],
)
def test_one_term_for_each_thing(code, unwanted):
    assert [id for id, each in messages(code).items() if re.search(unwanted, forms(each.string)[0].lower())] == []


def test_italian_millions_are_plural():
    """The third form is for exact millions."""
    plurals = [each.string for each in messages("it").values() if each.pluralizable]
    assert [each for each in plurals if each[2] != each[1]] == []
