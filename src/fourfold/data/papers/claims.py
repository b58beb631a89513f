"""One claim as it is typed, such as "OR 2,29 (IC 95% 1,72–3,06)", with the digits that were printed."""

import math
import re
import unicodedata
from dataclasses import dataclass

from fourfold.data.papers import notation
from fourfold.data.papers.notation import LEVEL, P_VALUE, Printed, read_printed
from fourfold.errors import InputError
from fourfold.model.message import msg
from fourfold.model.user_text import quoted

Pair = tuple[float, float, float, float]  # the events and total of two groups
_LONGEST = 300
# In prose, these names would often mean something else.
_MORE_NAMES = {
    "risk_ratio": "crr|risque relatif|riesgo relativo|risco relativo|relatives risiko",
    "odds_ratio": "cor",
    "risk_difference": "ar|ra|er",
    "rate_difference": "ird|(?:incidence )?rate difference",
    "relative_risk_reduction": "pf|prevented fraction|(?:vaccine )?(?:efficacy|effectiveness)",
    "relative_risk_increase": "rri|relative (?:risk )?increase|excess relative risk",
    "attributable_fraction": "afe?|(?:ar|ra) ?%|attributable (?:fraction|risk percent)(?: (?:among|in) the exposed)?",
    "population_attributable_fraction": "paf|(?:par|rap) ?%|population attributable (?:fraction|risk percent)",
    "population_attributable_risk": "par|rap|population attributable risk",
    "chi_squared": r"(?:χ|x|chi)[ -]?(?:\^?2|squared?)(?: ?\((?:df ?= ?)?1(?:, ?n ?= ?[\d,]+)?\))?",
    "p": "p(?:[ -]?value)?",
}
_NAMES = [*((measure, "|".join(names)) for measure, names in notation.NAMES.items()), *_MORE_NAMES.items()]
_NAME = re.compile(
    r"[(\[]?(?:the |crude |unadjusted |between[ -]groups? )*(?:"
    + "|".join(f"({names})" for _, names in _NAMES)
    + r")(?![a-z])(?! ?(?:%|percent|reduction|increase))(?: ?[(\[][a-z]{2,4}[)\]])?(?:[ :=,]|of|was|is|de)*",
    re.IGNORECASE,
)
# ARR is a risk reduction, so there only the small a means adjusted.
_ADJUSTED = re.compile(rf"^\W*(?:a(?=RR\b)|(?i:a(?=(?:hr|or|pr|irr)\b)))|\b{notation.ADJUSTED}(?![A-Za-z])")
_NUMBER = re.compile(r"[-+]?(?:\d{1,3}(?:,\d{3})+\.\d+|\d{1,3}(?:,\d{3}){2,}|\d+(?:[.,]\d+)?|\.\d+)(?:e[-+]?\d{1,3})?")
_UNIT = re.compile(
    rf"{notation.PER.pattern}(?: (?:(?:person|patient|people|women|men)[a-z-]*(?: years)?|p-?y(?:rs?)?\b))?"
    r"|[%‰]|percent(?:age)?(?: points?)?|pp"
)
_FILLER = re.compile(r"∞|inf(?:inity)?|nnt?[bh]|benefit|harm|from|to|bis|a|à|đến|and|[\s,;:=()\[\].-]")
_UNKNOWN = msg(
    "`claims` has {claim}: it does not start with a known measure. Use RR, OR, RD, ARR, RRR, NNT, NNH, AF, PAF, chi2 "
    "or p."
)
_UNREAD = msg(
    "`claims` has {claim}: it could not be read. Write the measure, its value, then any limits and p, as in "
    '"RR 1.56 (1.02-2.39), p = 0.04".'
)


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

    @property
    def is_ratio(self) -> bool:
        return self.measure.endswith("ratio")

    @property
    def counts_people(self) -> bool:
        return self.measure in ("nnt", "nnh")

    @property
    def figures(self) -> list[Printed]:
        """Its value, then any limits from the lower."""
        return [self.value, *sorted(self.limits or (), key=lambda each: each.value)] if self.value else []


def _tidied(claim: str) -> str:
    text = unicodedata.normalize("NFKC", claim).translate(notation.PLAINER).replace("~", "-").lower()
    text = re.sub(r"\(?(?:df ?= ?1|1 df)\b\)?", " ", text)
    text = re.sub(r"([\d.]*\d) ?(%?) (?:fewer|less)\b", r"-\1\2", text)
    text = re.sub(r"(?<=[\d%]) more\b", "", text)
    text = re.sub(r" ?[×x*] ?10\^?(-\d+)", r"e\1", " ".join(text.split()))
    return re.sub(r"^(?=[-\d.]+ ?%? ?per )", "rd ", text)  # GRADE's "28 fewer per 1000" names no measure


def _figures(claim: Claim, text: str) -> list[Printed] | None:
    """The value and any limits, or None if the text has anything else."""
    text = re.sub(r"(?<=[\d%‰])(?:-| - )", " to ", text)  # a dash straight after a number is not a minus sign
    text = _UNIT.sub(" ", text)
    if claim.counts_people:
        text = re.sub(r"(?<=\d) (?=\d{3}\b)", "", text)
        other_side = "nnt?h|harm" if claim.measure == "nnt" else "nntb|nnt|benefit"
        text = re.sub(rf"(?:{other_side}) ?(?=\d)", "-", text)
    elif claim.is_ratio:
        text = re.sub(r"(?<=\d) -", " to ", text)  # a ratio's limit cannot be negative
    found = [read_printed(each, thousands=claim.counts_people) for each in _NUMBER.findall(text)]
    if len(found) == 2 and not claim.counts_people and re.search(r"∞|inf", text):
        found.append(Printed(math.inf, 0.0))
    return None if None in found or _FILLER.sub("", _NUMBER.sub("", text)) else list(filter(None, found))


def read_claim(typed: object) -> Claim:
    if not isinstance(typed, str) or len(typed) > _LONGEST:
        fault = msg('`claims` has {claim}. Give each claim as a short text, such as "RR 1.56".')
        raise InputError(fault.given(claim=quoted(typed)))
    unmarked, marks = _ADJUSTED.subn("", typed)
    text = _tidied(unmarked)
    if not (name := _NAME.match(text)) or not name.lastindex:
        raise InputError(_UNKNOWN.given(claim=quoted(typed)))
    measure = _NAMES[name.lastindex - 1][0]
    p = notation.p_in(text)
    rest = P_VALUE.sub(" ", text if measure == "p" else text[name.end() :], count=1)
    # In "RRR 87% CI 77 to 93" the percentage is the value, but not in "RR (95% CI) 0.89 (0.81-0.98)".
    rest = re.sub(rf"^(\d[\d.,]*{notation.PERCENT})", r"\1,", rest)
    level = notation.level_in(rest)
    rest = LEVEL.sub(" ", rest, count=1)
    figures = _figures(Claim(measure), rest)
    if figures is None or not (len(figures) in (1, 3) if measure != "p" else p and not figures):
        raise InputError(_UNREAD.given(claim=quoted(typed)))
    value = figures[0] if figures else None
    limits = (figures[1], figures[2]) if len(figures) == 3 else None
    scale = notation.scale_in(rest) or (0.01 if "%" in name[0] else None)
    return Claim(measure, value, limits, level, scale, p, adjusted=bool(marks), says_benefit="nntb" in name[0])
