"""Checking a pasted abstract or table. The texts are invented, and their figures come from textbook formulas."""

import math
import re
import textwrap
from contextlib import suppress
from types import SimpleNamespace

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from scipy.stats import chi2_contingency
from support import words

from fourfold import InputError, check
from fourfold.result import findings_of


def figures(a, n, b, m):
    """What a paper would print of a/n against b/m, with Wald limits and Pearson's test."""
    risk, base = a / n, b / m
    rr, odds, rd = risk / base, a * (m - b) / (b * (n - a)), 100 * (risk - base)
    by_rr = math.exp(1.959964 * math.sqrt(1 / a - 1 / n + 1 / b - 1 / m))
    by_or = math.exp(1.959964 * math.sqrt(1 / a + 1 / (n - a) + 1 / b + 1 / (m - b)))
    by_rd = 195.9964 * math.sqrt(risk * (1 - risk) / n + base * (1 - base) / m)
    ratios = {"rr": rr, "rl": rr / by_rr, "ru": rr * by_rr, "o": odds, "ol": odds / by_or, "ou": odds * by_or}
    shares = {"pa": 100 * risk, "pb": 100 * base, "d": rd, "dl": rd - by_rd, "du": rd + by_rd, "arr": -rd}
    shares |= {"ve": 100 * (1 - rr), "vl": 100 * (1 - rr * by_rr), "vu": 100 * (1 - rr / by_rr)}
    p = chi2_contingency([[a, n - a], [b, m - b]], correction=False).pvalue
    return SimpleNamespace(
        **{"a": a, "n": n, "b": b, "m": m, "wa": round(100 * risk), "wb": round(100 * base)},
        **{key: f"{value:.2f}" for key, value in ratios.items()},
        **{key: f"{value:.1f}" for key, value in shares.items()},
        p="<0.001" if p < 0.001 else f"={p:.3f}",
        bare="<0.001" if p < 0.001 else f"{p:.3f}",
        nnt=math.ceil(100 / abs(rd)) if rd else 0,
    )


def written(name, a=96, n=414, b=148, m=410, **planted):
    """`x` is the outcome, `r` its reverse, `g` its absence, `y` another, `z` a third arm, `s` and `t` subgroups."""
    tables = {"x": (a, n, b, m), "r": (b, m, a, n), "g": (n - a, n, m - b, m), "y": (22, n, 41, m)}
    tables |= {"z": (131, 398, b, m), "s": (30, 190, 68, 185), "t": (66, 224, 80, 225)}
    found = {key: figures(*counts) for key, counts in tables.items()}
    vars(found["x"]).update(planted)
    text = (CLEAR | TRICKY)[name].format(**found)
    if name.startswith("lancet"):
        return re.sub(r"(?<=\d)\.(?=\d)", "·", text)
    return re.sub(r"(?<=\d)\.(?=\d)", ",", text) if name.startswith("italian") else text


RR, OR = "{x.rr}; 95% CI, {x.rl} to {x.ru}", "{x.o}; 95% CI, {x.ol} to {x.ou}"
MAIN = "Relapse occurred in {x.a} of {x.n} patients ({x.pa}%) given velotide and {x.b} of {x.m} ({x.pb}%) given placebo"
TRIAL = MAIN + " (RR " + RR + "). "
SIZES = "In all, {x.n} patients were assigned to velotide and {x.m} to placebo. "

