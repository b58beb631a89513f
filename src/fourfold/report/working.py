"""The working in words."""

from collections.abc import Sequence

import numpy as np

from fourfold.model.message import Text, bracketed, joined, listed, msg
from fourfold.model.steps import Section
from fourfold.report import formulas
from fourfold.report.document import Block, Equation, Grid, Heading, Paragraph
from fourfold.report.findings import Findings


def _opening(findings: Findings, sections: Sequence[Section]) -> Text:
    if not sections:
        return msg(
            "There is no short hand calculation for this result. The methods page of the manual gives its formulas."
        )
    rounding = msg("Numbers are shown rounded, but carried in full.")
    if not any(section.has_wald_limits for section in sections):
        return rounding
    return joined(msg("This working uses the textbook's Wald formulas."), findings.wald_caveat(), rounding)


def working_blocks(findings: Findings) -> list[Block]:
    with np.errstate(all="ignore"):
        sections = findings.working()
    found: list[Block] = [Heading(msg("Working")), Paragraph(_opening(findings, sections))]
    for section in sections:
        givens = listed(f"{formulas.symbol(name)} = {formulas.number(value)}" for name, value in section.givens.items())
        found.append(Heading(bracketed(section.title, section.of), minor=True))
        if text := joined(section.meaning, givens and msg("Here {values}.", values=givens)):
            found.append(Paragraph(text))
        if section.rows:
            rows = [[name, *(formulas.number(float(value)) for value in values)] for name, values in section.rows]
            found.append(Grid(section.header, rows, "<" + ">" * (len(section.header) - 1)))
        found += [Equation(step.what, formulas.as_text(step), formulas.as_mathml(step)) for step in section.steps]
    return found
