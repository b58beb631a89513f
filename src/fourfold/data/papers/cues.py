"""The words that say how groups, counts and claims stand to one another."""

import re


def _any_of(*patterns: str) -> re.Pattern[str]:
    return re.compile("|".join(patterns), re.IGNORECASE)


# "Control" alone is often an outcome, as in "glucose control".
_CONTROL = (
    r"\b(?:placebo(?!-controlled)|controls|controlli|control(?=[\s-](?:group|arm|subject|patient|participant))|sham"
    r"|(?<=with\s)control|(?<=vs\s)control|(?<=gruppo\s)(?:di\s)?controllo|un(?:exposed|vaccinated)|non\sespost\w"
    r"|(?<!plus\s)(?<!\+\s)(?<!più\s)(?<!added\sto\s)(?<!addition\sto\s)"
    r"(?:(?:usual|standard)[\s-]?(?:care|treatment|therapy)|(?:terapia|cura|trattamento)\s(?:standard|abituale)))\b"
)
_CONTRAST = r"\b(?:vs?|versus|compared|than|against|contro|rispetto|confronto)\b"
CONTROL, CONTRAST, AND = _any_of(_CONTROL), _any_of(_CONTRAST), _any_of(r"\b(?:and|ed?)\b")
# Lacking a protection is as often taken for the exposure.
UNPROTECTED = _any_of(r"\bunvaccinated")
CONTROL_HEAD = _any_of(_CONTROL, r"\bcontrol(?:lo)?\b")
GROUP = _any_of(
    r"\b(?:groups?|arms?|assigned|allocated|receiv\w+|treated|given|cases|exposed)\b",
    r"\b(?:grupp[oi]|braccio|trattat\w|assegnat\w|casi|espost\w)\b",
)
RESPECTIVELY = _any_of(r",?\s?\b(?:respectively|rispettivamente)\b")
CONTROL_LISTED = _any_of(
    rf"(?P<first>{_CONTROL}(?:\sgroup|\sarm)?\s(?:and|ed?)\s)",
    rf"\b(?:and|ed?)\s(?:(?:in|with|the|nel|gruppo)\s){{0,2}}{_CONTROL}",
)
# Just before the first count.
AGAINST_CONTROL = _any_of(rf"{_CONTRAST}\.?(?:\s\w{{1,12}}){{0,4}}?\s{_CONTROL}(?:\s\w{{1,12}})?\s?[(\[]$")
IN_CONTROL = _any_of(rf"{_CONTROL}(?:\s(?:group|arm),?|:)?\s?[(\[]?$")
CONTROL_SIZE = _any_of(
    rf"{_CONTROL}(?:\sgroup|\sarm)?\s?[(\[]n\s?=\s?(?P<after>\d[\d,.]{{0,9}})[)\]]",
    rf"(?<![\d.,])(?P<before>\d[\d,.]{{0,9}})\s(?:[a-z]{{1,12}}\s){{0,3}}(?:to|al?)\s(?:(?:the|receive|gruppo)\s)?{_CONTROL}",
)

TURN = _any_of(
    r"\b(?:subgroups?|whereas|while|but|however|overall|mentre|ma|sottogrupp\w)\b", r";\s?[^\W\d]{1,30}\s[^\W\d]"
)
# Between counts and a claim, these bring in something else for it to be about.
NEW_CLAUSE = _any_of(
    TURN.pattern,
    AND.pattern,
    r",\s(?!(?:for|with|giving|yielding|corresponding\sto|resulting\sin|con)\s(?:an?|un)\s$)\w",
    r"\b(?:effects?|also|especially|particularly|similar\w{0,2}|which|effetto|anche|soprattutto)\b|\d\s?%",
    r"\b(?:despite|although|though|yet|without|fewer|more|less|shorter|longer|higher|lower|greater|median|mean)\b",
    r"\b(?:nonostante|senza|più|meno|minor[ei]|maggior[ei]|median[ao]|medi[ao])\b",
    CONTRAST.pattern,
    r"\b(?:with|con)\s(?:an?|un[ao]?)\s\w",
    r"[(\[;][^()\[\];]{0,120}[^\W\d][^()\[\];]{0,120}$",  # words in the claim's own bracket
)
# Just after a claim, as in "RR 0.43 in women".
RESTRICTION = _any_of(r"[)\]]?,?\s(?:in(?!\sfavo)|among|for|at|after|when|ne[il]|nell[ae]|negli|tra|per|dopo)\s")
MODELLED = _any_of(
    r"(?<!un)adjust|aggiust|stratifi|regress|multivaria|\bcox\b|kaplan|log-?\s?rank|mantel|cluster|\bimput|weighted",
    r"propensity|\bmatched|appaiat|pooled|bayes|posterior|(?:person|patient)-years|anni-persona|cumulative\sincidence",
    r"hazard|(?:controll|account|correct)(?:ing|ed)\sfor|corrett\w\sper|correzione|\bmodel|estimating\sequation",
    r"meta-?anal|random-effects|\bI[²2]\s?[=:]|\d\s(?:studies|trials|RCTs|studi)\b|mcnemar|\bpaired|cross-?over",
    r"bootstrap|standardi[sz]|stepped|repeated\sconfidence|credible|allowing\sfor|independent(?:ly)?\sof|into\saccount",
    r"al\snetto\sd|ten(?:endo|uto)\sconto|parità\sd|controlla\w{2,3}\sper|correggendo|indipendentemente\sd|pondera[tz]",
)
# Before a fraction such as 3/10, these suggest marks on a scale.
SCALE = _any_of(
    r"\b(?:median[aoe]?|mean|average|medi[ao]|scor(?:es?|ed)|scales?|rat(?:ed|ings?)|acuity|puntegg\w+|scala|visus)\b",
    r"\b(?:was|were|era|erano|stat[oa])(?:\sdi)?\s$",
)
_MARGIN_OR_MANY = r"non-?\s?inferior|equivalen|bonferroni|\bholm\b|hochberg|multiplicity|false\sdiscovery"
# Said once, often in the methods, these may change what any p-value in the text is.
OTHER_P = _any_of(_MARGIN_OR_MANY)
OTHER_TEST = _any_of(_MARGIN_OR_MANY, "interaction|interazione|trend|heterogen|eterogen|homogen")