# Every claim in these can be tied to its counts, and the control is named.
CLEAR = {
    "plain": TRIAL,
    "nejm": "RESULTS\nRelapse occurred in {x.a} of {x.n} patients ({x.pa}%) in the velotide group and in {x.b} of "
    "{x.m} patients ({x.pb}%) in the placebo group (relative risk, {x.rr}; 95% confidence interval [CI], {x.rl} to "
    "{x.ru}; P{x.p}). Rash occurred in {y.a} patients ({y.pa}%) and {y.b} patients ({y.pb}%), respectively.",
    "nejm as compared": "By day 90, {x.a} of the {x.n} patients ({x.pa}%) in the velotide group had relapsed, as "
    "compared with {x.b} of the {x.m} patients ({x.pb}%) in the control group (risk ratio, " + RR + ").",
    "lancet": "Findings Between May 3, 2031, and June 9, 2033, we enrolled 824 adults. {x.a} ({x.wa}%) of {x.n} "
    "participants in the velotide group and {x.b} ({x.wb}%) of {x.m} in the placebo group relapsed (risk ratio [RR] "
    "{x.rr}, 95% CI {x.rl}–{x.ru}; p{x.p}).",
    "lancet brackets": "Relapse was rarer with velotide than with placebo ({x.a} [{x.wa}%] of {x.n} vs {x.b} "
    "[{x.wb}%] of {x.m}; RR {x.rr} [95% CI {x.rl}–{x.ru}]; p{x.p}).",
    "jama": "Among 824 patients (mean [SD] age, 61.2 [9.8] years; 371 [45.0%] women), all completed the trial. "
    "Relapse occurred in {x.a} of {x.n} patients ({x.pa}%) in the velotide group vs {x.b} of {x.m} ({x.pb}%) in the "
    "placebo group (absolute difference, {x.d}% [95% CI, {x.dl}% to {x.du}%]; relative risk, {x.rr} [95% CI, "
    "{x.rl}-{x.ru}]; P {x.p}).",
    "jama sizes": "Patients were randomized to velotide (n = {x.n}) or placebo (n = {x.m}). Relapse was less common "
    "with velotide than with placebo ({x.a} patients [{x.pa}%] vs {x.b} patients [{x.pb}%]; odds ratio, {x.o} "
    "[95% CI, {x.ol}-{x.ou}]).",
    "bmj": "Relapse occurred in {x.pa}% ({x.a}/{x.n}) of the intervention group and {x.pb}% ({x.b}/{x.m}) of the "
    "usual care group (odds ratio {x.o}, 95% confidence interval {x.ol} to {x.ou}; number needed to treat {x.nnt}).",
    "mmwr": "Illness was reported by {x.a} ({x.wa}%) of {x.n} vaccinated campers, compared with {x.b} ({x.wb}%) of "
    "{x.m} unvaccinated campers (risk ratio [RR] = {x.rr}; 95% CI = {x.rl}–{x.ru}).",
    "control first": "Relapse occurred in {x.b} of {x.m} patients ({x.pb}%) in the placebo group and {x.a} of {x.n} "
    "({x.pa}%) in the velotide group (relative risk, " + RR + ").",
    "control before its count": "In the placebo group {x.b} of {x.m} patients ({x.pb}%) relapsed, compared with "
    "{x.a} of {x.n} ({x.pa}%) in the velotide group (RR " + RR + ").",
    "sizes earlier": SIZES + "Relapse occurred in {x.a} ({x.pa}%) on velotide vs {x.b} ({x.pb}%) on placebo (RR "
    + RR + ").",
    "respectively": "Relapse occurred in {x.a}/{x.n} ({x.pa}%) and {x.b}/{x.m} ({x.pb}%) of the velotide and placebo "
    "groups, respectively (RR " + RR + ").",
    "respectively, control first": "In the placebo and velotide groups, relapse occurred in {x.b}/{x.m} ({x.pb}%) "
    "and {x.a}/{x.n} ({x.pa}%), respectively (RR " + RR + ").",
    "two outcomes": TRIAL + "Death occurred in {y.a}/{y.n} vs {y.b}/{y.m} (RR {y.rr}, 95% CI {y.rl}-{y.ru}).",
    "wrapped": "Relapse occurred in {x.a} of\n{x.n} patients ({x.pa}%) in the velo-\ntide group and in {x.b} of {x.m}"
    "\n({x.pb}%) in the placebo group (relative\nrisk, {x.rr}; 95% confidence\ninterval, {x.rl} to\n{x.ru}).",
    "wrapped with spaces": "Relapse occurred in {x.a} of \r\n{x.n} patients ({x.pa}%) given velotide and {x.b} \r\n"
    "of {x.m} ({x.pb}%) given pla-\r\ncebo (relative \r\nrisk, {x.rr}; 95% CI, \r\n{x.rl} to {x.ru}).",
    "methods mention a model": "Time to discharge was analysed by Cox regression. " + TRIAL,
    "claim first": "Velotide lowered the risk of relapse compared with placebo (RR " + RR + "; {x.a}/{x.n} vs "
    "{x.b}/{x.m}).",
    "crude and adjusted": MAIN + " (crude OR " + OR + "; adjusted OR 0.61; 95% CI, 0.44 to 0.85).",
    "italian": "La recidiva si è verificata in {x.a} su {x.n} pazienti ({x.pa}%) nel gruppo velotide e in {x.b} su "
    "{x.m} ({x.pb}%) nel gruppo placebo (rischio relativo {x.rr}; IC 95% {x.rl}-{x.ru}; p{x.p}).",
    "italian odds": "Le recidive sono state {x.a}/{x.n} ({x.pa}%) tra i trattati contro {x.b}/{x.m} ({x.pb}%) tra i "
    "controlli (OR={x.o}; IC95%: {x.ol}–{x.ou}).",
    "italian in full": "Hanno avuto una recidiva {x.a} dei {x.n} pazienti trattati ({x.pa}%) rispetto a {x.b} dei "
    "{x.m} del gruppo di controllo ({x.pb}%) (RR {x.rr}, intervallo di confidenza al 95% da {x.rl} a {x.ru}).",
    "tabs": "Outcome\tVelotide (n={x.n})\tPlacebo (n={x.m})\tRR (95% CI)\tP value\nAge, mean (SD)\t61 (10)\t62 (9)\t\t"
    "0.13\nRelapse, n (%)\t{x.a} ({x.pa})\t{x.b} ({x.pb})\t{x.rr} ({x.rl}-{x.ru})\t{x.bare}\n"
    "Death, n (%)\t{y.a} ({y.pa})\t{y.b} ({y.pb})\t{y.rr} ({y.rl}-{y.ru})\t{y.bare}",
    "bars": "| Outcome | Placebo | Velotide | Odds ratio (95% CI) |\n|---|---|---|---|\n"
    "| Relapse | {x.b}/{x.m} ({x.pb}%) | {x.a}/{x.n} ({x.pa}%) | {x.o} ({x.ol} to {x.ou}) |",
    "spaces": "Outcome Velotide (N = {x.n}) Placebo (N = {x.m}) Relative Risk (95% CI)\nno. (%)\n"
    "Relapse at 90 days {x.a} ({x.pa}) {x.b} ({x.pb}) {x.rr} ({x.rl}–{x.ru})",
    "for a ratio of": MAIN + ", for a relative risk of {x.rr} (95% CI, {x.rl} to {x.ru}).",
    "old nejm": "Relapse occurred in {x.a} of the {x.n} patients assigned to velotide ({x.pa} percent), as compared "
    "with {x.b} of the {x.m} assigned to placebo ({x.pb} percent) (relative risk, {x.rr}; 95 percent confidence "
    "interval, {x.rl} to {x.ru}).",
    "bmj v": "Fewer women relapsed with velotide than with placebo ({x.a}/{x.n} ({x.pa}%) v {x.b}/{x.m} ({x.pb}%); "
    "relative risk {x.rr}, {x.rl} to {x.ru}).",
    "colons": "Relapse (velotide: {x.a}/{x.n}, {x.pa}%; placebo: {x.b}/{x.m}, {x.pb}%; RR " + RR + ") was rarer.",
    "shares first": "Relapse was {x.pa}% ({x.a} of {x.n}) with velotide and {x.pb}% ({x.b} of {x.m}) with placebo "
    "(OR = {x.o}, 95% CI [{x.ol}, {x.ou}], p {x.p}).",
    "stratified randomisation": "Randomisation was stratified by site. " + TRIAL,
    "lancet table": "\tVelotide group (n={x.n})\tPlacebo group (n={x.m})\tRisk ratio (95% CI)\tp value\n"
    "Primary outcome\nRelapse by day 28\t{x.a} ({x.wa}%)\t{x.b} ({x.wb}%)\t{x.rr} ({x.rl}–{x.ru})\t{x.bare}",
    "italian table": "Esito\tTrattati (n={x.n})\tControlli (n={x.m})\tRR (IC 95%)\n"
    "Recidiva\t{x.a} ({x.pa}%)\t{x.b} ({x.pb}%)\t{x.rr} ({x.rl}-{x.ru})",
}  # fmt: skip

