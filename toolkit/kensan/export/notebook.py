"""How a result shows itself at a prompt and in a notebook."""

from dataclasses import fields
from typing import Any, Self

from kensan.check import result
from kensan.check.findings import Verdict
from kensan.export.edition import EditedTable, editions
from kensan.export.pages import render
from kensan.export.placing import pieces
from kensan.export.workbooks import describe
from kensan.notation import plain_text
from kensan.report.corrections import CONFIRMED, corrections
from kensan.report.errata_list import errata_lists
from kensan.report.wording import count

# A notebook stores what it shows, so the view stays small however large the result.
_WORKS, _TABLES, _ROWS, _COLUMNS, _ERRATA = 8, 2, 15, 30, 10


class Result(result.Result):
    """Everything a check found, and everything it could not check."""

    @classmethod
    def of(cls, plain: result.Result) -> Self:
        return cls(**{field.name: getattr(plain, field.name) for field in fields(plain)})

    def __repr__(self) -> str:
        return f"<Result: {_summary(self)}>"

    def _repr_html_(self) -> str:
        found = corrections(self)
        works = zip(errata_lists(self, found, folded=True), editions(self, found), strict=True)
        shown = sorted(works, key=lambda pair: not pair[0].rows)[:_WORKS]
        return render(
            "notebook.html.j2",
            summary=_summary(self),
            problems=self.problems[:_WORKS],
            works=[
                (
                    listed,
                    [_grid(each) for each in sorted(edition.tables, key=lambda t: not t.changes)[:_TABLES]],
                )
                for listed, edition in shown
            ],
            more_works=len(self.works) - len(shown),
            most_errata=_ERRATA,
        )


def _summary(checked: Result) -> str:
    errata, verdicts = checked.errata, checked.findings["verdict"].value_counts()
    parts = [
        f"{count(len(checked.findings), 'value')} in {count(len(checked.works), 'source')}",
        count(errata["entry"].fillna(errata["id"]).nunique(), "erratum", "errata"),
    ]
    parts += [
        f"{verdicts[kind]:,} {kind}" for kind in (Verdict.DOUBTFUL, Verdict.DAMAGED) if kind in verdicts
    ]
    parts += [f"{count(len(checked.omissions), 'part')} not checked"] if checked.omissions else []
    parts += [count(len(checked.problems), "unusable input")] if checked.problems else []
    return ", ".join(parts)


def _grid(edited: EditedTable) -> dict[str, Any]:
    """Return a short table whole, and of a long one the headings and the rows round its corrections."""
    cells, lines = edited.table.cells, edited.table.lines
    near = [row + step for row, _ in sorted(edited.changes)[:_ROWS] for step in (0, -1, 1)]
    wanted = [*range(max(edited.heading_rows, 1)), *near]
    wanted += range(_ROWS) if len(cells) <= _ROWS or not near else ()
    rows = sorted([row for row in dict.fromkeys(wanted) if 0 <= row < len(cells)][:_ROWS])
    marked = sorted({column for row, column in edited.changes if row in rows})
    columns = sorted(
        [c for c in dict.fromkeys([0, *marked, *range(_COLUMNS)]) if c < cells.shape[1]][:_COLUMNS]
    )
    return {
        "caption": f"{edited.title or edited.name}: {len(rows):,} of {count(len(cells), 'row')}"
        + (f", {len(columns)} of {cells.shape[1]:,} columns" if len(columns) < cells.shape[1] else ""),
        "rows": [
            (row + 1 if lines is None else lines[row], [_cell(edited, row, column) for column in columns])
            for row in rows
        ],
    }


def _cell(edited: EditedTable, row: int, column: int) -> list[dict[str, Any]]:
    return [
        {
            "text": plain_text(text),
            "corrected": change and plain_text(change.corrected),
            "confirmed": change and change.correction["status"] == CONFIRMED,
            "title": change and describe(change.correction),
        }
        for text, change in pieces(edited.table.cells.iat[row, column], edited.changes.get((row, column), ()))
    ]
