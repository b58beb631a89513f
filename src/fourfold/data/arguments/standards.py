"""Standard populations, and how a study's groups are fitted to one."""

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from fourfold.data.arguments import checks
from fourfold.data.arguments.labelled import by_name
from fourfold.data.parsing import ages
from fourfold.data.parsing.ages import AgeBand
from fourfold.data.parsing.vocabulary import key_of
from fourfold.errors import InputError
from fourfold.locales import numbers
from fourfold.model.arrays import Floats, Indices
from fourfold.model.message import Message, Text, joined, later, listed, msg
from fourfold.model.remark import Remark
from fourfold.model.user_text import quoted

_ADULT = 20
_NOTABLE_SHARE = 0.02  # of a standard
_FEWEST_SINGLE_AGES = 25  # fewer bare numbers are more likely the codes of age groups


class Standard(NamedTuple):
    """`sizes` go by label. Where a study's own ages are known, they lie within those that were `seen`."""

    name: Text
    sizes: Mapping[str, float]
    source: str | None = None
    seen: AgeBand | None = None


def _named(name: Message, source: str, *sizes: int) -> Standard:
    """The `sizes` are of ages 0, 1-4 and then five years each."""
    starts = [0, 1, *range(5, 5 * len(sizes) - 5, 5), math.inf]
    return Standard(
        name, {AgeBand(*ends).label: size for ends, size in zip(pairwise(starts), sizes, strict=True)}, source
    )


STANDARDS = {
    "who-2000": _named(
        msg("the WHO world standard of 2000"), "Ahmad 2001",
        17917, 70652, 86870, 85970, 84670, 82171, 79272, 76073, 71475, 65877, 60379, 53681, 45484, 37187, 29590, 22092,
        15195, 9097, 4398, 1500, 400, 50,
    ),
    "europe-2013": _named(
        msg("the European standard of 2013"), "Eurostat 2013",
        1000, 4000, 5500, 5500, 5500, 6000, 6000, 6500, 7000, 7000, 7000, 7000, 6500, 6000, 5500, 5000, 4000, 2500,
        1500, 800, 200,
    ),
    "us-2000": _named(
        msg("the US standard of 2000"), "Klein and Schoenborn 2001",
        13818, 55317, 72533, 73032, 72169, 66478, 64529, 71044, 80762, 81851, 72118, 62716, 48454, 38793, 34264, 31773,
        26999, 17842, 15508,
    ),
    "segi": _named(
        msg("Segi's world standard"), "Doll 1966",
        2400, 9600, 10000, 9000, 9000, 8000, 8000, 6000, 6000, 6000, 6000, 5000, 4000, 4000, 3000, 2000, 1000, 500, 500,
    ),
}  # fmt: skip


class Weighting(NamedTuple):
    """Each of a study's groups has one of the `places` among the `names`, whose `shares` add up to 1."""

    standard: Standard
    places: Indices
    names: Sequence[str]
    shares: Floats
    notes: Sequence[Remark] = ()
    ages: str = ""  # those that it covers, if that is not all of the standard's

    @property
    def name(self) -> Text:
        truncated = msg("{standard}, truncated to ages {ages}", standard=self.standard.name, ages=self.ages)
        return truncated if self.ages else self.standard.name


def read_standard(given: object) -> Standard | None:
    if given is None:
        return None
    if not isinstance(given, Mapping):
        return STANDARDS[
            checks.choice("standard", given.strip().lower() if isinstance(given, str) else given, STANDARDS)
        ]
    sizes = by_name("standard", given, checks.not_negative)
    if not sum(sizes.values()):
        raise InputError(msg("`standard` has nobody in it. Give the size of each of its groups."))
    return Standard(msg("the given standard"), sizes)


def weighting(standard: Standard, names: Sequence[str]) -> Weighting:
    """By the labels if they are the standard's own, and otherwise by the ages that they stand for."""
    by_key = {key_of(label): size for label, size in standard.sizes.items()}
    own = ages.read_ages(list(standard.sizes))
    bands = ages.read_ages(names)
    if sorted(map(key_of, names)) == sorted(by_key):
        sizes = np.array([by_key[key_of(name)] for name in names], dtype=np.float64)
        order = ages.age_order(names)
        return Weighting(standard, np.argsort(order), [names[at] for at in order], sizes[order] / sizes.sum())
    if None in own or (not standard.source and None in bands):
        fault = msg("`standard` must name the same groups as the data. It has {standard}, and the data has {groups}.")
        raise InputError(fault.given(standard=listed(map(quoted, standard.sizes)), groups=listed(map(quoted, names))))
    if unread := [quoted(name) for name, band in zip(names, bands, strict=True) if not band]:
        fault = msg(
            "`standard` goes by age, but {labels} cannot be read as ages in years. Write them like 0-4 and 85+."
        )
        raise InputError(fault.given(labels=listed(unread, most=5)))
    return _by_age(
        standard, dict(zip(filter(None, own), standard.sizes.values(), strict=True)), names, [*filter(None, bands)]
    )


