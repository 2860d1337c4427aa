"""Applying decisions: corrected readings before the check, and judgements after it."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import pandas as pd

from kensan.check.decisions import Decision, Target, targets
from kensan.check.diagnosis import likely_cause
from kensan.check.findings import Verdict
from kensan.check.specs.source_lines import as_transcribed
from kensan.check.worksheets import Step, Worksheet
from kensan.document import Document, Table


class Readings:
    """The corrected readings of one source. `applied` gathers those that found their value."""

    def __init__(self, decisions: Sequence[Decision] = ()) -> None:
        self._decisions = [decision for decision in decisions if decision.of_reading]
        self.applied: set[Decision] = set()

    def document(self, document: Document) -> Document:
        if not any(decision.target.table for decision in self._decisions):
            return document
        return replace(document, tables=tuple(map(self._table, as_transcribed(document))))

    def worksheet(self, worksheet: Worksheet) -> Worksheet:
        if not self._decisions:
            return worksheet
        wanted = {replace(decision.target, source=""): decision for decision in self._decisions}
        seen: Counter[Target] = Counter()

        def corrected(step: Step) -> Step:
            place = step.place
            target = Target("", place.line, place.page, place.table, place.row, place.column, step.text)
            decision = wanted.get(replace(target, turn=seen[target]))
            seen[target] += 1
            if decision is None:
                return step
            self.applied.add(decision)
            style = replace(step.style, damaged=False)
            return replace(step, text=decision.text, doubtful=False, style=style)

        return replace(worksheet, steps=tuple(map(corrected, worksheet.steps)))

    def _table(self, table: Table) -> Table:
        own = [decision for decision in self._decisions if cell_of(table, decision.target) is not None]
        if not own:
            return table
        cells, readings = table.cells.copy(), table.readings
        if readings:
            readings = replace(
                readings, doubtful=readings.doubtful.copy(), confidence=readings.confidence.copy()
            )
        for decision in sorted(own, key=lambda decision: -decision.target.turn):
            at = cell_of(table, decision.target)
            if (
                at is not None
                and (text := corrected_cell(cells.iat[at], decision.target, decision.text)) is not None
            ):
                cells.iat[at] = text
                self.applied.add(decision)
                if readings:
                    readings.doubtful[at], readings.confidence[at] = False, 1
        return replace(table, cells=cells, readings=readings)


def cell_of(table: Table, target: Target) -> tuple[int, int] | None:
    """Return the position in `table.cells` that a target names, if it lies in this table."""
    rows, columns = table.cells.shape
    if (target.page, target.table) != (table.page, table.number) or not target.row or not target.column:
        return None
    inside = 0 < target.row <= rows and 0 < target.column <= columns
    if not inside or (table.lines is not None and table.lines[target.row - 1] != target.line):
        return None
    return target.row - 1, target.column - 1


def is_cell(document: Document | None, target: Target) -> bool:
    """Tell whether a target is a whole cell of the document, as one that nothing checked may be."""
    tables = document.tables if document else ()
    return any((at := cell_of(table, target)) and table.cells.iat[at] == target.printed for table in tables)


def corrected_cell(cell: str, target: Target, text: str) -> str | None:
    """Put `text` for the target's value, which may be one of several in the cell; None if it is not there."""
    if cell == target.printed:
        return text
    pieces = cell.split(target.printed) if target.printed else []
    if len(pieces) < target.turn + 2:
        return None
    return text.join(map(target.printed.join, (pieces[: target.turn + 1], pieces[target.turn + 1 :])))


def with_decisions(
    findings: pd.DataFrame, decisions: Sequence[Decision]
) -> tuple[pd.DataFrame, set[Decision]]:
    """Return the findings with the decisions marked, and the decisions that found their value."""
    texts = {decision.text if decision.of_reading else decision.target.printed for decision in decisions}
    candidates = findings[findings["printed"].isin(texts)] if decisions else findings[:0]
    rows = dict(zip(targets(candidates), candidates.index, strict=True))
    if not rows:
        return findings, set()
    names = ("decision", "correction", "note", "as_read", "verdict", "cause")
    columns = {name: findings[name].to_numpy().copy() for name in names}
    found = set()
    for decision in sorted(decisions, key=lambda decision: not decision.of_reading):
        shown = (
            replace(decision.target, printed=decision.text, turn=0)
            if decision.of_reading
            else decision.target
        )
        if (row := rows.get(shown)) is None:
            continue
        found.add(decision)
        for name, value in _marks(decision, columns["verdict"][row], findings["computed"].iat[row]).items():
            columns[name][row] = value
        if decision.kind == "accepted":  # what is rightly computed from a right value is right
            follows = (findings["follows"] == findings["id"].iat[row]).to_numpy(bool, na_value=False)
            follows = follows & (columns["decision"] != "confirmed")
            columns["verdict"][follows], columns["cause"][follows] = Verdict.OK.value, ""
    return findings.assign(
        **{name: pd.Series(column, dtype=object) for name, column in columns.items()}
    ), found


def _marks(decision: Decision, verdict: str, computed: str) -> dict[str, str]:
    marks = {"note": decision.note} if decision.note else {}
    match decision.kind:
        case "misread":
            return marks | {"decision": "misread", "as_read": decision.target.printed}
        case "accepted":
            return marks | {"decision": "accepted", "verdict": Verdict.OK.value, "cause": "judged no error"}
        case "confirmed":
            marks |= {"decision": "confirmed", "correction": decision.text or computed}
            if verdict in (Verdict.DOUBTFUL, Verdict.DAMAGED, Verdict.OK):
                cause = likely_cause(decision.target.printed, marks["correction"]) or "confirmed on the page"
                marks |= {"verdict": Verdict.SLIP.value, "cause": cause}
    return marks
