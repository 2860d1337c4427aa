"""The tables as workbooks, with each changed cell coloured and commented."""

from collections.abc import Iterator, Sequence

from kensan.export.edition import EditedTable, Edition
from kensan.export.placing import Correction
from kensan.report.corrections import CONFIRMED
from kensan.sheets import LONGEST_SHEET_NAME, Mark, Sheet

_CONFIRMED_FILL, _PROPOSED_FILL = "9BD3AE", "FFE699"


def sheets(editions: Sequence[Edition], *, corrected: bool) -> Iterator[Sheet]:
    """Yield a sheet to each table, and then a list of contents, since Excel cuts names short."""
    tables = [(edition.work.source, edited) for edition in editions for edited in edition.tables]
    names = [_sheet_name(number, edited.name) for number, (_, edited) in enumerate(tables, 1)]
    contents = [
        [str(number), edited.name, source, edited.title, str(len(edited.changes))]
        for number, (source, edited) in enumerate(tables, 1)
    ]
    for name, (_, edited) in zip(names, tables, strict=True):
        cells = edited.corrected() if corrected else edited.table.cells
        yield Sheet(name, cells.to_numpy().tolist(), _marks(edited))
    yield Sheet("Contents", [["sheet", "table", "source", "title", "cells corrected"], *contents])


def describe(correction: Correction) -> str:
    """Return "For 38 read 33. Proposed, not confirmed: 8 for 3.", and any note."""
    status = "Confirmed" if correction["status"] == CONFIRMED else "Proposed, not confirmed"
    cause = f": {correction['cause']}" if correction["cause"] else ""
    note = f" Note: {correction['note']}" if correction["note"] else ""
    return f"For {correction['printed'] or 'a blank'} read {correction['corrected']}. {status}{cause}.{note}"


def _sheet_name(number: int, name: str) -> str:
    room = LONGEST_SHEET_NAME - len(f"{number} ")
    return f"{number} {name if len(name) <= room else '…' + name[1 - room :]}"


def _marks(edited: EditedTable) -> dict[tuple[int, int], Mark]:
    marks = {}
    for place, changes in edited.changes.items():
        confirmed = all(change.correction["status"] == CONFIRMED for change in changes)
        comment = "\n".join(describe(change.correction) for change in changes)
        marks[place] = Mark(_CONFIRMED_FILL if confirmed else _PROPOSED_FILL, comment)
    return marks
