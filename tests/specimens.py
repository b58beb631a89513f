"""One result of every shape, with awkward labels and edge cases, for the tests of working, figures and documents."""

from functools import cache

import numpy as np
from support import patients

import fourfold
from fourfold import plan

HOSTILE = "=1+1 <b>Có</b> $\\frac$ [red]x[/] \x1b[2J *a|b* _u_"
LONG = "total hip replacement with a cemented stem, by a consultant surgeon within two days of the fracture"
TWO_STRATA = {"exposed": [(81, 87), (192, 263), (0, 0)], "unexposed": [(234, 270), (55, 80), (1, 1)]}
HIP = {"benefit_treated": (12, 229), "benefit_control": (90, 226), "harm_treated": (44, 223), "harm_control": (4, 223)}


def dated_patients():
    return patients().assign(onset=lambda rows: np.datetime64("2024-03-01T01") + rows.time.to_numpy() * 3)


def from_frame(design, **options):
    return fourfold.analyze(patients(), design=design, **{"outcome": "ill", "exposure": "exposed", **options})


MAKERS = {
    "trial": lambda: fourfold.trial(
        treated=(12, 229), control=(90, 226), cost=675.734, treated_label=LONG, event_label=LONG
    ),
    "zero cell": lambda: fourfold.trial(treated=(0, 16), control=(15, 72), event_is="good", ci="exact"),
    "no events": lambda: fourfold.cohort(cells=[[0, 9], [0, 7]]),
    "full cell": lambda: fourfold.cohort(exposed=(9, 10), unexposed=(0, 3), ci="wald"),
    "rare": lambda: fourfold.cohort(exposed=(1, 10**6), unexposed=(90, 10**7), exposure_prevalence=0.2),
    "bare risks": lambda: fourfold.cohort(exposed=0.3, unexposed=0.1),
    "survey": lambda: fourfold.cross_sectional(exposed=(27, 482), unexposed=(77, 1908), level=0.9),
    "case-control": lambda: fourfold.case_control(cases=(328, 435), controls=(258, 451)),
    "protective": lambda: fourfold.case_control(cases=(28, 435), controls=(258, 451)),
    "rates": lambda: fourfold.person_time(exposed=(139, 280.141), unexposed=(70, 395.593), per=1000),
    "bare rates": lambda: fourfold.person_time(exposed=48.33, unexposed=4.49, per=1e5, exposure_prevalence=0.4),
    "strata": lambda: fourfold.cohort(**TWO_STRATA),
    "rate strata": lambda: fourfold.person_time(**TWO_STRATA, per=100),
    "case-control strata": lambda: fourfold.case_control(cells=[[[6, 4], [5, 11]], [[5, 7], [20, 35]]], ci="exact"),
    "matched": lambda: fourfold.matched(both=3, case_only=7, control_only=1, neither=9),
    "levels": lambda: fourfold.dose_response(
        groups={"none": (9, 99), HOSTILE: (20, 99), LONG: (0, 9)}, scores=[0, 1, 5]
    ),
    "methods": lambda: fourfold.compare_methods(exposed=(7, 34), unexposed=(0, 34)),
    "exposures": lambda: from_frame("cohort", exposure=["exposed", "age>=60", "site=B"]),
    "regression": lambda: from_frame("cohort", adjust="age"),
    "survival": lambda: from_frame("survival", time="time", at=10, adjust="site"),
    "arms": lambda: from_frame("survival", time="time", exposure="site", reference="A", at=10, competing="dose=2"),
    "subgroups": lambda: from_frame("cohort", modifier="age>=55"),
    "modifiers": lambda: from_frame("survival", time="time", modifier=["site", "age>=55"]),
    "clustered": lambda: from_frame("cross-sectional", cluster="site", adjust="age"),
    "risk factors": lambda: fourfold.risk_factors(
        patients(),
        event_label=HOSTILE,
        design="cohort",
        outcome="ill",
        factors=["exposed", "site", "age"],
        basic="age",
        remove="site",
    ),
    "prevalence": lambda: fourfold.occurrence(groups=(0, 263), event_label=LONG),
    "standardised": lambda: fourfold.occurrence(
        groups={"0-14": (0, 1897), "15-64": (256, 449300)}, design="person-time", standard="segi"
    ),
    "curve": lambda: fourfold.analyze(
        dated_patients(),
        design="cohort",
        outcome="ill",
        by="site",
        onset="onset",
    ),
    "curve by hours": lambda: fourfold.analyze(patients(), design="cohort", onset="time", time_unit="hours", by="site"),
    "table 1": lambda: fourfold.describe(
        patients(),
        columns=["age", "site", "time", "dose", "ill"],
        by="exposed",
        labels=[f"site={HOSTILE}", f"age={LONG}"],
    ),
    "one mean": lambda: from_frame("means", outcome="age", exposure=None, by="site"),
    "measured": lambda: from_frame("means", outcome="age", exposed_label=LONG),
    "measured levels": lambda: from_frame("means", outcome="age", exposure="site", reference="A"),
    "adjusted means": lambda: from_frame("means", outcome="time", adjust="age"),
    "paired means": lambda: from_frame("paired-means", outcome="time", exposure="age"),
    "two scores": lambda: from_frame("auc", exposure=["age", "time"]),
    "smr": lambda: fourfold.smr(groups={"1": (6, 1200), "2": (0, 234)}, reference_rates={"1": 2.5, "2": 6}, per=1000),
    "diagnostic": lambda: fourfold.diagnostic(cases=(18, 25), controls=(0, 40), prevalence=0.001),
    "cases": lambda: fourfold.cohort(exposed=(27, 482), unexposed=(177, 1908), population=50_000),
    "margin": lambda: fourfold.trial(treated=[(0, 9), (4, 50)], control=[(1, 9), (3, 50)], ratio_margin=1.3),
    "paired": lambda: fourfold.paired(both=8, first_only=5, second_only=0, neither=17, exposed_label=LONG),
    "outcomes": lambda: fourfold.summary_of_findings(
        outcomes={LONG.title(): ((12, 229), (90, 226)), HOSTILE: ((0, 223), (4, 223)), "3": "OR 2 (1.5-2.7)"},
        baseline_risks={"3": 0.1},
        weights={"3": 2},
        treated_label=LONG,
    ),
    "many outcomes": lambda: fourfold.summary_of_findings(
        outcomes={str(x): ((x, 99), (5, 99)) for x in range(8)}, design="cohort"
    ),
    "plan margin": lambda: plan.noninferiority(baseline_risk=0.7, ratio_margin=0.85, event_is="good", dropout=0.1),
    "baseline": lambda: fourfold.absolute_effect(baseline_risk=(9, 50), hazard_ratio=0.7, interval=(0.5, 1.1)),
    "baselines": lambda: fourfold.absolute_effect(baseline_risk=[0.01, 0.3], odds_ratio=1.7),
    "trade-off": lambda: fourfold.benefit_harm(**HIP, harm_weight=0.5),
    "impact": lambda: fourfold.impact(
        ratio=4, interval=(2, 6), exposure_prevalence=0.1, target_prevalence=0.05, cases=900
    ),
    "recall": lambda: fourfold.bias(
        design="case-control", cases=(328, 435), controls=(258, 451), sensitivity=(0.95, 0.8), specificity=0.98
    ),
    "misclassified": lambda: fourfold.bias(design="cohort", cells=[[9, 11], [1, 19]], specificity=0.7),
    "confounder": lambda: fourfold.bias(
        design="cohort", cells=[[9, 91], [30, 70]], confounder_ratio=0.2, confounder_prevalence=(0.5, 0.3)
    ),
    "lost": lambda: fourfold.bias(design="trial", treated=(1, 16), control=(15, 72), lost=(4, 0), treated_label=LONG),
    "means": lambda: fourfold.compare_means(exposed=(-1.125, 17, 110), unexposed=(10, 15, 100)),
    "correlation": lambda: fourfold.correlation(x=[1, 2, 3, 4, 5], y=[2, 1, 4, 3, 5]),
    "auc": lambda: fourfold.auc(cases=[0.8, 0.2, 0.5, 0.3], controls=[0.3, 0.2, 0.5]),
    "convert": lambda: fourfold.convert(cohens_d=0.5),
    "plan": lambda: plan.cohort(
        baseline_risk=0.1, risk_ratio=1.6, allocation=3, method="fleiss-corrected", dropout=0.1
    ),
    "plan grid": lambda: plan.case_control(controls_exposed=[0.05, 0.1], odds_ratio=[2, 3], method="unpooled"),
    "plan clusters": lambda: plan.cohort(
        baseline_risk=0.1, risk_ratio=2, cluster_size=20, icc=0.05, dropout=0.1, treated_label=LONG, event_label=HOSTILE
    ),
    "plan matched": lambda: plan.matched(controls_exposed=0.6, odds_ratio=3, allocation=3, dropout=0.1),
    "plan means": lambda: plan.compare_means(sd=2, n_exposed=30),
    "plan events": lambda: plan.survival(hazard_ratio=0.7, allocation=2),
    "plan survey": lambda: plan.estimate_prevalence(prevalence=0.1, margin=0.02, population=2000, design_effect=2),
    "check": lambda: fourfold.check(claims=["RR 0.56", "p = 0.5"], exposed=(52, 3875), unexposed=(88, 3681)),
    "recover": lambda: fourfold.recover(odds_ratio="2.30", interval=("1.7", "3.1"), totals=(586, 300)),
}


@cache
def specimen(name):
    return MAKERS[name]()
