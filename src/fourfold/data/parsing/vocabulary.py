"""The words that have only one reading in a line list, and the keys by which cells and names are compared."""

import datetime
import math
import re
import unicodedata
from decimal import Decimal
from functools import lru_cache

# Lower case and without accents: English, Italian, Vietnamese, Spanish, Portuguese, French, German and Dutch.
_YES = (
    "1 true yes y checked case cases si si' vero caso co dung verdadero sim verdadeiro oui vrai cas ja wahr fall waar"
)
_NO = (
    "0 false no n unchecked control controls non-case noncase falso controllo khong ko sai nao controle controlo non "
    "faux temoin nein falsch kontrolle nee onwaar"
)
_ANSWERS = dict.fromkeys([*_YES.split(), "ca benh", "benh"], True) | dict.fromkeys(
    [*_NO.split(), "ca chung", "chung", "non case"], False
)
# A test's result. Beside a plain yes or no it is a third answer, so there it does not count.
_POSITIVE = ("positive", "positivo", "positiva", "positif", "positiv", "positief", "pos", "duong tinh")
_NEGATIVE = ("negative", "negativo", "negativa", "negatif", "negativ", "negatief", "neg", "am tinh")
_RESULTS = dict.fromkeys(_POSITIVE, True) | dict.fromkeys(_NEGATIVE, False)
# A word with its code, as forms export them: "1 (yes)", "1. Có", "0_no", "No (2)".
_CODE_FIRST = re.compile(
    r"[(\[]?\d{1,2}(?P<mark>[)\]]? ?[-–.=:_,)] ?|[)\]] ?| ?[(\[]| )(?P<word>[a-z][a-z' -]+?)[)\]]?"
)
_CODE_LAST = re.compile(r"(?P<word>[a-z][a-z' -]+?)(?P<mark> ?[(\[=] ?)\d{1,2}[)\]]?")
_COUNTED = frozenset(["case", "cases", "caso", "cas", "fall", "control", "controls", "benh", "ca benh"])  # "2 cases"
# These letters mean other things too (F for female), so they count only beside their partner, with nothing else.
_LETTER_PAIRS = (("t", "f"), ("s", "n"), ("o", "n"), ("j", "n"), ("c", "k"))

_MISSING = frozenset(
    [
        *("", ".", "..", "?", "na", "n/a", "n.a.", "n.a", "#n/a", "<na>", "nan", "null", "#null!", "\\n", "nd", "n.d."),
        *("n.d", "n/d", "missing", "unknown", "unk", "not known", "don't know", "dont know", "do not know", "dk"),
        *("sconosciuto", "non noto", "non so", "mancante", "khong ro", "khong biet", "desconocido", "no sabe", "ns/nc"),
        *("inconnu", "ne sait pas", "nsp", "manquant", "desconhecido", "ignorado", "nao sabe", "unbekannt", "k.a."),
        *("k. a.", "weiss nicht", "fehlend", "keine angabe", "refused", "refusal", "refused to answer", "declined"),
        *("declined to answer", "prefer not to say", "prefer not to answer", "no answer", "not answered", "not sure"),
        *("no response", "not stated", "not recorded", "not reported", "not ascertained", "not asked", "not specified"),
        *("not applicable", "not available", "no data", "non risponde", "non indicato", "non dichiarato", "rifiuto"),
        *("tu choi tra loi", "khong tra loi", "no contesta", "no responde", "no consta", "nao respondeu"),
        *("nao informado", "refus", "sans reponse", "non renseigne", "verweigert", "keine antwort"),
        *("don't remember", "dont remember", "do not remember", "can't remember", "cannot remember", "don't recall"),
        *("non ricordo", "non ricorda", "non sa", "khong nho", "no recuerda", "nao lembra", "ne se souvient pas"),
    ]
)
_TOTAL = re.compile(
    r"(grand |sub-? ?)?(totals?|totale|totaal|totaux|sum|suma|soma|summe|somme|gesamt|insgesamt|tong|ensemble)\b.*"
    r"|overall|.* (sub-?)?total|(all|both|tous|todos|tat ca)( \w+)?|%"
)
# DuckDB runs this too, so that a large file is searched for the same rows.
MAY_BE_TOTAL = (
    r"(?i)^\W*(grand|sub|tota|s[ou]m(a|me)?\b|(ins)?gesamt|ensemble|overall|(all|both|tous|todos)\b|%|t.{1,3}(ng|t c))"
    r"|total\W*$"
)
_MAY_BE_TOTAL = re.compile(MAY_BE_TOTAL, re.ASCII)
_FOOTNOTE = re.compile(
    r"[*†‡#]|(notes?|notas?|n\.?b|sources?|fonte|fuente|quelle|hinweis|ghi chu|nguon|legend[ae]?|key|cod(es|ing))\b"
)
_DECIMAL = re.compile(r"[+-]?(\d{1,30}(\.\d{0,30})?|\.\d{1,30}|\d{1,30},(\d{1,2}|\d{4,30}|000))", re.ASCII)
_TONE_FIRST = re.compile("[òóỏõọ][ae]|[ùúủũụ]y")
_INVISIBLE = dict.fromkeys([0x1A, 0x200B, 0x200E, 0x200F, 0xFEFF])

BLANKS = frozenset(["", ".", "na", "nan", "null", "<na>"])
OLDEST = 125
LARGEST_NUMBER = 1e300  # a little short of what overflows a float
_AGE = frozenset(["age", "eta", "tuoi", "edad", "idade", "alter"])
_NOT_YEARS = frozenset(
    [
        *("m", "d", "mo", "months", "month", "days", "day", "weeks", "mesi", "giorni", "thang", "meses", "mois"),
        "gestational",
    ]
)
_SHORTEST_LABEL = 7  # characters; a shorter cell is only looked up whole