# These are correct too, but invite a wrong pairing.
TRICKY = {
    "three arms": "Relapse occurred in {x.a} of {x.n} ({x.pa}%) on the high dose, {z.a} of {z.n} ({z.pa}%) on the low "
    "dose and {x.b} of {x.m} ({x.pb}%) on placebo (RR {x.rr} [{x.rl}-{x.ru}] and RR {z.rr} [{z.rl}-{z.ru}]).",
    "three arms in turn": "Relapse occurred in {x.b} of {x.m} patients given placebo, as compared with {x.a} of {x.n} "
    "given the high dose (RR " + RR + ") and {z.a} of {z.n} given the low dose (RR {z.rr}; 95% CI, {z.rl} to {z.ru}).",
    "three arms, control apart": "With placebo, {x.b} of {x.m} patients relapsed. So did {z.a} of {z.n} in the "
    "low-dose group and {x.a} of {x.n} in the high-dose group (RR vs placebo, {x.rr}; P{x.p}).",
    "three arms, each against placebo": "With placebo, {x.b} of {x.m} relapsed. Relapse was rarer in both the low-dose "
    "group ({z.a}/{z.n}) and the high-dose group ({x.a}/{x.n}) (P{x.p} for the high dose).",
    "subgroups": TRIAL + "The effect was larger in women ({s.a}/{s.n} vs {s.b}/{s.m}; RR {s.rr}, {s.rl} to {s.ru}) "
    "than in men ({t.a}/{t.n} vs {t.b}/{t.m}; RR {t.rr}, {t.rl} to {t.ru}; P=0.01 for interaction).",
    "subgroup without counts": MAIN + ", with a larger effect in women (RR {s.rr}; 95% CI, {s.rl} to {s.ru}).",
    "other outcome without counts": MAIN + ", and deaths also fell (RR {y.rr}; 95% CI, {y.rl} to {y.ru}).",
    "another p": MAIN + ", and the stay in hospital was shorter (P=0.41).",
    "two outcomes respectively": "With velotide, relapse and death occurred in {x.a}/{x.n} and {y.a}/{y.n} treated "
    "patients, respectively (RR {x.rr} and {y.rr}).",
    "two outcomes of one group": "In the velotide group {x.a} of {x.n} relapsed and {y.a} of {y.n} died (RR " + RR
    + ").",
    "follow-up": "Follow-up was complete for 409 of {x.n} in the velotide group and 401 of {x.m} in the placebo "
    "group, and relapse was rarer with velotide ({x.pa}% vs {x.pb}%; RR " + RR + ").",
    "later nnt": TRIAL + "Death occurred in {y.a}/{y.n} vs {y.b}/{y.m} (P{y.p}). The number needed to treat was "
    "{x.nnt}.",
    "harm of the control": "Relapse was more likely with placebo ({x.b}/{x.m}) than with velotide ({x.a}/{x.n}) (RR "
    "{r.rr}; 95% CI, {r.rl} to {r.ru}).",
    "control as the subject": "Patients in the control group relapsed more often than treated patients ({x.b}/{x.m} "
    "vs {x.a}/{x.n}; OR {r.o}, 95% CI {r.ol}-{r.ou}).",
    "control as an outcome": "Relapse occurred in {x.b} of {x.m} patients with poor glucose control vs {x.a} of {x.n} "
    "others (RR {r.rr}; 95% CI, {r.rl} to {r.ru}).",
    "ratio of the other outcome": "Cure was achieved in {g.a} of {g.n} given velotide and {g.b} of {g.m} given "
    "placebo (relative risk of failure, " + RR + ").",
    "case-control": "Raw milk was drunk by {x.b} of {x.m} case-patients ({x.pb}%) and {x.a} of {x.n} controls "
    "({x.pa}%) (odds ratio = {r.o}; 95% CI = {r.ol}–{r.ou}).",
    "matched": "We did a matched case-control study. Raw milk was drunk by {x.b} of {x.m} cases and {x.a} of {x.n} "
    "controls (OR 2.71; 95% CI 1.80-4.08).",
    "cohort": "During follow-up, {x.a} of {x.n} runners and {x.b} of {x.m} others fell ill. After adjustment for "
    "age, the RR was 0.81 (95% CI 0.66-0.99). The hazard ratio for stroke was 0.70 (95% CI 0.52 to 0.94; P=0.02).",
    "adjusted afterwards": MAIN + " (RR 0.71; 95% CI, 0.57 to 0.88, adjusted for centre).",
    "controlling for": "After controlling for age and sex, relapse was rarer with velotide ({x.a}/{x.n} vs "
    "{x.b}/{x.m}; OR 0.66, 95% CI 0.48-0.91).",
    "cluster": "We did a cluster-randomised trial in 24 villages. " + MAIN + " (RR {x.rr}; 95% CI, 0.42 to 0.98).",
    "adjusted methods": "Risk ratios were adjusted for site. " + MAIN + " (RR {x.rr}; 95% CI, 0.53 to 0.78).",
    "cochrane": "Velotide probably reduces relapse ({x.a}/{x.n} versus {x.b}/{x.m}; RR 0.69, 95% CI 0.47 to 1.01; "
    "I² = 48%; 5 studies, 824 participants; moderate-certainty evidence).",
    "efficacy": "Infection occurred in {x.a} of {x.n} vaccine recipients and {x.b} of {x.m} placebo recipients "
    "(vaccine efficacy, {x.ve}%; 95% CI, {x.vl} to {x.vu}).",
    "non-inferiority": "Cure occurred in {g.a} of {g.n} ({g.pa}%) vs {g.b} of {g.m} ({g.pb}%) (difference, {g.d} "
    "percentage points; 95% CI, {g.dl} to {g.du}; P<0.001 for noninferiority).",
    "difference as a size": MAIN + " (absolute difference, {x.arr} percentage points; 95% CI, {r.dl} to {r.du}).",
    "level in the methods": "We report 97.5% confidence intervals. Relapse occurred in 96/414 vs 148/410 (RR 0.64 "
    "[0.50-0.82]).",
    "nested percentages": "Of 824 patients, 244 of 824 relapsed within one year (12.5% in women). "
    "Pressure was 140/150, 12% higher, on 3/12/2031.",
    "a percentage of another total": "Of 900 screened, 824 enrolled, and 96 of the 824 (10.7% of those screened) "
    "withdrew. Pain scores of 7/10 (45%) and 8/10 (20%) were common.",
    "sensitivity": "The test found 45 of 50 cases (sensitivity, 90%) vs 30 of 50 with the standard test (McNemar "
    "P=0.0001).",
    "trend": "Relapse fell from {x.b}/{x.m} in the first group to {x.a}/{x.n} in the last vs baseline (P for trend "
    "= 0.04).",
    "thousands": "Death occurred in 1,204 of 10,250 patients (11.7%) vs 1 391 of 10 198 (13.6%) with placebo (RR "
    "0.86; 95% CI, 0.80 to 0.93).",
    "lancet thin spaces": "1204 (11.7%) of 10\u2009250 vs 1391 (13.6%) of 10\u2009198 died (rate ratio 0.85, 95% CI "
    "0.79–0.92; p<0.0001).",
    "hazard, non-inferior": MAIN + " (hazard ratio, 0.96; 95% CI, 0.80 to 1.15; P<0.001 for noninferiority).",
    "hazard, non-inferior before": "Velotide was noninferior to warfarin (hazard ratio, 0.96; 95% CI, 0.80 to 1.15; "
    "P<0.001).",
    "hazard, corrected p": "After Bonferroni correction the link was lost (HR 1.50, 95% CI 1.15-1.96; P=0.24).",
    "tiny p": "Death was rarer (HR 0.50; 95% CI 0.42-0.60; p=3.1×10-14; OR 0.50, 95% CI 0.42-0.60, P = 2 x 10^-13).",
    "table of three arms": "Outcome\tHigh (n={x.n})\tLow (n={z.n})\tPlacebo (n={x.m})\tRR (95% CI)\tRR (95% CI)\n"
    "Relapse\t{x.a} ({x.pa}%)\t{z.a} ({z.pa}%)\t{x.b} ({x.pb}%)\t{x.rr} ({x.rl}-{x.ru})\t{z.rr} ({z.rl}-{z.ru})",
    "table of categories": "\tVelotide (n={x.n})\tPlacebo (n={x.m})\tP\nStage, n (%)\t\t\t\nI\t{x.a} ({x.pa})\t{x.b} "
    "({x.pb})\t0.52\nII\t{y.a} ({y.pa})\t{y.b} ({y.pb})\t\nAge, years\t61 (10)\t62 (9)\t0.13",
    "table of means": "Characteristic, n (%) or mean (SD)\tVelotide (n={x.n})\tPlacebo (n={x.m})\tP\n"
    "Weight, kg\t81 (14)\t79 (15)\t0.05\nPulse\t72 (11)\t75 (12)\t<0.001",
    "table with a reference": "Exposure\tCases (n=200)\tControls (n=400)\tOR (95% CI)\nNever\t50 (25%)\t200 (50%)\t1"
    "\nFormer\t60 (30%)\t120 (30%)\t2.00 (1.29-3.10)\nCurrent\t90 (45%)\t80 (20%)\t4.50 (2.92-6.93)",
    "table with row percentages": "\tIll (n=244)\tWell (n=580)\tRR (95% CI)\nAte salad\t96 (23.2%)\t318 (76.8%)\t0.64 "
    "(0.52-0.80)",
    "table of subgroups": "Relapse\tVelotide (n={x.n})\tPlacebo (n={x.m})\tRR (95% CI)\nWomen\t{s.a} ({s.pa}%)\t{s.b} "
    "({s.pb}%)\t{s.rr} ({s.rl}-{s.ru})\nMen\t{t.a} ({t.pa}%)\t{t.b} ({t.pb}%)\t{t.rr} ({t.rl}-{t.ru})",
    "table with a footnote": "Outcome\tVelotide\tPlacebo\tRR (95% CI)*\nRelapse\t{x.a}/{x.n}\t{x.b}/{x.m}\t0.71 "
    "(0.57-0.88)\n*Adjusted for centre.",
    "table of hazards": "Outcome\tVelotide\tPlacebo\tHR (95% CI)\tP\nRelapse\t{x.a}/{x.n}\t{x.b}/{x.m}\t0.75 "
    "(0.58-0.97)\t0.03",
    "table with interaction": "Subgroup\tVelotide\tPlacebo\tRR (95% CI)\tInteraction P\nWomen\t{s.a}/{s.n}\t"
    "{s.b}/{s.m}\t{s.rr} ({s.rl}-{s.ru})\t0.21",
    "table of two outcomes": "Arm\tRelapse\tDeath\tRR (95% CI)\nVelotide\t{x.a}/{x.n}\t{y.a}/{y.n}\t{x.rr} "
    "({x.rl}-{x.ru})\nPlacebo\t{x.b}/{x.m}\t{y.b}/{y.m}\tReference",
    "two outcomes in one bracket": "Velotide reduced relapse ({x.a}/{x.n} vs {x.b}/{x.m}) and death (RR {y.rr}; 95% "
    "CI, {y.rl} to {y.ru}).",
    "another outcome, no comma": "Rash was seen in {y.a}/{y.n} vs {y.b}/{y.m} despite fewer relapses (RR " + RR + ").",
    "a subgroup named afterwards": MAIN + " (RR {s.rr} [{s.rl}-{s.ru}] in women).",
    "per protocol": MAIN + " (per-protocol RR 0.58; 95% CI, 0.46 to 0.74).",
    "one-sided": MAIN + " (RR {x.rr}; 95% CI, {x.rl} to {x.ru}). Death: {y.a}/{y.n} vs {y.b}/{y.m} (one-sided "
    "P=0.006).",
    "two levels": MAIN + " (RR 0.64; 97.5% CI, 0.50 to 0.82).",
    "credible limits": MAIN + " (OR 0.56, 95% credible interval 0.42 to 0.75).",
    "difference in days": "Discharge was reached by {g.a}/{g.n} vs {g.b}/{g.m} at a median of 6 vs 8 days (P=0.30).",
    "mean difference": "Responders were {x.a}/{x.n} vs {x.b}/{x.m} (mean difference in score, -2.1; 95% CI, -3.9 to "
    "-0.3; P=0.02).",
    "reduction in words": MAIN + ", a 36% relative reduction (95% CI, 20 to 48; P<0.001).",
    "reduction and nnt": MAIN + " (absolute risk reduction {x.arr}%, 95% CI {r.dl}% to {r.du}%; NNT {x.nnt}, 95% CI 5 "
    "to 15).",
    "efficacy, placebo first": "There were {x.b} cases among {x.m} placebo recipients and {x.a} among {x.n} vaccinees "
    "(vaccine efficacy {x.ve}%).",
    "attack rates": "The attack rate was {x.wb}% ({x.b}/{x.m}) among unvaccinated pupils and {x.wa}% ({x.a}/{x.n}) "
    "among vaccinated pupils (RR = {r.rr}; 95% CI = {r.rl}–{r.ru}).",
    "placebo on both sides": "Relapse occurred in {x.b} of {x.m} given aspirin plus placebo and {x.a} of {x.n} given "
    "aspirin plus velotide (RR " + RR + ").",
    "added to usual care": "Relapse occurred in {x.a} of {x.n} given velotide plus usual care and {x.b} of {x.m} given "
    "aspirin (RR " + RR + ").",
    "names before counts": "Relapse was seen with velotide in {x.a}/{x.n}, with placebo in {x.b}/{x.m} (RR " + RR
    + ").",
    "names before counts, with and": "In the velotide group {x.a}/{x.n} relapsed and in the placebo group {x.b}/{x.m} "
    "did (RR " + RR + ").",
    "a part of a part": "Of those given placebo, {x.b} of {x.m} relapsed, and {y.b} of the {x.b} died (RR {r.rr}; 95% "
    "CI, {r.rl} to {r.ru}).",
    "before and after": "In the treated group, pain fell from 148/410 at entry to 96/414 (P=0.002 vs placebo).",
    "safety totals": SIZES + "Rash occurred in 22 (5.4%) vs 41 (10.1%) (RR 0.53; 95% CI, 0.32 to 0.88).",
    "zero cell": "No patient died with velotide (0/120) vs 6/118 (5.1%) with placebo (RR 0.08, 95% CI 0.00 to 1.33).",
    "a half": "Rash occurred in 1 of 8 (13%) vs 3 of 8 (37%) (P=0.57). In all, 1 of 400 (<1%) died.",
    "a share of the part": "Of 414 treated, 96 of 148 relapses (23.2% of patients) came early, as did 30 of 60 in the "
    "first year (7.2%).",
    "events and people": "There were 96 falls in 60 of 414 patients (0.23 per patient) vs 148 in 90 of 410 (P=0.04).",
    "hazard per unit": "Risk rose with age (HR 1.01; 95% CI 1.00-1.01; P<0.001) and dose (HR 1.00, 1.00-1.00; P=0.03).",
    "hazard, sparse": "Bleeding was rare (HR 0.14; 95% CI, 0.02 to 1.16; P=0.03; aOR 5.2, 95% CI 1.1-49.0).",
    "hazard for interaction": "The effect was the same in men (HR 0.70; 95% CI 0.55-0.89; P = 0.81 for interaction).",
    "hazard, interaction before": "There was no interaction with sex (men, HR 0.70; 95% CI 0.55-0.89; P = 0.81).",
    "hazard as a reduction": "The adjusted absolute risk reduction was 4.1% (95% CI, -7.0 to -1.2).",
    "table of cases and controls": "Exposure\tControls (n={x.n})\tCases (n={x.m})\tOR (95% CI)\taOR (95% CI)\n"
    "Raw milk\t{x.a} ({x.pa}%)\t{x.b} ({x.pb}%)\t{r.o} ({r.ol}-{r.ou})\t1.70 (1.21-2.39)",
    "table of an outbreak": "Food\tIll\tTotal\tAR%\tIll\tTotal\tAR%\tRR (95% CI)\n"
    "Salad\t{x.b}\t{x.m}\t{x.pb}\t{x.a}\t{x.n}\t{x.pa}\t{r.rr} ({r.rl}-{r.ru})",
    "table of the ill and the well": "Exposure\tIll (n=244)\tWell (n=580)\tRR (95% CI)\nSalad\t96 (39.3%)\t318 "
    "(54.8%)\t0.64 (0.52-0.80)",
    "table with everyone": "\tAll (n=824)\tVelotide (n={x.n})\tPlacebo (n={x.m})\tP\nRelapse, n (%)\t244 (29.6)\t"
    "{x.a} ({x.pa})\t{x.b} ({x.pb})\t{x.bare}",
    "table of rates": "Outcome\tVelotide\tPlacebo\tRate ratio (95% CI)\nno./person-years (rate per 1000)\n"
    "Relapse\t96/4140 (23.2)\t148/4100 (36.1)\t0.64 (0.50-0.83)",
    "two tables": "Outcome\tPlacebo (n={x.m})\tVelotide (n={x.n})\tRR (95% CI)\nRelapse\t{x.b} ({x.pb}%)\t{x.a} "
    "({x.pa}%)\t{x.rr} ({x.rl}-{x.ru})\n\nWomen\tVelotide\tPlacebo\nRelapse\t{s.a}/{s.n}\t{s.b}/{s.m}\t{s.rr} "
    "({s.rl}-{s.ru})",
    "italian thousands": "I decessi sono stati 1204/10 250 (11.7%) contro 1391/10 198 (13.6%) (RR 0.86; IC 95% "
    "0.80-0.93).",
    "italian sizes": "Sono stati assegnati {x.n} pazienti a velotide e {x.m} a placebo. Le recidive sono state {x.a} "
    "({x.pa}%) vs {x.b} ({x.pb}%) (OR {x.o}, IC 95% {x.ol}-{x.ou}; p{x.p}).",
    "hours": "Pain eased in {g.a}/{g.n} given velotide and {g.b}/{g.m} given placebo within two hours (time to relief, "
    "P=0.20).",
    "two times": "Relapse was {y.a}/{y.n} vs {y.b}/{y.m} at 30 days and stayed lower at one year (RR " + RR + ").",
    "a composite": "The composite, driven by deaths ({y.a}/{y.n} vs {y.b}/{y.m}), was reduced (RR " + RR + ").",
    "a composite, no commas": "Fewer deaths ({y.a}/{y.n} vs {y.b}/{y.m}) led to a fall in the composite (RR " + RR
    + ").",
    "two subgroups of one arm": "Velotide worked in women ({s.a}/{s.n} relapsed) and men ({t.a}/{t.n}) given it (RR "
    + RR + ").",
    "responders": "Women responded better than men ({s.a}/{s.n} vs {t.a}/{t.n} relapses on velotide; P=0.02 for "
    "interaction).",
    "completers": "Among those who completed the trial (390/414 vs 371/410), relapse fell (RR 0.66, 0.52-0.83).",
    "claim, then completers": "Velotide reduced relapse (RR 0.66, 0.52-0.83) in completers (390/414 vs 371/410).",
    "a ratio of doses": "Patients took 5/10 mg or 10/20 mg; 1 of 3 centres closed and 2 of 5 wards (OR 1.40, "
    "1.02-1.92).",
    "risk in words": "The risk of relapse was 23.2% of 414 with velotide vs 36.1% of 410 with placebo (RR " + RR + ").",
    "kaplan-meier shares": "Death occurred in 96 of 414 (2-year rate, 25.1%) vs 148 of 410 (39.0%) (HR 0.60, "
    "0.46-0.78).",
    "kaplan-meier difference": "At 2 years, death had occurred in 96 patients (25.1%) vs 148 (39.0%) (difference, "
    "-13.9 percentage points; 95% CI, -20.6 to -7.2).",
    "nnt over time": MAIN + " (HR 0.60, 95% CI 0.46-0.78; NNT 12 over one year).",
    "several p": "Relapse ({x.a}/{x.n} vs {x.b}/{x.m}) and death ({y.a}/{y.n} vs {y.b}/{y.m}) fell (P<0.001 and "
    "P=0.011).",
    "claims in turn": "Relapse and death were rarer (RR {x.rr}; {x.a}/{x.n} vs {x.b}/{x.m} and RR {y.rr}; "
    "{y.a}/{y.n} vs "
    "{y.b}/{y.m}).",
    "withdrawal": "After withdrawal, {x.b} of {x.m} switched to placebo and {x.a} of {x.n} kept on velotide relapsed "
    "(risk with placebo: RR {r.rr}, 95% CI {r.rl}-{r.ru}).",
    "table of differences": "Outcome\tVelotide\tPlacebo\tDifference, % (95% CI)\tP\nRelapse\t{x.a}/{x.n} ({x.pa})\t"
    "{x.b}/{x.m} ({x.pb})\t{x.d} ({x.dl} to {x.du})\t{x.bare}\nDays, median (IQR)\t6 (4-9)\t8 (5-11)\t-2 (-3 to "
    "-1)\t0.01",
    "table of two arms and a model": "\tVelotide\tPlacebo\tModel 2 OR (95% "
    "CI)\nRelapse\t{x.a}/{x.n}\t{x.b}/{x.m}\t0.66 "
    "(0.48-0.91)",
    "table with a legend": "\tVelotide\tPlacebo\tP\nRelapse\t{x.a}/{x.n}\t{x.b}/{x.m}\t0.04\nP values are "
    "Holm-corrected.",
    "italian subgroup": "Le recidive sono state {x.a}/{x.n} contro {x.b}/{x.m} con un beneficio netto nelle donne (RR "
    "{s.rr}; IC 95% {s.rl}-{s.ru}).",
    "italian adjusted": "La recidiva è stata del {x.pa}% ({x.a}/{x.n}) contro il {x.pb}% ({x.b}/{x.m}) (OR corretto "
    "per età 0.61; IC 95% 0.44-0.85).",
    "italian respectively": "Nei gruppi placebo e velotide le recidive sono state rispettivamente {x.b}/{x.m} e "
    "{x.a}/{x.n} (RR {x.rr}; IC 95% {x.rl}-{x.ru}).",
}  # fmt: skip


