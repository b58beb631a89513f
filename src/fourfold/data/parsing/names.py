"""What the name of a column or of a value suggests. It is only ever grounds for a caution or a question."""

import re

from fourfold.data.parsing import vocabulary

_PERSON = (
    "patient|pat|pt|subject|subj|participant|person|respondent|individual|child|woman|record|case|study"
    "|paziente|soggetto|paciente|sujeto"
)
_PERSON_ID = re.compile(
    rf"(unique |anon )?(({_PERSON}) ?(id|no|nr|num|number|code|key|identifier)"
    rf"|(id|codice|ma) ?({_PERSON}|bn|benh nhan))"
    r"|id|u?subjid|pid|ptid|mrn|seqn|nhs number|patient|subject|participant|person|paziente|unique key|idno|mabn"
)
_CENSORING = re.compile(r"cnsr\w*|cens|censor\w*|censur\w*|zensiert")
_NOT_CENSORED = re.compile(r"\b(un|non|not)[ _-]?cens|\b0 ?[=:-]? ?(if |is |for )?(right[ -])?cens|cens\w* ?[=:(] ?0")
_CONTROL = re.compile(
    r"(the )?(controls?|ctrl|comparator|comparison|controllo|controlli|temoin|kontrolle|(doi|nhom) chung"
    r"|untreated|vehicle"
    r"|no (treatment|intervention)|(usual|standard|routine) (care|of care|treatment|therapy)|soc|tau|treatment as usual"
    r"|wait(ing)? ?list( control)?)( (group|arm))?|(matching |oral )?(placebo|pbo|sham|gia duoc)\b.*"
)
_FOLLOW_UP_ENDED = re.compile(
    r"\b(cens\w*|alive|living|lost|ltfu|withdr\w+|end\w*|complet\w+|ongoing|moved|emigrat\w+|transfer\w*|drop\w*|none|no"
    r"|not|free|well|vivo|perso|con song)\b"
)
_DEATH = re.compile("death|deaths|dead|died|deceased|morte|morto|decesso|deceduto|vong|muerte")
_COUNT = re.compile(
    "n|count|counts|freq|frequency|fweight|fw|number|people|cases|pop|population|total|conteggio|frequenza"
    "|numero|soggetti|subjects|persons|patients|pazienti"
)
_SAMPLING_WEIGHT = re.compile(
    r"(samp|survey|svy|design|final|fin|prob|person|hh|p|ip|s)\w*? ?(weight|wgt|wt)\w*|pw"
    r"|ipw|iptw|wt(mec|int)\w*|pondera\w*"
)
_AMOUNT = re.compile("age|parity|number|num|n|count|score|years|year|days|months|dose|visits|eta|tuoi|children")
_GROUPING = re.compile("group|grp|cat|band|code|site")
_MEASUREMENT = re.compile("bmi|imc|weight|height|peso|[sd]?bp|chol\\w*|glucose|hba|income|score|dose|days|months|years")
_NON_CASES = re.compile(
    r"((n|no|number|num)( of)? )?(controls?|controlli|non ?(cases?|events?|casi)|no events?"
    r"|not ill|well|healthy|sani|survivors?|survived|alive|(nhom|ca) chung)( n)?"
)
_CAUSE = re.compile(
    "causes?|causa|icd|diagnos[ie]s|diagnosi|disease|malattia|patologia|cancer|tumou?re?|mechanism|intent|manner"
    "|todesursache|nguyen|benh"
)
_PERIOD = re.compile(
    "years?|yr|quarter|months?|weeks?|day|date|period|season|wave|phase|ann[oi]|mese|periodo|nam|thang"
)
_AGE_WORD = re.compile("age|ages|eta|tuoi")
_POPULATION = re.compile("pop|population|popolazione|poblacion|residents|residenti|abitanti|inhabitants|dan")


def _phrase(name: str) -> str:
    return " ".join(vocabulary.words_of(name))


def _has(word: re.Pattern[str], name: str) -> bool:
    return any(map(word.fullmatch, vocabulary.words_of(name)))


def names_people(name: str) -> bool:
    return bool(_PERSON_ID.fullmatch(_phrase(name)))


def names_households(name: str) -> bool:
    return bool(re.match(r"hh|household|family|famiglia", _phrase(name)))


def speaks_of_censoring(text: str) -> bool:
    """Whether a name or label says that 1 or yes may mean censored."""
    return _has(_CENSORING, text) and not _NOT_CENSORED.search(text.casefold())


def means_censored(name: str) -> bool:
    """Whether a column's name leaves no doubt of that. One called "censor" is coded both ways in the books."""
    return _phrase(name) in ("cnsr", "censored", "is censored", "censurato")


def names_a_control(name: str) -> bool:
    return bool(_CONTROL.fullmatch(_phrase(name)))


def ends_follow_up(name: str) -> bool:
    """Whether a value of a status only says that the person was no longer seen."""
    return name == "0" or vocabulary.answer(name.casefold()) is False or bool(_FOLLOW_UP_ENDED.search(_phrase(name)))


def names_death(name: str) -> bool:
    return _has(_DEATH, name) and not ends_follow_up(name)


def names_a_count(name: str) -> bool:
    is_vietnamese = _phrase(name) in ("so luong", "tan so", "so nguoi", "so ca")
    return (is_vietnamese or _has(_COUNT, name)) and not names_a_sampling_weight(name)


def names_a_sampling_weight(name: str) -> bool:
    return bool(_SAMPLING_WEIGHT.fullmatch(_phrase(name)))


def names_an_amount(name: str) -> bool:
    words = vocabulary.words_of(name)
    return any(map(_AMOUNT.fullmatch, words[:1] + words[-1:])) and not _has(_GROUPING, name)


def names_a_measurement(name: str) -> bool:
    return vocabulary.is_age(name) or _has(_MEASUREMENT, name)


def names_a_cause(name: str) -> bool:
    """Whether a column's values may be kinds of event, and not kinds of people."""
    return _has(_CAUSE, name) or _phrase(name).startswith("place of death")


def names_a_period(name: str) -> bool:
    return _has(_PERIOD, name) and not _has(_AGE_WORD, name)


def names_a_population(name: str) -> bool:
    return _has(_POPULATION, name)


def names_non_cases(name: str) -> bool:
    return bool(_NON_CASES.fullmatch(_phrase(name)))


def names_sex(name: str) -> bool:
    """Such a column's 0 and 1 are not no and yes, and nothing says which is which."""
    return _phrase(name) in ("sex", "gender", "sesso", "genere", "gioi", "gioi tinh", "gioitinh")
