"""What a sheet's XML says that its cells' values do not: hidden rows, totals, unsaved formulas and percentages."""

import posixpath
import re
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple
from xml.etree import ElementTree

from fourfold.data.sources.source import MOST_COLUMNS

Corner = tuple[int, int]  # a row and a column, from 0

_CHUNK = 1 << 22
_HIDDEN_ROW = re.compile(rb'<(?:\w+:)?row\b(?=[^>]*\bhidden="(?:1|true)")[^>]*?\br="(\d{1,10})"')
_CELL = rb'<(?:\w+:)?c\b(?=[^>]*?\br="([A-Z]{1,3})(\d{1,10})")([^>]*)(?<!/)>'
_FORMULA = re.compile(_CELL + rb"\s*<(?:\w+:)?f\b(?:[^>]*/>|[^>]*>[^<]*</(?:\w+:)?f>)\s*(?:<(?:\w+:)?v>([^<]*))?")
_STYLED = re.compile(rb'<(?:\w+:)?c\b(?=[^>]*?\br="([A-Z]{1,3})\d)(?![^>]*\bt="(?!n"))[^>]*?\bs="(\d+)"[^>]*(?<!/)>')
_SUMMING = r"(?:SUM|SUBTOTAL|AGGREGATE|AVERAGE|MEDIAN|STDEV|COUNT|MIN|MAX)[A-Z.]*\((?:\d+[,;] ?){0,2}"
_SUMMARY = re.compile(_SUMMING + r"\[?\.?\$?([A-Z]{1,3})\$?(\d{1,7}):\.?\$?\1\$?(\d{1,7})")
_MAY_SUM_UP = re.compile(_SUMMING.encode())
_FORMULA_TEXT = re.compile(_CELL + rb"\s*<(?:\w+:)?f\b[^>]*(?<!/)>([^<]*)")
_BUILT_IN_PERCENT = ("9", "10")  # number formats
_TABLE_RANGE = re.compile(r"([A-Z]{1,3})\d+:([A-Z]{1,3})(\d+)")
_TABLE, _OFFICE = (f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("table", "office"))


class Summary(NamedTuple):
    """A row with a formula that sums up the cells above it, down to the `last`. The columns `formulas` hold any."""

    last: int
    formulas: set[int]


@dataclass
class SheetFacts:
    """`unsaved` are the cells whose formulas have no result in the file.

    `total_rows` are those that a table declares, each with its columns. `summaries` go by their rows.
    """

    hidden_rows: list[range] = field(default_factory=list)
    unsaved: list[Corner] = field(default_factory=list)
    percent_columns: set[int] = field(default_factory=set)
    merged: list[tuple[Corner, Corner]] = field(default_factory=list)
    total_rows: list[tuple[int, range]] = field(default_factory=list)
    summaries: dict[int, Summary] = field(default_factory=dict)


def column_place(letters: str) -> int:
    return sum((ord(letter) - ord("A") + 1) * int(26**power) for power, letter in enumerate(reversed(letters))) - 1


