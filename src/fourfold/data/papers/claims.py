"""Claims as papers print them, such as "OR 2,29 (IC 95% 1,72–3,06)", with the digits that were printed."""

import re
import unicodedata
from contextlib import suppress
from dataclasses import dataclass, replace
from decimal import Decimal

from fourfold.data.parsing.numerals import readings
from fourfold.errors import InputError
from fourfold.model.message import Message, msg
from fourfold.model.user_text import quoted

_LONGEST = 300
_NAMES = {
    "risk_ratio": (
        "c?rr|risk ratio|relative risk|risque relatif|riesgo relativo|rischio relativo|risco relativo|relatives risiko"
    ),
    "prevalence_ratio": "pr|prevalence ratio|rapporto di prevalenza",
    "rate_ratio": "irr|(?:incidence )?rate ratio|rapporto (?:dei|tra|di) tassi",
    "hazard_ratio": "s?hr|hazard ratio",
    "odds_ratio": "c?or|(?:prevalence )?odds[ -]ratio|por",
    "risk_difference": (
        "a?rd|ar|ra|er|(?:absolute )?(?:risk |prevalence )?difference(?: in risk)?|(?:excess|attributable) risk"
        "|rischio attribuibile|eccesso di rischio"
    ),
    "rate_difference": "ird|(?:incidence )?rate difference",
    "absolute_risk_reduction": "arr|absolute (?:risk )?reduction",
    "absolute_risk_increase": "ari|absolute (?:risk )?increase",
    "relative_risk_reduction": (
        "rrr|relative (?:risk )?reduction|pf|prevented fraction|ve|(?:vaccine )?(?:efficacy|effectiveness)"
    ),
    "relative_risk_increase": "rri|relative (?:risk )?increase|excess relative risk",
    "nnt": "nntb?|nnv|numbers? needed to (?:treat|vaccinate)",
    "nnh": "nnt?h|numbers? needed to harm",
    "attributable_fraction": "afe?|(?:ar|ra) ?%|attributable (?:fraction|risk percent)(?: (?:among|in) the exposed)?",
    "population_attributable_fraction": "paf|(?:par|rap) ?%|population attributable (?:fraction|risk percent)",
    "population_attributable_risk": "par|rap|population attributable risk",
    "chi_squared": r"(?:χ|x|chi)[ -]?(?:\^?2|squared?)(?: ?\((?:df ?= ?)?1(?:, ?n ?= ?[\d,]+)?\))?",
    "p": "p(?:[ -]?value)?",
}
_NAME = re.compile(
    r"[(\[]?(?:the |crude |unadjusted |between[ -]groups? )*(?:"
    + "|".join(f"(?P<{key}>{words})(?![a-z])(?! ?(?:%|percent|reduction|increase))" for key, words in _NAMES.items())
    + r")(?: ?[(\[][a-z]{2,4}[)\]])?(?:[ :=,]|of|was|is|de)*"
)
# ARR is a risk reduction, so there only the small a means adjusted.
_ADJUSTED = re.compile(
    r"^\W*(?:a(?=RR\b)|(?i:a(?=(?:hr|or|pr|irr)\b)))"
    r"|(?i:\b(?:(?:multivaria\w+[ -])?adj(?:usted|\.)?|aggiustat[oa])(?![a-z]))"
)
_NUMBER = r"(?:\d{1,3}(?:,\d{3})+\.\d+|\d{1,3}(?:,\d{3}){2,}|\d+(?:[.,]\d+)?|\.\d+)(?:e[-+]?\d{1,3})?"
_TOKEN = re.compile(rf"(?P<sign>[-+]?)(?P<digits>{_NUMBER})(?P<percent> ?%)?")
_INTERVAL_WORD = r"(?:c\.?i\.?|i\.?c\.?|ki|ktc|cl|confidence (?:interval|limits)(?: ?[(\[]ci[)\]])?)(?![a-z])"
_LEVEL = re.compile(
    rf"(?<![\d.,])([89]\d(?:[.,]\d+)?) ?(?:%|per ?cent)(?: to | ?){_INTERVAL_WORD}"
    rf"|(?<![a-z]){_INTERVAL_WORD}(?: ?(?:a |de )?(9\d(?:[.,]\d+)?|80) ?%(?! ?(?:to|a) ?\d))?"
)
_P_PART = re.compile(r"(?<![a-z])p(?:[ -]?value)? ?(?:of |is )?(<=|>=|[<>=≤≥:]|) ?(" + _NUMBER + ")")
_PER = re.compile(
    r"(?:per|/) ?(1(?:[ ,.]?0)+)(?: (?:(?:person|patient|people|women|men)[a-z-]*(?: years)?|p-?y(?:rs?)?\b))?"
)
_FILLER = re.compile(
    r"percent(?:age)?(?: points?)?|pp|∞|inf(?:inity)?|nnt?[bh]|benefit|harm|from|to|bis|a|à|đến|and|[\s,;:=()\[\].-]"
)


@dataclass(frozen=True)
class Printed:
    """A number, and the size of its last printed digit."""

    value: float
    unit: float

    def scaled(self, factor: float) -> "Printed":
        return Printed(self.value * factor, self.unit * abs(factor))


@dataclass(frozen=True)
class Claim:
    """`scale` is what a printed 1 stands for, such as 0.01 after a percent sign, or None if nothing says."""

    measure: str
    value: Printed | None = None
    limits: tuple[Printed, Printed] | None = None
    level: float | None = None
    scale: float | None = None
    p: tuple[str, Printed] | None = None
    adjusted: bool = False
    says_benefit: bool = False  # NNTB does, but a plain NNT is also used of harm

    @property
    def is_modelled(self) -> bool:
        """Whether no table of counts could give it. An "estimate" is of some other measure, such as a mean."""
        return self.adjusted or self.measure in ("hazard_ratio", "estimate")


