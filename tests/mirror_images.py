"""Each study on two clearly different groups, and what its lead, the rest of its report and its figure must read."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd

import fourfold
from fourfold import plan

SIZE = 200


@dataclass(frozen=True)
class Input:
    """The events among SIZE people in the first group and in the second."""

    x1: int
    x0: int
    event_is: str = "bad"

    @property
    def first(self):
        return self.x1, SIZE

    @property
    def second(self):
        return self.x0, SIZE

    @property
    def groups(self):
        return {"exposed": self.first, "unexposed": self.second}

    @property
    def ratio(self):
        return self.x1 / self.x0

    @property
    def limits(self):
        return self.ratio / 1.2, self.ratio * 1.2

    def more(self, if_more, if_fewer):
        return if_more if self.x1 > self.x0 else if_fewer

    def helps(self, if_helps, if_harms):
        return if_helps if (self.x1 > self.x0) == (self.event_is == "good") else if_harms

    def good(self, if_good, if_bad):
        return if_good if self.event_is == "good" else if_bad

    @property
    def frame(self):
        """A line list in which the group with more events also has them sooner, and scores higher."""
        place = np.tile(np.arange(SIZE), 2)
        events = np.repeat([self.x1, self.x0], SIZE)
        ill = place < events
        columns = {"drug": np.repeat([1, 0], SIZE), "ill": ill, "site": place % 2, "score": events + place % 17}
        return pd.DataFrame({**columns, "days": np.where(ill, 1 + place * 50 // events, 60), "other": place % 3 == 0})

    @property
    def side_by_side(self):
        """Two measurements of each person. The one with more events is the higher, and marks the ill better."""
        place = np.arange(SIZE)
        ill = place % 2
        first, second = ill * self.x1 + place * 7 % 101, ill * self.x0 + place * 11 % 101
        return pd.DataFrame({"ill": ill, "first": first, "second": second})

    def analysed(self, design, **options):
        return fourfold.analyze(self.frame, design=design, **{"outcome": "ill", "exposure": "drug", **options})


@dataclass(frozen=True)
class Case:
    """`lead`, `rest` and `figure` give patterns. `null` is where the forest plot has its line."""

    study: str
    run: Callable
    lead: Callable
    rest: Callable = lambda it: []
    figure: Callable = lambda it: []
    null: float | None = None
    takes_good: bool = False


def of_100(it, first, second):
    return rf"f 100 {first}, about {it.x1 // 2} (had|would have) .*, against {it.x0 // 2} of 100 {second}: "


def gap(it):
    return f"{abs(it.x1 - it.x0) // 2} {it.more('more', 'fewer')} "


def treats(it):
    helping = it.good(
        r"Treat [\d.]+ people for one more to have", r"Treat [\d.]+ people to (prevent one event|spare one of them)"
    )
    return it.helps(helping, rf"For every [\d.]+ people treated, one {it.more('more', 'fewer')} has")


def trial_rows(it):
    change = f"{it.good('benefit', 'risk')} {it.more('increase', 'reduction')}"
    return [rf"Relative {change} \d", rf"Absolute {change} \d", needed(it)]


def exposed_per(it):
    return rf"exposed per {it.more('extra (case|event)', '(case|event) fewer')} \d"


def needed(it):
    return rf"needed to {it.helps('treat .NNT.', 'harm .NNH.')} \d"


def fraction(it):
    return [rf"{it.more('Attributable', 'Prevented')} fraction \(exposed\) \d"]


def relative(it, subject, where="exposure"):
    """A ratio of 2 or more is said only as so many times."""
    return it.more([], [rf"{subject} \d+% lower with {where}"])


def treated_icons(it):
    spared = it.good("miss it because of treatment", "are spared it by treatment")
    return [rf"{abs(it.x1 - it.x0) // 2} {it.more('have it because of treatment', spared)}", gap(it)]


def exposed_icons(it):
    return [f"{gap(it)}have it than among as many unexposed"]


def associated(it, what):
    return (
        rf"had {it.more('[1-9]', '0')}[.\d]+ times the {what} of .* compared with .* This is statistically significant"
    )


def detects(it):
    return [f"the smallest {it.more('increase', 'decrease')} that can be detected"]


def side(it):
    return {"direction": it.more("higher", "lower")}


def halves(group):
    return [(group[0] // 2, SIZE // 2)] * 2


CASES = {
    "trial": Case(
        "trial",
        lambda it: fourfold.trial(treated=it.first, control=it.second, event_is=it.event_is, cost=10),
        lambda it: [of_100(it, "people treated", "controls") + gap(it), treats(it)],
        lambda it: [
            *trial_rows(it),
            *relative(it, f"The {it.good('chance', 'risk')} was", "treatment"),
            rf"Treated {it.x1} {SIZE - it.x1} {SIZE}",
            rf"Cost per event {it.helps(it.good('gained', 'prevented'), it.good('lost', 'caused'))} \d",
            it.helps(r"costs \d", "buys no benefit"),
        ],
        treated_icons,
        null=1,
        takes_good=True,
    ),
    "cohort": Case(
        "cohort",
        lambda it: fourfold.cohort(**it.groups, event_is=it.event_is),
        lambda it: [
            of_100(it, "exposed people", "unexposed") + gap(it),
            associated(it, it.good("chance", "risk")),
        ],
        lambda it: [exposed_per(it), *fraction(it), *relative(it, f"The {it.good('chance', 'risk')} was")],
        exposed_icons,
        null=1,
        takes_good=True,
    ),
    "strata": Case(
        "cohort",
        lambda it: fourfold.cohort(exposed=halves(it.first), unexposed=halves(it.second)),
        lambda it: [of_100(it, "exposed people", "unexposed") + gap(it), associated(it, "risk")],
        lambda it: [exposed_per(it), *fraction(it)],
        null=1,
    ),
    "case-control": Case(
        "case_control",
        lambda it: fourfold.case_control(cases=it.first, controls=it.second),
        lambda it: [rf"Of {SIZE} cases, {it.x1} .* against {it.x0} of {SIZE} controls", associated(it, "odds")],
        lambda it: [*fraction(it), *relative(it, "The odds were"), f"Cases Controls Exposed {it.x1} {it.x0} "],
        null=1,
    ),
    "survey": Case(
        "cross_sectional",
        lambda it: fourfold.cross_sectional(**it.groups),
        lambda it: [of_100(it, "exposed people", "unexposed") + gap(it), associated(it, "prevalence")],
        lambda it: relative(it, "The prevalence was"),
        exposed_icons,
        null=1,
    ),
    "rates": Case(
        "person_time",
        lambda it: fourfold.person_time(**it.groups, per=SIZE, event_is=it.event_is),
        lambda it: [
            rf"the exposed had about {it.x1}[.0]* events, against {it.x0}[.0]* in the unexposed: "
            rf"\S+ {it.more('more', 'fewer')}",
            associated(it, "rate"),
        ],
        lambda it: [exposed_per(it), *fraction(it), *relative(it, "The rate was")],
        null=1,
        takes_good=True,
    ),
    "pairs": Case(
        "matched",
        lambda it: fourfold.matched(both=3, case_only=it.x1, control_only=it.x0, neither=5),
        lambda it: [
            f"In {it.x1} pairs only the case was exposed, and in {it.x0} only the control",
            associated(it, "odds"),
        ],
        lambda it: [
            f"Control exposed Control unexposed Case exposed 3 {it.x1} Case unexposed {it.x0} 5",
            *relative(it, "The odds were"),
        ],
        null=1,
    ),
    "levels": Case(
        "dose_response",
        lambda it: fourfold.dose_response(
            groups={"none": it.second, "some": ((it.x1 + it.x0) // 2, SIZE), "much": it.first}
        ),
        lambda it: [f"There is a {it.more('rising', 'falling')} trend", f"for {it.more('some', 'much')} to "],
        lambda it: [rf"much {it.x1}/{SIZE} \S+ {it.x0}/{SIZE}"],
        null=1,
    ),
    "methods": Case(
        "compare_methods",
        lambda it: fourfold.compare_methods(**it.groups),
        lambda it: [f"For {it.x1} of {SIZE} exposed against {it.x0} of {SIZE} unexposed, every method finds"],
        lambda it: [rf"Risk difference .attributable risk. {it.more('', '-')}\d"],
        null=1,
    ),
    "regression": Case(
        "analyze",
        lambda it: it.analysed("trial", adjust="site", event_is=it.event_is),
        lambda it: [of_100(it, "people treated", "controls") + gap(it), treats(it)],
        trial_rows,
        null=1,
        takes_good=True,
    ),
    "ranking": Case(
        "analyze",
        lambda it: it.analysed("cohort", exposure=["drug"], event_is=it.event_is),
        lambda it: [f"strongest evidence of {it.helps('benefit', 'harm')} was for “drug”"],
        null=1,
        takes_good=True,
    ),
    "hazards": Case(
        "analyze",
        lambda it: it.analysed("survival", time="days", at=55, event_is=it.event_is),
        lambda it: [
            f"with “drug”, about {it.x1 // 2} of every 100 had .*, against {it.x0 // 2} among those without: {gap(it)}",
            associated(it, "hazard"),
        ],
        lambda it: [
            f"Number needed for one event {it.more('more', 'fewer')} by time",
            *it.more([], [r"The hazard was \d+% lower among people with “drug”"]),
        ],
        lambda it: ["drug = 1", "drug = 0", *exposed_icons(it)],
        null=1,
        takes_good=True,
    ),
    "risk factors": Case(
        "risk_factors",
        lambda it: fourfold.risk_factors(
            pd.DataFrame({"drug": [1, 0], "ill": [it.x1, it.x0], "people": 200}),
            design="cohort",
            events="ill",
            total="people",
            factors="drug",
        ),
        lambda it: [f"The risk of “ill” was {it.more('higher', 'lower')} with “drug”"],
        null=1,
    ),
    "measured": Case(
        "analyze",
        lambda it: it.analysed("means", outcome="score"),
        lambda it: [f"Mean score was {it.more('higher', 'lower')} in people with “drug” than in those without"],
        null=0,
    ),
    "adjusted means": Case(
        "analyze",
        lambda it: it.analysed("means", outcome="score", adjust="site"),
        lambda it: [f"Mean score was {it.more('higher', 'lower')} in people with “drug” than in those without"],
        lambda it: [rf"drug = 1 200 {it.x1 + 7}\.\d", rf"Adjusted mean difference {it.more('', '-')}\d"],
        null=0,
    ),
    "ranks": Case(
        "analyze",
        lambda it: it.analysed("means", outcome="days"),
        lambda it: [f"Mean days was {it.more('lower', 'higher')} in people with “drug”"],
        lambda it: [rf" {it.more('[1-4]', '[5-9]')}\d% of the time the exposed one has the higher value"],
    ),
    "one mean": Case(
        "analyze",
        lambda it: it.analysed("means", outcome="score", exposure=None, by="drug"),
        lambda it: [rf"runs from \S+ for drug = {it.more('no', 'yes')} to \S+ for drug = {it.more('yes', 'no')}"],
        figure=lambda it: [rf"drug = yes: n = 200; mean {it.x1 + 7}\.\d"],
    ),
    "paired means": Case(
        "analyze",
        lambda it: fourfold.analyze(it.side_by_side, design="paired-means", exposure="first", outcome="second"),
        lambda it: [rf"first is {it.more('higher', 'lower')} than second: a difference of {it.more('', '-')}\d"],
        null=0,
    ),
    "two scores": Case(
        "analyze",
        lambda it: fourfold.analyze(it.side_by_side, design="auc", exposure=["first", "second"], outcome="ill"),
        lambda it: [rf"first has a {it.more('higher', 'lower')} AUC than second.* is {it.more('', '-')}0"],
    ),
    "table 1": Case(
        "describe",
        lambda it: fourfold.describe(it.frame, columns=["ill", "score"], by="drug"),
        lambda it: ["Of 400 people"],
        lambda it: [
            r"drug = no .*drug = yes ",
            rf"ill, n \(%\) \d+ \S+ {it.x0} \({it.x0 / 2}%\) {it.x1} \({it.x1 / 2}%\)",
            rf"score, mean \(SD\) \S+ \S+ {it.x0 + 7}\.\d \S+ {it.x1 + 7}\.\d",
        ],
    ),
    "baseline": Case(
        "absolute_effect",
        lambda it: fourfold.absolute_effect(
            baseline_risk=it.x0 / SIZE, risk_ratio=it.ratio, interval=it.limits, event_is=it.event_is
        ),
        lambda it: [of_100(it, "people treated", "controls") + gap(it), treats(it)],
        trial_rows,
        treated_icons,
        null=1,
        takes_good=True,
    ),
    "baselines": Case(
        "absolute_effect",
        lambda it: fourfold.absolute_effect(baseline_risk=[0.01, 0.05], risk_ratio=it.ratio, event_is=it.event_is),
        lambda it: [f"the number needed to {it.helps('treat', 'harm')} is"],
        figure=lambda it: [rf"Baseline 1%: 1 {it.helps('helped', 'harmed')} in every \d"],
        takes_good=True,
    ),
    "trade-off": Case(
        "benefit_harm",
        lambda it: fourfold.benefit_harm(
            benefit_treated=it.first, benefit_control=it.second, harm_treated=it.first, harm_control=it.second
        ),
        lambda it: [rf"\d+ {it.more('more', 'fewer')} \([^)]*\) have the {what}" for what in ("event", "harm")],
        lambda it: [
            it.more("is against treatment", "favours treatment"),
            it.more("Number needed to cause one event", "Number needed to treat"),
            it.more("Number needed to harm", "Number needed to spare one the harm"),
        ],
        lambda it: [rf"Events prevented: {it.more('-', '')}\d", rf"Harms caused: {it.more('', '-')}\d"],
    ),
    "impact": Case(
        "impact",
        lambda it: fourfold.impact(ratio=it.ratio, interval=it.limits, exposure_prevalence=0.3, target_prevalence=0.1),
        lambda it: [
            it.more("is a cause, it accounts for", "protects, it prevents"),
            it.more("would be avoided", "would rise"),
        ],
        lambda it: [*fraction(it), rf"in the exposed is {it.more('[1-9]', '0')}\.\d+ .* times"],
        lambda it: [it.more("Population attributable fraction", "Population prevented fraction")],
    ),
    **{
        f"bias from {name}": Case(
            "bias",
            lambda it, assumed=assumed: fourfold.bias(design="cohort", **it.groups, **assumed),
            lambda it: [f"would hold: the interval stays {it.more('above', 'below')} 1"],
            lambda it: [rf"As observed {it.more('[1-9]', '0')}"],
            null=1,
        )
        for name, assumed in {
            "misclassification": {"sensitivity": 0.95},
            "a confounder": {"confounder_ratio": 1.2, "confounder_prevalence": (0.4, 0.3)},
            "loss": {"lost": (1, 1)},
        }.items()
    },
    "paired": Case(
        "paired",
        lambda it: fourfold.paired(both=0, first_only=it.x1, second_only=it.x0, neither=SIZE - it.x1 - it.x0),
        lambda it: [
            rf"first minus second, was {it.more('', '-')}\d",
            f"more common the {it.more('first', 'second')} time",
        ],
        null=1,
    ),
    "summary of findings": Case(
        "summary_of_findings",
        lambda it: fourfold.summary_of_findings(
            outcomes={"it": (it.first, it.second)}, good=it.good(["it"], []), weights={"it": 1}, per=100
        ),
        lambda it: [gap(it) + "for it", it.helps("favours treatment", "against treatment")],
        lambda it: [it.helps(r"NNT \d", r"NNH \d")],
        null=1,
        takes_good=True,
    ),
    "occurrence": Case(
        "occurrence",
        lambda it: fourfold.occurrence(groups={"north": it.first, "south": it.second}),
        lambda it: [rf"runs from \S+ for {it.more('south', 'north')} to \S+ for {it.more('north', 'south')}"],
    ),
    "smr": Case(
        "smr",
        lambda it: fourfold.smr(observed=it.x1, expected=it.x0),
        lambda it: [f"The rate was {it.more('higher', 'lower')} than in the reference"],
        null=1,
    ),
    "diagnostic": Case(
        "diagnostic",
        lambda it: fourfold.diagnostic(cases=it.first, controls=it.second),
        lambda it: [f"and {it.x1 * 5 // 2} of those would have the disease"],
        figure=lambda it: [f"Positive, with the disease: {it.x1 * 5 // 2}"],
    ),
    "attributable cases": Case(
        "cohort",
        lambda it: fourfold.cohort(**it.groups, population=2 * SIZE),
        lambda it: [rf"it {it.more('accounts for', 'prevents')} about {abs(it.x1 - it.x0)} .* {it.x1 + it.x0} "],
    ),
    "fraction of levels": Case(
        "dose_response",
        lambda it: fourfold.dose_response(groups={"none": it.second, "some": it.first, "much": it.first}),
        lambda it: [],
        lambda it: [it.more("would be avoided with everyone at none", "more cases with everyone at none")],
    ),
    "means": Case(
        "compare_means",
        lambda it: fourfold.compare_means(exposed=(it.x1, 20, 50), unexposed=(it.x0, 20, 50)),
        lambda it: [f"The mean was {it.more('higher', 'lower')} in the exposed than in the unexposed"],
        lambda it: [f"Exposed {it.x1} 20 50 Unexposed {it.x0} 20 50"],
        null=0,
    ),
    "correlation": Case(
        "correlation",
        lambda it: fourfold.correlation(x=range(20), y=np.linspace(it.x0, it.x1, 20) + np.arange(20) % 3),
        lambda it: [f"Higher x tended to go with {it.more('higher', 'lower')} y"],
        figure=lambda it: [f"Correlation {it.more('', '-')}[01]"],
        null=0,
    ),
    "auc": Case(
        "auc",
        lambda it: fourfold.auc(cases=it.x1 + np.arange(0, 300, 10), controls=it.x0 + np.arange(0, 300, 10)),
        lambda it: [rf"{it.more('[5-9]', '[1-4]')}\d% of the time the case has the higher score"],
        lambda it: it.more(["or more as positive"], ["cases tend to score lower than controls", "or less as positive"]),
        null=0.5,
    ),
    "convert": Case(
        "convert",
        lambda it: fourfold.convert(odds_ratio=it.ratio),
        lambda it: [rf"to a d of {it.more('', '-')}\d"],
    ),
    "check": Case(
        "check",
        lambda it: fourfold.check(claims=[f"RR {max(it.ratio, 1 / it.ratio):.3f}"], **it.groups),
        lambda it: [f"The claim {it.more('follows', 'does not follow')} from the counts"],
        lambda it: [it.more(" holds ", " swapped ")],
        null=1,
    ),
    "recover": Case(
        "recover",
        lambda it: fourfold.recover(
            risk_ratio=f"{it.ratio:.4f}",
            interval=[f"{getattr(fourfold.risk_ratio(*it.first, *it.second), end):.4f}" for end in ("lower", "upper")],
            totals=(SIZE, SIZE),
        ),
        lambda it: [f"One table fits: {it.x1}/{SIZE} against {it.x0}/{SIZE}"],
    ),
    "plan a cohort": Case(
        "plan.cohort", lambda it: plan.cohort(baseline_risk=0.3, n_exposed=SIZE, **side(it)), detects
    ),
    "plan a case-control study": Case(
        "plan.case_control", lambda it: plan.case_control(controls_exposed=0.3, n_cases=SIZE, **side(it)), detects
    ),
    "plan matched sets": Case(
        "plan.matched", lambda it: plan.matched(controls_exposed=0.3, n_cases=SIZE, **side(it)), detects
    ),
    "plan for means": Case(
        "plan.compare_means", lambda it: plan.compare_means(sd=2, n_exposed=it.x1, **side(it)), detects
    ),
    "plan for events": Case("plan.survival", lambda it: plan.survival(events=it.x1, **side(it)), detects),
}
WITHOUT_GROUPS = {"plan.estimate_prevalence", "plan.estimate_mean", "plan.noninferiority"}