def column_letters(place: int) -> str:
    return (column_letters(place // 26 - 1) if place >= 26 else "") + chr(ord("A") + place % 26)


def sheet_facts(path: Path, sheet: str) -> SheetFacts:
    """For xlsx and ods. The values have been read by now, so what cannot be made out here is passed over."""
    with (
        suppress(KeyError, ValueError, StopIteration, ElementTree.ParseError, zipfile.BadZipFile),
        zipfile.ZipFile(path) as archive,
    ):
        return _of_ods(archive, sheet) if "content.xml" in archive.namelist() else _of_xlsx(archive, sheet)
    return SheetFacts()


def _percent_styles(archive: zipfile.ZipFile) -> set[bytes]:
    if "xl/styles.xml" not in archive.namelist():
        return set()
    styles = ElementTree.fromstring(archive.read("xl/styles.xml"))
    # A percent sign in quotes or after a backslash is only printed, and does not scale the number.
    own = (
        each.get("numFmtId")
        for each in styles.iterfind("{*}numFmts/*")
        if "%" in re.sub(r'".*?"|\\.', "", each.get("formatCode", ""))
    )
    percent = {*_BUILT_IN_PERCENT, *own}
    return {
        b"%d" % place for place, each in enumerate(styles.iterfind("{*}cellXfs/*")) if each.get("numFmtId") in percent
    }


def _whole_rows(archive: zipfile.ZipFile, name: str) -> Iterator[bytes]:
    held = b""
    with archive.open(name) as member:
        while chunk := member.read(_CHUNK):
            rows, _, held = (held + chunk).rpartition(b"row>")
            yield rows
    yield held


def _summed_to(formula: str, row: int, column: int) -> int | None:
    """The last row that a formula such as SUM(B2:B41) takes in, if it stands below that in the same column."""
    ends = (
        int(last) - 1
        for letters, first, last in _SUMMARY.findall(formula)
        if column_place(letters) == column and int(first) < int(last) <= row
    )
    return max(ends, default=None)


def _declared_totals(archive: zipfile.ZipFile, sheet: str) -> Iterator[tuple[int, range]]:
    folder, name = posixpath.split(sheet)
    if (links := f"{folder}/_rels/{name}.rels") not in archive.namelist():
        return
    for link in ElementTree.fromstring(archive.read(links)):
        part = posixpath.normpath(posixpath.join("/", folder, link.get("Target", "")))[1:]
        if link.get("Type", "").endswith("/table") and part in archive.namelist():
            table = ElementTree.fromstring(archive.read(part))
            if table.get("totalsRowCount", "0") != "0" and (ends := _TABLE_RANGE.fullmatch(table.get("ref", ""))):
                yield int(ends[3]) - 1, range(column_place(ends[1]), column_place(ends[2]) + 1)


def _of_xlsx(archive: zipfile.ZipFile, sheet: str) -> SheetFacts:
    book, links = (
        ElementTree.fromstring(archive.read(f"xl/{name}")) for name in ("workbook.xml", "_rels/workbook.xml.rels")
    )
    entry = next(each for each in book.iterfind("{*}sheets/*") if each.get("name") == sheet)
    target = next(each.attrib["Target"] for each in links if each.get("Id") in entry.attrib.values())
    facts = SheetFacts()
    percent = _percent_styles(archive)
    zeros: list[Corner] = []
    has_results = not any(each.get("fullCalcOnLoad") in ("1", "true") for each in book.iterfind("{*}calcPr"))
    part = posixpath.join("/xl", target)[1:]
    facts.total_rows += _declared_totals(archive, part)
    for text in _whole_rows(archive, part):
        if b"f>" in text and _MAY_SUM_UP.search(text):
            for letters, row, _, formula in _FORMULA_TEXT.findall(text):
                if last := _summed_to(formula.decode(), int(row) - 1, column_place(letters.decode())):
                    facts.summaries[int(row) - 1] = Summary(last, set())
        if b"hidden=" in text:
            facts.hidden_rows += [range(int(row) - 1, int(row)) for row in _HIDDEN_ROW.findall(text)]
        formulas = _FORMULA.findall(text) if b"f>" in text else []
        for letters, row, attributes, value in formulas:
            corner = int(row) - 1, column_place(letters.decode())
            if corner[0] in facts.summaries:
                facts.summaries[corner[0]].formulas.add(corner[1])
            if not value and b't="str"' not in attributes:
                facts.unsaved.append(corner)
            elif value == b"0" and not has_results:
                zeros.append(corner)
            else:
                has_results = True
        if percent:
            facts.percent_columns |= {
                column_place(letters.decode()) for letters, style in set(_STYLED.findall(text)) if style in percent
            }
    # Some libraries write 0 for every formula, and ask the spreadsheet to work them out when it opens the file.
    if not has_results:
        facts.unsaved += zeros
    return facts


def _of_ods(archive: zipfile.ZipFile, sheet: str) -> SheetFacts:
    facts = SheetFacts()
    row = 0
    inside = False
    with archive.open("content.xml") as content:
        for event, element in ElementTree.iterparse(content, ("start", "end")):
            if element.tag == f"{_TABLE}table" and event == "start":
                inside = element.get(f"{_TABLE}name") == sheet
            elif element.tag == f"{_TABLE}table-row" and event == "end":
                if inside:
                    repeats = int(element.get(f"{_TABLE}number-rows-repeated", 1))
                    if element.get(f"{_TABLE}visibility") in ("filter", "collapse"):
                        facts.hidden_rows.append(range(row, row + repeats))
                    _read_ods_row(element, row, facts)
                    row += repeats
                element.clear()
    return facts


def _read_ods_row(cells: ElementTree.Element, row: int, facts: SheetFacts) -> None:
    column = 0
    formulas: dict[int, str] = {}
    for cell in cells:
        kind = cell.get(f"{_OFFICE}value-type")
        repeats = int(cell.get(f"{_TABLE}number-columns-repeated", 1))
        down, across = (int(cell.get(f"{_TABLE}number-{side}-spanned", 1)) for side in ("rows", "columns"))
        copies = min(repeats, MOST_COLUMNS) if kind or len(cell) else 1  # an empty cell may repeat to the sheet's edge
        for place in range(column, column + copies):
            if down > 1:
                facts.merged.append(((row, place), (row + down - 1, place + across - 1)))
            if kind == "percentage":
                facts.percent_columns.add(place)
            if formula := cell.get(f"{_TABLE}formula"):
                formulas[place] = formula
                if not kind and not len(cell):
                    facts.unsaved.append((row, place))
        column += repeats
    if last := max((_summed_to(formula, row, place) or 0 for place, formula in formulas.items()), default=0):
        facts.summaries[row] = Summary(last, set(formulas))