def judged(text):
    return list(findings_of(check(text=text)).parts.values())


def verdicts(text):
    """Of the claims, leaving out percentages."""
    return [part.verdict for part in judged(text) if part.claim.measure != "percentage"]


def accused(text):
    return [part.claim for part in judged(text) if part.fails or part.has_note("claim_inconsistent")]


RIGHT, REVERSED = figures(96, 414, 148, 410), figures(148, 410, 96, 414)
ERRORS = {
    "ratio": ("wrong", {"rr": "0.74", "o": "0.63"}),
    "limit": ("wrong", {"ru": "0.91", "ou": "0.84"}),
    "percentage": ("wrong", {"pa": "28.2", "wa": 28}),
    "measure": (
        "other-measure",
        {"rr": RIGHT.o, "rl": RIGHT.ol, "ru": RIGHT.ou, "o": RIGHT.rr, "ol": RIGHT.rl, "ou": RIGHT.ru},
    ),
    "swap": ("swapped", {key: getattr(REVERSED, key) for key in ("rr", "rl", "ru", "o", "ol", "ou")}),
}
# These texts leave room for another reading, or have no such figure.
EXCUSED = {
    "percentage": (
        "jama sizes",
        "sizes earlier",
        "claim first",
        "mmwr",
        "tabs",
        "spaces",
        "lancet table",
        "italian table",
    ),
    "swap": (
        "mmwr",
        "control first",
        "control before its count",
        "claim first",
        "respectively",
        "respectively, control first",
        "bars",
    ),
}
WITHOUT_RESULTS = ("nested percentages", "trend", "table of means")


