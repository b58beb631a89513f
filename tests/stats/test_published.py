"""Published values, to the digits printed."""

import pytest
from support import case

PUBLISHED = [
    # Fagerland, Lydersen & Laake, Statistical Analysis of Contingency Tables (2017), example data
    case("risk_difference", 7, 34, 1, 34, method="wald").gives(
        {"value": "0.1765", "lower": "0.0292", "upper": "0.3238"}
    ),
    case("risk_difference", 7, 34, 1, 34, method="agresti-caffo").gives(
        {"value": "0.1765", "lower": "0.0116", "upper": "0.3217"}
    ),
    case("risk_difference", 7, 34, 1, 34, method="newcombe").gives(
        {"value": "0.1765", "lower": "0.0189", "upper": "0.3404"}
    ),
    case("risk_difference", 7, 34, 1, 34, method="mee").gives(
        {"value": "0.1765", "lower": "0.0284", "upper": "0.3439"}
    ),
    case("risk_difference", 0, 16, 15, 72, method="score").gives(
        {"value": "-0.2083", "lower": "-0.3164", "upper": "-0.0056"}
    ),
    case("risk_ratio", 7, 34, 1, 34, method="wald").gives({"value": "7.0000", "lower": "0.9096", "upper": "53.8695"}),
    case("risk_ratio", 7, 34, 1, 34, method="koopman").gives(
        {"value": "7.0000", "lower": "1.2209", "upper": "42.5757"}
    ),
    case("risk_ratio", 7, 34, 1, 34, method="score").gives({"value": "7.0000", "lower": "1.2086", "upper": "43.0330"}),
    case("odds_ratio", 9, 13, 4, 14, method="mid-p").gives({"value": "5.6250", "lower": "1.0226", "upper": "31.5025"}),
    case("odds_ratio", 9, 13, 4, 14, method="score").gives({"value": "5.6250", "lower": "1.0934", "upper": "28.9419"}),
    case("odds_ratio", 3, 4, 1, 4, method="mid-p").gives({"value": "9.0000", "lower": "0.3101", "upper": "308.5568"}),
    case("odds_ratio", 0, 16, 15, 72, method="gart").gives({"value": "0.0000", "lower": "0.0064", "upper": "1.9804"}),
    case("odds_ratio", 0, 16, 15, 72, method="cornfield").gives(
        {"value": "0.0000", "lower": "0.0000", "upper": "0.9532"}
    ),
    case("independence_test", 0, 16, 15, 72, method="fisher").gives({"p": "0.06287"}),
    case("independence_test", 3, 4, 1, 4, method="pearson").gives({"statistic": "2.000", "p": "0.15730"}),
    case("independence_test", 3, 4, 1, 4, method="yates").gives({"statistic": "0.500", "p": "0.47950"}),
    # Newcombe RG. Stat Med 1998;17:857-872 (single proportion)
    case("proportion", 15, 148, method="score").gives({"lower": "0.0624", "upper": "0.1605"}),
    case("proportion", 0, 20, method="score").gives({"lower": "0", "upper": "0.1611"}),
    case("proportion", 1, 29, method="score").gives({"lower": "0.0061", "upper": "0.1718"}),
    case("proportion", 15, 148, method="exact").gives({"lower": "0.0578", "upper": "0.1617"}),
    case("proportion", 0, 20, method="exact").gives({"lower": "0", "upper": "0.1684"}),
    case("proportion", 1, 29, method="exact").gives({"lower": "0.0009", "upper": "0.1776"}),
    case("proportion", 15, 148, method="mid-p").gives({"lower": "0.0601", "upper": "0.1581"}),
    case("proportion", 0, 20, method="mid-p").gives({"lower": "0", "upper": "0.1391"}),
    case("proportion", 1, 29, method="mid-p").gives({"lower": "0.0017", "upper": "0.1585"}),
    # Newcombe RG. Stat Med 1998;17:873-890, Table II
    case("risk_difference", 5, 56, 0, 29, method="score").gives({"lower": "-0.0326", "upper": "0.1933"}),
    case("risk_difference", 5, 56, 0, 29, method="mee").gives({"lower": "-0.0313", "upper": "0.1926"}),
    case("risk_difference", 5, 56, 0, 29, method="newcombe").gives({"lower": "-0.0381", "upper": "0.1926"}),
    case("risk_difference", 56, 70, 48, 80, method="newcombe").gives({"lower": "0.0524", "upper": "0.3339"}),
    case("risk_difference", 9, 10, 3, 10, method="newcombe").gives({"lower": "0.1705", "upper": "0.8090"}),
    case("risk_difference", 6, 7, 2, 7, method="newcombe").gives({"lower": "0.0582", "upper": "0.8062"}),
    case("risk_difference", 0, 10, 0, 20, method="newcombe").gives({"lower": "-0.1611", "upper": "0.2775"}),
    case("risk_difference", 0, 10, 0, 10, method="newcombe").gives({"lower": "-0.2775", "upper": "0.2775"}),
    case("risk_difference", 10, 10, 0, 20, method="newcombe").gives({"lower": "0.6791", "upper": "1.0"}),
    # Sullivan KM. OpenEpi documentation, Two by Two Tables
    case("risk_ratio", 205, 294, 129, 215, method="wald").gives({"value": "1.16", "lower": "1.02"}),
    case("risk_difference", 205, 294, 129, 215, method="wald").gives(
        {"value": ".097", "lower": ".013", "upper": ".181"}
    ),
    case("odds_ratio", 205, 294, 129, 215, method="wald").gives({"value": "1.54", "lower": "1.06"}),
    case("independence_test", 205, 294, 129, 215, method="pearson").gives({"statistic": "5.20903", "p": ".022"}),
    case("independence_test", 205, 294, 129, 215, method="score").gives({"statistic": "5.19879", "p": ".023"}),
    # The closed-form methods, from their formulas
    case("risk_difference", 7, 34, 1, 34, method="agresti-caffo").gives(
        {"value": 0.176470588, "lower": 0.0116116701, "upper": 0.321721663}
    ),
    case("risk_difference", 7, 34, 1, 34, method="wald").gives(
        {"value": 0.176470588, "lower": 0.0291694161, "upper": 0.32377176}
    ),
    case("risk_ratio", 7, 34, 1, 34, method="wald").gives({"value": 7.0, "lower": 0.909605512, "upper": 53.8695065}),
    case("odds_ratio", 7, 34, 1, 34, method="wald").gives(
        {"value": 8.55555556, "lower": 0.990490282, "upper": 73.9003019}
    ),
    case("odds_ratio", 7, 34, 1, 34, method="gart").gives(
        {"value": 8.55555556, "lower": 0.982796051, "upper": 37.7485985}
    ),
    case("odds_ratio", 7, 34, 1, 34, method="test-based").gives(
        {"value": 8.55555556, "lower": 1.30962469, "upper": 55.8919906}
    ),
    case("odds_ratio", 7, 34, 1, 34, method="test-based-corrected").gives(
        {"value": 8.55555556, "lower": 0.899759791, "upper": 81.3523027}
    ),
    case("independence_test", 7, 34, 1, 34, method="yates").gives({"p": 0.059845299, "statistic": 3.54166667}),
    case("independence_test", 7, 34, 1, 34, method="mh-corrected").gives({"p": 0.0617561267, "statistic": 3.48958333}),
    case("independence_test", 7, 34, 1, 34, method="wald").gives({"p": 0.0510239698, "statistic": 1.95127812}),
    case("proportion", 7, 34, method="wald").gives({"value": 0.205882353, "lower": 0.0699694722, "upper": 0.341795234}),
    case("rate", 7, 85.0, method="wald").gives({"value": 0.0823529412, "lower": 0.0392604408, "upper": 0.172744034}),
    case("rate_ratio", 7, 85.0, 1, 136.0, method="wald").gives(
        {"value": 11.2, "lower": 1.37798756, "upper": 91.0313008}
    ),
    case("proportion", 7, 34, method="agresti-coull").gives(
        {"value": 0.205882353, "lower": 0.100500843, "upper": 0.370978307}
    ),
    case("rate_difference", 7, 85.0, 1, 136.0, method="wald").gives(
        {"value": 0.075, "lower": 0.0123141169, "upper": 0.137685883}
    ),
]


@pytest.mark.parametrize("example", PUBLISHED, ids=repr)
def test_published(example):
    example.check()
