"""SPSS, Stata and SAS files, with their value labels. Codes that a file declares missing come back empty."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import pyreadstat

from fourfold.data import progress
from fourfold.data.sources.source import SAMPLE_ROWS, Source, Tally, TallyKey, named_columns
from fourfold.data.vocabulary import key_of, text_of
from fourfold.errors import InputError
from fourfold.model.message import msg
from fourfold.model.user_text import plain

_ROWS_AT_ONCE = 500_000
_PROGRAMS = {"sav": "SPSS", "por": "SPSS", "dta": "Stata", "sas7bdat": "SAS", "xport": "SAS"}


class StatisticalSource(Source):
    def __init__(self, path: Path, kind: str, encoding: str | None) -> None:
        self._path, self._kind, self.notes = path, kind, []
        self._options: dict[str, Any] = {"encoding": encoding} if encoding and kind != "por" else {}
        meta = self._read(metadataonly=True)[1]
        self._names: list[str] = meta.column_names
        labels = meta.variable_value_labels or self._catalog_labels(meta)
        self.columns = [
            replace(column, labels={key_of(code): plain(text_of(text)) for code, text in labels.get(name, {}).items()})
            for column, name in zip(named_columns(self._names), self._names, strict=True)
        ]

    def _read(self, **options: Any) -> tuple[dict[str, list[Any]], Any]:
        read = getattr(pyreadstat, f"read_{self._kind}")
        try:
            with self._path.open("rb") as file:
                found: tuple[dict[str, list[Any]], Any] = read(file, output_format="dict", **self._options, **options)
        except (pyreadstat.ReadstatError, pyreadstat.PyreadstatError, ValueError, OverflowError, LookupError):
            raise InputError(
                msg(
                    "The {program} file could not be read. It may be damaged, or need its encoding named, such as "
                    "`encoding=cp1252`.",
                    program=_PROGRAMS[self._kind],
                )
            ) from None
        return found

    def _catalog_labels(self, meta: Any) -> dict[str, dict[Any, str]]:
        """SAS keeps value labels in a catalog beside the data."""
        beside = (self._path.with_suffix(".sas7bcat"), self._path.with_name("formats.sas7bcat"))
        catalog = next((path for path in beside if path.is_file()), None)
        if self._kind != "sas7bdat" or catalog is None:
            return {}
        try:
            formats = pyreadstat.read_sas7bcat(str(catalog), output_format="dict")[1].value_labels
        except (pyreadstat.ReadstatError, pyreadstat.PyreadstatError, ValueError):
            raise InputError(
                msg("The SAS catalog {catalog} could not be read. Move it, or mend it.", catalog=plain(catalog.name))
            ) from None
        return {name: formats.get(used, {}) for name, used in meta.variable_to_label.items()}

    def _chunks(self, names: list[str]) -> Iterator[dict[str, list[Any]]]:
        done = 0
        while True:
            cells, _ = self._read(usecols=names, row_offset=done, row_limit=_ROWS_AT_ONCE)
            yield cells
            if len(cells[names[0]]) < _ROWS_AT_ONCE:
                return
            done += _ROWS_AT_ONCE
            progress.report(msg("Reading"), done / (done + _ROWS_AT_ONCE))

    def tally(self, sets: Sequence[Sequence[TallyKey]]) -> list[Tally]:
        names = [[self._names[field.column.place] for field in fields] for fields in sets]
        counters: list[Counter[Any]] = [Counter() for _ in sets]
        for cells in self._chunks(list({name for each in names for name in each})):
            for counter, each in zip(counters, names, strict=True):
                counter.update(zip(*(cells[name] for name in each), strict=True))
        return [Tally(list(counter), list(counter.values())) for counter in counters]

    def variety(self) -> list[int]:
        cells, _ = self._read(row_limit=SAMPLE_ROWS)
        return [len(set(map(text_of, cells[name]))) for name in self._names]
