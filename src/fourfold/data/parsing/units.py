"""Numbers that are typed with their unit, such as "45 years" and "12,5 kg". No unit is ever turned into another."""

import re
from collections import Counter
from collections.abc import Collection, Sequence
from itertools import islice
from typing import NamedTuple

from fourfold.data.parsing import vocabulary
from fourfold.data.parsing.numerals import readings

MOST_CHOICES = 12  # a column with no more values than this may be a form's choices

# Each unit's spellings, in lower case and without accents or spaces.
_SPELLINGS = {
    "years": "year y yr yrs yo y/o y.o yearsold yearold anni anno aa tuoi nam ano anos an ans jahr jahre",
    "months": "month mo mos mth mths mese mesi thang thangtuoi mes meses mois monat monate",
    "weeks": "week wk wks settimana settimane sett tuan semana semanas semaine semaines woche wochen",
    "days": "day d giorno giorni gg ngay dia dias jour jours tag tage",
    "hours": "hour h hr hrs ora ore gio hora horas heure heures stunde stunden",
    "minutes": "minute min mins minuto minuti phut minutos minuten",
    "seconds": "second sec secs secondi giay",
    "kg": "kgs kilo kilos kilogram kilograms chili",
    "g": "gr gram grams grammi gam",
    "lb": "lbs pound pounds",
    "°c": "ºc oc doc",
    "%": "percent",
}
_SYMBOLS = "mg mcg µg μg ug ng oz km m cm mm in ft l dl ml cc mmhg kpa bpm iu ui kcal °f gy € $ £ ₫"
_NAMES = {spelling: name for name, spellings in _SPELLINGS.items() for spelling in (name, *spellings.split())}
_NAMES |= {symbol: symbol for symbol in _SYMBOLS.split()}
_RATIO = re.compile(r"([mµμunpk]?(g|mol|eq|l)|i?u|ui|cell|copie|beat|lan)(/[a-zµμ]{1,4}[23²³]?){1,2}")
_QUANTITY = re.compile(
    r"(?P<number>[<>≤≥=]{0,2} ?[-+−]?[.,]?\d[\d.,' ]*?\+?) ?"
    r"(?P<unit>[x×] ?10\S{1,10}|(?:[^\W\d_]|[%°€$£₫]|/[^\W\d_])\D{0,20}[23]?)"
)
_FIRST_PART = re.compile(r"\d+ ?([^\W\d_]+)[ ,]+(?:\w{1,3} )?\d+ ?[^\W\d_]+")


def _parts(text: str) -> tuple[str, str] | None:
    """The number, which may be one such as "<5", and what follows it."""
    found = _QUANTITY.fullmatch(text) if len(text) < 60 else None
    return (found["number"], found["unit"]) if found else None


def _name(written: str) -> str:
    spelling = vocabulary.bare(written.casefold()).replace(" ", "").removesuffix(".")
    return _NAMES.get(spelling) or re.sub(r"(?<=[a-z]{4})s\b", "", spelling)  # 1 dose, 2 doses


def name_of(text: str) -> str | None:
    """The name of the unit that follows a number, the same for all its spellings."""
    parts = _parts(text)
    return parts and _name(parts[1])


def _is_listed(name: str) -> bool:
    return name in _NAMES or bool(_RATIO.fullmatch(name))


def is_quantity(text: str, others: Collection[str]) -> bool:
    """Any word will do as a unit if the `others` in its column have it too. "2a" and "1 Private" are categories."""
    parts = _parts(text)
    if parts is None or readings(parts[0]).either is None:
        return False
    return _is_listed(_name(parts[1])) or (len(others) > 2 and _name(parts[1]) == _usual_name(others))


def has_two_units(text: str) -> bool:
    """As "2 years 6 months" has."""
    found = _FIRST_PART.fullmatch(text)
    return bool(found and _is_listed(_name(found[1])))


def _usual_name(texts: Collection[str]) -> str | None:
    """One that stands after a space in nearly all of the first values, as an id's last letter does not."""
    first = list(islice(texts, 2 * MOST_CHOICES))
    name, count = Counter(name_of(text) if " " in text else None for text in first).most_common(1)[0]
    return name if count > 0.8 * len(first) else None


class Unit(NamedTuple):
    """`text` is one of the ways in which the column writes it."""

    name: str
    text: str

    def without(self, cell: object) -> object:
        """A cell's number, if it is in this unit. Any other cell is as it was."""
        parts = _parts(vocabulary.text_of(cell)) if isinstance(cell, str) else None
        return parts[0] if parts and _name(parts[1]) == self.name else cell


def common_unit(texts: Sequence[str], title: str, *, has_bare: bool = False) -> Unit | None:
    """The unit of a column's distinct values, if they have just one.

    Numbers with none may be in another, as ages of 45 are beside "6 months". So a column that `has_bare` numbers, other
    than 0, has a unit only if its `title` says the same.
    """
    quantities = (_parts(text) for text in texts if is_quantity(text, texts))
    written = [parts[1] for parts in quantities if parts]
    names = set(map(_name, written))
    if len(names) != 1:
        return None
    unit = Unit(names.pop(), Counter(sorted(written)).most_common(1)[0][0])
    if has_bare or any(readings(text).either for text in texts):
        said = {_name(word) for word in vocabulary.words_of(title)} | ({"%"} if "%" in title else set())
        is_said = unit.name in said or (unit.name == "years" and vocabulary.is_age(title))
        return unit if is_said else None
    return unit