@pytest.mark.parametrize("name", CLEAR)
def test_a_clear_text_holds(name):
    parts = [part for part in judged(written(name)) if not part.claim.adjusted]
    assert {part.verdict for part in parts} == {"holds"}
    assert (96, 414, 148, 410) in [part.groups for part in parts]


@pytest.mark.parametrize("name", [name for name in TRICKY if name not in WITHOUT_RESULTS])
def test_a_correct_text_is_not_accused(name):
    assert accused(written(name)) == []


@pytest.mark.parametrize("name", ["lancet", "lancet brackets", "respectively", "bmj v", "colons", "thousands"])
@pytest.mark.parametrize("width", [24, 31, 47])
def test_wrapped_prose_is_not_taken_for_a_table(name, width):
    assert [part.verdict for part in judged(textwrap.fill(written(name), width))] == ["holds"] * 3


@pytest.mark.parametrize("name", WITHOUT_RESULTS)
def test_other_numbers_are_not_taken_for_results(name):
    with pytest.raises(InputError, match="No result was found"):
        check(text=written(name))


@pytest.mark.parametrize(
    ("name", "error"), [(name, error) for error in ERRORS for name in CLEAR if name not in EXCUSED.get(error, ())]
)
def test_a_planted_error_is_caught(name, error):
    verdict, planted = ERRORS[error]
    text = written(name, **planted)
    assert text != written(name)
    assert verdict in [part.verdict for part in judged(text)]


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("later nnt", ["holds"] * 3),
        ("three arms", ["holds"] * 2),
        ("three arms in turn", ["holds"] * 2),
        ("subgroups", ["holds"] * 3 + ["cannot-check"]),
        ("thousands", ["holds"]),
        ("level in the methods", ["holds"]),
        ("cochrane", ["cannot-check"]),
        ("another p", ["cannot-check"]),
    ],
)
def test_a_loose_claim_holds_if_some_counts_give_it(name, expected):
    assert verdicts(written(name)) == expected


