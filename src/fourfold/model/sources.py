"""The bibliography. Methods cite it by key; a document's references are written from it."""

SOURCES = {
    "Aalen and Johansen 1978": (
        "Aalen OO, Johansen S. An empirical transition matrix for non-homogeneous Markov chains based on censored "
        "observations. Scandinavian Journal of Statistics 1978;5:141-150."
    ),
    "Agresti and Caffo 2000": (
        "Agresti A, Caffo B. Simple and effective confidence intervals for proportions and differences of proportions "
        "result from adding two successes and two failures. The American Statistician 2000;54:280-288."
    ),
    "Agresti and Coull 1998": (
        "Agresti A, Coull BA. Approximate is better than “exact” for interval estimation of binomial proportions. The "
        "American Statistician 1998;52:119-126."
    ),
    "Ahmad 2001": (
        "Ahmad OB, et al. Age standardization of rates: a new WHO standard. GPE Discussion Paper 31. World Health "
        "Organization; 2001."
    ),
    "Altman 1998": "Altman DG. Confidence intervals for the number needed to treat. BMJ 1998;317:1309-1312.",
    "Armitage 1955": "Armitage P. Tests for linear trends in proportions and frequencies. Biometrics 1955;11:375-386.",
    "Baptista and Pike 1977": (
        "Baptista J, Pike MC. Exact two-sided confidence limits for the odds ratio in a 2 × 2 table. Applied "
        "Statistics 1977;26:214-220."
    ),
    "Bell and McCaffrey 2002": (
        "Bell RM, McCaffrey DF. Bias reduction in standard errors for linear regression with multi-stage samples. "
        "Survey Methodology 2002;28:169-181."
    ),
    "Binder 1983": (
        "Binder DA. On the variances of asymptotically normal estimators from complex surveys. International "
        "Statistical Review 1983;51:279-292."
    ),
    "Bonett and Wright 2000": (
        "Bonett DG, Wright TA. Sample size requirements for estimating Pearson, Kendall and Spearman correlations. "
        "Psychometrika 2000;65:23-28."
    ),
    "Boschloo 1970": (
        "Boschloo RD. Raised conditional level of significance for the 2 × 2-table when testing the equality of two "
        "probabilities. Statistica Neerlandica 1970;24:1-9."
    ),
    "Breslow 1974": "Breslow N. Covariance analysis of censored survival data. Biometrics 1974;30:89-99.",
    "Breslow and Day 1980": (
        "Breslow NE, Day NE. Statistical Methods in Cancer Research, volume I: The Analysis of Case-Control Studies. "
        "IARC; 1980."
    ),
    "Breslow and Day 1987": (
        "Breslow NE, Day NE. Statistical Methods in Cancer Research, volume II: The Design and Analysis of Cohort "
        "Studies. IARC; 1987."
    ),
    "Brookmeyer and Crowley 1982": (
        "Brookmeyer R, Crowley J. A confidence interval for the median survival time. Biometrics 1982;38:29-41."
    ),
    "Bruzzi 1985": (
        "Bruzzi P, Green SB, Byar DP, et al. Estimating the population attributable risk for multiple risk factors "
        "using case-control data. American Journal of Epidemiology 1985;122:904-914."
    ),
    "Campbell 2007": (
        "Campbell I. Chi-squared and Fisher-Irwin tests of two-by-two tables with small sample recommendations. "
        "Statistics in Medicine 2007;26:3661-3675."
    ),
    "Chan and Zhang 1999": (
        "Chan ISF, Zhang Z. Test-based exact confidence intervals for the difference of two binomial proportions. "
        "Biometrics 1999;55:1202-1209."
    ),
    "Chinn 2000": (
        "Chinn S. A simple method for converting an odds ratio to effect size for use in meta-analysis. Statistics in "
        "Medicine 2000;19:3127-3131."
    ),
    "Chow 2008": (
        "Chow SC, Shao J, Wang H. Sample Size Calculations in Clinical Research. 2nd ed. Chapman & Hall; 2008."
    ),
    "Clopper and Pearson 1934": (
        "Clopper CJ, Pearson ES. The use of confidence or fiducial limits illustrated in the case of the binomial. "
        "Biometrika 1934;26:404-413."
    ),
    "Cochran 1977": "Cochran WG. Sampling Techniques. 3rd ed. Wiley; 1977.",
    "Cohen 1988": "Cohen J. Statistical Power Analysis for the Behavioral Sciences. 2nd ed. Erlbaum; 1988.",
    "Cornfield 1956": (
        "Cornfield J. A statistical problem arising from retrospective studies. Proceedings of the Third Berkeley "
        "Symposium on Mathematical Statistics and Probability 1956;4:135-148."
    ),
    "Cox 1958": (
        "Cox DR. The regression analysis of binary sequences. Journal of the Royal Statistical Society B "
        "1958;20:215-242."
    ),
    "DeLong 1988": (
        "DeLong ER, DeLong DM, Clarke-Pearson DL. Comparing the areas under two or more correlated receiver operating "
        "characteristic curves: a nonparametric approach. Biometrics 1988;44:837-845."
    ),
    "Doll 1966": "Doll R, Payne P, Waterhouse J. Cancer Incidence in Five Continents, volume I. UICC; 1966.",
    "Dupont 1988": "Dupont WD. Biometrics 1988;44:1157-1168.",
    "Efron 1977": (
        "Efron B. The efficiency of Cox's likelihood function for censored data. Journal of the American Statistical "
        "Association 1977;72:557-565."
    ),
    "Eurostat 2013": (
        "Eurostat. Revision of the European Standard Population: report of Eurostat's task force. European Union; 2013."
    ),
    "Farrington and Manning 1990": (
        "Farrington CP, Manning G. Test statistics and sample size formulae for comparative binomial trials with null "
        "hypothesis of non-zero risk difference or non-unity relative risk. Statistics in Medicine 1990;9:1447-1454."
    ),
    "Fay 1999": (
        "Fay MP. Approximate confidence intervals for rate ratios from directly standardized rates with sparse data. "
        "Communications in Statistics: Theory and Methods 1999;28:2141-2160."
    ),
    "Fay and Feuer 1997": (
        "Fay MP, Feuer EJ. Confidence intervals for directly standardized rates: a method based on the gamma "
        "distribution. Statistics in Medicine 1997;16:791-801."
    ),
    "Firth 1993": "Firth D. Bias reduction of maximum likelihood estimates. Biometrika 1993;80:27-38.",
    "Fisher 1921": (
        "Fisher RA. On the “probable error” of a coefficient of correlation deduced from a small sample. Metron "
        "1921;1:3-32."
    ),
    "Fisher 1935": (
        "Fisher RA. The logic of inductive inference. Journal of the Royal Statistical Society 1935;98:39-82."
    ),
    "Fleiss 2003": "Fleiss JL, Levin B, Paik MC. Statistical Methods for Rates and Proportions. 3rd ed. Wiley; 2003.",
    "Freeman and Halton 1951": (
        "Freeman GH, Halton JH. Note on an exact treatment of contingency, goodness of fit and other problems of "
        "significance. Biometrika 1951;38:141-149."
    ),
    "Gart 1966": (
        "Gart JJ. Alternative analyses of contingency tables. Journal of the Royal Statistical Society B "
        "1966;28:164-179."
    ),
    "Garwood 1936": "Garwood F. Fiducial limits for the Poisson distribution. Biometrika 1936;28:437-442.",
    "Grambsch and Therneau 1994": (
        "Grambsch PM, Therneau TM. Proportional hazards tests and diagnostics based on weighted residuals. Biometrika "
        "1994;81:515-526."
    ),
    "Greenland 2004": (
        "Greenland S. Model-based estimation of relative risks and other epidemiologic measures in studies of common "
        "outcomes and in case-control studies. American Journal of Epidemiology 2004;160:301-305."
    ),
    "Greenland and Robins 1985": (
        "Greenland S, Robins JM. Estimation of a common effect parameter from sparse follow-up data. Biometrics "
        "1985;41:55-68."
    ),
    "Haldane 1956": (
        "Haldane JBS. The estimation and significance of the logarithm of a ratio of frequencies. Annals of Human "
        "Genetics 1956;20:309-311."
    ),
    "Hanley and Lippman-Hand 1983": (
        "Hanley JA, Lippman-Hand A. If nothing goes wrong, is everything all right? Interpreting zero numerators. "
        "JAMA 1983;249:1743-1745."
    ),
    "Heinze and Schemper 2002": (
        "Heinze G, Schemper M. A solution to the problem of separation in logistic regression. Statistics in Medicine "
        "2002;21:2409-2419."
    ),
    "Hosmer and Lemeshow 1980": (
        "Hosmer DW, Lemeshow S. Goodness of fit tests for the multiple logistic regression model. Communications in "
        "Statistics: Theory and Methods 1980;9:1043-1069."
    ),
    "Irwin 1949": (
        "Irwin JO. The standard error of an estimate of expectation of life, with special reference to expectation of "
        "tumourless life in experiments with mice. Journal of Hygiene 1949;47:188-189."
    ),
    "Kaplan and Meier 1958": (
        "Kaplan EL, Meier P. Nonparametric estimation from incomplete observations. Journal of the American "
        "Statistical Association 1958;53:457-481."
    ),
    "Katz 1978": (
        "Katz D, Baptista J, Azen SP, Pike MC. Obtaining confidence intervals for the risk ratio in cohort studies. "
        "Biometrics 1978;34:469-474."
    ),
    "Kelsey 1996": "Kelsey JL, et al. Methods in Observational Epidemiology. 2nd ed. Oxford University Press; 1996.",
    "Klein and Schoenborn 2001": (
        "Klein RJ, Schoenborn CA. Age adjustment using the 2000 projected U.S. population. Healthy People Statistical "
        "Notes 20. NCHS; 2001."
    ),
    "Koopman 1984": (
        "Koopman PAR. Confidence intervals for the ratio of two binomial proportions. Biometrics 1984;40:513-517."
    ),
    "Korn and Graubard 1990": (
        "Korn EL, Graubard BI. Simultaneous testing of regression coefficients with complex survey data: use of "
        "Bonferroni t statistics. The American Statistician 1990;44:270-276."
    ),
    "Korn and Graubard 1998": (
        "Korn EL, Graubard BI. Confidence intervals for proportions with small expected number of positive counts "
        "estimated from survey data. Survey Methodology 1998;24:193-201."
    ),
    "Kruskal and Wallis 1952": (
        "Kruskal WH, Wallis WA. Use of ranks in one-criterion variance analysis. Journal of the American Statistical "
        "Association 1952;47:583-621."
    ),
    "Lancaster 1961": (
        "Lancaster HO. Significance tests in discrete distributions. Journal of the American Statistical Association "
        "1961;56:223-234."
    ),
    "Laud 2017": (
        "Laud PJ. Equal-tailed confidence intervals for comparison of rates. Pharmaceutical Statistics 2017;16:334-348."
    ),
    "Lumley and Scott 2013": (
        "Lumley T, Scott AJ. Two-sample rank tests under complex sampling. Biometrika 2013;100:831-842."
    ),
    "MacKinnon and White 1985": (
        "MacKinnon JG, White H. Some heteroskedasticity-consistent covariance matrix estimators with improved finite "
        "sample properties. Journal of Econometrics 1985;29:305-325."
    ),
    "Mann and Whitney 1947": (
        "Mann HB, Whitney DR. On a test of whether one of two random variables is stochastically larger than the "
        "other. Annals of Mathematical Statistics 1947;18:50-60."
    ),
    "Mantel 1963": (
        "Mantel N. Chi-square tests with one degree of freedom: extensions of the Mantel-Haenszel procedure. Journal "
        "of the American Statistical Association 1963;58:690-700."
    ),
    "Mantel 1966": (
        "Mantel N. Evaluation of survival data and two new rank order statistics arising in its consideration. Cancer "
        "Chemotherapy Reports 1966;50:163-170."
    ),
    "Mantel and Haenszel 1959": (
        "Mantel N, Haenszel W. Statistical aspects of the analysis of data from retrospective studies of disease. "
        "Journal of the National Cancer Institute 1959;22:719-748."
    ),
    "McNemar 1947": (
        "McNemar Q. Note on the sampling error of the difference between correlated proportions or percentages. "
        "Psychometrika 1947;12:153-157."
    ),
    "Mee 1984": "Mee RW. Confidence bounds for the difference between two probabilities. Biometrics 1984;40:1175-1176.",
    "Mehta 1985": (
        "Mehta CR, Patel NR, Gray R. Computing an exact confidence interval for the common odds ratio in several 2 × "
        "2 contingency tables. Journal of the American Statistical Association 1985;80:969-973."
    ),
    "Miettinen 1976": (
        "Miettinen O. Estimability and estimation in case-referent studies. American Journal of Epidemiology "
        "1976;103:226-235."
    ),
    "Miettinen and Nurminen 1985": (
        "Miettinen O, Nurminen M. Comparative analysis of two rates. Statistics in Medicine 1985;4:213-226."
    ),
    "Newcombe 1998": (
        "Newcombe RG. Interval estimation for the difference between independent proportions: comparison of eleven "
        "methods. Statistics in Medicine 1998;17:873-890."
    ),
    "Newcombe 2006": (
        "Newcombe RG. Confidence intervals for an effect size measure based on the Mann-Whitney statistic. Part 2: "
        "asymptotic methods and evaluation. Statistics in Medicine 2006;25:559-573."
    ),
    "Newcombe 2011": (
        "Newcombe RG. Propagating imprecision: combining confidence intervals from independent sources. "
        "Communications in Statistics: Theory and Methods 2011;40:3154-3180."
    ),
    "Newcombe 2016": (
        "Newcombe RG. MOVER-R confidence intervals for ratios and products of two independently estimated quantities. "
        "Statistical Methods in Medical Research 2016;25:1774-1778."
    ),
    "Newcombe and Bender 2014": (
        "Newcombe RG, Bender R. Implementing GRADE: calculating the risk difference from the baseline risk and the "
        "relative risk. Evidence-Based Medicine 2014;19:6-8."
    ),
    "Pearson 1900": (
        "Pearson K. On the criterion that a given system of deviations from the probable in the case of a correlated "
        "system of variables is such that it can be reasonably supposed to have arisen from random sampling. "
        "Philosophical Magazine 1900;50:157-175."
    ),
    "Rao and Scott 1984": (
        "Rao JNK, Scott AJ. On chi-squared tests for multiway contingency tables with cell proportions estimated from "
        "survey data. Annals of Statistics 1984;12:46-60."
    ),
    "Robins 1986": (
        "Robins J, Breslow N, Greenland S. Estimators of the Mantel-Haenszel variance consistent in both sparse data "
        "and large-strata limiting models. Biometrics 1986;42:311-323."
    ),
    "Rothman 2008": "Rothman KJ, Greenland S, Lash TL. Modern Epidemiology. 3rd ed. Lippincott; 2008.",
    "Ruscio 2008": (
        "Ruscio J. A probability-based measure of effect size: robustness to base rates and other factors. "
        "Psychological Methods 2008;13:19-30."
    ),
    "Sato 1989": (
        "Sato T. On the variance estimator for the Mantel-Haenszel risk difference. Biometrics 1989;45:1323-1324."
    ),
    "Schoenfeld 1983": (
        "Schoenfeld DA. Sample-size formula for the proportional-hazards regression model. Biometrics 1983;39:499-503."
    ),
    "Steiger and Fouladi 1997": (
        "Steiger JH, Fouladi RT. Noncentrality interval estimation and the evaluation of statistical models. In: What "
        "If There Were No Significance Tests? Erlbaum; 1997:221-257."
    ),
    "Student 1908": "Student. The probable error of a mean. Biometrika 1908;6:1-25.",
    "Suissa and Shuster 1985": (
        "Suissa S, Shuster JJ. Exact unconditional sample sizes for the 2 × 2 binomial trial. Journal of the Royal "
        "Statistical Society A 1985;148:317-327."
    ),
    "Tang 2003": (
        "Tang NS, Tang ML, Chan ISF. On tests of equivalence via non-unity relative risk for matched-pair design. "
        "Statistics in Medicine 2003;22:1217-1233."
    ),
    "Tango 1998": (
        "Tango T. Equivalence test and confidence interval for the difference in proportions for the paired-sample "
        "design. Statistics in Medicine 1998;17:891-908."
    ),
    "Tarone 1985": "Tarone RE. On heterogeneity tests based on efficient scores. Biometrika 1985;72:91-95.",
    "VanderWeele and Ding 2017": (
        "VanderWeele TJ, Ding P. Sensitivity analysis in observational research: introducing the E-value. Annals of "
        "Internal Medicine 2017;167:268-274."
    ),
    "Welch 1947": (
        "Welch BL. The generalization of “Student's” problem when several different population variances are "
        "involved. Biometrika 1947;34:28-35."
    ),
    "Welch 1951": (
        "Welch BL. On the comparison of several mean values: an alternative approach. Biometrika 1951;38:330-336."
    ),
    "Wilcoxon 1945": "Wilcoxon F. Individual comparisons by ranking methods. Biometrics Bulletin 1945;1:80-83.",
    "Wilks 1935": (
        "Wilks SS. The likelihood test of independence in contingency tables. Annals of Mathematical Statistics "
        "1935;6:190-196."
    ),
    "Wilks 1938": (
        "Wilks SS. The large-sample distribution of the likelihood ratio for testing composite hypotheses. Annals of "
        "Mathematical Statistics 1938;9:60-62."
    ),
    "Wilson 1927": (
        "Wilson EB. Probable inference, the law of succession, and statistical inference. Journal of the American "
        "Statistical Association 1927;22:209-212."
    ),
    "Woolf 1955": (
        "Woolf B. On estimating the relation between blood group and disease. Annals of Human Genetics 1955;19:251-253."
    ),
    "Yang and Dalton 2012": (
        "Yang D, Dalton JE. A unified approach to measuring the effect size between two groups using SAS. SAS Global "
        "Forum 2012, paper 335-2012."
    ),
    "Yates 1934": (
        "Yates F. Contingency tables involving small numbers and the χ² test. Supplement to the Journal of the Royal "
        "Statistical Society 1934;1:217-235."
    ),
    "Youden 1950": "Youden WJ. Index for rating diagnostic tests. Cancer 1950;3:32-35.",
    "Yule 1912": (
        "Yule GU. On the methods of measuring association between two attributes. Journal of the Royal Statistical "
        "Society 1912;75:579-652."
    ),
    "Zhang and Yu 1998": (
        "Zhang J, Yu KF. What's the relative risk? A method of correcting the odds ratio in cohort studies of common "
        "outcomes. JAMA 1998;280:1690-1691."
    ),
    "Zou 2004": (
        "Zou G. A modified Poisson regression approach to prospective studies with binary data. American Journal of "
        "Epidemiology 2004;159:702-706."
    ),
    "Zou 2008": (
        "Zou GY. On the estimation of additive interaction by use of the four-by-two table and beyond. American "
        "Journal of Epidemiology 2008;168:212-224."
    ),
    "Zou and Donner 2008": (
        "Zou GY, Donner A. Construction of confidence limits about effect measures: a general approach. Statistics in "
        "Medicine 2008;27:1693-1702."
    ),
}
