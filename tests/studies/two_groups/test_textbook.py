"""Worked examples from epidemiology teaching, and edge tables whose score equations were solved independently."""

import pytest
from support import case

EXAMPLES = {
    "infant death by marital status": case("cohort", exposed=(16712, 1213854), unexposed=(18784, 2897205)).gives(
        {"risk_ratio/value": "2.12", "odds_ratio/value": "2.14", "risk_difference/value": "0.0073"}
    ),
    "infant death by birthweight": case("cohort", cells=[[21054, 271269], [14442, 3804294]]).gives(
        {"risk_ratio/value": "19.0", "odds_ratio/value": "20.4", "risk_difference/value": "0.068"}
    ),
    # Taught with 'chi-squared p = 0.08', which is Fisher's.
    "low Apgar score by fetal growth": case("cohort", exposed=(2, 16), unexposed=(33, 91), ci="wald").gives(
        {
            "risk_ratio/value": "0.345",
            "risk_ratio/lower": 0.0916488906,
            "risk_ratio/upper": "1.296",
            "tests/association/p": "0.0617",
        }
    ),
    "low Apgar score, Fisher's test": case("cohort", exposed=(2, 16), unexposed=(33, 91), ci="exact").gives(
        {"tests/association/p": "0.08"}
    ),
    "dental erosion in swimmers": case("case_control", cells=[[32, 118], [17, 127]], ci="wald").gives(
        {
            "odds_ratio/value": "2.026",
            "odds_ratio/lower": "1.069",
            "odds_ratio/upper": "3.840",
            "tests/association/p": "0.03",
        }
    ),
    # Taught with the upper limit 3.04, from rounded steps.
    "oesophageal cancer and alcohol": case("case_control", cases=(328, 435), controls=(258, 451), ci="wald").gives(
        {
            "odds_ratio/value": "2.29",
            "odds_ratio/lower": "1.72",
            "odds_ratio/upper": 3.05561475,
            "tests/association/statistic": "32.74",
            "table/exposed_cases": 328,
            "table/exposed_noncases": 258,
            "table/unexposed_cases": 107,
            "table/unexposed_noncases": 193,
            "population_attributable_fraction/value": 0.425203978,
        }
    ),
    # Taught as '0.04%'; it is 4%.
    "infection after appendectomy": case("cohort", exposed=(53, 1000), unexposed=(13, 1000)).gives(
        {"risk_difference/value": 0.04, "nnt/value": -25.0}
    ),
    "bacteriuria and the pill": case("cohort", exposed=(27, 482), unexposed=(77, 1908)).gives(
        {
            "risk_difference/value": "0.01566",
            "attributable_fraction/value": "0.2796",
            "population_attributable_risk/value": 0.00315825022,
            "population_attributable_fraction/value": 0.0725790195,
        }
    ),
    "bacteriuria where half are exposed": case(
        "cohort", exposed=(27, 482), unexposed=(77, 1908), exposure_prevalence=0.5
    ).gives(
        {"population_attributable_risk/value": 0.00783010169, "population_attributable_fraction/value": 0.162495769}
    ),
    "bacteriuria as a survey": case("cross_sectional", exposed=(27, 482), unexposed=(77, 1908)).gives(
        {
            "prevalence/value": 0.0435146444,
            "prevalence_ratio/value": 1.38804764,
            "prevalence_difference/value": 0.0156602034,
        }
    ),
    "infarction and the pill": case("cohort", exposed=(23, 327), unexposed=(133, 2949), ci="wald").gives(
        {"risk_ratio/value": "1.56", "risk_ratio/lower": "1.02", "risk_ratio/upper": "2.39"}
    ),
    "stroke and smoking": case("person_time", exposed=(139, 280141), unexposed=(70, 395593), ci="wald").gives(
        {"rate_ratio/value": "2.8", "rate_ratio/lower": "2.10", "rate_ratio/upper": "3.74"}
    ),
    # The 19 events are what the printed rate of 2.8 implies.
    "embolism and television": case("person_time", exposed=(13, 157922), unexposed=(19, 678199), per=100000).gives(
        {
            "rate_exposed/value": "8.2",
            "rate_unexposed/value": "2.8",
            "rate_difference/value": "5.4",
            "nnt/value": -18414.9367,
        }
    ),
    "lung cancer rates": case("person_time", exposed=48.33, unexposed=4.49, per=100000).gives(
        {"rate_ratio/value": "10.8", "rate_difference/value": "43.84"}
    ),
    "cardiovascular rates": case("person_time", exposed=294.67, unexposed=169.54, per=100000).gives(
        {"rate_ratio/value": "1.7", "rate_difference/value": "125.13"}
    ),
    "hydroxychloroquine": case("trial", treated=(49, 414), control=(58, 407), ci="wald").gives(
        {
            "risk_difference/value": "-0.024",
            "risk_difference/lower": "-0.070",
            "risk_difference/upper": "0.022",
            "nnt/value": "41.4",
            "nnt/lower": "14.2",
            "nnt/upper": "-45.6",
            "nnt/through_infinity": True,
        }
    ),
    "hydroxychloroquine, Fisher's test": case("trial", treated=(49, 414), control=(58, 407), ci="exact").gives(
        {"tests/association/p": "0.35"}
    ),
    "a hypothetical trial": case("trial", treated=(5, 100), control=(15, 100), ci="wald").gives(
        {
            "absolute_risk_reduction/value": "0.10",
            "absolute_risk_reduction/lower": "0.018",
            "absolute_risk_reduction/upper": "0.182",
            "nnt/value": 10.0,
            "nnt/lower": "5.49",
            "nnt/upper": "55.5",
            "nnt/through_infinity": False,
        }
    ),
    "streptomycin survival": case("trial", treated=0.93, control=0.73, event_is="good").gives(
        {"nnt/value": 5.0, "risk_difference/value": 0.2}
    ),
    "hip replacement: re-operation": case("trial", treated=(12, 229), control=(90, 226)).gives(
        {
            "risk_ratio/value": "0.13",
            "relative_risk_reduction/value": "0.87",
            "absolute_risk_reduction/value": "0.346",
            "nnt/value": "3",
            "odds_ratio/value": "0.08",
        }
    ),
    "hip replacement: transfusion": case("trial", treated=(44, 223), control=(4, 223)).gives(
        {"risk_ratio/value": "11.00", "risk_difference/value": "0.179", "nnt/value": "-6"}
    ),
    # Taught as NNT 91, from 2.5% and 1.4%.
    "zoledronate": case("trial", treated=(52, 3875), control=(88, 3681)).gives(
        {"risk_ratio/value": "0.56", "relative_risk_reduction/value": "0.44", "nnt/value": "95.35"}
    ),
    "nimodipine": case("trial", treated=0.218, control=0.33).gives(
        {
            "risk_ratio/value": "0.66",
            "relative_risk_reduction/value": "0.34",
            "absolute_risk_reduction/value": "0.112",
            "nnt/value": "9",
        }
    ),
    "shoulder dislocation": case("trial", treated=0.17, control=0.5).gives(
        {"absolute_risk_reduction/value": "0.33", "nnt/value": "3"}
    ),
    "aspirin after infarction": case("trial", treated=(804, 8587), control=(1016, 8600)).gives(
        {"risk_difference/value": "-0.025", "nnt/value": "40.8"}
    ),
    "oseltamivir: influenza": case("trial", treated=(3, 209), control=(26, 206)).gives(
        {
            "risk_ratio/value": "0.11",
            "relative_risk_reduction/value": "0.89",
            "absolute_risk_reduction/value": "0.112",
            "nnt/value": "9",
        }
    ),
    "oseltamivir: nausea": case("trial", treated=(27, 494), control=(12, 461)).gives(
        {"risk_ratio/value": "2.1", "risk_difference/value": "0.029", "nnt/value": "-35"}
    ),
    "default trial (10, 10, 0, 20)": case("trial", treated=(10, 10), control=(0, 20)).gives(
        {
            "risk_ratio/value": "inf",
            "risk_ratio/lower": 6.03281025,
            "risk_ratio/upper": "inf",
            "risk_difference/value": 1.0,
            "risk_difference/lower": 0.71561866,
            "risk_difference/upper": 1.0,
            "odds_ratio/value": "inf",
            "odds_ratio/lower": 50.7830511,
            "odds_ratio/upper": "inf",
            "tests/association/p": 7.23782987e-08,
            "nnt/lower": -1.39739229,
            "nnt/upper": -1.0,
            "nnt/through_infinity": False,
            "relative_risk_reduction/value": "-inf",
            "relative_risk_reduction/lower": "-inf",
            "relative_risk_reduction/upper": -5.03281025,
        }
    ),
    "default trial (0, 101, 0, 105)": case("trial", treated=(0, 101), control=(0, 105)).gives(
        {
            "risk_ratio/value": "nan",
            "risk_ratio/lower": 0.0,
            "risk_ratio/upper": "inf",
            "risk_difference/value": 0.0,
            "risk_difference/lower": -0.0354601381,
            "risk_difference/upper": 0.0368128015,
            "odds_ratio/value": "nan",
            "odds_ratio/lower": 0.0,
            "odds_ratio/upper": "inf",
            "tests/association/p": 1.0,
            "nnt/lower": 28.2006798,
            "nnt/upper": -27.1644634,
            "nnt/through_infinity": True,
            "relative_risk_reduction/value": "nan",
            "relative_risk_reduction/lower": "-inf",
            "relative_risk_reduction/upper": 1.0,
        }
    ),
    "default trial (3, 10, 2, 10)": case("trial", treated=(3, 10), control=(2, 10)).gives(
        {
            "risk_ratio/value": 1.5,
            "risk_ratio/lower": 0.349079075,
            "risk_ratio/upper": 6.75355554,
            "risk_difference/value": 0.1,
            "risk_difference/lower": -0.293598926,
            "risk_difference/upper": 0.46846159,
            "odds_ratio/value": 1.71428571,
            "odds_ratio/lower": 0.241241093,
            "odds_ratio/upper": 11.7801103,
            "tests/association/p": 0.614737693,
            "nnt/lower": 3.40600701,
            "nnt/upper": -2.13464673,
            "nnt/through_infinity": True,
            "relative_risk_reduction/value": -0.5,
            "relative_risk_reduction/lower": -5.75355554,
            "relative_risk_reduction/upper": 0.650920925,
        }
    ),
}


@pytest.mark.parametrize("name", EXAMPLES)
def test_textbook(name):
    EXAMPLES[name].check()
