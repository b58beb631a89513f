"""How papers write numbers, measures, confidence levels and p-values. A typed claim and a pasted text share these."""

import re
import unicodedata
from dataclasses import dataclass
from decimal import Decimal

from fourfold.data.parsing.numerals import readings

# One character for one, so that places in a text stay as they were.
PLAINER = str.maketrans("‐‑‒–—―−\xa0\u2009\u202f\r·’", "-------    .'")

START = r"(?<![\w.,/])"
WHOLE = r"(?:[1-9]\d{0,2}(?:[,.]\d{3}){1,3}|\d{1,12})(?![.,]?\d)"
DECIMAL = r"(?:\d{1,9}(?:[.,]\d{1,9})?|\.\d{1,9})(?!\d)"
SIGNED = rf"[-+]?{DECIMAL}"
PERCENT = r"\s?(?:%|per ?cent\b)"
WORD = r"[^\W\d][\w'-]{0,30}"
RANGE = rf"(?P<lower>{SIGNED})\s?%?\s?(?:to|a|đến|-|;|,)\s?(?P<upper>{SIGNED})"

# Each measure in capitals, and in words.
NAMES = {
    "relative_risk_reduction": (
        "RRR|VE",
        "relative(?: risk)? reduction|vaccine efficacy|efficacia vaccinale"
        "|riduzione (?:relativa del rischio|del rischio relativo)",
    ),
    "absolute_risk_reduction": ("ARR|RAR", "absolute(?: risk)? reduction|riduzione assoluta(?: del rischio)?"),
    "absolute_risk_increase": ("ARI", "absolute(?: risk)? increase|aumento assoluto(?: del rischio)?"),
    "hazard_ratio": ("s?HR", "(?:subdistribution |sub)?hazard ratio|rapporto (?:di|dei|tra) (?:rischio?|hazard)"),
    "rate_ratio": ("IRR", "(?:incidence[ -])?rate ratio|rapporto (?:dei|tra|di) tassi"),
    "risk_ratio": ("RR", "risk ratio|relative risk|rischio relativo|t[ỉỷ] số nguy cơ|nguy cơ tương đối"),
    "prevalence_ratio": ("PR", "prevalence ratio|rapporto di prevalenza"),
    "odds_ratio": ("P?OR", "(?:prevalence )?odds[ -]ratio|t[ỉỷ] số (?:chênh|odds)"),
    "risk_difference": (
        "A?RD|(?:AR|RA|ER)(?= ?= ?-?0[.,])",  # AR is also an attack rate
        "(?:absolute |between-group |treatment )?(?:risk |prevalence )?difference(?: in risk)?"
        "|(?:attributable|excess) risk|rischio attribuibile|eccesso di rischio|nguy cơ quy trách"
        "|differenza(?: assoluta)?(?: (?:di|del) rischio)?",
    ),
    "nnt": ("NNTB?|NNV", "numbers? needed to (?:treat|vaccinate)|numero (?:necessario|di pazienti) da trattare"),
    "nnh": ("NNT?H", "numbers? needed to harm"),
}
ADJUSTED = r"(?i:(?:multivaria\w{0,6}[\s-])?(?:\w{1,12}-)?adj(?:usted|\.)?|aggiustat[oa]|corrett[oa]|hiệu chỉnh)"
_INTERVAL = (
    r"(?<![a-z])(?:C\.?I\.?s?|I\.?C\.?|CrI|CL|KI|KTC|(?:confidence|credible)\s+(?:intervals?|limits?)"
    r"|intervallo di confidenza)(?![a-z])(?:\s?[(\[]?(?:CI|IC|CL|CrI)\b[)\]]?)?"
)
LEVEL = re.compile(
    rf"(?<![\d.])(?P<before>[89]\d(?:[.,]\d{{1,3}})?){PERCENT}[\s-]?{_INTERVAL}"
    rf"|{_INTERVAL}(?:\s?(?:al? |de )?(?P<after>9\d(?:[.,]\d{{1,3}})?|80)\s?%(?!\s?(?:to|a)\s?\d|-\d| - \d))?",
    re.IGNORECASE,
)
P_VALUE = re.compile(
    r"(?<![^\W\d])p(?:[\s-]?value)?\s?(?P<sign>(?:of |is )?(?:<=|>=|[<>=≤≥:])?)\s?"
    rf"(?P<p>0?\.000\s\d{{1,3}}\b|0?[.,]\d{{1,20}}|{DECIMAL})"
    r"(?:(?:e|\s?[x×*]\s?10\s?\^?\(?)[-⁻]\s?(?P<power>[\d⁰¹²³⁴-⁹]{1,3}))?",
    re.IGNORECASE,
)
PER = re.compile(r"(?:per|/|su|trên) ?(1(?:[ ,.]?0){1,12})")


@dataclass(frozen=True)
class Printed:
    """A number, and the size of its last printed digit."""

    value: float
    unit: float

    def scaled(self, factor: float) -> "Printed":
        return Printed(self.value * factor, self.unit * abs(factor))

    @property
    def ends(self) -> tuple[float, float]:
        """The least and the most that it could have been before rounding."""
        return self.value - self.unit / 2, self.value + self.unit / 2

    def shows(self, number: float) -> bool:
        return number == self.value or abs(number - self.value) <= self.unit * (0.5 + 1e-9)


def read_printed(text: str, *, thousands: bool = False) -> Printed | None:
    """In a form like 1,234 the comma is a decimal mark, unless `thousands` are expected."""
    found = readings(text)
    if found.either is None or abs(found.either) > 1e100:
        return None
    by_comma = found.point is None or (found.ambiguous and "," in text and not thousands)
    with_point = text.replace(".", "").replace(",", ".") if by_comma else text.replace(",", "")
    digits = Decimal(re.sub(r"[ ']", "", with_point).replace("−", "-"))
    return Printed(float(digits), float(Decimal(1).scaleb(int(digits.as_tuple().exponent))))


def level_in(text: str) -> float | None:
    found = LEVEL.search(text)
    given = found and (found["before"] or found["after"])
    return float(given.replace(",", ".")) / 100 if given else None


def scale_in(text: str) -> float | None:
    """What a printed 1 stands for, such as 0.01 after a percent sign."""
    if per := PER.search(text):
        return 1 / int(re.sub(r"\D", "", per[1]))
    if "‰" in text:
        return 0.001
    return 0.01 if re.search(r"(?i)%|percent|pp\b", text) else None


def p_in(text: str) -> tuple[str, Printed] | None:
    """The first p-value, after its relation, such as "<="."""
    if not (found := P_VALUE.search(text)):
        return None
    power = f"e-{unicodedata.normalize('NFKC', found['power'])}" if found["power"] else ""
    printed = read_printed(found["p"].replace(" ", "") + power)
    relation = re.sub(r"[^<>=]", "", found["sign"].replace("≤", "<=").replace("≥", ">="))
    return (relation or "=", printed) if printed else None
