"""Italian joins a preposition to an article, and spells an article by what follows it, which a catalog cannot know.

So a translation says "rispetto a {group}", "pari a {share}" or "il {ratio}", and gets "rispetto all'amoxicillina",
"pari all'80%" or "l'odds ratio".
"""

import re

# Each preposition, as it starts a word with an article.
_STEMS = {"a": "a", "di": "de", "da": "da", "in": "ne", "su": "su"}
_ENDINGS = {"il": "l ", "lo": "llo ", "la": "lla ", "l'": "ll'", "i": "i ", "gli": "gli ", "le": "lle "}
_WITH_IL = {"il": "", "al": "a", "del": "di", "dal": "da", "nel": "in", "sul": "su"}

_LAST_WORD = re.compile(r"(?<![^\s(«])(\w+|\d[\d.]*\d) $")
_ARTICLE = re.compile(r"(?:(il|lo|la|i|gli|le) |l['’])(?=\w)")
_PERCENTAGE = re.compile(r"\d[\d.,]*%")
_OPEN_RANGE = re.compile(r"\bda \S+ a $")
# Uno, otto, undici, ottanta, ottocento and their thousands start with a vowel, but not mille.
_SAID_WITH_VOWEL = re.compile(r"[aeiouhàèéìòù]|0?8|(?:0?1(?![.\d])|11(?!\d))")
_TAKES_LO = re.compile(r"0(?!\d)|s[b-df-hj-np-tv-z]|[zx]|gn|ps")
_FEMININE = re.compile(r"[a-zA-Z]+(?:a|à|zione)\b")
_AGREEING = re.compile(r"^ (aggiustat|grezz)o\b")


def _article_for(words: str) -> str:
    words = words.lower()
    if _SAID_WITH_VOWEL.match(words):
        return "l'"
    if _FEMININE.match(words):
        return "la"
    return "lo" if _TAKES_LO.match(words) else "il"


def _joined(preposition: str, article: str) -> str:
    if preposition:
        return _STEMS[preposition] + _ENDINGS[article]
    return article if article == "l'" else f"{article} "


def _is_in_range(before: str, value: str, after: str) -> bool:
    """The ends of an interval, as in "da 8% a 12%", have no article."""
    return bool(_OPEN_RANGE.search(before) or (after == " a" and _PERCENTAGE.fullmatch(value)))


def fitted(before: str, value: str, after: str) -> tuple[str, str]:
    """The sentence up to the end of a value, and the words that follow it."""
    if _FEMININE.match(value):
        after = _AGREEING.sub(r" \1a", after)
    last = _LAST_WORD.search(before)
    if not last:
        return before + value, after
    word = last[1].lower()
    own = _ARTICLE.match(value)
    bare = value[own.end() :] if own else value
    if own and word[0].isdigit():
        return before + bare, after  # "1.000 fumatrici"
    if own and (word in _STEMS or word in _WITH_IL):
        link = _joined(_WITH_IL.get(word, word), own[1] or "l'")
    elif word in _WITH_IL:
        link = _joined(_WITH_IL[word], _article_for(value))
    elif word in _STEMS and _PERCENTAGE.match(value) and not _is_in_range(before, value, after):
        link = _joined(word, _article_for(value))
    elif word == "è" and _PERCENTAGE.match(value):
        link = "è " + _joined("di", _article_for(value))
    elif word == "un" and _FEMININE.match(value):
        link = "una "
    elif word in ("a", "e") and value.lower().startswith(word):
        link = f"{word}d "
    else:
        return before + value, after
    return before[: last.start()] + (link.capitalize() if last[1].istitle() else link) + bare, after