def test_a_loose_claim_is_not_tied_to_unrelated_counts():
    last = judged(written("two outcomes") + " The number needed to treat was 55.")[-1]
    assert (last.verdict, last.groups) == ("cannot-check", None)


@pytest.mark.parametrize(
    "text",
    [
        "Median pain score was 3/10 with drug vs 5/10 with placebo (p=0.002).",
        "Il dolore mediano era 3/10 con il farmaco contro 5/10 con placebo (p=0,002).",
        "Pain was 3 out of 10 with drug vs 5 out of 10 with placebo (p=0.002).",
        "Median visual acuity improved to 20/40 with drug vs 20/60 with placebo (p=0.002).",
        "Outcome\tDrug\tPlacebo\tp\nMMSE score\t26/30\t23/30\t0.002",
        *(
            f"Recidiva in 40/200 contro 60/200 con placebo (RR 0,64; IC 95% 0,45-0,91, {words} età e sesso)."
            for words in ("al netto di", "tenendo conto di", "a parità di", "controllando per")
        ),
    ],
)
def test_marks_on_a_scale_and_adjusted_ratios_are_not_accused(text):
    assert verdicts(text) == ["cannot-check"]


@pytest.mark.parametrize("sizes", [(612, 608), (608, 612)])
def test_groups_of_nearly_one_size_take_their_own(sizes):
    x = figures(31, sizes[0], 45, sizes[1])
    text = (
        f"We assigned adults to zelumab (n={x.n}) or placebo (n={x.m}). Death occurred in 31 ({x.pa}%) and 45 "
        f"({x.pb}%) patients, respectively (RR {x.rr}, 95% CI {x.rl}-{x.ru})."
    )
    assert [(part.verdict, part.groups) for part in judged(text)] == [("holds", (31, x.n, 45, x.m))]


