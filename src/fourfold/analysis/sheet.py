"""A page of working, which remembers each symbol's value for the steps that follow."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from fourfold.model.message import Text, capitalised, msg
from fourfold.model.steps import Section, Step
from fourfold.model.values import Test
from fourfold.report.findings import Findings
from fourfold.stats.arrays import critical_z
from fourfold.stats.interval import Interval

ESTIMATE, LOWER, UPPER = msg("Estimate"), msg("Lower limit"), msg("Upper limit")
SUM_OF_ALL = msg("Sum of all")


def _plain(number: Any) -> float:
    return float(np.asarray(number).item())


class Sheet:
    def __init__(self, findings: Findings) -> None:
        self.findings = findings
        self.level = findings.settings.level
        self.sections: list[Section] = []
        self._known = {"z": critical_z(self.level)}

    def __getitem__(self, symbol: str) -> Any:
        return np.float64(self._known[symbol])

    def section(self, title: Text, meaning: Text = "", /, **givens: Any) -> None:
        self.know(**givens)
        self.sections.append(Section(capitalised(title), meaning, {symbol: self._known[symbol] for symbol in givens}))

    def table(self, header: Sequence[Text], rows: Sequence[tuple[Text, Sequence[float]]]) -> None:
        self.sections[-1].header, self.sections[-1].rows = header, rows

    def know(self, **values: Any) -> None:
        self._known |= {symbol: _plain(value) for symbol, value in values.items()}

    def step(self, what: Text, symbol: str, formula: str, result: Any) -> None:
        values = {name: self._known[name] for name in re.findall(r"[A-Za-z]\w*\b(?!\()", formula)}
        self._known[symbol] = _plain(result)
        self.sections[-1].steps.append(Step(what, symbol, formula, values, self._known[symbol]))

    def reported(self, key: str, symbol: str, formula: str, per: float = 1.0) -> None:
        """A step whose value does not depend on the method, and so is the report's own, if it has that measure."""
        if key in self.findings.estimates:
            self.step(self.findings.measure(key).label, symbol, formula, self.findings.estimates[key].value / per)

    def limits(self, symbol: str, formula: str, error: Any, found: Interval, least: float = -np.inf) -> None:
        """The standard error of a difference, and its limits. They stop at `least` and its negative."""
        self.step(msg("Standard error"), "SE", formula, error)
        for what, name, sign, limit in ((LOWER, "L", "-", found.lower), (UPPER, "U", "+", found.upper)):
            bound = "" if abs(_plain(limit)) != -least else "max({}, -1)" if sign == "-" else "min({}, 1)"
            self.step(what, name, (bound or "{}").format(f"{symbol} {sign} z * SE"), limit)

    def log_limits(self, symbol: str, formula: str, error: Any, found: Interval) -> None:
        """The standard error of a log ratio, its limits on that scale, and back."""
        self.sections[-1].has_wald_limits = True
        self.step(msg("On the log scale"), f"ln{symbol}", f"ln({symbol})", np.log(found.value))
        self.step(msg("Standard error of the log"), "SE", formula, error)
        self.step(msg("Lower limit of the log"), "lnL", f"ln{symbol} - z * SE", np.log(found.lower))
        self.step(msg("Upper limit of the log"), "lnU", f"ln{symbol} + z * SE", np.log(found.upper))
        self.step(LOWER, "L", "exp(lnL)", found.lower)
        self.step(UPPER, "U", "exp(lnU)", found.upper)

    def chi_squared(self, formula: str, test: Test[Any]) -> None:
        self.step(msg("Chi-squared"), "chi2", formula, test.statistic)
        self.step(msg("P-value"), "p", "2 * Phi(-sqrt(chi2))", test.p)
