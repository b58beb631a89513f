"""A plan for each combination of the inputs that were given as lists."""

import itertools
import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from fourfold.analysis.settings import check_combinations
from fourfold.data.arguments import checks
from fourfold.data.arguments.sequences import items_of
from fourfold.errors import InputError
from fourfold.forms.labels import read_labels
from fourfold.model.message import Text, capitalised, joined, listed, msg, option
from fourfold.report.document import Block, Document, Grid, Heading, Notes, Paragraph, lead
from fourfold.report.findings import Findings
from fourfold.report.parts import cautions_of_parts, notes_of_parts
from fourfold.report.plot_kinds import Plot
from fourfold.studies.plan.curves import plot_of
from fourfold.studies.plan.findings import Plan

_MOST_COLUMNS = 7


def for_each_combination(plan: Callable[[Mapping[str, Any]], Plan], given: Mapping[str, Any]) -> Findings:
    labels = read_labels(given.get("labels", {}))
    lists = {name: items for name, value in given.items() if (items := items_of(value)) is not None}
    if not lists:
        return plan(given).labelled(labels).with_protocol()
    for name, items in lists.items():
        if not items:
            raise InputError(msg("{option} is an empty list. Give at least one value.", option=option(name)))
        lists[name] = list(
            dict.fromkeys(item if isinstance(item, str) else checks.number(name, item) for item in items)
        )
    check_combinations(math.prod(map(len, lists.values())))
    parts = {}
    for values in itertools.product(*lists.values()):
        texts = [value if isinstance(value, str) else f"{value:.15g}" for value in values]
        try:
            parts[", ".join(texts)] = (
                plan({**given, **dict(zip(lists, values, strict=True))}).labelled(labels).with_protocol()
            )
        except InputError as error:
            raise error.within(msg("With {options}", options=listed(map(option, lists, texts)))) from None
    first = next(iter(parts.values()))
    return Plans(
        study=first.study,
        title=first.title,
        settings=first.settings,
        labels=labels,
        parts=parts,
        notes=cautions_of_parts(parts),
        varied=lists,
    )


@dataclass(frozen=True, kw_only=True)
class Plans(Findings):
    """`varied` has the values of each keyword that was a list. The parts run through their combinations in order."""

    parts: Mapping[str, Plan]
    varied: Mapping[str, Sequence[float | str]]

    @property
    def _first(self) -> Plan:
        return next(iter(self.parts.values()))

    def _label(self, key: str) -> Text:
        return capitalised(self._first.name(key))

    def _values(self) -> list[list[str]]:
        return [[self._first.shown(name, value) for value in each] for name, each in self.varied.items()]

    def _table(self) -> Grid:
        solved = self._first.solved
        names = list(self.varied)
        values = self._values()
        parts = self.parts.values()
        in_clusters = "design_effect" in self._first.estimates
        if len(names) == 2 and not in_clusters and (width := len(values[1])) <= _MOST_COLUMNS:
            answers = [part.shown(solved) for part in parts]
            rows = [[name, *answers[place * width : (place + 1) * width]] for place, name in enumerate(values[0])]
            return Grid([joined(*map(self._label, names), by=" \\ "), *values[1]], rows, "<" + ">" * width)
        keys = [solved, "n_total"] if solved.startswith("n_") else [solved]
        keys += ["clusters_exposed", "clusters_unexposed"] if in_clusters else []
        rows = [
            [*inputs, *map(part.shown, keys)] for inputs, part in zip(itertools.product(*values), parts, strict=True)
        ]
        return Grid([*map(self._label, [*names, *keys])], rows, "<" + ">" * (len(names) + len(keys) - 1))

    def document(self, everything: bool) -> Document:
        first = self._first
        is_group = first.solved == first.size_key and first.height == "power"
        answer = msg("The number of {what} needed, by {inputs}.") if is_group else msg("The {what}, by {inputs}.")
        blocks: list[Block] = [
            lead(answer.given(what=first.name(first.solved), inputs=listed(map(first.name, self.varied)))),
            self._table(),
            Heading(msg("For the protocol, taking the first as an example")),
            Paragraph(first.paragraph(), boxed=True),
            Notes(notes_of_parts(self, everything)),
        ]
        return Document(first.heading(), blocks)

    def plots(self) -> Sequence[Plot | None]:
        names = [
            joined(*map(joined, map(self._label, self.varied), values), by=", ")
            for values in itertools.product(*self._values())
        ]
        curves = [part.curves() for part in self.parts.values()]
        kinds = [kind for kind in curves[0] if all(kind in each for each in curves)]
        return [plot_of(kind, [(name, each[kind]) for name, each in zip(names, curves, strict=True)]) for kind in kinds]

    def methods_sentence(self, uses: Text, methods: Sequence[Text]) -> Text:
        return self._first.methods_sentence(uses, methods)
