"""The words that a page shows for a keyword's choices. What is typed or stored is the choice itself."""

from fourfold.model.message import Text, capitalised, msg

_WORDS: dict[str, Text] = {
    "cohort": msg("Cohort study"),
    "trial": msg("Trial"),
    "cross-sectional": msg("Cross-sectional study"),
    "case-control": msg("Case-control study"),
    "person-time": msg("Events over person-time"),
    "matched": msg("Matched case-control study"),
    "survival": msg("Time to an event"),
    "means": msg("Two groups' means"),
    "correlation": msg("Correlation"),
    "auc": msg("A score's AUC"),
    "diagnostic": msg("Diagnostic test"),
    "paired": msg("Paired outcomes"),
    "bad": msg("Bad, such as death"),
    "good": msg("Good, such as cure"),
    "score": msg("Score"),
    "wald": msg("Wald, as in textbooks"),
    "exact": msg("Exact"),
    "mantel-haenszel": "Mantel-Haenszel",
    "auto": msg("Where the data are thin"),
    "always": msg("Always"),
    "never": msg("Never, as in R, Stata and SPSS"),
    "fleiss": msg("Fleiss's formula"),
    "fleiss-corrected": msg("Fleiss's formula with a continuity correction"),
    "kelsey": msg("Kelsey's formula"),
    "unpooled": msg("The formula with unpooled variances"),
    "higher": msg("Higher than in the comparison group"),
    "lower": msg("Lower than in the comparison group"),
    "pearson": "Pearson",
    "spearman": "Spearman",
    "efron": "Efron",
    "breslow": "Breslow",
    "odds_ratio": msg("Odds ratio"),
    ".": msg("A point, as in 2.5"),
    ",": msg("A comma, as in 2,5"),
    "dmy": msg("Day first: 31/12/2020"),
    "mdy": msg("Month first: 12/31/2020"),
    "days": msg("days"),
    "weeks": msg("weeks"),
    "months": msg("months"),
    "years": msg("years"),
    "yes": msg("yes"),
    "no": msg("no"),
}


def in_words(choice: str) -> Text:
    return capitalised(_WORDS[choice])
