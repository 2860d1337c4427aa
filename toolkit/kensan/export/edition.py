"""Each work's tables and lines, with the corrections in their places."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain, count
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from kensan.check.result import Result, Section, Work
from kensan.check.specs.source_lines import as_transcribed
from kensan.document import Document, Line, Table
from kensan.export.placing import Change, Correction, among, changed, clashes, in_row
from kensan.report.corrections import CONFIRMED, misreadings_in_text
from kensan.report.errata_list import records

_NOT_IN_FILE_NAME = re.compile(r'[\x00-\x1f\x7f\ud800-\udfff<>:"/\\|?*]|^\.')
_LONGEST_STEM_BYTES = 100


@dataclass(eq=False)
class EditedTable:
    name: str  # of its files; unique in an export
    title: str
    table: Table
    heading_rows: int = 0
    changes: dict[tuple[int, int], list[Change]] = field(default_factory=dict)  # by row and column from 0

    def corrected(self) -> pd.DataFrame:
        cells = self.table.cells.to_numpy(dtype=object, copy=True)
        for place, changes in self.changes.items():
            cells[place] = changed(cells[place], changes)
        return pd.DataFrame(cells, dtype=object)


@dataclass(eq=False)
class Edition:
    name: str
    work: Work
    tables: list[EditedTable] = field(default_factory=list)
    lines: Sequence[Line] = ()  # the running text, without the lines of tables
    changes: dict[int, list[Change]] = field(default_factory=dict)  # by index in `lines`
    unplaced: list[Correction] = field(default_factory=list)  # their characters could not be singled out


def editions(result: Result, corrections: pd.DataFrame) -> list[Edition]:
    values, sections = defaultdict(list), defaultdict(list)
    # A person's word goes in first, should two corrections claim the same characters.
    for correction in sorted(records(corrections), key=lambda each: each["status"] != CONFIRMED):
        values[correction["source"]].append(correction)
    for section in result.sections:
        sections[section.source].append(section)
    misread = records(misreadings_in_text(result.findings))
    stems: set[str] = set()
    names: set[str] = set()
    made = []
    for work in result.works:
        edition = Edition(_unique(_stem(work), stems), work)
        if work.document:
            _fill_from_document(edition, work.document, sections[work.source])
            _put_readings_right(edition, [each for each in misread if each["source"] == work.source])
            edition.unplaced = _place(edition, values[work.source])
        else:
            _fill_from_sections(edition, sections[work.source], values[work.source], result.findings)
        for table in edition.tables:
            table.name = _unique(table.name, names)
        made.append(edition)
    return made


def _stem(work: Work) -> str:
    stem = _NOT_IN_FILE_NAME.sub("_", Path(work.source).stem)
    return stem.encode()[:_LONGEST_STEM_BYTES].decode(errors="ignore") or "_"


def _unique(name: str, taken: set[str]) -> str:
    choices = chain([name], (f"{name}-{number}" for number in count(2)))
    name = next(choice for choice in choices if choice.casefold() not in taken)
    taken.add(name.casefold())
    return name


def _suffix(table: Table) -> str:
    return f"-t{table.number}" if table.page is None else f"-p{table.page}-t{table.number}"


def _with_headings(section: Section) -> Iterator[tuple[Table, int]]:
    return zip(section.tables, chain(section.heading_rows, iter(int, 1)), strict=False)


def _fill_from_document(edition: Edition, document: Document, sections: Sequence[Section]) -> None:
    headings = {(t.page, t.number): rows for each in sections for t, rows in _with_headings(each) if rows}
    edition.tables = [
        EditedTable(edition.name + _suffix(t), t.title, t, headings.get((t.page, t.number), 0))
        for t in as_transcribed(document)
    ]
    tabled = {line for table in document.tables if table.lines is not None for line in table.lines.tolist()}
    edition.lines = [line for line in document.lines if line.number not in tabled and line.text.strip()]


def _put_readings_right(edition: Edition, misread: Sequence[Correction]) -> None:
    """A document's cells hold the readings that a person typed, but its running text does not yet."""
    _place(edition, misread)
    edition.lines = [
        replace(line, text=changed(line.text, edition.changes.pop(index)))
        if index in edition.changes
        else line
        for index, line in enumerate(edition.lines)
    ]
    for edited in edition.tables:
        if edited.changes:
            edited.table, edited.changes = replace(edited.table, cells=edited.corrected()), {}


