"""The measures, words and working of events over person-time."""

from __future__ import annotations

from functools import partial

from fourfold.analysis.estimating import by_method
from fourfold.analysis.sheet import ESTIMATE, Sheet
from fourfold.analysis.two_groups import working
from fourfold.analysis.two_groups.design import Design, if_known
from fourfold.analysis.two_groups.findings import Compared
from fourfold.analysis.two_groups.measures import number_exposed
from fourfold.data.arguments.groups import Counts
from fourfold.locales import numbers
from fourfold.model.measures import MEASURES
from fourfold.model.message import Message, Text, msg
from fourfold.report import estimates
from fourfold.report.associations import Quantity
from fourfold.report.document import Grid, grid
from fourfold.report.findings import Findings
from fourfold.report.frequencies import more_or_fewer, person_time_unit
from fourfold.stats import rate_difference, rate_ratio, rate_test
from fourfold.stats.methods import family_test

_RATE = Quantity(
    msg("{first} had {times} times the rate of {event} compared with {second}"),
    msg("the rate was {size} higher {where}"),
    msg("the rate was {size} lower {where}"),
)
_TIME_EXPOSED = number_exposed(
    msg("time exposed per event fewer"),
    msg("time exposed per extra event"),
    "time_needed",
    msg("person-time needed to be exposed"),
)


class PersonTime(Design):
    name = "person_time"
    title = msg("Person-time study")
    timed = True
    ratio = estimator = "rate_ratio"
    difference = "rate_difference"
    group_keys = ("rate_exposed", "rate_unexposed")
    excess = "population_attributable_rate"
    own_measures = (_TIME_EXPOSED,)
    cell_totals = "time"
    outcomes = (msg("Events"), msg("Person-time"))
    observed = msg("Per {time} of person-time, {exposed} had {first}, against {second} in {unexposed}: {difference}.")
    adjusted = msg(
        "{opening}: per {time} of person-time, {exposed} would have {first}, against {second} in {unexposed}: "
        "{difference}."
    )
    model_explanation = msg("The rates and their difference are standardised to this sample's person-time.")

    def why_without(self, key: str) -> Text:
        return msg("A person-time study counts events per unit of time, so it has rates, not risks or odds.")

    def quantity(self, findings: Findings) -> Quantity:
        return _RATE

    def counts_table(self, findings: Compared) -> Grid:
        x1, t1, x0, t0 = findings.counts
        show, unit = estimates.number_style(findings, self.group_keys[0])
        groups = zip(self.groups.names(findings.labels), (x1, x0), (t1, t0), findings.risks, strict=True)
        per = findings.settings.per or 1.0
        rows = [
            [name, if_known(x), if_known(time, partial(numbers.trimmed, digits=8)), if_known(rate * per, show)]
            for name, x, time, rate in groups
        ]
        return grid(
            ["", findings.labels.case or self.outcomes[0], self.outcomes[1], estimates.per(msg("Rate"), unit)],
            rows,
            "<>>>",
        )

    def frequencies(self, findings: Findings, sentence: Message) -> Message:
        show, unit = estimates.number_style(findings, self.difference)
        first, second = (findings.estimates[key].value for key in self.group_keys)
        exposed, unexposed = self.subjects(findings.labels)
        return sentence.given(
            time=person_time_unit(unit),
            first=msg("about {number} events", number=show(first)) if first else msg("no events"),
            second=show(second),
            exposed=exposed,
            unexposed=unexposed,
            difference=more_or_fewer(findings.estimates[self.difference], show),
        )

    def observation(self, findings: Compared) -> Text:
        return self.frequencies(findings, self.observed)

    def work_out(self, sheet: Sheet, counts: Counts) -> None:
        x1, t1, x0, t0 = counts
        sheet.section(
            msg("The rates"),
            msg("a and c are the events in the exposed and unexposed, and T their person-time."),
            a=x1,
            T_1=t1,
            c=x0,
            T_0=t0,
        )
        sheet.step(MEASURES["rate_exposed"].label, "R_1", "a / T_1", x1 / t1)
        sheet.step(MEASURES["rate_unexposed"].label, "R_0", "c / T_0", x0 / t0)
        ratio, difference = (by_method(key, counts, "wald", sheet.level) for key in (self.ratio, self.difference))
        sheet.section(MEASURES[self.ratio].label, z=sheet["z"])
        sheet.step(ESTIMATE, "RR", "R_1 / R_0", ratio.value)
        sheet.log_limits("RR", "sqrt(1 / a + 1 / c)", rate_ratio.log_error(x1, x0), ratio)
        sheet.section(MEASURES[self.difference].label)
        sheet.step(ESTIMATE, "RD", "R_1 - R_0", difference.value)
        sheet.limits("RD", "sqrt(a / T_1 ** 2 + c / T_0 ** 2)", rate_difference.standard_error(*counts), difference)
        if x1 + x0:
            sheet.section(*working.TEST_SECTION)
            sheet.step(working.EXPECTED, "E_a", "(a + c) * T_1 / (T_1 + T_0)", x1 - rate_test.excess(*counts))
            sheet.step(working.EXPECTED, "E_c", "(a + c) * T_0 / (T_1 + T_0)", x0 + rate_test.excess(*counts))
            sheet.chi_squared(
                "(a - E_a) ** 2 / E_a + (c - E_c) ** 2 / E_c", family_test("wald", timed=True).run(counts)
            )
        self.consequences(sheet, difference, counts)


PERSON_TIME = PersonTime()