def test_a_claim_that_may_be_modelled_shows_what_the_counts_give():
    part = judged("Cancer occurred in 12/612 vs 15/608 (p=0.04). We used Cox regression.")[0]
    assert part.verdict == "cannot-check"
    assert part.tests["association"].p == pytest.approx(0.548, abs=1e-3)


def test_a_loose_p_value_does_not_hold_by_chance():
    assert verdicts(written("plain") + "Stays were shorter (P<0.001).") == ["holds", "cannot-check"]


def test_one_wrong_limit_is_not_put_down_to_adjustment():
    result = check(text=written("methods mention a model", ru="0.91"))
    assert "but the upper limit does not" in words(result)
    assert "may be adjusted" not in words(result)


@pytest.mark.parametrize(
    ("text", "outcome"),
    [
        ("The hazard ratio for stroke was 0.70 (95% CI 0.52 to 0.94).", "stroke"),
        ("The hazard ratio was 0.70 (95% CI 0.52 to 0.94).", ""),
        (written("nejm"), "Relapse"),
        (written("italian"), "La recidiva"),
    ],
)
def test_the_outcome_is_named(text, outcome):
    assert judged(text)[-1].outcome == outcome


def test_a_claim_is_marked_where_it_was_pasted():
    text = written("wrapped with spaces")
    assert text[slice(*judged(text)[-1].span)] == "relative \r\nrisk, 0.64; 95% CI, \r\n0.52 to 0.80"