# Codes that usually mean "not known", and so are never taken for "no" by elimination.
SUSPECT_CODES = frozenset(["9", "99", "999", "9999", "-9", "-99", "-999", "88", "98", "77"])
# The zero of a SAS transport file, as pandas decodes it. Files that were converted so have it for every 0.
SAS_ZERO = 16.0**-65
_SAS_ZERO = re.compile(r"5[.,](4|39\d*)0*[eE]-0?79")


def is_sas_zero(cell: object) -> bool:
    if isinstance(cell, str):
        return cell.endswith("79") and bool(_SAS_ZERO.fullmatch(cell))
    return isinstance(cell, float) and 0.999 * SAS_ZERO < cell < 1.001 * SAS_ZERO


def text_of(cell: object) -> str:
    """A cell as it is shown: spaces tidied, accents composed, and 1.0 as 1."""
    if cell is None or (isinstance(cell, float) and math.isnan(cell)):
        return ""
    if is_sas_zero(cell):
        return "0"
    if isinstance(cell, float):
        return str(int(cell)) if cell.is_integer() and abs(cell) < 1e16 else f"{cell:.15g}"
    if isinstance(cell, datetime.datetime) and cell == cell and cell.time() == datetime.time():
        return cell.date().isoformat()
    text = cell.decode("utf-8", "replace") if isinstance(cell, bytes) else str(cell)
    if text in ("NaT", "<NA>") and not isinstance(cell, str):
        return ""
    text = " ".join(unicodedata.normalize("NFC", text).translate(_INVISIBLE).split())
    # "1,000" could be one or a thousand, so it stays as it is.
    if _DECIMAL.fullmatch(text) and (not text.endswith(",000") or text.startswith("0")):
        digits = f"{Decimal(text.replace(',', '.')):f}"
        digits = digits.rstrip("0").rstrip(".") if "." in digits else digits
        return "0" if digits == "-0" else digits
    return text


def _tone_last(vowels: re.Match[str]) -> str:
    parts = unicodedata.normalize("NFD", vowels[0])  # a vowel, its tone, and the next vowel
    return unicodedata.normalize("NFC", parts[0] + parts[2] + parts[1])


def folded(text: str) -> str:
    """The key of a cell's text. Vietnamese keyboards put the tone on either vowel of oa, oe and uy: Hòa is Hoà."""
    key = text.casefold()
    return key if key.isascii() else _TONE_FIRST.sub(_tone_last, key)


def key_of(cell: object) -> str:
    """Cells with the same key are the same value."""
    return folded(text_of(cell))


def code_of(cell: object) -> str:
    """A cell as an id, in which 1.10 is not 1.1 and 01 is not 1. Only 1.0 is still 1."""
    if isinstance(cell, str) and _DECIMAL.fullmatch(cell.strip()):
        return re.sub(r"[.,]0{0,2}$", "", cell.strip())
    return text_of(cell)


def name_key(name: object) -> str:
    """Names with the same key are the same column, whatever their case and spaces."""
    return re.sub(r"[\s_]+", "", key_of(name))


@lru_cache(maxsize=4096)
def bare(key: str) -> str:
    letters = unicodedata.normalize("NFD", key.replace("đ", "d").replace("’", "'"))
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def _without_code(key: str) -> str:
    words = bare(key)
    found = _CODE_FIRST.fullmatch(words) or _CODE_LAST.fullmatch(words)
    if not found or (found["mark"] == " " and found["word"] in _COUNTED):
        return words
    return found["word"]


def answer(key: str) -> bool | None:
    """Whether a value says yes or no, if it says either on its own."""
    word = _without_code(key)
    return _ANSWERS.get(word, _RESULTS.get(word))


def is_result(key: str) -> bool:
    return bare(key) in _RESULTS


def answers(keys: list[str]) -> list[bool | None]:
    """Whether each of a column's values says yes or no."""
    letters = {key for key in keys if answer(key) is None or key == "n"}
    for yes, no in _LETTER_PAIRS:
        if letters == {yes, no}:
            return [key == yes if key in letters else answer(key) for key in keys]
    words = list(map(_without_code, keys))
    if any(word in _ANSWERS for word in words):
        return [_ANSWERS.get(word) for word in words]
    return [_RESULTS.get(word) for word in words]


def is_missing(key: str) -> bool:
    """A label may have its code in front, or join several such words, as in "99. Don't know/Refused"."""
    words = bare(key)
    if words in _MISSING:
        return True
    if len(words) < _SHORTEST_LABEL:
        return False
    words = _without_code(key)
    pieces = re.split(r" ?/ ?|, | or ", re.sub(r"^\(?-?\d+\)? ?[-.=:]? ", "", words))
    return all(len(piece) > 1 and piece in _MISSING for piece in pieces)


def may_be_total(text: str) -> bool:
    """A quick look at a raw cell, which is never wrong when it says no."""
    return bool(_MAY_BE_TOTAL.search(text))


def is_total(key: str) -> bool:
    return bool(_TOTAL.fullmatch(bare(key)))


def starts_footnote(key: str) -> bool:
    return bool(_FOOTNOTE.match(bare(key)))


def words_of(name: str) -> list[str]:
    """A column's name or label as plain words: "PatientID" is patient and id."""
    return re.findall(r"[a-z]+", bare(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).casefold()))


def is_age(name: str) -> bool:
    """Whether a column's name says that it holds ages in years."""
    words = words_of(name)
    return not _AGE.isdisjoint(words) and _NOT_YEARS.isdisjoint(words)