def _by_age(
    standard: Standard, sizes: Mapping[AgeBand, float], names: Sequence[str], bands: Sequence[AgeBand]
) -> Weighting:
    """A wide group takes several of the standard's bands. Narrow ones inside one band are added up."""
    are_single = all(band.end == band.start + 1 for band in bands)
    if are_single and len(set(bands)) < _FEWEST_SINGLE_AGES and (standard.source or not set(bands) <= set(sizes)):
        fault = msg(
            "The groups {labels} may be codes, so they are not taken as ages. Label them like 0-4 and 85+; or, if they "
            "are ages, cut them with `bands`."
        )
        raise InputError(fault.given(labels=listed(map(quoted, names), most=5)), "standard")
    bands = [_from_youngest(band, standard.seen) for band in bands]
    _check_apart(list(sizes), [band.label for band in sizes])
    if not are_single:
        _check_apart(bands, names)
    starts, ends = ({band[side] for band in sizes} for side in (0, 1))
    fitted = [next((own for own in sizes if own.holds(band)), band) for band in bands]
    for name, band, wider in zip(names, bands, fitted, strict=True):
        if wider.start not in starts or wider.end not in ends or not (are_single or _is_covered(wider, band, bands)):
            fault = msg(
                "The age group {label} does not fit the bands of `standard`, which start at {starts}. Use groups that "
                "start and end where those do, or give a standard of your own."
            )
            raise InputError(
                fault.given(label=quoted(name), starts=listed((f"{at:g}" for at in sorted(starts)), most=25))
            )
    used = sorted(set(fitted))
    if gaps := [AgeBand(one.end, other.start).label for one, other in pairwise(used) if one.end != other.start]:
        fault = msg("There is nobody aged {ages}, so `standard` cannot be applied. Use wider age groups.")
        raise InputError(fault.given(ages=listed(gaps, "or")))
    shares = np.array([sum(size for own, size in sizes.items() if band.holds(own)) for band in used], dtype=np.float64)
    if not shares.sum():
        raise InputError(msg("`standard` has nobody in it. Give the size of each of its groups."))
    covered = shares.sum() / sum(sizes.values())
    notes = []
    span = AgeBand(used[0].start, used[-1].end).label if covered < 1 - 1e-12 else ""
    if span:
        text = msg(
            "The standard is truncated to ages {ages}, which are {share} of it. Compare the result only with others "
            "that are truncated alike."
        )
        notes.append(Remark("standard_truncated", text.given(ages=span, share=later(numbers.fraction, covered))))
    notes += _open_ends(standard, sizes, dict(zip(bands, names, strict=True)))
    if len(used) < len(bands):
        notes.append(Remark("ages_merged", msg("Ages inside one band of the standard were taken together.")))
    labels = [names[fitted.index(band)] if fitted.count(band) == 1 and not are_single else band.label for band in used]
    return Weighting(
        standard, np.array([used.index(band) for band in fitted]), labels, shares / shares.sum(), notes, span
    )


def _from_youngest(band: AgeBand, seen: AgeBand | None) -> AgeBand:
    """In a study of adults, "<40" must not get the weight of children too."""
    return band._replace(start=seen.start) if seen and band.start < seen.start < band.end else band


def _open_ends(standard: Standard, sizes: Mapping[AgeBand, float], names: Mapping[AgeBand, str]) -> Iterator[Remark]:
    """On a first or last group that may weigh ages which the study lacks."""
    first = min(names)
    last = max(names)
    if standard.seen is None and first.start == 0 and first.end > _ADULT and not names[first].startswith("0"):
        text: Text = msg(
            "The group {label} has the standard's weight for every age from birth. If it has only adults, label it "
            "with its ages, as in {example}.",
            label=quoted(names[first]),
            example=first._replace(start=_ADULT).label,
        )
        yield Remark("open_age_group", text)
    if standard.seen and last.start < standard.seen.end < last.end:
        beyond = sum(size for band, size in sizes.items() if band.start >= standard.seen.end)
        if beyond > _NOTABLE_SHARE * sum(sizes.values()):
            text = joined(
                msg(
                    "Nobody is {age:g} or over, but the group {label} has the standard's weight for those ages too.",
                    age=standard.seen.end,
                    label=quoted(names[last]),
                ),
                msg("If the study left them out, add {age:g} as a cut point in `bands`.", age=standard.seen.end),
            )
            yield Remark("open_age_group", text)


def _is_covered(wider: AgeBand, band: AgeBand, bands: Sequence[AgeBand]) -> bool:
    """Whether the groups fill a band of the standard. The oldest band is filled by whoever has lived to it."""
    inside = sorted(each for each in bands if wider.holds(each))
    is_whole = all(one.end == other.start for one, other in pairwise(inside)) and inside[0].start == wider.start
    return wider == band or (is_whole and (inside[-1].end == wider.end or math.isinf(wider.end)))


def _check_apart(bands: Sequence[AgeBand], names: Sequence[str]) -> None:
    for (one, first), (other, second) in pairwise(sorted(zip(bands, names, strict=True))):
        if other.start < one.end:
            fault = msg("The age groups {first} and {second} overlap. Give each age to only one.")
            raise InputError(fault.given(first=quoted(first), second=quoted(second)), "standard")