def _place(edition: Edition, values: Sequence[Correction]) -> list[Correction]:
    """Put corrections in a document's cells and lines, and return those that found no place."""
    tables = {(edited.table.page, edited.table.number): edited for edited in edition.tables}
    lines_at, unplaced = defaultdict(list), []
    for index, line in enumerate(edition.lines):
        lines_at[line.page, line.number].append(index)
    for value in values:
        if value["row"] and (edited := tables.get((value["page"], value["table"]))):
            placed = _place_in_cell(edited, value)
        elif indices := lines_at.get((value["page"], value["line"])):
            found = among([edition.lines[index].text for index in indices], value)
            placed = _add(edition.changes, {indices[at]: change for at, change in found.items()})
        else:
            placed = any(_place_on_line(edited, value) for edited in edition.tables)
        if not placed:
            unplaced.append(value)
    return unplaced


def _fill_from_sections(
    edition: Edition, sections: Sequence[Section], values: Sequence[Correction], findings: pd.DataFrame
) -> None:
    """The corpus and a worksheet file have no document: their sections hold all that there is."""
    for section in sections:
        own = [value for value in values if value["section"] == section.key]
        label = _NOT_IN_FILE_NAME.sub("_", section.key.removeprefix(section.source)[1:])[:40]
        name = f"{edition.name}-{label}" if label and section.key.startswith(section.source) else edition.name
        if not section.tables:
            steps = findings[findings["section"] == section.key]
            edition.tables.append(_worksheet(name, section.title, steps, own))
            continue
        tables = {
            (table.page, table.number): EditedTable(name + _suffix(table), section.title, table, rows)
            for table, rows in _with_headings(section)
        }
        edition.tables += tables.values()
        edition.unplaced += [
            each for each in own if not _place_in_cell(tables[each["page"], each["table"]], each)
        ]


def _worksheet(name: str, title: str, steps: pd.DataFrame, values: Sequence[Correction]) -> EditedTable:
    """Set out a worked example as a table with a row to each printed value."""
    rows = [[str(step["line"] or ""), step["name"], step["printed"]] for step in records(steps)]
    edited = EditedTable(
        name, title, Table(pd.DataFrame([["line", "name", "value"], *rows], dtype=object)), 1
    )
    row_of = {number: row for row, number in enumerate(steps["id"], 1)}
    for value in values:
        edited.changes[row_of[value["id"]], 2] = [Change(0, len(value["printed"]), value["corrected"], value)]
    return edited


def _place_in_cell(edited: EditedTable, value: Correction) -> bool:
    row = value["row"] - 1
    found = in_row(edited.table.cells.iloc[row].tolist(), value)
    return _add(edited.changes, {(row, column): change for column, change in found.items()})


def _place_on_line(edited: EditedTable, value: Correction) -> bool:
    """Place a value that was judged as running text but stands in a table, as in a LaTeX array."""
    table = edited.table
    if table.lines is None or table.page != value["page"]:
        return False
    rows, width = np.flatnonzero(table.lines == value["line"]), table.cells.shape[1]
    found = among(table.cells.iloc[rows].to_numpy().ravel().tolist(), value) if len(rows) else {}
    return _add(
        edited.changes, {(int(rows[at // width]), at % width): change for at, change in found.items()}
    )


def _add(changes: dict[Any, list[Change]], found: dict[Any, Change]) -> bool:
    if not found or any(clashes(change, changes.get(place, ())) for place, change in found.items()):
        return False
    for place, change in found.items():
        changes.setdefault(place, []).append(change)
    return True