def read_printed(text: str, *, thousands: bool = False) -> Printed | None:
    """In a form like 1,234 the comma is a decimal mark, unless `thousands` are expected."""
    found = readings(text)
    if found.either is None or abs(found.either) > 1e100:
        return None
    by_comma = found.point is None or (found.ambiguous and "," in text and not thousands)
    digits = Decimal(
        re.sub(r"[ ']", "", text.replace(".", "").replace(",", ".") if by_comma else text.replace(",", "")).replace(
            "−", "-"
        )
    )
    return Printed(float(digits), float(Decimal(1).scaleb(int(digits.as_tuple().exponent))))


def _tidied(claim: str) -> str:
    text = re.sub(r"[\u2010-\u2015\u2212]", "-", unicodedata.normalize("NFKC", claim)).replace("·", ".").lower()
    text = re.sub(r"\(?(?:df ?= ?1|1 df)\b\)?", " ", text.replace("~", "-"))
    text = re.sub(
        r"([\d.]*\d) ?(%?) (fewer|less|more)\b", lambda m: f"{'' if m[3] == 'more' else '-'}{m[1]}{m[2]}", text
    )
    text = re.sub(r" ?[×x*] ?10\^?(-\d+)", r"e\1", " ".join(text.split()))
    text = re.sub(r"^(?=[-\d.]+ ?%? ?per )", "rd ", text)  # GRADE's "28 fewer per 1000" names no measure
    return re.sub(r"(?<=[\d%])(?:-| - )", " to ", text)  # a dash straight after a number is not a minus sign


def _refusal(claim: str, message: Message) -> InputError:
    return InputError(message.given(claim=quoted(claim)))


def published(text: str) -> Claim | None:
    with suppress(InputError):
        return read_claim(text)
    return None


def read_claim(claim: object) -> Claim:
    if not isinstance(claim, str) or len(claim) > _LONGEST:
        raise InputError(
            msg('`claims` has {claim}. Give each claim as a short text, such as "RR 1.56".', claim=quoted(claim))
        )
    unmarked, marks = _ADJUSTED.subn("", claim)
    text = _tidied(unmarked)
    name = _NAME.match(text)
    if not name or not name.lastgroup:
        raise _refusal(
            claim,
            msg(
                "`claims` has {claim}: it does not start with a known measure. Use RR, OR, RD, ARR, RRR, NNT, NNH, "
                "AF, PAF, chi2 or p."
            ),
        )
    found = Claim(name.lastgroup, adjusted=bool(marks), says_benefit="nntb" in name[0])
    rest = text if name.lastgroup == "p" else text[name.end() :]
    if p_part := _P_PART.search(rest):
        p, relation = read_printed(p_part[2]), {"≤": "<=", "≥": ">=", ":": "=", "": "="}.get(p_part[1], p_part[1])
        found, rest = replace(found, p=(relation, p) if p else None), rest.replace(p_part[0], " ", 1)
    level = _LEVEL.search(rest)
    # In "RRR 87% CI 77 to 93" the percentage is the value, but not in "RR (95% CI) 0.89 (0.81-0.98)".
    if level and level[1] and not re.search(r"[\d(\[]", rest[: level.start()]):
        level = _LEVEL.search(rest, level.end(1) + 1)
    if level:
        given = level[1] or level[2]
        found = replace(found, level=float(given.replace(",", ".")) / 100 if given else None)
        rest = rest.replace(level[0], " ", 1)
    if per := _PER.search(rest):
        found, rest = replace(found, scale=1 / int(re.sub(r"\D", "", per[1]))), _PER.sub(" ", rest)
    elif re.search(r"%|percent|pp\b", rest) or "%" in name[0]:
        found = replace(found, scale=0.01)
    return _with_numbers(claim, found, rest)


def _with_numbers(claim: str, found: Claim, rest: str) -> Claim:
    counts_people = found.measure in ("nnt", "nnh")
    if counts_people:
        rest = re.sub(r"(?<=\d) (?=\d{3}\b)", "", rest)
        rest = re.sub(
            r"(?:nnt?h|harm) ?(?=\d)" if found.measure == "nnt" else r"(?:nntb|nnt|benefit) ?(?=\d)", "-", rest
        )
    elif found.measure.endswith("ratio"):
        rest = re.sub(r"(?<=\d) -", " to ", rest)  # a ratio's limit cannot be negative
    tokens = [read_printed(token["sign"] + token["digits"], thousands=counts_people) for token in _TOKEN.finditer(rest)]
    numbers = [token for token in tokens if token]
    if len(numbers) == 2 and not counts_people and re.search(r"∞|inf", rest):
        numbers.append(Printed(float("inf"), 0.0))
    understood = not _FILLER.sub("", _TOKEN.sub("", rest)) and None not in tokens
    if (
        not understood
        or len(numbers) not in ((0,) if found.measure == "p" else (1, 3))
        or (found.measure == "p" and not found.p)
    ):
        raise _refusal(
            claim,
            msg(
                "`claims` has {claim}: it could not be read. Write the measure, its value, then any limits and p, as "
                'in "RR 1.56 (1.02-2.39), p = 0.04".'
            ),
        )
    return replace(
        found, value=numbers[0] if numbers else None, limits=(numbers[1], numbers[2]) if len(numbers) == 3 else None
    )