@pytest.mark.parametrize("claim", ["HR 0.70 (0.52-0.94)", "aOR 0.61 (0.44-0.85)", "adjusted RR 0.71"])
def test_a_modelled_claim_does_not_stop_the_others(claim, command):
    parts = check(claims=[claim, "RR 0.64", "RR 0.74"], exposed=(96, 414), unexposed=(148, 410)).parts
    assert [part.verdict for part in parts.values()] == ["cannot-check", "holds", "wrong"]
    line = f'check --exposed 96/414 --unexposed 148/410 --claim "{claim}" --claim'
    assert [command(line, other).status for other in ("RR 0.64", "RR 0.74")] == [0, 1]
    assert command("check --claim", claim).status == 0


@pytest.mark.parametrize(
    ("given", "fault"),
    [
        ({"text": written("plain").ljust(50_001)}, "at most 50,000 characters"),
        ({"text": "P = 0.5. " * 301}, "the most is 300"),
        ({"text": "Nothing was counted."}, "No result was found"),
        ({"text": written("plain"), "claims": ["RR 0.64"]}, "not both"),
    ],
)
def test_refusals(given, fault):
    with pytest.raises(InputError, match=fault):
        check(**given)


def test_the_longest_text_is_read():
    assert verdicts(written("plain").ljust(50_000)) == ["holds"]


FIGURES = st.sampled_from(["0", "1", "0.0", "0.5", "-3", "1,5", "100", "414", "1 391", "0.001", "999999999999"])
PIECES = st.sampled_from(
    [
        *("{}/{} vs {}/{} ", "{} ({}%) of {} ", "{}% of {} ", "{} ({}%) and {} ({}%) ", "placebo ", "(n={})", ". "),
        *("(RR {}; {}% CI {} to {}) ", "(HR {} [{}-{}], p={}) ", "NNT {} ({}-{}) ", "ARR {}% ", "OR {} ", "P<{} "),
        *("\n\tA (n={})\tB (n={})\tRR\tP\n", "\nx\t{} ({}%)\t{}/{}\t{} ({}-{})\t{}\n", "-\n", "respectively "),
    ]
)
PHRASES = st.builds(lambda piece, numbers: piece.format(*numbers), PIECES, st.lists(FIGURES, min_size=8, max_size=8))


@given(st.lists(PHRASES | st.text(max_size=8), max_size=8).map("".join))
def test_any_text_gives_a_result_or_a_refusal(text):
    with suppress(InputError):
        result = check(text=text)
        assert str(result)
        assert result.to_dict()


@given(
    st.sampled_from(list(CLEAR)), st.integers(5, 200), st.integers(250, 999), st.integers(5, 200), st.integers(250, 999)
)
def test_a_correct_abstract_is_never_accused(name, a, n, b, m):
    assume(a * m != b * n)
    assert accused(written(name, a, n, b, m)) == []
