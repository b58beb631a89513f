"""The frame around every public study, and the record from which its command, page and API route are made."""

import inspect
import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import wraps
from typing import Any, ParamSpec

import numpy as np

from fourfold.analysis.small_sample import small_sample_notes
from fourfold.data.arguments import checks
from fourfold.forms import signatures
from fourfold.forms.cells import CellLayout
from fourfold.forms.fields import Form, form_of
from fourfold.locales import numbers
from fourfold.model.message import Message, Text, later, msg, option
from fourfold.model.remark import Remark, caution
from fourfold.model.settings import Call
from fourfold.report.findings import Findings
from fourfold.report.plot_kinds import PlotKind
from fourfold.result import Result, findings_of

Arguments = ParamSpec("Arguments")
_MOST_ITEMS_KEPT = 200


@dataclass(frozen=True)
class Study:
    """`title` and `when` offer it on a page, and `example` is the arguments of a real command."""

    function: Callable[..., Result]
    title: Text
    when: Message
    example: str
    plots: Sequence[PlotKind] = ()
    cells: CellLayout | None = None
    hint: Text = ""  # under its fields on a page
    design: str | None = None  # whose options it takes, if it reads a file and has no `design` of its own

    @property
    def form(self) -> Form:
        return form_of(self.function)

    def run(self, arguments: Mapping[str, Any]) -> Findings:
        return findings_of(self.function(**arguments))


def study(function: Callable[Arguments, Findings]) -> Callable[Arguments, Result]:
    """Turn a function's findings into a Result that remembers how it was asked for."""
    signatures.spread(function)
    signature = inspect.signature(function)

    @wraps(function)
    def run(*args: Arguments.args, **kwargs: Arguments.kwargs) -> Result:
        try:
            bound = signature.bind(*args, **kwargs)
        except TypeError as error:
            raise TypeError(f"{function.__name__}() {error}") from None
        with np.errstate(all="ignore"):
            findings = function(*args, **kwargs)
        given = {key: _kept(value) for key, value in bound.arguments.items()}
        changed = {key: value for key, value in given.items() if value != signature.parameters[key].default}
        return Result(
            replace(
                findings.noting(*_level_notes(findings.settings.level), *small_sample_notes(findings)),
                call=Call(run, changed),
            )
        )

    run.__signature__ = signature.replace(return_annotation=Result)  # type: ignore[attr-defined]
    run.__annotations__ = {**function.__annotations__, "return": Result}
    return run


def _level_notes(level: float) -> Iterator[Remark]:
    """Such a level is most likely a significance level, or the z that goes with one."""
    if level >= 0.5:
        return
    z = 100 * level
    is_z = any(abs(z - usual) < 0.006 for usual in (1.645, 1.96, 2.576))
    meant = round(math.erf(z / math.sqrt(2)), 2) if is_z else round(1 - level, 10)
    yield caution(
        "low_level",
        msg("The confidence level is only {percent}.", percent=later(numbers.given_percent, level)),
        msg(
            "Intervals are then far narrower, sample sizes far smaller, and results significant far more often than "
            "is usual."
        ),
        msg(
            "For a significance level of {alpha}, give {usual}.",
            alpha=later(numbers.given_percent, round(1 - meant, 10)),
            usual=option("level", meant),
        ),
    )


def _kept(value: Any) -> Any:
    """An argument as plain Python values, or `...` for one that is too big to repeat, such as a data frame."""
    if isinstance(value, np.generic) or (isinstance(value, np.ndarray) and not value.ndim):
        return value.item()
    if value is None or isinstance(value, str | int | float):
        return value
    if checks.is_number(value):
        return float(value)
    if hasattr(value, "__fspath__"):
        return str(value)
    if not hasattr(value, "__len__") or hasattr(type(value), "columns") or hasattr(type(value), "schema"):
        return ...
    if len(value) > _MOST_ITEMS_KEPT:
        return ...
    if isinstance(value, Mapping):
        return {str(key): _kept(item) for key, item in value.items()}
    return (tuple if isinstance(value, tuple) else list)(_kept(item) for item in value)
